//! How often each bit of each pin changes in a trace.

use std::ops::Range;

use pixseq_rules::PinSet;
use pixseq_spec::Role;

use crate::Time;
use crate::pins::{Instant, Kind, Signals};

/// For the sensor and for its ADC: when it was turned on, if it was. An enable turns the sensor on,
/// and `power_good` the ADC.
pub(super) type StartUps<T> = [Option<T>; 2];

/// A pin, or one bit of a bus.
pub(super) struct Bit {
    pub name: String,
    /// Its signal.
    pub pin: usize,
    /// Its part, as an index into [`StartUps`].
    pub part: usize,
    pub role: Role,
    pub idle: bool,
    /// It is not part of a bus.
    pub is_alone: bool,
}

/// The bits that a trace has of the pins that the sequencer drives.
pub(super) struct Bits {
    pub list: Vec<Bit>,
    /// Where in the list each signal's bits are.
    of_pin: Vec<Range<usize>>,
    /// The signals that turn a part on, each with its level while that is off, and the part.
    switches: Vec<(usize, u32, usize)>,
}

impl Bits {
    fn new(signals: &Signals, present: &PinSet) -> Self {
        let mut bits =
            Self { list: vec![], of_pin: vec![0..0; signals.idle.len()], switches: vec![] };
        for signal in signals.list.iter().filter(|signal| present.contains(signal.index)) {
            let (pin, role, is_alone) = (signal.index, signal.role, signal.width == 1);
            let part = usize::from(signal.kind != Kind::Sensor);
            if role == Role::Enable || signal.kind == Kind::Power {
                bits.switches.push((pin, signals.idle[pin], part));
            }
            if signal.is_context() || pin == signals.clock {
                continue;
            }
            bits.of_pin[pin] = bits.list.len()..bits.list.len() + signal.width as usize;
            bits.list.extend((0..signal.width).map(|place| Bit {
                name: if is_alone {
                    signal.name.clone()
                } else {
                    format!("{}[{place}]", signal.name)
                },
                pin,
                part,
                role,
                idle: signals.idle[pin] >> place & 1 != 0,
                is_alone,
            }));
        }
        bits
    }

    /// The bits of the signal `pin` that are set in `mask`.
    pub fn among(&self, pin: usize, mask: u32) -> impl Iterator<Item = usize> + use<> {
        let bits = self.of_pin[pin].clone().enumerate();
        bits.filter(move |(place, _)| mask >> place & 1 != 0).map(|(_, bit)| bit)
    }

    /// The part that the signal `pin` turns on by taking `level`, if any.
    pub fn turns_on(&self, pin: usize, level: u32) -> Option<usize> {
        let switch = self.switches.iter().find(|&&(switch, off, _)| switch == pin && level != off);
        switch.map(|&(.., part)| part)
    }
}

/// A part of a trace that has no gap.
#[derive(Clone)]
pub(super) struct Seen {
    /// For each bit.
    pub changes: Vec<u64>,
    /// The bits that never move, here or in any other part, and their levels.
    pub still: Vec<(usize, bool)>,
    pub start_ups: StartUps<Time>,
    pub span: (Time, Time),
}

impl Seen {
    fn new(bits: &Bits, at: Time) -> Self {
        Self {
            changes: vec![0; bits.list.len()],
            still: vec![],
            start_ups: [None; 2],
            span: (at, at),
        }
    }

    fn total(&self) -> u64 {
        self.changes.iter().sum()
    }
}

pub(crate) struct Activity {
    bits: Bits,
    /// Each signal's level, while it has one.
    levels: Vec<Option<u32>>,
    has_moved: Vec<bool>,
    current: Option<Seen>,
    busiest: Option<Seen>,
}

impl Activity {
    pub fn new(signals: &Signals, present: &PinSet) -> Self {
        let bits = Bits::new(signals, present);
        let (levels, has_moved) = (vec![None; signals.idle.len()], vec![false; bits.list.len()]);
        Self { bits, levels, has_moved, current: None, busiest: None }
    }

    pub fn take(&mut self, Instant { time, levels, changed, unknown }: Instant<'_>) {
        if unknown.iter().any(|&pin| self.levels[pin].is_some()) {
            self.end_part(time);
        }
        let seen = self.current.get_or_insert_with(|| Seen::new(&self.bits, time));
        for &pin in changed {
            let level = (!unknown.contains(&pin)).then_some(levels[pin]);
            let (Some(before), Some(level)) =
                (std::mem::replace(&mut self.levels[pin], level), level)
            else {
                continue;
            };
            for bit in self.bits.among(pin, before ^ level) {
                (seen.changes[bit], self.has_moved[bit]) = (seen.changes[bit] + 1, true);
            }
            if let Some(part) = self.bits.turns_on(pin, level) {
                seen.start_ups[part].get_or_insert(time);
            }
        }
    }

    /// The trace has a gap at `time`, or ends.
    pub fn end_part(&mut self, time: Time) {
        let Some(mut seen) = self.current.take() else { return };
        for (pin, level) in
            self.levels.iter().enumerate().filter_map(|(pin, it)| Some((pin, (*it)?)))
        {
            seen.still.extend(self.bits.among(pin, level).map(|bit| (bit, true)));
            seen.still.extend(self.bits.among(pin, !level).map(|bit| (bit, false)));
        }
        seen.span.1 = time;
        if seen.total() > self.busiest.as_ref().map_or(0, Seen::total) {
            self.busiest = Some(seen);
        }
    }

    /// Gives the busiest part of the trace, unless nothing moved at all.
    pub(super) fn finish(mut self) -> (Bits, Option<Seen>) {
        if let Some(seen) = &mut self.busiest {
            seen.still.retain(|&(bit, _)| !self.has_moved[bit]);
            seen.still.sort();
        }
        (self.bits, self.busiest)
    }
}
