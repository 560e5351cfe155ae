//! From the board's ticks to UTC.

use std::time::{Duration, SystemTime, UNIX_EPOCH};

use pixseq_spec::Hertz;

use crate::messages::Stamps;

/// A second between two pulses may differ from the clock's by this share. Otherwise a pulse was a
/// spike, or one is missing.
const TOLERANCE: f64 = 1e-3;
/// A pulse that is older than this many seconds means that they have stopped.
const STALE_S: f64 = 2.5;

/// One instant by both clocks, and how fast the board's runs.
#[derive(Clone, Copy, Debug)]
pub(super) struct Calendar {
    tick: u64,
    time: SystemTime,
    /// Ticks in a second.
    rate: f64,
    /// The instant is a pulse on `pps` that came shortly before the newest frame.
    pub is_by_pps: bool,
}

impl Calendar {
    /// For a board whose time is `tick` at `time` by this computer's clock.
    pub fn new(tick: u64, time: SystemTime, clock: Hertz) -> Self {
        Self { tick, time, rate: clock.as_f64(), is_by_pps: false }
    }

    /// The time `offset` ticks after `tick`.
    pub fn at(&self, tick: u64, offset: f64) -> SystemTime {
        let seconds = ((i128::from(tick) - i128::from(self.tick)) as f64 + offset) / self.rate;
        let span = Duration::try_from_secs_f64(seconds.abs()).ok();
        let moved = |span| match seconds < 0.0 {
            true => self.time.checked_sub(span),
            false => self.time.checked_add(span),
        };
        span.and_then(moved).unwrap_or(self.time)
    }

    /// Takes the newest pulse of `stamps` to be the whole second that is nearest to it, if it is
    /// recent and came a second after the one before.
    pub fn follow(&mut self, stamps: &Stamps, clock: Hertz) {
        let (second, interval) = (clock.as_f64(), f64::from(stamps.pps_interval));
        let is_recent =
            stamps.pps > 0 && stamps.pps.abs_diff(stamps.end) as f64 <= STALE_S * second;
        let is_steady = (interval / second - 1.0).abs() <= TOLERANCE;
        self.is_by_pps = is_recent && (is_steady || stamps.pps_interval == 0);
        if !self.is_by_pps {
            return;
        }
        if is_steady {
            self.rate = interval;
        }
        let since = self.at(stamps.pps, 0.0).duration_since(UNIX_EPOCH).unwrap_or_default();
        let whole = Duration::from_secs((since + Duration::from_millis(500)).as_secs());
        (self.tick, self.time) = (stamps.pps, UNIX_EPOCH.checked_add(whole).unwrap_or(self.time));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const CLOCK: Hertz = Hertz::mhz(100);
    /// A second of an oscillator that is 80 ppm fast.
    const SECOND: u64 = 100_008_000;

    fn nanoseconds(time: SystemTime) -> u128 {
        time.duration_since(UNIX_EPOCH).unwrap().as_nanos()
    }

    fn stamps(pps: u64, pps_interval: u64, end: u64) -> Stamps {
        Stamps { frame: 0, start: 0, end, pps, pps_interval: pps_interval as u32 }
    }

    /// The computer's clock is 0.3 s ahead. The true second 1000 began at tick 500.
    fn tied() -> Calendar {
        Calendar::new(500, UNIX_EPOCH + Duration::from_millis(1_000_300), CLOCK)
    }

    #[test]
    fn pulses_take_out_the_computers_error_and_the_oscillators_however_long_the_run() {
        let mut calendar = tied();
        for seconds in [1, 2, 90_000] {
            let pps = 500 + seconds * SECOND;
            calendar.follow(&stamps(pps, SECOND, pps + 9), CLOCK);
            let quarter = nanoseconds(calendar.at(pps + SECOND / 4, 0.0));
            assert_eq!(quarter, u128::from(1000 + seconds) * 1_000_000_000 + 250_000_000);
            assert!(calendar.is_by_pps);
        }
    }

    #[test]
    fn a_spike_an_old_pulse_or_none_is_not_followed() {
        let mut steady = tied();
        steady.follow(&stamps(500 + SECOND, SECOND, SECOND), CLOCK);
        let end = 500 + 4 * SECOND;
        for wrong in [stamps(end - 77, SECOND / 3, end), stamps(900, SECOND, end), stamps(0, 0, 9)]
        {
            let mut calendar = steady;
            calendar.follow(&wrong, CLOCK);
            assert!(!calendar.is_by_pps);
            assert_eq!(nanoseconds(calendar.at(end, 0.0)), 1_004_000_000_000);
        }
    }
}
