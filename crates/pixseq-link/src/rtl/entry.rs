//! What one entry of the buffer holds.
//!
//! From its lowest bit: the kind, the bits of `tkeep` that can differ, and the bits of each byte
//! that can differ from zero. The kind is one of [`Format`]'s records, or [`MARKER`].

use pixseq_netlist::CircuitBuilder;
use pixseq_netlist::ir::Expr;
use pixseq_sim::Layout;

use super::nets::joined;
use crate::Format;

/// The kind of the entry that starts a frame. Its first two bytes are the frame's number.
pub(crate) const MARKER: u8 = 3;
const MARKER_BYTES: u32 = 2;
/// The most bits in a net. A wider entry is a port of several parts.
const PART_BITS: u32 = u128::BITS;

/// One byte of an entry.
#[derive(Clone, Copy)]
pub(crate) struct Byte {
    /// Its place in `tdata`, in a tag and in a marker.
    pub index: u32,
    /// The bits of a beat that are sent.
    pub sent: u32,
    /// The bits that are stored.
    pub stored: u32,
    /// The bit of `tkeep` that says whether a beat has it, unless every beat does.
    pub keep: Option<u32>,
}

/// The fields of an entry, as expressions.
pub(crate) struct Fields {
    pub kind: Expr,
    /// In the order of [`Entry::keeps`].
    pub keeps: Vec<Expr>,
    /// In the order of [`Entry::bytes`].
    pub bytes: Vec<Expr>,
}

/// The layout of the entries for one stream.
pub(crate) struct Entry {
    pub bytes: Vec<Byte>,
    /// The bits of `tkeep` that are stored.
    pub keeps: Vec<u32>,
}

impl Entry {
    pub fn of(format: Format) -> Self {
        let (widths, whole) = (format.byte_widths(), format.tag_bytes().max(MARKER_BYTES));
        let byte = |index: u32| {
            let sent = widths.get(index as usize).copied().unwrap_or(0);
            let keep = match format.layout {
                _ if sent == 0 || format.lanes == 1 => None,
                Layout::Colours | Layout::Sections => None,
                _ if format.lane_bits() == 16 => Some(index & !1),
                _ => Some(index),
            };
            Byte { index, sent, stored: if index < whole { 8 } else { sent }, keep }
        };
        let bytes = (0..whole.max(widths.len() as u32)).map(byte);
        let bytes: Vec<_> = bytes.filter(|byte| byte.stored > 0).collect();
        let mut keeps: Vec<_> = bytes.iter().filter_map(|byte| byte.keep).collect();
        keeps.dedup();
        Self { bytes, keeps }
    }

    fn field_widths(&self) -> impl Iterator<Item = u32> {
        let keeps = self.keeps.iter().map(|_| 1);
        [Format::KIND_BITS]
            .into_iter()
            .chain(keeps)
            .chain(self.bytes.iter().map(|byte| byte.stored))
    }

    /// Its bits.
    pub fn width(&self) -> u32 {
        self.field_widths().sum()
    }

    /// The name and width of each part of the port `name` that carries it, lowest first.
    pub fn parts(&self, name: &str) -> Vec<(String, u32)> {
        let width = self.width();
        if width <= PART_BITS {
            return vec![(name.to_owned(), width)];
        }
        let part = |part: u32| (format!("{name}_{part}"), PART_BITS.min(width - part * PART_BITS));
        (0..width.div_ceil(PART_BITS)).map(part).collect()
    }

    /// Adds the output `name`, which carries `fields`.
    pub fn output(&self, module: &mut CircuitBuilder, name: &str, fields: Fields) {
        let all: Vec<_> =
            [fields.kind].into_iter().chain(fields.keeps).chain(fields.bytes).collect();
        for (part, (name, width)) in (0..).zip(self.parts(name)) {
            let value = window(module, &all, part * PART_BITS, width);
            module.output(&name, value, "");
        }
    }

    /// Adds the input `name`, and gives its fields.
    pub fn input(&self, module: &mut CircuitBuilder, name: &str) -> Fields {
        let parts = self.parts(name);
        let parts: Vec<_> =
            parts.iter().map(|(name, width)| module.input(name, *width, "")).collect();
        let (mut fields, mut lsb) = (Vec::new(), 0);
        for width in self.field_widths() {
            fields.push(window(module, &parts, lsb, width));
            lsb += width;
        }
        let bytes = fields.split_off(1 + self.keeps.len());
        let keeps = fields.split_off(1);
        Fields { kind: fields.remove(0), keeps, bytes }
    }
}

/// `width` bits from `lsb` up of `values`, which lie side by side with the first lowest.
pub(crate) fn window(module: &mut CircuitBuilder, values: &[Expr], lsb: u32, width: u32) -> Expr {
    let (mut pieces, mut start) = (Vec::new(), 0);
    for value in values {
        let (from, to) = (lsb.max(start), (lsb + width).min(start + value.width));
        if from < to {
            pieces.push(module.slice(value, from - start, to - from));
        }
        start += value.width;
    }
    joined(pieces)
}
