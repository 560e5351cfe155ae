//! The eight registers of an AD9826, and what they mean.

use super::INPUTS;
use crate::facts::ad9826::{GAIN_STEPS, gain, offset};

// Addresses. The gains and the offsets each have a register for each input.
const CONFIGURATION: usize = 0;
const MULTIPLEXER: usize = 1;
const GAINS: usize = 2;
const OFFSETS: usize = 5;

// Bits of the configuration. Bit 3, the clamp's level, cancels out of a CDS level.
const SPAN_OF_4_V: u16 = 1 << 7;
const INTERNAL_REFERENCE: u16 = 1 << 6;
const THREE_CHANNELS: u16 = 1 << 5;
const CDS: u16 = 1 << 4;
const POWER_DOWN: u16 = 1 << 2;
const ONE_BYTE: u16 = 1 << 0;

// Bits of the multiplexer's register.
const RED_FIRST: u16 = 1 << 7;
const SELECT: [u16; INPUTS] = [1 << 6, 1 << 5, 1 << 4];

/// The nine bits of each register, by address.
pub type Registers = [u16; 8];

/// The gains and offsets at power-on are not known. These are made up, and far from neutral, so that
/// a driver that does not write them spoils the picture.
pub const AT_POWER_ON: Registers = [0x0F8, 0x0C0, 21, 21, 21, 85, 85, 85];

/// The registers, decoded.
pub struct Mode {
    /// Assumption: a chip converts nothing while it is powered down, or set for an external
    /// reference, which the board does not have.
    pub is_working: bool,
    pub is_cds: bool,
    /// Assumption: the bus then has the high byte after both edges of ADCCLK.
    pub is_one_byte: bool,
    /// An index into [`SPANS`](crate::facts::ad9826::SPANS).
    pub span: usize,
    /// The inputs that the multiplexer selects in turn, followed by `None`s.
    pub turns: [Option<usize>; INPUTS],
    pub gains: [f64; INPUTS],
    /// In volts.
    pub offsets: [f64; INPUTS],
}

impl Mode {
    pub fn of(registers: &Registers) -> Self {
        let is_set = |bit| registers[CONFIGURATION] & bit != 0;
        let multiplexer = registers[MULTIPLEXER];
        let order = if multiplexer & RED_FIRST != 0 { [0, 1, 2] } else { [2, 1, 0] };
        let is_used = |&input: &usize| is_set(THREE_CHANNELS) || multiplexer & SELECT[input] != 0;
        let mut used = order.into_iter().filter(is_used);
        let value = |address: usize| u32::from(registers[address]);
        Self {
            is_working: is_set(INTERNAL_REFERENCE) && !is_set(POWER_DOWN),
            is_cds: is_set(CDS),
            is_one_byte: is_set(ONE_BYTE),
            span: is_set(SPAN_OF_4_V).into(),
            turns: std::array::from_fn(|_| used.next()),
            gains: std::array::from_fn(|input| gain(value(GAINS + input) & GAIN_STEPS)),
            offsets: std::array::from_fn(|input| offset(value(OFFSETS + input)).0),
        }
    }
}
