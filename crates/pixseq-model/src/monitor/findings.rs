//! A monitor's record. Its size does not depend on the length of the run.

use std::fmt::Display;

use pixseq_spec::{Hertz, Ticks};

use super::{Minimum, Rule, Violation};

/// A fault usually repeats on every row, so later violations are only counted.
const VIOLATIONS_KEPT: usize = 100;

/// Declares a sensor's `Measure` enum and its names, so that recording needs no look-up.
macro_rules! measures {
    ($($(#[$about:meta])* $variant:ident = $name:literal,)*) => {
        #[derive(Clone, Copy)]
        pub(super) enum Measure {
            $($(#[$about])* $variant,)*
        }

        impl Measure {
            pub const NAMES: &[&str] = &[$($name,)*];
        }

        impl From<Measure> for usize {
            #[inline]
            fn from(measure: Measure) -> usize {
                measure as usize
            }
        }
    };
}
pub(crate) use measures;

/// The extremes of an interval over all the times it occurred.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Span {
    /// The shortest.
    pub min: Ticks,
    /// The longest.
    pub max: Ticks,
    /// How many were seen.
    pub count: u64,
}

/// The rules that were broken and the intervals that were measured.
#[derive(Clone, Debug)]
pub struct Findings {
    clock: Hertz,
    violations: Vec<Violation>,
    violation_count: u64,
    broken_rules: Vec<&'static str>,
    names: &'static [&'static str],
    spans: Vec<Span>,
}

impl Findings {
    pub(crate) fn new(clock: Hertz, names: &'static [&'static str]) -> Self {
        let spans = vec![Span { min: Ticks(u64::MAX), max: Ticks(0), count: 0 }; names.len()];
        Self {
            clock,
            violations: Vec::new(),
            violation_count: 0,
            broken_rules: Vec::new(),
            names,
            spans,
        }
    }

    /// The first hundred violations, in order of time.
    pub fn violations(&self) -> &[Violation] {
        &self.violations
    }

    /// The number of violations, kept or not.
    pub fn violation_count(&self) -> u64 {
        self.violation_count
    }

    /// The name of each rule that has been broken at all.
    pub fn broken_rules(&self) -> &[&'static str] {
        &self.broken_rules
    }

    /// The interval of this name, if it has occurred.
    pub fn measured(&self, name: &str) -> Option<Span> {
        let index = self.names.iter().position(|known| *known == name)?;
        Some(self.spans[index]).filter(|span| span.count > 0)
    }

    #[inline]
    pub(crate) fn measure(&mut self, measure: impl Into<usize>, length: Ticks) {
        let span = &mut self.spans[measure.into()];
        span.min.0 = span.min.0.min(length.0);
        span.max.0 = span.max.0.max(length.0);
        span.count += 1;
    }

    /// Checks the interval from `since` to `now`.
    #[inline]
    pub(crate) fn require(&mut self, minimum: &Minimum, since: Ticks, now: Ticks) {
        if now.0 - since.0 < minimum.ticks.0 {
            let measured = self.clock.duration(now - since);
            self.violate(minimum.rule, now, measured, format_args!("at least {}", minimum.limit));
        }
    }

    /// Checks a length that the datasheet counts in clocks, and returns whether it is in range.
    #[inline]
    pub(crate) fn require_ticks(
        &mut self,
        rule: &Rule,
        now: Ticks,
        length: Ticks,
        min: Ticks,
        max: Option<Ticks>,
    ) -> bool {
        if length >= min && max.is_none_or(|max| length <= max) {
            return true;
        }
        match max {
            None => self.violate(rule, now, length, format_args!("at least {min}")),
            Some(max) if max == min => self.violate(rule, now, length, min),
            Some(max) => self.violate(rule, now, length, format_args!("{} to {max}", min.0)),
        }
        false
    }

    #[cold]
    pub(crate) fn violate(
        &mut self,
        rule: &Rule,
        now: Ticks,
        measured: impl Display,
        limit: impl Display,
    ) {
        self.violation_count += 1;
        if !self.broken_rules.contains(&rule.name) {
            self.broken_rules.push(rule.name);
        }
        if self.violations.len() < VIOLATIONS_KEPT {
            self.violations.push(Violation {
                rule: rule.name,
                at: self.clock.duration(now),
                measured: measured.to_string(),
                limit: limit.to_string(),
                source: rule.source,
            });
        }
    }
}
