//! The photodiodes of an array, integrated lazily.
//!
//! Light is steady, so a row keeps only the times and strengths of its last few transfers. Charge
//! per pixel is worked out from those when something wants it, and clearing a row is O(1).

use pixseq_spec::{Sensor, Ticks};

use super::Figures;
use super::noise::{Noise, Source};
use crate::{Light, Realism, Setup};

/// How many transfers lag is followed through. At 1 % each, what is forgotten is 10⁻⁸ of a pixel.
const REMEMBERED: usize = 4;

/// A spell of integration and the transfer that ended it.
#[derive(Clone, Copy, Default)]
struct Spell {
    /// Charge that was there from the start, besides the previous spell's lag.
    stale: f64,
    /// Its length in units of [`Light::per`].
    exposure: f64,
    /// The fraction that the transfer left behind.
    lag: f64,
}

#[derive(Clone, Copy)]
struct Row {
    /// The start of the spell in progress, and its stale charge.
    since: Ticks,
    stale: f64,
    /// Oldest first.
    spells: [Spell; REMEMBERED],
}

pub(crate) struct Photodiodes {
    figures: &'static Figures,
    light: Light,
    realism: Realism,
    seconds_per_tick: f64,
    /// Turns a dark current at the reference temperature into electrons per [`Light::per`].
    dark_scale: f64,
    rows: Vec<Row>,
    /// Electrons per [`Light::per`] with non-uniformity, drawn when a row is first read.
    rates: Vec<Vec<f32>>,
    shot_noise: Option<Noise>,
}

impl Photodiodes {
    /// # Panics
    /// If the scene is not the size of the array, or is collected in no time.
    pub fn new(
        sensor: &Sensor,
        figures: &'static Figures,
        setup: &Setup,
        temperature_c: f64,
    ) -> Self {
        let Light { scene, per } = &setup.light;
        let size = (scene.width(), scene.height());
        assert_eq!(size, (sensor.width, sensor.height), "the scene must be fitted to the array");
        assert!(per.0 > 0, "a scene takes at least one tick to collect");
        let rows = sensor.height as usize;
        Self {
            figures,
            light: setup.light.clone(),
            realism: setup.realism,
            seconds_per_tick: setup.clock.as_f64().recip(),
            dark_scale: figures.dark_factor(temperature_c) * setup.clock.duration(*per).as_f64(),
            rows: vec![Row { since: Ticks(0), stale: 0.0, spells: Default::default() }; rows],
            rates: vec![Vec::new(); rows],
            shot_noise: Noise::new(setup.realism, Source::Shot),
        }
    }

    /// Fills every photodiode, as time without power does.
    pub fn flood(&mut self, now: Ticks) {
        let stale = self.figures.photodiode_capacity;
        self.rows.fill(Row { since: now, stale, spells: Default::default() });
    }

    /// Ends a transfer pulse of `width` on row `y`, whose charge is thrown away.
    pub fn dump(&mut self, y: usize, now: Ticks, width: Ticks) {
        let lag = match self.realism {
            Realism::Ideal => 0.0,
            Realism::Realistic { .. } => {
                self.figures.lag_after(width.0 as f64 * self.seconds_per_tick)
            }
        };
        let row = &mut self.rows[y];
        let exposure = (now - row.since).0 as f64 / self.light.per.0 as f64;
        row.spells.copy_within(1.., 0);
        row.spells[REMEMBERED - 1] = Spell { stale: row.stale, exposure, lag };
        (row.since, row.stale) = (now, 0.0);
    }

    /// Ends a transfer pulse of `width` on row `y`, whose charge is added to `nodes`.
    pub fn transfer(&mut self, y: usize, now: Ticks, width: Ticks, nodes: &mut [f64]) {
        self.dump(y, now, width);
        if self.rates[y].is_empty() {
            self.rates[y] = self.draw_rates(y);
        }
        let spells = &self.rows[y].spells;
        let Some(shot_noise) = &mut self.shot_noise else {
            let Spell { stale, exposure, .. } = spells[REMEMBERED - 1];
            for (node, &rate) in nodes.iter_mut().zip(self.light.scene.row(y)) {
                *node += stale + f64::from(rate) * exposure;
            }
            return;
        };
        for (node, &rate) in nodes.iter_mut().zip(&self.rates[y]) {
            let (mut held, mut left) = (0.0, 0.0);
            for spell in spells {
                let collected = left + spell.stale + f64::from(rate) * spell.exposure;
                held = collected.min(self.figures.photodiode_capacity);
                left = held * spell.lag;
            }
            // A random share of a Poisson count is a Poisson count, so one draw covers lag too.
            *node += shot_noise.shot(held - left);
        }
    }

    /// Empty for an ideal sensor, which uses the scene as it is.
    fn draw_rates(&self, y: usize) -> Vec<f32> {
        let Some(mut pattern) = Noise::new(self.realism, Source::FixedPattern { row: y }) else {
            return Vec::new();
        };
        let Figures { prnu, dark_current, dsnu, .. } = *self.figures;
        let rate = |&light: &f32| {
            let gain = 1.0 + pattern.gaussian(prnu);
            let dark = pattern.skewed(dark_current, dsnu) * self.dark_scale;
            (f64::from(light) * gain + dark) as f32
        };
        self.light.scene.row(y).iter().map(rate).collect()
    }
}
