//! The MT9M413's own registers. An address, once given, is never changed.

use pixseq_plan::FRAME_BITS;
use pixseq_plan::sensors::mt9m413::{DELAY_BITS, INTERVAL_BITS};
use pixseq_spec::sensors::mt9m413::{FACTS, T_STANDBY_MIN};

use super::{LANE_BITS, ROW_BITS, WORD_BITS};
use crate::hdl::*;
use crate::host::bank::{bank, codes, interval};

bank! {
    /// The sensor's settings. A write goes to shadow_*, and a commit copies all to active_*.
    bank as "settings";
    read {
        0x030 sensor_status {
            0 calibrated: Bit = "The sensor has answered the calibration last asked for";
            1 asleep: Bit = "STANDBY_N is low";
            2 cal_timeout: Bit = "A calibration had no CAL_DONE_N within 256 clocks";
            3 row_timeout: Bit = "A row had no ROW_DONE_N at 128 or 129 clocks";
        }
    }
    pulse {
        0x034 sensor_command {
            0 calibrate = "Pulse CAL_STRT_N after the frame in progress";
            1 clear_timeouts = "Clear cal_timeout and row_timeout";
        }
    }
    live {
        0x038 power { 0 standby = "1: go to standby after the frame in progress. 0: wake and calibrate"; }
    }
    shadowed until apply {
        0x040 mode: Bits<2> = codes(FACTS.modes.iter().map(|mode| mode.name.as_str()));
        0x044 edge_trigger: Bit = "1: each trigger takes one frame. 0: free-running";
        0x048 interleave: Bit = "1: in ERS, each row also clears another, so that the clear and read sweeps can overlap";
        0x04c burst: Bit = "1: a row is shifted out before the next is converted. 0: pipelined";
        0x060 first_word: Bits<WORD_BITS> = "The window's first column div 10";
        0x064 last_word: Bits<WORD_BITS> = "first_word, plus the beats in a line, less one";
        0x068 first_row: Bits<ROW_BITS> = "The window's first row, from zero";
        0x06c last_row: Bits<ROW_BITS> = "The last row that is read";
        0x070 first_lane: Bits<LANE_BITS> = "The window's first column mod 10";
        0x074 spare_lanes: Bits<LANE_BITS> = "Lanes of a line's last beat that hold no pixel";
        0x078 row_step: Bits<ROW_BITS> = "From one row that is read to the next";
        0x07c capture_delay: Bits<DELAY_BITS> = "Ticks that the board adds between the core's pins and the sensor's answer";
        0x080 t_standby: Bits<INTERVAL_BITS> = interval(&FACTS, "t_standby");
        0x084 line_blanking: Bits<INTERVAL_BITS> = "Added to each row, in ticks; may be 0";
        0x088 dark_offset: Bit = "1: DARK_OFF_EN_N is low";
    }
    wide {
        0x050 0x054 exposure: Bits<FRAME_BITS> = "PG_N rising to TX_N rising, or in ERS a row's clear to its read, in ticks";
        0x058 0x05c frame_period: Bits<FRAME_BITS> = "From one free-running frame to the next, in ticks";
    }
    limits at 0x100 for plan {
        floors {
            0 t_standby_limited t_standby: Bits<INTERVAL_BITS> = plan.clock.at_least(T_STANDBY_MIN);
        }
        reported {}
    }
}
