//! What the sensor looks at, and how real it is.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::{Result, ensure};
use pixseq_model::{Motion, Realism};
use pixseq_sim::{Design, Options};
use pixseq_spec::{Seconds, Ticks};

use super::picture;

/// The arguments of every command that shows the sensor a scene.
#[derive(clap::Args)]
pub struct Lighting {
    #[arg(long, value_name = "S", help = picture::scene_help())]
    pub scene: Option<PathBuf>,
    /// The time in which a pixel collects the scene's value, in electrons [default: the exposure]
    #[arg(long, value_name = "TIME")]
    scene_exposure: Option<Seconds>,
    /// Move the scene one pixel towards +x in this time
    #[arg(long, value_name = "TIME")]
    drift: Option<Seconds>,
    /// Move the scene one row towards row 0 in this time, as for a drift scan
    #[arg(long, value_name = "TIME", conflicts_with_all = ["drift", "turn"])]
    drift_rows: Option<Seconds>,
    /// The time of one turn of --scene wheel [default: twelve readouts]
    #[arg(long, value_name = "TIME", conflicts_with = "drift")]
    turn: Option<Seconds>,
    /// Add the datasheet's noise, dark current, lag, non-uniformity and saturation
    #[arg(long)]
    pub realistic: bool,
    /// Picks the fixed pattern and the noise of --realistic
    #[arg(long, default_value_t = 0, value_name = "N")]
    pub seed: u64,
}

impl Lighting {
    /// The options of a run of `design` on the default engine.
    pub fn options<'a>(&self, design: &Design) -> Result<Options<'a>> {
        let (plan, scene) = (&design.plan, picture::scene(self.scene.as_deref(), design)?);
        let ticks = |flag: &str, time: Option<Seconds>| {
            let Some(time) = time else { return Ok(None) };
            let ticks = plan.clock.nearest(time);
            ensure!(ticks > Ticks(0), "{flag} {time} is shorter than the limit of one tick");
            Ok(Some(ticks))
        };
        let (drift, turn) = (ticks("--drift", self.drift)?, ticks("--turn", self.turn)?);
        let drift =
            drift.map(Motion::Drift).or(ticks("--drift-rows", self.drift_rows)?.map(Motion::Scan));
        let motion = if self.scene.as_deref() == Some(Path::new(picture::WHEEL)) {
            ensure!(drift.is_none(), "--scene wheel does not drift; give its speed with --turn");
            Motion::Wheel { turn: turn.unwrap_or(plan.frame.readout * 12) }
        } else {
            ensure!(turn.is_none(), "--turn needs --scene wheel");
            drift.unwrap_or(Motion::Still)
        };
        Ok(Options {
            scene_exposure: ticks("--scene-exposure", self.scene_exposure)?,
            motion,
            realism: if self.realistic {
                Realism::Realistic { seed: self.seed }
            } else {
                Realism::Ideal
            },
            ..Options::new(Arc::new(scene))
        })
    }
}
