//! Matches a channel's name to a pin's, and finds which of the pin's bits it holds.

use crate::trace::Channel;

/// Words that people put around a pin's name without changing what it means. `n` is left out,
/// because it means that the pin is inverted.
const PADDING: &[&str] =
    &["o", "i", "io", "in", "out", "pad", "pin", "sensor", "cam", "ccd", "ch", "channel", "d"];

/// The letters and digits of `name`, in lower case.
pub(crate) fn key(name: &str) -> String {
    let name = name.to_lowercase().replace(['\u{3c6}', '\u{3d5}', '\u{f8}'], "phi");
    name.chars().filter(|letter| letter.is_alphanumeric()).collect()
}

/// Whether a port called `label` goes by `name`, as a channel goes by a pin's of `sensor`.
pub fn is_named(label: &str, name: &str, sensor: &str) -> bool {
    let own = Name::of(&Channel::new(String::new(), label.to_owned(), None), sensor);
    [own.whole, own.bare].contains(&key(name))
}

/// A range of bits as it is written, such as `[10:0]`.
#[derive(Clone, Copy)]
pub(crate) struct Bits {
    pub left: u32,
    pub right: u32,
}

impl Bits {
    pub fn lowest(self) -> u32 {
        self.left.min(self.right)
    }

    pub fn highest(self) -> u32 {
        self.left.max(self.right)
    }

    pub fn count(self) -> u32 {
        self.left.abs_diff(self.right).saturating_add(1)
    }

    pub fn ascends(self) -> bool {
        self.left < self.right
    }

    /// The index that is `steps` from the right end.
    pub fn nth_from_right(self, steps: u32) -> u32 {
        match self.ascends() {
            true => self.right.saturating_sub(steps),
            false => self.right.saturating_add(steps),
        }
    }
}

/// Splits a bit range such as `[3]`, `[10:0]`, `[10..0]`, `<3>` or `(3)` off the end of `label`.
pub(crate) fn split_bits(label: &str) -> (&str, Option<Bits>) {
    let split = || {
        let (base, range) = label.strip_suffix([']', '>', ')'])?.rsplit_once(['[', '<', '('])?;
        let ends = range.split_once(':').or(range.split_once("..")).unwrap_or((range, range));
        let (left, right) = (ends.0.trim().parse().ok()?, ends.1.trim().parse().ok()?);
        Some((base.trim_end(), Some(Bits { left, right })))
    };
    split().unwrap_or((label, None))
}

/// `name` without the hierarchy that an FPGA's tools put before it, or the buffer or register that
/// they name after it.
fn leaf(name: &str) -> &str {
    let leaf = name.rsplit(['/', '|']).next().unwrap_or(name);
    let bare = ["_OBUF", "_IBUF", "~reg0"].into_iter().find_map(|ending| leaf.strip_suffix(ending));
    bare.unwrap_or(leaf)
}

/// How a name differs from a pin's. The first is the closest.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Likeness {
    /// Only one of the two is marked as active low.
    OtherPolarity,
    /// By so many letters.
    Misspelt(usize),
}

/// A channel's name, made ready for comparing.
pub(crate) struct Name {
    /// The whole of it.
    pub whole: String,
    /// Without hierarchy, padding, the sensor's name or a probe's number, such as in `D3 shr_o`.
    pub bare: String,
    /// The range that follows it.
    pub bits: Option<Bits>,
    /// `None` for a column of numbers of any size.
    width: Option<u32>,
}

impl Name {
    pub fn of(channel: &Channel, sensor: &str) -> Self {
        let (base, bits) = split_bits(&channel.label);
        let mut words: Vec<_> =
            leaf(base).split(|letter: char| !letter.is_alphanumeric()).map(key).collect();
        words.retain(|word| !word.is_empty());
        let is_padding = |word: &str| PADDING.contains(&word) || word == sensor;
        let is_probe = |word: &&String| {
            let letters = word.trim_end_matches(|letter: char| letter.is_ascii_digit());
            is_padding(word) || letters.is_empty() || is_padding(letters)
        };
        let rest = &words[words.iter().take_while(is_probe).count()..];
        let closing = rest.iter().rev().take_while(|word| is_padding(word)).count();
        Self {
            whole: key(base),
            // Drop only one closing word, because a pin such as ROW_SER_IN itself ends in a word of
            // `PADDING`.
            bare: rest[..rest.len() - closing.min(1)].concat(),
            bits,
            width: channel.width.or(bits.map(Bits::count)),
        }
    }

    /// How this differs from the `keys` of a pin of `width` bits, if it is nearly one of them.
    pub fn likeness(&self, keys: &[String], width: u32) -> Option<Likeness> {
        let is_marked = |long: &str, short: &str| {
            let marks = long.strip_prefix(short).into_iter().chain(long.strip_suffix(short));
            marks.into_iter().any(|mark| ["n", "b", "bar"].contains(&mark))
        };
        let likeness = |key: &String| match strsim::damerau_levenshtein(&self.bare, key) {
            _ if is_marked(&self.bare, key) || is_marked(key, &self.bare) => {
                Some(Likeness::OtherPolarity)
            }
            letters => {
                (1..=key.len() / 4).contains(&letters).then_some(Likeness::Misspelt(letters))
            }
        };
        keys.iter().filter_map(likeness).min().filter(|_| self.width.unwrap_or(width) == width)
    }

    /// The bit of this channel that holds `bit` of the signal `wanted`. `own` is the form of the
    /// channel's name to compare. `bit` is `None` for a signal of one bit. A vector's rightmost bit
    /// is its lowest, as when it is connected to a port.
    pub fn place_of(&self, own: &str, wanted: &str, bit: Option<u32>) -> Option<u32> {
        let is_single = self.width.is_none_or(|width| width == 1);
        let first = self.bits.map_or(0, Bits::lowest);
        match (own.strip_prefix(wanted)?, bit) {
            ("", None) => (is_single && first == 0).then_some(0),
            ("", Some(bit)) => {
                let place = bit.checked_sub(first)?;
                (place < self.width.unwrap_or(u64::BITS).min(u64::BITS)).then_some(place)
            }
            (digits, Some(bit)) => (is_single && digits.parse() == Ok(bit)).then_some(0),
            _ => None,
        }
    }
}
