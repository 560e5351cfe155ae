//! Whether the edges still come in an order that the rules allow.
//!
//! In a corner, one pin is as late as its driver can make it and every other pin as early. A
//! monitor of its own sees the pins with those delays. The corners of all pins cover the worst case
//! of every pair.
//!
//! Serial data that slips past its clock's edge is wrong, but a monitor only sees that the two must
//! not coincide. So wherever an edge can overtake another, there is also a corner in which they meet.

use std::collections::VecDeque;

use pixseq_model::Needs;
use pixseq_sim::Design;

use super::Delays;
use crate::lane::Lane;
use crate::pins::{Levels, Set, members, names, pins_of};
use crate::rehearsal::Rehearsal;
use crate::{Breach, RuleOutcome, Time};

/// The picoseconds by which each pin is delayed.
type Offsets = [i64; 32];

/// The offsets of `pins` from the pin `late`, in its corner.
///
/// Two edges that leave the FPGA together still count as simultaneous while they are within the
/// shorter rise time, or half a tick, of each other. That is an assumption: no datasheet gives a
/// tolerance.
fn offsets(
    design: &Design,
    delays: &Delays,
    rehearsal: &Rehearsal,
    pins: Set,
    late: usize,
) -> Offsets {
    let (tick, own) = (Time::at_least(design.plan.clock.period()).0, delays.0[late]);
    let mut offsets = Offsets::default();
    for pin in members(pins).filter(|&pin| pin != late) {
        let other = delays.0[pin];
        let offset = other.earliest - own.latest;
        let gap = if offset < 0 { rehearsal.gap(late, pin) } else { rehearsal.gap(pin, late) };
        let tolerance = own.rise.min(other.rise).max(tick / 2).min(gap.0 - 1);
        offsets[pin] = match offset {
            _ if offset.abs() <= tolerance => 0,
            // Such a sensor's monitor counts whole ticks.
            _ if design.plan.sensor.clock_pin.is_some() => {
                (offset as f64 / tick as f64).round() as i64 * tick
            }
            _ => offset,
        };
    }
    offsets
}

/// `worst`, and the same cut short wherever an edge of `late` meets one of a pin that shares a rule
/// with it. Each is counted from its earliest pin.
fn with_meetings(
    design: &Design,
    rehearsal: &Rehearsal,
    pins: Set,
    late: usize,
    worst: Offsets,
) -> Vec<Offsets> {
    let parts = design.sensor.rules().iter().flat_map(|rule| rule.needs.parts());
    let related = parts.filter(|part| part >> late & 1 != 0).fold(0, |all, part| all | part);
    let overtaken = members(pins & related)
        .filter_map(|pin| Some(rehearsal.gap(late, pin).0).filter(|gap| -worst[pin] > *gap));
    let cut_to = |furthest: i64| {
        let mut offsets = worst.map(|offset| offset.max(-furthest));
        let least = members(pins).map(|pin| offsets[pin]).min().unwrap_or(0);
        members(pins).for_each(|pin| offsets[pin] -= least);
        offsets
    };
    [i64::MAX].into_iter().chain(overtaken).map(cut_to).collect()
}

pub(crate) struct Corner {
    /// The pins that have this corner. Only rules about one of them are taken from it.
    late: Set,
    offsets: Offsets,
    lane: Lane,
    /// When each change arrives, at which pin, and its level; in order of time.
    in_flight: VecDeque<(Time, usize, u32)>,
    /// At the sensor, unless they are unknown.
    levels: Option<Levels>,
}

impl Corner {
    /// Every different corner of `pins` in which some edges move against others.
    pub fn all(
        design: &Design,
        delays: &Delays,
        rehearsal: &Rehearsal,
        pins: Set,
        uncertainty: Time,
    ) -> Vec<Self> {
        let mut corners: Vec<Self> = Vec::new();
        let cases = members(pins).flat_map(|late| {
            let worst = offsets(design, delays, rehearsal, pins, late);
            with_meetings(design, rehearsal, pins, late, worst)
                .into_iter()
                .map(move |offsets| (late, offsets))
        });
        for (late, offsets) in cases {
            match corners.iter_mut().find(|corner| corner.offsets == offsets) {
                Some(corner) => corner.late |= 1 << late,
                None if offsets == Offsets::default() => {}
                None => corners.push(Self {
                    late: 1 << late,
                    offsets,
                    lane: Lane::new(design, pins, uncertainty),
                    in_flight: VecDeque::new(),
                    levels: None,
                }),
            }
        }
        corners
    }

    /// As [`Lane::take`], for the levels at the FPGA.
    pub fn take(&mut self, time: Time, levels: &Levels, changed: Set, unknown: Set) {
        self.deliver(time);
        let (changed, unknown) = (changed & self.lane.pins, unknown & self.lane.pins);
        if self.levels.is_none() || unknown != 0 {
            self.in_flight.clear();
            self.levels = (unknown == 0).then_some(*levels);
            self.lane.take(time, levels, changed, unknown);
            return;
        }
        for pin in members(changed) {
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
            self.lane.take(time, levels, 1 << pin, 0);
        }
    }

    pub fn finish(&mut self, time: Time) {
        self.deliver(time);
        self.lane.finish(time);
    }

    /// Gives `outcome`, of the rule at `index`, this corner's breaches, unless it has some already.
    pub fn add_to(&self, design: &Design, index: usize, outcome: &mut RuleOutcome) {
        let (found, pins) = (&self.lane.tally.rules[index], pins_of(outcome.rule) & self.lane.pins);
        if outcome.violations > 0 || found.violations == 0 || pins & self.late == 0 {
            return;
        }
        let offsets = || members(pins).map(|pin| self.offsets[pin]);
        let (least, most) = (offsets().min().unwrap_or(0), offsets().max().unwrap_or(0));
        let last = members(pins).filter(|&pin| self.offsets[pin] == most);
        let last = names(&design.plan.sensor, last.map(|pin| 1 << pin).sum()).join(", ");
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

    /// The shortest that the interval `name` was, if this is the corner of a late ADC strobe.
    pub fn shortest_with_late_strobe(&self, name: &str) -> Option<Time> {
        self.lane.tally.shortest(name).filter(|_| self.late >> Needs::STROBE & 1 != 0)
    }
}
