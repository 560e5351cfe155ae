//! Converting a row and shifting it out: MT9M413 datasheet, ROW_ADDR to "Output Register".

use pixseq_spec::Ticks;
use pixseq_spec::sensors::mt9m413::pin::{DATA_READ_EN_N, LD_SHFT_N, ROW_ADDR, ROW_STRT_N};
use pixseq_spec::sensors::mt9m413::{
    READ_TO_START, ROW_ADDR_HOLD, ROW_DONE_MAX, ROW_PERIOD, ROW_STRT_MAX, ROW_STRT_MIN,
};

use super::Measure;
use crate::Findings;
use crate::sensors::mt9m413::{Step, rules};

#[derive(Default)]
pub(super) struct Rows {
    started: Option<Ticks>,
    loaded: Option<Ticks>,
    read_enabled: Option<Ticks>,
    shift: Option<Shift>,
}

/// A spell of LD_SHFT_N low.
struct Shift {
    since: Ticks,
    first_read: Option<Ticks>,
    row_started: bool,
}

impl Rows {
    /// Which clock of its row `now` is, if a conversion may still be going on.
    pub fn conversion_clock(&self, now: Ticks) -> Option<Ticks> {
        let elapsed = now - self.started?;
        (elapsed < ROW_DONE_MAX).then(|| elapsed + READ_TO_START)
    }

    pub fn observe(&mut self, step: &Step, findings: &mut Findings) {
        // Before the row, so that LD_SHFT_N falling with ROW_STRT_N is one fault and not two.
        self.observe_shift(step, findings);
        let now = step.now;
        if step.fell(ROW_STRT_N) {
            self.start(now, findings);
        } else if let Some(elapsed) = self.started.map(|started| now - started) {
            if step.rose(ROW_STRT_N) {
                findings.measure(Measure::RowStrt, elapsed);
                let max = Some(ROW_STRT_MAX);
                findings.require_ticks(&rules::ROW_STRT, now, elapsed, ROW_STRT_MIN, max);
            }
            if step.changed(ROW_ADDR) {
                findings.require_ticks(&rules::ROW_ADDR, now, elapsed, ROW_ADDR_HOLD, None);
            }
        }
    }

    fn observe_shift(&mut self, step: &Step, findings: &mut Findings) {
        let now = step.now;
        if step.fell(LD_SHFT_N) {
            if let Some(started) = self.started {
                findings.require_ticks(&rules::LD_SHFT, now, now - started, ROW_DONE_MAX, None);
                let unblanked = started + ROW_PERIOD - READ_TO_START;
                findings.measure(Measure::LineBlanking, now.max(unblanked) - unblanked);
            }
            if let Some(loaded) = self.loaded.replace(now) {
                findings.measure(Measure::Line, now - loaded);
            }
            self.shift = Some(Shift { since: now, first_read: None, row_started: false });
        } else if let Some(shift) = self.shift.take_if(|_| step.rose(LD_SHFT_N)) {
            findings.measure(Measure::LdShft, now - shift.since);
        }

        if step.fell(DATA_READ_EN_N) {
            self.read_enabled = Some(now);
            findings.meet(&rules::DATA_READ_EN);
        } else if let Some(since) = self.read_enabled.filter(|_| step.rose(DATA_READ_EN_N)) {
            findings.measure(Measure::DataReadEn, now - since);
        }
        if let Some(shift) = self.shift.as_mut().filter(|_| !step.is_high(DATA_READ_EN_N)) {
            shift.first_read.get_or_insert(now);
        }
        if step.began(|pins| pins[DATA_READ_EN_N] == 0 && pins[LD_SHFT_N] != 0) {
            let measured = "DATA_READ_EN_N low with LD_SHFT_N high";
            findings.violate(&rules::DATA_READ_EN, now, measured, "LD_SHFT_N low");
        }
    }

    fn start(&mut self, now: Ticks, findings: &mut Findings) {
        if let Some(previous) = self.started.replace(now) {
            findings.measure(Measure::Row, now - previous);
            findings.require_ticks(&rules::ROW_DONE, now, now - previous, ROW_DONE_MAX, None);
        }
        let Some(shift) = &mut self.shift else { return };
        if !std::mem::replace(&mut shift.row_started, true) {
            findings.measure(Measure::ShiftToStart, now - shift.since);
        }
        let rule = &rules::READ_TO_START;
        if let Some(first_read) = shift.first_read {
            findings.require_ticks(rule, now, now - first_read, READ_TO_START, None);
        } else {
            findings.violate(rule, now, "ROW_STRT_N fell", "DATA_READ_EN_N to fall first");
        }
    }
}
