//! A rehearsal: a simulation of the configured design for a few rows, which gives pins that are
//! known to be right.

use std::cell::OnceCell;
use std::sync::Arc;

use anyhow::{Context, Result};
use pixseq_netlist::Port;
use pixseq_rules::PinSet;
use pixseq_sim::{Design, Options, Run, Trace, simulate};
use pixseq_spec::Ticks;

use crate::Time;
use crate::lane::Lane;
use crate::pins::{Instant, PortFollower, Signals};
use crate::subject::Subject;
use crate::tally::Tally;

const FRAMES: u64 = 2;
/// The longest run. If the configured exposure would need a longer one, a short exposure is used.
const LONGEST: Ticks = Ticks(30_000_000);
/// The same in conversions of a real ADC, whose clocks run through the exposure as well.
const MOST_CONVERSIONS: u64 = 20_000;

struct Recorder {
    follower: PortFollower,
    changes: Vec<Change>,
}

struct Change {
    at: Ticks,
    pin: usize,
    level: u32,
}

impl Trace for Recorder {
    fn begin(&mut self, ports: &[Port]) -> Result<()> {
        self.follower.begin(ports);
        Ok(())
    }

    fn change(&mut self, at: Ticks, port: usize, value: u128) -> Result<()> {
        if let Some(pin) = self.follower.change(port, value) {
            self.changes.push(Change { at, pin, level: value as u32 });
        }
        Ok(())
    }
}

/// A design's rehearsal, which is run when it is first asked for.
pub(crate) struct SharedRehearsal<'a> {
    design: &'a Design,
    signals: &'a Signals,
    rehearsal: OnceCell<Rehearsal>,
}

impl<'a> SharedRehearsal<'a> {
    pub fn new(design: &'a Design, signals: &'a Signals) -> Self {
        Self { design, signals, rehearsal: OnceCell::new() }
    }

    pub fn get(&self) -> Result<&Rehearsal> {
        if let Some(rehearsal) = self.rehearsal.get() {
            return Ok(rehearsal);
        }
        let rehearsal = Rehearsal::of(self.design, self.signals)?;
        Ok(self.rehearsal.get_or_init(|| rehearsal))
    }
}

fn is_short(design: &Design) -> bool {
    let length = Run::length(&design.plan, FRAMES);
    let mut real = design.plan.adc.iter().filter(|adc| adc.runs_freely);
    length <= LONGEST && real.all(|adc| length <= adc.start_up + adc.pixel * MOST_CONVERSIONS)
}

pub(crate) struct Rehearsal {
    /// The design, cut down to the rows that were run.
    pub design: Design,
    /// The level of every signal before the first change.
    idle: Vec<u32>,
    changes: Vec<Change>,
    /// When the first readout began.
    readout: Ticks,
    /// `gaps[later][earlier]` is the least time in ticks from an edge of the pin `earlier` to a
    /// following edge of the pin `later`.
    gaps: Vec<Vec<u64>>,
}

impl Rehearsal {
    fn of(design: &Design, signals: &Signals) -> Result<Self> {
        let few = design.with_few_rows(&[]).ok().filter(is_short);
        let design = few.map_or_else(|| design.shortened(), Ok)?;
        let mut recorder = Recorder { follower: PortFollower::new(signals), changes: vec![] };
        let scene = Arc::new(design.scene("dark").context("there is no dark scene")?);
        let options = Options { trace: Some(&mut recorder), ..Options::new(scene) };
        let readout = simulate(&design, options, FRAMES)?.first_readout.unwrap_or(Ticks(0));

        let count = signals.idle.len();
        let (mut gaps, mut last) = (vec![vec![u64::MAX; count]; count], vec![None; count]);
        for instant in recorder.changes.chunk_by(|a, b| a.at == b.at) {
            for Change { at, pin, .. } in instant {
                for (gap, last) in gaps[*pin].iter_mut().zip(&last) {
                    *gap = last.map_or(*gap, |last: Ticks| (*at - last).0.min(*gap));
                }
            }
            instant.iter().for_each(|change| last[change.pin] = Some(change.at));
        }
        Ok(Self { design, idle: signals.idle.clone(), changes: recorder.changes, readout, gaps })
    }

    /// The least time from an edge of the pin `first` to a later one of `second`.
    pub fn gap(&self, first: usize, second: usize) -> Time {
        Time::of(self.design.plan.clock, Ticks(self.gaps[second][first]))
    }

    /// False for a pin that is unused, or only moves at start-up or while the design is idle.
    pub fn changes_in_readout(&self, pin: usize) -> bool {
        let frame = self.readout + Ticks(1)..=self.readout + self.design.plan.frame.period.achieved;
        self.changes.iter().any(|change| change.pin == pin && frame.contains(&change.at))
    }

    /// The shortest time between two edges of `pins`. A trace must resolve it to keep them in order.
    pub fn finest(&self, subject: &Subject<'_>, pins: &PinSet) -> Time {
        let plan = &self.design.plan;
        // If the sensor samples its inputs with the sequencer's clock, its rules count single clock
        // cycles.
        let counts_clocks = subject.clock_pin().is_some_and(|clock| clock.multiple == 1);
        let gaps = pins.iter().flat_map(|pin| pins.iter().map(move |other| self.gaps[pin][other]));
        match gaps.chain(counts_clocks.then_some(1)).min() {
            Some(ticks) if ticks < u64::MAX => Time::at_least(plan.clock.duration(Ticks(ticks))),
            _ => Time::LIMIT,
        }
    }

    /// Shows `take` the start, and each instant at which one of `pins` changes.
    pub fn play(&self, pins: &PinSet, mut take: impl FnMut(Instant<'_>)) {
        let (mut levels, mut changed) = (self.idle.clone(), Vec::from_iter(pins));
        take(Instant { time: Time(0), levels: &levels, changed: &changed, unknown: &[] });
        for instant in self.changes.chunk_by(|a, b| a.at == b.at) {
            instant.iter().for_each(|change| levels[change.pin] = change.level);
            changed.clear();
            changed
                .extend(instant.iter().map(|change| change.pin).filter(|&pin| pins.contains(pin)));
            if !changed.is_empty() {
                let time = Time::of(self.design.plan.clock, instant[0].at);
                take(Instant { time, levels: &levels, changed: &changed, unknown: &[] });
            }
        }
    }

    /// What a monitor of `subject` finds if it is shown only `pins`.
    pub fn seen_on(&self, subject: &Subject<'_>, pins: &PinSet) -> Result<Tally> {
        let mut lane = Lane::new(&subject.within(&self.design), pins, Time(0))?;
        self.play(pins, |instant| lane.take(instant));
        lane.finish(Time::LIMIT);
        Ok(lane.tally)
    }
}
