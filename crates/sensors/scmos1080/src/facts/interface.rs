//! The SPI format and the register map. The paper has neither, so both are data.

/// A setting of the chip.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Field {
    /// 1 for the global shutter, 0 for the rolling one.
    GlobalShutter,
    /// 1 to take frames from `EXT_TRIGGER`.
    ExternalTrigger,
    /// 1 to dump the charge of the rows outside the window.
    AntiBleed,
    /// 1 for TX1 edges of 300 ns, 0 for 500 ns.
    FastTx1,
    /// The window's first row.
    FirstRow,
    /// Its last row.
    LastRow,
    /// Its first block of columns.
    FirstBlock,
    /// Its last block.
    LastBlock,
    /// The line time, in pixel clocks.
    LineClocks,
    /// What the columns read: 0 for the pixels, 1 for the reference input with no signal, and 2 for
    /// that input with one.
    Reference,
    /// 1 to switch the high-gain channel off.
    HighGainOff,
    /// 1 to switch the low-gain channel off.
    LowGainOff,
}

impl Field {
    /// Every field, in the order of declaration.
    pub const ALL: [Self; 12] = [
        Self::GlobalShutter,
        Self::ExternalTrigger,
        Self::AntiBleed,
        Self::FastTx1,
        Self::FirstRow,
        Self::LastRow,
        Self::FirstBlock,
        Self::LastBlock,
        Self::LineClocks,
        Self::Reference,
        Self::HighGainOff,
        Self::LowGainOff,
    ];
}

/// Neighbouring bits of one register.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Piece {
    /// The register.
    pub address: u32,
    /// The lowest bit.
    pub lsb: u32,
    /// How many.
    pub bits: u32,
}

/// For each bit of a number that lies in `pieces`, from its lowest: a register, and a bit of that.
pub fn places(pieces: &[Piece]) -> impl Iterator<Item = (u32, u32)> {
    let of_piece = |it: &Piece| std::iter::repeat(it.address).zip(it.lsb..it.lsb + it.bits);
    pieces.iter().rev().flat_map(of_piece)
}

/// What one clock of an SPI word carries.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Bit {
    /// Whether the word reads or writes.
    Flag,
    /// This bit of the address.
    Address(u32),
    /// This bit of the data: on MOSI in a write, and on MISO in a read.
    Data(u32),
}

/// An SPI word: the flag and the address, then the data, all while `SPI_CS_N` is low.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct SpiFormat {
    /// 0 to 3: twice CPOL, plus CPHA.
    pub mode: u32,
    /// Bits of the address.
    pub address_bits: u32,
    /// Bits of a register.
    pub data_bits: u32,
    /// The flag comes before the address, and not after it.
    pub flag_first: bool,
    /// The flag's level in a read.
    pub read_level: bool,
    /// The address and the data each go lowest bit first.
    pub lsb_first: bool,
}

impl SpiFormat {
    /// What each clock of a word carries, in order.
    pub fn word(&self) -> Vec<Bit> {
        let order =
            |count| (0..count).map(move |at| if self.lsb_first { at } else { count - 1 - at });
        let mut bits: Vec<_> = order(self.address_bits).map(Bit::Address).collect();
        bits.insert(if self.flag_first { 0 } else { bits.len() }, Bit::Flag);
        bits.extend(order(self.data_bits).map(Bit::Data));
        bits
    }
}

/// How one chip is spoken to.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Interface {
    /// The SPI word.
    pub spi: SpiFormat,
    /// Where each of [`Field::ALL`] lies, highest bits first. Empty if the chip has no such register.
    pub fields: [Vec<Piece>; Field::ALL.len()],
    /// Where the temperature sensor's code lies, in registers that are only read.
    pub temperature: Vec<Piece>,
    /// The number that the registers give to the first active row.
    pub row_origin: u32,
    /// The number that they give to the first active block.
    pub block_origin: u32,
}

impl Interface {
    /// Where `field` lies.
    pub fn pieces(&self, field: Field) -> &[Piece] {
        &self.fields[field as usize]
    }
}
