//! The intervals that the monitor must measure at the pins, if the hardware follows the plan.

use anyhow::Result;
use pixseq_plan::{Plan, Trigger};
use pixseq_sim::Promise;
use pixseq_spec::Ticks;

pub(crate) fn of(plan: &Plan) -> Result<Vec<Promise>> {
    let t = |name: &str| plan.interval(&format!("timing.{name}"));
    let exact = ["t_pd", "t_tg1", "t_tg2", "t_sample", "t_sd", "t_rst"];
    let mut promises = Vec::new();
    for name in exact {
        promises.push(Promise::exact(name, t(name)?));
    }
    promises.extend([
        Promise::exact("t_ref", Ticks(plan.setting("t_ref")?)),
        // It is longer wherever the register stops.
        Promise::shortest("t_cd", t("t_cd")?),
        Promise::at_least("t_log1", t("t_log1")?),
        Promise::at_least("t_log2", t("t_log2")?),
        Promise::exact("cell", t("pixel_rate")?),
        Promise::exact("pixel", t("pixel_rate")? * plan.column_step.into()),
    ]);
    // Strobes that only empty the ADC's pipeline may fall anywhere once the register has stopped.
    if !plan.converter()?.runs_freely && plan.setting("adc_latency")? == 0 {
        promises.push(Promise::exact("sample_point", plan.converter()?.sample_point));
    }
    let exposures = plan.plane_exposures.iter().chain(&plan.frame.exposure);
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
    Ok(promises)
}
