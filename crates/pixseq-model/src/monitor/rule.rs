//! Datasheet rules and breaches of them.

use std::fmt;

use pixseq_spec::{Hertz, Seconds, Ticks};

/// A minimum, maximum or order that a datasheet states.
#[derive(Debug)]
pub struct Rule {
    /// The name in messages: the datasheet's symbol, where it has one.
    pub name: &'static str,
    /// What must hold.
    pub demands: &'static str,
    /// Where the datasheet says so.
    pub source: &'static str,
    /// The pins that it is about.
    pub needs: Needs,
}

/// The pins that a recording must hold for a rule to be judged, by index in the sensor's list.
#[derive(Debug)]
pub struct Needs {
    all: &'static [usize],
    any: &'static [&'static [usize]],
}

impl Needs {
    /// Stands for the sensor's clock input.
    pub const CLOCK: usize = 30;
    /// Stands for the ADC's strobe.
    pub const STROBE: usize = 31;

    pub(crate) const fn all(all: &'static [usize]) -> Self {
        Self { all, any: &[&[]] }
    }

    /// The rule has a part for each of `any`, which can be judged without the others.
    pub(crate) const fn and_any(self, any: &'static [&'static [usize]]) -> Self {
        Self { any, ..self }
    }

    /// The pins of each part, a bit for each.
    pub fn parts(&self) -> impl Iterator<Item = u32> {
        self.any.iter().map(|own| own.iter().chain(self.all).fold(0, |mask, pin| mask | 1 << pin))
    }
}

/// One breach of a [`Rule`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Violation {
    /// The rule's name.
    pub rule: &'static str,
    /// When the pins broke it.
    pub at: Seconds,
    /// What the pins did.
    pub measured: String,
    /// What they should have done.
    pub limit: String,
    /// Where the datasheet says so.
    pub source: &'static str,
}

impl fmt::Display for Violation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { rule, at, measured, limit, source } = self;
        write!(f, "{rule} at {at}: {measured}, but needs {limit} ({source})")
    }
}

/// A rule's shortest time, converted once so that checking it is an integer comparison.
#[derive(Clone, Copy)]
pub(crate) struct Minimum {
    pub rule: &'static Rule,
    pub limit: Seconds,
    pub ticks: Ticks,
}

impl Minimum {
    pub fn new(rule: &'static Rule, limit: Seconds, clock: Hertz) -> Self {
        Self { rule, limit, ticks: clock.at_least(limit) }
    }
}
