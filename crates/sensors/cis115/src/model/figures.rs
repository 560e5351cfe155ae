//! The analogue figures: CIS115 datasheet, Tables 1, 4, 5, 6, 9 and 11.
//!
//! Names that start with `ASSUMED` stand for something that the datasheet does not give.

use pixseq_model::analogue::{Figures, TypicalRead};
use pixseq_spec::{Seconds, Volts};

use crate::facts::{OUTPUT_SETTLING, VOLTS_PER_ELECTRON};

/// In electrons. Note 4 says only that the sense node fills first; this is enough to saturate it.
const ASSUMED_PHOTODIODE_CAPACITY: f64 = 50_000.0;
/// In electrons rms: √(kTC) at 293 K for the 3.2 fF that 50 µV per electron implies.
const ASSUMED_RESET_NOISE: f64 = 22.5;
/// With this power, a response that falls short by the 5 % of note 5 at Q_LIN does so by 3 % at 90
/// % of Q_LIN, which is the top of note 6's range.
const ASSUMED_SHORTFALL_POWER: i32 = 5;
/// How many of the temperature sensor's time constants fit in t_START: enough for it to settle well
/// within its 1 °C.
pub const ASSUMED_START_TIME_CONSTANTS: f64 = 10.0;

/// Table 1 and its notes.
pub static FIGURES: Figures = Figures {
    volts_per_electron: VOLTS_PER_ELECTRON,
    photodiode_capacity: ASSUMED_PHOTODIODE_CAPACITY,
    saturation: 33_000.0,
    linear_limit: 27_000.0,
    shortfall_at_linear_limit: 0.05,
    shortfall_power: ASSUMED_SHORTFALL_POWER,
    read_noise: 5.0,
    reset_noise: ASSUMED_RESET_NOISE,
    dark_current: 20.0,
    dsnu: 12.0,
    dark_reference_c: 20.0,
    dark_doubling_c: 5.5,
    prnu: 0.02,
    lag: [0.01; 2],
    lag_levels: [0.0, 27_000.0],
    lag_pulse: Seconds::us(1),
    settling: OUTPUT_SETTLING,
};

/// Table 4.
pub static TYPICAL_READ: TypicalRead =
    TypicalRead { t2: Seconds::ns(100), t3: Seconds::ns(400), t_sample: Seconds::us(1) };

/// The reset level (Table 5).
pub const VREFR: Volts = Volts(2.9);

/// The bias currents in amperes (Table 6).
pub const IPIX: f64 = 8e-6;
pub const IREAD: f64 = 60e-6;

/// The middles of the ranges in Table 9.
pub const VNBIAS: Volts = Volts(1.05);
pub const VPBIAS: Volts = Volts(2.4);
pub const VDEC: Volts = Volts(2.05);

/// The temperature sensor on output 1, once settled (Table 11 and the text above it).
pub fn thermometer_volts(temperature_c: f64) -> f64 {
    -0.5 - 1.34e-3 * (temperature_c - 20.0)
}
