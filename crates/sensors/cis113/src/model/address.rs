//! The address registers and decoders: CIS113 datasheet, Tables 9 and 10.

use pixseq_model::gray;

use super::Levels;
use super::serial::Edge;
use crate::facts::pin::PIX_GLB_SHUTTER;
use crate::facts::{BLOCK_COLUMNS, OUTPUTS, SEGMENT_ROWS};

const ROW_BITS: u32 = 13;
const ROW_MASK: u32 = (1 << ROW_BITS) - 1;
/// The bits of a row address below its two segment bits.
const SEGMENT_SHIFT: u32 = 11;

/// One half's shift and holding registers. They start as CHIP_RST leaves them.
#[derive(Clone, Copy)]
pub(super) struct RowRegisters {
    serial: u32,
    /// What the holding register selects.
    pub row: Option<usize>,
}

impl Default for RowRegisters {
    fn default() -> Self {
        Self { serial: ROW_MASK, row: None }
    }
}

impl RowRegisters {
    #[inline]
    pub fn clock(&mut self, edge: Edge) {
        if edge.load {
            self.row = decode_row(self.serial);
        }
        self.serial = (self.serial << 1 | edge.data & 1) & ROW_MASK;
    }

    /// The rows that PIX_RST, PIX_TRA and PIX_RST_GLOBAL reach.
    #[inline]
    pub fn reach(&self, pins: &Levels) -> Option<Reach> {
        if pins[PIX_GLB_SHUTTER] != 0 { Some(Reach::All) } else { self.row.map(Reach::Row) }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Reach {
    Row(usize),
    All,
}

pub(super) fn decode_row(address: u32) -> Option<usize> {
    // From the bottom up the segments are 00, 01, 11 and 10.
    let segment = gray::decode(address >> SEGMENT_SHIFT);
    let within = address & ((1 << SEGMENT_SHIFT) - 1);
    (within < SEGMENT_ROWS).then_some((segment * SEGMENT_ROWS + within) as usize)
}

/// The address in one channel's holding register.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Column(pub u8);

impl Column {
    pub const PRECHARGE: Self = Self(u8::MAX);

    /// The column of the channel's block that is selected, if one is.
    #[inline]
    pub fn pixels(self) -> Option<u32> {
        Some(u32::from(self.0)).filter(|&column| column < BLOCK_COLUMNS)
    }
}

/// The shift and holding registers of all channels. They start as CHIP_RST leaves them.
#[derive(Clone, Copy)]
pub(super) struct ColumnRegisters {
    /// The last eight levels of COL_SER_IN, a byte each, with the latest lowest.
    serial: u64,
    pub columns: [Column; OUTPUTS],
}

impl Default for ColumnRegisters {
    fn default() -> Self {
        Self { serial: u64::MAX, columns: [Column::PRECHARGE; OUTPUTS] }
    }
}

impl ColumnRegisters {
    #[inline]
    pub fn clock(&mut self, edge: Edge) {
        if edge.load {
            for channel in 0..OUTPUTS {
                // The product gathers bit 0 of byte n into bit n of the top byte.
                let bits = self.serial >> channel & 0x0101_0101_0101_0101;
                self.columns[channel] =
                    Column((bits.wrapping_mul(0x0102_0408_1020_4080) >> 56) as u8);
            }
        }
        self.serial = self.serial << 8 | u64::from(edge.data as u8);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn table_9() {
        for (segment, within, row) in [
            (0b00, 0b000_0000_0000, 0),
            (0b00, 0b000_0000_0011, 3),
            (0b00, 0b100_0111_1101, 1149),
            (0b00, 0b100_0111_1111, 1151),
            (0b01, 0b000_0000_0000, 1152),
            (0b01, 0b000_0000_0010, 1154),
            (0b01, 0b100_0111_1111, 2303),
            (0b11, 0b000_0000_0000, 2304),
            (0b11, 0b100_0111_1110, 3454),
            (0b11, 0b100_0111_1111, 3455),
            (0b10, 0b000_0000_0000, 3456),
            (0b10, 0b000_0000_0001, 3457),
            (0b10, 0b100_0111_1111, 4607),
        ] {
            assert_eq!(decode_row(segment << 11 | within), Some(row));
            assert_eq!(decode_row(segment << 11 | 0b100_1000_0000), None);
        }
        assert_eq!(decode_row(0b1_1111_1111_1111), None);
    }

    #[test]
    fn table_10() {
        let codes = [0b0000_0000, 0b0000_0011, 0b1110_1111, 0b1111_0000, 0b1111_1110, 0b1111_1111];
        let expected = [Some(0), Some(3), Some(239), None, None, None];
        assert_eq!(codes.map(|code| Column(code).pixels()), expected);
    }

    #[test]
    fn a_row_load_takes_the_thirteen_bits_before_its_own_edge() {
        let mut registers = RowRegisters::default();
        for bit in "1110001111111".bytes() {
            registers.clock(Edge { data: u32::from(bit - b'0'), load: false });
        }
        assert_eq!(registers.row, None);
        registers.clock(Edge { data: 0, load: true });
        assert_eq!(registers.row, Some(3455));
    }

    #[test]
    fn each_channel_loads_its_own_stream_from_the_top_bit_down() {
        let codes: [u8; 8] = [0, 1, 2, 0x80, 0x35, 239, 240, 255];
        let mut registers = ColumnRegisters::default();
        for bit in (0..8).rev() {
            let data = (0..8).map(|channel| u32::from(codes[channel] >> bit & 1) << channel).sum();
            registers.clock(Edge { data, load: false });
        }
        assert_eq!(registers.columns, [Column::PRECHARGE; 8]);
        registers.clock(Edge { data: 0x55, load: true });
        assert_eq!(registers.columns, codes.map(Column));
    }
}
