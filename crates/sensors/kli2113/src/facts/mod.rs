//! onsemi KLI-2113, from its data sheet.
//!
//! A cell is one period of φ1 and φ2, counted from φ2's rise. Which edges Table 10's symbols span
//! is shown only in Figure 9, so each interval's `about` is an assumption.

mod wiring;

use std::sync::LazyLock;

use pixseq_spec::Floor::Minimum;
use pixseq_spec::Role::{Control, OutputReset};
use pixseq_spec::{Facts, Hertz, Interval, Level, Mode, Pin, Seconds};

/// Photodiodes in an array (Table 1).
pub const COLUMNS: u32 = 2098;
/// Arrays, each with a shift register and an output of its own: red, green and blue.
pub const OUTPUTS: usize = 3;
/// Pixel pitches from one array to the next (Table 1, which misprints 112 µm as mm).
pub const SPACING: u32 = 8;
/// Cells in a shift register: Table 5's note 5 counts 4256 transfers.
pub const CELLS: u32 = 2128;
/// The cells before the first photodiode's. This is assumed.
pub const LEADING_CELLS: u32 = 16;
/// The shielded cells straight after the last photodiode's. The data sheet's text says only that
/// there is a dark reference, so their number and their place are assumed.
pub const DARK_CELLS: u32 = 12;
/// Volts at an output per electron (Table 5).
pub const VOLTS_PER_ELECTRON: f64 = 11.5e-6;

/// What an output takes to settle to 1 %, if its 75 MHz are those of a single pole (Table 5).
pub const OUTPUT_SETTLING: Seconds = Seconds::ns(10);

/// The fastest φ1 and φ2 (Table 7).
pub const PIXEL_RATE_MAX: Hertz = Hertz::mhz(20);
/// The rate at which the sensor is specified (Table 5).
pub const PIXEL_RATE_NOMINAL: Hertz = Hertz::mhz(2);
/// The shortest cell (Table 10).
pub const CELL_MIN: Seconds = Seconds::ns(50);
/// The shortest line (Table 10).
pub const LINE_MIN: Seconds = Seconds::us(108);
/// TG1 and TG2 high together (Table 10).
pub const T_PD_MIN: Seconds = Seconds::us(1);
/// TG1 falling to TG2 falling (Table 10).
pub const T_TG1_MIN: Seconds = Seconds::ns(500);
/// TG2 falling to φ2 rising (Table 10).
pub const T_TG2_MIN: Seconds = Seconds::ns(500);
/// The width of a LOG pulse (Table 10).
pub const T_LOG1_MIN: Seconds = Seconds::us(1);
/// LOG falling to TG1 rising (Table 10).
pub const T_LOG2_MIN: Seconds = Seconds::us(1);
/// The width of φR (Table 10).
pub const T_RST_MIN: Seconds = Seconds::ns(9);
/// The clamp strobe falling to φ2s falling (Table 10).
pub const T_CD_MIN: Seconds = Seconds::ns(5);
/// The sample strobe falling to φR rising (Table 10).
pub const T_SD_MIN: Seconds = Seconds::ns(5);

/// Indices into [`FACTS`]`.pins`.
#[allow(missing_docs)]
pub mod pin {
    pub const PHI1: usize = 0;
    pub const PHI2: usize = 1;
    pub const PHI2S: usize = 2;
    pub const PHI_R: usize = 3;
    pub const TG1: usize = 4;
    pub const TG2: usize = 5;
    /// Red, green and blue.
    pub const LOG: [usize; 3] = [6, 7, 8];
    pub const CLAMP: usize = 9;
    pub const SAMPLE: usize = 10;
    /// How many pins and buses the sequencer drives.
    pub const COUNT: usize = 11;
}

/// Table 4, and the strobes of the board's correlated double sampler.
fn pins() -> [Pin; pin::COUNT] {
    let level = Level::new([4.75, 5.0, 5.25], "Table 9");
    [
        Pin::new(Control, "PHI1", "phi1", &level, &["15"], "Shift register, phase 1"),
        Pin::new(Control, "PHI2", "phi2", &level, &["14"], "Shift register, phase 2"),
        Pin::new(
            Control,
            "PHI2S",
            "phi2s",
            &level,
            &["13"],
            "Summing gate: its fall puts charge on the output",
        ),
        Pin::new(OutputReset, "PHIR", "phi_r", &level, &["4"], "Resets the outputs"),
        Pin::new(Control, "TG1", "tg1", &level, &["18"], "Inner transfer gate"),
        Pin::new(Control, "TG2", "tg2", &level, &["11"], "Outer transfer gate"),
        Pin::new(Control, "LOGR", "log_r", &level, &["5"], "High drains the red photodiodes"),
        Pin::new(Control, "LOGG", "log_g", &level, &["6"], "High drains the green photodiodes"),
        Pin::new(Control, "LOGB", "log_b", &level, &["22"], "High drains the blue photodiodes"),
        Pin::to_board("CLAMP", "adc_clamp", "To the board: its fall holds the reset level"),
        Pin::to_board("SAMPLE", "adc_sample", "To the board: its fall holds the video level"),
    ]
}

fn table_10(key: &str, about: &str, least: Seconds) -> Interval {
    Interval::new(key, least, Minimum(least), "Table 10", about)
}

/// The KLI-2113.
pub static FACTS: LazyLock<Facts> = LazyLock::new(|| Facts {
    name: "kli2113".into(),
    title: "onsemi KLI-2113, trilinear colour CCD".into(),
    datasheet: "onsemi's KLI-2113 data sheet".into(),
    caveat: None,
    width: COLUMNS,
    height: OUTPUTS as u32,
    outputs: OUTPUTS,
    fastest_clock: None,
    clock_pin: None,
    pins: pins().into(),
    answers: Vec::new(),
    wiring: wiring::wiring(),
    modes: vec![
        Mode::new("full", "2098 pixels to a line"),
        Mode::new("summing", "1049 pixels to a line, each the sum of two"),
    ],
    intervals: vec![
        table_10("t_pd", "TG1 and TG2 high together", T_PD_MIN),
        table_10("t_tg1", "TG1 falling to TG2 falling", T_TG1_MIN),
        table_10("t_tg2", "TG2 falling to the shift register's restart", T_TG2_MIN),
        table_10("t_log1", "The shortest LOG pulse", T_LOG1_MIN),
        table_10("t_log2", "Least time from LOG falling to TG1 rising", T_LOG2_MIN),
        table_10("t_rst", "The width of PHIR", T_RST_MIN),
        table_10("t_cd", "adc_clamp falling to PHI2S falling", T_CD_MIN),
        table_10("t_sd", "adc_sample falling to PHIR rising", T_SD_MIN),
    ],
    origin: None,
});
