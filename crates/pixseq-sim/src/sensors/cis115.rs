//! The CIS115's entry in the registry (Teledyne e2v A1A-785580 version 3).

use pixseq_model::sensors::cis115::{Cis115, Cis115Monitor, Conditions, RULES};
use pixseq_plan::Plan;
use pixseq_plan::sensors::cis115::{PLANNER, Sequence};
use pixseq_spec::sensors::cis115::{BLOCK_COLUMNS, VOLTS_PER_ELECTRON};

use super::{AT_ONCE, Builders, Response, Support};
use crate::Promise;
use crate::rig::{Device, Layout};

pub(super) static SUPPORT: Support = Support {
    planner: &PLANNER,
    rules: RULES,
    samples: &[
        &["window.x=370", "window.y=11", "window.width=12", "window.height=6"],
        &["window.x=745", "window.y=1990", "window.width=9", "window.height=10", "exposure=35us"],
        &[
            "window.x=3",
            "window.width=5",
            "window.height=4",
            "exposure=150us",
            "frame_period=400us",
        ],
        &["window.x=1120", "window.y=500", "window.width=10", "window.height=3", "mode=transfer"],
        &["mode=temperature"],
        &["window.x=374", "window.width=4", "mode=test", "test.address=column_buffers"],
        &["window.width=2", "mode=test", "test.address=vdec"],
    ],
    hurry: &["clock=2MHz", "timing.t_data=2 ticks"],
    bounded_keys: &[],
    structural_rules: &[
        "power_off",
        "flush",
        "clear",
        "row_enable",
        "row_stable",
        "read_order",
        "overlap",
        "column_hold",
        "column_buffer_test",
        "output_buffer_test",
    ],
    shutter_pins: Some((&["pix_rst", "tra", "sel", "shr", "shs", "r_addr"], "c_addr_en")),
    recovery: |_| AT_ONCE,
    keys_of: None,
    brief: &[],
    hardware: Builders::of::<pixseq_rtl::sensors::cis115::Cis115>(),
    model: |plan, setup| Device::Analogue(Box::new(Cis115::new(setup, conditions(plan)))),
    monitor: |_, timebase| Box::new(Cis115Monitor::new(timebase)),
    layout: Layout::Raster(BLOCK_COLUMNS as usize),
    response,
    promises,
};

fn conditions(plan: &Plan) -> Conditions {
    Conditions {
        temperature_c: plan.config.integer("model.temperature").unwrap_or_default() as f64,
        vrefr_step: plan.config.volts("model.vrefr_step"),
        atest2: plan.config.volts("model.atest2"),
    }
}

fn response(plan: &Plan) -> Response {
    let conditions = conditions(plan);
    let volts = match Sequence::of(&plan.config) {
        Sequence::Image => return Box::new(|_, _, electrons| electrons * VOLTS_PER_ELECTRON),
        Sequence::Stepped => conditions.vrefr_step.0,
        // Table 11.
        Sequence::Held if plan.mode == "temperature" => {
            -0.5 - 1.34e-3 * (conditions.temperature_c - 20.0)
        }
        // Both pins of a pair are at the same level.
        Sequence::Held => 0.0,
    };
    Box::new(move |_, _, _| volts)
}

fn promises(plan: &Plan) -> Vec<Promise> {
    let t = |name: &str| plan.interval(&format!("timing.{name}"));
    let (frame, window) = (&plan.frame, plan.window);
    let mut promises =
        vec![Promise::exact("t_enable", t("t_enable")), Promise::exact("t_clear", t("t_tra"))];
    if plan.mode == "temperature" {
        promises.push(Promise::exact("t_start", t("t_start") + plan.converter().sample_point));
    }
    if Sequence::of(&plan.config) == Sequence::Held {
        return promises;
    }
    let always = ["t1", "t2", "t3", "t_shr", "t4", "t_tra", "t5", "t_shs", "t6", "t7", "t9"];
    promises.extend(always.map(|name| Promise::exact(name, t(name))));
    promises.push(Promise::exact("last_column", t("t_data") + t("t10")));
    promises.push(Promise::exact("sample_point", plan.converter().sample_point));
    if window.width > 1 {
        promises.push(Promise::exact("t_data", t("t_data")));
    }
    if window.height > 1 {
        promises.push(Promise::exact("row", frame.row));
        // An interleaved row keeps its address for longer if it has no other row to clear.
        let moves_on_at_once = plan.settings["interleave"] == 0
            || frame
                .exposure
                .as_ref()
                .is_some_and(|exposure| exposure.achieved + frame.row < frame.readout);
        promises.push(if moves_on_at_once {
            Promise::shortest("t8", t("t8"))
        } else {
            Promise::at_least("t8", t("t8"))
        });
    }
    promises.extend(
        frame.exposure.as_ref().map(|exposure| Promise::exact("exposure", exposure.achieved)),
    );
    promises
}
