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

/// One thing that a monitor has judged or measured.
#[derive(Clone, Debug)]
pub enum Event {
    /// The pins did something that the rule of this name is about.
    Met(&'static str),
    /// The same, for a rule with a limit, which they kept by so many ticks.
    Margin(&'static str, i64),
    /// They broke a rule.
    Broken(Violation),
    /// The interval of this name ended.
    Measured(&'static str, Ticks),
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
    /// With a log, instants come from a recording, and lengths may be wrong by so much.
    log: Option<(Vec<Event>, Ticks)>,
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
            log: None,
        }
    }

    /// From now on everything is also logged, and a length breaks a limit only if it is beyond it by
    /// more than [`Findings::allowance`].
    pub fn keep_log(&mut self, uncertainty: Ticks) {
        self.log = Some((Vec::new(), uncertainty));
    }

    /// What has been logged since the last call.
    pub fn take_log(&mut self) -> impl Iterator<Item = Event> {
        self.log.iter_mut().flat_map(|(events, _)| events.drain(..))
    }

    /// How far a recording may be wrong about `length`: its uncertainty, and 100 ppm for its clock.
    #[inline]
    pub fn allowance(&self, length: Ticks) -> Ticks {
        self.log.as_ref().map_or(Ticks(0), |log| log.1 + Ticks(length.0 / 10_000))
    }

    /// Whether `length` is surely less than `least`.
    #[inline]
    pub fn falls_short(&self, length: Ticks, least: Ticks) -> bool {
        length < least && length + self.allowance(least) < least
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
        let index = measure.into();
        let span = &mut self.spans[index];
        span.min.0 = span.min.0.min(length.0);
        span.max.0 = span.max.0.max(length.0);
        span.count += 1;
        if let Some((events, _)) = &mut self.log {
            events.push(Event::Measured(self.names[index], length));
        }
    }

    /// The pins have done something that `rule` is about, whether or not they broke it.
    #[inline]
    pub(crate) fn meet(&mut self, rule: &Rule) {
        if let Some((events, _)) = &mut self.log {
            events.push(Event::Met(rule.name));
        }
    }

    /// Notes the margin of `length` within its limits, and returns whether it may be within them.
    #[inline]
    fn weigh(&mut self, rule: &Rule, length: Ticks, min: Ticks, max: Option<Ticks>) -> bool {
        if let Some((events, _)) = &mut self.log {
            let beyond = |long: Ticks, short: Ticks| long.0.wrapping_sub(short.0).cast_signed();
            let to_max = max.map_or(i64::MAX, |max| beyond(max, length));
            events.push(Event::Margin(rule.name, beyond(length, min).min(to_max)));
        }
        !self.falls_short(length, min) && max.is_none_or(|max| !self.falls_short(max, length))
    }

    /// Checks the interval from `since` to `now`.
    #[inline]
    pub(crate) fn require(&mut self, minimum: &Minimum, since: Ticks, now: Ticks) {
        if !self.weigh(minimum.rule, now - since, minimum.ticks, None) {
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
        if self.weigh(rule, length, min, max) {
            return true;
        }
        match max {
            None => self.violate(rule, now, length, format_args!("at least {min}")),
            Some(max) if max == min => self.violate(rule, now, length, min),
            Some(max) => self.violate(rule, now, length, format_args!("{} to {max}", min.0)),
        }
        false
    }

    /// Checks a length that was written to a register, and so has no uncertainty.
    pub(crate) fn require_count(&mut self, rule: &Rule, now: Ticks, length: Ticks, min: Ticks) {
        self.weigh(rule, length, min, None);
        if length < min {
            self.violate(rule, now, length, format_args!("at least {min}"));
        }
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
        let violation = || Violation {
            rule: rule.name,
            at: self.clock.duration(now),
            measured: measured.to_string(),
            limit: limit.to_string(),
            source: rule.source,
        };
        if let Some((events, _)) = &mut self.log {
            events.push(Event::Broken(violation()));
        }
        if self.violations.len() < VIOLATIONS_KEPT {
            self.violations.push(violation());
        }
    }
}
