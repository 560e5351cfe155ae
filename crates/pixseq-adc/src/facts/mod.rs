//! What the datasheets say of each ADC, and how a board can have it wired.

pub mod ad7476a;
pub mod ad9826;
pub mod ltc2324;
pub mod parallel;

use pixseq_spec::{AdcFacts, Volts};

/// A sensor's converters as they are soldered. These are facts about the board, so a model may know
/// them.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Fitted {
    /// One converter for each output, each with a parallel bus.
    Parallel(parallel::Fitted),
    /// AD9826s.
    Ad9826 {
        /// The inputs that are used on each chip: 1 or 3.
        channels: usize,
        /// The inputs are the sensor's own outputs, through capacitors, for correlated double
        /// sampling. Otherwise each is a level that rises with light, for SHA mode.
        is_cds: bool,
    },
    /// LTC2324-16s.
    Ltc2324 {
        /// Pin 23 is high, so both edges of SCK shift.
        is_ddr: bool,
        /// The inputs span this much on each side of zero.
        reference: Volts,
    },
    /// One AD7476A for each output.
    Ad7476a {
        /// VDD, which is also the top of the input's range.
        supply: Volts,
    },
}

impl Fitted {
    /// The pins and the wiring notes for a sensor with so many `outputs`.
    pub fn facts(&self, outputs: usize) -> AdcFacts {
        match *self {
            Self::Parallel(fitted) => parallel::facts(&fitted, outputs),
            Self::Ad9826 { channels, is_cds } => ad9826::facts(channels, is_cds, outputs),
            Self::Ltc2324 { is_ddr, reference } => ltc2324::facts(is_ddr, reference, outputs),
            Self::Ad7476a { supply } => ad7476a::facts(supply, outputs),
        }
    }
}

/// The package pins of a bus on which each of `chips` has the same `pins`.
fn on_each_chip(chips: usize, pins: &[&str]) -> Vec<String> {
    let name = |chip, pin: &&str| match chips {
        1 => (*pin).to_owned(),
        _ => format!("{pin} of chip {chip}"),
    };
    (0..chips).flat_map(|chip| pins.iter().map(move |pin| name(chip, pin))).collect()
}

/// `pin` as a bus with a bit for each of `package_pins`.
fn bus(pin: pixseq_spec::Pin, package_pins: Vec<String>) -> pixseq_spec::Pin {
    pixseq_spec::Pin { width: package_pins.len() as u32, package_pins, ..pin }
}
