//! The CIS115's entry in the registry (Teledyne e2v A1A-785580 version 3).

use pixseq_model::sensors::cis115::{Cis115, Cis115Monitor, Conditions, RULES};
use pixseq_plan::Plan;
use pixseq_plan::sensors::cis115::{PLANNER, Sequence, Thermometer};
use pixseq_spec::sensors::cis115::{BLOCK_COLUMNS, VOLTS_PER_ELECTRON};

use super::{AT_ONCE, Builders, Response, Support};
use crate::rig::{Device, Layout};
use crate::{Frame, Promise, Remarks};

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
    remarks,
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
        Sequence::Stepped | Sequence::ColumnBuffers => conditions.vrefr_step.0,
        Sequence::Held if plan.mode == "temperature" => {
            Thermometer::volts(conditions.temperature_c)
        }
        // Both pins of a pair are at the same level.
        Sequence::Held => 0.0,
    };
    Box::new(move |_, _, _| volts)
}

fn remarks(plan: &Plan, image: Option<&Frame>) -> Remarks {
    let mut remarks = Remarks::default();
    let code = image.filter(|_| plan.mode == "temperature").and_then(|frame| frame.pixels.first());
    match code.map(|&code| Thermometer(plan.converter()).celsius(code.into())) {
        Some(Ok(celsius)) => remarks.temperature_c = Some(celsius),
        Some(Err(failure)) => remarks.failures.push(failure),
        None => return remarks,
    }
    let (actual, range) = (conditions(plan).temperature_c, Thermometer::RANGE_C);
    if !range.contains(&actual) {
        remarks.warnings.push(format!(
            "model.temperature = {actual} is outside the {} to {} C of Table 11, so the reading only extends its slope",
            range.start(),
            range.end()
        ));
    }
    remarks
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
    let always = ["t1", "t_shr", "t4", "t_shs", "t6", "t7", "t9"];
    promises.extend(always.map(|name| Promise::exact(name, t(name))));
    if Sequence::of(&plan.config) == Sequence::ColumnBuffers {
        // RST stays high, so no edge parts these intervals.
        promises.push(Promise::exact("sel_to_shr", t("t2") + t("t3")));
        promises.push(Promise::exact("shr_to_shs", t("t4") + t("t_tra") + t("t5")));
    } else {
        promises.extend(["t2", "t3", "t_tra", "t5"].map(|name| Promise::exact(name, t(name))));
    }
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
