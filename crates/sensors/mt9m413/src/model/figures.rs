//! The analogue figures: MT9M413 datasheet, features list and Tables 5 and 9.
//!
//! Names that start with `ASSUMED` stand for something that the datasheet does not give.

use pixseq_model::analogue::{Figures, Mosaic};
use pixseq_spec::{Seconds, Volts};

use crate::facts::{BITS, DARK_SIGNAL_MV_PER_S, VOLTS_PER_ELECTRON};

/// The ADC reference (Table 5).
pub const VREF1: Volts = Volts(1.0);
pub const CODES_PER_VOLT: f64 = (1 << BITS) as f64 / VREF1.0;
/// (VREF3 − VCLAMP3) / 20 at the typical values of Table 5.
pub const DARK_OFFSET: Volts = Volts(0.03);
/// The share of the light that reaches the pixel memory, at a shutter efficiency of 99.9 %.
pub const SHUTTER_LEAK: f64 = 0.001;
/// The temperature of Table 9, at which the model stays.
pub const TEMPERATURE_C: f64 = 25.0;

/// In electrons.
const SATURATION: f64 = 63_000.0;
/// In electrons a second.
const DARK_CURRENT: f64 = DARK_SIGNAL_MV_PER_S / 1e3 / VOLTS_PER_ELECTRON;

/// In electrons. Enough to saturate the pixel memory, and to reach the top code in the ideal model.
const ASSUMED_PHOTODIODE_CAPACITY: f64 = 80_000.0;
/// Table 9 does not say what its 0.4 % is a share of. This takes it to be the dark signal.
const ASSUMED_DSNU: f64 = 0.004 * DARK_CURRENT;
/// In codes: half the range of the seven bits in which a calibration keeps a column's offset.
const ASSUMED_LARGEST_OFFSET: u32 = 63;
/// The colour part's filters by row and column: red at (0, 0).
pub const ASSUMED_FILTERS: [[u8; 2]; 2] = [*b"RG", *b"GB"];
/// What those filters pass. The shares differ, so a grey scene shows the pattern's phase.
pub const ASSUMED_BAYER: Mosaic = [[0.5, 0.75], [0.75, 0.25]];

/// Table 9. It gives no lag or non-linearity, and its one noise figure includes the reset noise.
pub static FIGURES: Figures = Figures {
    volts_per_electron: VOLTS_PER_ELECTRON,
    photodiode_capacity: ASSUMED_PHOTODIODE_CAPACITY,
    saturation: SATURATION,
    linear_limit: SATURATION,
    shortfall_at_linear_limit: 0.0,
    shortfall_power: 1,
    read_noise: 70.0,
    reset_noise: 0.0,
    dark_current: DARK_CURRENT,
    dsnu: ASSUMED_DSNU,
    dark_reference_c: TEMPERATURE_C,
    dark_doubling_c: 8.0,
    prnu: 0.006,
    lag: [0.0; 2],
    lag_levels: [0.0, SATURATION],
    lag_pulse: Seconds::us(1),
    settling: Seconds::ns(0),
};

/// The code of a charge before rounding and clamping, with VREF1 at 1 V.
pub fn ideal_code(electrons: f64) -> f64 {
    electrons * VOLTS_PER_ELECTRON * CODES_PER_VOLT
}

/// The share of a grey scene that reaches pixel `x`, `y` of the colour variant.
pub fn bayer_transmission(x: u32, y: u32) -> f64 {
    ASSUMED_BAYER[y as usize % 2][x as usize % 2]
}

/// What the ADC of column `x` adds until it is calibrated, in codes. It is never zero or negative,
/// so that it shows in every pixel, even a dark one.
#[inline]
pub fn column_offset(x: u32) -> u32 {
    1 + x * 37 % ASSUMED_LARGEST_OFFSET
}
