//! What moves the object past a line sensor.

use pixseq_plan::{Plan, ScanPlan};
use pixseq_spec::Ticks;

/// A stage that steps by one row for each line, and is back at its start for each frame.
pub(super) struct Stage {
    scan: ScanPlan,
    line: u32,
    transferring: bool,
}

impl Stage {
    pub fn new(plan: &Plan) -> Option<Self> {
        Some(Self { scan: plan.scan.clone()?, line: 0, transferring: false })
    }

    /// The row under the first array, if `pins` begin a line's transfer.
    #[inline]
    pub fn follow(&mut self, pins: &[u32], starts_frame: impl Fn() -> bool) -> Option<i64> {
        let transferring = pins[self.scan.sensor.transfer_pin] != 0;
        if std::mem::replace(&mut self.transferring, transferring) || !transferring {
            return None;
        }
        self.line = if starts_frame() { 0 } else { self.line.wrapping_add(1) };
        Some(self.scan.row_seen(0, self.line))
    }
}

/// Pulses of one tick on `trigger`, at an even pace.
pub(super) struct Encoder {
    pub port: usize,
    pub period: Ticks,
    /// When the next edge comes.
    pub due: Ticks,
    pub high: bool,
}

impl Encoder {
    /// The new level, if it changes at `now`.
    pub fn settle(&mut self, now: Ticks) -> Option<u128> {
        if now != self.due {
            return None;
        }
        self.high = !self.high;
        self.due = now + if self.high { Ticks(1) } else { self.period - Ticks(1) };
        Some(self.high.into())
    }
}
