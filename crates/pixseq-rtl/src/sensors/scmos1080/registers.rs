//! The core's own registers for the sCMOS. An address, once given, is never changed.

use pixseq_plan::FRAME_BITS;
use pixseq_plan::sensors::scmos1080::{
    BLOCK_BITS, LINE_BITS, ROW_BITS, SPI_BITS, SPI_HALF_MIN, WAKE_BITS,
};
use pixseq_spec::sensors::scmos1080::{FACTS, LINE_MIN};

use super::{CODE_BITS, INDEX_BITS};
use crate::hdl::*;
use crate::host::bank::{bank, codes, interval};

bank! {
    /// The sensor's settings. A write goes to shadow_*, and a commit copies all to active_*.
    bank as "settings";
    read {
        0x030 sensor_status {
            0 configured: Bit = "The sensor's registers hold the active settings";
            1 asleep: Bit = "PWDN_N is low for standby";
            2 read_back_failed: Bit = "A register read back wrong. No frame is taken until a commit succeeds";
            3 frame_timeout: Bit = "A frame had not come eight lines after its last row was due to be read";
            8 failed_register: Bits<INDEX_BITS> = "With read_back_failed: the first such register's place in the table, from 0";
        }
    }
    pulse {
        0x034 sensor_command { 1 clear_timeouts = "Clear frame_timeout"; }
    }
    live {
        0x038 power { 0 standby = "1: power down after the frame in progress. 0: wake and write the registers again"; }
    }
    shadowed until apply {
        0x040 mode: Bit = codes(FACTS.modes.iter().map(|mode| mode.name.as_str()));
        0x044 edge_trigger: Bit = "1: each trigger takes one frame. 0: free-running";
        0x048 anti_bleed: Bit = "1: the rows outside the window are kept empty";
        0x04c fast_tx1: Bit = "1: TX1's edges take 300 ns. 0: 500 ns";
        0x060 first_block: Bits<BLOCK_BITS> = "The window's first column div 16, plus map.block_origin";
        0x064 last_block: Bits<BLOCK_BITS> = "The same for its last column";
        0x068 first_row: Bits<ROW_BITS> = "The window's first row, plus map.row_origin";
        0x06c last_row: Bits<ROW_BITS> = "The same for its last row";
        0x080 t_wake: Bits<WAKE_BITS> = interval(&FACTS, "t_wake");
        0x084 t_line: Bits<LINE_BITS> = "The line time, in ticks; the minimum is 5.4 us";
        0x088 spi_half: Bits<SPI_BITS> = "Half a period of SPI_SCLK, in ticks; the minimum is 2";
        0x08c read_back: Bit = "1: the sensor's registers are read back after they are written";
        0x090 high_offset: Bits<CODE_BITS> = "The high gain's code for no signal";
        0x094 low_offset: Bits<CODE_BITS> = "The low gain's code for no signal";
        0x098 ratio: Bits<16> = "High gain over low gain, times 1024";
        0x09c crossover: Bits<CODE_BITS> = "The high-gain code from which the low gain is used";
        0x0a0 black_level: Bits<CODE_BITS> = "The merged code for no signal";
    }
    wide {
        0x050 0x054 exposure: Bits<FRAME_BITS> = "EXT_TRIGGER's width in ticks; with the global shutter, less the reset frame";
        0x058 0x05c frame_period: Bits<FRAME_BITS> = "From one free-running frame to the next, in ticks";
    }
    limits at 0x100 for plan {
        floors {
            0 t_line_limited t_line: Bits<LINE_BITS> = plan.clock.at_least(LINE_MIN);
            1 spi_half_limited spi_half: Bits<SPI_BITS> = SPI_HALF_MIN;
        }
        reported {
            16 window_limited = "The window was off the array or ran backwards, and is held on the array";
            17 line_limited = "t_line was too short for the window or too long for the sensor's register, and is held to fit";
        }
    }
}
