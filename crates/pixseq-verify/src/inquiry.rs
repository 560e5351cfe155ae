//! An inquiry: the lanes that follow one subject through a trace, and what they found.

use anyhow::Result;
use pixseq_board::Route;
use pixseq_rules::PinSet;

use crate::clock::ClockMeter;
use crate::coverage::{Cover, Coverage};
use crate::drivers::{AtSensor, DrivenLane, Drivers};
use crate::pins::{Instant, pins_of};
use crate::rehearsal::SharedRehearsal;
use crate::subject::Subject;
use crate::{Interval, RuleOutcome, Time, Unchecked};

pub(crate) struct Inquiry<'a> {
    subject: Subject<'a>,
    uncertainty: Time,
    coverage: Coverage,
    lanes: Vec<DrivenLane>,
}

impl<'a> Inquiry<'a> {
    /// For a trace of the pins `present`, whose edges may be late by `uncertainty` and have the
    /// drivers of `routes` ahead of them.
    pub fn new(
        subject: Subject<'a>,
        present: &PinSet,
        uncertainty: Time,
        routes: &[Route],
        rehearsal: &SharedRehearsal<'_>,
    ) -> Result<Self> {
        let coverage = Coverage::new(&subject, present, uncertainty, rehearsal)?;
        let drivers = Drivers::stated(&subject, routes, rehearsal)?;
        let lane = |pins| DrivenLane::new(&subject, pins, uncertainty, drivers.as_ref());
        let lanes = coverage.lanes.iter().map(lane).collect::<Result<_>>()?;
        Ok(Self { subject, uncertainty, coverage, lanes })
    }

    pub fn take(&mut self, instant: Instant<'_>) {
        self.lanes.iter_mut().for_each(|lane| lane.take(instant));
    }

    /// Ends the trace at `time`, and adds to `found` what the drivers do apart from breaking rules.
    pub fn finish(&mut self, time: Time, found: &mut AtSensor) {
        for lane in &mut self.lanes {
            lane.finish(time);
            lane.add_to(&self.subject, found);
        }
    }

    /// How each rule fared. If the sensor's `clock` is not the configured one, `wrong_clock` says so.
    pub fn rules(&self, clock: &ClockMeter, wrong_clock: &mut Option<String>) -> Vec<RuleOutcome> {
        let Self { subject, coverage, lanes, uncertainty } = self;
        let (signals, sensor) = (subject.signals, &subject.design.sensor);
        let mut clocks = signals.those(|signal| sensor.clocks().contains(&&*signal.port));
        clocks.insert(signals.clock);
        let covered = coverage.book.rules.iter().zip(&coverage.rules).enumerate();
        let outcomes = covered.map(|(index, (rule, cover))| {
            let mut outcome = RuleOutcome::new(rule);
            match cover {
                Cover::Not(reason) => outcome.unchecked = Some(reason.clone()),
                Cover::Clock => {
                    *wrong_clock = clock.judge(&mut outcome, *uncertainty);
                    outcome.is_of_clock = true;
                }
                Cover::Lane(lane, without) => {
                    outcome = lanes[*lane].rule(subject.signals, index);
                    outcome.without = subject.signals.names(without);
                    outcome.is_of_clock =
                        pins_of(rule).difference(without).all(|it| clocks.contains(it));
                }
            }
            if outcome.occasions == 0 {
                outcome.unchecked.get_or_insert(Unchecked::NoOccasion);
            }
            outcome
        });
        outcomes.collect()
    }

    /// The intervals that could be measured, and occurred.
    pub fn intervals(&self) -> impl Iterator<Item = Interval> {
        self.coverage.intervals.iter().filter_map(|(name, lane)| {
            let watches = &self.lanes[*lane].lane.tally.intervals;
            let mut intervals = watches.iter().map(|watch| &watch.interval);
            intervals.find(|interval| interval.name == *name && interval.count > 0).cloned()
        })
    }
}
