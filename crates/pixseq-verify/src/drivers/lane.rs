//! A lane whose pins go through a board's drivers.

use anyhow::Result;
use pixseq_rules::PinSet;

use super::corners::Corner;
use super::losses::Losses;
use super::{AtSensor, Drivers};
use crate::lane::Lane;
use crate::pins::{Instant, Signals};
use crate::subject::Subject;
use crate::{RuleOutcome, Time};

/// From a pixel's column address to the ADC's strobe, in the monitors of addressed sensors.
const SAMPLE_POINT: &str = "sample_point";

/// A lane for the pins as they leave the FPGA, and the corners in which they may reach their part.
pub(crate) struct DrivenLane {
    pub lane: Lane,
    corners: Vec<Corner>,
    /// Each pin whose shortest pulse is shorter than its rise time, and those two times.
    runts: Vec<(usize, Time, Time)>,
}

impl DrivenLane {
    /// Without `drivers` it is a plain [`Lane`].
    pub fn new(
        subject: &Subject<'_>,
        pins: &PinSet,
        uncertainty: Time,
        drivers: Option<&Drivers<'_>>,
    ) -> Result<Self> {
        let mut lane = Lane::new(subject, pins, uncertainty)?;
        let Some(drivers @ Drivers { delays, rehearsal }) = drivers else {
            return Ok(Self { lane, corners: Vec::new(), runts: Vec::new() });
        };
        lane.losses = Some(Losses::new(delays.clone(), lane.book.clone(), uncertainty));
        let pulses =
            pins.iter().map(|pin| (pin, rehearsal.gap(pin, pin), Time(delays.0[pin].rise)));
        Ok(Self {
            corners: Corner::all(subject, drivers, &lane, uncertainty)?,
            lane,
            runts: pulses.filter(|(_, pulse, rise)| pulse < rise).collect(),
        })
    }

    /// As [`Lane::take`].
    pub fn take(&mut self, instant: Instant<'_>) {
        self.lane.take(instant);
        self.corners.iter_mut().for_each(|corner| corner.take(instant));
    }

    /// As [`Lane::finish`].
    pub fn finish(&mut self, time: Time) {
        self.lane.finish(time);
        self.corners.iter_mut().for_each(|corner| corner.finish(time));
    }

    /// How the rule at `index` fared behind the drivers.
    pub fn rule(&self, signals: &Signals, index: usize) -> RuleOutcome {
        let mut outcome = self.lane.tally.rules[index].clone();
        self.corners.iter().for_each(|corner| corner.add_to(signals, index, &mut outcome));
        outcome
    }

    /// Adds the faults and warnings that are not about a rule, except those that `found` has already.
    pub fn add_to(&self, subject: &Subject<'_>, found: &mut AtSensor) {
        let add =
            |lines: &mut Vec<String>, line| lines.extend((!lines.contains(&line)).then_some(line));
        for &(pin, pulse, rise) in &self.runts {
            let pin = subject.signals.name(pin);
            add(
                &mut found.faults,
                format!(
                    "{pin} changes again after {pulse}, within its driver's rise time of {rise}"
                ),
            );
        }
        let Some(losses) = &self.lane.losses else { return };
        for (name, loss) in &losses.intervals {
            found.losses.insert(name.clone(), loss.most);
            if let Some(length) = loss.overlapped {
                let (lost, part) = (loss.most, subject.noun());
                add(
                    &mut found.warnings,
                    format!(
                        "{name} is {length} and the drivers take {lost}, so its two edges overlap at the {part}"
                    ),
                );
            }
        }
        let Some((strobe, _)) = subject.strobe() else { return };
        // A line sensor is left out, because it has a rule for its sampler.
        if subject.design.plan.line_period.is_none() && self.samples_next_pixel(subject, losses) {
            let signal = subject.signals.list.iter().find(|signal| signal.index == strobe);
            let port = signal.map_or("the strobe", |signal| &signal.port);
            let fault = format!(
                "{port} can reach the ADC after the next column's address has reached the sensor; use an earlier adc.sample_point"
            );
            add(&mut found.faults, fault);
        }
    }

    /// Whether the drivers can delay the ADC's strobe past the next column's address. The monitor
    /// would then measure the strobe from that address, and find it far earlier than any delay
    /// could explain.
    fn samples_next_pixel(&self, subject: &Subject<'_>, losses: &Losses) -> bool {
        let (strobe, _) = subject.signals.strobe;
        let measured = losses.intervals.get(SAMPLE_POINT).map(|loss| loss.most);
        // An address that a short pulse loads has no measured loss, so any pin may have loaded it.
        let bound =
            || subject.signals.adc.as_ref().map(|_| losses.most_to(strobe, &self.lane.pins));
        let planned = self.lane.tally.shortest(SAMPLE_POINT);
        planned.zip(measured.or_else(bound)).is_some_and(|(planned, loss)| {
            let mut late =
                self.corners.iter().filter_map(|it| it.shortest_when_late(strobe, SAMPLE_POINT));
            late.any(|length| length.0 < (planned.0 - loss.0.max(0)) / 2)
        })
    }
}
