//! The intervals that the monitor must measure at the pins, if the hardware follows the plan.

use anyhow::Result;
use pixseq_plan::Plan;
use pixseq_sim::Promise;

pub(crate) fn of(plan: &Plan) -> Result<Vec<Promise>> {
    let mut promises = vec![
        Promise::exact("t_wake", plan.interval("timing.t_wake")?),
        Promise::exact("spi_period", plan.interval("spi.rate")?),
        Promise::exact("t_line", plan.frame.row),
    ];
    let exposure = plan.frame.exposure.iter();
    promises.extend(exposure.map(|exposure| Promise::exact("exposure", exposure.achieved)));
    Ok(promises)
}
