//! Output buffers that are not ideal: they settle with one time constant and add read noise.

use pixseq_spec::Ticks;

use super::Figures;
use super::noise::Noise;
use crate::{Realism, Setup};

/// The buffers of `N` outputs.
pub struct Outputs<const N: usize> {
    time_constants_per_tick: f64,
    noise_volts: f64,
    noise: Noise,
    /// Where the outputs were at the instant `at`.
    volts: [f64; N],
    at: Ticks,
}

impl<const N: usize> Outputs<N> {
    /// `None` for an ideal sensor, whose outputs are their inputs.
    pub fn new(figures: &Figures, setup: &Setup) -> Option<Self> {
        let Realism::Realistic { seed } = setup.realism else { return None };
        let settling_ticks = figures.settling.as_f64() * setup.clock.as_f64();
        Some(Self {
            time_constants_per_tick: 100f64.ln() / settling_ticks,
            noise_volts: figures.read_noise * figures.volts_per_electron,
            noise: Noise::of_outputs(seed),
            volts: [0.0; N],
            at: Ticks(0),
        })
    }

    /// Moves on to `now`, the inputs having been `inputs` since the last call.
    pub fn follow(&mut self, now: Ticks, inputs: [f64; N]) {
        let unsettled = (-((now - self.at).0 as f64) * self.time_constants_per_tick).exp();
        for (volts, input) in self.volts.iter_mut().zip(inputs) {
            *volts = input + (*volts - input) * unsettled;
        }
        self.at = now;
    }

    /// One noisy reading of where the outputs are.
    pub fn read(&mut self) -> [f64; N] {
        self.volts.map(|volts| volts + self.noise.gaussian(self.noise_volts))
    }
}
