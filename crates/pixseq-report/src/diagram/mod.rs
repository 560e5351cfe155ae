//! Draws a timing diagram as SVG.

mod axis;
mod dimensions;
mod waves;

use anyhow::Result;
use pixseq_plan::Plan;
use pixseq_sim::Design;
use pixseq_sim::diagram::{Diagram, Mark, Recorded};

use crate::drawing::{Align, Drawing, width_of};
use axis::{Axis, CUT};
use dimensions::Dimension;
use pixseq_spec::words::{brief, brief_seconds, counted, round_step};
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
    let Some(shortest) = diagram.marks.iter().map(|mark| mark.to - mark.from).min() else {
        return Ok(None);
    };
    let mut instants: Vec<_> = diagram.marks.iter().flat_map(|mark| [mark.from, mark.to]).collect();
    instants.extend(&diagram.instants);
    instants.sort();
    instants.dedup();

    let name_of = |port: &str| {
        let of_adc = plan.adc.iter().flat_map(|adc| &adc.facts.pins);
        let pin =
            plan.sensor.all_pins().chain(of_adc).find(|pin| pin.port == port && pin.is_on_sensor());
        pin.map_or(port, |pin| &pin.name).to_owned()
    };
    let names = diagram.ports.iter().map(|port| width_of(&name_of(port)));
    let (left, right) = ((MARGIN + names.fold(0.0, f64::max) + 10.0).ceil(), WIDTH - MARGIN);
    let axis = Axis::new(&instants, shortest, diagram.visible, [left, right]);
    let foot = TOP + PITCH * diagram.ports.len() as f64;

    let title = format!("{}, {}: {}", plan.sensor.name, plan.mode, diagram.title);
    let mut drawing = Drawing::new(&title, WIDTH, 0.0);
    drawing.text("head", (MARGIN, 18.0), Align::Left, &title);
    scale_bar(&mut drawing, plan, &axis);
    let dimensions = diagram.marks.iter().map(|&Mark { ref name, from, to }| Dimension {
        ends: [axis.x(from), axis.x(to)],
        name: name.to_owned(),
        value: match diagram.in_clocks {
            true => counted((to - from).0, "clock"),
            false => brief(plan.clock.duration(to - from)),
        },
    });
    // The guides come first, so that they lie under the traces.
    let bounds = [MARGIN, WIDTH - 4.0];
    drawing.height = dimensions::draw(&mut drawing, dimensions.collect(), bounds, TOP, foot + 12.0);

    for (index, port) in diagram.ports.iter().enumerate() {
        let (log, y) = (run.log(port)?, TOP + PITCH * (index as f64 + 0.5));
        let class = if name_of(port) == *port { "dim" } else { "pin" };
        drawing.text(class, (left - 10.0, y), Align::Right, &name_of(port));
        // Only the low bits of a wider bus are recorded.
        let words =
            |value| if log.width > u32::BITS { String::new() } else { (diagram.words)(value) };
        for piece in &axis.pieces {
            waves::draw(&mut drawing, log, &piece.until(run.verdict.ticks), y, words);
        }
        for x in
            axis.pieces[1..].iter().flat_map(|piece| [piece.left - CUT + 3.0, piece.left - 3.0])
        {
            drawing.line("cut", &[(x - 2.0, y + SWING + 2.0), (x + 2.0, y - SWING - 2.0)]);
        }
    }
    let Diagram { name, caption, marks, .. } = diagram;
    Ok(Some(Figure { name, caption, marks, svg: format!("{drawing}\n") }))
}

fn scale_bar(drawing: &mut Drawing, plan: &Plan, axis: &Axis) {
    let per_second = axis.scale * plan.clock.as_f64();
    let seconds = round_step(BAR / per_second);
    let (right, y) = (WIDTH - MARGIN, 18.0);
    let left = right - seconds * per_second;
    drawing.line("axis", &[(left, y - 3.0), (left, y + 3.0), (right, y + 3.0), (right, y - 3.0)]);
    let cuts = if axis.pieces.len() > 1 { "// marks a break in the time axis; " } else { "" };
    let words = format!("clock {}; {cuts}{}", plan.clock, brief_seconds(seconds));
    drawing.text("dim", (left - 8.0, y), Align::Right, &words);
}
