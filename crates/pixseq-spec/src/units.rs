//! Time and frequency as rationals. Floats appear only on the way out, for display.

use std::fmt;
use std::ops::{Add, Mul, Sub};

use num_rational::Ratio;

/// A count of clock periods: a duration, or an instant counted from the start of a run.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Ticks(pub u64);

/// An exact duration.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Seconds(pub(crate) Ratio<u128>);

/// An exact frequency, never zero.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Hertz(pub(crate) Ratio<u128>);

/// A voltage. Only the analogue models use one, so it need not be exact.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub struct Volts(pub f64);

impl Seconds {
    /// A whole number of picoseconds.
    pub const fn ps(count: u64) -> Self {
        Self(Ratio::new_raw(count as u128, 1_000_000_000_000))
    }

    /// A whole number of nanoseconds.
    pub const fn ns(count: u64) -> Self {
        Self(Ratio::new_raw(count as u128, 1_000_000_000))
    }

    /// A whole number of microseconds.
    pub const fn us(count: u64) -> Self {
        Self::ns(count * 1000)
    }

    /// The nearest float, for reports.
    pub fn as_f64(self) -> f64 {
        to_f64(self.0)
    }

    /// The number of seconds, exactly.
    pub fn ratio(self) -> Ratio<u128> {
        self.0.reduced()
    }

    /// How much longer this is than `other`; zero if it is not.
    pub fn beyond(self, other: Self) -> Self {
        Self(self.0.max(other.0) - other.0)
    }
}

/// The timebase whose ticks are picoseconds.
pub const PICOSECONDS: Hertz = Hertz::hz(1_000_000_000_000);

impl Hertz {
    /// A whole number of hertz.
    ///
    /// # Panics
    /// If `count` is zero.
    pub const fn hz(count: u64) -> Self {
        assert!(count > 0, "a frequency cannot be zero");
        Self(Ratio::new_raw(count as u128, 1))
    }

    /// A whole number of megahertz.
    pub const fn mhz(count: u64) -> Self {
        Self::hz(count * 1_000_000)
    }

    /// The nearest float, for reports.
    pub fn as_f64(self) -> f64 {
        to_f64(self.0)
    }

    /// The number of hertz, exactly.
    pub fn ratio(self) -> Ratio<u128> {
        self.0.reduced()
    }

    /// One period.
    pub fn period(self) -> Seconds {
        self.duration(Ticks(1))
    }

    /// The rate of something that happens `count` times in so many `ticks`, neither being zero.
    pub fn rate(self, count: u64, ticks: Ticks) -> Self {
        Self(self.0 * Ratio::new(count.into(), ticks.0.into()))
    }

    /// How long `ticks` periods last.
    pub fn duration(self, ticks: Ticks) -> Seconds {
        Seconds(Ratio::from_integer(u128::from(ticks.0)) / self.0)
    }

    /// How long `ticks` periods last, to the nearest picosecond.
    pub fn picoseconds(self, ticks: Ticks) -> u64 {
        let scaled = u128::from(ticks.0) * 1_000_000_000_000 * self.0.denom();
        u64::try_from((scaled + self.0.numer() / 2) / self.0.numer()).unwrap_or(u64::MAX)
    }

    /// The fewest ticks that last `duration` or longer.
    pub fn at_least(self, duration: Seconds) -> Ticks {
        saturate((duration.0 * self.0).ceil())
    }

    /// The most ticks that last `duration` or less.
    pub fn at_most(self, duration: Seconds) -> Ticks {
        saturate((duration.0 * self.0).floor())
    }

    /// The number of ticks nearest to `duration`; a tie goes up.
    pub fn nearest(self, duration: Seconds) -> Ticks {
        saturate((duration.0 * self.0).round())
    }
}

fn saturate(whole: Ratio<u128>) -> Ticks {
    Ticks(u64::try_from(whole.to_integer()).unwrap_or(u64::MAX))
}

fn to_f64(value: Ratio<u128>) -> f64 {
    let value = value.reduced();
    *value.numer() as f64 / *value.denom() as f64
}

/// Writes `value` in the largest of `units` (falling in size) that leaves it at one or more.
fn engineering(f: &mut fmt::Formatter<'_>, value: f64, units: &[(&str, f64)]) -> fmt::Result {
    let (unit, size) =
        units.iter().find(|(_, size)| value.abs() >= *size).unwrap_or(&units[units.len() - 1]);
    let digits = format!("{:.6}", value / size);
    let digits = digits.trim_end_matches('0').trim_end_matches('.');
    f.pad(&format!("{digits} {unit}"))
}

impl fmt::Display for Seconds {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let units = [("s", 1.0), ("ms", 1e-3), ("us", 1e-6), ("ns", 1e-9)];
        engineering(f, self.as_f64(), &units)
    }
}

impl fmt::Display for Hertz {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        engineering(f, self.as_f64(), &[("MHz", 1e6), ("kHz", 1e3), ("Hz", 1.0)])
    }
}

impl fmt::Display for Volts {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        engineering(f, self.0, &[("V", 1.0), ("mV", 1e-3)])
    }
}

impl fmt::Display for Ticks {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let plural = if self.0 == 1 { "" } else { "s" };
        f.pad(&format!("{} tick{plural}", self.0))
    }
}

impl Add for Ticks {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        Self(self.0 + other.0)
    }
}

impl Sub for Ticks {
    type Output = Self;
    fn sub(self, other: Self) -> Self {
        Self(self.0 - other.0)
    }
}

impl Mul<u64> for Ticks {
    type Output = Self;
    fn mul(self, count: u64) -> Self {
        Self(self.0 * count)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_whole_number_of_periods_is_not_rounded_up() {
        assert_eq!(Hertz::mhz(100).at_least(Seconds::ns(60)), Ticks(6));
        assert_eq!(Hertz::mhz(100).at_least(Seconds::ns(61)), Ticks(7));
        assert_eq!(Hertz::mhz(66).at_least(Seconds::us(2)), Ticks(132));
        assert_eq!(Hertz::mhz(66).duration(Ticks(132)), Seconds::us(2));
        assert_eq!(Hertz::mhz(66).picoseconds(Ticks(1)), 15_152);
    }

    #[test]
    fn nearest_goes_both_ways() {
        assert_eq!(Hertz::mhz(100).nearest(Seconds::ns(64)), Ticks(6));
        assert_eq!(Hertz::mhz(100).nearest(Seconds::ns(65)), Ticks(7));
    }

    #[test]
    fn values_print_in_a_unit_that_suits_them() {
        assert_eq!(Seconds::ns(66_360).to_string(), "66.36 us");
        assert_eq!(Seconds::us(1000).to_string(), "1 ms");
        assert_eq!(Seconds::ns(0).to_string(), "0 ns");
        assert_eq!(Hertz::hz(100_500_000).to_string(), "100.5 MHz");
    }
}
