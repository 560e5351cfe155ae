//! Controller for the 1080p sCMOS, which does its own row timing.
//!
//! The core writes the sensor's registers over SPI, times each frame with a pulse on EXT_TRIGGER,
//! and merges the two gains of the pixels that come back. Its clock is a quarter of the pixel clock.

mod bounds;
mod capture;
mod ledger;
mod merge;
mod player;
mod readout;
mod registers;
mod script;
mod set_up;
mod shutter;
mod sweep;

use pixseq_plan::sensors::scmos1080::{PIXEL_BITS, Table};
use pixseq_spec::sensors::scmos1080::{ADC_BITS, Bit as WordBit, LANES, SpiFormat};

use crate::hdl::*;
use readout::Readout;

/// Bits in a code of either gain.
const CODE_BITS: usize = ADC_BITS as usize;
/// Bits that the port brings in a tick.
const BUS_BITS: usize = 2 * CODE_BITS * LANES;
/// Bits in the number of a register of the table.
const INDEX_BITS: usize = pixseq_plan::sensors::scmos1080::MOST_REGISTERS.ilog2() as usize;

/// The sCMOS's hardware.
pub struct Scmos1080;

#[derive(askama::Template)]
#[template(path = "scmos1080_tb.v", escape = "none")]
struct SensorBench<'a> {
    bench: &'a crate::Testbench<'a>,
}

impl SensorBench<'_> {
    fn spi(&self) -> SpiFormat {
        Table::of(&self.bench.full.config).expect("planned").interface.spi
    }

    /// The word that writes each register, as a Verilog number, the first bit highest.
    fn words(&self) -> Vec<String> {
        let spi = self.spi();
        let write = |&(address, value): &(u32, u32)| {
            let level = |bit| match bit {
                WordBit::Flag => u32::from(!spi.read_level),
                WordBit::Address(bit) => address >> bit & 1,
                WordBit::Data(bit) => value >> bit & 1,
            };
            spi.word().into_iter().fold(0, |word, bit| word << 1 | u64::from(level(bit)))
        };
        let (full, short) = (&self.bench.full.sensor_registers, &self.bench.short.sensor_registers);
        let pairs = full.iter().map(write).zip(short.iter().map(write));
        pairs
            .map(|(full, short)| crate::files::either(full, short, |word| format!("64'h{word:x}")))
            .collect()
    }
}

crate::top::sequencer! {
    Scmos1080, id b"S108";
    stream { data: PIXEL_BITS * LANES, user: 3, dependent: 0b100 }
    outputs {
        /// The sensor's pins. Their names and polarities are assumed.
        pwdn_n: Bit,
        spi_cs_n: Bit,
        spi_sclk: Bit,
        spi_mosi: Bit,
        ext_trigger: Bit,
        /// A register read back wrong, or a frame did not come.
        sensor_fault: Bit,
    }
    inputs {
        /// From the sensor. Each goes straight to a flip-flop.
        spi_miso: Bit,
        frame_valid: Bit,
        line_valid: Bit,
        /// Four pixels of 22 bits, the first lowest. Each has its high gain lowest.
        data: Bits<BUS_BITS>,
    }
}
