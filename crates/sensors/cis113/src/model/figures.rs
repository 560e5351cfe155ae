//! The analogue figures: CIS113 datasheet, Tables 1, 6 and 12.
//!
//! Names that start with `ASSUMED` stand for something that the datasheet does not give.

use pixseq_model::analogue::{Figures, TypicalRead};
use pixseq_spec::{Seconds, Volts};

use crate::facts::{OUTPUT_SETTLING, VOLTS_PER_ELECTRON};

/// In electrons. Note 4 says only that the sense node fills first; this is enough to saturate it.
const ASSUMED_PHOTODIODE_CAPACITY: f64 = 30_000.0;
/// In electrons rms: √(kTC) at 248 K for the 1.8 fF that 90 µV per electron implies.
const ASSUMED_RESET_NOISE: f64 = 15.4;
/// With this power the response falls short by the 5 % of note 5, and still stays within 1.5 % of
/// the fitted line of note 6.
const ASSUMED_SHORTFALL_POWER: i32 = 3;

/// The temperature of Table 1, at which the model runs.
pub const TEMPERATURE_C: f64 = -25.0;

/// Table 1 and its notes.
pub static FIGURES: Figures = Figures {
    volts_per_electron: VOLTS_PER_ELECTRON,
    photodiode_capacity: ASSUMED_PHOTODIODE_CAPACITY,
    saturation: 19_000.0,
    linear_limit: 15_500.0,
    shortfall_at_linear_limit: 0.05,
    shortfall_power: ASSUMED_SHORTFALL_POWER,
    read_noise: 2.3,
    reset_noise: ASSUMED_RESET_NOISE,
    dark_current: 0.15,
    dsnu: 0.1,
    dark_reference_c: TEMPERATURE_C,
    dark_doubling_c: 5.5,
    prnu: 0.02,
    lag: [0.02, 0.03],
    lag_levels: [0.3 / VOLTS_PER_ELECTRON, 1.2 / VOLTS_PER_ELECTRON],
    lag_pulse: Seconds::us(5),
    settling: OUTPUT_SETTLING,
};

/// Table 6.
pub static TYPICAL_READ: TypicalRead =
    TypicalRead { t2: Seconds::ns(1500), t3: Seconds::ns(750), t_sample: Seconds::us(1) };

/// The outputs' reset level (Table 12), and so the drop of a column that no row drives.
pub const VOUT_REF: Volts = Volts(3.1);
