//! A rehearsal: a simulation of the configured design for a few rows, which gives pins that are
//! known to be right.

use std::sync::Arc;

use anyhow::{Context, Result};
use pixseq_netlist::Port;
use pixseq_rules::PinSet;
use pixseq_sim::{Design, Options, Run, Trace, simulate};
use pixseq_spec::Ticks;

use crate::Time;
use crate::lane::Lane;
use crate::pins::{Instant, PortFollower, idle_levels};
use crate::tally::Tally;

const FRAMES: u64 = 2;
/// The longest run. If the configured exposure would need a longer one, a short exposure is used.
const LONGEST: Ticks = Ticks(30_000_000);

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

pub(crate) struct Rehearsal {
    /// The design, cut down to the rows that were run.
    pub design: Design,
    changes: Vec<Change>,
    /// `gaps[later][earlier]` is the least time in ticks from an edge of the pin `earlier` to a
    /// following edge of the pin `later`.
    gaps: Vec<Vec<u64>>,
}

impl Rehearsal {
    pub fn of(design: &Design) -> Result<Self> {
        let few =
            design.with_few_rows(&[]).ok().filter(|few| Run::length(&few.plan, FRAMES) <= LONGEST);
        let design = few.map_or_else(|| design.shortened(), Ok)?;
        let mut recorder =
            Recorder { follower: PortFollower::new(&design.plan.sensor), changes: vec![] };
        let scene = Arc::new(design.scene("dark").context("there is no dark scene")?);
        simulate(&design, Options { trace: Some(&mut recorder), ..Options::new(scene) }, FRAMES)?;

        let signals = recorder.follower.levels.len();
        let (mut gaps, mut last) = (vec![vec![u64::MAX; signals]; signals], vec![None; signals]);
        for instant in recorder.changes.chunk_by(|a, b| a.at == b.at) {
            for Change { at, pin, .. } in instant {
                for (gap, last) in gaps[*pin].iter_mut().zip(&last) {
                    *gap = last.map_or(*gap, |last: Ticks| (*at - last).0.min(*gap));
                }
            }
            instant.iter().for_each(|change| last[change.pin] = Some(change.at));
        }
        Ok(Self { design, changes: recorder.changes, gaps })
    }

    /// The least time from an edge of the pin `first` to a later one of `second`.
    pub fn gap(&self, first: usize, second: usize) -> Time {
        Time::of(self.design.plan.clock, Ticks(self.gaps[second][first]))
    }

    /// The shortest time between two edges of `pins`. A trace must resolve it to keep them in order.
    pub fn finest(&self, pins: &PinSet) -> Time {
        let plan = &self.design.plan;
        // If the sensor samples its inputs with the sequencer's clock, its rules count single clock
        // cycles.
        let counts_clocks = plan.sensor.clock_pin.as_ref().is_some_and(|clock| clock.multiple == 1);
        let gaps = pins.iter().flat_map(|pin| pins.iter().map(move |other| self.gaps[pin][other]));
        match gaps.chain(counts_clocks.then_some(1)).min() {
            Some(ticks) if ticks < u64::MAX => Time::at_least(plan.clock.duration(Ticks(ticks))),
            _ => Time::LIMIT,
        }
    }

    /// Shows `take` the start, and each instant at which one of `pins` changes.
    pub fn play(&self, pins: &PinSet, mut take: impl FnMut(Instant<'_>)) {
        let (mut levels, mut changed) =
            (idle_levels(&self.design.plan.sensor), Vec::from_iter(pins));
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

    /// What a monitor finds if it is shown only `pins`.
    pub fn seen_on(&self, pins: &PinSet) -> Result<Tally> {
        let mut lane = Lane::new(&self.design, pins, Time(0))?;
        self.play(pins, |instant| lane.take(instant));
        lane.finish(Time::LIMIT);
        Ok(lane.tally)
    }
}
