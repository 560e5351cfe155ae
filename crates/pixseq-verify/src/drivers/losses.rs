//! What the drivers take off each interval that a monitor measures.
//!
//! A monitor gives an interval's length as it ends. Its first edge is on a pin that last changed
//! that long ago, and its second on one that changes now. If a rule has the interval's name, only
//! pairs that the rule is about count. Of several such pairs the worst is taken.

use std::collections::BTreeMap;

use pixseq_model::{Event, Rule};
use pixseq_spec::Ticks;

use super::Delays;
use crate::pins::{Set, members};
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
    rules: &'static [Rule],
    /// By how much a margin at the FPGA may be wrong.
    uncertainty: Time,
    /// When each pin last changed.
    changed_at: [Option<Ticks>; 32],
    pub intervals: BTreeMap<&'static str, Loss>,
}

impl Losses {
    pub fn new(delays: Delays, rules: &'static [Rule], uncertainty: Time) -> Self {
        Self { delays, rules, uncertainty, changed_at: [None; 32], intervals: BTreeMap::new() }
    }

    /// Adds to `tally` the `events` of the instant `at`, which is the tick `now` and in which the
    /// pins `changed`, with each margin as the sensor sees it.
    pub fn add(
        &mut self,
        (at, now): (Time, Ticks),
        changed: Set,
        events: Vec<Event>,
        tally: &mut Tally,
    ) {
        for event in &events {
            if let Event::Measured(name, length @ Ticks(1..)) = *event {
                self.measure(name, now - length, changed, tally.time(length.0 as f64));
            }
        }
        for event in events {
            match event {
                Event::Margin(name, ticks) if self.intervals.contains_key(name) => {
                    self.weigh(name, at, tally.time(ticks as f64), tally);
                }
                _ => tally.add(at, event),
            }
        }
        members(changed).for_each(|pin| self.changed_at[pin] = Some(now));
    }

    fn measure(&mut self, name: &'static str, start: Ticks, changed: Set, length: Time) {
        let rule = self.rules.iter().find(|rule| rule.name == name);
        let parts = rule.map_or(vec![Set::MAX], |rule| rule.needs.parts().collect());
        let pairs = parts.into_iter().flat_map(|pins| {
            let starts = members(pins).filter(|&pin| self.changed_at[pin] == Some(start));
            starts.flat_map(move |from| members(pins & changed).map(move |to| (from, to)))
        });
        let Some(lost) = pairs.map(|(from, to)| Time(self.delays.loss(from, to))).max() else {
            return;
        };
        let loss = self.intervals.entry(name).or_insert(Loss { most: lost, overlapped: None });
        loss.most = loss.most.max(lost);
        // A rule's own margin says more.
        if rule.is_none() && lost.0 > length.0 + self.uncertainty.0 + 1 {
            loss.overlapped.get_or_insert(length);
        }
    }

    fn weigh(&self, name: &str, at: Time, margin: Time, tally: &mut Tally) {
        let (lost, rule) = (self.intervals[name].most, tally.rule(name));
        rule.weigh(Time(margin.0 - lost.0), at);
        // Instants are rounded to a picosecond. The monitor itself reports a limit that is missed
        // at the FPGA.
        let doubt = self.uncertainty.0 + 1;
        if lost.0 > 0 && margin.0 >= -doubt && margin.0 - lost.0 < -doubt {
            let shown = if margin.0.abs() <= 1 { Time(0) } else { margin };
            rule.add(Breach {
                at,
                measured: format!("a margin of {shown} at the FPGA"),
                limit: format!("{lost} for the drivers' delay, skew and rise time"),
            });
        }
    }
}
