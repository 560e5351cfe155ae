//! What a run is asked to do.

use std::fmt;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::{Result, ensure};
use pixseq_model::{Realism, Scene};
use pixseq_sim::{Design, Options, Verdict};

use crate::commands::sim::{MOST_FRAMES, picture};

enum Light<'a> {
    Named(Option<PathBuf>),
    Drawn(Box<dyn Fn(u32, u32) -> f64 + 'a>),
}

/// The settings of a run. The default is one frame of a test chart, on an ideal sensor.
#[must_use]
pub struct Simulation<'a> {
    frames: u64,
    light: Light<'a>,
    realism: Realism,
}

impl Default for Simulation<'_> {
    fn default() -> Self {
        Self { frames: 1, light: Light::Named(None), realism: Realism::Ideal }
    }
}

impl fmt::Debug for Simulation<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { frames, realism, .. } = self;
        f.debug_struct("Simulation")
            .field("frames", frames)
            .field("realism", realism)
            .finish_non_exhaustive()
    }
}

impl<'a> Simulation<'a> {
    /// Takes this many frames.
    pub fn frames(self, frames: u64) -> Self {
        Self { frames, ..self }
    }

    /// Shows the sensor `electrons(x, y)`: what the pixel at that column and row of the array
    /// collects in the exposure.
    pub fn scene(self, electrons: impl Fn(u32, u32) -> f64 + 'a) -> Self {
        Self { light: Light::Drawn(Box::new(electrons)), ..self }
    }

    /// Shows it a PNG or FITS file, or a still pattern by its name, as `--scene` does.
    pub fn scene_from(self, file_or_pattern: impl AsRef<Path>) -> Self {
        Self { light: Light::Named(Some(file_or_pattern.as_ref().to_owned())), ..self }
    }

    /// Adds the datasheet's noise, dark current, lag, non-uniformity and saturation, picked by `seed`.
    pub fn realistic(self, seed: u64) -> Self {
        Self { realism: Realism::Realistic { seed }, ..self }
    }

    /// What is doubtful about the scene goes to `warnings`.
    pub(super) fn run(self, design: &Design, warnings: &mut Vec<String>) -> Result<Verdict> {
        let Self { frames, light, realism } = self;
        ensure!(
            (1..=MOST_FRAMES).contains(&frames),
            "{frames} frames is outside 1 to {MOST_FRAMES}"
        );
        let scene = match light {
            Light::Named(name) => {
                let is_wheel = name.as_deref() == Some(Path::new(picture::WHEEL));
                ensure!(!is_wheel, "the wheel is not a still pattern");
                picture::scene(name.as_deref(), design, |warning| warnings.push(warning))?
            }
            Light::Drawn(electrons) => drawn(design, &electrons)?,
        };
        pixseq_sim::simulate(design, Options { realism, ..Options::new(Arc::new(scene)) }, frames)
    }
}

fn drawn(design: &Design, electrons: &dyn Fn(u32, u32) -> f64) -> Result<Scene> {
    const MOST: f64 = 1e12;
    let (width, height) = design.plan.field_of_view;
    let values = (0..height).flat_map(|y| (0..width).map(move |x| (x, y))).map(|(x, y)| {
        let value = electrons(x, y);
        ensure!(
            (0.0..=MOST).contains(&value),
            "the scene has {value} electrons at ({x}, {y}), outside 0 to {MOST:e}"
        );
        Ok(value as f32)
    });
    Ok(Scene::new(width, height, values.collect::<Result<_>>()?))
}
