//! The calibration of the column ADCs: MT9M413 datasheet, CAL_STRT_N, CAL_DONE_N and LRST_N.

use pixseq_spec::Ticks;

use crate::facts::CALIBRATION_MAX;

/// The latest calibration since STANDBY_N rose. It takes the longest that the datasheet allows.
#[derive(Clone, Copy)]
pub(super) struct Calibration {
    pub done_at: Ticks,
    /// A calibration that starts before the analogue circuits have settled ends as usual, but
    /// corrects nothing.
    settled: bool,
}

impl Calibration {
    pub fn start(now: Ticks, settled_at: Ticks) -> Self {
        Self { done_at: now + CALIBRATION_MAX, settled: now >= settled_at }
    }

    /// Whether a row that starts at `now` is free of column offsets.
    pub fn corrects(self, now: Ticks) -> bool {
        self.settled && now >= self.done_at
    }
}
