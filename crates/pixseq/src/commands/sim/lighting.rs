//! What the sensor looks at, and how real it is.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::{Context, Result, anyhow, bail, ensure};
use pixseq_model::{Motion, Realism};
use pixseq_plan::Plan;
use pixseq_sim::{Design, Options};
use pixseq_spec::{Seconds, Ticks, Window};

use super::picture;
use crate::output;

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
    /// Dim the pixels within 8 of column X and row Y to PERCENT of their light, between two times of
    /// the simulation, such as 960,1200,180ms,220ms,10
    #[arg(long, value_name = "X,Y,FROM,UNTIL,PERCENT", value_parser = Dimming::parse, conflicts_with_all = ["drift", "drift_rows", "turn"])]
    dim: Option<Dimming>,
    /// Add the datasheet's noise, dark current, lag, non-uniformity and saturation
    #[arg(long)]
    pub realistic: bool,
    /// Picks the fixed pattern and the noise of --realistic
    #[arg(long, default_value_t = 0, value_name = "N")]
    pub seed: u64,
}

/// The value of `--dim`.
#[derive(Clone, Copy)]
struct Dimming {
    centre: [u32; 2],
    times: [Seconds; 2],
    percent: u8,
}

impl Dimming {
    /// The pixels on each side of the centre that are dimmed.
    const REACH: u32 = 8;

    fn parse(text: &str) -> Result<Self> {
        let [x, y, from, until, percent] = Vec::from_iter(text.split(',').map(str::trim))[..]
        else {
            bail!("it takes five values with commas between them");
        };
        let pixel =
            |text: &str| text.parse().with_context(|| format!("{text:?} is no column or row"));
        let time =
            |text: &str| text.parse::<Seconds>().map_err(|error| anyhow!("{text:?} {error}"));
        let times = [time(from)?, time(until)?];
        ensure!(times[0] < times[1], "{from} is not before {until}");
        let left = percent.parse().ok().filter(|&percent| percent <= 100);
        let percent = left.with_context(|| format!("{percent:?} is outside 0 to 100"))?;
        Ok(Self { centre: [pixel(x)?, pixel(y)?], times, percent })
    }

    fn motion(self, plan: &Plan) -> Result<Motion> {
        let ([x, y], (width, height)) = (self.centre, plan.field_of_view);
        ensure!(
            x < width && y < height,
            "--dim at ({x}, {y}) is outside the scene of {width} x {height}"
        );
        let [left, bottom] = self.centre.map(|at| at.saturating_sub(Self::REACH));
        let (width, height) = (x + Self::REACH + 1 - left, y + Self::REACH + 1 - bottom);
        let [from, until] = self.times.map(|time| plan.clock.nearest(time));
        let area = Window { x: left, y: bottom, width, height };
        Ok(Motion::Dim { area, from, until, percent: self.percent })
    }
}

impl Lighting {
    /// The options of a run of `design` on the default engine.
    pub fn options<'a>(&self, design: &Design) -> Result<Options<'a>> {
        let (plan, scene) =
            (&design.plan, picture::scene(self.scene.as_deref(), design, output::warn)?);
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
            ensure!(self.dim.is_none(), "--dim needs a still scene, and not the wheel");
            Motion::Wheel { turn: turn.unwrap_or(plan.frame.readout * 12) }
        } else {
            ensure!(turn.is_none(), "--turn needs --scene wheel");
            self.dim.map(|dim| dim.motion(plan)).transpose()?.or(drift).unwrap_or(Motion::Still)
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
