//! The three arrays under their light: KLI-2113 data sheet, "Exposure Control".

use pixseq_model::analogue::{Noise, Source};
use pixseq_model::{Light, Motion, Realism, Setup};
use pixseq_spec::Ticks;

use super::Step;
use super::figures::{
    ASSUMED_PRNU_DEVIATIONS, DARK_CURRENT, LAG, PRNU_COLOUR, PRNU_MONO, SATURATION,
};
use super::packet::{EMPTY, Packet, pour, split_off};
use crate::facts::pin::{LOG, TG1};
use crate::facts::{COLUMNS, OUTPUTS, SPACING};

/// The photodiodes of the three arrays. Their light is added up only when an exposure ends.
pub(super) struct Photodiodes {
    light: Light,
    mono: bool,
    /// Each photodiode's response against the mean. An ideal sensor has none.
    gains: Vec<[f64; OUTPUTS]>,
    dark_per_tick: f64,
    /// The scene's row under the first array.
    position: i64,
    /// What each photodiode held when its exposure began.
    held: Vec<Packet>,
    /// When each array's exposure began; `None` while it is being drained.
    since: [Option<Ticks>; OUTPUTS],
}

impl Photodiodes {
    /// Each array has so many `shielded` photodiodes after those that see light.
    pub fn new(setup: &Setup, mono: bool, shielded: u32) -> Self {
        let Light { scene, per, motion } = &setup.light;
        assert_eq!(scene.width(), COLUMNS, "the scene must be as wide as the arrays");
        assert!(per.0 > 0, "a scene takes at least one tick to collect");
        let instant = matches!(motion, Motion::Drift(Ticks(0)) | Motion::Wheel { turn: Ticks(0) });
        assert!(!instant, "a scene takes at least one tick to move");
        let gains = match setup.realism {
            Realism::Ideal => Vec::new(),
            Realism::Realistic { seed } => gains(seed, if mono { PRNU_MONO } else { PRNU_COLOUR }),
        };
        Self {
            light: setup.light.clone(),
            mono,
            gains,
            dark_per_tick: DARK_CURRENT / setup.clock.as_f64(),
            position: 0,
            held: vec![EMPTY; (COLUMNS + shielded) as usize],
            since: [None; OUTPUTS],
        }
    }

    pub fn power_up(&mut self, now: Ticks) {
        self.held.fill([SATURATION; OUTPUTS]);
        self.since = [Some(now); OUTPUTS];
    }

    pub fn scan_to(&mut self, row: i64) {
        self.position = row;
    }

    /// With LOG and TG1 both high, the charge is assumed to keep flowing through the gate that
    /// opened first.
    #[inline]
    pub fn follow_drains(&mut self, step: &Step) {
        for (array, since) in self.since.iter_mut().enumerate() {
            if !step.is_high(LOG[array]) {
                since.get_or_insert(step.now);
            } else if !step.is_high(TG1) && since.take().is_some() {
                self.held.iter_mut().for_each(|held| held[array] = 0.0);
            }
        }
    }

    /// Adds what has been collected up to `now`, and starts the next exposure.
    pub fn end_exposure(&mut self, now: Ticks, mut noise: Option<&mut Noise>) {
        for array in 0..OUTPUTS {
            let Some(from) = self.since[array] else { continue };
            self.since[array] = Some(now);
            let row = self.position - i64::from(SPACING) * array as i64;
            let dark = self.dark_per_tick * (now - from).0 as f64;
            let (lit, shielded) = self.held.split_at_mut(COLUMNS as usize);
            if let Some(noise) = &mut noise {
                for held in shielded {
                    held[array] = (held[array] + noise.shot(dark)).min(SATURATION);
                }
            }
            for (x, held) in lit.iter_mut().enumerate() {
                let seen = |colour| self.light.collected_in(colour, x as u32, row, from, now);
                let light =
                    if self.mono { (seen(0) + seen(1) + seen(2)) / 3.0 } else { seen(array) };
                held[array] = match &mut noise {
                    None => held[array] + light,
                    Some(noise) => {
                        let arrived = noise.shot(light * self.gains[x][array] + dark);
                        (held[array] + arrived).min(SATURATION)
                    }
                };
            }
        }
    }

    /// Moves the charge into `line`, except for the share that lag leaves behind.
    pub fn empty_into(&mut self, line: &mut [Packet], mut noise: Option<&mut Noise>) {
        for (held, packet) in self.held.iter_mut().zip(line) {
            let left = noise.as_mut().map_or(EMPTY, |noise| split_off(held, LAG, noise));
            pour(held, packet);
            *held = left;
        }
    }
}

fn gains(seed: u64, peak_to_peak: f64) -> Vec<[f64; OUTPUTS]> {
    let gain = |x, array| {
        let mut pattern = Noise::of_pixel(seed, Source::FixedPattern, x, array as u32);
        let error = pattern.gaussian(ASSUMED_PRNU_DEVIATIONS.recip());
        1.0 + error.clamp(-0.5, 0.5) * peak_to_peak
    };
    (0..COLUMNS).map(|x| std::array::from_fn(|array| gain(x, array))).collect()
}
