//! Checks and measures the pins: KLI-2113 data sheet, "Device Description" and Table 10.

mod exposure;
mod output;
mod register;
mod timer;
mod transfer;

use pixseq_spec::sensors::kli2113::pin::PHI1;
use pixseq_spec::sensors::kli2113::{CELLS, FACTS};
use pixseq_spec::{Hertz, Ticks};

use super::{Levels, Step, is_powered};
use crate::monitor::{high_only, measures};
use crate::step::levels;
use crate::{Findings, Monitor};
use exposure::Exposure;
use output::Output;
use register::Register;
use transfer::Transfer;

measures! {
    /// TG1 and TG2 high together.
    TPd = "t_pd",
    /// TG1 falling to TG2 falling.
    TTg1 = "t_tg1",
    /// TG2 falling to φ2 rising.
    TTg2 = "t_tg2",
    /// The width of φR.
    TRst = "t_rst",
    /// φR falling to CLAMP falling, which may be 0.
    TRef = "t_ref",
    /// The last fall of CLAMP before a fall of φ2s, to that fall.
    TCd = "t_cd",
    /// φ2s falling to SAMPLE falling.
    TSample = "t_sample",
    /// SAMPLE falling to φR rising.
    TSd = "t_sd",
    /// The width of any LOG pulse.
    TLog1 = "t_log1",
    /// Any LOG falling to TG1 rising.
    TLog2 = "t_log2",
    /// φ2 rising to φ2 rising, within a line's cells.
    Cell = "cell",
    /// φ2s falling to φ2s falling, within a line's cells.
    Pixel = "pixel",
    /// The last fall of φ2s to the ADC's strobe.
    SamplePoint = "sample_point",
    /// TG1 falling to TG1 falling.
    Line = "line",
    /// The later of LOGR's fall and TG1's previous fall, to TG1 falling.
    ExposureR = "exposure_r",
    ExposureG = "exposure_g",
    ExposureB = "exposure_b",
    /// The longest of the three at each transfer.
    Exposure = "exposure",
}

fn name(pin: usize) -> &'static str {
    &FACTS.pins[pin].name
}

/// Checks a KLI-2113's pins against [`RULES`](super::RULES) and measures their intervals.
pub struct Kli2113Monitor {
    clock: Hertz,
    leading_cells: u32,
    pins: Levels,
    /// Dropped when all pins are low, so an interval cut by that is neither checked nor measured.
    powered: Option<Powered>,
    findings: Findings,
}

/// Everything that is remembered from power-up to power-off.
struct Powered {
    register: Register,
    transfer: Transfer,
    exposure: Exposure,
    output: Output,
}

impl Powered {
    fn new(clock: Hertz) -> Self {
        Self {
            register: Register::new(clock),
            transfer: Transfer::new(clock),
            exposure: Exposure::new(clock),
            output: Output::new(clock),
        }
    }
}

impl Kli2113Monitor {
    /// A monitor of instants counted in periods of `clock`, for a part with `leading_cells` before
    /// its first photodiode's.
    pub fn new(clock: Hertz, leading_cells: u32) -> Self {
        let findings = Findings::new(clock, Measure::NAMES);
        Self { clock, leading_cells, pins: Levels::default(), powered: None, findings }
    }
}

impl Monitor for Kli2113Monitor {
    fn observe(&mut self, now: Ticks, pins: &[u32]) {
        let step = Step::new(now, &self.pins, pins);
        if is_powered(step.after) {
            let powered = self.powered.get_or_insert_with(|| Powered::new(self.clock));
            let findings = &mut self.findings;
            let in_line = powered.register.observe(&step, findings);
            powered.transfer.observe(&step, findings);
            powered.exposure.observe(&step, in_line, findings);
            powered.output.observe(&step, findings);
        } else {
            self.powered = None;
        }
        self.pins = *step.after;
    }

    fn sampled(&mut self, now: Ticks) {
        // Strobes that empty an ADC's pipeline may run on into cells that hold nothing.
        let holds_nothing = |cells| cells <= self.leading_cells || cells > CELLS;
        if let Some(powered) = &self.powered
            && !powered.register.dumped.is_some_and(holds_nothing)
        {
            powered.output.sampled(now, &self.pins, &mut self.findings);
        }
    }

    fn join(&mut self, _now: Ticks, pins: &[u32]) {
        self.pins = *levels(pins);
        self.powered = is_powered(&self.pins).then(|| Powered {
            register: Register::joined(self.clock),
            transfer: Transfer::joined(self.clock, &self.pins),
            exposure: Exposure::joined(self.clock),
            output: Output::new(self.clock),
        });
    }

    fn resting(&self) -> Vec<u32> {
        high_only(&FACTS, &[PHI1])
    }

    fn findings(&self) -> &Findings {
        &self.findings
    }

    fn findings_mut(&mut self) -> &mut Findings {
        &mut self.findings
    }
}
