//! The verdict on a trace, for programs.

use pixseq_verify::{Outcome, Probe, Sampling, Time};
use serde_json::{Map, Value, json};

pub fn of(outcome: &Outcome, failures: &[String]) -> Value {
    let pins =
        outcome.probes.iter().map(|Probe { pin, channels, missing_bits, changes, near_miss }| {
            let mut found =
                json!({ "channels": channels, "missing_bits": missing_bits, "changes": changes });
            near_miss.iter().for_each(|miss| found["suggested_map"] = miss.map.clone().into());
            (pin.to_string(), found)
        });
    let rules = outcome.rules.iter().map(|rule| {
        let mut figures = json!({
            "checked": rule.occasions,
            "not_checked": rule.unchecked.as_ref().map(ToString::to_string),
            "without": rule.without,
            "violation_count": rule.violations,
            "worst_margin_s": rule.margin.map(|(margin, _)| margin.as_f64()),
            "worst_time_s": rule.margin.map(|(_, at)| at.as_f64()),
        });
        if rule.is_unverified() {
            figures["unverified"] = true.into();
        }
        (rule.rule.name.to_owned(), figures)
    });
    let violations = outcome.breaches().into_iter().map(|(rule, breach)| {
        json!({
            "rule": rule.name,
            "time_s": breach.at.as_f64(),
            "measured": breach.measured,
            "limit": breach.limit,
            "source": rule.source,
        })
    });
    let intervals = outcome.intervals.iter().map(|interval| {
        let figures = json!({
            "planned_min_s": interval.least.as_f64(),
            "planned_max_s": interval.most.map(Time::as_f64),
            "min_s": interval.extremes.map(|(shortest, _)| shortest.as_f64()),
            "max_s": interval.extremes.map(|(_, longest)| longest.as_f64()),
            "count": interval.count,
            "kept": interval.is_as_planned(),
        });
        (interval.name.to_owned(), figures)
    });
    let mut json = json!({
        "passed": failures.is_empty(),
        "failures": failures,
        "warnings": outcome.warnings,
        "format": outcome.format,
        "start_s": outcome.span.0.as_f64(),
        "end_s": outcome.span.1.as_f64(),
        "sample_period_s": outcome.sampling.period().as_f64(),
        "synchronous": matches!(outcome.sampling, Sampling::Synchronous(_)),
        "pins": pins.collect::<Map<_, _>>(),
        "rules_checked": outcome.checked(),
        "rules": rules.collect::<Map<_, _>>(),
        "violation_count": outcome.rules.iter().map(|rule| rule.violations).sum::<u64>(),
        "violations": violations.collect::<Vec<_>>(),
        "measured": intervals.collect::<Map<_, _>>(),
    });
    if let Some(caveat) = &outcome.caveat {
        json["adc_caveat"] = caveat.clone().into();
    }
    json
}
