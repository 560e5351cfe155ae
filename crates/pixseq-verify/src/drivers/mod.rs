//! The pins as the sensor sees them, behind the drivers of a board file.
//!
//! Drivers shorten intervals (`losses`), change the order of edges (`corners`), and use up the
//! setup and hold times of a sensor that has a clock (`pads`).

mod corners;
mod delays;
mod lane;
mod losses;
mod pads;

use std::collections::BTreeMap;

use anyhow::Result;
use pixseq_board::Route;
use pixseq_netlist::Port;
use pixseq_plan::{Plan, Timing};
use pixseq_rules::Violation;
use pixseq_sim::{Design, Trace};
use pixseq_spec::Ticks;

pub(crate) use delays::Delays;
pub(crate) use lane::DrivenLane;
pub(crate) use losses::Losses;
pub use pads::PadMargin;

use crate::pins::{Instant, PortFollower, driven};
use crate::rehearsal::Rehearsal;
use crate::time::PICOSECONDS;
use crate::{RuleOutcome, Time};

/// The drivers' delays, and a short run of `design` that shows how close its edges come. `None` if
/// the board file gives no times for the drivers in `routes`.
pub(crate) fn stated(design: &Design, routes: &[Route]) -> Result<Option<(Delays, Rehearsal)>> {
    let delays = Delays::new(&design.plan.sensor, routes);
    delays.map(|delays| Ok((delays, Rehearsal::of(design)?))).transpose()
}

/// The effect of a board's drivers on a design's pins.
#[derive(Clone, Debug, Default)]
pub struct AtSensor {
    /// The rules that are broken at the sensor.
    pub broken: Vec<RuleOutcome>,
    /// By an interval's name, the most that the drivers shorten it by.
    pub losses: BTreeMap<String, Time>,
    /// The times against the sensor's clock, if it has one.
    pub pads: Vec<PadMargin>,
    /// What else is wrong.
    pub faults: Vec<String>,
    /// What is allowed but has a risk.
    pub warnings: Vec<String>,
}

impl AtSensor {
    /// Holds only the margins against the sensor's clock, which need no simulation.
    pub(crate) fn new(design: &Design, routes: &[Route]) -> Self {
        let pads = PadMargin::all(&design.plan, routes);
        Self { faults: pads.iter().filter_map(PadMargin::fault).collect(), pads, ..Self::default() }
    }

    /// Checks `design` behind the drivers of `routes`. If the board file gives times for those
    /// drivers, a few rows are simulated.
    pub fn rehearse(design: &Design, routes: &[Route]) -> Result<Self> {
        let mut found = Self::new(design, routes);
        if let Some(drivers @ (_, rehearsal)) = &stated(design, routes)? {
            let pins = driven(&design.plan.sensor);
            let mut lane = DrivenLane::new(&rehearsal.design, &pins, Time(0), Some(drivers))?;
            rehearsal.play(&pins, |instant| lane.take(instant));
            found.add(design, lane);
            found.add_unreached_floors(&design.plan);
        }
        Ok(found)
    }

    /// Adds a fault for each key that the drivers take below its minimum, although the simulated
    /// rows broke no rule. Such a key sets a lower bound that the pins reach only at another
    /// exposure or after an abort.
    fn add_unreached_floors(&mut self, plan: &Plan) {
        for timing in plan.timings() {
            let is_broken = self
                .broken
                .iter()
                .any(|broken| timing.key.strip_prefix("timing.") == Some(&broken.rule.name));
            if let Some((loss, margin @ Time(..0))) = self.margin(plan, timing)
                && !is_broken
            {
                let key = &timing.key;
                self.faults.push(format!(
                    "{key} has a margin of {margin} once the drivers have taken {loss}"
                ));
            }
        }
    }

    fn add(&mut self, design: &Design, mut lane: DrivenLane) {
        lane.finish(Time::LIMIT);
        let rules = (0..lane.lane.tally.rules.len()).map(|index| lane.rule(design, index));
        self.broken = rules.filter(|rule| rule.violations > 0).collect();
        lane.add_to(design, self);
    }

    /// If `timing` has a minimum: the most that the drivers shorten it by, and the margin that is left.
    pub fn margin(&self, plan: &Plan, timing: &Timing) -> Option<(Time, Time)> {
        let loss = *self.losses.get(timing.key.strip_prefix("timing.")?)?;
        let spare = Time::of(plan.clock, timing.achieved).0 - Time::at_least(timing.minimum?).0;
        Some((loss, Time(spare - loss.0)))
    }

    /// The first violation of each rule that is broken.
    pub fn violations(&self) -> impl Iterator<Item = Violation> {
        self.broken.iter().filter_map(|RuleOutcome { rule, breaches, .. }| {
            let breach = breaches.first()?.clone();
            Some(Violation {
                rule: rule.name.clone(),
                at: PICOSECONDS.duration(Ticks(breach.at.0.unsigned_abs())),
                measured: breach.measured,
                limit: breach.limit,
                source: rule.source.clone(),
            })
        })
    }

    /// Everything that is wrong, a line each and without the instants.
    pub fn failures(&self) -> Vec<String> {
        let broken =
            self.violations().map(|Violation { rule, measured, limit, source, .. }| {
                format!("{rule}: {measured}, but needs {limit} ({source})")
            });
        broken.chain(self.faults.iter().cloned()).collect()
    }
}

/// Follows a simulation's pins through a board's drivers.
pub struct DriverMonitor<'a> {
    design: &'a Design,
    found: AtSensor,
    follower: PortFollower,
    lane: Option<DrivenLane>,
}

impl<'a> DriverMonitor<'a> {
    /// For a run of `design` on a board with `routes`.
    pub fn new(design: &'a Design, routes: &[Route]) -> Result<Self> {
        let (sensor, pins) = (&design.plan.sensor, driven(&design.plan.sensor));
        let (follower, mut lane) = (PortFollower::new(sensor), None);
        if let Some(drivers) = stated(design, routes)? {
            let (levels, changed) = (&follower.levels, &Vec::from_iter(&pins));
            let lane = lane.insert(DrivenLane::new(design, &pins, Time(0), Some(&drivers))?);
            lane.take(Instant { time: Time(0), levels, changed, unknown: &[] });
        }
        Ok(Self { design, found: AtSensor::new(design, routes), follower, lane })
    }

    /// False if the board file gives no times for the drivers. The monitor can then be left out of
    /// the run.
    pub fn needs_pins(&self) -> bool {
        self.lane.is_some()
    }

    /// What it has found.
    pub fn finish(mut self) -> AtSensor {
        self.lane.into_iter().for_each(|lane| self.found.add(self.design, lane));
        self.found
    }
}

impl Trace for DriverMonitor<'_> {
    fn begin(&mut self, ports: &[Port]) -> Result<()> {
        self.follower.begin(ports);
        Ok(())
    }

    fn change(&mut self, now: Ticks, port: usize, value: u128) -> Result<()> {
        if let (Some(pin), Some(lane)) = (self.follower.change(port, value), &mut self.lane) {
            let (time, levels) = (Time::of(self.design.plan.clock, now), &self.follower.levels);
            lane.take(Instant { time, levels, changed: &[pin], unknown: &[] });
        }
        Ok(())
    }
}
