//! The sensors and designs that the generic tests run on.

use std::collections::HashMap;
use std::sync::{Arc, LazyLock};

pub use pixseq::built_in::sensors as registry;
use pixseq_described::Described;
use pixseq_plan::Key;
use pixseq_sim::{Design, Registry, Sensor};
use pixseq_spec::Ticks;
pub use pixseq_testing::*;

/// Set to a sensor's name, this environment variable keeps the generic tests to that sensor.
pub const ONLY_SENSOR: &str = "PIXSEQ_SENSOR";

/// A sensor's variant with a short line, and whether every test takes that.
type Short = (Arc<dyn Sensor>, bool);

static SHORT: LazyLock<HashMap<String, Short>> = LazyLock::new(|| {
    let short = |name: &str| {
        let sensor = Described::read(name, &Trials::short_description(name)?, &[]).unwrap();
        Some((name.to_owned(), (Arc::new(sensor) as _, Trials::named(name).is_always_short)))
    };
    registry().names().into_iter().filter_map(short).collect()
});

pub fn sensors() -> impl Iterator<Item = Arc<dyn Sensor>> {
    let only = std::env::var(ONLY_SENSOR).unwrap_or_default();
    let tried = |sensor: &Arc<dyn Sensor>| {
        let name = &sensor.facts().name;
        Arc::clone(SHORT.get(name).filter(|short| short.1).map_or(sensor, |short| &short.0))
    };
    let all: Vec<_> = registry().iter().map(tried).collect();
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

/// Each sensor's first sample with the optional hardware that keeps time, in two cores, and then
/// with any of its own.
pub fn optioned() -> impl Iterator<Item = Design> {
    first_samples().flat_map(|sample| {
        let sync = sample.with(&["sync=follower", "timestamps=pps", "frame_period="]);
        let shaped = ["trigger_edge=falling", "trigger_width=5 ticks", "trigger_delay=9 ticks"];
        let shaped = with(&sample, &[&shaped[..], &["trigger=edge", "frame_period="]].concat());
        let shaped = shaped.with(&["trigger=level"]).unwrap_or(shaped);
        let common = sync.into_iter().chain([with(&shaped, &["timestamps=on"])]);
        common.chain(options_of(&sample.sensor))
    })
}

/// Which of its designs a test with a slow engine or tool takes.
#[derive(Clone, Copy, PartialEq)]
pub enum Share {
    /// One of each kind, in `make test`.
    Some,
    /// The rest, in `make bitstreams`.
    Others,
}

impl Share {
    /// Whether it has a design that `is_chosen` for `make test`, or is not.
    pub fn has(self, is_chosen: bool) -> bool {
        is_chosen == (self == Self::Some)
    }
}

/// Declares the test `name`, which calls the function of that name with each [`Share`].
macro_rules! shared_out {
    ($name:ident) => {
        mod $name {
            use crate::bench::Share;

            #[test]
            fn some() {
                super::$name(Share::Some);
            }

            #[test]
            #[ignore = "slow"]
            fn others() {
                super::$name(Share::Others);
            }
        }
    };
}
pub(crate) use shared_out;

/// The samples that collect light, with the default exposure and period.
pub fn image_samples() -> impl Iterator<Item = Design> {
    let images = samples().filter(|sample| sample.plan.frame.exposure.is_some());
    images.map(|sample| with(&sample, &default_pace(&sample)))
}

/// Whether `design`'s sensor is a description.
pub fn is_described(design: &Design) -> bool {
    description_of(&design.plan.sensor.name).is_some()
}

/// `design` on its sensor's variant with a short line, if it has one. Every step and rule is the same.
pub fn shortened(design: &Design) -> Design {
    let Some((sensor, false)) = SHORT.get(&design.plan.sensor.name) else { return design.clone() };
    let (window, mut document) = (design.plan.window, design.plan.config.document().unwrap());
    let x = window.x.min(sensor.facts().width.saturating_sub(window.width));
    document.set(&format!("window.x={x}")).unwrap();
    let short = Design::new(&Registry::new(vec![Arc::clone(sensor)]), &document);
    let mut short = short.unwrap_or_else(|refusal| panic!("{refusal}\n{}", name(design)));
    short.mutation = design.mutation.clone();
    short
}

/// `design` with a short line, and with every interval brought down to a few ticks.
pub fn hurried(design: &Design) -> Design {
    pixseq_testing::hurried(&shortened(design))
}

/// `design` with only its window's pixels in a line, and no bins, so that the window can be changed.
pub fn windowed(design: &Design) -> Design {
    with(design, &known(design, ["dark_cells=drop", "binning.x=", "binning.y="]))
}

/// Whether a clock of `design`'s sensor or ADC never stops, so that an hour cannot be simulated.
pub fn is_never_still(design: &Design) -> bool {
    has_real_adc(design) || Trials::of(design).has_free_clock
}

/// A whole number of milliseconds that is at least half of `design`'s readout.
pub fn half_readout_ms(design: &Design) -> u64 {
    let readout = design.plan.clock.duration(design.plan.frame.readout);
    (readout.as_f64() * 500.0).ceil() as u64
}

/// The keys of `design`'s sensor that have an effect with its ADC, and with a plain trigger input.
pub fn keys_in_use(design: &Design) -> impl Iterator<Item = Key> {
    let part = design.plan.adc.as_ref().map_or("", |adc| &adc.facts.name);
    // Optional hardware has tests of its own.
    let is_optional = |name: &str| ["trigger_", "motor."].iter().any(|it| name.starts_with(it));
    let keys = design.sensor.schema().keys.into_iter();
    keys.filter(move |key| pixseq_adc::serves(&key.name, part) && !is_optional(&key.name))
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
    let frame = (plan.frame.readout + plan.frame.drain) * trials.recovery_readouts;
    let intervals = trials.recovery_intervals.iter().map(|key| plan.interval(key).unwrap());
    intervals.fold(FLIP_FLOPS + frame, |sum, interval| sum + interval)
}

/// Whether the planner has warned that `design`'s ADC samples before the outputs have settled.
pub fn is_sampled_early(design: &Design) -> bool {
    design.plan.warnings.iter().any(|warning| warning.message.contains("typical settling time"))
}

/// Whether that spoils the picture. A sensor in Rust settles at once for the ideal ADC.
pub fn is_spoilt_by_sampling(design: &Design) -> bool {
    is_sampled_early(design) && (has_real_adc(design) || is_described(design))
}
