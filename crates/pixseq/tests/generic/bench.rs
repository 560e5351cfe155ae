//! The sensors and designs that the generic tests run on.

use std::sync::Arc;

pub use pixseq::built_in::sensors as registry;
use pixseq_plan::Key;
use pixseq_sim::{Design, Sensor};
use pixseq_spec::Ticks;
pub use pixseq_testing::*;

/// Set to a sensor's name, this environment variable keeps the generic tests to that sensor.
pub const ONLY_SENSOR: &str = "PIXSEQ_SENSOR";

pub fn sensors() -> impl Iterator<Item = Arc<dyn Sensor>> {
    let only = std::env::var(ONLY_SENSOR).unwrap_or_default();
    let all: Vec<_> = registry().iter().cloned().collect();
    all.into_iter().filter(move |sensor| only.is_empty() || sensor.facts().name == only)
}

/// If this environment variable is set, the tests that take real ADCs take nothing else.
const ONLY_ADCS: &str = "PIXSEQ_ADCS";

fn unless_only_adcs(designs: impl Iterator<Item = Design>) -> impl Iterator<Item = Design> {
    designs.take(if std::env::var_os(ONLY_ADCS).is_some() { 0 } else { usize::MAX })
}

/// A small image through each real ADC.
pub fn front_ends() -> impl Iterator<Item = Design> {
    sensors().flat_map(|sensor| front_ends_of(&sensor))
}

/// A small design in each mode of each sensor, and with each real ADC.
pub fn samples() -> impl Iterator<Item = Design> {
    unless_only_adcs(sensors().flat_map(|sensor| samples_of(&sensor))).chain(front_ends())
}

/// A small image from each sensor.
pub fn first_samples() -> impl Iterator<Item = Design> {
    sensors().map(|sensor| samples_of(&sensor).remove(0))
}

/// The same, and one through each real ADC.
pub fn each_core() -> impl Iterator<Item = Design> {
    unless_only_adcs(first_samples()).chain(front_ends())
}

/// The samples that collect light, with the default exposure and period.
pub fn image_samples() -> impl Iterator<Item = Design> {
    let images = samples().filter(|sample| sample.plan.frame.exposure.is_some());
    images.map(|sample| with(&sample, &default_pace(&sample)))
}

/// The keys of `design`'s sensor that have an effect with its ADC.
pub fn keys_in_use(design: &Design) -> impl Iterator<Item = Key> {
    let part = design.plan.adc.as_ref().map_or("", |adc| &adc.facts.name);
    design.sensor.schema().keys.into_iter().filter(move |key| pixseq_adc::serves(&key.name, part))
}

/// The changes that give `design` its default exposures and period again.
pub fn default_pace(design: &Design) -> Vec<String> {
    let planes = design.plan.plane_exposures.iter().map(|exposure| &*exposure.key);
    ["exposure", "frame_period"].into_iter().chain(planes).map(|key| format!("{key}=")).collect()
}

/// The most from an abort in a triggered exposure to `ready`.
pub fn recovery(design: &Design) -> Ticks {
    /// The flip-flops from `abort` to `ready`, with some to spare.
    const FLIP_FLOPS: Ticks = Ticks(10);
    let (plan, trials) = (&design.plan, Trials::of(design));
    let frame =
        if trials.finishes_frames { plan.frame.readout + plan.frame.drain } else { Ticks(0) };
    let intervals = trials.recovery_intervals.iter().map(|key| plan.interval(key).unwrap());
    intervals.fold(FLIP_FLOPS + frame, |sum, interval| sum + interval)
}

/// Whether the planner has warned that `design`'s ADC samples before the outputs have settled.
pub fn is_sampled_early(design: &Design) -> bool {
    design.plan.warnings.iter().any(|warning| warning.message.contains("typical settling time"))
}
