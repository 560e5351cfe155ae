//! Whether a conversion can be trusted: start-up, nap, sleep and long pauses.

use pixseq_spec::{Hertz, Ticks};

use crate::facts::ltc2324::{LONGEST_CYCLE, START_UP};

/// So many rises of CNV with no SCK between them start a nap.
const RISES_TO_NAP: u32 = 2;
/// So many start sleep.
const RISES_TO_SLEEP: u32 = 4;

/// The power state of the chips. They share CNV and SCK, so they all have the same.
pub struct Readiness {
    start_up: Ticks,
    longest_cycle: Ticks,
    /// Rises of CNV since the last rise of SCK.
    unclocked_rises: u32,
    /// When the start-up after power-on or sleep ends.
    ready_at: Ticks,
    last_conversion: Option<Ticks>,
}

impl Readiness {
    pub fn new(clock: Hertz) -> Self {
        let start_up = clock.at_least(START_UP.time);
        Self {
            start_up,
            longest_cycle: clock.at_most(LONGEST_CYCLE.time),
            unclocked_rises: 0,
            ready_at: start_up,
            last_conversion: None,
        }
    }

    pub fn power_up(&mut self, now: Ticks) {
        (self.unclocked_rises, self.last_conversion) = (0, None);
        self.ready_at = now + self.start_up;
    }

    pub fn cnv_rises(&mut self) {
        self.unclocked_rises = self.unclocked_rises.saturating_add(1);
    }

    /// Assumption: waking from a nap takes no time.
    pub fn sck_rises(&mut self, now: Ticks) {
        if std::mem::take(&mut self.unclocked_rises) >= RISES_TO_SLEEP {
            self.ready_at = now + self.start_up;
        }
    }

    /// Starts a conversion, and tells whether its codes will be right. The wait for the first
    /// conversion after power-on is not a pause.
    pub fn converts(&mut self, now: Ticks) -> bool {
        let previous = self.last_conversion.replace(now);
        let follows_pause = previous.is_some_and(|previous| now - previous > self.longest_cycle);
        self.unclocked_rises < RISES_TO_NAP && now >= self.ready_at && !follows_pause
    }
}
