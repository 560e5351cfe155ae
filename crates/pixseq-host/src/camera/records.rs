//! Reads a frame's bytes as a stream of bits, and a tagged frame's as records.

use pixseq_link::Format;
use pixseq_sim::Place;

use super::content::Content;

/// The bits of a tag that mark the lanes in use.
const LANE_BITS: u32 = 8;

const TOO_LONG: &str = "it has more bytes than its label allows";

/// The `count` bits of `bytes` from bit `at` on, of which there are at most 56. Those past the end
/// are 0.
#[inline]
pub(super) fn bits(bytes: &[u8], at: usize, count: u32) -> u64 {
    let rest = bytes.get(at / 8..).unwrap_or_default();
    let word = match rest.first_chunk() {
        Some(word) => u64::from_le_bytes(*word),
        None => rest.iter().rev().fold(0, |word, &byte| word << 8 | u64::from(byte)),
    };
    word >> (at % 8) & ((1 << count) - 1)
}

pub(super) enum Record {
    /// The `tuser` of the next beat.
    Tag(u128),
    /// A beat whose codes start at bit `at`.
    Beat { at: usize, is_last: bool },
}

/// A place among a frame's records.
#[derive(Default)]
pub(super) struct Cursor {
    /// In bits.
    at: usize,
    /// A bit for each lane in use.
    pub lanes: u8,
    /// The lines that have ended.
    pub lines: u32,
}

impl Cursor {
    /// The next record, if `bytes` have all of it.
    #[inline]
    pub fn next(
        &mut self,
        bytes: &[u8],
        content: &Content,
    ) -> Result<Option<Record>, &'static str> {
        let Format { lanes, bits: code_bits, .. } = content.format;
        let (at, end) = (self.at + Format::KIND_BITS as usize, 8 * bytes.len());
        let all_lanes = u8::MAX >> LANE_BITS.saturating_sub(lanes);
        if content.is_pattern {
            self.lanes = all_lanes;
        }
        if at > end {
            return Ok(None);
        }
        match bits(bytes, self.at, Format::KIND_BITS) as u8 {
            Format::TAG => {
                let user_bits = content.format.tags().map_or(0, |tags| tags.bits);
                let user_at = at + LANE_BITS as usize;
                if user_at + user_bits as usize > end {
                    return Ok(None);
                }
                let part = |from: u32| {
                    u128::from(bits(bytes, user_at + from as usize, (user_bits - from).min(32)))
                        << from
                };
                self.lanes = bits(bytes, at, LANE_BITS) as u8;
                self.at = user_at + user_bits as usize;
                Ok(Some(Record::Tag((0..user_bits).step_by(32).map(part).sum())))
            }
            Format::BEAT | Format::LAST_BEAT if self.lanes == 0 || self.lanes > all_lanes => {
                Err("a beat has no lanes, or one that the sensor lacks")
            }
            kind @ (Format::BEAT | Format::LAST_BEAT) => {
                let after = at + (self.lanes.count_ones() * code_bits) as usize;
                if after > end {
                    return Ok(None);
                }
                let is_last = kind == Format::LAST_BEAT;
                self.at = if is_last { after.next_multiple_of(8) } else { after };
                self.lines += u32::from(is_last);
                Ok(Some(Record::Beat { at, is_last }))
            }
            _ => Err("a record is of an unknown kind"),
        }
    }

    /// Whether `bytes` end with the last of a frame's numbered lines. `lines` counts the missed too.
    fn has_last_line(&mut self, bytes: &[u8], content: &Content) -> Result<bool, &'static str> {
        let (size, line_bits) = (content.format.bits, 8 * content.line_bytes());
        let pixel_bits = (content.label.geometry.line_pixels() * size) as usize;
        while self.lines < content.lines() && self.at + line_bits <= 8 * bytes.len() {
            let lane = |lane: u32| bits(bytes, self.at + pixel_bits + (lane * size) as usize, size);
            let Place { line, .. } = Place::of([0, 1, 2].map(|index| lane(index) as u16));
            if !(self.lines..content.lines()).contains(&line) || (self.lines == 0 && line > 0) {
                return Err("its lines' numbers are out of order");
            }
            (self.at, self.lines) = (self.at + line_bits, line + 1);
        }
        match self.lines == content.lines() {
            true if self.at < 8 * bytes.len() => Err(TOO_LONG),
            is_whole => Ok(is_whole),
        }
    }

    /// Whether `bytes` are a whole frame. They must start with those of the last call.
    pub fn is_whole(&mut self, bytes: &[u8], content: &Content) -> Result<bool, &'static str> {
        if bytes.len() > content.most_bytes() {
            return Err(TOO_LONG);
        }
        if content.label.geometry.numbers_lines() {
            return self.has_last_line(bytes, content);
        }
        if content.format.tags().is_none() {
            return Ok(bytes.len() == content.most_bytes());
        }
        while self.lines < content.lines() {
            if self.next(bytes, content)?.is_none() {
                return Ok(false);
            }
        }
        if self.at == 8 * bytes.len() { Ok(true) } else { Err(TOO_LONG) }
    }
}
