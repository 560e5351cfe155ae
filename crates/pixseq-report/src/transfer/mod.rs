//! Photon transfer, after EMVA 1288: flat frames at rising light and a constant exposure.
//!
//! Everything measured comes from the codes on the design's pixel stream. The datasheet's figures
//! are only set beside the result.

mod analysis;
mod plot;
mod sweep;

use anyhow::{Result, ensure};
use pixseq_plan::{Document, Plan};
use pixseq_sim::Design;

use crate::sensors::Entry;
pub use crate::words::significant;
pub use analysis::{Bound, Findings, Quantity};
pub use plot::plot;
pub use sweep::Point;

/// Unless the configuration says how many rows to read, enough for this many pixels. Each variance
/// is then good to about 1 %.
const PIXELS: u32 = 16_384;

/// What a datasheet says of a quantity.
#[derive(Clone, Copy, Debug)]
pub struct Stated {
    /// Its typical value, if it has one.
    pub value: Option<f64>,
    /// Where that is from, or why there is none.
    pub source: &'static str,
}

impl Stated {
    pub(crate) const fn given(value: f64, source: &'static str) -> Self {
        Self { value: Some(value), source }
    }

    pub(crate) const fn missing(why: &'static str) -> Self {
        Self { value: None, source: why }
    }
}

/// One way from charge to a code.
pub(crate) struct Channel {
    /// Empty if the sensor has no other.
    pub name: &'static str,
    /// Keys and values that suit the measurement, for a configuration that does not give them.
    pub defaults: &'static [(&'static str, &'static str)],
    /// `KEY=VALUE` changes without which this channel cannot be seen.
    pub forced: &'static [&'static str],
    /// Where its ADC clips.
    pub top_code: u32,
    /// If this is known the gain is in µV per electron, and otherwise in codes.
    pub volts_per_code: Option<f64>,
    pub gain: Stated,
    /// In electrons.
    pub read_noise: Stated,
    pub full_well: Stated,
}

impl Channel {
    /// That of a sensor with one gain, with nothing stated.
    pub fn only(plan: &Plan) -> Self {
        let (codes, unstated) = (1 << plan.bits, Stated::missing("not given"));
        Self {
            name: "",
            defaults: &[],
            forced: &[],
            top_code: codes - 1,
            volts_per_code: plan.adc.as_ref().map(|adc| adc.full_scale.0 / f64::from(codes)),
            gain: unstated,
            read_noise: unstated,
            full_well: unstated,
        }
    }

    /// The changes to `plan`'s configuration.
    fn settings(&self, plan: &Plan) -> Vec<String> {
        let row = plan.window.width * if plan.scan.is_some() { 3 } else { 1 };
        let rows = (PIXELS.div_ceil(row) * plan.row_step).min(plan.window.height);
        let mut defaults = Vec::new();
        defaults.extend(plan.regions.is_none().then(|| ("window.height", rows.to_string())));
        // Noise must have room below the black level.
        defaults.extend(
            plan.adc.iter().map(|adc| ("adc.black_level", (1 << (adc.bits - 6)).to_string())),
        );
        defaults.extend(self.defaults.iter().map(|&(key, value)| (key, value.to_owned())));
        let open = defaults.into_iter().filter(|(key, _)| !plan.config.is_given(key));
        let forced = self.forced.iter().map(|&change| change.to_owned());
        open.map(|(key, value)| format!("{key}={value}")).chain(forced).collect()
    }
}

/// The measurement of one channel.
pub struct Curve {
    /// The channel's name, or nothing if the sensor has only one.
    pub name: &'static str,
    /// What was changed in the configuration, as `KEY=VALUE`.
    pub settings: Vec<String>,
    /// What ran.
    pub plan: Plan,
    /// By rising light, from the dark.
    pub points: Vec<Point>,
    /// What they show, or why they show nothing.
    pub findings: Result<Findings, Vec<String>>,
}

impl Curve {
    /// The sensor, its mode and the channel.
    pub fn title(&self) -> String {
        let parts = [self.plan.sensor.name, self.plan.mode, self.name];
        parts.into_iter().filter(|part| !part.is_empty()).collect::<Vec<_>>().join(", ")
    }

    /// Everything that went wrong or disagrees with the datasheet, a line each.
    pub fn failures(&self) -> Vec<String> {
        let failures = match &self.findings {
            Ok(findings) => findings.quantities.iter().filter_map(Quantity::disagreement).collect(),
            Err(failures) => failures.clone(),
        };
        let name = if self.name.is_empty() { String::new() } else { format!("{}: ", self.name) };
        failures.into_iter().map(|failure| format!("{name}{failure}")).collect()
    }
}

/// Measures each channel of the device `seed` at `steps` even steps of light. `plan` is that of
/// `document`. `progress` is told how many of about how many runs are done, and false interrupts.
pub fn measure(
    document: &Document,
    plan: &Plan,
    steps: u32,
    seed: u64,
    progress: &mut dyn FnMut(u64, u64) -> bool,
) -> Result<Vec<Curve>> {
    ensure!(
        plan.frame.exposure.is_some(),
        "mode = {:?} collects no light; photon transfer needs one that does, such as {:?}",
        plan.mode,
        plan.sensor.modes[0].name
    );
    let channels = Entry::of(plan.sensor).channels;
    let (each, count) = (sweep::expected_runs(steps), channels(plan).len() as u64);
    let measure = |(index, channel): (usize, Channel)| {
        let (mut document, settings) = (document.clone(), channel.settings(plan));
        settings.iter().try_for_each(|change| document.set(change))?;
        let design = Design::new(&document)?;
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
        Ok(Curve { name: channel.name, settings, plan: design.plan, points, findings })
    };
    channels(plan).into_iter().enumerate().map(measure).collect()
}
