//! Controller for the 1080p sCMOS, which does its own row timing.
//!
//! The core writes the sensor's registers over SPI, times each frame with a pulse on EXT_TRIGGER,
//! and merges the two gains of the pixels that come back. Its clock is a quarter of the pixel clock.

mod bounds;
mod capture;
mod column_table;
mod columns;
mod ledger;
mod merge;
mod player;
mod readout;
mod registers;
mod replay;
mod script;
mod set_up;
mod shutter;
mod sweep;
mod thermometer;
mod trim;

use anyhow::Result;
use pixseq_rtl::hdl::*;
use pixseq_rtl::{Hardware, Register, Testbench, either, idle_levels, planned};

use crate::facts::{ADC_BITS, Bit as WordBit, COLUMNS, LANES};
use crate::plan::{PIXEL_BITS, Table};
use readout::Readout;

/// Bits in a code of either gain.
const CODE_BITS: usize = ADC_BITS as usize;
/// Bits in a pixel's two codes.
const PAIR_BITS: usize = 2 * CODE_BITS;
/// Bits of a trimmed low-gain code that are after the point.
const FRACTION_BITS: usize = 4;
/// Bits that the data port delivers in each cycle.
const BUS_BITS: usize = PAIR_BITS * LANES;
/// Bits in the number of a column.
const COLUMN_BITS: usize = 11;
/// Bits in the number of a word of the port, within a whole line.
const WORD_INDEX_BITS: usize = COLUMN_BITS - LANES.ilog2() as usize;
/// Bits in the number of a register of the table.
const INDEX_BITS: usize = crate::plan::MOST_REGISTERS.ilog2() as usize;

/// Bits in `m_axis_tdata`.
const DATA_BITS: usize = PIXEL_BITS * LANES;

/// The bit of `m_axis_tuser` that marks a data frame, which is of no use without its reset frame.
const DATA_FRAME: u128 = 0b100;

type Beat = pixseq_rtl::Beat<DATA_BITS, { DATA_BITS / 8 }, 3>;

fn has_extras(plan: &Plan) -> bool {
    plan.settings.contains_key("columns_gains")
}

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

    fn unused_ports(&self, plan: &Plan) -> Vec<&str> {
        let of_extras =
            ["settings_columns_", "commands_table_", "commands_applied", "commands_read_"];
        if has_extras(plan) { Vec::new() } else { of_extras.to_vec() }
    }

    fn dependent_frames(&self) -> u128 {
        DATA_FRAME
    }

    fn bench_part(&self, bench: &Testbench<'_>) -> Result<String> {
        let pixels = match has_extras(bench.full) {
            true => trim_declarations(bench.full) + include_str!("bench_columns.v"),
            false => include_str!("bench_plain.v").to_owned(),
        };
        let table = Table::of(&bench.full.config)?;
        Ok(spi_declarations(&table, &spi_words(bench, &table)) + &pixels + include_str!("bench.v"))
    }
}

/// The bench's copy of the table of trims.
fn trim_declarations(plan: &Plan) -> String {
    let words = plan.tables.iter().flat_map(|table| table.words.iter().enumerate());
    let set = |(column, word)| format!("        trims[{column}] = 32'h{word:08x};\n");
    let words: String = words.filter(|it| *it.1 != 0).map(set).collect();
    format!(
        "    // Each column's word in the core's table.
    reg [31:0] trims [0:{COLUMNS}-1];
    integer column;
    initial begin
        for (column = 0; column < {COLUMNS}; column = column + 1) trims[column] = 32'd0;
{words}    end

"
    )
}

/// The start of the bench's part: the format of an SPI word, and the `words` to expect.
fn spi_declarations(table: &Table, words: &[String]) -> String {
    let (spi, written) = (table.interface.spi, table.entries.len());
    let (count, word_bits, data_bits) = (words.len(), spi.word().len(), spi.data_bits);
    let flag_bit = if spi.flag_first { "WORD_BITS - 1" } else { "DATA_BITS" };
    let (cpol, cpha) = (spi.mode / 2, spi.mode % 2);
    let write = |(index, word)| format!("        writes[{index}] = {word};\n");
    let writes: String = words.iter().enumerate().map(write).collect();
    format!(
        "    // The sCMOS, as pixseq assumes it to be. It expects these SPI words, first bit highest.
    // Any after the first WRITTEN read the temperature.
    localparam WORDS = {count}, WRITTEN = {written}, WORD_BITS = {word_bits}, DATA_BITS = {data_bits};
    localparam FLAG_BIT = {flag_bit}, CPOL = {cpol}, CPHA = {cpha};
    reg [63:0] writes [0:WORDS-1];
    initial begin
{writes}    end

"
    )
}

/// The SPI word that writes each of the sensor's registers or reads its temperature, in Verilog,
/// with the first bit highest.
fn spi_words(bench: &Testbench<'_>, table: &Table) -> Vec<String> {
    let spi = table.interface.spi;
    let word = |reads: bool, (address, value): (u32, u32)| {
        let level = |bit| match bit {
            WordBit::Flag => u32::from(spi.read_level == reads),
            WordBit::Address(bit) => address >> bit & 1,
            WordBit::Data(bit) => value >> bit & 1,
        };
        spi.word().into_iter().fold(0, |word, bit| word << 1 | u64::from(level(bit)))
    };
    let words = |plan: &Plan| {
        let writes = plan.sensor_registers.iter().map(|&register| word(false, register));
        Vec::from_iter(writes.chain(table.readings.iter().map(|&address| word(true, (address, 0)))))
    };
    let pairs = words(bench.full).into_iter().zip(words(bench.short));
    pairs.map(|(full, short)| either(full, short, |word| format!("64'h{word:x}"))).collect()
}
