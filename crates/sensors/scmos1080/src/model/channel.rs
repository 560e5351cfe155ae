//! The two amplifiers and ADCs of each column: section II and Figure 4.

use std::f64::consts::PI;

use pixseq_model::analogue::{Noise, Source};
use pixseq_spec::Hertz;

use super::figures::{ASSUMED_BEND_POWER, CHANNELS, ChannelFigures, NOISE_CLOCKS};
use crate::facts::{ADC_BITS, COLUMNS, DARK_CODE, HIGH_GAIN, LANES, LOW_GAIN, ROWS};

/// How one device turns charge into codes: at high gain, then at low.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Calibration {
    /// The codes for no signal.
    pub offsets: [u32; 2],
    /// Codes per electron.
    pub gains: [f64; 2],
}

impl Calibration {
    /// The paper's gains, and the assumed offset.
    pub const TYPICAL: Self = Self { offsets: [DARK_CODE; 2], gains: [HIGH_GAIN, LOW_GAIN] };

    /// The codes of a charge in an ideal sensor.
    #[inline]
    pub fn ideal_codes(&self, electrons: f64) -> [u32; 2] {
        [0, 1].map(|index| code(self.offsets[index], electrons * self.gains[index]))
    }
}

/// The nearest code to `signal` above `dark_code`. The cast clips at zero.
#[inline]
fn code(dark_code: u32, signal: f64) -> u32 {
    ((f64::from(dark_code) + signal + 0.5) as u32).min((1 << ADC_BITS) - 1)
}

/// In codes per electron, and in codes.
struct Amplifier {
    gain: f64,
    offset: f64,
}

/// One gain of a realistic sensor.
///
/// The fixed pattern is put in the columns, since Table I's differs between two gains that share
/// every pixel.
pub(super) struct Channel {
    columns: Vec<Amplifier>,
    dark_code: u32,
    /// Full well, in codes.
    span: f64,
    /// The share of `span` by which the signal falls short there.
    shortfall: f64,
    /// The rms noise before rounding, in codes.
    noise: f64,
}

impl Channel {
    /// High gain, then low.
    pub fn pair(calibration: &Calibration, seed: u64, clock: Hertz) -> [Self; 2] {
        // These rows lie beyond the array, so no pixel uses the same random numbers.
        [0, 1].map(|index| {
            let figures = ChannelFigures { gain: calibration.gains[index], ..CHANNELS[index] };
            Self::new(&figures, calibration.offsets[index], seed, ROWS + index as u32, clock)
        })
    }

    fn new(figures: &ChannelFigures, dark_code: u32, seed: u64, stream: u32, clock: Hertz) -> Self {
        let amplifier = |x| {
            let mut pattern = Noise::of_pixel(seed, Source::FixedPattern, x, stream);
            Amplifier {
                gain: figures.gain + pattern.gaussian(figures.gain_fpn),
                offset: pattern.gaussian(figures.offset_fpn * figures.gain),
            }
        };
        Self {
            columns: (0..COLUMNS).map(amplifier).collect(),
            dark_code,
            span: figures.full_well * figures.gain,
            shortfall: figures.non_linearity / rms_from_line(ASSUMED_BEND_POWER.into()),
            noise: before_rounding(read_noise(figures, clock) * figures.gain),
        }
    }

    #[inline]
    pub fn convert(&self, x: u32, electrons: f64, noise: &mut Noise) -> u32 {
        let Amplifier { gain, offset } = self.columns[x as usize];
        code(self.dark_code, self.bent(electrons * gain) + offset + noise.gaussian(self.noise))
    }

    /// Past full well the curve goes straight on, so that the high gain of every column saturates
    /// at the top code, whatever its gain and offset.
    #[inline]
    fn bent(&self, signal: f64) -> f64 {
        let share = signal / self.span;
        let within = share.clamp(0.0, 1.0).powi(ASSUMED_BEND_POWER);
        let beyond = (share - 1.0).max(0.0) * f64::from(ASSUMED_BEND_POWER);
        signal - self.span * self.shortfall * (within + beyond)
    }
}

/// The read noise in electrons. It is interpolated between the two clocks that were measured, and
/// constant beyond them.
fn read_noise(figures: &ChannelFigures, clock: Hertz) -> f64 {
    let ([slow, fast], [least, most]) = (NOISE_CLOCKS.map(Hertz::as_f64), figures.read_noise);
    let along = (clock.as_f64() * LANES as f64 - slow) / (fast - slow);
    least + (most - least) * along.clamp(0.0, 1.0)
}

/// The rms noise that shows as `measured` codes once rounded, over offsets of every fraction.
///
/// The paper's figures were taken through the ADC, and at low gain rounding is most of them.
/// Rounding adds a variance of 1/12, less the part that small noise leaves the same in every frame.
fn before_rounding(measured: f64) -> f64 {
    let frozen = |variance: f64| (-4.0 * PI * PI * variance).exp() / (2.0 * PI * PI);
    let dithered = measured * measured - 1.0 / 12.0;
    (0..10).fold(dithered, |variance, _| dithered + frozen(variance)).sqrt()
}

/// The rms distance of xⁿ from its least-squares line, for x from 0 to 1.
fn rms_from_line(n: f64) -> f64 {
    let variance = 1.0 / (2.0 * n + 1.0) - 1.0 / (n + 1.0).powi(2);
    let covariance = 1.0 / (n + 2.0) - 0.5 / (n + 1.0);
    (variance - 12.0 * covariance * covariance).sqrt()
}
