//! What a run should have given, and what it did give.

use pixseq_model::{Span, Violation};
use pixseq_spec::Ticks;

use crate::{Comparison, Frame};

/// A length that the plan gives for something that can be measured at the pins.
#[derive(Clone, Copy, Debug)]
pub struct Promise {
    /// What is measured.
    pub name: &'static str,
    /// The shortest that it may be.
    pub least: Ticks,
    /// The longest, if there is a bound.
    pub most: Option<Ticks>,
    /// `least` is not only a bound: it must occur.
    reached: bool,
}

impl Promise {
    pub(crate) fn exact(name: &'static str, ticks: Ticks) -> Self {
        Self::between(name, ticks, ticks)
    }

    pub(crate) fn between(name: &'static str, least: Ticks, most: Ticks) -> Self {
        Self { name, least, most: Some(most), reached: false }
    }

    pub(crate) fn at_least(name: &'static str, least: Ticks) -> Self {
        Self { name, least, most: None, reached: false }
    }

    /// False if it is only a lower bound, which the pins need not reach.
    pub fn is_tight(&self) -> bool {
        self.most.is_some() || self.reached
    }

    pub(crate) fn shortest(name: &'static str, least: Ticks) -> Self {
        Self { reached: true, ..Self::at_least(name, least) }
    }
}

/// A [`Promise`], and what the pins did.
#[derive(Clone, Copy, Debug)]
pub struct Measured {
    /// What the plan says.
    pub promise: Promise,
    /// `None` if it never occurred.
    pub span: Option<Span>,
}

impl Measured {
    /// True if it occurred, and always as promised.
    pub fn is_kept(&self) -> bool {
        let Promise { least, most, reached, .. } = self.promise;
        self.span.is_some_and(|span| {
            span.min >= least
                && most.is_none_or(|most| span.max <= most)
                && (!reached || span.min == least)
        })
    }
}

/// The outcome of [`simulate`](crate::simulate).
#[derive(Clone, Debug)]
pub struct Verdict {
    /// The engine that ran.
    pub engine: &'static str,
    /// How long the run lasted.
    pub ticks: Ticks,
    /// Frames that came.
    pub frames: u64,
    /// The last of them.
    pub image: Option<Frame>,
    /// When the first one's readout began.
    pub first_readout: Option<Ticks>,
    /// The first datasheet rules that were broken.
    pub violations: Vec<Violation>,
    /// How many were broken in all.
    pub violation_count: u64,
    /// The pins against the plan.
    pub timing: Vec<Measured>,
    /// The frames against the scene.
    pub comparison: Comparison,
    /// The sensor was ideal and the scene still, so the frames must be exact.
    pub must_be_exact: bool,
    /// What went wrong with the frames' delivery.
    pub faults: Vec<String>,
    /// The test level that the sensor had selected, in words.
    pub test_level: Option<String>,
}

impl Verdict {
    /// Everything that was wrong, a line each.
    pub fn failures(&self) -> Vec<String> {
        let mut failures: Vec<_> = self.violations.iter().map(Violation::to_string).collect();
        failures.extend(self.timing.iter().filter(|measured| !measured.is_kept()).map(
            |Measured { promise, span }| {
                let seen = span.map_or("never occurred".to_owned(), |span| {
                    format!("lasted {} to {}", span.min.0, span.max)
                });
                let planned = match promise.most {
                    Some(most) if most == promise.least => most.to_string(),
                    Some(most) => format!("{} to {most}", promise.least.0),
                    None => format!("{} or more", promise.least),
                };
                format!("{} {seen} at the pins, but was planned as {planned}", promise.name)
            },
        ));
        failures.extend(self.faults.iter().cloned());
        if let (true, Some(first)) = (self.must_be_exact, &self.comparison.first_wrong) {
            failures.push(format!(
                "{} of {} pixels are wrong; {first}",
                self.comparison.wrong, self.comparison.pixels
            ));
        }
        failures
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_promise_is_broken_by_one_tick() {
        let kept = |promise, min, max| {
            Measured { promise, span: Some(Span { min: Ticks(min), max: Ticks(max), count: 2 }) }
                .is_kept()
        };
        let (exact, shortest) = (Promise::exact("t", Ticks(5)), Promise::shortest("t", Ticks(5)));
        assert!(kept(exact, 5, 5) && !kept(exact, 4, 5) && !kept(exact, 5, 6));
        assert!(kept(shortest, 5, 9) && !kept(shortest, 4, 9) && !kept(shortest, 6, 9));
        assert!(!Measured { promise: exact, span: None }.is_kept());
    }
}
