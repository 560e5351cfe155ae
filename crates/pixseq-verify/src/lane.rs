//! A lane: one monitor that watches some of a trace's pins, and the conversion of the trace's times
//! to that monitor's ticks.

use std::sync::Arc;

use anyhow::Result;
use pixseq_rules::{Monitor, PinSet};
use pixseq_spec::{Hertz, PICOSECONDS, Ticks};

use crate::Time;
use crate::drivers::Losses;
use crate::pins::Instant;
use crate::subject::{Book, Subject};
use crate::tally::Tally;

/// Turns instants into ticks: of the sensor's clock if it has one, and otherwise picoseconds.
struct Timebase {
    rate: Hertz,
    period: f64,
    /// Round the time since the previous instant, and not since the first. Drift then cannot build
    /// up, and short lengths come out exact.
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

/// A monitor that is shown some of the pins, with the others at their resting levels.
pub(crate) struct Lane {
    pub pins: PinSet,
    /// The same as a list, which is quicker to go through.
    members: Vec<usize>,
    /// The signal at each of the monitor's pins.
    inputs: Vec<usize>,
    /// As [`Subject::strobe`].
    strobe: Option<(usize, u32)>,
    pub book: Arc<Book>,
    monitor: Monitor,
    timebase: Timebase,
    /// Changes within this time of the first of them were simultaneous.
    window: Time,
    /// The time of the first change that the monitor has not yet been shown.
    pending: Option<Time>,
    levels: Vec<u32>,
    /// What the monitor last saw, unless the pins have been unknown since.
    shown: Option<Vec<u32>>,
    pub tally: Tally,
    /// If this is set, the tally's margins are those behind a board's drivers.
    pub losses: Option<Losses>,
}

impl Lane {
    /// A lane for `pins` of `subject`. The trace may show each of their edges up to `uncertainty`
    /// late.
    pub fn new(subject: &Subject<'_>, pins: &PinSet, uncertainty: Time) -> Result<Self> {
        let rate = subject.timebase();
        let period = 1e12 / rate.as_f64();
        let follows_clock = rate != PICOSECONDS && 2.0 * (uncertainty.0 as f64) < period;
        let ticks = uncertainty.0 as f64 / period;
        let (window, slack) = match follows_clock {
            // With the drift of an analyser's clock, a long time may still be rounded the wrong way.
            true => (Time((period / 2.0) as i64), if ticks > 0.0 { ticks + 0.5 } else { 0.0 }),
            false => (uncertainty, ticks.ceil() + 1.0),
        };
        let mut monitor = subject.monitor()?;
        monitor.keep_log(slack);
        let (book, mut levels) = (subject.book(monitor.book()), subject.signals.idle.clone());
        for (&signal, &resting) in subject.inputs.iter().zip(&monitor.book().resting) {
            levels[signal] = resting;
        }
        Ok(Self {
            pins: pins.clone(),
            members: pins.iter().collect(),
            inputs: subject.inputs.clone(),
            strobe: subject.strobe(),
            tally: Tally::new(subject, &book, &monitor)?,
            book: Arc::new(book),
            monitor,
            timebase: Timebase { rate, period, follows_clock, reference: None },
            window,
            pending: None,
            levels,
            shown: None,
            losses: None,
        })
    }

    pub fn take(&mut self, Instant { time, levels, changed, unknown }: Instant<'_>) {
        if !changed.iter().any(|&pin| self.pins.contains(pin)) {
            return;
        }
        if unknown.iter().any(|&pin| self.pins.contains(pin)) {
            self.finish(time);
            self.shown = None;
            return;
        }
        // A bit that changes twice has made a pulse, however short.
        let turns_back = |shown: &Vec<u32>| {
            let mut own = changed.iter().filter(|&&pin| self.pins.contains(pin));
            own.any(|&pin| (levels[pin] ^ self.levels[pin]) & (self.levels[pin] ^ shown[pin]) != 0)
        };
        if self.pending.is_some_and(|since| {
            time.0 - since.0 > self.window.0 || self.shown.as_ref().is_some_and(turns_back)
        }) {
            self.show();
        }
        self.members.iter().for_each(|&pin| self.levels[pin] = levels[pin]);
        self.pending.get_or_insert(time);
    }

    /// Ends a stretch in which the pins were known, at `time`. A change just before that is
    /// dropped, because edges that were simultaneous with it may be missing.
    pub fn finish(&mut self, time: Time) {
        self.pending.take_if(|since| time.0 - since.0 < self.window.0);
        self.show();
    }

    fn show(&mut self) {
        let Some(time) = self.pending.take() else { return };
        let (now, levels) = (self.timebase.ticks(time), &self.levels);
        let Some(shown) = &mut self.shown else {
            self.monitor
                .join(now, &Vec::from_iter(self.inputs.iter().map(|&signal| levels[signal])));
            self.shown = Some(levels.clone());
            return self.monitor.take_log().for_each(|event| self.tally.add(time, event));
        };
        let has_changed = |signal: usize| levels[signal] != shown[signal];
        if self.strobe.is_some_and(|(strobe, level)| has_changed(strobe) && levels[strobe] == level)
        {
            self.monitor.sampled(now);
        }
        let mut has_moved = false;
        for (pin, &signal) in self.inputs.iter().enumerate().filter(|input| has_changed(*input.1)) {
            self.monitor.set(pin, levels[signal]);
            has_moved = true;
        }
        if has_moved {
            self.monitor.settle(now);
        }
        let events = self.monitor.take_log();
        match &mut self.losses {
            Some(losses) => {
                let changed = self.members.iter().copied().filter(|&pin| has_changed(pin));
                losses.add(
                    (time, now),
                    &Vec::from_iter(changed),
                    events.collect(),
                    &mut self.tally,
                );
            }
            None => events.for_each(|event| self.tally.add(time, event)),
        }
        shown.copy_from_slice(levels);
    }
}
