//! Whether the edges still come in an order that the rules allow.
//!
//! In a corner, one pin is as late as its driver can make it and every other pin as early. A
//! monitor of its own sees the pins with those delays. The corners of all pins cover the worst case
//! of every pair.
//!
//! Serial data that slips past its clock's edge is wrong, but a monitor only sees that the two must
//! not coincide. So wherever an edge can overtake another, there is also a corner in which they meet.

use std::collections::VecDeque;

use anyhow::Result;
use pixseq_rules::PinSet;

use super::Drivers;
use crate::lane::Lane;
use crate::pins::{Instant, Signals, pins_of};
use crate::rehearsal::Rehearsal;
use crate::subject::Subject;
use crate::{Breach, RuleOutcome, Time};

/// The picoseconds by which each pin is delayed.
type Offsets = Vec<i64>;

/// The offsets of `pins` from the pin `late`, in its corner.
///
/// Two edges that leave the FPGA together still count as simultaneous while they are within the
/// shorter rise time, or half a tick, of each other. That is an assumption: no datasheet gives a
/// tolerance.
fn offsets(
    subject: &Subject<'_>,
    Drivers { delays, rehearsal }: &Drivers<'_>,
    pins: &PinSet,
    late: usize,
) -> Offsets {
    let (tick, own) = (Time::at_least(subject.design.plan.clock.period()).0, delays.0[late]);
    let mut offsets = vec![0; delays.0.len()];
    for pin in pins.iter().filter(|&pin| pin != late) {
        let other = delays.0[pin];
        let offset = other.earliest - own.latest;
        let gap = if offset < 0 { rehearsal.gap(late, pin) } else { rehearsal.gap(pin, late) };
        let tolerance = own.rise.min(other.rise).max(tick / 2).min(gap.0 - 1);
        offsets[pin] = match offset {
            _ if offset.abs() <= tolerance => 0,
            // Such a sensor's monitor counts whole ticks.
            _ if subject.clock_pin().is_some() => {
                (offset as f64 / tick as f64).round() as i64 * tick
            }
            _ => offset,
        };
    }
    offsets
}

/// The offsets `worst`, followed by each smaller set of offsets at which an edge of `late` just
/// meets an edge of a pin that shares a rule with it. Each set is counted from its earliest pin.
fn with_meetings(rehearsal: &Rehearsal, lane: &Lane, late: usize, worst: Offsets) -> Vec<Offsets> {
    let (pins, parts) = (&lane.pins, lane.book.rules.iter().flat_map(|rule| &rule.needs));
    let related: PinSet = parts.filter(|part| part.contains(late)).flatten().collect();
    let overtaken = (pins.intersection(&related))
        .filter_map(|pin| Some(rehearsal.gap(late, pin).0).filter(|gap| -worst[pin] > *gap));
    let cut_to = |furthest: i64| {
        let mut offsets: Offsets = worst.iter().map(|&offset| offset.max(-furthest)).collect();
        let least = pins.iter().map(|pin| offsets[pin]).min().unwrap_or(0);
        pins.iter().for_each(|pin| offsets[pin] -= least);
        offsets
    };
    [i64::MAX].into_iter().chain(overtaken).map(cut_to).collect()
}

pub(crate) struct Corner {
    /// The pins that are late in this corner. A violation here counts only if its rule is about one
    /// of them.
    late: PinSet,
    offsets: Offsets,
    lane: Lane,
    /// When each change arrives, at which pin, and its level; in order of time.
    in_flight: VecDeque<(Time, usize, u32)>,
    /// At the sensor, unless they are unknown.
    levels: Option<Vec<u32>>,
}

impl Corner {
    /// Every different corner of the pins of `lane` in which some edges move against others.
    pub fn all(
        subject: &Subject<'_>,
        drivers: &Drivers<'_>,
        lane: &Lane,
        uncertainty: Time,
    ) -> Result<Vec<Self>> {
        let (pins, mut corners) = (&lane.pins, Vec::<Self>::new());
        let driven = subject.driven();
        let cases = pins.intersection(&driven).flat_map(|late| {
            let worst = offsets(subject, drivers, pins, late);
            with_meetings(drivers.rehearsal, lane, late, worst)
                .into_iter()
                .map(move |offsets| (late, offsets))
        });
        for (late, offsets) in cases {
            match corners.iter_mut().find(|corner| corner.offsets == offsets) {
                Some(corner) => _ = corner.late.insert(late),
                None if offsets.iter().all(|&offset| offset == 0) => {}
                None => corners.push(Self {
                    late: PinSet::from_iter([late]),
                    offsets,
                    lane: Lane::new(subject, pins, uncertainty)?,
                    in_flight: VecDeque::new(),
                    levels: None,
                }),
            }
        }
        Ok(corners)
    }

    /// As [`Lane::take`], for the levels at the FPGA.
    pub fn take(&mut self, instant: Instant<'_>) {
        let Instant { time, levels, changed, unknown } = instant;
        self.deliver(time);
        let is_known = !unknown.iter().any(|&pin| self.lane.pins.contains(pin));
        if self.levels.is_none() || !is_known {
            self.in_flight.clear();
            self.levels = is_known.then(|| levels.to_vec());
            return self.lane.take(instant);
        }
        for &pin in changed.iter().filter(|&&pin| self.lane.pins.contains(pin)) {
            let arrival = Time(time.0 + self.offsets[pin]);
            let place = self.in_flight.partition_point(|change| change.0 <= arrival);
            self.in_flight.insert(place, (arrival, pin, levels[pin]));
        }
    }

    fn deliver(&mut self, until: Time) {
        while let Some((time, pin, level)) = self.in_flight.pop_front_if(|change| change.0 <= until)
            && let Some(levels) = &mut self.levels
        {
            levels[pin] = level;
            self.lane.take(Instant { time, levels, changed: &[pin], unknown: &[] });
        }
    }

    pub fn finish(&mut self, time: Time) {
        self.deliver(time);
        self.lane.finish(time);
    }

    /// Copies this corner's violations of the rule at `index` to `outcome`, unless that already has
    /// some.
    pub fn add_to(&self, signals: &Signals, index: usize, outcome: &mut RuleOutcome) {
        let found = &self.lane.tally.rules[index];
        let pins: PinSet = pins_of(&outcome.rule).intersection(&self.lane.pins).collect();
        if outcome.violations > 0 || found.violations == 0 || pins.is_disjoint(&self.late) {
            return;
        }
        let offsets = || pins.iter().map(|pin| self.offsets[pin]);
        let (least, most) = (offsets().min().unwrap_or(0), offsets().max().unwrap_or(0));
        let last = pins.iter().filter(|&pin| self.offsets[pin] == most);
        let last = signals.names(&last.collect()).join(", ");
        let cause = match most - least {
            0 => "behind the drivers".to_owned(),
            by => format!("{last} {} late", Time(by)),
        };
        let explain = |breach: &Breach| Breach {
            measured: format!("{} ({cause})", breach.measured),
            ..breach.clone()
        };
        outcome.breaches = found.breaches.iter().map(explain).collect();
        outcome.violations = found.violations;
    }

    /// The shortest that the interval `name` was, if this is a corner in which `pin` is late.
    pub fn shortest_when_late(&self, pin: usize, name: &str) -> Option<Time> {
        self.lane.tally.shortest(name).filter(|_| self.late.contains(pin))
    }
}
