//! The pins as the sensor and a real ADC see them, behind the drivers of a board file.
//!
//! Drivers shorten intervals (`losses`), change the order of edges (`corners`), and use up the
//! setup and hold times of a sensor that has a clock (`pads`) and of an ADC's data (`capture`).

mod capture;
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
use pixseq_spec::PICOSECONDS;
use pixseq_spec::Ticks;

pub use capture::CaptureMargins;
pub(crate) use delays::Delays;
pub(crate) use lane::DrivenLane;
pub(crate) use losses::Losses;
pub use pads::PadMargin;

use crate::pins::{Instant, PortFollower, Signals};
use crate::rehearsal::{Rehearsal, SharedRehearsal};
use crate::subject::Subject;
use crate::{RuleOutcome, Time};

/// The delays of one subject's drivers, and a short run that shows how close its edges come.
pub(crate) struct Drivers<'a> {
    delays: Delays,
    rehearsal: &'a Rehearsal,
}

impl<'a> Drivers<'a> {
    /// `None` if the board file gives no times for the drivers of `subject` in `routes`.
    pub fn stated(
        subject: &Subject<'_>,
        routes: &[Route],
        rehearsal: &'a SharedRehearsal<'_>,
    ) -> Result<Option<Self>> {
        let delays = Delays::new(subject, routes);
        delays.map(|delays| Ok(Self { delays, rehearsal: rehearsal.get()? })).transpose()
    }
}

/// The effect of a board's drivers on a design's pins.
#[derive(Clone, Debug, Default)]
pub struct AtSensor {
    /// The rules that are broken at the sensor or at the ADC.
    pub broken: Vec<RuleOutcome>,
    /// By an interval's name, the most that the drivers shorten it by.
    pub losses: BTreeMap<String, Time>,
    /// The times against the sensor's clock, if it has one.
    pub pads: Vec<PadMargin>,
    /// The times of a real ADC's data, if the board takes them.
    pub capture: Option<CaptureMargins>,
    /// What else is wrong.
    pub faults: Vec<String>,
    /// What is allowed but has a risk.
    pub warnings: Vec<String>,
}

impl AtSensor {
    /// Holds only the margins against clocks, which need no simulation.
    pub(crate) fn new(design: &Design, routes: &[Route]) -> Result<Self> {
        let pads = PadMargin::all(&design.plan, routes);
        let capture = CaptureMargins::of(&design.plan, routes)?;
        let faults = pads.iter().filter_map(PadMargin::fault);
        let faults = faults.chain(capture.iter().flat_map(CaptureMargins::faults)).collect();
        Ok(Self { faults, pads, capture, ..Self::default() })
    }

    /// Checks `design` behind the drivers of `routes`. If the board file gives times for those
    /// drivers, a few rows are simulated.
    pub fn rehearse(design: &Design, routes: &[Route]) -> Result<Self> {
        let (mut found, signals) = (Self::new(design, routes)?, Signals::of(&design.plan)?);
        let rehearsal = SharedRehearsal::new(design, &signals);
        for subject in Subject::all(design, &signals) {
            let Some(drivers) = Drivers::stated(&subject, routes, &rehearsal)? else { continue };
            let (pins, rehearsed) = (subject.watched(), subject.within(&drivers.rehearsal.design));
            let mut lane = DrivenLane::new(&rehearsed, &pins, Time(0), Some(&drivers))?;
            drivers.rehearsal.play(&pins, |instant| lane.take(instant));
            found.add(&subject, lane);
        }
        found.add_unreached_floors(&design.plan);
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

    fn add(&mut self, subject: &Subject<'_>, mut lane: DrivenLane) {
        lane.finish(Time::LIMIT);
        let is_waived = &lane.lane.book.is_waived;
        let applying = (0..is_waived.len()).filter(|&index| !is_waived[index]);
        let rules = applying.map(|index| lane.rule(subject.signals, index));
        self.broken.extend(rules.filter(|rule| rule.violations > 0));
        lane.add_to(subject, self);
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
    signals: Signals,
    found: AtSensor,
    follower: PortFollower,
    /// For each subject, a lane if its drivers have times.
    lanes: Vec<Option<DrivenLane>>,
}

impl<'a> DriverMonitor<'a> {
    /// For a run of `design` on a board with `routes`.
    pub fn new(design: &'a Design, routes: &[Route]) -> Result<Self> {
        let signals = Signals::of(&design.plan)?;
        let (follower, rehearsal) =
            (PortFollower::new(&signals), SharedRehearsal::new(design, &signals));
        let lane = |subject: &Subject<'_>| {
            let Some(drivers) = Drivers::stated(subject, routes, &rehearsal)? else {
                return Ok(None);
            };
            let pins = subject.watched();
            let mut lane = DrivenLane::new(subject, &pins, Time(0), Some(&drivers))?;
            let (levels, changed) = (&follower.levels, &Vec::from_iter(&pins));
            lane.take(Instant { time: Time(0), levels, changed, unknown: &[] });
            Ok(Some(lane))
        };
        let lanes = Subject::all(design, &signals).iter().map(lane).collect::<Result<_>>()?;
        Ok(Self { design, signals, found: AtSensor::new(design, routes)?, follower, lanes })
    }

    /// False if the board file gives no times for the drivers. The monitor can then be left out of
    /// the run.
    pub fn needs_pins(&self) -> bool {
        self.lanes.iter().any(Option::is_some)
    }

    /// What it has found.
    pub fn finish(mut self) -> AtSensor {
        for (subject, lane) in Subject::all(self.design, &self.signals).iter().zip(self.lanes) {
            lane.into_iter().for_each(|lane| self.found.add(subject, lane));
        }
        self.found
    }
}

impl Trace for DriverMonitor<'_> {
    fn begin(&mut self, ports: &[Port]) -> Result<()> {
        self.follower.begin(ports);
        Ok(())
    }

    fn change(&mut self, now: Ticks, port: usize, value: u128) -> Result<()> {
        if let Some(pin) = self.follower.change(port, value) {
            let (time, levels) = (Time::of(self.design.plan.clock, now), &self.follower.levels);
            let instant = Instant { time, levels, changed: &[pin], unknown: &[] };
            self.lanes.iter_mut().flatten().for_each(|lane| lane.take(instant));
        }
        Ok(())
    }
}
