//! Analog Devices AD9826: three samplers, one 16-bit ADC and a byte-wide output.
//!
//! Call R0 the first rise of ADCCLK after CDSCLK2 rises, and F0, R1, F1 and so on the edges after
//! it. The ADC takes a pixel's channel k at Fk.

use pixseq_spec::Role::{Control, Pixels, SerialData};
use pixseq_spec::{AdcFacts, Bidirectional, Idle, Level, Limit, Pin, Seconds, Volts};

use super::{bus, on_each_chip};

/// Bits in a code.
pub const BITS: u32 = 16;
/// What is taken at Fk has its high byte on the bus after R(k + this), and its low byte after
/// F(k + this).
pub const LATENCY: u32 = 3;
/// The input ranges that the chip can be set to.
pub const SPANS: [Volts; 2] = [Volts(2.0), Volts(4.0)];
/// The largest code of a gain register.
pub const GAIN_STEPS: u32 = 63;
/// The largest size in an offset register.
pub const OFFSET_STEPS: u32 = 255;
/// The offset of that size.
pub const LARGEST_OFFSET: Volts = Volts(0.3);

/// The gain for a register's `code`.
pub fn gain(code: u32) -> f64 {
    6.0 / (1.0 + 5.0 * f64::from(GAIN_STEPS - code) / f64::from(GAIN_STEPS))
}

/// The offset for a register's `code`, whose bit 8 is its sign.
pub fn offset(code: u32) -> Volts {
    let size = LARGEST_OFFSET.0 * f64::from(code & OFFSET_STEPS) / f64::from(OFFSET_STEPS);
    Volts(if code > OFFSET_STEPS { -size } else { size })
}

/// The shortest pixel with three channels, at 15 MS/s in all.
pub const PIXEL_OF_THREE: Limit =
    Limit::stated("pixel", Seconds::ns(200), "A pixel of three channels");
/// The shortest pixel with one channel, at 12.5 MS/s.
pub const PIXEL_OF_ONE: Limit = Limit::stated("pixel", Seconds::ns(80), "A pixel of one channel");
/// The datasheet's advice, against noise from the ADC's own switching.
pub const QUIET: Limit =
    Limit::stated("quiet", Seconds::ns(10), "An edge of ADCCLK to the next fall of a CDSCLK");

/// **Unverified.** The datasheet's table of limits was not at hand, so these times are from memory.
/// The planner, the hardware's floors, the model and the rules all read them here.
#[rustfmt::skip]
#[allow(missing_docs)]
pub mod unverified {
    use super::{Limit, Seconds};

    const fn ns(name: &'static str, time: u64, about: &'static str) -> Limit {
        Limit::unverified(name, Seconds::ns(time), about)
    }

    pub const T_ADCLK: Limit  = ns("t_adclk",  30, "ADCCLK high, and low");
    pub const T_C1: Limit     = ns("t_c1",      8, "CDSCLK1 high");
    pub const T_C2: Limit     = ns("t_c2",      8, "CDSCLK2 high");
    pub const T_C1C2: Limit   = ns("t_c1c2",    0, "CDSCLK1 falling to CDSCLK2 rising");
    pub const T_ADC2: Limit   = ns("t_adc2",    0, "ADCCLK falling to CDSCLK2 rising");
    pub const T_C2ADR: Limit  = ns("t_c2adr",   5, "CDSCLK2 rising to ADCCLK rising");
    pub const T_C2ADF: Limit  = ns("t_c2adf",  30, "CDSCLK2 falling to ADCCLK falling");
    pub const T_C2C1: Limit   = ns("t_c2c1",    5, "CDSCLK2 falling to CDSCLK1 rising");
    pub const T_AD: Limit     = ns("t_ad",      2, "A CDSCLK falling to the sample, typically");
    pub const T_OD: Limit     = ns("t_od",      6, "An edge of ADCCLK to its byte, typically");
    pub const T_SCLK: Limit   = ns("t_sclk",  100, "A period of SCLK");
    pub const T_SETUP: Limit  = ns("t_setup",  10, "SDATA or SLOAD changing to SCLK rising");
    pub const T_HOLD: Limit   = ns("t_hold",   10, "SCLK rising to SDATA or SLOAD changing");
}

/// Indices into the pins that the core drives.
#[allow(missing_docs)]
pub mod pin {
    pub const CDSCLK1: usize = 0;
    pub const CDSCLK2: usize = 1;
    pub const ADCCLK: usize = 2;
    /// A bit for each chip.
    pub const SLOAD: usize = 3;
    pub const SCLK: usize = 4;
    pub const SDATA: usize = 5;
    /// While this is low, the FPGA does not drive SDATA.
    pub const SDATA_OE: usize = 6;
    pub const COUNT: usize = 7;
}

/// Indices into the pins that the chips drive.
#[allow(missing_docs)]
pub mod answer {
    /// A byte for each chip.
    pub const DATA: usize = 0;
    pub const SDATA: usize = 1;
}

/// The chip and the input (red, green or blue) that a sensor's `output` is wired to. With one
/// channel, that is green.
pub fn input_of(channels: usize, output: usize) -> (usize, usize) {
    if channels == 1 { (output, 1) } else { (output / channels, output % channels) }
}

pub(super) fn facts(channels: usize, is_cds: bool, outputs: usize) -> AdcFacts {
    let chips = outputs.div_ceil(channels);
    let level = Level::new([2.0, 3.3, 5.0], "logic of 3 or 5 V; the 2 V is unverified");
    let input =
        |name, port, package, about| Pin::new(Control, name, port, &level, &[package], about);
    let sload = input("SLOAD", "adc_sload", "17", "Low for each serial word");
    let data =
        Pin::new(Pixels, "D", "adc_data", &level, &[], "A code's high byte, then its low byte");
    let inputs = (0..outputs).map(|output| {
        let (chip, input) = input_of(channels, output);
        let name = ["VINR (26)", "VING (24)", "VINB (22)"][input];
        format!("output {output} to {name} of chip {chip}")
    });
    AdcFacts {
        name: "ad9826".to_owned(),
        title: "AD9826".to_owned(),
        caveat: Some(
            "The AD9826's limits in nanoseconds are unverified: compare those that `pixseq check` marks with your datasheet."
                .to_owned(),
        ),
        chips,
        pins: vec![
            input("CDSCLK1", "adc_cdsclk1", "1", "Clamps the inputs; its fall takes the reset level"),
            input("CDSCLK2", "adc_cdsclk2", "2", "Its fall takes the video level"),
            input("ADCCLK", "adc_clk", "3", "One cycle for each channel"),
            Pin { idle: Idle::High, ..bus(sload, on_each_chip(chips, &["17"])) },
            input("SCLK", "adc_sclk", "16", "The serial clock"),
            input("SDATA", "adc_sdata", "15", "Serial data"),
            Pin::to_board("SDATA_OE", "adc_sdata_oe", "High while adc_sdata is to drive SDATA"),
        ],
        strobe: (pin::CDSCLK2, false),
        answers: vec![
            bus(data, on_each_chip(chips, &["14", "13", "12", "11", "10", "9", "8", "7"])),
            Pin::new(SerialData, "SDATA_IN", "adc_sdata_in", &level, &["15"], "The level on SDATA"),
        ],
        unused: if is_cds { Vec::new() } else { vec![pin::CDSCLK1] },
        bidirectional: Some(Bidirectional { level: pin::SDATA, enable: pin::SDATA_OE, answer: answer::SDATA }),
        notes: vec![
            "Give AVDD (18, 28) 5 V and DRVDD (5) 3.3 V, and ground OEB (4). All chips share every input but SLOAD.".to_owned(),
            format!("Wire the sensor's {}.", inputs.collect::<Vec<_>>().join(", ")),
            match is_cds {
                true => "The chips take both levels of each pixel: couple each buffered output through a capacitor, and fit no sampler.",
                false => "The chips are in SHA mode, and take each input less OFFSET (25). Give them levels that rise with light. CDSCLK1 stays low.",
            }
            .to_owned(),
        ],
    }
}
