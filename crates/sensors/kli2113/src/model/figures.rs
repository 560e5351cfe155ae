//! The analogue figures: KLI-2113 data sheet, the nominal column of Table 5, at 25 °C.
//!
//! Names that start with `ASSUMED` stand for something that the data sheet does not give.

use crate::facts::VOLTS_PER_ELECTRON;

/// In coulombs.
const ELECTRON: f64 = 1.602_176_634e-19;

/// N_e,SAT, taken to be what a photodiode holds.
pub const SATURATION: f64 = 170_000.0;
/// V_SAT in electrons, taken to be what the summing well and the floating diffusion hold.
pub const OUTPUT_SATURATION: f64 = 2.0 / VOLTS_PER_ELECTRON;
/// The dynamic range of 76 dB, as a ratio.
const DYNAMIC_RANGE: f64 = 6309.57;
/// In electrons rms, taken to be what is left after correlated double sampling.
pub const READ_NOISE: f64 = SATURATION / DYNAMIC_RANGE;
/// In electrons rms: √(kTC) for the 13.9 fF that the sensitivity implies with a buffer gain of 1.
pub const ASSUMED_RESET_NOISE: f64 = 47.3;
/// In volts: how far φR lifts an output while it is high. It shows only in a sample that is taken in
/// the wrong place.
pub const ASSUMED_FEEDTHROUGH: f64 = 0.5;
/// In electrons per second per photodiode.
pub const DARK_CURRENT: f64 = 0.02e-12 / ELECTRON;
/// The share of a photodiode's charge that a transfer leaves behind.
pub const LAG: f64 = 0.006;
/// The share of a packet that gets from one phase of the register to the next.
pub const TRANSFER_EFFICIENCY: f64 = 0.99999;
/// The output buffer's −3 dB point in hertz, taken to be that of a single pole.
pub const BANDWIDTH: f64 = 75e6;

/// Peak to peak, for the -RAA: the other colour part is not recommended for new designs.
pub const PRNU_COLOUR: f64 = 0.07;
/// Peak to peak, for the -AAA and -AAB.
pub const PRNU_MONO: f64 = 0.05;
/// How many standard deviations the peak-to-peak PRNU spans. The Gaussian is cut off at the peaks.
pub const ASSUMED_PRNU_DEVIATIONS: f64 = 6.0;
