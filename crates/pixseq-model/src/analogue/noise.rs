//! Seeded random numbers.

use pixseq_spec::Ticks;
use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};
use rand_distr::{Distribution, Gamma, Poisson, StandardNormal};

/// From this mean up, a Gaussian stands in for the much slower Poisson distribution.
const GAUSSIAN_FROM: f64 = 50.0;

/// What is random about a pixel. An event is named by the instant at which its pulse ended.
#[derive(Clone, Copy)]
pub enum Source {
    /// The pixel's own gain and dark current.
    FixedPattern,
    /// The kTC noise of a reset.
    Reset(Ticks),
    /// The shot noise of a transfer.
    Shot(Ticks),
    /// The noise of a read.
    Read(Ticks),
}

/// A stream of random numbers.
pub struct Noise(Xoshiro256PlusPlus);

impl Noise {
    /// The stream of the output buffers.
    pub fn of_outputs(seed: u64) -> Self {
        Self::keyed([seed, 0, 0, 0])
    }

    /// Every pixel and event has a stream of its own, so that its noise does not depend on which
    /// pixels are output, how often, or in what order.
    #[inline]
    pub fn of_pixel(seed: u64, source: Source, x: u32, y: u32) -> Self {
        let (kind, at) = match source {
            Source::FixedPattern => (1, 0),
            Source::Reset(at) => (2, at.0),
            Source::Shot(at) => (3, at.0),
            Source::Read(at) => (4, at.0),
        };
        Self::keyed([seed, kind, at, u64::from(y) << 32 | u64::from(x)])
    }

    #[inline]
    fn keyed(key: [u64; 4]) -> Self {
        let mut state = 0x9e37_79b9_7f4a_7c15_u64;
        for word in key {
            // The odd multiplier keeps the streams of neighbouring keys far apart.
            state = (state ^ word).wrapping_mul(0xd134_2543_de82_ef95);
            state ^= state >> 32;
        }
        Self(Xoshiro256PlusPlus::seed_from_u64(state))
    }

    /// Goes on with a stream that also depends on `now`.
    pub fn branch(&mut self, now: Ticks) {
        *self = Self::keyed([self.0.random(), 0, now.0, 0]);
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
