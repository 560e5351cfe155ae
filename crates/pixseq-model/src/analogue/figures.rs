//! A sensor's electro-optical figures, and the curves that the models draw through them.
//!
//! Datasheets give points and not curves, so each curve's shape is an assumption.

use pixseq_spec::Seconds;

use super::photodiode::Lag;

/// Typical values. Charges are in electrons and fractions are of 1.
#[derive(Clone)]
pub struct Figures {
    /// The gain of the sense node.
    pub volts_per_electron: f64,
    /// The most that a photodiode holds.
    pub photodiode_capacity: f64,
    /// The largest signal that the sense node gives.
    pub saturation: f64,
    /// The charge at which the signal falls short of proportion by `shortfall_at_linear_limit`.
    pub linear_limit: f64,
    /// The fraction of the signal that is missing at `linear_limit`.
    pub shortfall_at_linear_limit: f64,
    /// Below the linear limit, the shortfall grows as this power of the charge.
    pub shortfall_power: i32,
    /// The rms noise left after correlated double sampling.
    pub read_noise: f64,
    /// The rms kTC noise of one reset.
    pub reset_noise: f64,
    /// Mean dark current per second at `dark_reference_c`.
    pub dark_current: f64,
    /// The standard deviation of `dark_current` over pixels.
    pub dsnu: f64,
    /// The temperature at which `dark_current` is given, in °C.
    pub dark_reference_c: f64,
    /// The rise in temperature that doubles the dark current.
    pub dark_doubling_c: f64,
    /// The standard deviation of the response to light over pixels.
    pub prnu: f64,
    /// The fraction that a transfer pulse of `lag_pulse` leaves behind, at each of `lag_levels`.
    pub lag: [f64; 2],
    /// A smaller and a larger charge. Lag changes in a straight line between them and not beyond.
    pub lag_levels: [f64; 2],
    /// The width of the transfer pulse that `lag` is given for.
    pub lag_pulse: Seconds,
    /// The time that an output takes to cover 99 % of a step.
    pub settling: Seconds,
}

impl Figures {
    /// What a transfer of this length leaves, taking the photodiode to drain exponentially.
    pub(super) fn lag_after(&self, seconds: f64) -> Lag {
        self.lag.map(|lag| lag.powf(seconds / self.lag_pulse.as_f64()))
    }

    /// The fraction of `charge` that a transfer leaves.
    #[inline]
    pub(super) fn lag_at(&self, [small, large]: Lag, charge: f64) -> f64 {
        let [low, high] = self.lag_levels;
        small + (large - small) * ((charge - low) / (high - low)).clamp(0.0, 1.0)
    }

    /// Dark current at this temperature, relative to the reference.
    pub fn dark_factor(&self, temperature_c: f64) -> f64 {
        ((temperature_c - self.dark_reference_c) / self.dark_doubling_c).exp2()
    }

    /// The signal, in electrons, that `charge` on a sense node appears to be.
    pub fn response(&self, charge: f64) -> f64 {
        let (limit, shortfall) = (self.linear_limit, self.shortfall_at_linear_limit);
        if charge <= limit {
            return charge * (1.0 - shortfall * (charge / limit).powi(self.shortfall_power));
        }
        // A parabola carries on with the same slope and levels out at saturation.
        let slope = 1.0 - shortfall * f64::from(self.shortfall_power + 1);
        let headroom = self.saturation - limit * (1.0 - shortfall);
        let to_go = (1.0 - (charge - limit) * slope / (2.0 * headroom)).max(0.0);
        self.saturation - headroom * to_go * to_go
    }
}
