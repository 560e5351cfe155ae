//! A column of a CSV after the time, and the levels in its cells.

use anyhow::{Context, Result, bail};

use crate::names::split_bits;
use crate::trace::{Value, quoted};

/// How a column's numbers are written.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Radix {
    Base(u32),
    /// In decimal, as two's complement.
    Signed,
    /// The file does not say, or it is not one of numbers.
    Unreadable,
}

impl Radix {
    /// The radix that an analyser's export calls `name`.
    pub fn named(name: &str) -> Self {
        let name = name.trim().to_ascii_lowercase();
        let bases = [("hex", 16), ("oct", 8), ("bin", 2), ("dec", 10), ("unsigned", 10)];
        match bases.into_iter().find(|(start, _)| name.starts_with(start)) {
            Some((_, base)) => Self::Base(base),
            None if name.starts_with("signed") => Self::Signed,
            None => Self::Unreadable,
        }
    }
}

/// What a column holds.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Holds {
    Channel,
    /// The number of each sample in its window. Time passes unseen from one window to the next.
    PlaceInWindow,
    /// Something that is no signal, or that other columns repeat.
    Other,
}

#[derive(Clone)]
pub(super) struct Column {
    pub name: String,
    pub radix: Radix,
    pub holds: Holds,
}

impl Column {
    /// Saleae Logic 1 can put all channels in one column with a `label` such as `Data[Hex]`.
    pub fn labelled(label: &str) -> Self {
        let split = label.strip_suffix(']').and_then(|label| label.rsplit_once('['));
        let stated = split.map(|(name, radix)| (name.trim(), Radix::named(radix)));
        let stated = stated.filter(|(_, radix)| matches!(radix, Radix::Base(_)));
        let (name, radix) = stated.unwrap_or((label, Radix::Base(10)));
        Self { name: name.to_owned(), radix, holds: Holds::Channel }
    }

    /// Its bits, to judge by its name.
    pub fn width(&self) -> u32 {
        split_bits(&self.name).1.map_or(1, |bits| bits.count())
    }

    pub fn level(&self, cell: &[u8]) -> Result<Value> {
        let is_unknown = |digit: &u8| b"XxZz".contains(digit);
        let (digits, base) = match (cell, self.radix) {
            (&[digit @ (b'0' | b'1')], _) => {
                return Ok(Value { ones: (digit - b'0').into(), unknown: 0 });
            }
            ([_, ..], _) if cell.iter().all(is_unknown) => return Ok(Value::UNKNOWN),
            (_, Radix::Unreadable) => bail!(
                "{:?} is {}, in a radix that the file does not give; export it in hexadecimal, \
                 with the row of radixes",
                self.name,
                quoted(cell)
            ),
            ([b'0', b'x' | b'X', digits @ ..], _) => (digits, 16),
            ([b'0', b'b' | b'B', digits @ ..], radix) if radix != Radix::Base(16) => (digits, 2),
            (_, Radix::Signed) => (cell, 10),
            (_, Radix::Base(base)) => (cell.strip_suffix(b".0").unwrap_or(cell), base),
        };
        let number = || {
            let digits = str::from_utf8(digits).ok()?;
            let Some(size) = digits.strip_prefix('-').filter(|_| self.radix == Radix::Signed)
            else {
                return u64::from_str_radix(digits, base).ok();
            };
            let top = 1_u64.checked_shl(self.width() - 1)?;
            let size = size.parse::<u64>().ok().filter(|size| (1..=top).contains(size))?;
            Some(top | (top - size))
        };
        let ones = number().with_context(|| {
            format!("{:?} is {}, not 0, 1, X or a bus's number", self.name, quoted(cell))
        })?;
        Ok(Value { ones, unknown: 0 })
    }
}
