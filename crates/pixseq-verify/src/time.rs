//! Time as a trace has it.

use std::fmt;

use pixseq_spec::{Hertz, PICOSECONDS, Seconds, Ticks};

/// An instant or a length in picoseconds. An analyser's instants are negative before its trigger.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Time(pub i64);

impl Time {
    /// No instant is further from 0 than this, so that lengths cannot overflow.
    pub(crate) const LIMIT: Self = Self(1_000_000_000_000_000_000);

    /// `None` beyond the limit.
    pub(crate) fn nearest(picoseconds: f64) -> Option<Self> {
        (picoseconds.abs() <= Self::LIMIT.0 as f64).then(|| Self(picoseconds.round() as i64))
    }

    /// So many `ticks` of `clock`, to the nearest picosecond, but at most the limit.
    pub(crate) fn of(clock: Hertz, ticks: Ticks) -> Self {
        Self(clock.picoseconds(ticks).min(Self::LIMIT.0 as u64) as i64)
    }

    /// `duration`, rounded up, but at most the limit.
    pub fn at_least(duration: Seconds) -> Self {
        Self(PICOSECONDS.at_least(duration).0.min(Self::LIMIT.0 as u64) as i64)
    }

    /// In seconds.
    pub fn as_f64(self) -> f64 {
        self.0 as f64 / 1e12
    }
}

/// Every digit is kept, so that the instant can be found in a viewer.
impl fmt::Display for Time {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (sign, size) = (if self.0 < 0 { "-" } else { "" }, self.0.unsigned_abs());
        let units = [("s", 12), ("ms", 9), ("us", 6)];
        let (unit, digits) =
            units.into_iter().find(|&(_, digits)| size >= 10_u64.pow(digits)).unwrap_or(("ns", 3));
        let (one, width) = (10_u64.pow(digits), digits as usize);
        let number = format!("{}.{:0width$}", size / one, size % one);
        f.pad(&format!("{sign}{} {unit}", number.trim_end_matches('0').trim_end_matches('.')))
    }
}

/// How often the pins were looked at.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sampling {
    /// Each change has its own time, as from a simulator.
    Exact,
    /// Once in this time, as the file or the user says.
    Stated(Time),
    /// Once in this time, to judge by the file's first times.
    Guessed(Time),
    /// Once in this time, on the clock that makes the pins. No edge is later than its true time.
    Synchronous(Time),
}

impl Sampling {
    /// Sampling at `rate`, in a file whose times are rounded to multiples of `grain`.
    pub(crate) fn at(rate: Hertz, grain: Time) -> Self {
        Self::Stated(whole_grains(Time::at_least(rate.period()), grain))
    }

    /// The most that the times of two successive samples differ by.
    pub fn period(self) -> Time {
        match self {
            Self::Exact => Time(0),
            Self::Stated(period) | Self::Guessed(period) | Self::Synchronous(period) => period,
        }
    }

    /// How much later than its true time an edge may be seen.
    pub(crate) fn lateness(self) -> Time {
        if matches!(self, Self::Synchronous(_)) { Time(0) } else { self.period() }
    }

    /// The slowest sampling that could have given `times`, which are in order. Also returns their
    /// grain: the step to which they seem to have been rounded.
    pub(crate) fn guess(times: &[Time]) -> (Self, Time) {
        let steps = times.windows(2).map(|pair| pair[1].0 - pair[0].0).filter(|&step| step > 0);
        let common = steps.clone().fold(0, greatest_divisor);
        let grain = [1000, 100, 10].into_iter().find(|grain| common % grain == 0).unwrap_or(1);
        // The period of a rate such as 24 MHz is no whole number of grains.
        let fits = |&period: &f64| {
            steps.clone().map(|step| step as f64).all(|step| {
                (step - (step / period).round().max(1.0) * period).abs() <= grain as f64
            })
        };
        let periods = (1..=1000).map(|megahertz| 1e6 / f64::from(megahertz));
        let rounded = periods.take_while(|&period| period >= 8.0 * grain as f64).find(fits);
        let period = Time(common.max(rounded.map_or(0, |period| period.ceil() as i64)));
        (Self::Guessed(whole_grains(period, Time(grain))), Time(grain))
    }
}

fn whole_grains(period: Time, grain: Time) -> Time {
    Time(period.0.cast_unsigned().next_multiple_of(grain.0.max(1).cast_unsigned()).cast_signed())
}

pub(crate) fn greatest_divisor(a: i64, b: i64) -> i64 {
    if b == 0 { a } else { greatest_divisor(b, a % b) }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn times_keep_every_digit() {
        let shown = [0, -1500, 20_000_000, 1_234_567_890_000].map(|time| Time(time).to_string());
        assert_eq!(shown, ["0 ns", "-1.5 ns", "20 us", "1.23456789 s"]);
    }

    #[test]
    fn the_period_is_found_from_times_rounded_to_nanoseconds() {
        for (megahertz, nanoseconds) in [(500.0, 2), (100.0, 10), (24.0, 42), (6.25, 160)] {
            let samples = [0.0, 7.0, 19.0, 20.0, 1003.0, 2_000_001.0];
            let times = samples.map(|n: f64| Time((n * 1e3 / megahertz).round() as i64 * 1000));
            assert_eq!(Sampling::guess(&times).0, Sampling::Guessed(Time(nanoseconds * 1000)));
        }
    }
}
