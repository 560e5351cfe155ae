//! A lane whose pins pass a board's drivers.

use pixseq_sim::Design;

use super::corners::Corner;
use super::losses::Losses;
use super::{AtSensor, Delays};
use crate::lane::Lane;
use crate::pins::{Levels, Set, members, names};
use crate::rehearsal::Rehearsal;
use crate::{RuleOutcome, Time};

/// From a pixel's column address to the ADC's strobe, in the monitors of addressed sensors.
const SAMPLE_POINT: &str = "sample_point";

/// A lane for the pins as they leave the FPGA, and the corners in which they may reach the sensor.
pub(crate) struct DrivenLane {
    pub lane: Lane,
    corners: Vec<Corner>,
    /// Each pin whose shortest pulse is shorter than its rise time, and those two times.
    runts: Vec<(usize, Time, Time)>,
}

impl DrivenLane {
    /// Without `drivers` it is a plain [`Lane`].
    pub fn new(
        design: &Design,
        pins: Set,
        uncertainty: Time,
        drivers: Option<&(Delays, Rehearsal)>,
    ) -> Self {
        let mut lane = Lane::new(design, pins, uncertainty);
        let Some((delays, rehearsal)) = drivers else {
            return Self { lane, corners: Vec::new(), runts: Vec::new() };
        };
        lane.losses = Some(Losses::new(*delays, design.sensor.rules(), uncertainty));
        let pulses =
            members(pins).map(|pin| (pin, rehearsal.gap(pin, pin), Time(delays.0[pin].rise)));
        Self {
            lane,
            corners: Corner::all(design, delays, rehearsal, pins, uncertainty),
            runts: pulses.filter(|(_, pulse, rise)| pulse < rise).collect(),
        }
    }

    /// As [`Lane::take`].
    pub fn take(&mut self, time: Time, levels: &Levels, changed: Set, unknown: Set) {
        self.lane.take(time, levels, changed, unknown);
        self.corners.iter_mut().for_each(|corner| corner.take(time, levels, changed, unknown));
    }

    /// As [`Lane::finish`].
    pub fn finish(&mut self, time: Time) {
        self.lane.finish(time);
        self.corners.iter_mut().for_each(|corner| corner.finish(time));
    }

    /// How the rule at `index` fared at the sensor.
    pub fn rule(&self, design: &Design, index: usize) -> RuleOutcome {
        let mut outcome = self.lane.tally.rules[index].clone();
        self.corners.iter().for_each(|corner| corner.add_to(design, index, &mut outcome));
        outcome
    }

    /// Adds what the drivers do beside breaking rules, unless another lane has.
    pub fn add_to(&self, design: &Design, found: &mut AtSensor) {
        let add =
            |lines: &mut Vec<String>, line| lines.extend((!lines.contains(&line)).then_some(line));
        for &(pin, pulse, rise) in &self.runts {
            let pin = names(&design.plan.sensor, 1 << pin).concat();
            add(
                &mut found.faults,
                format!(
                    "{pin} changes again after {pulse}, within its driver's rise time of {rise}"
                ),
            );
        }
        let Some(losses) = &self.lane.losses else { return };
        for (&name, loss) in &losses.intervals {
            found.losses.insert(name, loss.most);
            if let Some(length) = loss.overlapped {
                let lost = loss.most;
                add(
                    &mut found.warnings,
                    format!(
                        "{name} is {length} and the drivers take {lost}, so its two edges overlap at the sensor"
                    ),
                );
            }
        }
        if self.samples_next_pixel(design, losses) {
            let fault = "adc_convert can reach the ADC after the next column's address has reached the sensor; use an earlier adc.sample_point";
            add(&mut found.faults, fault.to_owned());
        }
    }

    /// A strobe that has slipped past the next address is measured from that one, and so comes out
    /// shorter than any delay could make it. A line sensor has a rule for its sampler instead.
    fn samples_next_pixel(&self, design: &Design, losses: &Losses) -> bool {
        let planned =
            self.lane.tally.shortest(SAMPLE_POINT).filter(|_| design.plan.line_period.is_none());
        planned.zip(losses.intervals.get(SAMPLE_POINT)).is_some_and(|(planned, loss)| {
            let mut late = self
                .corners
                .iter()
                .filter_map(|corner| corner.shortest_with_late_strobe(SAMPLE_POINT));
            late.any(|length| length.0 < (planned.0 - loss.most.0.max(0)) / 2)
        })
    }
}
