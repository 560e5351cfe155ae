//! The SPI slave and the registers behind it.

use std::collections::BTreeMap;

use super::Step;
use crate::facts::pin::{SPI_CS_N, SPI_MOSI, SPI_SCLK};
use crate::facts::{Bit, SpiFormat};

/// The registers that have been written since power-up, by address. The rest hold zero.
pub(super) type Registers = BTreeMap<u32, u32>;

/// CPOL.
pub(super) fn idles_high(format: &SpiFormat) -> bool {
    format.mode & 2 != 0
}

/// What has come in since SPI_CS_N fell.
#[derive(Default)]
struct Word {
    clocks: usize,
    reads: bool,
    address: u32,
    data: u32,
}

pub(super) struct Slave {
    format: SpiFormat,
    layout: Vec<Bit>,
    word: Word,
    pub registers: Registers,
    /// Low except in the data bits of a read.
    pub miso: bool,
}

impl Slave {
    pub fn new(format: SpiFormat) -> Self {
        let (word, registers) = Default::default();
        Self { format, layout: format.word(), word, registers, miso: false }
    }

    /// Returns whether a write took effect. An edge of SCLK in the tick in which SPI_CS_N moves is
    /// missed.
    pub fn drive(&mut self, step: &Step) -> bool {
        if step.rose(SPI_CS_N) {
            return self.deselect();
        }
        if !step.is_high(SPI_CS_N) && !step.fell(SPI_CS_N) && step.changed(SPI_SCLK) {
            let leading = step.is_high(SPI_SCLK) != idles_high(&self.format);
            let samples_on_leading = self.format.mode & 1 == 0;
            match leading == samples_on_leading {
                // A level that comes with the edge has had no setup time.
                true => self.sample(step.was_high(SPI_MOSI)),
                false => self.shift(),
            }
        }
        false
    }

    fn sample(&mut self, level: bool) {
        let word = &mut self.word;
        match self.layout.get(word.clocks) {
            Some(Bit::Flag) => word.reads = level == self.format.read_level,
            Some(&Bit::Address(bit)) => word.address |= u32::from(level).unbounded_shl(bit),
            Some(&Bit::Data(bit)) => word.data |= u32::from(level).unbounded_shl(bit),
            None => {}
        }
        word.clocks += 1;
    }

    /// In either phase, a shifting edge brings out the bit that the next sampling edge takes.
    fn shift(&mut self) {
        self.miso = match self.layout.get(self.word.clocks) {
            Some(&Bit::Data(bit)) if self.word.reads => {
                let value = self.registers.get(&self.word.address);
                value.is_some_and(|value| value.unbounded_shr(bit) & 1 != 0)
            }
            _ => false,
        };
    }

    fn deselect(&mut self) -> bool {
        let Word { clocks, reads, address, data } = std::mem::take(&mut self.word);
        let wrote = !reads && clocks == self.layout.len();
        if wrote {
            self.registers.insert(address, data);
        }
        self.miso = false;
        wrote
    }
}
