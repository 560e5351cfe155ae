//! Converters with a clock and a parallel bus: the ideal one, the AD9226 and the AD9240.

use pixseq_spec::Role::{Control, Pixels};
use pixseq_spec::{AdcFacts, Level, Limit, Pin, Seconds, Volts};

/// Each converter has this many bits of `adc_data`, with its code in the low ones.
pub const LANE_BITS: u32 = 16;
/// The index of the clock among the pins that the core drives. It is the only one.
pub const CLK: usize = 0;

/// One converter for each output.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Fitted {
    /// `None` for an ideal converter, which is strobed once for each pixel and has no limits.
    pub chip: Option<&'static Chip>,
    /// The input that spans all codes, from 0 V.
    pub full_scale: Volts,
    /// How a code appears on the bus.
    pub coding: Coding,
}

/// How a board changes a converter's unsigned code on its way to the FPGA, in this order.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Coding {
    /// The code falls as the voltage rises: every bit is inverted.
    pub is_inverted: bool,
    /// The code is in two's complement: its highest bit is inverted.
    pub is_signed: bool,
    /// The highest bit of the code is on bit 0 of its lane.
    pub is_reversed: bool,
}

impl Coding {
    /// What the bus shows for a `code` of so many `bits`.
    #[inline]
    pub fn apply(self, mut code: u16, bits: u32) -> u16 {
        if self.is_inverted {
            code ^= u16::MAX >> (LANE_BITS - bits);
        }
        if self.is_signed {
            code ^= 1 << (bits - 1);
        }
        if self.is_reversed { code.reverse_bits() >> (LANE_BITS - bits) } else { code }
    }
}

/// A pipelined converter. It samples as its clock rises.
#[derive(Debug)]
pub struct Chip {
    /// The value of `adc.part`.
    pub name: &'static str,
    /// Bits in a code.
    pub bits: u32,
    /// The sample of rise n is on the bus after rise n + this.
    pub latency: u32,
    /// The input range that is assumed. The board's reference sets it.
    pub usual_range: Volts,
    /// The shortest period of the clock.
    pub period: Limit,
    /// The least that the clock is high, and low.
    pub half: Limit,
    /// The least time from a rise to the bus changing.
    pub data_held: Limit,
    /// The most time from a rise to the next code.
    pub data_valid: Limit,
    /// The least, the usual and the greatest high on the clock, in volts.
    clock_level: [f64; 3],
    /// The clock's package pin, if it is known.
    clock_pin: &'static [&'static str],
    caveat: &'static str,
    wiring: &'static str,
}

impl PartialEq for Chip {
    fn eq(&self, other: &Self) -> bool {
        self.name == other.name
    }
}

const PERIOD: &str = "A period of the clock";
const HALF: &str = "The clock high, and low";
const HELD: &str = "The clock rising to the bus changing, at least";
const VALID: &str = "The clock rising to the next code, at most";

/// Analog Devices AD9226: 12 bits at up to 65 MS/s.
pub const AD9226: Chip = Chip {
    name: "ad9226",
    bits: 12,
    latency: 7,
    usual_range: Volts(2.0),
    period: Limit::stated("t_clk", Seconds::ps(15_384), PERIOD),
    // No pulse width is known. This is 45 % of the shortest period.
    half: Limit::unverified("t_clk_half", Seconds::ns(7), HALF),
    data_held: Limit::unverified("t_data_held", Seconds::ps(3_500), HELD),
    data_valid: Limit::unverified("t_data_valid", Seconds::ns(7), VALID),
    clock_level: [3.0, 3.3, 5.0],
    clock_pin: &[],
    caveat: "The AD9226's latency and output delay are second-hand. Its pulse widths and logic levels are assumed, and its least clock rate is not known.",
    wiring: "Give the output drivers 3.3 V. BIT 1 is the most significant, and BIT 12 belongs on bit 0; if your module has them the other way round, set adc.bit_order.",
};

/// Analog Devices AD9240: 14 bits at up to 10 MS/s.
pub const AD9240: Chip = Chip {
    name: "ad9240",
    bits: 14,
    latency: 3,
    usual_range: Volts(5.0),
    period: Limit::unverified("t_clk", Seconds::ns(100), PERIOD),
    half: Limit::unverified("t_clk_half", Seconds::ns(45), HALF),
    data_held: Limit::unverified("t_data_held", Seconds::ns(8), HELD),
    data_valid: Limit::unverified("t_data_valid", Seconds::ns(19), VALID),
    clock_level: [3.5, 5.0, 5.0],
    clock_pin: &["7"],
    caveat: "The AD9240's times, its clock's level and its unsigned codes are unverified: compare them with your datasheet.",
    wiring: "Give AVDD (4, 28) and DVDD (3) 5 V, and DRVDD (6) 3.3 V. BIT 14 (11) is the least significant and belongs on bit 0, and BIT 1 (24) is the most.",
};

pub(super) fn facts(fitted: &Fitted, outputs: usize) -> AdcFacts {
    const CLOCK: &str = "The ADC samples on its rising edge";
    const DATA: &str = "The codes, with 16 bits for each output and output 0 in the lowest bits";
    let lanes = |pin| Pin { role: Pixels, width: LANE_BITS * outputs as u32, ..pin };
    let Some(chip) = fitted.chip else {
        return AdcFacts {
            name: "parallel".to_owned(),
            title: "parallel ADC".to_owned(),
            chips: outputs,
            pins: vec![Pin::to_board("ADC_CONVERT", "adc_convert", CLOCK)],
            strobe: (CLK, true),
            answers: vec![lanes(Pin::to_board("DATA", "adc_data", DATA))],
            ..AdcFacts::default()
        };
    };
    let clock_level = Level::new(chip.clock_level, "unverified");
    let data_level = Level::new([3.0, 3.3, 5.0], "its output drivers' supply");
    AdcFacts {
        name: chip.name.to_owned(),
        title: chip.name.to_uppercase(),
        caveat: Some(chip.caveat.to_owned()),
        chips: outputs,
        pins: vec![Pin::new(Control, "CLK", "adc_convert", &clock_level, chip.clock_pin, CLOCK)],
        strobe: (CLK, true),
        answers: vec![lanes(Pin::new(Pixels, "DATA", "adc_data", &data_level, &[], DATA))],
        notes: vec![
            chip.wiring.to_owned(),
            "Fit one chip for each output, all on one clock, and give each a level that rises with light.".to_owned(),
        ],
        ..AdcFacts::default()
    }
}
