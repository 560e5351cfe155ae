//! Analog Devices AD7476A: 12 bits at 1 MS/s, as on Digilent's Pmod AD1.

use std::ops::RangeInclusive;

use pixseq_spec::Role::{Control, Pixels};
use pixseq_spec::{AdcFacts, Idle, Level, Limit, Pin, Seconds, Volts};

/// Bits in a code. Four zeros come before them.
pub const BITS: u32 = 12;
/// The range of VDD.
pub const SUPPLIES: RangeInclusive<Volts> = Volts(2.35)..=Volts(5.25);

#[rustfmt::skip]
#[allow(missing_docs)]
mod limits {
    use super::{Limit, Seconds};

    const fn ns(name: &'static str, time: u64, about: &'static str) -> Limit {
        Limit::stated(name, Seconds::ns(time), about)
    }

    pub const CYCLE: Limit          = ns("cycle", 1000, "One conversion to the next");
    pub const T_SCLK: Limit         = ns("t_sclk", 50, "A period of SCLK");
    /// Of the Y grade. The others allow twice as much.
    pub const LONGEST_SCLK: Limit   = ns("t_sclk", 50_000, "A period of SCLK");
    pub const T_CS_HIGH: Limit      = ns("t_cs_high", 10, "CS high");
    pub const T_CS_SCLK: Limit      = ns("t_cs_sclk", 10, "CS falling to the first fall of SCLK");
    pub const SDATA_DRIVEN: Limit   = ns("t_driven", 22, "CS falling to the first zero, at most");
    pub const SDATA_VALID: Limit    = ns("t_sdo_valid", 40, "SCLK falling to the next bit, at most");
    /// At any supply. It is 10 ns at 3.3 V or less.
    pub const SDATA_HELD: Limit     = ns("t_sdo_held", 7, "SCLK falling to SDATA changing, at least");
    /// SDATA takes up to 36 ns to float, and must then be left alone for 50 ns.
    pub const T_QUIET: Limit        = ns("t_quiet", 36 + 50, "The last fall of SCLK to CS falling");
    pub const T_TRACK: Limit        = ns("t_track", 250, "The rise of SCLK after its 13th fall, to CS falling");
    pub const T_WAKE: Limit         = ns("t_wake", 1000, "Waking from power-down");
}
pub use limits::*;

/// Indices into the pins that the core drives.
#[allow(missing_docs)]
pub mod pin {
    pub const CS: usize = 0;
    pub const SCLK: usize = 1;
    pub const COUNT: usize = 2;
}

pub(super) fn facts(supply: Volts, outputs: usize) -> AdcFacts {
    let level = Level::new([0.7 * supply.0, supply.0, supply.0 + 0.3], "assumed from VDD");
    let select = Pin::new(Control, "CS", "adc_cs_n", &level, &[], "Its fall takes the sample");
    let data =
        Pin::new(Pixels, "SDATA", "adc_sdo", &level, &[], "Four zeros and each output's code");
    AdcFacts {
        name: "ad7476a".to_owned(),
        title: "AD7476A".to_owned(),
        caveat: Some("That the AD7476A's codes are unsigned is unverified.".to_owned()),
        chips: outputs,
        pins: vec![
            Pin { idle: Idle::High, ..select },
            Pin::new(Control, "SCLK", "adc_sclk", &level, &[], "Its falls shift the codes out"),
        ],
        strobe: (pin::CS, false),
        answers: vec![Pin { width: outputs as u32, ..data }],
        notes: vec![
            format!("Give VDD {supply}, which is also the top of the input's range. All chips share CS and SCLK. Give each a level that rises with light."),
            "A Pmod AD1 has two chips: its pin 1 is CS, 2 and 3 are data, and 4 is SCLK. It may have a low-pass filter on each input, which would smear pixels (unverified).".to_owned(),
        ],
        ..AdcFacts::default()
    }
}
