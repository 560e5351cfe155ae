//! Turns a list of regions into a table, and sizes the memory for it.

use std::sync::Arc;

use pixseq_spec::Ticks;
use pixseq_spec::sensors::cis113::{BLOCK_COLUMNS, OUTPUTS, ROWS};

use super::slot::Times;
use super::table::{self, MOST_ROWS, MOST_RUNS, ROW_WORD_BITS, RUN_WORD_BITS};
use super::{Pipeline, coverage, pairing};
use crate::rounding::Rounding;
use crate::{Control, RegionList, RegionPlan, Table};

/// The plan for `list`, and the column addresses of each of its slots.
pub(super) fn schedule(
    list: &Arc<RegionList>,
    times: &Times<'_>,
    pipeline: Pipeline,
    clear_unused: bool,
) -> (RegionPlan, Vec<u32>) {
    let halves = coverage::half_rows(list.regions.iter().map(|region| region.window));
    let lengths: Vec<Ticks> =
        (0..=BLOCK_COLUMNS).map(|columns| times.slot(pipeline, columns).length).collect();
    let cost = |columns: u32| lengths[columns as usize];
    let pairs = pairing::pair(&halves, &cost);
    let mut table = table::encode(&pairs);
    if clear_unused {
        table.rows.extend(table::spare_rows(&halves));
    }
    // What the sensor itself needs: its pixel timing, or its columns after one that pre-charges.
    let (sampling, t_data) = (times.pixel_timing() + times.sum(&["t6"]), times.sum(&["t_data"]));
    let least = |columns: u32| sampling.max(t_data * u64::from(columns + 1));
    let plan = RegionPlan {
        list: Arc::clone(list),
        table,
        memory_bits: 0,
        pixels: halves.iter().flatten().map(|row| u64::from(row.pixels)).sum(),
        lower_bound: pairing::lower_bound(&halves, &least),
        costs: pairing::costs(&pairs, &list.regions, &cost),
    };
    (plan, pairs.iter().map(pairing::columns).collect())
}

/// The bits of memory for `capacity`. The flag in a row word is only counted, and not stored.
pub(super) fn memory_bits([rows, runs]: [u64; 2], control: Control) -> u64 {
    let banks = if control == Control::Axi { 2 } else { 1 };
    banks * (rows * (ROW_WORD_BITS as u64 - 1) + runs * RUN_WORD_BITS as u64)
}

/// Room for row words and run words, which `table` must fit. Both are 0 if there is no memory.
pub(super) fn capacity(rounding: &mut Rounding<'_>, table: Option<&Table>) -> [u64; 2] {
    let config = rounding.config;
    let [rows, runs] = ["table.rows", "table.runs"].map(|key| config.integer(key));
    let Some(table) = table else {
        if rows.or(runs).is_none() || config.control() == Control::Fixed {
            return [0, 0];
        }
        let rows = rows.unwrap_or(ROWS.into());
        return [rows as u64, runs.unwrap_or(rows * OUTPUTS as i64) as u64];
    };
    let parts = [
        ("table.rows", rows, table.rows.len(), MOST_ROWS),
        ("table.runs", runs, table.runs.len(), MOST_RUNS),
    ];
    parts.map(|(key, given, needed, most)| {
        let needed = needed as i64;
        if needed > most {
            let message = format!("the list needs {key} = {needed}, above the limit of {most}");
            rounding.refuse(
                "regions",
                message,
                "join neighbouring regions into larger ones".to_owned(),
            );
        } else if let Some(given) = given.filter(|given| *given < needed) {
            let message = format!("{key} = {given} is too small: the list needs {needed}");
            rounding.refuse(key, message, format!("use {needed} or more, or remove the key"));
        }
        given.unwrap_or(needed) as u64
    })
}
