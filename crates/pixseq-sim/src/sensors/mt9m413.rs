//! The MT9M413's entry in the registry (Micron version 3.0).

use pixseq_model::sensors::mt9m413::{
    Mt9m413, Mt9m413Monitor, RULES, Variant, bayer_transmission, ideal_code,
};
use pixseq_plan::Plan;
use pixseq_plan::sensors::mt9m413::PLANNER;
use pixseq_spec::Ticks;
use pixseq_spec::sensors::mt9m413::{BITS, ROW_STRT_MIN, SHIFT_PULSE, SHUTTER_PULSE};

use super::{AT_ONCE, Builders, Response, Support};
use crate::rig::{Device, Layout};
use crate::{Promise, Remarks};

pub(super) static SUPPORT: Support = Support {
    planner: &PLANNER,
    rules: RULES,
    samples: &[
        &["window.x=637", "window.y=11", "window.width=24", "window.height=6"],
        &[
            "window.x=1269",
            "window.y=1003",
            "window.height=21",
            "window.row_step=4",
            "exposure=7us",
            "timing.line_blanking=9 ticks",
            "model.row_done=128",
        ],
        &["window.width=10", "window.height=3", "mode=sequential", "exposure=5us", "readout=burst"],
        &["window.x=8", "window.width=5", "window.height=4", "mode=single", "exposure=9us"],
        &["window.x=41", "window.y=500", "window.width=39", "window.height=5", "mode=ers"],
        &[
            "window.x=2",
            "window.width=3",
            "window.height=14",
            "window.row_step=2",
            "mode=ers",
            "exposure=10us",
            "dark_offset=on",
        ],
    ],
    hurry: &[],
    bounded_keys: &[],
    shutter_pins: None,
    recovery: |_| AT_ONCE,
    keys_of: None,
    brief: &[],
    hardware: Builders::of::<pixseq_rtl::sensors::mt9m413::Mt9m413>(),
    model: |plan, setup| Device::Digital {
        model: Box::new(Mt9m413::new(setup, variant(plan))),
        delay: Ticks(plan.settings["capture_delay"]),
    },
    monitor: |_, timebase| Box::new(Mt9m413Monitor::new(timebase)),
    layout: Layout::Packed(BITS),
    response,
    promises,
    remarks: |_, _| Remarks::default(),
};

fn variant(plan: &Plan) -> Variant {
    let config = &plan.config;
    Variant {
        row_done_latency: config.integer("model.row_done").unwrap_or_default() as u64,
        bayer: config.choice("model.filter").1 == "bayer",
        answers: config.choice("model.answers").1 == "yes",
        ..Variant::default()
    }
}

fn response(plan: &Plan) -> Response {
    let Variant { bayer, dark_offset, .. } = variant(plan);
    let offset = f64::from(dark_offset) * plan.settings["dark_offset"] as f64;
    Box::new(move |x, y, electrons| {
        ideal_code(electrons * if bayer { bayer_transmission(x, y) } else { 1.0 }) - offset
    })
}

fn promises(plan: &Plan) -> Vec<Promise> {
    let mut promises = vec![
        Promise::exact("t_standby", plan.interval("timing.t_standby")),
        Promise::exact("row_strt", ROW_STRT_MIN),
        Promise::exact("ld_shft", SHIFT_PULSE),
        Promise::exact("data_read_en", SHIFT_PULSE),
        Promise::exact("line_blanking", plan.interval("timing.line_blanking")),
    ];
    let exposure = plan.frame.exposure.iter();
    promises.extend(exposure.map(|exposure| Promise::exact("exposure", exposure.achieved)));
    if plan.mode != "ers" {
        promises.push(Promise::exact("tx", SHUTTER_PULSE));
    }
    if plan.lines > 1 {
        promises.push(Promise::shortest("line", plan.frame.row));
    }
    promises
}
