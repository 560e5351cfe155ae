//! Where the time of a description's sequence goes, call by call.

use pixseq_plan::Plan;
use pixseq_sim::{Design, Spent};
use pixseq_spec::Ticks;
use serde_json::{Value, json};

use crate::table::table;

/// A longer table leaves out its innermost calls.
const MOST_ROWS: usize = 100;

/// Adds `spent` and its parts to `rows`, each with its depth and the time of its whole.
fn flatten<'a>(
    spent: &'a Spent,
    depth: usize,
    whole: Ticks,
    rows: &mut Vec<(&'a Spent, usize, Ticks)>,
) {
    rows.push((spent, depth, whole));
    spent.parts.iter().for_each(|part| flatten(part, depth + 1, whole, rows));
}

fn label(spent: &Spent, depth: usize) -> String {
    let mut label = match &spent.plays {
        Some(list) if depth == 0 && *list != spent.name => format!("{}: {list}", spent.name),
        Some(list) => format!("{}{list}", "  ".repeat(depth)),
        None => format!("{}step {}", "  ".repeat(depth), spent.name),
    };
    label.extend(spent.chosen_by.iter().map(|parameter| format!(", chosen by {parameter}")));
    label.extend(spent.awaits_trigger.then_some(", until a trigger"));
    label
}

pub fn text(design: &Design) -> String {
    let (parts, mut rows) = (design.sensor.time_spent(&design.plan), Vec::new());
    parts.iter().for_each(|part| flatten(part, 0, part.time, &mut rows));
    let mut depths = Vec::from_iter(rows.iter().map(|row| row.1));
    depths.sort_unstable();
    let too_deep = depths.get(MOST_ROWS).map_or(usize::MAX, |&depth| depth.max(2));
    let time = |ticks| design.plan.clock.duration(ticks).to_string();
    let shown = rows.iter().filter(|row| row.1 < too_deep).map(|&(spent, depth, whole)| {
        let (Spent { passes, time: all, .. }, share) =
            (spent, spent.time.0 as f64 / whole.0.max(1) as f64);
        let each = match all.0.checked_div(*passes) {
            Some(each) if all.0.is_multiple_of(*passes) => time(Ticks(each)),
            Some(each) => format!("about {}", time(Ticks(each))),
            None => String::new(),
        };
        [
            label(spent, depth),
            passes.to_string(),
            each,
            time(*all),
            format!("{:.1} %", 100.0 * share),
        ]
    });
    let mut text = table(["where the time goes", "passes", "each", "in all", "share"], shown);
    if depths.last().is_some_and(|deepest| *deepest >= too_deep) {
        text += "the calls further in are left out here, but not from --json\n";
    }
    if let Some(waits) = design.plan.waits.filter(|waits| waits.count > 0) {
        let after = time(waits.step_after);
        text += &format!(
            "each wait for a trigger is counted as if that came {after} after `ready`; see step_after\n"
        );
    }
    text
}

fn spent_json(spent: &Spent, plan: &Plan) -> Value {
    json!({
        "name": spent.name,
        "plays": spent.plays,
        "chosen_by": spent.chosen_by,
        "until_trigger": spent.awaits_trigger,
        "passes": spent.passes,
        "ticks": spent.time.0,
        "time_s": plan.clock.duration(spent.time).as_f64(),
        "calls": Vec::from_iter(spent.parts.iter().map(|part| spent_json(part, plan))),
    })
}

/// Null for a sensor that is not a description.
pub fn to_json(design: &Design) -> Value {
    let parts = design.sensor.time_spent(&design.plan);
    let parts = Vec::from_iter(parts.iter().map(|part| spent_json(part, &design.plan)));
    if parts.is_empty() { Value::Null } else { parts.into() }
}
