//! The CIS113's own registers. An address, once given, is never changed.

use anyhow::Result;
use pixseq_plan::FRAME_BITS;
use pixseq_rtl::hdl::*;
use pixseq_rtl::{Field, Register};

use super::{COLUMN_BITS, POSITION_BITS, RUN_INDEX_BITS};
use crate::facts::T_ENABLE_MIN;
use crate::plan::{
    COLUMN_CLOCK_BITS, INTERVAL_BITS, Pipeline, ROW_BITS, ROW_WORD_BITS, RUN_WORD_BITS, SHIFT_BITS,
    SLOT_BITS, WAIT_BITS,
};

record! {
    /// The settings, as the last commit left them. [`list`] describes each.
    pub(crate) struct Settings {
        mode: Bits<2>,
        edge_trigger: Bit,
        interleave: Bit,
        schedule: Bits<2>,
        exposure: Bits<FRAME_BITS>,
        frame_period: Bits<FRAME_BITS>,
        first_column: Bits<COLUMN_BITS>,
        last_column: Bits<COLUMN_BITS>,
        first_row: Bits<ROW_BITS>,
        last_row: Bits<ROW_BITS>,
        t_row_clk: Bits<INTERVAL_BITS>,
        t_col_clk: Bits<COLUMN_CLOCK_BITS>,
        t1: Bits<INTERVAL_BITS>,
        t2: Bits<INTERVAL_BITS>,
        t3: Bits<INTERVAL_BITS>,
        t_shr: Bits<INTERVAL_BITS>,
        t4: Bits<INTERVAL_BITS>,
        t_tra: Bits<INTERVAL_BITS>,
        t5: Bits<INTERVAL_BITS>,
        t_shs: Bits<INTERVAL_BITS>,
        t6: Bits<INTERVAL_BITS>,
        t_data: Bits<INTERVAL_BITS>,
        t_rst_global: Bits<INTERVAL_BITS>,
        t_enable: Bits<WAIT_BITS>,
        slot_time: Bits<SLOT_BITS>,
        direct_clear: Bit,
        global_scrub: Bit,
        use_table: Bit,
        spare_slots: Bits<ROW_BITS>,
    }
}

record! {
    /// The host's commands, which take effect at once.
    pub(crate) struct Commands {
        table_begin: Bit,
        table_done: Bit,
        table_row: Bits<ROW_WORD_BITS>,
        table_row_written: Bit,
        table_run: Bits<RUN_WORD_BITS>,
        table_run_written: Bit,
        applied: Bit,
    }
}

record! {
    /// What the readout shows in the registers.
    pub(crate) struct Status {
        table_staged: Bit,
        table_overflow: Bit,
        table_checksum: Bits<32>,
        window_limited: Bit,
    }
}

/// The registers, in order of address.
#[rustfmt::skip]
pub(super) fn list(plan: &Plan) -> Result<Vec<Register>> {
    let interval = |address, key, bits| Register::interval(address, key, bits, &plan.sensor);
    Ok(vec![
        Register::read(0x030, "table_status", vec![
            Field::bit(0, "table_staged", "A whole table has been loaded, and the next commit switches to it"),
            Field::bit(1, "table_overflow", "The table being loaded does not fit, and will not be used"),
        ]),
        Register::read(0x034, "row_capacity", vec![
            Field::new(0, "row_capacity", POSITION_BITS, "The most row words that a table may have").planned(),
        ]),
        Register::read(0x038, "run_capacity", vec![
            Field::new(0, "run_capacity", RUN_INDEX_BITS, "The most run words that a table may have").planned(),
        ]),
        Register::pulse(0x03c, "table_command", vec![
            Field::bit(0, "table_begin", "Start loading a new table. The one in use is not affected"),
            Field::bit(1, "table_done", "The new table is complete"),
        ]),
        Register::mode(0x040, 2, &plan.sensor),
        Register::setting(0x044, "edge_trigger", 1, "1: each trigger takes one frame. 0: free-running"),
        Register::setting(0x048, "interleave", 1, "1: each pipelined slot also clears a row, so that the clear and read sweeps can overlap"),
        Register::choice(0x04c, "schedule", 2, &Pipeline::NAMES),
        Register::setting(0x050, "exposure", FRAME_BITS, "From the end of a row's clear to PIX_TRA falling, in ticks"),
        Register::setting(0x058, "frame_period", FRAME_BITS, "From one free-running frame to the next, in ticks"),
        Register::setting(0x060, "first_column", COLUMN_BITS, "The window's first column, from zero"),
        Register::setting(0x064, "last_column", COLUMN_BITS, "The window's last column"),
        Register::setting(0x068, "first_row", ROW_BITS, "The window's first row, from zero"),
        Register::setting(0x06c, "last_row", ROW_BITS, "The window's last row"),
        interval(0x080, "t_row_clk", INTERVAL_BITS)?,
        interval(0x084, "t_col_clk", COLUMN_CLOCK_BITS)?,
        interval(0x088, "t1", INTERVAL_BITS)?,
        interval(0x08c, "t2", INTERVAL_BITS)?,
        interval(0x090, "t3", INTERVAL_BITS)?,
        interval(0x094, "t_shr", INTERVAL_BITS)?,
        interval(0x098, "t4", INTERVAL_BITS)?,
        interval(0x09c, "t_tra", INTERVAL_BITS)?,
        interval(0x0a0, "t5", INTERVAL_BITS)?,
        interval(0x0a4, "t_shs", INTERVAL_BITS)?,
        interval(0x0a8, "t6", INTERVAL_BITS)?,
        interval(0x0ac, "t_data", INTERVAL_BITS)?,
        interval(0x0b0, "t_rst_global", INTERVAL_BITS)?,
        interval(0x0b4, "t_enable", WAIT_BITS)?,
        Register::setting(0x0c0, "slot_time", SLOT_BITS, "The shortest that a slot of a frame may be, in ticks. Interleaved slots must all have the same length"),
        Register::setting(0x0c4, "direct_clear", 1, "1: clear with PIX_RST_GLOBAL. 0: with PIX_RST and PIX_TRA"),
        Register::setting(0x0c8, "global_scrub", 1, "1: between frames, clear all rows at once. 0: clear them one by one"),
        Register::setting(0x0cc, "use_table", 1, "1: read the table's regions, if it has any. 0: read the window"),
        Register::setting(0x0d0, "spare_slots", ROW_BITS, "The number of extra slots in each frame, which clear rows that no region uses"),
        Register::setting(0x0d4, "shift_x", SHIFT_BITS, "A note for hosts, with no effect: the columns by which the table's list has been moved, in two's complement"),
        Register::setting(0x0d8, "shift_y", SHIFT_BITS, "The same in rows"),
        Register::queue(0x0e0, "table_row", ROW_WORD_BITS, "The next row word of the table being loaded"),
        Register::queue(0x0e4, "table_run", RUN_WORD_BITS, "The next run word of the table being loaded"),
        Register::read(0x0e8, "table_checksum", vec![
            Field::new(0, "table_checksum", 32, "The CRC-32 of the words of the table in use, in the order of loading").resetting_to(plan.table_checksum().into()),
        ]),
        Register::read(0x100, "limits", vec![
            Field::floor(0, "t_enable", plan.clock.at_least(T_ENABLE_MIN)),
            Field::limit(16, "window_limited", "A row of the window or the table was off the array, and was not read"),
        ]),
    ])
}
