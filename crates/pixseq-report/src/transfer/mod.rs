//! Photon transfer, after EMVA 1288: flat frames at rising light and a constant exposure.
//!
//! Everything measured comes from the codes on the design's pixel stream. The datasheet's figures
//! are only set beside the result.

mod analysis;
mod plot;
mod sweep;

use anyhow::{Result, ensure};
use pixseq_adc::Setup;
use pixseq_plan::{Document, Plan};
use pixseq_sim::{Channel, Design, Registry, Stated};

pub use analysis::{Bound, Findings, Quantity};
pub use pixseq_spec::words::significant;
pub use plot::plot;
pub use sweep::Point;

/// Unless the configuration says how many rows to read, enough for this many pixels. Each variance
/// is then good to about 1 %.
const PIXELS: u32 = 16_384;

/// The changes to `design`'s configuration that suit a measurement of `channel`.
fn settings(channel: &Channel, design: &Design) -> Vec<String> {
    let plan = &design.plan;
    let row = plan.window.width * plan.planes;
    let rows = (PIXELS.div_ceil(row) * plan.row_step).min(plan.window.height);
    let has_rows = design.framing.cutouts().is_empty() && !design.is_one_line();
    let height = has_rows.then(|| format!("window.height={rows}"));
    // Noise must have room below the black level.
    let black = plan.adc.as_ref().zip(Setup::of(&plan.config).ok());
    let black = black.and_then(|(adc, setup)| setup.lifting(adc.bits, adc.full_scale));
    let defaults = height.into_iter().chain(black).chain(channel.defaults.iter().cloned());
    let is_given = |change: &String| {
        change.split_once('=').is_some_and(|(key, _)| plan.config.is_given(key) == Ok(true))
    };
    // Cells that see no light would pass for a sensor with less gain.
    let only_pixels = design.framing.keeps_dark_cells().then(|| "dark_cells=drop".to_owned());
    let forced = channel.forced.iter().cloned().chain(only_pixels);
    defaults.filter(|change| !is_given(change)).chain(forced).collect()
}

fn long_exposure(design: &Design) -> Option<String> {
    let is_given = |key: &&str| design.plan.config.is_given(key) == Ok(true);
    let keys: Vec<_> = ["exposure", "frame_period"].into_iter().filter(is_given).collect();
    let usual = design.with(&Vec::from_iter(keys.iter().map(|key| format!("{key}=")))).ok()?;
    let exposure = |plan: &Plan| Some(plan.clock.duration(plan.frame.exposure.as_ref()?.achieved));
    let (own, usual) = (exposure(&design.plan)?, exposure(&usual.plan)?);
    (own > usual).then(|| {
        format!(
            "the exposure of {own} gathers dark charge, whose noise and level count against the \
             sensor; remove `{}` to measure at {usual}",
            keys.join("` and `")
        )
    })
}

/// The measurement of one channel.
pub struct Curve {
    /// The channel's name, or nothing if the sensor has only one.
    pub name: String,
    /// What was changed in the configuration, as `KEY=VALUE`.
    pub settings: Vec<String>,
    /// What ran.
    pub plan: Plan,
    /// By rising light, from the dark.
    pub points: Vec<Point>,
    /// What they show, or why they show nothing.
    pub findings: Result<Findings, Vec<String>>,
    /// Says so if the configuration has a longer exposure than the default, which may explain a failure.
    long_exposure: Option<String>,
}

impl Curve {
    /// The sensor, its mode and the channel.
    pub fn title(&self) -> String {
        let parts = [&self.plan.sensor.name, &self.plan.mode, &self.name];
        parts
            .into_iter()
            .map(String::as_str)
            .filter(|part| !part.is_empty())
            .collect::<Vec<_>>()
            .join(", ")
    }

    /// Everything that went wrong or disagrees with the datasheet, a line each.
    pub fn failures(&self) -> Vec<String> {
        let mut failures: Vec<_> = match &self.findings {
            Ok(findings) => findings.quantities.iter().filter_map(Quantity::disagreement).collect(),
            Err(failures) => failures.clone(),
        };
        failures.extend(self.long_exposure.clone().filter(|_| !failures.is_empty()));
        let name = if self.name.is_empty() { String::new() } else { format!("{}: ", self.name) };
        failures.into_iter().map(|failure| format!("{name}{failure}")).collect()
    }
}

/// Measures each channel at `steps` even steps of light. `design` was planned from `document`, and
/// `seed` picks the simulated part. `progress` is given the runs that are done and their estimated
/// total, and can stop the measurement by returning false.
pub fn measure(
    registry: &Registry,
    document: &Document,
    design: &Design,
    steps: u32,
    seed: u64,
    progress: &mut dyn FnMut(u64, u64) -> bool,
) -> Result<Vec<Curve>> {
    let plan = &design.plan;
    ensure!(
        plan.frame.exposure.is_some(),
        "mode = {:?} collects no light; photon transfer needs one that does, such as {:?}",
        plan.mode,
        plan.sensor.modes[0].name
    );
    let channels = |plan: &Plan| design.sensor.channels(plan);
    let (each, count) = (sweep::expected_runs(steps), channels(plan).len() as u64);
    let measure = |(index, channel): (usize, Channel)| {
        let (mut document, settings) = (document.clone(), settings(&channel, design));
        settings.iter().try_for_each(|change| document.set(change))?;
        let design = Design::new(registry, &document)?;
        // The settings may have changed what a code is worth.
        let channel = channels(&design.plan).swap_remove(index);
        let mut progress = |done: u64| progress(index as u64 * each + done.min(each), count * each);
        let (points, failures) =
            sweep::sweep(&design, channel.top_code, steps, seed, &mut progress)?;
        let findings = match failures.is_empty() {
            true => {
                analysis::analyse(&points, &channel, plan.adc.is_some()).map_err(|why| vec![why])
            }
            false => Err(failures),
        };
        let long_exposure = long_exposure(&design);
        Ok(Curve {
            name: channel.name,
            settings,
            plan: design.plan,
            points,
            findings,
            long_exposure,
        })
    };
    channels(plan).into_iter().enumerate().map(measure).collect()
}
