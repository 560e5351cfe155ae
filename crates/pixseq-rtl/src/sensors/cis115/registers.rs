//! The CIS115's own registers. An address, once given, is never changed.

use pixseq_plan::Adc;
use pixseq_plan::FRAME_BITS;
use pixseq_plan::sensors::cis115::{INTERVAL_BITS, WAIT_BITS};
use pixseq_spec::sensors::cis115::{
    FACTS, T_DATA_MIN, T_ENABLE_MIN, T_START_MIN, T1_MIN, T8_MIN, TEST_ADDRESSES,
};

use super::ROW_BITS;
use crate::hdl::*;
use crate::host::bank::{bank, codes, interval};

bank! {
    /// The sensor's settings. A write goes to shadow_*, and a commit copies all to active_*.
    bank as "settings";
    read {
        0x030 temperature {
            0 temperature_code: Bits<{ Adc::LANE_BITS }> = "The ADC's code for output 1 at the last reading";
            16 temperature_valid: Bit = "The reading last asked for has arrived";
        }
    }
    pulse {
        0x034 measure { 0 read_temperature = "Read the temperature sensor after the frame in progress"; }
    }
    live {}
    shadowed until apply {
        0x040 mode: Bits<2> = codes(FACTS.modes.iter().map(|mode| mode.name.as_str()));
        0x044 edge_trigger: Bit = "1: each trigger takes one frame. 0: free-running";
        0x048 interleave: Bit = "1: each row also clears another, so that the clear and read sweeps can overlap";
        0x04c test_address: Bits<3> = codes(TEST_ADDRESSES);
        0x060 first_column: Bits<ROW_BITS> = "The window's first column, from zero";
        0x064 last_column: Bits<ROW_BITS> = "The window's last column";
        0x068 first_row: Bits<ROW_BITS> = "The window's first row, from zero";
        0x06c last_row: Bits<ROW_BITS> = "The window's last row";
        0x070 adc_latency: Bits<{ Adc::LATENCY_BITS }> = "Conversions between a sample and its code";
        0x074 adc_sample_point: Bits<INTERVAL_BITS> = "Column address to adc_convert rising, in ticks";
        0x078 adc_data_delay: Bits<INTERVAL_BITS> = "adc_convert rising to the edge that takes adc_data, in ticks";
        0x080 t1: Bits<INTERVAL_BITS> = interval(&FACTS, "t1");
        0x084 t2: Bits<INTERVAL_BITS> = interval(&FACTS, "t2");
        0x088 t3: Bits<INTERVAL_BITS> = interval(&FACTS, "t3");
        0x08c t_shr: Bits<INTERVAL_BITS> = interval(&FACTS, "t_shr");
        0x090 t4: Bits<INTERVAL_BITS> = interval(&FACTS, "t4");
        0x094 t_tra: Bits<INTERVAL_BITS> = interval(&FACTS, "t_tra");
        0x098 t5: Bits<INTERVAL_BITS> = interval(&FACTS, "t5");
        0x09c t_shs: Bits<INTERVAL_BITS> = interval(&FACTS, "t_shs");
        0x0a0 t6: Bits<INTERVAL_BITS> = interval(&FACTS, "t6");
        0x0a4 t7: Bits<INTERVAL_BITS> = interval(&FACTS, "t7");
        0x0a8 t8: Bits<INTERVAL_BITS> = interval(&FACTS, "t8");
        0x0ac t9: Bits<INTERVAL_BITS> = interval(&FACTS, "t9");
        0x0b0 t_data: Bits<INTERVAL_BITS> = interval(&FACTS, "t_data");
        0x0b4 t10: Bits<INTERVAL_BITS> = interval(&FACTS, "t10");
        0x0b8 t_enable: Bits<WAIT_BITS> = interval(&FACTS, "t_enable");
        0x0bc t_start: Bits<WAIT_BITS> = interval(&FACTS, "t_start");
    }
    wide {
        0x050 0x054 exposure: Bits<FRAME_BITS> = "TRA falling in a row's clear to TRA falling in its read, in ticks";
        0x058 0x05c frame_period: Bits<FRAME_BITS> = "From one free-running frame to the next, in ticks";
    }
    limits at 0x100 for plan {
        floors {
            0 t1_limited t1: Bits<INTERVAL_BITS> = plan.clock.at_least(T1_MIN);
            1 t8_limited t8: Bits<INTERVAL_BITS> = plan.clock.at_least(T8_MIN);
            2 t_data_limited t_data: Bits<INTERVAL_BITS> = plan.clock.at_least(T_DATA_MIN);
            3 t_enable_limited t_enable: Bits<WAIT_BITS> = plan.clock.at_least(T_ENABLE_MIN);
            4 t_start_limited t_start: Bits<WAIT_BITS> = plan.clock.at_least(T_START_MIN);
        }
        reported {
            16 window_limited = "A row or the first column of the window was off the array, and is held on it";
        }
    }
}
