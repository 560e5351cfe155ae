//! The KLI-2113's own registers. An address, once given, is never changed.

use pixseq_plan::sensors::kli2113::{HALF_BITS, INTERVAL_BITS, LINE_BITS};
use pixseq_plan::{Adc, FRAME_BITS};
use pixseq_spec::Ticks;
use pixseq_spec::sensors::kli2113::{
    FACTS, T_LOG1_MIN, T_PD_MIN, T_RST_MIN, T_SD_MIN, T_TG1_MIN, T_TG2_MIN,
};

use super::{CELL_BITS, least_half_cell};
use crate::hdl::*;
use crate::host::bank::{bank, codes, interval};

bank! {
    /// The sensor's settings. A write goes to shadow_*, and a commit copies all to active_*.
    bank as "settings";
    read {}
    pulse {}
    live {}
    shadowed until apply {
        0x040 mode: Bit = codes(FACTS.modes.iter().map(|mode| mode.name.as_str()));
        0x044 edge_trigger: Bit = "1: a frame waits for a trigger. 0: free-running";
        0x048 line_trigger: Bit = "1, with edge_trigger: every line waits for one";
        0x060 first_cell: Bits<CELL_BITS> = "The first cell that is delivered, from 0 to 2127. Summing pairs it with the next";
        0x064 last_cell: Bits<CELL_BITS> = "The last cell that is delivered";
        0x06c last_line: Bits<LINE_BITS> = "Lines in a frame, less one";
        0x070 adc_latency: Bits<{ Adc::LATENCY_BITS }> = "Conversions between a sample and its code";
        0x074 adc_sample_point: Bits<INTERVAL_BITS> = "PHI2S falling to adc_convert rising, in ticks";
        0x078 adc_data_delay: Bits<INTERVAL_BITS> = "adc_convert rising to the edge that takes adc_data, in ticks";
        0x080 half_cell: Bits<HALF_BITS> = "Half a period of PHI1 and PHI2, in ticks; the minimum is 25 ns";
        0x084 t_sample: Bits<INTERVAL_BITS> = "PHI2S falling to adc_sample falling, in ticks";
        0x088 t_sd: Bits<INTERVAL_BITS> = interval(&FACTS, "t_sd");
        0x08c t_rst: Bits<INTERVAL_BITS> = interval(&FACTS, "t_rst");
        0x090 t_ref: Bits<INTERVAL_BITS> = "PHIR falling to adc_clamp falling, in ticks; may be 0. What is left of the pixel is t_cd";
        0x094 t_pd: Bits<INTERVAL_BITS> = interval(&FACTS, "t_pd");
        0x098 t_tg1: Bits<INTERVAL_BITS> = interval(&FACTS, "t_tg1");
        0x09c t_tg2: Bits<INTERVAL_BITS> = interval(&FACTS, "t_tg2");
        0x0a0 t_log1: Bits<INTERVAL_BITS> = interval(&FACTS, "t_log1");
    }
    wide {
        0x050 0x054 exposure: Bits<FRAME_BITS> = "The start of a line's exposure to TG1 falling, in ticks";
        0x058 0x05c frame_period: Bits<FRAME_BITS> = "From one line to the next, in ticks; with line_trigger, the least";
        0x0b0 0x0b4 delay_r: Bits<FRAME_BITS> = "How much shorter than exposure the red one is, in ticks";
        0x0b8 0x0bc delay_g: Bits<FRAME_BITS> = "How much shorter than exposure the green one is, in ticks";
        0x0c0 0x0c4 delay_b: Bits<FRAME_BITS> = "How much shorter than exposure the blue one is, in ticks";
    }
    limits at 0x100 for plan {
        floors {
            0 half_cell_limited half_cell: Bits<HALF_BITS> = least_half_cell(plan);
            1 t_sd_limited t_sd: Bits<INTERVAL_BITS> = plan.clock.at_least(T_SD_MIN);
            2 t_rst_limited t_rst: Bits<INTERVAL_BITS> = plan.clock.at_least(T_RST_MIN);
            3 t_pd_limited t_pd: Bits<INTERVAL_BITS> = plan.clock.at_least(T_PD_MIN);
            4 t_tg1_limited t_tg1: Bits<INTERVAL_BITS> = plan.clock.at_least(T_TG1_MIN);
            5 t_tg2_limited t_tg2: Bits<INTERVAL_BITS> = plan.clock.at_least(T_TG2_MIN);
            6 t_log1_limited t_log1: Bits<INTERVAL_BITS> = plan.clock.at_least(T_LOG1_MIN);
            7 t_sample_limited t_sample: Bits<INTERVAL_BITS> = Ticks(1);
        }
        reported {
            16 pixel_limited = "t_sample, t_sd, t_rst and t_ref did not fit the pixel, and an edge was moved to its limit";
            17 exposure_limited = "exposure, less a colour's delay, was shorter than t_log2 and t_pd, and the transfer waited";
            18 adc_sample_point_limited = "adc_sample_point was not between t_sample and the pixel's end, and is held at that end";
        }
    }
}
