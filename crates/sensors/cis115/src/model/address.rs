//! The row and column decoders: CIS115 datasheet, Tables 7, 8 and 10.

use pixseq_model::gray;

use super::Levels;
use crate::facts::pin::{C_ADDR, C_ADDR_EN, R_ADDR, R_ADDR_EN};
use crate::facts::{BLOCK_COLUMNS, ROWS};

/// What the row decoder selects.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Row {
    /// Counted from zero.
    Pixels(usize),
    Vnbias,
    Vpbias,
    Vdec,
    ItestPix,
    ItestRead,
    Vtestbuf,
    ColumnBuffers,
    OutputBuffers,
    /// The decoder is off or the address is not valid.
    Nothing,
}

impl Row {
    pub fn selected_by(pins: &Levels) -> Self {
        if pins[R_ADDR_EN] == 0 {
            return Self::Nothing;
        }
        // The tables number rows from 1.
        match gray::decode(pins[R_ADDR]).saturating_add(1) {
            number @ 1..=ROWS => Self::Pixels(number as usize - 1),
            2048 => Self::Vnbias,
            2047 => Self::Vpbias,
            2046 => Self::Vdec,
            2045 => Self::ItestPix,
            2044 => Self::ItestRead,
            2043 => Self::Vtestbuf,
            2042 => Self::ColumnBuffers,
            2041 => Self::OutputBuffers,
            _ => Self::Nothing,
        }
    }
}

/// What the column decoders select.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Column {
    /// The same column of every block, counted from zero.
    Pixels(usize),
    Temperature,
    /// The decoders are off or the address is not valid, so the outputs are pre-charged.
    Nothing,
}

impl Column {
    #[inline]
    pub fn selected_by(pins: &Levels) -> Self {
        if pins[C_ADDR_EN] == 0 {
            return Self::Nothing;
        }
        match gray::decode(pins[C_ADDR]) {
            0 => Self::Temperature,
            number @ 1..=BLOCK_COLUMNS => Self::Pixels(number as usize - 1),
            _ => Self::Nothing,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn pins(enable: usize, bus: usize, address: u32) -> Levels {
        let mut pins = Levels::default();
        (pins[enable], pins[bus]) = (1, address);
        pins
    }

    fn row(address: u32) -> Row {
        Row::selected_by(&pins(R_ADDR_EN, R_ADDR, address))
    }

    fn column(address: u32) -> Column {
        Column::selected_by(&pins(C_ADDR_EN, C_ADDR, address))
    }

    #[test]
    fn table_7() {
        let first = [0b0000, 0b0001, 0b0011, 0b0010, 0b0110, 0b0111, 0b0101, 0b0100, 0b1100];
        assert_eq!(first.map(row), [0, 1, 2, 3, 4, 5, 6, 7, 8].map(Row::Pixels));
        assert_eq!(row(0b100_0010_1001), Row::Pixels(1998));
        assert_eq!(row(0b100_0010_1000), Row::Pixels(1999));
        assert_eq!(row(0b100_0011_1000), Row::Nothing);
    }

    #[test]
    fn table_8() {
        use Row::*;
        let low_bits = [0b000, 0b001, 0b011, 0b010, 0b110, 0b111, 0b101, 0b100];
        assert_eq!(
            low_bits.map(|low| row(0b100_0000_0000 | low)),
            [Vnbias, Vpbias, Vdec, ItestPix, ItestRead, Vtestbuf, ColumnBuffers, OutputBuffers]
        );
    }

    #[test]
    fn table_10() {
        assert_eq!(column(0), Column::Temperature);
        assert_eq!([0b001, 0b011, 0b010, 0b110].map(column), [0, 1, 2, 3].map(Column::Pixels));
        assert_eq!(column(0b1_1100_1100), Column::Pixels(374));
        assert_eq!(column(0b1_1100_0100), Column::Pixels(375));
        assert_eq!(column(0b1_1100_0101), Column::Nothing);
    }

    #[test]
    fn a_disabled_decoder_selects_nothing() {
        assert_eq!(Row::selected_by(&Levels::default()), Row::Nothing);
        assert_eq!(Column::selected_by(&Levels::default()), Column::Nothing);
    }
}
