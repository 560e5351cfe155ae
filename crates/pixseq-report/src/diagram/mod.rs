//! A timing diagram: some ports over a stretch of a run, and the intervals between their edges.

mod axis;
mod dimensions;
mod waves;

use pixseq_plan::Plan;
use pixseq_spec::Ticks;

use crate::drawing::{Align, Drawing, width_of};
use crate::recording::{At, Recorder};
use crate::words::{brief, brief_seconds, counted, round_step};
use axis::{Axis, CUT};
use dimensions::Dimension;
use waves::SWING;

const WIDTH: f64 = 880.0;
const MARGIN: f64 = 14.0;
/// Where the traces begin, under the title.
const TOP: f64 = 38.0;
/// From one trace to the next.
const PITCH: f64 = 24.0;
/// The longest that the scale bar is.
const BAR: f64 = 100.0;

/// An interval between two recorded edges.
#[derive(Clone, Copy, Debug)]
pub struct Mark {
    /// The datasheet's symbol, or words.
    pub name: &'static str,
    /// Its first edge.
    pub from: Ticks,
    /// Its last.
    pub to: Ticks,
}

/// A diagram that has been drawn.
pub struct Figure {
    /// A word for its file.
    pub name: &'static str,
    /// What a reader needs to follow it.
    pub caption: &'static str,
    /// The intervals on it.
    pub marks: Vec<Mark>,
    /// An SVG document, which can also stand inside HTML.
    pub svg: String,
}

/// What a diagram is to show.
pub(crate) struct Diagram {
    name: &'static str,
    title: &'static str,
    caption: &'static str,
    ports: Vec<&'static str>,
    marks: Vec<Mark>,
    /// Further instants that must be in view.
    instants: Vec<Ticks>,
    /// Writes the value of a bus.
    words: fn(u32) -> String,
    /// The datasheet counts these intervals in clocks.
    in_clocks: bool,
    /// Time is cut out if the shortest interval would be narrower than this.
    visible: f64,
}

impl Diagram {
    /// `ports` are separated by spaces.
    pub fn new(name: &'static str, title: &'static str, ports: &'static str) -> Self {
        Self {
            name,
            title,
            caption: "",
            ports: ports.split_whitespace().collect(),
            marks: Vec::new(),
            instants: Vec::new(),
            words: |value| value.to_string(),
            in_clocks: false,
            visible: 5.0,
        }
    }

    pub fn caption(self, caption: &'static str) -> Self {
        Self { caption, ..self }
    }

    /// Adds `ports` below the others.
    pub fn ports(mut self, ports: &'static str) -> Self {
        self.ports.extend(ports.split_whitespace());
        self
    }

    pub fn ports_if(self, wanted: bool, ports: &'static str) -> Self {
        if wanted { self.ports(ports) } else { self }
    }

    pub fn buses(self, words: fn(u32) -> String) -> Self {
        Self { words, ..self }
    }

    pub fn in_clocks(self) -> Self {
        Self { in_clocks: true, ..self }
    }

    pub fn cut_below(self, visible: f64) -> Self {
        Self { visible, ..self }
    }

    /// Marks an interval, if both its edges came.
    pub fn mark(mut self, name: &'static str, (from, to): (At, At)) -> Self {
        let ends = from.zip(to).filter(|(from, to)| from < to);
        self.marks.extend(ends.map(|(from, to)| Mark { name, from, to }));
        self
    }

    /// Marks intervals that follow one another from `start`, each up to its instant.
    pub fn chain(self, start: At, steps: &[(&'static str, At)]) -> Self {
        let step = |(diagram, from): (Self, At), &(name, to)| (diagram.mark(name, (from, to)), to);
        steps.iter().fold((self, start), step).0
    }

    /// Keeps `at` in view.
    pub fn showing(mut self, at: At) -> Self {
        self.instants.extend(at);
        self
    }

    /// `None` if none of its intervals occurred in the run, which stopped at `end`.
    pub fn draw(self, plan: &Plan, pins: &Recorder, end: Ticks) -> Option<Figure> {
        let shortest = self.marks.iter().map(|mark| mark.to - mark.from).min()?;
        let mut instants: Vec<_> =
            self.marks.iter().flat_map(|mark| [mark.from, mark.to]).collect();
        instants.extend(&self.instants);
        instants.sort();
        instants.dedup();

        let name_of = |port: &'static str| {
            let pin = plan.sensor.all_pins().find(|pin| pin.port == port && pin.on_sensor);
            pin.map_or(port, |pin| pin.name)
        };
        let names = self.ports.iter().map(|port| width_of(name_of(port)));
        let (left, right) = ((MARGIN + names.fold(0.0, f64::max) + 10.0).ceil(), WIDTH - MARGIN);
        let axis = Axis::new(&instants, shortest, self.visible, [left, right]);
        let foot = TOP + PITCH * self.ports.len() as f64;

        let title = format!("{}, {}: {}", plan.sensor.name, plan.mode, self.title);
        let mut drawing = Drawing::new(&title, WIDTH, 0.0);
        drawing.text("head", (MARGIN, 18.0), Align::Left, &title);
        scale_bar(&mut drawing, plan, &axis);
        let dimensions = self.marks.iter().map(|&Mark { name, from, to }| Dimension {
            ends: [axis.x(from), axis.x(to)],
            name: name.to_owned(),
            value: match self.in_clocks {
                true => counted((to - from).0, "clock"),
                false => brief(plan.clock.duration(to - from)),
            },
        });
        // The guides come first, so that they lie under the traces.
        let bounds = [MARGIN, WIDTH - 4.0];
        drawing.height =
            dimensions::draw(&mut drawing, dimensions.collect(), bounds, TOP, foot + 12.0);

        for (index, port) in self.ports.iter().enumerate() {
            let (log, y) = (pins.log(port), TOP + PITCH * (index as f64 + 0.5));
            let class = if name_of(port) == *port { "dim" } else { "pin" };
            drawing.text(class, (left - 10.0, y), Align::Right, name_of(port));
            // Only the low bits of a wider bus are recorded.
            let words =
                |value| if log.width > u32::BITS { String::new() } else { (self.words)(value) };
            for piece in &axis.pieces {
                waves::draw(&mut drawing, log, &piece.until(end), y, words);
            }
            for x in
                axis.pieces[1..].iter().flat_map(|piece| [piece.left - CUT + 3.0, piece.left - 3.0])
            {
                drawing.line("cut", &[(x - 2.0, y + SWING + 2.0), (x + 2.0, y - SWING - 2.0)]);
            }
        }
        let Self { name, caption, marks, .. } = self;
        Some(Figure { name, caption, marks, svg: format!("{drawing}\n") })
    }
}

fn scale_bar(drawing: &mut Drawing, plan: &Plan, axis: &Axis) {
    let per_second = axis.scale * plan.clock.as_f64();
    let seconds = round_step(BAR / per_second);
    let (right, y) = (WIDTH - MARGIN, 18.0);
    let left = right - seconds * per_second;
    drawing.line("axis", &[(left, y - 3.0), (left, y + 3.0), (right, y + 3.0), (right, y - 3.0)]);
    let cuts = if axis.pieces.len() > 1 { "// leaves time out; " } else { "" };
    let words = format!("clock {}; {cuts}{}", plan.clock, brief_seconds(seconds));
    drawing.text("dim", (left - 8.0, y), Align::Right, &words);
}
