//! The 1080p sCMOS's entry in the registry.

use pixseq_model::sensors::scmos1080::{RULES, Scmos1080, Scmos1080Monitor, Variant, ideal_codes};
use pixseq_plan::Plan;
use pixseq_plan::sensors::scmos1080::{PLANNER, RATIO_FRACTION_BITS, Table};
use pixseq_spec::Ticks;
use pixseq_spec::sensors::scmos1080::Interface;

use super::{AT_ONCE, Builders, Response, Support};
use crate::Promise;
use crate::rig::{Device, Layout};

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
    structural_rules: &["spi_idle", "spi_word", "spi_data", "configured"],
    shutter_pins: None,
    // The sensor cannot drop a frame, so the core waits for it.
    recovery: |plan| AT_ONCE + plan.frame.readout + plan.frame.drain,
    keys_of: None,
    brief: &[],
    hardware: Builders::of::<pixseq_rtl::sensors::scmos1080::Scmos1080>(),
    model: |plan, setup| {
        let answers = plan.config.choice("model.answers").1 == "yes";
        let model = Scmos1080::new(setup, Variant { interface: interface(plan), answers });
        let delay = Ticks(plan.config.integer("capture_delay").unwrap_or_default() as u64);
        Device::Digital { model: Box::new(model), delay }
    },
    monitor: |plan, timebase| Box::new(Scmos1080Monitor::new(timebase, interface(plan))),
    layout: Layout::Packed(16),
    response,
    promises,
};

fn interface(plan: &Plan) -> Interface {
    Table::of(&plan.config).interface
}

/// The merge as the manual gives it.
fn response(plan: &Plan) -> Response {
    let [high_offset, low_offset, ratio, crossover, black] =
        ["high_offset", "low_offset", "ratio", "crossover", "black_level"]
            .map(|name| plan.settings[name] as f64);
    let ratio = ratio / f64::from(1 << RATIO_FRACTION_BITS);
    let merged = move |electrons| {
        let [high, low] = ideal_codes(electrons).map(f64::from);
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
