//! The sum of a monitor's events, in the trace's own time. Its size does not grow with the trace's
//! length.

use anyhow::Result;
use pixseq_rules::{Event, IntervalId, Monitor, Named};
use pixseq_spec::Ticks;

use crate::outcome::KEPT;
use crate::subject::{Book, Subject};
use crate::{Breach, Interval, RuleOutcome, Time};

pub(crate) struct Tally {
    /// Picoseconds in a tick.
    period: f64,
    /// In the order of the book's rules.
    pub rules: Vec<RuleOutcome>,
    pub intervals: Vec<Watch>,
    /// The length that has missed a limit, until the violation itself follows.
    missed: Option<Time>,
}

/// An interval, and the lengths in ticks that agree with the plan once the uncertainty is allowed for.
pub(crate) struct Watch {
    pub interval: Interval,
    id: IntervalId,
    least: (Ticks, Ticks),
    most: Ticks,
}

impl Tally {
    /// For a `monitor` of `subject`, whose rules are `book`.
    pub fn new(subject: &Subject<'_>, book: &Book, monitor: &Monitor) -> Result<Self> {
        let (rules, findings) = (monitor.book(), monitor.findings());
        let (clock, timebase) = (subject.design.plan.clock, subject.timebase());
        let time = |ticks| Time::at_least(clock.duration(ticks));
        let around = |planned| {
            let ticks = timebase.nearest(clock.duration(planned)).0;
            let allowance = findings.allowance(Ticks(ticks)).0;
            (Ticks(ticks.saturating_sub(allowance)), Ticks(ticks.saturating_add(allowance)))
        };
        let intervals = subject.promises(rules)?.into_iter().map(|promise| {
            let id = IntervalId::find(rules, &promise.name)?;
            Ok(Watch {
                id,
                least: around(promise.least),
                most: promise.most.map_or(Ticks(u64::MAX), |most| around(most).1),
                interval: Interval::new(
                    subject.shown(&promise.name),
                    book.interval_pins[id.0].clone(),
                    time(promise.least),
                    promise.most.map(time),
                ),
            })
        });
        Ok(Self {
            period: 1e12 / timebase.as_f64(),
            rules: book.rules.iter().map(RuleOutcome::new).collect(),
            intervals: intervals.collect::<Result<_>>()?,
            missed: None,
        })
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

    pub fn add(&mut self, at: Time, event: Event) {
        match event {
            Event::Met(rule) => self.rules[rule.0].occasions += 1,
            Event::Margin(rule, ticks) => {
                let margin = self.time(ticks as f64);
                self.rules[rule.0].weigh(margin, at);
            }
            Event::Missed(_, ticks) => self.missed = Some(self.time(ticks.0 as f64)),
            Event::Broken(rule, measured, limit) => {
                self.rules[rule.0].add(Breach { at, length: self.missed.take(), measured, limit });
            }
            Event::Measured(id, ticks) => {
                let length = self.time(ticks.0 as f64);
                let watch = self.intervals.iter_mut().find(|watch| watch.id == id);
                let Some(Watch { interval, least, most, .. }) = watch else { return };
                let (shortest, longest) = interval.extremes.unwrap_or((length, length));
                interval.extremes = Some((shortest.min(length), longest.max(length)));
                (interval.count, interval.last) = (interval.count + 1, Some(length));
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
