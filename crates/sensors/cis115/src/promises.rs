//! The intervals that the monitor must measure at the pins, if the hardware follows the plan.

use anyhow::Result;
use pixseq_plan::Plan;
use pixseq_sim::Promise;

use crate::plan::Sequence;

pub(crate) fn of(plan: &Plan) -> Result<Vec<Promise>> {
    let t = |name: &str| plan.interval(&format!("timing.{name}"));
    let (frame, window) = (&plan.frame, plan.window);
    let mut promises =
        vec![Promise::exact("t_enable", t("t_enable")?), Promise::exact("t_clear", t("t_tra")?)];
    // An ADC that runs freely samples long before the reading that counts.
    if plan.mode == "temperature" && !plan.converter()?.runs_freely {
        promises.push(Promise::exact("t_start", t("t_start")? + plan.converter()?.sample_point));
    }
    if Sequence::of(&plan.config)? == Sequence::Held {
        return Ok(promises);
    }
    let always = ["t1", "t_shr", "t4", "t_shs", "t6", "t7", "t9"];
    for name in always {
        promises.push(Promise::exact(name, t(name)?));
    }
    if Sequence::of(&plan.config)? == Sequence::ColumnBuffers {
        // RST stays high, so no edge parts these intervals.
        promises.push(Promise::exact("sel_to_shr", t("t2")? + t("t3")?));
        promises.push(Promise::exact("shr_to_shs", t("t4")? + t("t_tra")? + t("t5")?));
    } else {
        for name in ["t2", "t3", "t_tra", "t5"] {
            promises.push(Promise::exact(name, t(name)?));
        }
    }
    promises.push(Promise::exact("last_column", t("t_data")? + t("t10")?));
    promises.push(Promise::exact("sample_point", plan.converter()?.sample_point));
    if window.width > 1 {
        promises.push(Promise::exact("t_data", t("t_data")?));
    }
    if window.height > 1 {
        promises.push(Promise::exact("row", frame.row));
        // An interleaved row keeps its address for longer if it has no other row to clear.
        let moves_on_at_once = plan.setting("interleave")? == 0
            || frame
                .exposure
                .as_ref()
                .is_some_and(|exposure| exposure.achieved + frame.row < frame.readout);
        promises.push(if moves_on_at_once {
            Promise::shortest("t8", t("t8")?)
        } else {
            Promise::at_least("t8", t("t8")?)
        });
    }
    promises.extend(
        frame.exposure.as_ref().map(|exposure| Promise::exact("exposure", exposure.achieved)),
    );
    Ok(promises)
}
