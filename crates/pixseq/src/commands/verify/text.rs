//! The verdict on a trace, for people.

use pixseq_verify::{Interval, Outcome, Probe, RuleOutcome, Sampling, Time};

use crate::table::{cell, table};

/// `notes` are lines that stand before the failures.
pub fn of(outcome: &Outcome, notes: &str, failures: &[String]) -> String {
    let Outcome { format, span: (from, to), rules, .. } = outcome;
    let mut text = match outcome.sampling {
        Sampling::Exact => format!("{format} from {from} to {to}\n"),
        Sampling::Stated(period) => {
            format!("{format} from {from} to {to}, sampled every {period}\n")
        }
        Sampling::Synchronous(period) => {
            format!("{format} from {from} to {to}, sampled every {period} on the design's clock\n")
        }
        Sampling::Guessed(period) => format!(
            "{format} from {from} to {to}, sampled every {period} to judge by its times (see --sample-rate)\n"
        ),
    };
    text += &table(["pin", "changes", "channel"], outcome.probes.iter().map(probe_row));
    let checked = rules.iter().filter(|rule| rule.unchecked.is_none());
    let rows = checked.map(|rule| rule_row(rule, outcome.uncertainty));
    text += &table(["rule", "checked", "broken", "worst margin", "at", ""], rows);
    let unchecked = rules
        .iter()
        .filter_map(|rule| Some([rule.rule.name.to_owned(), rule.unchecked.as_ref()?.to_string()]));
    text += &table(["not checked", "why"], unchecked);
    let heads = ["interval", "configured", "shortest", "longest", "count", ""];
    text += &table(heads, outcome.intervals.iter().map(interval_row));
    text += "\n";
    text += notes;
    text.extend(outcome.caveat.iter().map(|caveat| format!("note: {caveat}\n")));
    text.extend(failures.iter().map(|failure| format!("failed: {failure}\n")));
    let verdict = if failures.is_empty() { "PASS" } else { "FAIL" };
    text + &format!("{verdict}: {} of {} rules checked\n", outcome.checked(), rules.len())
}

fn probe_row(probe: &Probe) -> [String; 3] {
    let channels = probe.channels.join(", ").replace(char::is_control, "?");
    let (changes, source) = match &probe.missing_bits[..] {
        [] => (Some(probe.changes), channels),
        _ if channels.is_empty() => {
            let advice = probe.near_miss.as_ref().map(|miss| format!("; try {miss}"));
            (None, format!("not in the trace{}", advice.unwrap_or_default()))
        }
        bits => (None, format!("not used: it lacks bits {bits:?}")),
    };
    [probe.pin.to_owned(), cell(changes), source]
}

fn rule_row(rule: &RuleOutcome, uncertainty: Time) -> [String; 6] {
    let (margin, at) = rule.margin.unzip();
    let is_close = margin.is_some_and(|margin| margin < uncertainty) && rule.violations == 0;
    let close = is_close.then(|| "too close to the limit to be sure".to_owned());
    let without =
        (!rule.without.is_empty()).then(|| format!("without {}", rule.without.join(", ")));
    let unverified = rule.is_unverified().then(|| "limit unverified".to_owned());
    let notes = close.into_iter().chain(without).chain(unverified).collect::<Vec<_>>().join("; ");
    let (checked, broken) = (rule.occasions.to_string(), rule.violations.to_string());
    [rule.rule.name.to_owned(), checked, broken, cell(margin), cell(at), notes]
}

fn interval_row(interval: &Interval) -> [String; 6] {
    let Interval { name, least, most, extremes, count, .. } = interval;
    let configured = match most {
        Some(most) if most == least => least.to_string(),
        Some(most) => format!("{least} to {most}"),
        None => format!("{least} or more"),
    };
    let (shortest, longest) = extremes.unzip();
    let note = cell((!interval.is_as_planned()).then_some("differs"));
    [name.to_string(), configured, cell(shortest), cell(longest), count.to_string(), note]
}
