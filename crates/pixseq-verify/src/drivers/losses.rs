//! How much the drivers shorten each interval that a monitor measures.
//!
//! A monitor reports an interval's length as it ends, but not its pins. The first edge must be on a
//! pin that last changed that long ago, and the second on a pin that changes now. If a rule has the
//! interval's name, only the pairs of pins in that rule count. If several pairs fit, the worst is
//! taken.

use std::collections::BTreeMap;
use std::sync::Arc;

use pixseq_rules::{Event, PinSet, RuleId};
use pixseq_spec::Ticks;

use super::Delays;
use crate::subject::Book;
use crate::tally::Tally;
use crate::{Breach, Time};

/// The worst of all the times that one interval occurred.
#[derive(Clone, Copy)]
pub(crate) struct Loss {
    /// The most that it was shortened by.
    pub most: Time,
    /// If its two edges ever overlapped at the sensor, the length that it had at the FPGA.
    pub overlapped: Option<Time>,
}

pub(crate) struct Losses {
    delays: Delays,
    book: Arc<Book>,
    /// By how much a margin at the FPGA may be wrong.
    uncertainty: Time,
    /// When each pin last changed.
    changed_at: Vec<Option<Ticks>>,
    pub intervals: BTreeMap<String, Loss>,
}

impl Losses {
    pub fn new(delays: Delays, book: Arc<Book>, uncertainty: Time) -> Self {
        let changed_at = vec![None; delays.0.len()];
        Self { delays, book, uncertainty, changed_at, intervals: BTreeMap::new() }
    }

    /// Adds a monitor's `events` to `tally`, with each margin reduced to what the sensor sees. They
    /// occurred at the time `at`, which is the monitor's tick `now`, when the pins `changed` moved.
    pub fn add(
        &mut self,
        (at, now): (Time, Ticks),
        changed: &[usize],
        events: Vec<Event>,
        tally: &mut Tally,
    ) {
        for event in &events {
            if let Event::Measured(interval, length @ Ticks(1..)) = *event {
                self.measure(interval.0, now - length, changed, tally.time(length.0 as f64));
            }
        }
        for event in events {
            match event {
                Event::Margin(rule, ticks)
                    if self.intervals.contains_key(&self.book.rules[rule.0].name) =>
                {
                    self.weigh(rule, at, tally.time(ticks as f64), tally);
                }
                _ => tally.add(at, event),
            }
        }
        changed.iter().for_each(|&pin| self.changed_at[pin] = Some(now));
    }

    /// The most that the drivers can shorten a time from one of `pins` to the pin `to`.
    pub fn most_to(&self, to: usize, pins: &PinSet) -> Time {
        Time(pins.iter().map(|from| self.delays.loss(from, to)).max().unwrap_or(0))
    }

    fn measure(&mut self, interval: usize, start: Ticks, changed: &[usize], length: Time) {
        let name = &self.book.intervals[interval];
        let rule = self.book.rules.iter().find(|rule| rule.name == *name);
        let starts = (0..self.changed_at.len()).filter(|&pin| self.changed_at[pin] == Some(start));
        let pairs = starts.flat_map(|from| changed.iter().map(move |&to| (from, to)));
        let pairs = pairs.filter(|&(from, to)| {
            let has_both = |part: &PinSet| part.contains(from) && part.contains(to);
            rule.is_none_or(|rule| rule.needs.iter().any(has_both))
        });
        let Some(lost) = pairs.map(|(from, to)| Time(self.delays.loss(from, to))).max() else {
            return;
        };
        let loss = match self.intervals.get_mut(name) {
            Some(loss) => loss,
            None => {
                self.intervals.entry(name.clone()).or_insert(Loss { most: lost, overlapped: None })
            }
        };
        loss.most = loss.most.max(lost);
        // An interval that has a rule is reported by that rule's margin instead.
        if rule.is_none() && lost.0 > length.0 + self.uncertainty.0 + 1 {
            loss.overlapped.get_or_insert(length);
        }
    }

    fn weigh(&self, RuleId(rule): RuleId, at: Time, margin: Time, tally: &mut Tally) {
        let (lost, rule) =
            (self.intervals[&self.book.rules[rule].name].most, &mut tally.rules[rule]);
        rule.weigh(Time(margin.0 - lost.0), at);
        // Instants are rounded to a picosecond. The monitor itself reports a limit that is missed
        // at the FPGA.
        let doubt = self.uncertainty.0 + 1;
        if lost.0 > 0 && margin.0 >= -doubt && margin.0 - lost.0 < -doubt {
            let shown = if margin.0.abs() <= 1 { Time(0) } else { margin };
            rule.add(Breach {
                at,
                length: None,
                measured: format!("a margin of {shown} at the FPGA"),
                limit: format!("{lost} for the drivers' delay, skew and rise time"),
            });
        }
    }
}
