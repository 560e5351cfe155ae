//! The intervals that the monitor must measure at the pins, if the hardware follows the plan.

use anyhow::Result;
use pixseq_plan::Plan;
use pixseq_sim::Promise;

use crate::facts::{ROW_STRT_MIN, SHIFT_PULSE, SHUTTER_PULSE};

pub(crate) fn of(plan: &Plan) -> Result<Vec<Promise>> {
    let mut promises = vec![
        Promise::exact("t_standby", plan.interval("timing.t_standby")?),
        Promise::exact("row_strt", ROW_STRT_MIN),
        Promise::exact("ld_shft", SHIFT_PULSE),
        Promise::exact("data_read_en", SHIFT_PULSE),
        Promise::exact("line_blanking", plan.interval("timing.line_blanking")?),
    ];
    let exposure = plan.frame.exposure.iter();
    promises.extend(exposure.map(|exposure| Promise::exact("exposure", exposure.achieved)));
    if plan.mode != "ers" {
        promises.push(Promise::exact("tx", SHUTTER_PULSE));
    }
    if plan.lines > 1 {
        promises.push(Promise::shortest("line", plan.frame.row));
    }
    Ok(promises)
}
