//! What a monitor has found. Its size does not depend on the length of the run.

use std::fmt::{self, Display};
use std::sync::Arc;

use pixseq_spec::{Hertz, Seconds, Ticks};

use crate::{IntervalId, Named, Rule, RuleBook, RuleId};

/// A fault usually repeats on every row, so later violations are only counted.
const VIOLATIONS_KEPT: usize = 100;

/// One time that a [`Rule`] was broken.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Violation {
    /// The rule's name.
    pub rule: String,
    /// When the pins broke it.
    pub at: Seconds,
    /// What the pins did.
    pub measured: String,
    /// What they should have done.
    pub limit: String,
    /// Where the datasheet says so.
    pub source: String,
}

impl Display for Violation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { rule, at, measured, limit, source } = self;
        write!(f, "{rule} at {at}: {measured}, but needs {limit} ({source})")
    }
}

/// The extremes of an interval over all the times that it occurred.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Span {
    /// The shortest.
    pub min: Ticks,
    /// The longest.
    pub max: Ticks,
    /// How many were seen.
    pub count: u64,
}

/// An entry of a monitor's log.
#[derive(Clone, Debug)]
pub enum Event {
    /// The pins did something that the rule is about.
    Met(RuleId),
    /// The same for a rule with a limit, with the ticks to spare. Below zero, they missed the limit.
    Margin(RuleId, i64),
    /// The length that missed the limit, or the period whose duty did. [`Event::Broken`] follows.
    Missed(RuleId, Ticks),
    /// They broke the rule: what they did, and what they should have done.
    Broken(RuleId, String, String),
    /// An interval of this length ended.
    Measured(IntervalId, Ticks),
}

/// The rules that were broken and the intervals that were measured.
#[derive(Clone, Debug)]
pub struct Findings {
    pub(crate) book: Arc<RuleBook>,
    pub(crate) clock: Hertz,
    violations: Vec<Violation>,
    /// How often each rule was broken.
    counts: Vec<u64>,
    spans: Vec<Span>,
    pub(crate) waives_strobe: bool,
    /// Kept only if asked for. A recording's comes with the most that its lengths may be wrong by, in ticks.
    pub(crate) log: Option<(Vec<Event>, Option<f64>)>,
}

impl Findings {
    pub(crate) fn new(book: Arc<RuleBook>, clock: Hertz) -> Self {
        let unseen = Span { min: Ticks(u64::MAX), max: Ticks(0), count: 0 };
        let (counts, spans) = (vec![0; book.rules.len()], vec![unseen; book.intervals.len()]);
        Self { book, clock, violations: Vec::new(), counts, spans, waives_strobe: false, log: None }
    }

    /// The rules.
    pub fn book(&self) -> &RuleBook {
        &self.book
    }

    /// How far a recording may be wrong about `length`: its uncertainty, and 100 ppm for its clock.
    pub fn allowance(&self, length: Ticks) -> Ticks {
        let uncertainty = self.log.as_ref().and_then(|log| log.1);
        Ticks(uncertainty.map_or(0, |uncertainty| (uncertainty + length.0 as f64 / 1e4) as u64))
    }

    /// Whether `length` is less than `least` by more than the allowance.
    pub fn falls_short(&self, length: Ticks, least: Ticks) -> bool {
        length < least && least - length > self.allowance(least)
    }

    /// The first hundred violations, in order of time.
    pub fn violations(&self) -> &[Violation] {
        &self.violations
    }

    /// The number of violations, kept or not.
    pub fn violation_count(&self) -> u64 {
        self.counts.iter().fold(0, |sum, count| sum.saturating_add(*count))
    }

    /// The name of each rule that has been broken.
    pub fn broken_rules(&self) -> Vec<&str> {
        let broken = self.book.rules.iter().zip(&self.counts).filter(|(_, count)| **count > 0);
        broken.map(|(rule, _)| &*rule.name).collect()
    }

    /// The interval of this name, if it has occurred.
    pub fn measured(&self, name: &str) -> Option<Span> {
        let IntervalId(index) = Named::find(&self.book, name).ok()?;
        Some(self.spans[index]).filter(|span| span.count > 0)
    }

    /// How often each rule was broken, and each interval measured.
    pub(crate) fn tallies(&mut self) -> impl Iterator<Item = &mut u64> {
        self.counts.iter_mut().chain(self.spans.iter_mut().map(|span| &mut span.count))
    }

    pub(crate) fn miss(&mut self, rule: RuleId, length: Ticks) {
        self.log(|| Event::Missed(rule, length));
    }

    #[inline]
    fn log(&mut self, event: impl FnOnce() -> Event) {
        if let Some((events, _)) = &mut self.log {
            events.push(event());
        }
    }

    /// Records that an `interval` of this `length` has ended.
    #[inline]
    pub fn measure(&mut self, interval: IntervalId, length: Ticks) {
        let span = &mut self.spans[interval.0];
        span.min.0 = span.min.0.min(length.0);
        span.max.0 = span.max.0.max(length.0);
        span.count += 1;
        self.log(|| Event::Measured(interval, length));
    }

    /// Records that the pins did something that `rule` is about, whether or not they broke it.
    pub fn meet(&mut self, rule: RuleId) {
        self.log(|| Event::Met(rule));
    }

    /// Records the margin of `length`, and returns whether it may be between `min` and `max`.
    pub fn weigh(&mut self, rule: RuleId, length: Ticks, min: Ticks, max: Ticks) -> bool {
        let margin = length.0.checked_signed_diff(min.0).unwrap_or(i64::MAX);
        let to_max = max.0.checked_signed_diff(length.0).unwrap_or(i64::MAX);
        self.log(|| Event::Margin(rule, margin.min(to_max)));
        !self.falls_short(length, min) && !self.falls_short(max, length)
    }

    /// Records that `rule` was broken.
    #[cold]
    pub fn violate(&mut self, rule: RuleId, now: Ticks, found: impl Display, limit: impl Display) {
        if self.waives_strobe && self.book.is_about_strobe(&self.book.rules[rule.0]) {
            return;
        }
        self.counts[rule.0] += 1;
        self.log(|| Event::Broken(rule, found.to_string(), limit.to_string()));
        if self.violations.len() < VIOLATIONS_KEPT {
            let Rule { name, source, .. } = self.book.rules[rule.0].clone();
            let (at, measured) = (self.clock.duration(now), found.to_string());
            let limit = limit.to_string();
            self.violations.push(Violation { rule: name, at, measured, limit, source });
        }
    }
}
