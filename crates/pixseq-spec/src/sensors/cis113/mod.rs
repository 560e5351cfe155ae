//! e2v CIS113, from datasheet A1A-787285 version 1.

mod wiring;

use crate::Floor::{Minimum, Typical};
use crate::{Floor, Interval, Level, Mode, Pin, Seconds, Sensor};

/// Rows of the array (Table 1).
pub const ROWS: u32 = 4608;
/// Rows in each of the four stitched segments (Table 9).
pub const SEGMENT_ROWS: u32 = 1152;
/// Columns behind each output (Table 10).
pub const BLOCK_COLUMNS: u32 = 240;
/// Pairs of IMAGEREF and IMAGESIG pins. The first four belong to the `_L` half.
pub const OUTPUTS: usize = 8;
/// Columns in each half of the array.
pub const HALF_COLUMNS: u32 = BLOCK_COLUMNS * OUTPUTS as u32 / 2;

/// Output settling time to 99 % (Table 1).
pub const OUTPUT_SETTLING: Seconds = Seconds::ns(420);
/// Volts at the output per electron (Table 1, CVF).
pub const VOLTS_PER_ELECTRON: f64 = 90e-6;
/// CHIP_ENABLE rising to the circuits being ready (power-up step 4).
pub const T_ENABLE_MIN: Seconds = Seconds::us(200);

/// Indices into [`SENSOR`]`.pins`. A pair has the `_L` pin first.
#[allow(missing_docs)]
pub mod pin {
    pub const CHIP_ENABLE: usize = 0;
    pub const CHIP_RST: usize = 1;
    pub const ROW_CLK: [usize; 2] = [2, 5];
    pub const ROW_SER_IN: [usize; 2] = [3, 6];
    pub const ROW_LOAD: [usize; 2] = [4, 7];
    pub const PIX_SEL: [usize; 2] = [8, 9];
    pub const PIX_RST: [usize; 2] = [10, 11];
    pub const PIX_TRA: [usize; 2] = [12, 13];
    pub const PIX_SHR: usize = 14;
    pub const PIX_SHS: usize = 15;
    pub const PIX_RST_GLOBAL: usize = 16;
    pub const PIX_GLB_SHUTTER: usize = 17;
    pub const PIX_LOAD_BUF: usize = 18;
    pub const COL_CLK: usize = 19;
    pub const COL_SER_IN: usize = 20;
    pub const COL_LOAD: usize = 21;
    pub const VREFR_SEL: usize = 22;
}

/// Table 11.
#[rustfmt::skip]
const PINS: [Pin; 23] = [
    Pin::new("CHIP_ENABLE", "chip_enable", &["G9"], "Turns the analogue blocks on"),
    Pin::new("CHIP_RST", "chip_rst", &["E9"], "Low sets every address to all ones"),
    Pin::new("ROW_CLK_L", "row_clk_l", &["A9"], "Row address clock, x below 960 (1.8 V)"),
    Pin::new("ROW_SER_IN_L", "row_ser_in_l", &["B9"], "Row address data (1.8 V)"),
    Pin::new("ROW_LOAD_L", "row_load_l", &["A8"], "Row address load (1.8 V)"),
    Pin::new("ROW_CLK_R", "row_clk_r", &["A2"], "Row address clock, x from 960 (1.8 V)"),
    Pin::new("ROW_SER_IN_R", "row_ser_in_r", &["B2"], "Row address data (1.8 V)"),
    Pin::new("ROW_LOAD_R", "row_load_r", &["A3"], "Row address load (1.8 V)"),
    Pin::new("PIX_SEL_L", "pix_sel_l", &["C8"], "Connects the addressed half row to the columns"),
    Pin::new("PIX_SEL_R", "pix_sel_r", &["C3"], "The same for the other half"),
    Pin::new("PIX_RST_L", "pix_rst_l", &["B6"], "Resets the sense nodes of the addressed half row"),
    Pin::new("PIX_RST_R", "pix_rst_r", &["B5"], "The same for the other half"),
    Pin::new("PIX_TRA_L", "pix_tra_l", &["B8"], "Moves charge from photodiode to sense node"),
    Pin::new("PIX_TRA_R", "pix_tra_r", &["B3"], "The same for the other half"),
    Pin::new("PIX_SHR", "pix_shr", &["A4"], "Samples the reset level"),
    Pin::new("PIX_SHS", "pix_shs", &["A7"], "Samples the signal level"),
    Pin::new("PIX_RST_GLOBAL", "pix_rst_global", &["D8"], "Empties the addressed photodiodes directly"),
    Pin::new("PIX_GLB_SHUTTER", "pix_glb_shutter", &["F9"], "Makes the resets and the transfer act on every row"),
    Pin::new("PIX_LOAD_BUF", "pix_load_buf", &["D9"], "Which sample bank is filled and which is output"),
    Pin::new("COL_CLK", "col_clk", &["A6"], "Column address clock (1.8 V)"),
    Pin::new("COL_SER_IN", "col_ser_in", &["C9", "C6", "C7", "B7", "B4", "C4", "C5", "C2"], "Column address data, one bit for each channel (1.8 V)"),
    Pin::new("COL_LOAD", "col_load", &["A5"], "Column address load (1.8 V)"),
    Pin::to_board("VREFR_SEL", "vrefr_sel", "Asks the board for the second VREFR level"),
];

const fn table6(key: &'static str, ns: u64, floor: Floor, about: &'static str) -> Interval {
    Interval { key, about, default: Seconds::ns(ns), floor, source: "Table 6" }
}

/// The datasheet gives no figure for shortening these, only that it measured at the typical value.
const UNMEASURED: Floor = Typical("the datasheet's noise and linearity were not measured there");
const UNRATED: Floor =
    Typical("the datasheet shows no faster clock, and gives no setup or hold time");

#[rustfmt::skip]
const INTERVALS: [Interval; 14] = [
    Interval { key: "t_row_clk", about: "Period of ROW_CLK", default: Seconds::ns(460), floor: UNRATED, source: "Table 4" },
    Interval { key: "t_col_clk", about: "Period of COL_CLK", default: Seconds::ns(60), floor: UNRATED, source: "Table 5" },
    Interval { key: "t1", about: "A row address being loaded to its first pulse, at least", default: Seconds::ns(200), floor: Typical("the decoder's delay is not stated"), source: "assumed" },
    table6("t2", 1500, Typical("SEL feed-through can leave a soft reset"), "PIX_RST pulse"),
    table6("t3", 750, UNMEASURED, "PIX_RST falling to PIX_SHR rising"),
    table6("t_shr", 1000, UNMEASURED, "PIX_SHR pulse"),
    table6("t4", 250, UNMEASURED, "PIX_SHR falling to PIX_TRA rising"),
    table6("t_tra", 5000, Typical("lag rises above 2 to 3 %"), "PIX_TRA pulse"),
    table6("t5", 500, UNMEASURED, "PIX_TRA falling to PIX_SHS rising"),
    table6("t_shs", 1000, UNMEASURED, "PIX_SHS pulse"),
    table6("t6", 500, UNMEASURED, "PIX_SHS falling to PIX_LOAD_BUF toggling, at least"),
    table6("t_data", 500, Typical("the outputs need 420 ns to settle to 99 %"), "One column"),
    Interval { key: "t_rst_global", about: "PIX_RST_GLOBAL pulse that starts a global exposure", default: Seconds::ns(5000), floor: Typical("the time that a photodiode needs to empty is not stated"), source: "assumed" },
    Interval { key: "t_enable", about: "CHIP_ENABLE rising to CHIP_RST rising", default: T_ENABLE_MIN, floor: Minimum(T_ENABLE_MIN), source: "power-up step 4" },
];

/// The CIS113.
pub static SENSOR: Sensor = Sensor {
    name: "cis113",
    title: "e2v CIS113, back-illuminated CMOS with random access and a rolling or global shutter",
    datasheet: "e2v A1A-787285 version 1",
    caveat: None,
    width: BLOCK_COLUMNS * OUTPUTS as u32,
    height: ROWS,
    scan: None,
    outputs: OUTPUTS,
    fastest_clock: None,
    clock_pin: None,
    // From 0.7 times the supply to 0.3 V above it. Addresses are on VDIG, and the rest on VANA.
    levels: &[
        Level::new("row_", [1.26, 1.8, 2.1], "Table 12"),
        Level::new("col_", [1.26, 1.8, 2.1], "Table 12"),
        Level::new("", [2.415, 3.45, 3.75], "Table 12"),
    ],
    pins: &PINS,
    answers: &[],
    wiring: &wiring::WIRING,
    modes: &[
        Mode { name: "rolling", about: "Images with a rolling shutter" },
        Mode { name: "global", about: "Images with a global shutter, and so without CDS" },
        Mode {
            name: "transfer",
            about: "Electrical transfer function: a VREFR step takes the place of light",
        },
    ],
    intervals: &INTERVALS,
};
