//! The pins of a run, in memory that does not grow with its length.
//!
//! Each port keeps its changes one by one around the landmarks, which are the start, each
//! `frame_start` and the end. Between them, changes that come close together merge into a burst.

use std::collections::VecDeque;

use anyhow::{Context, Result};
use pixseq_netlist::Port;
use pixseq_plan::Plan;
use pixseq_spec::Ticks;

use crate::{Run, Trace};

/// The number of frames that the diagrams need. It takes two to show a period.
pub const FRAMES: u64 = 2;

/// The number of changes that are kept on each side of a landmark. That is enough for a few rows of
/// the busiest clock, or for a frame of a pin that pulses once in each row.
const KEPT: usize = 1 << 14;
/// The most bursts of a port in a run of the planned length.
const BURSTS: u64 = 1 << 13;

/// An instant, if the edge that was looked for came.
pub type At = Option<Ticks>;

/// The tick after `at`.
pub fn after(at: At) -> At {
    at.map(|at| at + Ticks(1))
}

/// One change of a port, or a burst of them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Change {
    /// When it happens or begins.
    pub at: Ticks,
    /// The last change of a burst.
    pub until: Ticks,
    /// The low 32 bits of the port's value afterwards.
    pub value: u32,
}

/// The history of one port, which is 0 before its first change.
#[derive(Default)]
pub struct Log {
    /// Of the port, in bits.
    pub width: u32,
    /// In order of time.
    pub changes: Vec<Change>,
    /// The latest changes. They are not merged yet, because a landmark may follow soon.
    recent: VecDeque<Change>,
    since_landmark: usize,
    level: u128,
}

impl Log {
    fn add(&mut self, now: Ticks, level: u128, gap: Ticks) {
        if std::mem::replace(&mut self.level, level) == level {
            return;
        }
        let change = Change { at: now, until: now, value: level as u32 };
        self.since_landmark += 1;
        if self.since_landmark <= KEPT {
            return self.changes.push(change);
        }
        self.recent.push_back(change);
        if self.recent.len() > KEPT
            && let Some(old) = self.recent.pop_front()
        {
            match self.changes.last_mut() {
                Some(last) if old.at - last.until < gap => *last = Change { at: last.at, ..old },
                _ => self.changes.push(old),
            }
        }
    }

    fn landmark(&mut self) {
        self.changes.extend(self.recent.drain(..));
        self.since_landmark = 0;
    }

    /// The changes from `from` on, as far as they are known one by one.
    fn onwards(&self, from: At) -> impl Iterator<Item = &Change> {
        let first = from.map_or(self.changes.len(), |from| self.before(from));
        self.changes[first..].iter().take_while(|change| change.at == change.until)
    }

    /// The same backwards, from `to` itself.
    fn backwards(&self, to: At) -> impl Iterator<Item = &Change> {
        let end = to.map_or(0, |to| self.changes.partition_point(|change| change.at <= to));
        self.changes[..end].iter().rev().take_while(|change| change.at == change.until)
    }

    /// How many changes are over before `at`.
    pub fn before(&self, at: Ticks) -> usize {
        self.changes.partition_point(|change| change.until < at)
    }

    /// Every rise at or after `from`.
    pub fn rises(&self, from: At) -> impl Iterator<Item = Ticks> {
        self.onwards(from).filter(|change| change.value != 0).map(|change| change.at)
    }

    /// Every fall at or after `from`.
    pub fn falls(&self, from: At) -> impl Iterator<Item = Ticks> {
        self.onwards(from).filter(|change| change.value == 0).map(|change| change.at)
    }

    /// The first rise at or after `from`.
    pub fn rise(&self, from: At) -> At {
        self.rises(from).next()
    }

    /// The first fall at or after `from`.
    pub fn fall(&self, from: At) -> At {
        self.falls(from).next()
    }

    /// The first change at or after `from`.
    pub fn change(&self, from: At) -> At {
        self.onwards(from).next().map(|change| change.at)
    }

    /// The rise and the fall of the first high pulse that begins at or after `from`.
    pub fn pulse(&self, from: At) -> (At, At) {
        let rise = self.rise(from);
        (rise, self.fall(rise))
    }

    /// The fall and the rise of the first low pulse.
    pub fn dip(&self, from: At) -> (At, At) {
        let fall = self.fall(from);
        (fall, self.rise(fall))
    }

    /// The last rise at or before `to`.
    pub fn last_rise(&self, to: At) -> At {
        self.backwards(to).find(|change| change.value != 0).map(|change| change.at)
    }

    /// The last fall at or before `to`.
    pub fn last_fall(&self, to: At) -> At {
        self.backwards(to).find(|change| change.value == 0).map(|change| change.at)
    }

    /// The last change at or before `to`.
    pub fn last_change(&self, to: At) -> At {
        self.backwards(to).next().map(|change| change.at)
    }
}

/// Records the pins of the sensor and its ADC, and the core's one-bit ports during a run of [`FRAMES`] frames.
pub struct Recorder {
    pins: Vec<String>,
    /// By port; `None` for one that no diagram shows.
    logs: Vec<Option<(String, Log)>>,
    frame_start: Option<usize>,
    /// Changes that are closer than this may merge.
    gap: Ticks,
}

impl Recorder {
    /// For a run of `plan`.
    pub fn new(plan: &Plan) -> Self {
        let of_adc = plan.adc.iter().flat_map(|adc| &adc.facts.pins);
        Self {
            pins: plan.sensor.all_pins().chain(of_adc).map(|pin| pin.port.clone()).collect(),
            logs: Vec::new(),
            frame_start: None,
            gap: Ticks(Run::length(plan, FRAMES).0.div_ceil(BURSTS)),
        }
    }

    /// Marks the start of a frame or the end of the run, so that the changes around it are kept one
    /// by one.
    pub(super) fn landmark(&mut self) {
        self.logs.iter_mut().flatten().for_each(|(_, log)| log.landmark());
    }

    /// The history of `port`.
    pub(super) fn log(&self, port: &str) -> Result<&Log> {
        let found = self.logs.iter().flatten().find(|(name, _)| name == port);
        found.map(|(_, log)| log).with_context(|| format!("`{port}` is not a recorded port"))
    }
}

impl Trace for Recorder {
    fn begin(&mut self, ports: &[Port]) -> Result<()> {
        self.frame_start = ports.iter().position(|port| port.name == "frame_start");
        let log = |port: &Port| {
            let is_shown = port.width == 1 || self.pins.contains(&port.name);
            is_shown.then(|| (port.name.clone(), Log { width: port.width, ..Log::default() }))
        };
        self.logs = ports.iter().map(log).collect();
        Ok(())
    }

    fn change(&mut self, now: Ticks, index: usize, value: u128) -> Result<()> {
        if self.frame_start == Some(index) && value != 0 {
            self.landmark();
        }
        if let Some((_, log)) = &mut self.logs[index] {
            log.add(now, value, self.gap);
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_long_clock_is_exact_at_both_ends_and_a_burst_between() {
        const EDGES: u64 = 1_000_000;
        let mut log = Log::default();
        (1..=EDGES).for_each(|edge| log.add(Ticks(5 * edge), (edge % 2).into(), Ticks(100)));
        log.landmark();
        assert_eq!(log.changes.len(), 2 * KEPT);
        assert_eq!(log.pulse(Some(Ticks(6))), (Some(Ticks(15)), Some(Ticks(20))));
        assert_eq!(log.last_rise(Some(Ticks(u64::MAX))), Some(Ticks(5 * EDGES - 5)));
        // An edge inside the burst is unknown, and the next known one does not stand in for it.
        let middle = Some(Ticks(2 * EDGES));
        assert_eq!((log.rise(middle), log.last_fall(middle)), (None, None));
    }
}
