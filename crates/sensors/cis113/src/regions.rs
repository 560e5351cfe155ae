//! Frames that are made of a list of regions, and what `check` and the report say about them.

use pixseq_plan::Plan;
use pixseq_sim::{Cutout, Framing, OneWindow, Summary};
use pixseq_spec::words::{brief, counted};
use pixseq_spec::{Hertz, Ticks};
use serde_json::json;

use crate::plan::{Region, RegionPlan};

/// A list that takes up to this many lines of the stream is short enough for any test bench.
const FEW_LINES: u32 = 32;

/// The framing of a plan with a region list.
pub(crate) struct Regions {
    plan: RegionPlan,
    cutouts: Vec<Cutout>,
}

impl Regions {
    pub fn new(plan: RegionPlan, clock: Hertz) -> Self {
        let cutout = |(Region { name, window, line }, (ticks, &delay)): (Region, (&f64, &f64))| {
            Cutout { name, window, line, cost: clock.duration(Ticks(ticks.round() as u64)), delay }
        };
        let cutouts = plan
            .list
            .regions
            .iter()
            .cloned()
            .zip(plan.costs.iter().zip(&plan.delays))
            .map(cutout)
            .collect();
        Self { plan, cutouts }
    }
}

impl Framing for Regions {
    fn cutouts(&self) -> &[Cutout] {
        &self.cutouts
    }

    fn shift(&self) -> [i32; 2] {
        self.plan.shift
    }

    fn extent(&self, _: &Plan) -> String {
        counted(self.cutouts.len() as u64, "region")
    }

    /// A long list gives way to a small window.
    fn few_rows(&self, plan: &Plan) -> Vec<String> {
        if plan.lines <= FEW_LINES {
            return Vec::new();
        }
        [vec!["regions=".to_owned(), "window.y=0".to_owned()], OneWindow.few_rows(plan)].concat()
    }

    fn summary(&self, plan: &Plan) -> Option<Summary> {
        let RegionPlan { list, table, memory_bits, pixels, .. } = &self.plan;
        let (rows, runs) = (table.rows.len(), table.runs.len());
        let lower_bound = plan.clock.duration(self.plan.lower_bound);
        let contents = format!(
            "{} and {} in all. The readout takes {}, and no order of rows could take less than {}.",
            self.extent(plan),
            counted(*pixels, "pixel"),
            brief(plan.clock.duration(plan.frame.readout)),
            brief(lower_bound),
        );
        let text = format!(
            "lower bound on the readout of this list: {lower_bound}\n\
             stream: {pixels} pixels in {} lines\n\
             table: {rows} row words and {runs} run words, in {:.1} kbit of block RAM\n",
            plan.lines,
            *memory_bits as f64 / 1024.0,
        );
        let json = json!({
            "count": list.regions.len(),
            "pixels": pixels,
            "lower_bound_s": lower_bound.as_f64(),
            "row_words": rows,
            "run_words": runs,
            "memory_bits": memory_bits,
        });
        Some(Summary { file: list.path.clone(), contents, text, json })
    }
}
