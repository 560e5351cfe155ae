//! One monitor, and the way from a trace's instants to its ticks.

use pixseq_model::{Monitor, Needs};
use pixseq_sim::Design;
use pixseq_spec::{Hertz, Ticks};

use crate::Time;
use crate::drivers::Losses;
use crate::pins::{Levels, Set, members};
use crate::tally::Tally;
use crate::time::PICOSECONDS;

/// Turns instants into ticks: of the sensor's clock if it has one, and otherwise picoseconds.
struct Timebase {
    rate: Hertz,
    period: f64,
    /// Each step is rounded by itself, so that no drift builds up and short lengths come out exact.
    follows_clock: bool,
    /// An instant and its tick.
    reference: Option<(Time, Ticks)>,
}

impl Timebase {
    fn ticks(&mut self, time: Time) -> Ticks {
        let (since, ticks) = *self.reference.get_or_insert((time, Ticks(0)));
        let elapsed = time.0 - since.0;
        if self.rate == PICOSECONDS {
            return Ticks(elapsed as u64);
        }
        let now = ticks + Ticks((elapsed as f64 / self.period).round() as u64);
        if self.follows_clock {
            self.reference = Some((time, now));
        }
        now
    }
}

/// Shows a monitor some of the pins, with the others at rest.
pub(crate) struct Lane {
    pub pins: Set,
    inputs: usize,
    monitor: Box<dyn Monitor>,
    timebase: Timebase,
    /// Changes within this time of the first of them were simultaneous.
    window: Time,
    /// When the changes that the monitor has yet to see began.
    pending: Option<Time>,
    levels: Levels,
    /// What the monitor last saw, unless the pins have been unknown since.
    shown: Option<Levels>,
    pub tally: Tally,
    /// With these, the tally has the margins behind a board's drivers.
    pub losses: Option<Losses>,
}

impl Lane {
    /// A lane for `pins`, whose edges are in a trace up to `uncertainty` late.
    pub fn new(design: &Design, pins: Set, uncertainty: Time) -> Self {
        let plan = &design.plan;
        let rate = if plan.sensor.clock_pin.is_some() { plan.clock } else { PICOSECONDS };
        let period = 1e12 / rate.as_f64();
        let follows_clock = rate != PICOSECONDS && 2.0 * (uncertainty.0 as f64) < period;
        let (window, slack) = match follows_clock {
            true => (Time((period / 2.0) as i64), Ticks(0)),
            false => (uncertainty, Ticks((uncertainty.0 as f64 / period).ceil() as u64 + 1)),
        };
        let mut monitor = design.monitor(rate).expect("planned");
        monitor.presume(&plan.sensor_registers);
        monitor.findings_mut().keep_log(slack);
        let (resting, mut levels) = (monitor.resting(), Levels::default());
        levels[..resting.len()].copy_from_slice(&resting);
        Self {
            pins,
            inputs: resting.len(),
            tally: Tally::new(design, rate, monitor.findings()),
            monitor,
            timebase: Timebase { rate, period, follows_clock, reference: None },
            window,
            pending: None,
            levels,
            shown: None,
            losses: None,
        }
    }

    /// From `time` the pins are at `levels`, but for those `unknown`. Those in `changed` differ.
    pub fn take(&mut self, time: Time, levels: &Levels, changed: Set, unknown: Set) {
        if changed & self.pins == 0 {
            return;
        }
        if unknown & self.pins != 0 {
            self.finish(time);
            self.shown = None;
            return;
        }
        // A bit that changes twice has made a pulse, however short.
        let turns_back = |shown: &Levels| {
            members(changed & self.pins)
                .any(|pin| (levels[pin] ^ self.levels[pin]) & (self.levels[pin] ^ shown[pin]) != 0)
        };
        if self.pending.is_some_and(|since| {
            time.0 - since.0 > self.window.0 || self.shown.as_ref().is_some_and(turns_back)
        }) {
            self.show();
        }
        members(self.pins).for_each(|pin| self.levels[pin] = levels[pin]);
        self.pending.get_or_insert(time);
    }

    /// The pins are known until `time`. A last change that may be incomplete is dropped.
    pub fn finish(&mut self, time: Time) {
        self.pending.take_if(|since| time.0 - since.0 < self.window.0);
        self.show();
    }

    fn show(&mut self) {
        let Some(time) = self.pending.take() else { return };
        let (now, inputs) = (self.timebase.ticks(time), &self.levels[..self.inputs]);
        let before = self.shown.replace(self.levels);
        match before {
            None => self.monitor.join(now, inputs),
            Some(before) => {
                if self.levels[Needs::STROBE] > before[Needs::STROBE] {
                    self.monitor.sampled(now);
                }
                if before[..self.inputs] != *inputs {
                    self.monitor.observe(now, inputs);
                }
            }
        }
        let events = self.monitor.findings_mut().take_log();
        match self.losses.as_mut().zip(before) {
            Some((losses, before)) => {
                let changed = members(self.pins).filter(|&pin| self.levels[pin] != before[pin]);
                let changed = changed.map(|pin| 1 << pin).sum();
                losses.add((time, now), changed, events.collect(), &mut self.tally);
            }
            None => events.for_each(|event| self.tally.add(time, event)),
        }
    }
}
