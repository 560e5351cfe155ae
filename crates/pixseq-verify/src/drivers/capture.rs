//! A real ADC's data against the instant at which the core takes them.

use anyhow::Result;
use pixseq_board::Route;
use pixseq_plan::Plan;
use pixseq_spec::Ticks;

use super::PadMargin;
use super::delays::Delay;
use crate::Time;

/// The part of `capture_delay` that a board spends in the FPGA's output and input registers.
const IO_REGISTERS: u64 = 2;
/// The most that `capture_delay` can be.
const LONGEST_DELAY: u64 = 15;

/// The round trip from the clock that the core gives an ADC to the data that come back.
#[derive(Clone, Debug)]
pub struct CaptureMargins {
    /// From the new data being valid at the FPGA until they are taken.
    pub setup: PadMargin,
    /// From then until they change.
    pub hold: PadMargin,
    /// If either margin is below zero, what mends it.
    pub fix: Option<String>,
}

impl CaptureMargins {
    /// `None` unless `plan` has a real ADC, and `routes` bring its data to the FPGA.
    pub(crate) fn of(plan: &Plan, routes: &[Route]) -> Result<Option<Self>> {
        let Some(capture) = plan.adc.as_ref().and_then(|adc| adc.capture) else { return Ok(None) };
        // A board has a port for each chip's parallel bus, such as `adc_data_0`.
        let is_data = |port: &&str| {
            let of_chip = port.rsplit_once('_').filter(|(_, chip)| chip.parse::<u32>().is_ok());
            of_chip.map_or(*port, |(stem, _)| stem) == capture.data
        };
        let ports: Vec<_> = routes.iter().map(|route| &*route.port).filter(is_data).collect();
        if ports.is_empty() {
            return Ok(None);
        }
        let (clock, data) = (Delay::of(routes, &[capture.clock]), Delay::of(routes, &ports));
        let with_delay = |capture_delay: u64| {
            let extra = Ticks(capture_delay.saturating_sub(IO_REGISTERS));
            let setup = PadMargin {
                name: "setup",
                available: Time::of(plan.clock, capture.window + extra),
                needed: Time::at_least(capture.valid),
                loss: Time(clock.latest + data.latest),
            };
            let hold = PadMargin {
                name: "hold",
                available: Time::at_least(capture.held),
                needed: Time::of(plan.clock, extra),
                loss: Time(-clock.earliest - data.earliest),
            };
            [setup, hold]
        };
        let is_met = |margins: [PadMargin; 2]| margins.iter().all(|it| it.margin() >= Time(0));
        let [setup, hold] = with_delay(plan.config.integer("capture_delay")? as u64);
        let fix = (!is_met([setup, hold])).then(|| {
            match (IO_REGISTERS..=LONGEST_DELAY).find(|&delay| is_met(with_delay(delay))) {
                Some(delay) => format!("set capture_delay to {delay}"),
                None => "no capture_delay meets both setup and hold, so use a slower pixel or faster and better matched drivers".to_owned(),
            }
        });
        Ok(Some(Self { setup, hold, fix }))
    }

    /// A line for each margin below zero.
    pub(crate) fn faults(&self) -> Vec<String> {
        let Some(fix) = &self.fix else { return Vec::new() };
        let missed = [(self.setup, "before they are valid"), (self.hold, "after they may change")];
        let missed = missed.into_iter().filter(|(margin, _)| margin.margin() < Time(0));
        let line = |(margin, when): (PadMargin, &str)| {
            format!("the ADC's data are taken {} {when}; {fix}", Time(-margin.margin().0))
        };
        missed.map(line).collect()
    }
}
