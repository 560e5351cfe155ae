//! The intervals that the monitor must measure at the pins, if the hardware follows the plan.

use anyhow::Result;
use pixseq_plan::Plan;
use pixseq_sim::Promise;

pub(crate) fn of(plan: &Plan) -> Result<Vec<Promise>> {
    let t = |name: &str| plan.interval(&format!("timing.{name}"));
    let mut promises = vec![Promise::exact("sample_point", plan.converter()?.sample_point)];
    for name in ["t_enable", "t_shs"] {
        promises.push(Promise::exact(name, t(name)?));
    }
    // Clocks pause between addresses, and a gap lasts until the other side of the slot is done.
    for name in ["t_row_clk", "t_col_clk", "t1", "t6"] {
        promises.push(Promise::shortest(name, t(name)?));
    }
    // An entry's last column stays selected until the slot ends.
    promises.push(match plan.beats > 1 {
        true => Promise::shortest("t_data", t("t_data")?),
        false => Promise::at_least("t_data", t("t_data")?),
    });
    let (global, direct) = (plan.mode == "global", plan.setting("direct_clear")? == 1);
    if global {
        promises.push(Promise::exact("t_global_tra", t("t_tra")?));
    } else {
        let read = ["t2", "t3", "t_shr", "t4", "t_tra", "t5"];
        for name in read {
            promises.push(Promise::exact(name, t(name)?));
        }
    }
    let (scrub_at_once, exposing) = (plan.setting("global_scrub")? == 1, t("t_rst_global")?);
    promises.extend(match (global, direct) {
        (true, true) => Some(Promise::between(
            "t_rst_global",
            exposing.min(t("t_tra")?),
            exposing.max(t("t_tra")?),
        )),
        (true, false) => Some(Promise::exact("t_rst_global", exposing)),
        (false, true) => Some(Promise::exact("t_rst_global", t("t_tra")?)),
        (false, false) => None,
    });
    if !direct {
        promises.push(Promise::exact("t_clear", t("t_tra")?));
    }
    if global && (direct || !scrub_at_once) {
        promises.push(Promise::exact("t_global_rst", t("t2")?));
    }
    promises.extend(
        plan.frame.exposure.as_ref().map(|exposure| Promise::exact("exposure", exposure.achieved)),
    );
    Ok(promises)
}
