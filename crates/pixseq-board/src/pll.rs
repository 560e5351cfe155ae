//! The clock that a PLL can make.

use std::ops::RangeInclusive;

use pixseq_spec::{Hertz, Ticks};

use crate::Family;

/// The oscillator divided by `pre`, multiplied by `factor`, and divided by `post`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Pll {
    pub oscillator: Hertz,
    pub pre: u64,
    pub factor: u64,
    pub post: u64,
}

struct Limits {
    pre: u64,
    factor: RangeInclusive<u64>,
    /// The rest are in MHz.
    compared: RangeInclusive<u64>,
    vco: RangeInclusive<u64>,
    output: RangeInclusive<u64>,
}

impl Limits {
    /// For the slowest grade of each family.
    fn of(family: Family) -> Self {
        let (pre, factor, compared, vco, output) = match family {
            Family::Ice40 => (16, 1..=128, 10..=133, 533..=1066, 16..=275),
            Family::Ecp5 => (128, 1..=128, 10..=400, 400..=800, 4..=400),
            Family::Xc7 => (106, 2..=64, 10..=450, 600..=1200, 5..=450),
        };
        Self { pre, factor, compared, vco, output }
    }
}

impl Pll {
    /// The setting with the fastest output that is not above `asked`, so that no interval comes out
    /// shorter and no sensor is overclocked. The PLL must also be able to put out `multiple` times
    /// that frequency.
    pub fn find(family: Family, oscillator: Hertz, asked: Hertz, multiple: u32) -> Option<Self> {
        let (limits, multiple) = (Limits::of(family), u64::from(multiple));
        let within = |range: &RangeInclusive<u64>, rate: Hertz| {
            (Hertz::mhz(*range.start())..=Hertz::mhz(*range.end())).contains(&rate)
        };
        let posts = || {
            let fits = move |post: &u64| match family {
                Family::Ice40 => post.is_power_of_two() && (2..=64).contains(post),
                _ => post.is_multiple_of(multiple),
            };
            (1..=128).filter(fits)
        };
        let loops = (1..=limits.pre)
            .filter(|&pre| within(&limits.compared, oscillator.rate(1, Ticks(pre))))
            .flat_map(|pre| limits.factor.clone().map(move |factor| (pre, factor)))
            .filter(|&(pre, factor)| within(&limits.vco, oscillator.rate(factor, Ticks(pre))));
        let settings = loops.filter_map(|(pre, factor)| {
            posts()
                .map(|post| Self { oscillator, pre, factor, post })
                .find(|pll| pll.exact() <= asked)
        });
        let middle = (limits.vco.start() + limits.vco.end()) / 2;
        settings
            .filter(|pll| within(&limits.output, pll.exact()))
            .filter(|pll| within(&limits.output, pll.exact().rate(multiple, Ticks(1))))
            // Among equal outputs, prefer the smallest input divider, for the least jitter, and
            // then the VCO frequency nearest the middle of its range.
            .min_by_key(|pll| {
                (std::cmp::Reverse(pll.exact()), pll.pre, (pll.vco_mhz() as u64).abs_diff(middle))
            })
    }

    fn exact(&self) -> Hertz {
        self.oscillator.rate(self.factor, Ticks(self.pre * self.post))
    }

    /// The output frequency, rounded down to whole hertz as in the register `clock_hz`.
    pub fn clock(&self) -> Hertz {
        Hertz::hz(self.exact().as_f64() as u64)
    }

    pub fn vco_mhz(&self) -> f64 {
        self.oscillator.rate(self.factor, Ticks(self.pre)).as_f64() / 1e6
    }

    /// An iCE40's FILTER_RANGE, which depends on the frequency at the phase detector.
    pub fn filter_range(&self) -> usize {
        let compared = self.oscillator.rate(1, Ticks(self.pre));
        1 + [17, 26, 44, 66, 101].into_iter().filter(|&mhz| compared >= Hertz::mhz(mhz)).count()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn find(
        family: Family,
        oscillator: u64,
        asked: &str,
        multiple: u32,
    ) -> Option<(u64, u64, u64, String)> {
        let pll = Pll::find(family, Hertz::mhz(oscillator), asked.parse().unwrap(), multiple)?;
        Some((pll.pre, pll.factor, pll.post, pll.clock().to_string()))
    }

    /// The iCE40's figures are those of IceStorm's `icepll -i 12 -o 48`, and so on.
    #[test]
    fn the_clock_is_exact_where_it_can_be_and_else_the_next_below() {
        assert_eq!(find(Family::Ice40, 12, "48 MHz", 1), Some((1, 64, 16, "48 MHz".into())));
        assert_eq!(find(Family::Ice40, 12, "120 MHz", 1), Some((1, 80, 8, "120 MHz".into())));
        assert_eq!(find(Family::Ice40, 12, "100 MHz", 1), Some((1, 66, 8, "99 MHz".into())));
        assert_eq!(find(Family::Ice40, 12, "10 MHz", 1), None);
        assert_eq!(find(Family::Ecp5, 25, "100 MHz", 1), Some((1, 24, 6, "100 MHz".into())));
        assert_eq!(find(Family::Ecp5, 12, "70.5 MHz", 4), Some((1, 47, 8, "70.5 MHz".into())));
        assert_eq!(find(Family::Xc7, 100, "66 MHz", 1), Some((5, 33, 10, "66 MHz".into())));
        assert_eq!(find(Family::Ecp5, 25, "66.7 MHz", 1).unwrap().3, "66.666666 MHz");
    }
}
