//! Quantities from text such as `1.5 us`, without passing through a float.

use std::str::FromStr;

use num_rational::Ratio;

use crate::{Hertz, Seconds, Volts};

/// Why a text is not a quantity. Each message continues a sentence that starts with the text.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum QuantityError {
    /// The text does not start with a number.
    #[error("does not start with a number")]
    Number,
    /// The number is below zero.
    #[error("is negative")]
    Negative,
    /// Such as `1,500`.
    #[error("has a comma that could mark decimals or thousands")]
    Comma,
    /// More than a number, where only one is wanted.
    #[error("is not a plain number")]
    Plain,
    /// A bare number.
    #[error("has no unit")]
    MissingUnit,
    /// The unit is not one of this kind of quantity.
    #[error("has the unknown unit {0:?}")]
    UnknownUnit(String),
    /// Too large or too small to calculate with.
    #[error("is outside {0}")]
    Range(&'static str),
}

/// How one kind of quantity is written. Values are held as whole multiples of `10^-resolution`,
/// which with `largest` keeps the product of a duration and a frequency inside 128 bits.
struct Kind {
    /// Name, factor and power of ten.
    units: &'static [(&'static str, u128, i32)],
    resolution: u32,
    largest: u128,
    range: &'static str,
}

const DURATION: Kind = Kind {
    units: &[
        ("ps", 1, -12),
        ("ns", 1, -9),
        ("us", 1, -6),
        ("\u{b5}s", 1, -6),
        ("\u{3bc}s", 1, -6),
        ("ms", 1, -3),
        ("s", 1, 0),
        ("min", 60, 0),
        ("h", 3600, 0),
    ],
    resolution: 15,
    largest: 100_000_000,
    range: "0 to 1e8 s",
};

const FREQUENCY: Kind = Kind {
    units: &[("hz", 1, 0), ("khz", 1, 3), ("mhz", 1, 6), ("ghz", 1, 9)],
    resolution: 3,
    largest: 100_000_000_000,
    range: "0.001 Hz to 100 GHz",
};

const VOLTAGE: Kind = Kind {
    units: &[("mv", 1, -3), ("v", 1, 0)],
    resolution: 9,
    largest: 1000,
    range: "0 to 1000 V",
};

/// Digits past this many are dropped: they are below every kind's resolution.
const SIGNIFICANT_DIGITS: usize = 28;

/// Whether a mark between these digits could be one between groups of three.
fn could_be_thousands(whole: &str, fraction: &str) -> bool {
    (1..=3).contains(&whole.len()) && !whole.starts_with('0') && fraction.len() == 3
}

/// A number with no unit. A decimal comma is taken where it cannot be one between thousands.
pub fn number(text: &str) -> Result<f64, QuantityError> {
    let text = text.trim();
    let size = text.strip_prefix(['-', '\u{2212}']);
    match decimal(size.unwrap_or(text))? {
        (mantissa, power, "") => {
            let sign = if size.is_some() { "-" } else { "" };
            let number = format!("{sign}{mantissa}e{power}").parse::<f64>().ok();
            number.filter(|number| number.abs() < 1e15).ok_or(QuantityError::Range("-1e15 to 1e15"))
        }
        _ => Err(QuantityError::Plain),
    }
}

/// Splits `text` into a mantissa, its power of ten, and what follows the number.
fn decimal(text: &str) -> Result<(u128, i32, &str), QuantityError> {
    fn digits(text: &str) -> (&str, &str) {
        text.split_at(text.bytes().take_while(u8::is_ascii_digit).count())
    }
    let (whole, rest) = digits(text.strip_prefix('+').unwrap_or(text));
    let has_comma = rest.starts_with(',');
    let (fraction, mut rest) = rest.strip_prefix(['.', ',']).map_or(("", rest), digits);
    if has_comma && could_be_thousands(whole, fraction) {
        return Err(QuantityError::Comma);
    }
    if whole.is_empty() && fraction.is_empty() {
        let negative = text.starts_with(['-', '\u{2212}']);
        return Err(if negative { QuantityError::Negative } else { QuantityError::Number });
    }
    let mut power = 0_i64;
    if let Some(signed) = rest.strip_prefix(['e', 'E']) {
        let (exponent, after) = digits(signed.strip_prefix(['+', '-']).unwrap_or(signed));
        if !exponent.is_empty() {
            let size = i64::from(exponent.parse().unwrap_or(i32::MAX));
            power = if signed.starts_with('-') { -size } else { size };
            rest = after;
        }
    }
    let all = format!("{whole}{fraction}");
    let all = all.trim_start_matches('0');
    let kept = &all[..all.len().min(SIGNIFICANT_DIGITS)];
    power += (all.len() - kept.len()) as i64 - fraction.len() as i64;
    Ok((kept.parse().unwrap_or(0), power.clamp(-999, 999) as i32, rest))
}

fn quantity(text: &str, kind: &Kind) -> Result<Ratio<u128>, QuantityError> {
    let (mantissa, power, unit) = decimal(text.trim())?;
    let unit = unit.trim_start();
    if unit.is_empty() {
        return Err(QuantityError::MissingUnit);
    }
    let &(_, factor, unit_power) = kind
        .units
        .iter()
        .find(|(name, ..)| name.eq_ignore_ascii_case(unit))
        .ok_or_else(|| QuantityError::UnknownUnit(unit.to_owned()))?;
    let power = power + unit_power + kind.resolution as i32;
    let scale = 10_u128.checked_pow(power.unsigned_abs());
    let steps = if power < 0 {
        Some(scale.map_or(0, |scale| (mantissa * factor + scale / 2) / scale))
    } else {
        scale.and_then(|scale| (mantissa * factor).checked_mul(scale))
    };
    let one = 10_u128.pow(kind.resolution);
    match steps {
        Some(steps) if steps <= kind.largest * one => Ok(Ratio::new(steps, one)),
        _ => Err(QuantityError::Range(kind.range)),
    }
}

impl FromStr for Seconds {
    type Err = QuantityError;
    fn from_str(text: &str) -> Result<Self, QuantityError> {
        quantity(text, &DURATION).map(Self)
    }
}

impl FromStr for Hertz {
    type Err = QuantityError;
    fn from_str(text: &str) -> Result<Self, QuantityError> {
        match quantity(text, &FREQUENCY)? {
            value if value == Ratio::ZERO => Err(QuantityError::Range(FREQUENCY.range)),
            value => Ok(Self(value)),
        }
    }
}

impl Volts {
    /// Reads a voltage that may have a minus sign.
    pub fn signed(text: &str) -> Result<Self, QuantityError> {
        match text.trim_start().strip_prefix(['-', '\u{2212}']) {
            Some(size) => size.parse().map(|Self(volts)| Self(0.0 - volts)),
            None => text.parse(),
        }
    }
}

impl FromStr for Volts {
    type Err = QuantityError;
    fn from_str(text: &str) -> Result<Self, QuantityError> {
        quantity(text, &VOLTAGE).map(|value| Self(*value.numer() as f64 / *value.denom() as f64))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_spelling_of_a_microsecond_is_the_same() {
        for text in [
            "1 us",
            "1us",
            " 1 \u{b5}s ",
            "1\u{3bc}s",
            "1e-6 s",
            "1000 NS",
            ".001ms",
            "0,001 ms",
            "1,0us",
            "1000,000 ns",
        ] {
            assert_eq!(text.parse(), Ok(Seconds::us(1)), "{text}");
        }
        assert_eq!("1 h".parse::<Seconds>(), "3600 s".parse());
        assert_eq!("66.5 MHz".parse(), Ok(Hertz::hz(66_500_000)));
        assert_eq!("250 mV".parse(), Ok(Volts(0.25)));
    }

    #[test]
    fn float_dust_is_dropped() {
        assert_eq!("0.13272000000000003 s".parse(), Ok(Seconds::us(132_720)));
    }

    #[test]
    fn bad_text_names_its_cause() {
        let error = |text: &str| text.parse::<Seconds>().unwrap_err();
        assert_eq!(error("20"), QuantityError::MissingUnit);
        assert_eq!(error("-1 us"), QuantityError::Negative);
        assert_eq!(error("1,500 us"), QuantityError::Comma);
        assert_eq!(error("1,000,000 ns"), QuantityError::Comma);
        assert_eq!(error("soon"), QuantityError::Number);
        assert_eq!(error("1 MHz"), QuantityError::UnknownUnit("MHz".into()));
        assert!(matches!(error("1e99999999999 s"), QuantityError::Range(_)));
        assert!(matches!(error(&format!("{} h", "9".repeat(80))), QuantityError::Range(_)));
        assert!(matches!("0 Hz".parse::<Hertz>(), Err(QuantityError::Range(_))));
    }
}
