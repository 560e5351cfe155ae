//! Turns a list of regions into a table, and sizes the memory for it.

use pixseq_plan::Rounding;
use pixseq_plan::{Control, Missing};
use pixseq_spec::Ticks;

use super::slot::Times;
use super::table::{self, MOST_ROWS, MOST_RUNS, ROW_WORD_BITS, RUN_WORD_BITS, Table};
use super::{Pipeline, RegionList, coverage, pairing};
use crate::facts::{BLOCK_COLUMNS, OUTPUTS, ROWS};

/// A table of fewer row words gets the spare room of one with this many, since moving a single
/// region into the other half may add more than any small share.
const SHORT_LIST: i64 = 128;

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
    /// How many ticks after the first row each region's pixels are exposed, on average.
    pub delays: Vec<f64>,
    /// The columns and rows by which the list has been moved.
    pub shift: [i32; 2],
}

impl RegionPlan {
    /// For each region, the mean over its pixels of their entries' `instants`, less the first's.
    pub(super) fn mean_over_pixels(&self, instants: &[Ticks]) -> Vec<f64> {
        let mut values = [0, 1].map(|_| vec![0.0; ROWS as usize]);
        for (&word, &instant) in self.table.rows.iter().zip(instants) {
            for (values, y) in values.iter_mut().zip(table::rows_of(word)) {
                values.get_mut(y).into_iter().for_each(|it| *it = (instant - instants[0]).0 as f64);
            }
        }
        let sums = pairing::sums_over_pixels(&self.list.regions, values);
        let areas = self.list.regions.iter().map(|it| it.window.width * it.window.height);
        sums.into_iter().zip(areas).map(|(sum, area)| sum / f64::from(area)).collect()
    }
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
        delays: Vec::new(),
        shift: [0; 2],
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
    let spare = if config.control()? == Control::Axi { config.integer("table.spare")? } else { 0 };
    let parts = [
        ("table.rows", rows, table.rows.len(), MOST_ROWS, SHORT_LIST),
        ("table.runs", runs, table.runs.len(), MOST_RUNS, SHORT_LIST * OUTPUTS as i64),
    ];
    Ok(parts.map(|(key, given, needed, most, least)| {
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
        given.unwrap_or(most.min(needed + (needed.max(least) * spare + 99) / 100)) as u64
    }))
}
