//! A 1080p scientific CMOS sensor, from the conference paper that describes it.
//!
//! The paper gives behaviour and figures, but no pins, SPI format or registers. Everything here
//! that cites no part of it is pixseq's own.
//!
//! A tick is [`LANES`] pixel clocks. With L for the line time and k for a row of the window,
//! counted from 0, `EXT_TRIGGER` works as follows.
//!
//! | Edge at tick t | Rolling shutter | Global shutter |
//! |---|---|---|
//! | Rising | Row k is cleared at t + k L | Row k's node is reset and read at t + k L. TX2 empties the photodiodes until t + rows × L |
//! | Falling | Row k is read at t + k L | TX1 moves all charge at t. Row k's node is read at t + k L |
//!
//! A row leaves the port [`PIPELINE_LINES`] lines after it is read, lowest column first.

mod interface;
mod wiring;

use std::sync::LazyLock;

use pixseq_spec::Role::{Clock, Control, Enable, Pixels, SerialData, Status};
use pixseq_spec::{ClockPin, Facts, Floor, Hertz, Interval, Level, Mode, Pin, Seconds, Ticks};

pub use interface::{Bit, Field, Interface, Piece, SpiFormat, places};

/// Active columns (section II).
pub const COLUMNS: u32 = 1920;
/// Active rows (section II).
pub const ROWS: u32 = 1080;
/// All rows (abstract). At 17.5 µs each they make the 50 frames/s of section III.
pub const ALL_ROWS: u32 = 1144;
/// Columns in a block; a window is made of whole blocks (section II).
pub const BLOCK_COLUMNS: u32 = 16;
/// Bits of each of a pixel's two codes (section II).
pub const ADC_BITS: u32 = 11;
/// Codes per electron at high gain (Table I).
pub const HIGH_GAIN: f64 = 1.4325;
/// Codes per electron at low gain (Table I).
pub const LOW_GAIN: f64 = 0.0475;
/// The most electrons that the high gain measures (Table I).
pub const HIGH_FULL_WELL: f64 = 1300.0;
/// The most electrons that the low gain measures (Table I).
pub const LOW_FULL_WELL: f64 = 37_000.0;
/// The fastest pixel clock (section II).
pub const PIXEL_CLOCK_MAX: Hertz = Hertz::mhz(282);
/// The settling time of the column amplifiers, which no line is shorter than (section II).
pub const LINE_MIN: Seconds = Seconds::ns(5400);
/// 17.5 µs at 141 MHz (section III), to the nearest tick.
pub const LINE_TYPICAL: Ticks = Ticks(617);

/// Pixels that the board's input gearbox hands over in a tick.
pub const LANES: usize = 4;
/// The code for no signal, at either gain.
pub const DARK_CODE: u32 = 100;
/// The signal of the columns' reference input at its bright level, in electrons.
pub const REFERENCE: u32 = 800;
/// Lines from a row's read to its first word: one in each of the two double buffers.
pub const PIPELINE_LINES: u64 = 2;
/// The least that `LINE_VALID` is low between lines.
pub const LINE_GAP_MIN: Ticks = Ticks(4);

/// Indices into [`FACTS`]`.pins`.
#[allow(missing_docs)]
pub mod pin {
    pub const PWDN_N: usize = 0;
    pub const SPI_CS_N: usize = 1;
    pub const SPI_SCLK: usize = 2;
    pub const SPI_MOSI: usize = 3;
    pub const EXT_TRIGGER: usize = 4;
    /// How many pins and buses the sequencer drives.
    pub const COUNT: usize = 5;
}

/// Indices into [`FACTS`]`.answers`.
#[allow(missing_docs)]
pub mod output {
    pub const SPI_MISO: usize = 0;
    pub const FRAME_VALID: usize = 1;
    pub const LINE_VALID: usize = 2;
    pub const DATA: usize = 3;
}

fn pins() -> [Pin; pin::COUNT] {
    let level = level();
    [
        Pin::new(
            Enable,
            "PWDN_N",
            "pwdn_n",
            &level,
            &[],
            "Low shuts the bias and analogue circuits down",
        ),
        Pin::new(Control, "SPI_CS_N", "spi_cs_n", &level, &[], "Low for each SPI word"),
        Pin::new(Control, "SPI_SCLK", "spi_sclk", &level, &[], "SPI clock"),
        Pin::new(Control, "SPI_MOSI", "spi_mosi", &level, &[], "SPI data to the sensor"),
        Pin::new(
            Control,
            "EXT_TRIGGER",
            "ext_trigger",
            &level,
            &[],
            "Rises to begin a frame, and falls to read it",
        ),
    ]
}

/// The pins that the sensor drives. Levels are passed around in this order.
fn answers() -> [Pin; 4] {
    let level = level();
    [
        Pin::new(SerialData, "SPI_MISO", "spi_miso", &level, &[], "SPI data from the sensor"),
        Pin::new(
            Status,
            "FRAME_VALID",
            "frame_valid",
            &level,
            &[],
            "High from a frame's first word to its last",
        ),
        Pin::new(Status, "LINE_VALID", "line_valid", &level, &[], "High with each word of a line"),
        Pin {
            width: 2 * ADC_BITS * LANES as u32,
            ..Pin::new(
                Pixels,
                "DATA",
                "data",
                &level,
                &[],
                "Four pixels of the 22-bit port, the first lowest; each has its high gain lowest",
            )
        },
    ]
}

/// The voltage of a high on every digital pin. The paper gives the standard, and no tolerance.
fn level() -> Level {
    Level::new([1.8, 1.8, 1.8], "section II")
}

/// The 1080p sCMOS.
pub static FACTS: LazyLock<Facts> = LazyLock::new(|| Facts {
    name: "scmos1080".into(),
    title: "1080p scientific CMOS with two gains, set up over SPI".into(),
    datasheet: "a conference paper on a 1080p, 100 frames/s sCMOS sensor".into(),
    caveat: Some(
        "The paper gives no pins, SPI format or registers. The built-in ones are pixseq's own, \
         and not the vendor's. For a real part, enter the vendor's under [spi] and [map]."
            .into(),
    ),
    width: COLUMNS,
    height: ROWS,
    outputs: LANES,
    fastest_clock: Some(Hertz::hz(70_500_000)),
    clock_pin: Some(ClockPin {
        pin: Pin::new(Clock, "PIXEL_CLK", "pixel_clk", &level(), &[], "The pixel clock"),
        multiple: LANES as u32,
        timing: None,
    }),
    pins: pins().into(),
    answers: answers().into(),
    wiring: wiring::wiring(),
    modes: vec![
        Mode::new("rolling", "Rolling shutter, with the reset level taken off on chip"),
        Mode::new("global", "Global shutter: a reset frame, then a data frame"),
    ],
    intervals: vec![Interval::new(
        "t_wake",
        Seconds::us(100),
        Floor::Unknown,
        "not in the paper",
        "PWDN_N rising to the first SPI word",
    )],
    origin: None,
});
