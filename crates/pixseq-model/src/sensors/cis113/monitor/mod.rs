//! Checks and measures the pins: CIS113 datasheet, "Timing information" and "Power up or power down".
//!
//! The datasheet states no least gap between pulses. Within one tick, pulses are therefore taken to
//! end first; then addresses load and PIX_LOAD_BUF toggles; then pulses start.

mod banks;
mod charge;
mod clocking;
mod columns;
mod half;
mod pixels;
mod read;

use pixseq_spec::sensors::cis113::pin::{
    CHIP_ENABLE, CHIP_RST, PIX_LOAD_BUF, PIX_RST, PIX_RST_GLOBAL, PIX_SHR, PIX_SHS, PIX_TRA,
};
use pixseq_spec::sensors::cis113::{FACTS, T_ENABLE_MIN};
use pixseq_spec::{Hertz, Ticks};

use super::serial::{Port, only_column_port_changed};
use super::{Levels, Step, rules};
use crate::monitor::{Minimum, check_all_low, high_only, measures};
use crate::step::levels;
use crate::{Findings, Monitor};
use banks::Banks;
use charge::Charge;
use columns::Columns;
use pixels::Pixels;

measures! {
    /// CHIP_ENABLE rising to the first rise of CHIP_RST.
    TEnable = "t_enable",
    /// One rise of a ROW_CLK to its next, pauses included.
    TRowClk = "t_row_clk",
    TColClk = "t_col_clk",
    /// The load of a row to the first rise of RST, TRA, RST_GLOBAL or SHS, without the shutter.
    T1 = "t1",
    /// The width of the RST that starts a read.
    T2 = "t2",
    /// RST falling to SHR rising.
    T3 = "t3",
    TShr = "t_shr",
    /// SHR falling to TRA rising. Here and in the next two, a second RST can stand in for TRA.
    T4 = "t4",
    TTra = "t_tra",
    /// TRA falling to SHS rising.
    T5 = "t5",
    TShs = "t_shs",
    /// SHS falling to the next toggle of PIX_LOAD_BUF.
    T6 = "t6",
    /// A column load that selects pixels, to the next load.
    TData = "t_data",
    /// A column load that selects pixels, to its first sample.
    SamplePoint = "sample_point",
    /// TRA's width in a clear.
    TClear = "t_clear",
    /// The width of a PIX_RST_GLOBAL that reaches at least one half row.
    TRstGlobal = "t_rst_global",
    /// The widths of RST and TRA with PIX_GLB_SHUTTER high.
    TGlobalRst = "t_global_rst",
    TGlobalTra = "t_global_tra",
    /// One fall of SHS to the next.
    RowPeriod = "row",
    /// The last emptying of a half row to the fall of TRA in its read, or of the global TRA.
    Exposure = "exposure",
}

fn name(pin: usize) -> &'static str {
    &FACTS.pins[pin].name
}

/// Checks a CIS113's pins against [`RULES`](super::RULES) and measures their intervals.
///
/// An interval that involves one half's pins is recorded once for each half that has it.
pub struct Cis113Monitor {
    t_enable: Minimum,
    pins: Levels,
    /// Dropped when CHIP_ENABLE falls, so that the next power-up starts afresh.
    powered: Option<Powered>,
    findings: Findings,
}

/// What is remembered from one rise of CHIP_ENABLE to its fall.
struct Powered {
    /// When that was, until CHIP_RST first rises.
    waiting_since: Option<Ticks>,
    charge: Charge,
    /// Dropped when CHIP_RST falls, so an interval cut by it is neither checked nor measured.
    running: Option<Running>,
}

/// What is remembered from one rise of CHIP_RST to its fall.
#[derive(Default)]
struct Running {
    pixels: Pixels,
    banks: Banks,
    columns: Columns,
}

impl Cis113Monitor {
    /// A monitor of instants counted in periods of `clock`.
    pub fn new(clock: Hertz) -> Self {
        Self {
            t_enable: Minimum::new(&rules::T_ENABLE, T_ENABLE_MIN, clock),
            pins: Levels::default(),
            powered: None,
            findings: Findings::new(clock, Measure::NAMES),
        }
    }

    fn observe_all(&mut self, now: Ticks, after: &Levels) {
        let (step, findings) = (&Step::new(now, &self.pins, after), &mut self.findings);
        if !step.is_high(CHIP_ENABLE) {
            self.powered = None;
            return check_all_low(&FACTS, &rules::POWER_OFF, CHIP_ENABLE, step, findings);
        }
        for (pin, rule) in [(CHIP_ENABLE, &rules::POWER_OFF), (CHIP_RST, &rules::CHIP_RST)] {
            if step.rose(pin) {
                findings.meet(rule);
            }
        }
        let powered = self.powered.get_or_insert_with(|| Powered {
            waiting_since: Some(now),
            charge: Charge::default(),
            running: None,
        });
        if !step.is_high(CHIP_RST) {
            powered.running = None;
            return check_at_rest(step, findings);
        }
        if let Some(since) = powered.waiting_since.take() {
            findings.measure(Measure::TEnable, now - since);
            findings.require(&self.t_enable, since, now);
        }
        powered.running.get_or_insert_default().observe(step, &mut powered.charge, findings);
    }
}

impl Monitor for Cis113Monitor {
    fn observe(&mut self, now: Ticks, pins: &[u32]) {
        let after = levels(pins);
        match &mut self.powered {
            Some(Powered { running: Some(running), .. })
                if only_column_port_changed(&self.pins, after) =>
            {
                running.observe_columns(now, &self.pins, after, &mut self.findings);
            }
            _ => self.observe_all(now, after),
        }
        self.pins = *after;
    }

    fn sampled(&mut self, now: Ticks) {
        if let Some(Powered { running: Some(running), .. }) = &mut self.powered {
            running.columns.sampled(now, &mut self.findings);
        }
    }

    fn join(&mut self, now: Ticks, pins: &[u32]) {
        if pins[CHIP_ENABLE] == 0 {
            self.pins = Levels::default();
            return self.observe(now, pins);
        }
        self.pins = *levels(pins);
        let running = (pins[CHIP_RST] != 0).then(|| Running {
            pixels: Pixels::joined(),
            banks: Banks::joined(),
            columns: Columns::joined(),
        });
        self.powered = Some(Powered { waiting_since: None, charge: Charge::joined(), running });
    }

    fn resting(&self) -> Vec<u32> {
        high_only(&FACTS, &[CHIP_ENABLE, CHIP_RST])
    }

    fn findings(&self) -> &Findings {
        &self.findings
    }

    fn findings_mut(&mut self) -> &mut Findings {
        &mut self.findings
    }
}

impl Running {
    fn observe(&mut self, step: &Step, charge: &mut Charge, findings: &mut Findings) {
        if self.pixels.end_pulses(step, charge, findings) {
            self.banks.fill(step.before);
        }
        self.banks.follow_shs(step, findings);

        let (toggled, was_outputting) = (step.changed(PIX_LOAD_BUF), self.columns.is_outputting());
        if toggled {
            self.banks.toggle(step, self.pixels.is_mid_read(), findings);
            self.columns.begin_row();
            findings.meet(&rules::TOGGLE_OUTPUT);
        }
        self.observe_columns(step.now, step.before, step.after, findings);
        if toggled && was_outputting && self.columns.is_outputting() {
            let measured = "PIX_LOAD_BUF changed with a column selected";
            findings.violate(&rules::TOGGLE_OUTPUT, step.now, measured, "pre-charge first");
        }

        self.banks.check_overwrite(step, findings);
        self.pixels.start_pulses(step, charge, findings);
    }

    #[inline]
    fn observe_columns(
        &mut self,
        now: Ticks,
        before: &Levels,
        after: &Levels,
        findings: &mut Findings,
    ) {
        if self.columns.observe(now, before, after, findings) {
            self.banks.begin_output(now, after, findings);
        }
    }
}

/// Pins may fall in any order while CHIP_RST is low, as they do in a shut-down.
fn check_at_rest(step: &Step, findings: &mut Findings) {
    let pulses = PIX_RST.into_iter().chain(PIX_TRA).chain([PIX_SHR, PIX_SHS, PIX_RST_GLOBAL]);
    for pin in pulses.filter(|&pin| step.rose(pin)) {
        let measured = format_args!("{} rose with CHIP_RST low", name(pin));
        findings.violate(&rules::CHIP_RST, step.now, measured, "CHIP_RST high");
    }
    for port in [Port::row(0), Port::row(1), Port::COLUMNS] {
        if port.edge(step.before, step.after).is_some_and(|edge| edge.load) {
            let measured = format_args!("a load by {} with CHIP_RST low", name(port.load));
            findings.violate(&rules::CHIP_RST, step.now, measured, "CHIP_RST high");
        }
    }
}
