//! What a monitor has said, summed up in the trace's own time. Its size is bounded.

use pixseq_model::{Event, Findings};
use pixseq_sim::Design;
use pixseq_spec::{Hertz, Ticks};

use crate::outcome::KEPT;
use crate::{Breach, Interval, RuleOutcome, Time};

pub(crate) struct Tally {
    /// Picoseconds in a tick.
    period: f64,
    /// In the order of the sensor's rules.
    pub rules: Vec<RuleOutcome>,
    pub intervals: Vec<Watch>,
}

/// An interval, and the lengths in ticks that may be what the plan gives it.
pub(crate) struct Watch {
    pub interval: Interval,
    least: (Ticks, Ticks),
    most: Ticks,
}

impl Tally {
    /// For a monitor that counts periods of `timebase`, and has these `findings`.
    pub fn new(design: &Design, timebase: Hertz, findings: &Findings) -> Self {
        let clock = design.plan.clock;
        let time = |ticks| Time::at_least(clock.duration(ticks));
        let around = |planned| {
            let ticks = timebase.nearest(clock.duration(planned)).0;
            let allowance = findings.allowance(Ticks(ticks)).0;
            (Ticks(ticks.saturating_sub(allowance)), Ticks(ticks.saturating_add(allowance)))
        };
        let intervals =
            design.sensor.promises(&design.plan).expect("planned").into_iter().map(|promise| {
                Watch {
                    interval: Interval::new(
                        crate::pins::leaked(&promise.name),
                        time(promise.least),
                        promise.most.map(time),
                    ),
                    least: around(promise.least),
                    most: promise.most.map_or(Ticks(u64::MAX), |most| around(most).1),
                }
            });
        Self {
            period: 1e12 / timebase.as_f64(),
            rules: design.sensor.rules().iter().map(RuleOutcome::new).collect(),
            intervals: intervals.collect(),
        }
    }

    /// The length of so many of the monitor's `ticks`.
    pub fn time(&self, ticks: f64) -> Time {
        Time((ticks * self.period).round() as i64)
    }

    /// The shortest that the interval `name` has been.
    pub fn shortest(&self, name: &str) -> Option<Time> {
        let watch = self.intervals.iter().find(|watch| watch.interval.name == name)?;
        watch.interval.extremes.map(|(shortest, _)| shortest)
    }

    pub fn rule(&mut self, name: &str) -> &mut RuleOutcome {
        let rule = self.rules.iter_mut().find(|outcome| outcome.rule.name == name);
        rule.expect("a monitor knows only its sensor's rules")
    }

    pub fn add(&mut self, at: Time, event: Event) {
        match event {
            Event::Met(name) => self.rule(name).occasions += 1,
            Event::Margin(name, ticks) => {
                let margin = self.time(ticks as f64);
                self.rule(name).weigh(margin, at);
            }
            Event::Broken(violation) => {
                let breach = Breach { at, measured: violation.measured, limit: violation.limit };
                self.rule(violation.rule).add(breach);
            }
            Event::Measured(name, ticks) => {
                let length = self.time(ticks.0 as f64);
                let watch = self.intervals.iter_mut().find(|watch| watch.interval.name == name);
                let Some(Watch { interval, least, most }) = watch else { return };
                let (shortest, longest) = interval.extremes.unwrap_or((length, length));
                interval.extremes = Some((shortest.min(length), longest.max(length)));
                interval.count += 1;
                interval.as_planned += u64::from((least.0..=least.1).contains(&ticks));
                interval.too_long += u64::from(ticks > *most);
                if ticks < least.0 {
                    interval.too_short += 1;
                    interval.short.extend((interval.short.len() < KEPT).then_some((at, length)));
                }
            }
        }
    }
}
