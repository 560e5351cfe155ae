//! Checks and measures the pins: CIS115 datasheet, "Timing information" and "Power up or power down".

mod buffer_test;
mod columns;
mod read;
mod rows;

use pixseq_spec::sensors::cis115::pin::{
    C_ADDR, C_ADDR_EN, ENABLE, R_ADDR_EN, RST, SEL, SHR, SHS, TRA,
};
use pixseq_spec::sensors::cis115::{FACTS, T_ENABLE_MIN};
use pixseq_spec::{Hertz, Ticks};

use super::address::Row;
use super::{Levels, Step, rules};
use crate::monitor::{Minimum, check_all_low, high_only, measures};
use crate::step::levels;
use crate::{Findings, Monitor};
use columns::Columns;
use rows::Rows;

measures! {
    /// The later of a change of row and RST rising, to SEL rising.
    T1 = "t1",
    /// SEL rising to RST falling.
    T2 = "t2",
    /// RST falling to SHR rising.
    T3 = "t3",
    TShr = "t_shr",
    /// SHR falling to TRA rising. Here and in the next two, a second RST can stand in for TRA.
    /// In the column-buffer test it ends as VREFR_SEL rises.
    T4 = "t4",
    TTra = "t_tra",
    /// TRA falling to SHS rising.
    T5 = "t5",
    TShs = "t_shs",
    /// In the column-buffer test, SEL rising to SHR rising.
    SelToShr = "sel_to_shr",
    /// In the column-buffer test, SHR falling to SHS rising.
    ShrToShs = "shr_to_shs",
    /// SHS falling to SEL falling.
    T6 = "t6",
    /// SEL falling to the first rise of C_ADDR_EN after it.
    T7 = "t7",
    /// SEL falling to a change of row address that comes before the next SEL.
    T8 = "t8",
    /// C_ADDR_EN rising to the first change of column address.
    T9 = "t9",
    /// The change of address that selects a column of pixels, to the next.
    TData = "t_data",
    /// The change of address that selects a column of pixels, to C_ADDR_EN falling.
    LastColumn = "last_column",
    /// The change of address that selects a column of pixels, to its first sample.
    SamplePoint = "sample_point",
    /// SEL rising on one row to SEL rising on the row after it.
    RowPeriod = "row",
    /// TRA's width in a clear.
    TClear = "t_clear",
    /// ENABLE rising to the first rise of RST.
    TEnable = "t_enable",
    /// Selecting the temperature sensor to its first sample.
    TStart = "t_start",
    /// A row's previous fall of TRA to the fall of TRA in its read.
    Exposure = "exposure",
}

/// The pins that need the analogue blocks to be working.
const CONTROLS: [usize; 6] = [RST, SEL, SHR, TRA, SHS, C_ADDR_EN];

fn name(pin: usize) -> &'static str {
    &FACTS.pins[pin].name
}

/// Checks a CIS115's pins against [`RULES`](super::RULES) and measures their intervals.
pub struct Cis115Monitor {
    clock: Hertz,
    pins: Levels,
    /// Dropped when ENABLE falls, so an interval cut by a shutdown is neither checked nor measured.
    powered: Option<Powered>,
    findings: Findings,
}

impl Cis115Monitor {
    /// A monitor of instants counted in periods of `clock`.
    pub fn new(clock: Hertz) -> Self {
        let findings = Findings::new(clock, Measure::NAMES);
        Self { clock, pins: Levels::default(), powered: None, findings }
    }
}

impl Monitor for Cis115Monitor {
    fn observe(&mut self, now: Ticks, pins: &[u32]) {
        let step = Step::new(now, &self.pins, pins);
        if step.is_high(ENABLE) {
            let powered = self.powered.get_or_insert_with(|| Powered::new(self.clock, Some(now)));
            powered.observe(&step, &mut self.findings);
        } else {
            self.powered = None;
            check_all_low(&FACTS, &rules::POWER_OFF, ENABLE, &step, &mut self.findings);
        }
        self.pins = *step.after;
    }

    fn sampled(&mut self, now: Ticks) {
        if let Some(powered) = &mut self.powered {
            powered.columns.sampled(now, &mut self.findings);
        }
    }

    fn join(&mut self, now: Ticks, pins: &[u32]) {
        if pins[ENABLE] == 0 {
            self.pins = Levels::default();
            return self.observe(now, pins);
        }
        self.pins = *levels(pins);
        self.powered = Some(Powered::new(self.clock, None));
    }

    fn resting(&self) -> Vec<u32> {
        high_only(&FACTS, &[ENABLE, R_ADDR_EN])
    }

    fn findings(&self) -> &Findings {
        &self.findings
    }

    fn findings_mut(&mut self) -> &mut Findings {
        &mut self.findings
    }
}

/// Everything that is remembered from one rise of ENABLE to its fall.
struct Powered {
    t_enable: Minimum,
    /// When ENABLE rose, until the first of [`CONTROLS`] does.
    unused_since: Option<Ticks>,
    /// The same, until RST rises.
    unreset_since: Option<Ticks>,
    rows: Rows,
    columns: Columns,
}

impl Powered {
    /// `since` is when ENABLE rose, if that was seen.
    fn new(clock: Hertz, since: Option<Ticks>) -> Self {
        let t_enable = Minimum::new(&rules::T_ENABLE, T_ENABLE_MIN, clock);
        let rows = Rows::new(clock, since, t_enable.ticks);
        let columns = Columns::new(clock);
        Self { t_enable, unused_since: since, unreset_since: since, rows, columns }
    }

    #[inline]
    fn observe(&mut self, step: &Step, findings: &mut Findings) {
        // Nearly every step is the next column and nothing else.
        if step.changed_other_than(C_ADDR) {
            if step.rose(ENABLE) {
                findings.meet(&rules::POWER_OFF);
            }
            self.check_wait(step, findings);
            self.rows.observe(step, findings);
            check_test_rows(step, findings);
            buffer_test::check_reset(step, findings);
        }
        self.columns.observe(step, findings);
    }

    fn check_wait(&mut self, step: &Step, findings: &mut Findings) {
        let is_used = || CONTROLS.iter().any(|&pin| step.is_high(pin));
        if let Some(since) = self.unused_since.take_if(|_| is_used()) {
            findings.require(&self.t_enable, since, step.now);
        }
        if let Some(since) = self.unreset_since.take_if(|_| step.is_high(RST)) {
            findings.measure(Measure::TEnable, step.now - since);
        }
    }
}

fn check_test_rows(step: &Step, findings: &mut Findings) {
    for (rule, row, pin) in [
        (&rules::COLUMN_BUFFER_TEST, Row::ColumnBuffers, TRA),
        (&rules::OUTPUT_BUFFER_TEST, Row::OutputBuffers, C_ADDR_EN),
    ] {
        if step.rose(pin) {
            findings.meet(rule);
        }
        if step.began(|pins| pins[pin] != 0 && Row::selected_by(pins) == row) {
            let pin = name(pin);
            let measured = format_args!("{pin} high on the test row");
            findings.violate(rule, step.now, measured, format_args!("{pin} low"));
        }
    }
}
