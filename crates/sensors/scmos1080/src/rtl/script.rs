//! The script that the player holds in its ROM: one step for each clock of each SPI word.
//!
//! A step does not hold the bit to send, but says where among the settings to find it. So the same
//! hardware serves any word layout and any register map, and a commit reaches the sensor with no
//! help from the host.

use crate::facts::{Bit, Field, LANES, places};
use crate::plan::{BLOCK_BITS, Entry, LINE_BITS, ROW_BITS, Table};

/// Bits in a step: its source, then the four marks.
pub(super) const STEP_BITS: usize = 10;
/// Bits in a step's address, for 128 registers of 49 clocks.
pub(super) const ADDRESS_BITS: usize = 13;

const IS_FLAG: u128 = 1 << 6;
const IS_DATA: u128 = 1 << 7;
const ENDS_WORD: u128 = 1 << 8;
const ENDS_TABLE: u128 = 1 << 9;

/// Both marks together: a bit that is read in every run. The source is its position in the
/// temperature, or [`UNUSED`].
const IS_READING: u128 = IS_FLAG | IS_DATA;
const UNUSED: u128 = 63;

/// The position in the player's `sources` of `bit` of `field`. Positions 0 and 1 hold a constant 0
/// and a constant 1.
fn source(field: Field, bit: u32) -> u32 {
    let (first, bits, lowest) = match field {
        Field::ExternalTrigger => (1, 1, 0),
        Field::GlobalShutter => (2, 1, 0),
        Field::AntiBleed => (3, 1, 0),
        Field::FastTx1 => (4, 1, 0),
        Field::Reference => (5, 2, 0),
        Field::HighGainOff => (7, 1, 0),
        Field::LowGainOff => (19, 1, 0),
        Field::FirstRow => (8, ROW_BITS, 0),
        Field::LastRow => (20, ROW_BITS, 0),
        Field::FirstBlock => (32, BLOCK_BITS, 0),
        Field::LastBlock => (40, BLOCK_BITS, 0),
        // The sensor counts pixel clocks, and the core counts its own slower cycles.
        Field::LineClocks => (48, LINE_BITS, LANES.ilog2()),
    };
    bit.checked_sub(lowest).filter(|bit| (*bit as usize) < bits).map_or(0, |bit| first + bit)
}

pub(super) fn steps(table: &Table) -> Vec<Option<u128>> {
    let spi = table.interface.spi;
    let step = |entry: &Entry, bit| match bit {
        Bit::Flag => IS_FLAG | u128::from(!spi.read_level),
        Bit::Address(bit) => (entry.address >> bit & 1).into(),
        Bit::Data(bit) => {
            let setting = entry.bits.iter().find(|place| place.0 == bit);
            let source =
                setting.map_or(entry.constant >> bit & 1, |&(_, field, bit)| source(field, bit));
            IS_DATA | u128::from(source)
        }
    };
    let reading = |address: u32, bit| match bit {
        Bit::Flag => spi.read_level.into(),
        Bit::Address(bit) => (address >> bit & 1).into(),
        Bit::Data(bit) => {
            let position = places(&table.interface.temperature).position(|it| it == (address, bit));
            IS_READING | position.map_or(UNUSED, |position| position as u128)
        }
    };
    let mut steps = Vec::new();
    let mut add_word = |step: &dyn Fn(Bit) -> u128| {
        steps.extend(spi.word().into_iter().map(step));
        steps.last_mut().into_iter().for_each(|last| *last |= ENDS_WORD);
    };
    table.entries.iter().for_each(|entry| add_word(&|bit| step(entry, bit)));
    table.readings.iter().for_each(|&address| add_word(&|bit| reading(address, bit)));
    steps.last_mut().into_iter().for_each(|last| *last |= ENDS_TABLE);
    steps.into_iter().map(Some).collect()
}
