//! The KLI-2113's entry in the registry.

use pixseq_model::sensors::kli2113::{Kli2113, Kli2113Monitor, RULES, Variant};
use pixseq_plan::sensors::kli2113::PLANNER;
use pixseq_plan::{Plan, Trigger};
use pixseq_spec::Ticks;
use pixseq_spec::sensors::kli2113::VOLTS_PER_ELECTRON;

use super::{AT_ONCE, Builders, Support};
use crate::rig::{Device, Layout};
use crate::verdict::mismatch;
use crate::{Frame, Promise, Remarks};

pub(super) static SUPPORT: Support = Support {
    planner: &PLANNER,
    rules: RULES,
    samples: &[
        &["window.x=1040", "window.width=12", "window.height=2", "realign=off"],
        &[
            "window.x=2087",
            "window.height=1",
            "realign=off",
            "mode=summing",
            "exposure=700us",
            "exposure_g=300us",
            "adc.data_delay=250ns",
        ],
    ],
    hurry: &["clock=1MHz", "timing.pixel_rate=250kHz"],
    bounded_keys: &[
        "exposure_r",
        "exposure_g",
        "exposure_b",
        "timing.t_log2",
        "timing.t_sample",
        "timing.t_sd",
        "timing.t_rst",
        "timing.t_cd",
        "adc.sample_point",
        "adc.data_delay",
    ],
    shutter_pins: Some((&["log_r", "log_g", "log_b", "tg1", "tg2"], "adc_sample")),
    recovery: |plan| AT_ONCE + plan.interval("timing.t_log1"),
    keys_of: None,
    brief: &["window.height=2", "realign=off", "exposure_r=", "exposure_g=", "exposure_b="],
    hardware: Builders::of::<pixseq_rtl::sensors::kli2113::Kli2113>(),
    model: |plan, setup| Device::Analogue(Box::new(Kli2113::new(setup, variant(plan)))),
    monitor: |plan, timebase| Box::new(Kli2113Monitor::new(timebase, variant(plan).leading_cells)),
    layout: Layout::Colours,
    response: |_| Box::new(|_, _, electrons| electrons * VOLTS_PER_ELECTRON),
    promises,
    remarks,
};

fn variant(plan: &Plan) -> Variant {
    Variant {
        leading_cells: plan.config.integer("model.leading_cells").unwrap_or_default() as u32,
        mono: plan.scan.as_ref().is_some_and(|scan| scan.mono),
    }
}

fn remarks(plan: &Plan, _: Option<&Frame>) -> Remarks {
    let [assumed, actual] = ["leading_cells", "model.leading_cells"]
        .map(|key| plan.config.integer(key).unwrap_or_default() as f64);
    let differs = (assumed != actual).then(|| mismatch("leading_cells", assumed, actual));
    Remarks { mismatches: differs.into_iter().collect(), ..Remarks::default() }
}

fn promises(plan: &Plan) -> Vec<Promise> {
    let t = |name: &str| plan.interval(&format!("timing.{name}"));
    let exact = ["t_pd", "t_tg1", "t_tg2", "t_sample", "t_sd", "t_rst"];
    let mut promises = Vec::from(exact.map(|name| Promise::exact(name, t(name))));
    promises.extend([
        Promise::exact("t_ref", Ticks(plan.settings["t_ref"])),
        // It is longer wherever the register stops.
        Promise::shortest("t_cd", t("t_cd")),
        Promise::at_least("t_log1", t("t_log1")),
        Promise::at_least("t_log2", t("t_log2")),
        Promise::exact("cell", t("pixel_rate")),
        Promise::exact("pixel", t("pixel_rate") * plan.column_step.into()),
    ]);
    // Strobes that only empty the ADC's pipeline may fall anywhere once the register has stopped.
    if plan.converter().latency == 0 {
        promises.push(Promise::exact("sample_point", plan.converter().sample_point));
    }
    let exposures = plan.scan.iter().flat_map(|scan| &scan.exposures).chain(&plan.frame.exposure);
    let names = ["exposure_r", "exposure_g", "exposure_b", "exposure"];
    promises.extend(
        names.into_iter().zip(exposures).map(|(name, time)| Promise::exact(name, time.achieved)),
    );
    match plan.trigger {
        Trigger::Free if plan.lines > 1 => {
            promises.push(Promise::exact("line", plan.pace().achieved))
        }
        // Triggered frames of one line are as far apart as the triggers.
        Trigger::Edge if plan.lines > 1 => {
            promises.push(Promise::shortest("line", plan.pace().achieved))
        }
        _ => {}
    }
    promises
}
