//! Micron MT9M413, from datasheet version 3.0.
//!
//! The timebase is SYSCLK, so counts of clocks are [`Ticks`]. The clocks of a row are numbered as
//! in Figure 7 of Aptina's Rev. B, where clock 0 is the fall of LD_SHFT_N in a pipelined readout.

mod wiring;

use std::sync::LazyLock;

use pixseq_spec::Floor::Minimum;
use pixseq_spec::Role::{Clock, Control, Enable, Pixels, Status};
use pixseq_spec::{ClockPin, Facts, Hertz, Interval, Level, Mode, PadTiming, Pin, Seconds, Ticks};

/// Columns of the array (Table 10).
pub const COLUMNS: u32 = 1280;
/// Rows of the array (Table 10).
pub const ROWS: u32 = 1024;
/// Pixels in a word of DATA, with the lowest column in the lowest bits (Table 2).
pub const OUTPUTS: usize = 10;
/// Vdrk, the dark signal at the output (Table 9).
pub const DARK_SIGNAL_MV_PER_S: f64 = 50.0;
/// Bits of a pixel.
pub const BITS: u32 = 10;
/// Words in a row (Table 2).
pub const WORDS: u32 = COLUMNS / OUTPUTS as u32;
/// Volts at the ADC per electron (features list).
pub const VOLTS_PER_ELECTRON: f64 = 13e-6;

/// The fastest SYSCLK (Table 3).
pub const SYSCLK_MAX: Hertz = Hertz::mhz(66);
/// STANDBY_N rising, or power-up, to the start of a calibration (Table 3).
pub const T_STANDBY_MIN: Seconds = Seconds::us(1);
/// The width of LRST_N and of CAL_STRT_N.
pub const CALIBRATION_PULSE: Ticks = Ticks(2);
/// LRST_N or CAL_STRT_N to CAL_DONE_N, at most.
pub const CALIBRATION_MAX: Ticks = Ticks(112);
/// The width of ROW_DONE_N and of CAL_DONE_N.
pub const DONE_PULSE: Ticks = Ticks(2);

/// A pipelined row.
pub const ROW_PERIOD: Ticks = Ticks(132);
/// DATA_READ_EN_N falling to ROW_STRT_N falling, at least. Also the clock in which the latter does.
pub const READ_TO_START: Ticks = Ticks(2);
/// The shortest ROW_STRT_N.
pub const ROW_STRT_MIN: Ticks = Ticks(2);
/// The longest ROW_STRT_N.
pub const ROW_STRT_MAX: Ticks = Ticks(100);
/// ROW_STRT_N falling to a change of ROW_ADDR, at least: from clock 2 to clock 67 of Figure 7.
pub const ROW_ADDR_HOLD: Ticks = Ticks(65);
/// ROW_STRT_N falling to the start of the reset of the row's pixel memory, roughly.
pub const MEMORY_RESET: Ticks = Ticks(20);
/// ROW_STRT_N falling to ROW_DONE_N falling, in one phase of the row logic's halved clock.
pub const ROW_DONE_MIN: Ticks = Ticks(128);
/// The same in the other phase.
pub const ROW_DONE_MAX: Ticks = Ticks(129);
/// The width of LD_SHFT_N and DATA_READ_EN_N, which fall in clock 0.
pub const SHIFT_PULSE: Ticks = Ticks(131);
/// LD_SHFT_N falling to the first word.
pub const DATA_LATENCY: Ticks = Ticks(3);

/// A PG_N or TX_N pulse: exactly this in simultaneous mode, and at least this in sequential mode.
pub const SHUTTER_PULSE: Ticks = Ticks(64);
/// The first clock of a row in which such a pulse is low.
pub const SHUTTER_FIRST_CLOCK: Ticks = Ticks(66);
/// The clock of a row in which PG_N is low between the exposures of simultaneous mode.
pub const SHORT_PG_CLOCK: Ticks = Ticks(130);
/// The width of that pulse.
pub const SHORT_PG_PULSE: Ticks = Ticks(1);
/// The least that PG_N and TX_N are low together to clear the pixel memory.
pub const CLEAR_MIN: Ticks = Ticks(10);
/// The shortest TX_N pulse of a single frame. The longest is [`SHUTTER_PULSE`].
pub const SINGLE_TX_MIN: Ticks = Ticks(10);
/// TX_N rising to PG_N falling in sequential mode, at least.
pub const TX_TO_PG_MIN: Ticks = Ticks(1);
/// The same in a single frame, for which the datasheet wants more than one clock.
pub const SINGLE_TX_TO_PG_MIN: Ticks = Ticks(2);

/// Indices into [`FACTS`]`.pins`.
#[allow(missing_docs)]
pub mod pin {
    pub const STANDBY_N: usize = 0;
    pub const LRST_N: usize = 1;
    pub const CAL_STRT_N: usize = 2;
    pub const DARK_OFF_EN_N: usize = 3;
    pub const ROW_ADDR: usize = 4;
    pub const ROW_STRT_N: usize = 5;
    pub const LD_SHFT_N: usize = 6;
    pub const DATA_READ_EN_N: usize = 7;
    pub const PG_N: usize = 8;
    pub const TX_N: usize = 9;
    /// How many pins and buses the sequencer drives.
    pub const COUNT: usize = 10;
}

/// Indices into [`FACTS`]`.answers`.
#[allow(missing_docs)]
pub mod output {
    pub const DATA: usize = 0;
    pub const ROW_DONE_N: usize = 1;
    pub const CAL_DONE_N: usize = 2;
}

/// Table 3.
#[rustfmt::skip]
fn pins() -> [Pin; pin::COUNT] {
    let level = level();
    [
        Pin::new(Enable, "STANDBY_N", "standby_n", &level, &["H2"], "Low for the low-power state"),
        Pin::new(Control, "LRST_N", "lrst_n", &level, &["L1"], "Resets the logic, which then calibrates the ADCs"),
        Pin::new(Control, "CAL_STRT_N", "cal_strt_n", &level, &["L2"], "Calibrates the ADCs"),
        Pin::new(Control, "DARK_OFF_EN_N", "dark_off_en_n", &level, &["F1"], "Low to take the dark offset off every pixel"),
        Pin::new(Control, "ROW_ADDR", "row_addr", &level, &["G18", "H16", "H15", "F18", "G17", "F17", "E18", "G15", "F16", "D18"], "Row address, binary"),
        Pin::new(Control, "ROW_STRT_N", "row_strt_n", &level, &["K4"], "Converts the addressed row and clears its pixel memory"),
        Pin::new(Control, "LD_SHFT_N", "ld_shft_n", &level, &["K2"], "Loads the output register; low while it is read"),
        Pin::new(Control, "DATA_READ_EN_N", "data_read_en_n", &level, &["J3"], "Low for a new word on each clock"),
        Pin::new(Control, "PG_N", "pg_n", &level, &["M3"], "Empties every photodiode"),
        Pin::new(Control, "TX_N", "tx_n", &level, &["L4"], "Joins every photodiode to its pixel memory"),
    ]
}

/// One port to a line.
#[rustfmt::skip]
const DATA_PINS: [&str; OUTPUTS * BITS as usize] = [
    "T13", "U14", "V15", "T14", "V16", "T15", "U16", "R14", "V18", "P15",
    "D14", "A16", "C16", "E13", "D15", "A18", "E14", "B18", "D17", "E16",
    "W11", "U10", "V11", "R11", "V12", "W13", "U12", "V13", "R12", "V14",
    "B11", "C12", "A12", "B12", "E11", "B13", "C14", "D13", "E12", "C15",
    "U6", "V7", "T8", "R9", "V8", "U8", "V9", "T9", "V10", "R10",
    "C8", "A7", "D9", "E9", "A8", "C10", "A9", "D10", "B10", "C11",
    "T4", "R6", "V3", "W3", "R7", "W4", "T6", "V5", "R8", "V6",
    "E6", "D5", "C5", "D6", "A3", "C6", "D7", "A5", "E8", "A6",
    "M5", "P2", "N3", "T1", "P3", "U1", "P4", "T2", "V1", "R4",
    "H5", "E3", "E2", "D1", "D3", "E4", "C2", "A1", "F5", "B2",
];

/// The pins that the sensor drives (Table 3). Levels are passed around in this order.
fn answers() -> [Pin; 3] {
    let level = level();
    [
        Pin::new(Pixels, "DATA", "data", &level, &DATA_PINS, "Ten neighbouring pixels of ten bits"),
        Pin::new(
            Status,
            "ROW_DONE_N",
            "row_done_n",
            &level,
            &["L5"],
            "Pulses when a row has been converted",
        ),
        Pin::new(
            Status,
            "CAL_DONE_N",
            "cal_done_n",
            &level,
            &["L3"],
            "Pulses when a calibration has ended",
        ),
    ]
}

/// The voltage of a high on every digital pin.
fn level() -> Level {
    Level::new([2.0, 3.3, 3.6], "Table 5")
}

/// The MT9M413.
pub static FACTS: LazyLock<Facts> = LazyLock::new(|| Facts {
    name: "mt9m413".into(),
    title: "Micron MT9M413, high-speed CMOS with a global shutter and digital outputs".into(),
    datasheet: "Micron MT9M413 version 3.0".into(),
    caveat: None,
    width: COLUMNS,
    height: ROWS,
    outputs: OUTPUTS,
    fastest_clock: Some(SYSCLK_MAX),
    clock_pin: Some(ClockPin {
        pin: Pin::new(
            Clock,
            "SYSCLK",
            "sysclk",
            &level(),
            &["G3"],
            "The sequencer's clock, inverted",
        ),
        multiple: 1,
        // Table 4 has two figures for setup and hold. A board gives the longer.
        timing: Some(PadTiming {
            setup: Seconds::ns(4),
            hold: Seconds::ns(4),
            least_setup: Seconds::ns(3),
            least_hold: Seconds::ns(3),
            source: "Table 4",
            answer: (Seconds::ns(1), Seconds::ns(3)),
        }),
    }),
    pins: pins().into(),
    answers: answers().into(),
    wiring: wiring::wiring(),
    modes: vec![
        Mode::new("simultaneous", "Global shutter, exposing while the last frame is read"),
        Mode::new("sequential", "Global shutter, exposing and reading in turn"),
        Mode::new("single", "Global shutter, one frame from a cleared array"),
        Mode::new("ers", "Rolling shutter: a row is exposed from one read to the next"),
    ],
    intervals: vec![Interval::new(
        "t_standby",
        T_STANDBY_MIN,
        Minimum(T_STANDBY_MIN),
        "Table 3",
        "STANDBY_N rising to calibration",
    )],
    origin: None,
});
