//! The sensors and designs that the generic tests run on.

use std::sync::Arc;

pub use pixseq::built_in::sensors as registry;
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

/// A small design in each mode of each sensor.
pub fn samples() -> impl Iterator<Item = Design> {
    sensors().flat_map(|sensor| samples_of(&sensor))
}

/// A small image from each sensor.
pub fn first_samples() -> impl Iterator<Item = Design> {
    sensors().map(|sensor| samples_of(&sensor).remove(0))
}

/// The samples that collect light, with the default exposure and period.
pub fn image_samples() -> impl Iterator<Item = Design> {
    let images = samples().filter(|sample| sample.plan.frame.exposure.is_some());
    images.map(|sample| with(&sample, &default_pace(&sample)))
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
