//! The analogue figures: section III and Table I. Charges are in electrons.
//!
//! Names that start with `ASSUMED` stand for something that the paper does not give.

use pixseq_spec::Hertz;

use crate::facts::{HIGH_FULL_WELL, HIGH_GAIN, LOW_FULL_WELL, LOW_GAIN};

/// One column of Table I.
pub(super) struct ChannelFigures {
    /// Codes per electron.
    pub gain: f64,
    /// The rms spread of `gain`, in codes per electron.
    pub gain_fpn: f64,
    pub offset_fpn: f64,
    pub full_well: f64,
    /// The rms distance from a straight line, as a share of `full_well`.
    pub non_linearity: f64,
    /// The median at each of [`NOISE_CLOCKS`]. The model gives it to every pixel.
    pub read_noise: [f64; 2],
}

/// The pixel clocks at which noise was measured.
pub(super) const NOISE_CLOCKS: [Hertz; 2] = [Hertz::mhz(141), Hertz::mhz(282)];

/// High gain, then low.
pub(super) static CHANNELS: [ChannelFigures; 2] = [
    ChannelFigures {
        gain: HIGH_GAIN,
        gain_fpn: 0.084,
        offset_fpn: 13.0,
        full_well: HIGH_FULL_WELL,
        non_linearity: 0.004,
        read_noise: [0.909, 1.08],
    },
    ChannelFigures {
        gain: LOW_GAIN,
        gain_fpn: 3.9e-5,
        offset_fpn: 210.0,
        full_well: LOW_FULL_WELL,
        non_linearity: 0.002,
        read_noise: [7.35, 9.72],
    },
];

/// The temperature of [`DARK_CURRENT`], at which the model stays.
const TEMPERATURE_C: f64 = 26.0;
/// In electrons per second. Table I gives 9 at low gain, but both gains see the same charge, and
/// the high gain measures it more finely.
pub(super) const DARK_CURRENT: f64 = 14.9;
const DSNU_AT_20_C: f64 = 3.5;
const DARK_DOUBLING_C: f64 = 7.0;
/// The lag in electrons after a full photodiode. After a smaller charge it is assumed to be in
/// proportion.
pub(super) const LAG: f64 = 1.0;

/// The rms kTC noise of a sense node. With the offsets it still seldom reaches code 0.
pub(super) const ASSUMED_RESET_NOISE: f64 = 15.0;
/// While anti-bleed is off, light on the row just outside the window spills into the window. These
/// are the shares that reach its edge row and the next row.
pub(super) const ASSUMED_SPILL: [f64; 2] = [0.5, 0.125];
/// What the temperature sensor reads. The paper says only that it is proportional to the absolute
/// temperature; the model gives one code to a kelvin.
pub(super) const ASSUMED_TEMPERATURE_CODE: u32 = (TEMPERATURE_C + 273.15) as u32;
/// A channel falls short of proportion by this power of its signal, so it bends only near full well.
pub(super) const ASSUMED_BEND_POWER: i32 = 8;

/// The rms spread of [`DARK_CURRENT`] over pixels, taken to grow with temperature as its mean does.
pub(super) fn dsnu() -> f64 {
    DSNU_AT_20_C * ((TEMPERATURE_C - 20.0) / DARK_DOUBLING_C).exp2()
}
