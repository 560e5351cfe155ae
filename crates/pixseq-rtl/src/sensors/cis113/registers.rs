//! The CIS113's own registers. An address, once given, is never changed.

use pixseq_plan::sensors::cis113::{
    COLUMN_CLOCK_BITS, INTERVAL_BITS, Pipeline, ROW_BITS, ROW_WORD_BITS, RUN_WORD_BITS, SLOT_BITS,
    WAIT_BITS,
};
use pixseq_plan::{Adc, FRAME_BITS};
use pixseq_spec::sensors::cis113::{FACTS, T_ENABLE_MIN};

use super::{COLUMN_BITS, POSITION_BITS, RUN_INDEX_BITS};
use crate::hdl::*;
use crate::host::bank::{bank, codes, interval};

bank! {
    /// The sensor's settings. A write goes to shadow_*, and a commit copies all to active_*.
    bank as "settings";
    read {
        0x030 table_status {
            0 table_staged: Bit = "A whole table has been loaded, and the next commit switches to it";
            1 table_overflow: Bit = "The table being loaded does not fit, and will not be used";
        }
        0x034 row_capacity { 0 row_capacity: Bits<POSITION_BITS> = "Row words that a table may have"; }
        0x038 run_capacity { 0 run_capacity: Bits<RUN_INDEX_BITS> = "Run words that a table may have"; }
    }
    pulse {
        0x03c table_command {
            0 table_begin = "Start loading a table, beside the one in use";
            1 table_done = "The table is whole";
        }
    }
    live {}
    shadowed until apply {
        0x040 mode: Bits<2> = codes(FACTS.modes.iter().map(|mode| mode.name.as_str()));
        0x044 edge_trigger: Bit = "1: each trigger takes one frame. 0: free-running";
        0x048 interleave: Bit = "1: each pipelined slot also clears a row, so that the clear and read sweeps can overlap";
        0x04c schedule: Bits<2> = codes(Pipeline::NAMES);
        0x060 first_column: Bits<COLUMN_BITS> = "The window's first column, from zero";
        0x064 last_column: Bits<COLUMN_BITS> = "The window's last column";
        0x068 first_row: Bits<ROW_BITS> = "The window's first row, from zero";
        0x06c last_row: Bits<ROW_BITS> = "The window's last row";
        0x070 adc_latency: Bits<{ Adc::LATENCY_BITS }> = "Conversions between a sample and its code";
        0x074 adc_sample_point: Bits<INTERVAL_BITS> = "Column address to adc_convert rising, in ticks";
        0x078 adc_data_delay: Bits<INTERVAL_BITS> = "adc_convert rising to the edge that takes adc_data, in ticks";
        0x080 t_row_clk: Bits<INTERVAL_BITS> = interval(&FACTS, "t_row_clk");
        0x084 t_col_clk: Bits<COLUMN_CLOCK_BITS> = interval(&FACTS, "t_col_clk");
        0x088 t1: Bits<INTERVAL_BITS> = interval(&FACTS, "t1");
        0x08c t2: Bits<INTERVAL_BITS> = interval(&FACTS, "t2");
        0x090 t3: Bits<INTERVAL_BITS> = interval(&FACTS, "t3");
        0x094 t_shr: Bits<INTERVAL_BITS> = interval(&FACTS, "t_shr");
        0x098 t4: Bits<INTERVAL_BITS> = interval(&FACTS, "t4");
        0x09c t_tra: Bits<INTERVAL_BITS> = interval(&FACTS, "t_tra");
        0x0a0 t5: Bits<INTERVAL_BITS> = interval(&FACTS, "t5");
        0x0a4 t_shs: Bits<INTERVAL_BITS> = interval(&FACTS, "t_shs");
        0x0a8 t6: Bits<INTERVAL_BITS> = interval(&FACTS, "t6");
        0x0ac t_data: Bits<INTERVAL_BITS> = interval(&FACTS, "t_data");
        0x0b0 t_rst_global: Bits<INTERVAL_BITS> = interval(&FACTS, "t_rst_global");
        0x0b4 t_enable: Bits<WAIT_BITS> = interval(&FACTS, "t_enable");
        0x0c0 slot_time: Bits<SLOT_BITS> = "The least length of a frame's slots, in ticks; interleaved ones must all be equal";
        0x0c4 direct_clear: Bit = "1: clear with PIX_RST_GLOBAL. 0: with PIX_RST and PIX_TRA";
        0x0c8 global_scrub: Bit = "1: between frames, clear all rows at once. 0: in turn";
        0x0cc use_table: Bit = "1: read the table's regions, if it has any. 0: read the window";
        0x0d0 spare_slots: Bits<ROW_BITS> = "Slots of each frame that clear the table's unused rows";
    }
    wide {
        0x050 0x054 exposure: Bits<FRAME_BITS> = "The end of a row's clear to PIX_TRA falling, in ticks";
        0x058 0x05c frame_period: Bits<FRAME_BITS> = "From one free-running frame to the next, in ticks";
    }
    limits at 0x100 for plan {
        floors {
            0 t_enable_limited t_enable: Bits<WAIT_BITS> = plan.clock.at_least(T_ENABLE_MIN);
        }
        reported {
            16 window_limited = "A row of the window or the table was off the array, and was not read";
        }
    }
    queues with applied {
        0x0e0 table_row row_written: Bits<ROW_WORD_BITS> = "The next row word of the table being loaded";
        0x0e4 table_run run_written: Bits<RUN_WORD_BITS> = "The next run word of the table being loaded";
    }
}
