//! The volts that a row's record amounts to at one pixel.

use pixseq_spec::{Facts, Ticks};

use super::Figures;
use super::array::SenseNode;
use super::noise::{Noise, Source};
use super::photodiode::{Lag, Transfer};
use crate::{Light, Motion, Realism, Setup};

/// The share of the light that a colour filter passes, by the parity of y and then of x.
pub type Mosaic = [[f64; 2]; 2];

/// What a pixel memory gathers while it waits to be read.
#[derive(Clone, Copy)]
pub struct Memory {
    /// The share of the light since its reset.
    pub leak: f64,
    /// Electrons a second since it was filled. The sensor's own dark current covers the exposure.
    pub dark_current: f64,
}

/// Checks that `light` suits `sensor`.
///
/// # Panics
/// If the scene is not the size of the array, or the light's `per` or motion takes zero ticks.
pub fn assert_lit(sensor: &Facts, light: &Light) {
    let Light { scene, per, motion } = light;
    let size = (scene.width(), scene.height());
    assert_eq!(size, (sensor.width, sensor.height), "the scene must be fitted to the array");
    assert!(per.0 > 0, "a scene takes at least one tick to collect");
    let instant = matches!(motion, Motion::Drift(Ticks(0)) | Motion::Wheel { turn: Ticks(0) });
    assert!(!instant, "a scene takes at least one tick to move");
}

/// One device under its light.
pub struct Silicon {
    pub(super) figures: Figures,
    light: Light,
    mosaic: Mosaic,
    realism: Realism,
    seconds_per_tick: f64,
    /// Turns a dark current at the reference temperature into electrons per tick.
    dark_scale: f64,
}

impl Silicon {
    /// A device at this temperature.
    ///
    /// # Panics
    /// As [`assert_lit`] does.
    pub fn new(sensor: &Facts, figures: &Figures, setup: &Setup, temperature_c: f64) -> Self {
        assert_lit(sensor, &setup.light);
        let seconds_per_tick = setup.clock.as_f64().recip();
        Self {
            figures: figures.clone(),
            light: setup.light.clone(),
            mosaic: [[1.0; 2]; 2],
            realism: setup.realism,
            seconds_per_tick,
            dark_scale: figures.dark_factor(temperature_c) * seconds_per_tick,
        }
    }

    /// The same device behind a colour filter.
    pub fn behind(self, mosaic: Mosaic) -> Self {
        Self { mosaic, ..self }
    }

    /// What a transfer pulse of `width` leaves behind.
    pub(super) fn lag(&self, width: Ticks) -> Lag {
        match self.realism {
            Realism::Ideal => Lag::default(),
            Realism::Realistic { .. } => {
                self.figures.lag_after(width.0 as f64 * self.seconds_per_tick)
            }
        }
    }

    /// The drop on the sense node of pixel `x`, `y`. Asking again gives the same noise.
    #[inline]
    pub(super) fn node_drop(&self, node: &SenseNode, x: u32, y: u32) -> f64 {
        let electrons = match self.realism {
            Realism::Ideal => {
                let mut charge = 0.0;
                for transfer in &node.transfers {
                    let spell = transfer.last();
                    charge += spell.stale + self.collected(x, y, spell.from, spell.to);
                }
                charge
            }
            Realism::Realistic { seed } => {
                self.figures.response(self.realistic_charge(seed, node, x, y))
            }
        };
        node.reset_drop + electrons * self.figures.volts_per_electron
    }

    /// The drop that a column ADC finds at `read_at` on a node that serves as a pixel `memory`. If
    /// realistic, it has the read noise, and what the memory has gathered by itself.
    #[inline]
    pub fn memory_drop(
        &self,
        node: &SenseNode,
        x: u32,
        y: u32,
        read_at: Ticks,
        memory: Memory,
    ) -> f64 {
        let Realism::Realistic { seed } = self.realism else { return self.node_drop(node, x, y) };
        let mut noise = Noise::of_pixel(seed, Source::Read(read_at), x, y);
        let dark = memory.dark_current * self.dark_scale * (read_at - node.filled_at()).0 as f64;
        let stray = noise.shot(memory.leak * self.collected(x, y, node.reset_at, read_at) + dark);
        let signal = self.figures.response(self.realistic_charge(seed, node, x, y) + stray);
        let electrons = signal + noise.gaussian(self.figures.read_noise);
        node.reset_drop + electrons * self.figures.volts_per_electron
    }

    #[inline]
    fn collected(&self, x: u32, y: u32, from: Ticks, to: Ticks) -> f64 {
        self.light.collected(x, y, from, to) * self.mosaic[y as usize % 2][x as usize % 2]
    }

    fn realistic_charge(&self, seed: u64, node: &SenseNode, x: u32, y: u32) -> f64 {
        let noise = |source| Noise::of_pixel(seed, source, x, y);
        let ktc = noise(Source::Reset(node.reset_at)).gaussian(self.figures.reset_noise);
        let mut charge = node.unreset + ktc;
        for transfer in &node.transfers {
            let mean = self.mean_moved(transfer, noise(Source::FixedPattern), x, y);
            // A random share of a Poisson count is a Poisson count, so one draw covers lag too.
            charge += noise(Source::Shot(transfer.last().to)).shot(mean);
        }
        charge
    }

    fn mean_moved(&self, transfer: &Transfer, mut pattern: Noise, x: u32, y: u32) -> f64 {
        let figures = &self.figures;
        let gain = 1.0 + pattern.gaussian(figures.prnu);
        let dark = pattern.skewed(figures.dark_current, figures.dsnu) * self.dark_scale;
        let (mut held, mut left) = (0.0, 0.0);
        for spell in &transfer.spells {
            let light = self.collected(x, y, spell.from, spell.to) * gain;
            let collected = left + spell.stale + light + dark * (spell.to - spell.from).0 as f64;
            held = collected.min(figures.photodiode_capacity);
            left = held * figures.lag_at(spell.lag, held);
        }
        held - left
    }
}
