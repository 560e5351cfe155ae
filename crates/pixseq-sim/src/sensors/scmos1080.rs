//! The 1080p sCMOS's entry in the registry.

use pixseq_model::sensors::scmos1080::{Calibration, RULES, Scmos1080, Scmos1080Monitor, Variant};
use pixseq_plan::sensors::scmos1080::{PLANNER, RATIO_FRACTION_BITS, Table};
use pixseq_plan::{Document, Plan};
use pixseq_spec::Ticks;
use pixseq_spec::sensors::scmos1080::{ADC_BITS, Interface};

use super::{AT_ONCE, Builders, Response, Support};
use crate::rig::{Device, Layout};
use crate::verdict::mismatch;
use crate::{Frame, Promise, Remarks};

pub(super) static SUPPORT: Support = Support {
    planner: &PLANNER,
    rules: RULES,
    samples: &[
        &["window.x=944", "window.y=11", "window.width=16", "window.height=6"],
        &["window.x=1904", "window.y=1071", "exposure=30us", "spi.read_back=off", "tx1_edges=fast"],
        &[
            "window.width=16",
            "window.height=3",
            "mode=global",
            "exposure=50us",
            "spi.read_back=off",
        ],
    ],
    hurry: &["clock=2MHz", "timing.t_line=18 ticks", "timing.t_wake=2us"],
    bounded_keys: &[],
    shutter_pins: None,
    // The sensor cannot drop a frame, so the core waits for it.
    recovery: |plan| AT_ONCE + plan.frame.readout + plan.frame.drain,
    keys_of: None,
    brief: &[],
    hardware: Builders::of::<pixseq_rtl::sensors::scmos1080::Scmos1080>(),
    model: |plan, setup| {
        let answers = plan.config.choice("model.answers").1 == "yes";
        let (interface, calibration) = (interface(plan), calibration(plan));
        let model = Scmos1080::new(setup, Variant { interface, calibration, answers });
        let delay = Ticks(plan.config.integer("capture_delay").unwrap_or_default() as u64);
        Device::Digital { model: Box::new(model), delay }
    },
    monitor: |plan, timebase| Box::new(Scmos1080Monitor::new(timebase, interface(plan))),
    layout: Layout::Packed(16),
    response,
    promises,
    remarks,
};

fn interface(plan: &Plan) -> Interface {
    Table::of(&plan.config).interface
}

fn calibration(plan: &Plan) -> Calibration {
    let (config, [high, low]) = (&plan.config, Calibration::TYPICAL.gains);
    let low =
        if config.is_given("model.ratio") { high / config.number("model.ratio") } else { low };
    let offsets = ["model.high_offset", "model.low_offset"]
        .map(|key| config.integer(key).unwrap_or_default() as u32);
    Calibration { offsets, gains: [high, low] }
}

/// The core's gain ratio if it suits the part, and otherwise, as an error, the part's own. It suits
/// if it puts no code of the low gain further off than the step to the next.
fn suitable_ratio(plan: &Plan) -> Result<f64, f64> {
    let assumed = plan.settings["ratio"] as f64 / f64::from(1 << RATIO_FRACTION_BITS);
    let [high, low] = calibration(plan).gains;
    let actual = high / low;
    if (assumed - actual).abs() * f64::from(1 << ADC_BITS) <= actual {
        Ok(assumed)
    } else {
        Err(actual)
    }
}

fn remarks(plan: &Plan, _: Option<&Frame>) -> Remarks {
    let (config, mut remarks) = (&plan.config, Remarks::default());
    for (key, actual) in
        ["merge.high_offset", "merge.low_offset"].into_iter().zip(calibration(plan).offsets)
    {
        let assumed = config.integer(key).unwrap_or_default();
        if assumed != i64::from(actual) {
            remarks.mismatches.push(mismatch(key, assumed as f64, actual.into()));
        }
    }
    if let Err(actual) = suitable_ratio(plan) {
        let actual = (actual * 1e3).round() / 1e3;
        remarks.mismatches.push(mismatch("merge.ratio", config.number("merge.ratio"), actual));
    }
    let built_in = PLANNER.plan(&Document::of_sensor(plan.sensor.name));
    if built_in.is_ok_and(|built_in| interface(&built_in) != interface(plan)) {
        let warning = "the model's SPI format and register map are those of spi.* and map.*, so no run can show a mistake in them; check them against the vendor's";
        remarks.warnings.push(warning.to_owned());
    }
    remarks
}

/// The merge as the manual gives it, with the offsets and the ratio that the part calls for.
fn response(plan: &Plan) -> Response {
    let [crossover, black] = ["crossover", "black_level"].map(|name| plan.settings[name] as f64);
    let (calibration, ratio) = (calibration(plan), suitable_ratio(plan).unwrap_or_else(|own| own));
    let [high_offset, low_offset] = calibration.offsets.map(f64::from);
    let merged = move |electrons| {
        let [high, low] = calibration.ideal_codes(electrons).map(f64::from);
        let coarse = ((low - low_offset).max(0.0) * ratio).round();
        let signal =
            if high < crossover { high - high_offset } else { coarse.max(crossover - high_offset) };
        (signal + black).clamp(0.0, u16::MAX.into())
    };
    let taken_off = if plan.mode == "global" { merged(0.0) } else { black };
    Box::new(move |_, _, electrons| merged(electrons) - taken_off)
}

fn promises(plan: &Plan) -> Vec<Promise> {
    let mut promises = vec![
        Promise::exact("t_wake", plan.interval("timing.t_wake")),
        Promise::exact("spi_period", plan.interval("spi.rate")),
        Promise::exact("t_line", plan.frame.row),
    ];
    let exposure = plan.frame.exposure.iter();
    promises.extend(exposure.map(|exposure| Promise::exact("exposure", exposure.achieved)));
    promises
}
