//! What a run should have given, and what it did give.

use pixseq_plan::{Plan, Yield};
use pixseq_rules::{Span, Violation};
use pixseq_spec::Ticks;

use crate::{Comparison, Frame, Levels};

/// A length that the plan gives for something that can be measured at the pins.
#[derive(Clone, Debug)]
pub struct Promise {
    /// What is measured.
    pub name: String,
    /// The shortest that it may be.
    pub least: Ticks,
    /// The longest, if there is a bound.
    pub most: Option<Ticks>,
    /// `least` is not only a bound: it must occur.
    reached: bool,
}

impl Promise {
    /// It always lasts `ticks`.
    pub fn exact(name: &str, ticks: Ticks) -> Self {
        Self::between(name, ticks, ticks)
    }

    /// It always lasts from `least` to `most`.
    pub fn between(name: &str, least: Ticks, most: Ticks) -> Self {
        Self { name: name.to_owned(), least, most: Some(most), reached: false }
    }

    /// It never lasts less than `least`.
    pub fn at_least(name: &str, least: Ticks) -> Self {
        Self { name: name.to_owned(), least, most: None, reached: false }
    }

    /// False if it is only a lower bound, which the pins need not reach.
    pub fn is_tight(&self) -> bool {
        self.most.is_some() || self.reached
    }

    /// It never lasts less than `least`, and at some time lasts just that.
    pub fn shortest(name: &str, least: Ticks) -> Self {
        Self { reached: true, ..Self::at_least(name, least) }
    }
}

/// A [`Promise`], and what the pins did.
#[derive(Clone, Debug)]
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

/// What a sensor adds to a [`Verdict`]. Each text is a line.
#[derive(Clone, Debug, Default)]
pub struct Remarks {
    /// What is wrong with the last frame, although it may be what the model gave.
    pub failures: Vec<String>,
    /// What the run could not have shown.
    pub warnings: Vec<String>,
    /// Keys in which the core assumes something else about the part than the model does. They are
    /// listed with the failures of a run that fails, and otherwise as warnings.
    pub mismatches: Vec<String>,
    /// What a temperature sensor read, in °C.
    pub temperature_c: Option<f64>,
}

/// The words for a core whose `key` is `assumed`, while the model's key of that name is `actual`.
pub fn mismatch(key: &str, assumed: f64, actual: f64) -> String {
    let name = key.rsplit('.').next().unwrap_or(key);
    format!(
        "{key} = {assumed}, but the simulated part has model.{name} = {actual}; set model.{name} too if that is what your part has"
    )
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
    /// Why the pixels were not held to the scene at all, if they were not.
    pub why_not_compared: Option<String>,
    /// What went wrong with the frames' delivery.
    pub faults: Vec<String>,
    /// The test level that the sensor had selected, in words.
    pub test_level: Option<String>,
    /// What only this sensor has.
    pub remarks: Remarks,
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
        failures.extend(self.remarks.failures.iter().cloned());
        if !failures.is_empty() {
            failures.extend(self.remarks.mismatches.iter().cloned());
        }
        failures
    }

    /// The range of the frames' codes, and how many are clipped.
    pub fn levels(&self) -> Levels {
        self.comparison.levels(self.must_be_exact)
    }

    /// What this run of `plan` could not have shown, a line each. None of it fails the run.
    pub fn warnings(&self, plan: &Plan) -> Vec<String> {
        let Remarks { failures, warnings: own, mismatches, .. } = &self.remarks;
        // A sensor's own failure, such as a temperature off the scale, already explains any
        // clipping.
        let mut warnings = if failures.is_empty() { self.levels().warnings(plan) } else { vec![] };
        warnings.extend(own.iter().cloned());
        if plan.yields != Yield::Picture {
            warnings.push(format!(
                "the mode `{}` delivers no pixels, so there is no picture",
                plan.mode
            ));
        }
        let unchecked = self.why_not_compared.iter();
        warnings
            .extend(unchecked.map(|why| format!("no pixel was compared with the scene: {why}")));
        if self.failures().is_empty() {
            warnings.extend(mismatches.iter().cloned());
        }
        warnings
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_promise_is_broken_by_one_tick() {
        let kept = |promise: &Promise, min, max| {
            Measured {
                promise: promise.clone(),
                span: Some(Span { min: Ticks(min), max: Ticks(max), count: 2 }),
            }
            .is_kept()
        };
        let (exact, shortest) = (Promise::exact("t", Ticks(5)), Promise::shortest("t", Ticks(5)));
        assert!(kept(&exact, 5, 5) && !kept(&exact, 4, 5) && !kept(&exact, 5, 6));
        assert!(kept(&shortest, 5, 9) && !kept(&shortest, 4, 9) && !kept(&shortest, 6, 9));
        assert!(!Measured { promise: exact, span: None }.is_kept());
    }
}
