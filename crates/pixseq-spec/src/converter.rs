//! The shape in which an ADC's datasheet facts are written down.

use crate::{Pin, Seconds};

/// The converters behind one sensor, as far as boards and traces need to know them.
#[derive(Clone, Debug, Default)]
pub struct AdcFacts {
    /// The value of the key `adc.part`.
    pub name: String,
    /// The part's name for people.
    pub title: String,
    /// What a user must know before relying on these facts.
    pub caveat: Option<String>,
    /// How many chips the sensor's outputs need.
    pub chips: usize,
    /// The pins that the core drives. Levels are passed around in this order.
    pub pins: Vec<Pin>,
    /// The edge that takes a pixel's sample: an index into `pins`, and whether that pin rises.
    pub strobe: (usize, bool),
    /// The pins that the chips drive.
    pub answers: Vec<Pin>,
    /// The indices into `pins` of those that stay at rest in this mode. A board may tie them.
    pub unused: Vec<usize>,
    /// The chip's pin that goes both ways, if it has one.
    pub bidirectional: Option<Bidirectional>,
    /// What someone who wires the chips must know: supplies, straps, and which output goes where.
    pub notes: Vec<String>,
}

/// The three ports of a core that a board's top level joins into one tristate pin.
#[derive(Clone, Copy, Debug)]
pub struct Bidirectional {
    /// The index into [`AdcFacts::pins`] of the level to drive. The joined pin has its name.
    pub level: usize,
    /// The index into [`AdcFacts::pins`] of the output enable.
    pub enable: usize,
    /// The index into [`AdcFacts::answers`] of the level on the pin.
    pub answer: usize,
}

/// A time that an ADC's datasheet states.
#[derive(Clone, Copy, Debug)]
pub struct Limit {
    /// The datasheet's symbol in snake case. A rule that checks it has the same name.
    pub name: &'static str,
    /// From which edge to which.
    pub about: &'static str,
    /// Its value.
    pub time: Seconds,
    /// False if it was not read in the datasheet, but recalled or assumed.
    pub is_verified: bool,
}

impl Limit {
    /// A time that was read in the datasheet.
    pub const fn stated(name: &'static str, time: Seconds, about: &'static str) -> Self {
        Self { name, about, time, is_verified: true }
    }

    /// A time that was not.
    pub const fn unverified(name: &'static str, time: Seconds, about: &'static str) -> Self {
        Self { name, about, time, is_verified: false }
    }
}
