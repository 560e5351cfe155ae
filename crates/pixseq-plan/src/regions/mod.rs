//! Rectangles that are read in place of a window.

mod ds9;
mod reader;
mod shape;
mod table;
#[cfg(test)]
mod tests;

use std::sync::Arc;

use pixseq_spec::{Hertz, Seconds, Ticks, Window};

/// One row of a region list.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Region {
    /// As in the file, or empty. Names need not differ.
    pub name: String,
    /// Its pixels, which lie on the array.
    pub window: Window,
    /// Its line in the file, from one.
    pub line: usize,
}

/// The contents of a region file: at least one region.
#[derive(Debug)]
pub struct RegionList {
    /// The file as it was opened.
    pub path: std::path::PathBuf,
    /// In the file's order.
    pub regions: Vec<Region>,
    /// What was taken in one of several ways.
    pub(crate) warnings: Vec<crate::Diagnostic>,
}

/// How a region list is read out.
#[derive(Clone, Debug)]
pub struct RegionPlan {
    /// What was asked for.
    pub list: Arc<RegionList>,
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

impl RegionPlan {
    /// The `count` regions with the largest shares of the readout, and those shares.
    pub fn costliest(&self, clock: Hertz, count: usize) -> Vec<(&Region, Seconds)> {
        let ticks = self.costs.iter().map(|ticks| Ticks(ticks.round() as u64));
        let mut costs: Vec<_> = self.list.regions.iter().zip(ticks).collect();
        costs.sort_by_key(|(_, ticks)| std::cmp::Reverse(*ticks));
        costs.into_iter().take(count).map(|(region, cost)| (region, clock.duration(cost))).collect()
    }
}

/// The words of a region table, in the order in which they are loaded.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Table {
    /// Which half rows are read together, and then which are only cleared.
    pub rows: Vec<u32>,
    /// The columns of those that are read.
    pub runs: Vec<u32>,
}
