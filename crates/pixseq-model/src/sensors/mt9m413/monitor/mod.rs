//! Checks and measures the pins: MT9M413 datasheet, "External Control Sequence".

mod calibration;
mod rhythm;
mod rows;
mod shutter;

use pixseq_spec::sensors::mt9m413::pin::STANDBY_N;
use pixseq_spec::sensors::mt9m413::{FACTS, SYSCLK_MAX};
use pixseq_spec::{Hertz, Ticks};

use super::{Levels, PINS, Step, heeded, rules};
use crate::monitor::measures;
use crate::{Findings, Monitor};
use calibration::Calibration;
use rhythm::Rhythm;
use rows::Rows;
use shutter::Shutter;

measures! {
    /// STANDBY_N rising to the first fall of LRST_N or CAL_STRT_N.
    TStandby = "t_standby",
    /// ROW_STRT_N falling to its next fall, across blanking too.
    Row = "row",
    /// LD_SHFT_N falling to its next fall.
    Line = "line",
    /// ROW_STRT_N falling to LD_SHFT_N falling, beyond the 130 clocks of a row with no blanking.
    LineBlanking = "line_blanking",
    RowStrt = "row_strt",
    LdShft = "ld_shft",
    DataReadEn = "data_read_en",
    /// LD_SHFT_N falling to the first fall of ROW_STRT_N before it rises.
    ShiftToStart = "shift_to_start",
    /// The width of a PG_N pulse of more than one clock in which no row starts and TX_N is high.
    Pg = "pg",
    /// The width of a TX_N pulse in which no row starts and PG_N is high.
    Tx = "tx",
    /// The end of such a TX_N pulse to the next fall of PG_N.
    TxToPg = "tx_to_pg",
    /// PG_N's last rise to the end of a TX_N pulse. In ERS, from a row's conversion to its next,
    /// if that is shifted out.
    Exposure = "exposure",
}

fn name(pin: usize) -> &'static str {
    &FACTS.pins[pin].name
}

/// Checks an MT9M413's pins against [`RULES`](super::RULES) and measures their intervals.
///
/// It sees neither the mode nor the sensor's answers. It tells the first from the pins, and allows
/// the longest stated time for the second.
pub struct Mt9m413Monitor {
    clock: Hertz,
    pins: Levels,
    /// Dropped when STANDBY_N falls, so an interval that this cuts is neither checked nor measured.
    awake: Option<Awake>,
    findings: Findings,
}

impl Mt9m413Monitor {
    /// A monitor of instants counted in periods of `clock`, which is SYSCLK.
    pub fn new(clock: Hertz) -> Self {
        let findings = Findings::new(clock, Measure::NAMES);
        Self { clock, pins: heeded(&[0; PINS]), awake: None, findings }
    }
}

impl Monitor for Mt9m413Monitor {
    fn observe(&mut self, now: Ticks, pins: &[u32]) {
        let after = heeded(pins);
        let step = Step::new(now, &self.pins, &after);
        if step.rose(STANDBY_N) && self.clock > SYSCLK_MAX {
            let limit = format_args!("at most {SYSCLK_MAX}");
            self.findings.violate(&rules::SYSCLK, now, self.clock, limit);
        }
        if step.is_high(STANDBY_N) {
            let awake = self.awake.get_or_insert_with(|| Awake::new(self.clock, Some(now)));
            awake.observe(&step, &mut self.findings);
        } else {
            self.awake = None;
        }
        self.pins = after;
    }

    fn sampled(&mut self, _now: Ticks) {}

    fn join(&mut self, _now: Ticks, pins: &[u32]) {
        self.pins = heeded(pins);
        self.awake = (pins[STANDBY_N] != 0)
            .then(|| Awake { shutter: Shutter::joined(), ..Awake::new(self.clock, None) });
    }

    fn resting(&self) -> Vec<u32> {
        vec![1; PINS]
    }

    fn findings(&self) -> &Findings {
        &self.findings
    }

    fn findings_mut(&mut self) -> &mut Findings {
        &mut self.findings
    }
}

/// Everything that is remembered from one rise of STANDBY_N to its fall.
struct Awake {
    calibration: Calibration,
    rows: Rows,
    shutter: Shutter,
    rhythm: Rhythm,
}

impl Awake {
    /// `woke` is when STANDBY_N rose, if that was seen.
    fn new(clock: Hertz, woke: Option<Ticks>) -> Self {
        Self {
            calibration: Calibration::new(clock, woke),
            rows: Rows::default(),
            shutter: Shutter::default(),
            rhythm: Rhythm::default(),
        }
    }

    fn observe(&mut self, step: &Step, findings: &mut Findings) {
        self.calibration.observe(step, findings);
        // Taken first, so that an edge which comes with ROW_STRT_N's counts as before that row.
        let clock = self.rows.conversion_clock(step.now);
        self.rows.observe(step, findings);
        // The shutter pins only take up their levels as the sensor wakes: they make no edges.
        if step.was_high(STANDBY_N) {
            self.shutter.observe(step, clock, findings);
            self.rhythm.observe(step, clock, &self.shutter, findings);
        }
    }
}
