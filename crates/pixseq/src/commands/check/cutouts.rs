//! What `check` says about a frame that is made of cut-outs.

use pixseq_sim::{Cutout, Design};
use serde_json::{Value, json};

use crate::table::table;

/// How many of the costliest cut-outs are shown.
const SHOWN: usize = 5;

pub fn text(design: &Design) -> Option<String> {
    let summary = design.framing.summary(&design.plan)?;
    let row = |Cutout { name, window: at, line, cost, .. }: &Cutout| {
        let place = format!("{} x {} from ({}, {})", at.width, at.height, at.x, at.y);
        [line.to_string(), name.escape_debug().to_string(), place, cost.to_string()]
    };
    let rows = design.framing.costliest(SHOWN).into_iter().map(row);
    let costliest = table(["line", "name", "pixels", "share of the readout"], rows);
    Some(format!("{}the regions that cost most:\n{costliest}", summary.text))
}

pub fn to_json(design: &Design) -> Option<Value> {
    let mut json = design.framing.summary(&design.plan)?.json;
    let entry = |Cutout { name, window: at, line, cost, .. }: &Cutout| json!({ "line": line, "name": name, "x": at.x, "y": at.y, "width": at.width, "height": at.height, "cost_s": cost.as_f64() });
    json["costliest"] = design.framing.costliest(SHOWN).into_iter().map(entry).collect();
    Some(json)
}
