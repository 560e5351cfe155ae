//! Linear Technology LTC2324-16: four 16-bit converters that sample together, in CMOS mode.

use pixseq_spec::Role::{Control, Pixels};
use pixseq_spec::{AdcFacts, Level, Limit, Pin, Seconds, Volts};

use super::{bus, on_each_chip};

/// Bits in a code, which is in two's complement.
pub const BITS: u32 = 16;
/// Converters in a chip.
pub const CHANNELS: usize = 4;
/// The reference with VDD at 3.3 V, and at 5 V.
pub const REFERENCES: [Volts; 2] = [Volts(2.048), Volts(4.096)];

#[rustfmt::skip]
#[allow(missing_docs)]
mod limits {
    use super::{Limit, Seconds};

    const fn ps(name: &'static str, time: u64, about: &'static str) -> Limit {
        Limit::stated(name, Seconds::ps(time), about)
    }

    pub const CYCLE: Limit         = ps("cycle", 500_000, "One conversion to the next");
    pub const LONGEST_CYCLE: Limit = Limit::stated("cycle", Seconds::us(1000), "One conversion to the next");
    pub const T_CNVH: Limit        = ps("t_cnvh", 30_000, "CNV high");
    pub const T_CONV: Limit        = ps("t_conv", 220_000, "CNV falling to the first edge of SCK");
    pub const SDR_PERIOD: Limit    = ps("t_sck", 9_100, "A period of SCK");
    pub const SDR_HALF: Limit      = ps("t_sck_half", 4_100, "SCK high, and low");
    pub const DDR_PERIOD: Limit    = ps("t_sck", 18_200, "A period of SCK");
    pub const DDR_HALF: Limit      = ps("t_sck_half", 8_200, "SCK high, and low");
    pub const SDO_HELD: Limit      = ps("t_sdo_held", 2_000, "A shifting edge of SCK to SDO changing, at least");
    pub const SDO_VALID: Limit     = ps("t_sdo_valid", 6_000, "A shifting edge of SCK to the next bit, at most");
    pub const START_UP: Limit      = Limit::stated("start_up", Seconds::us(10_000), "Power-on, or waking from sleep, to the first conversion");
}
pub use limits::*;

/// Indices into the pins that the core drives.
#[allow(missing_docs)]
pub mod pin {
    pub const CNV: usize = 0;
    pub const SCK: usize = 1;
    pub const COUNT: usize = 2;
}

pub(super) fn facts(is_ddr: bool, reference: Volts, outputs: usize) -> AdcFacts {
    let chips = outputs.div_ceil(CHANNELS);
    let level = Level::new([1.71, 2.5, 2.63], "its supply OVDD");
    let mut sdo_pins = on_each_chip(chips, &["27", "29", "35", "39"]);
    sdo_pins.truncate(outputs);
    let sdo =
        Pin::new(Pixels, "SDO", "adc_sdo", &level, &[], "Each output's code, highest bit first");
    let supply = if reference == REFERENCES[1] { "5 V" } else { "3.3 V" };
    let (strap, rate) = if is_ddr { ("high", "DDR") } else { ("low", "SDR") };
    AdcFacts {
        name: "ltc2324".to_owned(),
        title: "LTC2324-16".to_owned(),
        caveat: None,
        chips,
        pins: vec![
            Pin::new(Control, "CNV", "adc_cnv", &level, &["24"], "Its fall takes the sample"),
            Pin::new(Control, "SCK", "adc_sck", &level, &["41"], "Shifts the codes out"),
        ],
        strobe: (pin::CNV, false),
        answers: vec![bus(sdo, sdo_pins)],
        notes: vec![
            format!("Give VDD {supply}, for a reference of {reference}. Tie pin 23 {strap} for {rate}, and pin 25 low for CMOS. All chips share CNV and SCK."),
            "OVDD may be 1.71 to 2.63 V, and 3 V on a digital pin is the absolute limit. With OVDD at 2.5 V, SDO can drive a 3.3 V bank directly.".to_owned(),
            "Wire the sensor's output j to the differential input of the converter whose SDO is adc_sdo[j], so that light makes it positive. The chip's own noise is about 230 uV rms, so put gain in front of it.".to_owned(),
        ],
        ..AdcFacts::default()
    }
}
