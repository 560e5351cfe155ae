//! The CIS113's entry in the registry (e2v A1A-787285 version 1).

use pixseq_model::sensors::cis113::{Cis113, Cis113Monitor, RULES};
use pixseq_plan::Plan;
use pixseq_plan::sensors::cis113::{PLANNER, ROW_BITS};
use pixseq_spec::sensors::cis113::{BLOCK_COLUMNS, OUTPUTS, VOLTS_PER_ELECTRON};

use super::{AT_ONCE, Builders, Response, Support};
use crate::rig::{Device, Layout};
use crate::{Promise, Remarks};

const REGIONS: &str = "regions=../../sim/few-regions.csv";

pub(super) static SUPPORT: Support = Support {
    planner: &PLANNER,
    rules: RULES,
    samples: &[
        // It has room for the others' tables.
        &[
            "window.x=954",
            "window.y=1149",
            "window.width=12",
            "window.height=6",
            "table.rows=4700",
            "table.runs=200",
        ],
        &["window.x=235", "window.y=4602", "window.width=8", "window.height=6", "exposure=50us"],
        &[
            "window.x=3",
            "window.width=5",
            "window.height=4",
            "schedule=simple",
            "clear=direct",
            "exposure=600us",
            "frame_period=1500us",
        ],
        &[
            "window.x=1660",
            "window.y=2302",
            "window.width=50",
            "window.height=4",
            "mode=global",
            "scrub=global",
        ],
        &[
            "window.x=1915",
            "window.y=500",
            "window.height=3",
            "mode=transfer",
            "schedule=overlapped",
            "scrub=global",
            "clear=direct",
        ],
        &[REGIONS],
        &[REGIONS, "exposure=45us", "table.clear_unused=2", "clear=direct", "scrub=global"],
        &[REGIONS, "mode=global", "exposure=30us", "scrub=global"],
    ],
    hurry: &["clock=2MHz", "scrub=global"],
    bounded_keys: &[],
    shutter_pins: None,
    recovery: |_| AT_ONCE,
    keys_of: Some(pixseq_plan::sensors::cis113::keys_of),
    brief: &["scrub=global"],
    hardware: Builders::of::<pixseq_rtl::sensors::cis113::Cis113>(),
    model: |plan, setup| {
        Device::Analogue(Box::new(Cis113::new(setup, plan.config.volts("model.vrefr_step"))))
    },
    monitor: |_, timebase| Box::new(Cis113Monitor::new(timebase)),
    layout: Layout::Tagged(place),
    response,
    promises,
    remarks: |_, _| Remarks::default(),
};

fn place(user: u128, lane: u32) -> (u32, u32) {
    let half = lane / (OUTPUTS as u32 / 2);
    let row = (user as u32) >> (1 + half * ROW_BITS as u32) & ((1 << ROW_BITS) - 1);
    (lane * BLOCK_COLUMNS + u32::from((user >> (32 + 8 * lane)) as u8), row)
}

fn response(plan: &Plan) -> Response {
    let step = plan.config.volts("model.vrefr_step").0;
    match plan.mode {
        "transfer" => Box::new(move |_, _, _| step),
        _ => Box::new(|_, _, electrons| electrons * VOLTS_PER_ELECTRON),
    }
}

fn promises(plan: &Plan) -> Vec<Promise> {
    let t = |name: &str| plan.interval(&format!("timing.{name}"));
    let mut promises = vec![Promise::exact("sample_point", plan.converter().sample_point)];
    promises.extend(["t_enable", "t_shs"].map(|name| Promise::exact(name, t(name))));
    // Clocks pause between addresses, and a gap lasts until the other side of the slot is done.
    promises.extend(
        ["t_row_clk", "t_col_clk", "t1", "t6"].map(|name| Promise::shortest(name, t(name))),
    );
    // An entry's last column stays selected until the slot ends.
    promises.push(match plan.beats > 1 {
        true => Promise::shortest("t_data", t("t_data")),
        false => Promise::at_least("t_data", t("t_data")),
    });
    let (global, direct) = (plan.mode == "global", plan.settings["direct_clear"] == 1);
    if global {
        promises.push(Promise::exact("t_global_tra", t("t_tra")));
    } else {
        let read = ["t2", "t3", "t_shr", "t4", "t_tra", "t5"];
        promises.extend(read.map(|name| Promise::exact(name, t(name))));
    }
    let (scrub_at_once, exposing) = (plan.settings["global_scrub"] == 1, t("t_rst_global"));
    promises.extend(match (global, direct) {
        (true, true) => Some(Promise::between(
            "t_rst_global",
            exposing.min(t("t_tra")),
            exposing.max(t("t_tra")),
        )),
        (true, false) => Some(Promise::exact("t_rst_global", exposing)),
        (false, true) => Some(Promise::exact("t_rst_global", t("t_tra"))),
        (false, false) => None,
    });
    promises.extend((!direct).then(|| Promise::exact("t_clear", t("t_tra"))));
    if global && (direct || !scrub_at_once) {
        promises.push(Promise::exact("t_global_rst", t("t2")));
    }
    promises.extend(
        plan.frame.exposure.as_ref().map(|exposure| Promise::exact("exposure", exposure.achieved)),
    );
    promises
}
