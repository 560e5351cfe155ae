//! The shaft encoder that triggers each line of a line sensor.

use pixseq_spec::Ticks;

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
