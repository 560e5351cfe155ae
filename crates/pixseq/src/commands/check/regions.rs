//! What `check` says about a list of regions.

use pixseq_plan::{Plan, Region, RegionPlan};
use serde_json::{Value, json};

use crate::table::table;

/// How many of the costliest regions are shown.
const SHOWN: usize = 5;

pub fn text(plan: &Plan, regions: &RegionPlan) -> String {
    let rows = regions.costliest(plan.clock, SHOWN).into_iter().map(
        |(Region { name, window: at, line }, time)| {
            let place = format!("{} x {} from ({}, {})", at.width, at.height, at.x, at.y);
            [line.to_string(), name.escape_debug().to_string(), place, time.to_string()]
        },
    );
    format!(
        "lower bound on the readout of this list: {}\n\
         stream: {} pixels in {} lines\n\
         table: {} row words and {} run words, in {:.1} kbit of block RAM\n\
         the regions that cost most:\n{}",
        plan.clock.duration(regions.lower_bound),
        regions.pixels,
        plan.lines,
        regions.table.rows.len(),
        regions.table.runs.len(),
        regions.memory_bits as f64 / 1024.0,
        table(["line", "name", "pixels", "share of the readout"], rows),
    )
}

pub fn to_json(plan: &Plan, regions: &RegionPlan) -> Value {
    let costliest = regions.costliest(plan.clock, SHOWN).into_iter().map(|(Region { name, window: at, line }, time)| {
        json!({ "line": line, "name": name, "x": at.x, "y": at.y, "width": at.width, "height": at.height, "cost_s": time.as_f64() })
    });
    json!({
        "count": regions.list.regions.len(),
        "pixels": regions.pixels,
        "lower_bound_s": plan.clock.duration(regions.lower_bound).as_f64(),
        "row_words": regions.table.rows.len(),
        "run_words": regions.table.runs.len(),
        "memory_bits": regions.memory_bits,
        "costliest": costliest.collect::<Vec<_>>(),
    })
}
