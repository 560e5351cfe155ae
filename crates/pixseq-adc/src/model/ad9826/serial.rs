//! The serial port of an AD9826.
//!
//! A word has 16 bits, highest first: a read flag, three of address, three unused and nine of data.

use super::registers::{AT_POWER_ON, Registers};

const WORD_BITS: u32 = 16;
const DATA_BITS: u32 = 9;
const READ: u16 = 1 << 15;

/// The port, and the registers behind it.
pub struct SerialPort {
    /// Assumption: all nine bits of each read back as they were written.
    pub registers: Registers,
    /// The level that the chip puts on SDATA, if it drives it.
    pub output: Option<bool>,
    /// The rises of SCLK in this word, up to [`WORD_BITS`].
    clocks: u32,
    /// The bits so far, each in its final place.
    word: u16,
}

impl SerialPort {
    pub const AT_POWER_ON: Self = Self { registers: AT_POWER_ON, output: None, clocks: 0, word: 0 };

    /// SLOAD changes, which ends one word or starts the next.
    pub fn restart(&mut self) {
        (self.output, self.clocks, self.word) = (None, 0, 0);
    }

    /// SCLK rises with SLOAD low. Returns whether a register was written. Assumption: clocks after
    /// the last bit of a word are ignored.
    pub fn take(&mut self, bit: bool) -> bool {
        if self.clocks == WORD_BITS {
            return false;
        }
        self.clocks += 1;
        self.word |= u16::from(bit) << (WORD_BITS - self.clocks);
        let writes = self.clocks == WORD_BITS && self.word & READ == 0;
        if writes {
            self.registers[self.address()] = self.word % (1 << DATA_BITS);
        }
        writes
    }

    /// SCLK falls with SLOAD low. The last bit of a read stays until SLOAD rises.
    pub fn give(&mut self) {
        let bits_left = WORD_BITS - self.clocks;
        if self.word & READ != 0 && (1..=DATA_BITS).contains(&bits_left) {
            self.output = Some(self.registers[self.address()] >> (bits_left - 1) & 1 != 0);
        }
    }

    fn address(&self) -> usize {
        usize::from(self.word >> 12 & 0b111)
    }
}
