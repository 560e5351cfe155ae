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

/// Splits a bit range such as `[3]`, `[10:0]`, `<3>` or `(3)` off the end of `label`. Returns the
/// rest, and the range's lowest and highest bit.
pub(crate) fn split_bits(label: &str) -> (&str, Option<(u32, u32)>) {
    let split = || {
        let (base, range) = label.strip_suffix([']', '>', ')'])?.rsplit_once(['[', '<', '('])?;
        let (first, last) = range.split_once(':').unwrap_or((range, range));
        let (first, last): (u32, u32) = (first.trim().parse().ok()?, last.trim().parse().ok()?);
        Some((base.trim_end(), Some((first.min(last), first.max(last)))))
    };
    split().unwrap_or((label, None))
}

/// A channel's name, made ready for comparing.
pub(crate) struct Name {
    /// The whole of it.
    pub whole: String,
    /// Without padding, the sensor's name or a probe's number, such as in `D3 shr_o`.
    pub bare: String,
    first: u32,
    /// `None` for a column of numbers of any size.
    width: Option<u32>,
}

impl Name {
    pub fn of(channel: &Channel, sensor: &str) -> Self {
        let (base, bits) = split_bits(&channel.label);
        let mut words: Vec<_> =
            base.split(|letter: char| !letter.is_alphanumeric()).map(key).collect();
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
            first: bits.map_or(0, |(first, _)| first),
            width: channel.width.or(bits.map(|(first, last)| (last - first).saturating_add(1))),
        }
    }

    /// The bit of this channel that holds `bit` of the signal `wanted`. `own` is the form of the
    /// channel's name to compare. `bit` is `None` for a signal of one bit.
    pub fn place_of(&self, own: &str, wanted: &str, bit: Option<u32>) -> Option<u32> {
        let is_single = self.width.is_none_or(|width| width == 1);
        match (own.strip_prefix(wanted)?, bit) {
            ("", None) => (is_single && self.first == 0).then_some(0),
            ("", Some(bit)) => {
                let place = bit.checked_sub(self.first)?;
                (place < self.width.unwrap_or(u64::BITS).min(u64::BITS)).then_some(place)
            }
            (digits, Some(bit)) => (is_single && digits.parse() == Ok(bit)).then_some(0),
            _ => None,
        }
    }
}
