//! Teledyne e2v CIS115, from datasheet A1A-785580 version 3.

mod wiring;

use crate::Floor::{Minimum, Typical};
use crate::{Floor, Interval, Level, Mode, Pin, Seconds, Sensor};

/// Rows of the array (Table 1).
pub const ROWS: u32 = 2000;
/// Columns behind each output (Table 10).
pub const BLOCK_COLUMNS: u32 = 376;
/// Pairs of IMAGEREF and IMAGESIG pins.
pub const OUTPUTS: usize = 4;

/// Output settling time to 99 % (Table 1).
pub const OUTPUT_SETTLING: Seconds = Seconds::ns(160);
/// Volts at the output per electron (Table 1, CVF).
pub const VOLTS_PER_ELECTRON: f64 = 50e-6;

/// The test addresses in the order of Table 8, which runs from row 2048 down to row 2041.
pub const TEST_ADDRESSES: [&str; 8] = [
    "vnbias",
    "vpbias",
    "vdec",
    "itest_pix",
    "itest_read",
    "vtestbuf",
    "column_buffers",
    "output_buffers",
];

/// Indices into [`SENSOR`]`.pins`.
#[allow(missing_docs)]
pub mod pin {
    pub const ENABLE: usize = 0;
    pub const R_ADDR_EN: usize = 1;
    pub const R_ADDR: usize = 2;
    pub const RST: usize = 3;
    pub const SEL: usize = 4;
    pub const SHR: usize = 5;
    pub const TRA: usize = 6;
    pub const SHS: usize = 7;
    pub const C_ADDR_EN: usize = 8;
    pub const C_ADDR: usize = 9;
    pub const VREFR_SEL: usize = 10;
}

/// Table 12.
#[rustfmt::skip]
const PINS: [Pin; 11] = [
    Pin::new("ENABLE", "enable", &["75"], "Turns the analogue blocks on"),
    Pin::new("R_ADDR_EN", "r_addr_en", &["96"], "Enables the row decoder"),
    Pin::new("R_ADDR", "r_addr", &["97", "98", "99", "100", "101", "102", "103", "104", "105", "106", "107"], "Row address, Gray coded"),
    // The name `rst` belongs to the core's own reset.
    Pin::new("RST", "pix_rst", &["89"], "Resets the sense nodes of the addressed row"),
    Pin::new("SEL", "sel", &["88"], "Connects the addressed row to the columns"),
    Pin::new("SHR", "shr", &["73"], "Samples the reset level"),
    Pin::new("TRA", "tra", &["90"], "Moves charge from photodiode to sense node"),
    Pin::new("SHS", "shs", &["74"], "Samples the signal level"),
    Pin::new("C_ADDR_EN", "c_addr_en", &["78"], "Enables the column decoders"),
    Pin::new("C_ADDR", "c_addr", &["79", "80", "81", "82", "83", "84", "85", "86", "87"], "Column address of all four outputs, Gray coded"),
    Pin::to_board("VREFR_SEL", "vrefr_sel", "Asks the board for the second VREFR level"),
];

const fn table4(key: &'static str, ns: u64, floor: Floor, about: &'static str) -> Interval {
    Interval { key, about, default: Seconds::ns(ns), floor, source: "Table 4" }
}

/// The datasheet gives no figure for shortening these, only that it measured at the typical value.
const UNMEASURED: Floor = Typical("the datasheet's noise and linearity were not measured there");

/// Row address stable, with RST high, to SEL rising.
pub const T1_MIN: Seconds = Seconds::ns(500);
/// SEL falling to a change of row address.
pub const T8_MIN: Seconds = Seconds::ns(500);
/// One column at the maximum of 10 Mpixel/s (Table 1).
pub const T_DATA_MIN: Seconds = Seconds::ns(100);
/// ENABLE rising to the circuits being ready (power-up step 4).
pub const T_ENABLE_MIN: Seconds = Seconds::us(200);
/// Settling of the temperature sensor (Table 11).
pub const T_START_MIN: Seconds = Seconds::us(1000);

#[rustfmt::skip]
const INTERVALS: [Interval; 16] = [
    table4("t1", 500, Minimum(T1_MIN), "Row address and RST to SEL rising"),
    table4("t2", 100, Typical("SEL feed-through can leave a soft reset"), "SEL rising to RST falling"),
    table4("t3", 400, UNMEASURED, "RST falling to SHR rising"),
    table4("t_shr", 1000, UNMEASURED, "SHR pulse"),
    table4("t4", 500, UNMEASURED, "SHR falling to TRA rising"),
    table4("t_tra", 1000, Typical("lag rises above 1 %"), "TRA pulse"),
    table4("t5", 500, UNMEASURED, "TRA falling to SHS rising"),
    table4("t_shs", 1000, UNMEASURED, "SHS pulse"),
    table4("t6", 500, UNMEASURED, "SHS falling to SEL falling"),
    table4("t7", 500, UNMEASURED, "SEL falling to C_ADDR_EN rising"),
    table4("t8", 500, Minimum(T8_MIN), "SEL falling to the next row address, at least"),
    table4("t9", 100, UNMEASURED, "C_ADDR_EN rising to the first column address"),
    // Table 4 has 161 ns, which a 100 MHz clock would round to 170 ns and so miss 7.5 frames/s.
    Interval { key: "t_data", about: "One column", default: OUTPUT_SETTLING, floor: Minimum(T_DATA_MIN), source: "Table 1" },
    table4("t10", 100, UNMEASURED, "End of the last column to C_ADDR_EN falling"),
    Interval { key: "t_enable", about: "ENABLE rising to the first row of the flush", default: T_ENABLE_MIN, floor: Minimum(T_ENABLE_MIN), source: "power-up step 4" },
    Interval { key: "t_start", about: "Settling of the temperature sensor or a test level", default: T_START_MIN, floor: Minimum(T_START_MIN), source: "Table 11" },
];

/// The CIS115.
pub static SENSOR: Sensor = Sensor {
    name: "cis115",
    title: "Teledyne e2v CIS115, back-illuminated CMOS with a rolling shutter",
    datasheet: "Teledyne e2v A1A-785580 version 3",
    caveat: None,
    width: BLOCK_COLUMNS * OUTPUTS as u32,
    height: ROWS,
    scan: None,
    outputs: OUTPUTS,
    fastest_clock: None,
    clock_pin: None,
    // From 0.7 times VDIG to 0.3 V above it.
    levels: &[Level::new("", [2.31, 3.3, 3.6], "Table 13")],
    pins: &PINS,
    answers: &[],
    wiring: &wiring::WIRING,
    modes: &[
        Mode { name: "rolling", about: "Images with a rolling shutter" },
        Mode {
            name: "transfer",
            about: "Electrical transfer function: a VREFR step takes the place of light",
        },
        Mode { name: "temperature", about: "One reading of the temperature sensor per frame" },
        Mode { name: "test", about: "Selects the Table 8 address named by test.address" },
    ],
    intervals: &INTERVALS,
};
