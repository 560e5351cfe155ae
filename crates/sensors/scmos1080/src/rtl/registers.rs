//! The core's own registers for the sCMOS. An address, once given, is never changed.

use anyhow::Result;
use pixseq_plan::FRAME_BITS;
use pixseq_rtl::hdl::*;
use pixseq_rtl::{Field, Register};

use super::{CODE_BITS, COLUMN_BITS, INDEX_BITS, has_extras};
use crate::facts::{COLUMNS, LINE_MIN};
use crate::plan::{
    BLOCK_BITS, Gains, INPUTS, LINE_BITS, ROW_BITS, SPI_BITS, SPI_HALF_MIN, TEMPERATURE_BITS,
    WAKE_BITS,
};

record! {
    /// The settings, as the last commit left them. [`list`] describes each.
    pub(crate) struct Settings {
        mode: Bit,
        edge_trigger: Bit,
        anti_bleed: Bit,
        fast_tx1: Bit,
        exposure: Bits<FRAME_BITS>,
        frame_period: Bits<FRAME_BITS>,
        first_block: Bits<BLOCK_BITS>,
        last_block: Bits<BLOCK_BITS>,
        first_row: Bits<ROW_BITS>,
        last_row: Bits<ROW_BITS>,
        t_wake: Bits<WAKE_BITS>,
        t_line: Bits<LINE_BITS>,
        spi_half: Bits<SPI_BITS>,
        read_back: Bit,
        high_offset: Bits<CODE_BITS>,
        low_offset: Bits<CODE_BITS>,
        ratio: Bits<16>,
        crossover: Bits<CODE_BITS>,
        black_level: Bits<CODE_BITS>,
    }
}

record! {
    /// The settings whose names start with `columns_`, which only a core with the extras has.
    pub(crate) struct ColumnSettings {
        gains: Bits<2>,
        input: Bits<2>,
        trimmed: Bit,
    }
}

record! {
    /// The host's commands, which take effect at once.
    pub(crate) struct Commands {
        clear_timeouts: Bit,
        standby: Bit,
        read_temperature: Bit,
        table_begin: Bit,
        table_done: Bit,
        table_column: Bits<32>,
        table_column_written: Bit,
        applied: Bit,
    }
}

record! {
    /// What the readout shows in the registers.
    pub(crate) struct Status {
        configured: Bit,
        asleep: Bit,
        read_back_failed: Bit,
        frame_timeout: Bit,
        failed_register: Bits<INDEX_BITS>,
        window_limited: Bit,
        line_limited: Bit,
        temperature: Bits<TEMPERATURE_BITS>,
        table_staged: Bit,
        table_overflow: Bit,
        table_checksum: Bits<32>,
    }
}

/// The registers that the extras add.
#[rustfmt::skip]
fn extras(plan: &Plan) -> [Register; 10] {
    [
        Register::choice(0x0b0, "columns_gains", 2, &Gains::NAMES),
        Register::choice(0x0b4, "columns_input", 2, &INPUTS),
        Register::setting(0x0b8, "columns_trimmed", 1, "1: each column's codes are trimmed by its word of the table"),
        Register::read(0x0c0, "temperature", vec![
            Field::new(0, "temperature", TEMPERATURE_BITS, "The temperature sensor's code, as it was when the sensor's registers were last written"),
        ]),
        Register::pulse(0x0c4, "temperature_command", vec![
            Field::bit(0, "read_temperature", "Write the sensor's registers again after the frames in progress, and read the temperature"),
        ]),
        Register::read(0x0d0, "table_status", vec![
            Field::bit(0, "table_staged", "A word for every column has been loaded, and the next commit switches to them"),
            Field::bit(1, "table_overflow", "The table being loaded has too many words, and will not be used"),
        ]),
        Register::read(0x0d4, "column_capacity", vec![
            Field::new(0, "column_capacity", COLUMN_BITS, "The words that a table has").constant(COLUMNS.into()),
        ]),
        Register::pulse(0x0d8, "table_command", vec![
            Field::bit(0, "table_begin", "Start loading a new table. The one in use is not affected"),
            Field::bit(1, "table_done", "The new table is complete"),
        ]),
        Register::queue(0x0e0, "table_column", 32, "The next column's word of the table being loaded"),
        Register::read(0x0e8, "table_checksum", vec![
            Field::new(0, "table_checksum", 32, "The CRC-32 of the words of the table in use").resetting_to(plan.table_checksum().into()),
        ]),
    ]
}

/// The registers.
#[rustfmt::skip]
pub(super) fn list(plan: &Plan) -> Result<Vec<Register>> {
    let interval = |address, key, bits| Register::interval(address, key, bits, &plan.sensor);
    let mut registers = vec![
        Register::read(0x030, "sensor_status", vec![
            Field::bit(0, "configured", "The sensor's registers hold the active settings"),
            Field::bit(1, "asleep", "PWDN_N is low for standby"),
            Field::bit(2, "read_back_failed", "A register read back wrong. No frame is taken until a commit succeeds"),
            Field::bit(3, "frame_timeout", "A frame had not come eight lines after its last row was due to be read"),
            Field::new(8, "failed_register", INDEX_BITS, "With read_back_failed: the position of the first such register in the table, from 0"),
        ]),
        Register::pulse(0x034, "sensor_command", vec![
            Field::bit(1, "clear_timeouts", "Clear frame_timeout"),
        ]),
        Register::live(0x038, "power", vec![
            Field::bit(0, "standby", "1: power down after the frame in progress. 0: wake and write the registers again"),
        ]),
        Register::mode(0x040, 1, &plan.sensor),
        Register::setting(0x044, "edge_trigger", 1, "1: each trigger takes one frame. 0: free-running"),
        Register::setting(0x048, "anti_bleed", 1, "1: the rows outside the window are kept empty"),
        Register::setting(0x04c, "fast_tx1", 1, "1: TX1's edges take 300 ns. 0: 500 ns"),
        Register::setting(0x050, "exposure", FRAME_BITS, "How long EXT_TRIGGER is high, in ticks. With the global shutter, the reset frame comes on top of this"),
        Register::setting(0x058, "frame_period", FRAME_BITS, "From one free-running frame to the next, in ticks"),
        Register::setting(0x060, "first_block", BLOCK_BITS, "The window's first column, divided by 16 and rounded down, plus map.block_origin"),
        Register::setting(0x064, "last_block", BLOCK_BITS, "The window's last column, divided by 16 and rounded down, plus map.block_origin"),
        Register::setting(0x068, "first_row", ROW_BITS, "The window's first row, plus map.row_origin"),
        Register::setting(0x06c, "last_row", ROW_BITS, "The window's last row, plus map.row_origin"),
        interval(0x080, "t_wake", WAKE_BITS)?,
        Register::setting(0x084, "t_line", LINE_BITS, "The line time, in ticks; the minimum is 5.4 us"),
        Register::setting(0x088, "spi_half", SPI_BITS, "Half a period of SPI_SCLK, in ticks; the minimum is 2"),
        Register::setting(0x08c, "read_back", 1, "1: the sensor's registers are read back after they are written"),
        Register::setting(0x090, "high_offset", CODE_BITS, "The high gain's code for no signal"),
        Register::setting(0x094, "low_offset", CODE_BITS, "The low gain's code for no signal"),
        Register::setting(0x098, "ratio", 16, "The high gain divided by the low gain, times 1024"),
        Register::setting(0x09c, "crossover", CODE_BITS, "The high-gain code from which the low gain is used"),
        Register::setting(0x0a0, "black_level", CODE_BITS, "The merged code for no signal"),
        Register::read(0x100, "limits", vec![
            Field::floor(0, "t_line", plan.clock.at_least(LINE_MIN)),
            Field::floor(1, "spi_half", SPI_HALF_MIN),
            Field::limit(16, "window_limited", "The window was off the array or ran backwards, and has been moved onto the array"),
            Field::limit(17, "line_limited", "t_line was too short for the window or too long for the sensor's register, so the nearest value that fits is used"),
        ]),
    ];
    registers.extend(has_extras(plan).then(|| extras(plan)).into_iter().flatten());
    Ok(registers)
}
