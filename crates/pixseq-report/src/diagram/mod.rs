//! Draws a timing diagram as SVG.

mod axis;
mod dimensions;
mod violation;
mod waves;

use anyhow::Result;
use pixseq_sim::Design;
use pixseq_sim::diagram::{Diagram, Log, Mark, Recorded};

use crate::drawing::{Align, Drawing, width_of};
use axis::{Axis, CUT};
use dimensions::Dimension;
use pixseq_spec::words::{brief, brief_seconds, counted, round_step};
use pixseq_spec::{Hertz, Ticks};
pub use violation::violation;
use waves::SWING;

const WIDTH: f64 = 880.0;
const MARGIN: f64 = 14.0;
/// Where the traces begin, under the title.
const TOP: f64 = 38.0;
/// From one trace to the next.
const PITCH: f64 = 24.0;
/// The longest that the scale bar is.
const BAR: f64 = 100.0;

/// A diagram that has been drawn.
pub struct Figure {
    /// A word for its file.
    pub name: String,
    /// What a reader needs to follow it.
    pub caption: String,
    /// The intervals on it.
    pub marks: Vec<Mark>,
    /// An SVG document, which can also stand inside HTML.
    pub svg: String,
}

/// The diagrams of a run of `design`. One whose intervals never occurred is left out.
pub fn figures(design: &Design, run: &Recorded<'_>) -> Result<Vec<Figure>> {
    let diagrams = design.sensor.diagrams(run)?.into_iter().chain(run.adc_diagrams()?);
    diagrams.filter_map(|diagram| draw(diagram, run).transpose()).collect()
}

/// `None` if none of `diagram`'s intervals occurred in `run`.
fn draw(diagram: Diagram, run: &Recorded<'_>) -> Result<Option<Figure>> {
    let plan = run.plan;
    let trace = |port: &String| {
        let of_adc = plan.adc.iter().flat_map(|adc| &adc.facts.pins);
        let mut pins = plan.sensor.all_pins().chain(of_adc);
        let pin = pins.find(|pin| pin.port == *port && pin.is_on_sensor() && pin.name != *port);
        let name = pin.map_or(port, |pin| &pin.name).clone();
        Ok(Trace { name, is_pin: pin.is_some(), log: run.log(port)? })
    };
    let value = |mark: &Mark| match diagram.in_clocks {
        true => counted((mark.to - mark.from).0, "clock"),
        false => brief(plan.clock.duration(mark.to - mark.from)),
    };
    let sheet = Sheet {
        title: format!("{}, {}: {}", plan.sensor.name, plan.mode, diagram.title),
        aside: format!("clock {}", plan.clock),
        clock: plan.clock,
        end: run.verdict.ticks,
        traces: diagram.ports.iter().map(trace).collect::<Result<_>>()?,
        values: diagram.marks.iter().map(value).collect(),
        diagram: &diagram,
    };
    let svg = sheet.draw().map(|drawing| format!("{drawing}\n"));
    let Diagram { name, caption, marks, .. } = diagram;
    Ok(svg.map(|svg| Figure { name, caption, marks, svg }))
}

/// One line of a diagram.
struct Trace<'a> {
    name: String,
    /// It goes by a datasheet's name.
    is_pin: bool,
    log: &'a Log,
}

/// A diagram, with all that is needed to draw it.
struct Sheet<'a> {
    title: String,
    /// What stands before the scale.
    aside: String,
    /// What the instants are ticks of.
    clock: Hertz,
    /// Where the traces stop.
    end: Ticks,
    traces: Vec<Trace<'a>>,
    /// What is written on each of the diagram's marks, besides its name.
    values: Vec<String>,
    diagram: &'a Diagram,
}

impl Sheet<'_> {
    /// `None` if it has no marks.
    fn draw(&self) -> Option<Drawing> {
        let Diagram { marks, visible, words, .. } = self.diagram;
        let shortest = marks.iter().map(|mark| mark.to - mark.from).min()?;
        let mut instants: Vec<_> = marks.iter().flat_map(|mark| [mark.from, mark.to]).collect();
        instants.extend(&self.diagram.instants);
        instants.sort();
        instants.dedup();

        let names = self.traces.iter().map(|trace| width_of(&trace.name));
        let (left, right) = ((MARGIN + names.fold(0.0, f64::max) + 10.0).ceil(), WIDTH - MARGIN);
        let axis = Axis::new(&instants, shortest, *visible, [left, right]);
        let foot = TOP + PITCH * self.traces.len() as f64;

        let mut drawing = Drawing::new(&self.title, WIDTH, 0.0);
        drawing.text("head", (MARGIN, 18.0), Align::Left, &self.title);
        self.scale_bar(&mut drawing, &axis);
        let dimensions = marks.iter().zip(&self.values).map(|(mark, value)| Dimension {
            ends: [axis.x(mark.from), axis.x(mark.to)],
            name: mark.name.clone(),
            value: value.clone(),
        });
        // The guides come first, so that they lie under the traces.
        let bounds = [MARGIN, WIDTH - 4.0];
        drawing.height =
            dimensions::draw(&mut drawing, dimensions.collect(), bounds, TOP, foot + 12.0);

        for (index, Trace { name, is_pin, log }) in self.traces.iter().enumerate() {
            let y = TOP + PITCH * (index as f64 + 0.5);
            drawing.text(if *is_pin { "pin" } else { "dim" }, (left - 10.0, y), Align::Right, name);
            // Only the low bits of a wider bus are recorded.
            let words = |value| if log.width > u32::BITS { String::new() } else { words(value) };
            for piece in &axis.pieces {
                waves::draw(&mut drawing, log, &piece.until(self.end), y, words);
            }
            for x in
                axis.pieces[1..].iter().flat_map(|piece| [piece.left - CUT + 3.0, piece.left - 3.0])
            {
                drawing.line("cut", &[(x - 2.0, y + SWING + 2.0), (x + 2.0, y - SWING - 2.0)]);
            }
        }
        Some(drawing)
    }

    fn scale_bar(&self, drawing: &mut Drawing, axis: &Axis) {
        let per_second = axis.scale * self.clock.as_f64();
        let seconds = round_step(BAR / per_second);
        let (right, y) = (WIDTH - MARGIN, 18.0);
        let left = right - seconds * per_second;
        drawing
            .line("axis", &[(left, y - 3.0), (left, y + 3.0), (right, y + 3.0), (right, y - 3.0)]);
        let cuts = if axis.pieces.len() > 1 { "// marks a break in the time axis; " } else { "" };
        let words = format!("{}; {cuts}{}", self.aside, brief_seconds(seconds));
        drawing.text("dim", (left - 8.0, y), Align::Right, &words);
    }
}
