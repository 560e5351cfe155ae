//! Turns a list of regions into a table, and sizes the memory for it.

use pixseq_plan::Rounding;
use pixseq_plan::{Control, Missing};
use pixseq_spec::Ticks;

use super::slot::Times;
use super::table::{self, MOST_ROWS, MOST_RUNS, ROW_WORD_BITS, RUN_WORD_BITS, Table};
use super::{Pipeline, RegionList, coverage, pairing};
use crate::facts::{BLOCK_COLUMNS, OUTPUTS, ROWS};

/// How a region list is read out.
#[derive(Debug)]
pub struct RegionPlan {
    /// What was asked for.
    pub list: RegionList,
    /// The words that make the core read it.
    pub table: Table,
    /// The block RAM that the core has for tables.
    pub memory_bits: u64,
    /// Pixels in a frame. One that several regions share counts once.
    pub pixels: u64,
    /// No order of rows could read the list in less time at this timing.
    pub lower_bound: Ticks,
    /// Each region's share of the readout, in ticks.
    pub costs: Vec<f64>,
}

/// The plan for `list`, and the column addresses of each of its slots.
pub(super) fn schedule(
    list: RegionList,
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
    // The least slot that the sensor allows: the sampling, or the columns plus one for pre-charge.
    let (sampling, t_data) = (times.pixel_timing() + times.t.t6, times.t.t_data);
    let least = |columns: u32| sampling.max(t_data * u64::from(columns + 1));
    let plan = RegionPlan {
        table,
        memory_bits: 0,
        pixels: halves.iter().flatten().map(|row| u64::from(row.pixels)).sum(),
        lower_bound: pairing::lower_bound(&halves, &least),
        costs: pairing::costs(&pairs, &list.regions, &cost),
        list,
    };
    (plan, pairs.iter().map(pairing::columns).collect())
}

/// The bits of memory for `capacity`. The flag in a row word is only counted, and not stored.
pub(super) fn memory_bits([rows, runs]: [u64; 2], control: Control) -> u64 {
    let banks = if control == Control::Axi { 2 } else { 1 };
    banks * (rows * (ROW_WORD_BITS as u64 - 1) + runs * RUN_WORD_BITS as u64)
}

/// Room for row words and run words, which `table` must fit. Both are 0 if there is no memory.
pub(super) fn capacity(
    rounding: &mut Rounding<'_>,
    table: Option<&Table>,
) -> Result<[u64; 2], Missing> {
    let config = rounding.config;
    let [rows, runs] =
        [config.optional_integer("table.rows")?, config.optional_integer("table.runs")?];
    let Some(table) = table else {
        if rows.or(runs).is_none() || config.control()? == Control::Fixed {
            return Ok([0, 0]);
        }
        let rows = rows.unwrap_or(ROWS.into());
        return Ok([rows as u64, runs.unwrap_or(rows * OUTPUTS as i64) as u64]);
    };
    let parts = [
        ("table.rows", rows, table.rows.len(), MOST_ROWS),
        ("table.runs", runs, table.runs.len(), MOST_RUNS),
    ];
    Ok(parts.map(|(key, given, needed, most)| {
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
    }))
}
