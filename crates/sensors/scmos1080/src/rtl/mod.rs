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

use anyhow::Result;
use pixseq_rtl::hdl::*;
use pixseq_rtl::{Hardware, Register, Testbench, either, idle_levels, planned};

use crate::facts::{ADC_BITS, Bit as WordBit, LANES, SpiFormat};
use crate::plan::{PIXEL_BITS, Table};
use readout::Readout;

/// Bits in a code of either gain.
const CODE_BITS: usize = ADC_BITS as usize;
/// Bits that the data port delivers in each cycle.
const BUS_BITS: usize = 2 * CODE_BITS * LANES;
/// Bits in the number of a register of the table.
const INDEX_BITS: usize = crate::plan::MOST_REGISTERS.ilog2() as usize;

/// Bits in `m_axis_tdata`.
const DATA_BITS: usize = PIXEL_BITS * LANES;

/// The bit of `m_axis_tuser` that marks a data frame, which is of no use without its reset frame.
const DATA_FRAME: u128 = 0b100;

type Beat = pixseq_rtl::Beat<DATA_BITS, { DATA_BITS / 8 }, 3>;

/// The sCMOS's hardware.
pub struct Scmos1080;

impl Hardware for Scmos1080 {
    fn id(&self) -> [u8; 4] {
        *b"S108"
    }

    fn own_registers(&self, plan: &Plan) -> Result<Vec<Register>> {
        registers::list(plan)
    }

    fn readout(&self, plan: &Plan) -> Result<Part> {
        let (table, idle) = (Table::of(&plan.config)?, idle_levels(&plan.sensor, "spi_")?);
        Ok(Part::new(Readout::new(plan, &planned(plan)?, &table, idle))?)
    }

    fn dependent_frames(&self) -> u128 {
        DATA_FRAME
    }

    fn bench_part(&self, bench: &Testbench<'_>) -> Result<String> {
        let spi = Table::of(&bench.full.config)?.interface.spi;
        Ok(spi_declarations(spi, &spi_words(bench, spi)) + include_str!("bench.v"))
    }
}

/// The start of the bench's part: the format of an SPI word, and the `words` to expect.
fn spi_declarations(spi: SpiFormat, words: &[String]) -> String {
    let (count, word_bits, data_bits) = (words.len(), spi.word().len(), spi.data_bits);
    let flag_bit = if spi.flag_first { "WORD_BITS - 1" } else { "DATA_BITS" };
    let (cpol, cpha) = (spi.mode / 2, spi.mode % 2);
    let write = |(index, word)| format!("        writes[{index}] = {word};\n");
    let writes: String = words.iter().enumerate().map(write).collect();
    format!(
        "    // The sCMOS, as pixseq assumes it to be. It expects these SPI words, first bit highest.
    localparam WORDS = {count}, WORD_BITS = {word_bits}, DATA_BITS = {data_bits};
    localparam FLAG_BIT = {flag_bit}, CPOL = {cpol}, CPHA = {cpha};
    reg [63:0] writes [0:WORDS-1];
    initial begin
{writes}    end

"
    )
}

/// The SPI word that writes each of the sensor's registers, in Verilog, with the first bit highest.
fn spi_words(bench: &Testbench<'_>, spi: SpiFormat) -> Vec<String> {
    let write = |&(address, value): &(u32, u32)| {
        let level = |bit| match bit {
            WordBit::Flag => u32::from(!spi.read_level),
            WordBit::Address(bit) => address >> bit & 1,
            WordBit::Data(bit) => value >> bit & 1,
        };
        spi.word().into_iter().fold(0, |word, bit| word << 1 | u64::from(level(bit)))
    };
    let (full, short) = (&bench.full.sensor_registers, &bench.short.sensor_registers);
    let pairs = full.iter().map(write).zip(short.iter().map(write));
    pairs.map(|(full, short)| either(full, short, |word| format!("64'h{word:x}"))).collect()
}
