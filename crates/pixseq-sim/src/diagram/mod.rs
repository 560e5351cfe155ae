//! What a timing diagram shows: some ports over a stretch of a run, and the intervals between their
//! edges. A [`Recorder`] records the run, and a sensor finds its datasheet's intervals in the
//! recording.

mod adc;
mod recorded;
mod recording;

use pixseq_spec::Ticks;

pub use recorded::{END, Recorded, START};
pub use recording::{At, Change, FRAMES, Log, Recorder, after};

/// An interval between two recorded edges.
#[derive(Clone, Debug)]
pub struct Mark {
    /// The datasheet's symbol, or words.
    pub name: String,
    /// Its first edge.
    pub from: Ticks,
    /// Its last.
    pub to: Ticks,
}

/// What a diagram is to show.
pub struct Diagram {
    /// A word for its file.
    pub name: String,
    /// What it is of, such as "a row".
    pub title: String,
    /// What a reader needs to follow it.
    pub caption: String,
    /// The ports that it shows, from the top.
    pub ports: Vec<String>,
    /// The intervals on it.
    pub marks: Vec<Mark>,
    /// Further instants that must be in view.
    pub instants: Vec<Ticks>,
    /// Writes the value of a bus.
    pub words: fn(u32) -> String,
    /// The datasheet counts these intervals in clocks.
    pub in_clocks: bool,
    /// The time axis gets breaks if the shortest interval would otherwise be narrower than this
    /// many pixels.
    pub visible: f64,
}

impl Diagram {
    /// `ports` are separated by spaces.
    pub fn new(name: &str, title: &str, ports: &str) -> Self {
        Self {
            name: name.to_owned(),
            title: title.to_owned(),
            caption: String::new(),
            ports: ports.split_whitespace().map(str::to_owned).collect(),
            marks: Vec::new(),
            instants: Vec::new(),
            words: |value| value.to_string(),
            in_clocks: false,
            visible: 5.0,
        }
    }

    /// Adds what a reader needs to follow it.
    pub fn caption(self, caption: &str) -> Self {
        Self { caption: caption.to_owned(), ..self }
    }

    /// Adds `ports` below the others.
    pub fn ports(mut self, ports: &str) -> Self {
        self.ports.extend(ports.split_whitespace().map(str::to_owned));
        self
    }

    /// Adds `ports` if they are `wanted`.
    pub fn ports_if(self, wanted: bool, ports: &str) -> Self {
        if wanted { self.ports(ports) } else { self }
    }

    /// Writes the values of buses with `words`.
    pub fn buses(self, words: fn(u32) -> String) -> Self {
        Self { words, ..self }
    }

    /// Gives the intervals in clock cycles.
    pub fn in_clocks(self) -> Self {
        Self { in_clocks: true, ..self }
    }

    /// Breaks the time axis if the shortest interval would be narrower than `visible` pixels.
    pub fn cut_below(self, visible: f64) -> Self {
        Self { visible, ..self }
    }

    /// Marks an interval, if both its edges came.
    pub fn mark(mut self, name: &str, (from, to): (At, At)) -> Self {
        let ends = from.zip(to).filter(|(from, to)| from < to);
        self.marks.extend(ends.map(|(from, to)| Mark { name: name.to_owned(), from, to }));
        self
    }

    /// Marks intervals that follow one another from `start`, each up to its instant.
    pub fn chain(self, start: At, steps: &[(&str, At)]) -> Self {
        let step = |(diagram, from): (Self, At), &(name, to)| (diagram.mark(name, (from, to)), to);
        steps.iter().fold((self, start), step).0
    }

    /// Keeps `at` in view.
    pub fn showing(mut self, at: At) -> Self {
        self.instants.extend(at);
        self
    }
}
