//! The rows of pixels that share a row decoder, and what their gates do to them.

use std::collections::BTreeMap;

use pixseq_spec::Ticks;

use super::level::RowLevel;
use super::photodiode::{Lag, Photodiode, Transfer};
use super::{Level, Silicon};

/// The switches in a pixel that move charge.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct Gates {
    /// While the sense node is being reset, the drop of the supply that it is reset to.
    pub reset: Option<f64>,
    /// Photodiode to sense node.
    pub transfer: bool,
    /// The fifth transistor, which is taken to empty the photodiode at once and wholly.
    pub drain: bool,
}

/// The record of a row of sense nodes, which keep their charge until they are reset.
#[derive(Clone, Default, PartialEq)]
pub struct SenseNode {
    pub(super) reset_at: Ticks,
    pub(super) reset_drop: f64,
    /// Electrons that too short a reset has left.
    pub(super) unreset: f64,
    pub(super) transfers: Vec<Transfer>,
}

impl SenseNode {
    /// When it was last given charge, or else when it was reset.
    pub(super) fn filled_at(&self) -> Ticks {
        self.transfers.last().map_or(self.reset_at, |transfer| transfer.last().to)
    }
}

#[derive(Clone, PartialEq)]
struct Row {
    photodiode: Photodiode,
    node: SenseNode,
}

impl Row {
    fn pulse(&mut self, gates: Gates, now: Ticks, lag: Lag) {
        if gates.drain {
            self.photodiode = Photodiode::holding(0.0, now);
        } else if gates.transfer {
            let transfer = self.photodiode.transfer(now, lag);
            if gates.reset.is_none() {
                self.node.transfers.push(transfer);
            }
        }
        if let Some(reset_drop) = gates.reset {
            self.node = SenseNode { reset_at: now, reset_drop, ..SenseNode::default() };
        }
    }
}

/// Rows with the same past share one record, so a global shutter costs no more than a single row.
pub struct Array {
    common: Row,
    distinct: BTreeMap<usize, Row>,
}

impl Array {
    /// An array whose photodiodes are full at `now`, as time without power leaves them.
    pub fn flooded(silicon: &Silicon, now: Ticks) -> Self {
        let photodiode = Photodiode::holding(silicon.figures.photodiode_capacity, now);
        let node = SenseNode { reset_at: now, ..SenseNode::default() };
        Self { common: Row { photodiode, node }, distinct: BTreeMap::new() }
    }

    /// Row `y` has had `gates` for the `width` that ends at `now`.
    pub fn pulse_row(
        &mut self,
        silicon: &Silicon,
        y: usize,
        gates: Gates,
        now: Ticks,
        width: Ticks,
    ) {
        if gates != Gates::default() {
            let row = self.distinct.entry(y).or_insert_with(|| self.common.clone());
            row.pulse(gates, now, silicon.lag(width));
        }
    }

    /// The same for every row.
    pub fn pulse_all(&mut self, silicon: &Silicon, gates: Gates, now: Ticks, width: Ticks) {
        if gates != Gates::default() {
            let lag = silicon.lag(width);
            self.common.pulse(gates, now, lag);
            self.distinct.retain(|_, row| {
                row.pulse(gates, now, lag);
                *row != self.common
            });
        }
    }

    /// What row `y` puts on the columns when it is selected.
    pub fn level(&self, y: usize) -> Level {
        Level::Row(RowLevel { y: y as u32, node: self.node(y) })
    }

    /// The sense nodes of row `y` as they are now.
    pub fn node(&self, y: usize) -> SenseNode {
        self.distinct.get(&y).unwrap_or(&self.common).node.clone()
    }
}
