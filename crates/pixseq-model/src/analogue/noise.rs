//! Seeded random numbers.

use rand::SeedableRng;
use rand::rngs::Xoshiro256PlusPlus;
use rand_distr::{Distribution, Gamma, Poisson, StandardNormal};

use crate::Realism;

/// From this mean up, a Gaussian stands in for the much slower Poisson distribution.
const GAUSSIAN_FROM: f64 = 50.0;

/// Each source has a stream of its own, so that drawing from one never disturbs another.
#[derive(Clone, Copy)]
pub(super) enum Source {
    Shot,
    Reset,
    Read,
    /// A row's non-uniformity, which must not depend on the order in which rows are read.
    FixedPattern {
        row: usize,
    },
}

pub(super) struct Noise(Xoshiro256PlusPlus);

impl Noise {
    /// `None` for an ideal sensor.
    pub fn new(realism: Realism, source: Source) -> Option<Self> {
        let Realism::Realistic { seed } = realism else { return None };
        let stream = match source {
            Source::Shot => 0,
            Source::Reset => 1,
            Source::Read => 2,
            Source::FixedPattern { row } => 3 + row as u64,
        };
        // The odd multiplier keeps the streams of neighbouring seeds far apart.
        let state = seed.wrapping_mul(0xd134_2543_de82_ef95).wrapping_add(stream);
        Some(Self(Xoshiro256PlusPlus::seed_from_u64(state)))
    }

    /// Gaussian about zero.
    pub fn gaussian(&mut self, rms: f64) -> f64 {
        let unit: f64 = StandardNormal.sample(&mut self.0);
        unit * rms
    }

    /// The number of electrons that arrive when `mean` are expected.
    pub fn shot(&mut self, mean: f64) -> f64 {
        if mean >= GAUSSIAN_FROM {
            return mean + self.gaussian(mean.sqrt());
        }
        // The distribution refuses a mean of zero.
        Poisson::new(mean).map_or(0.0, |poisson| poisson.sample(&mut self.0))
    }

    /// Gamma-distributed: never negative, with a tail of high values as dark current has.
    pub fn skewed(&mut self, mean: f64, deviation: f64) -> f64 {
        let scale = deviation * deviation / mean;
        Gamma::new(mean / scale, scale).map_or(mean, |gamma| gamma.sample(&mut self.0))
    }
}
