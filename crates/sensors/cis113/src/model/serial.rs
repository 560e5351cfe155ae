//! The pins of the three serial address ports: CIS113 datasheet, "Row address loading" and
//! "Column address loading".

use super::Levels;
use crate::facts::pin::{COL_CLK, COL_LOAD, COL_SER_IN, ROW_CLK, ROW_LOAD, ROW_SER_IN};

#[derive(Clone, Copy)]
pub(super) struct Port {
    pub clock: usize,
    pub data: usize,
    pub load: usize,
}

/// What a rising clock edge found on a port. A pin that changes with the clock gives its old level.
#[derive(Clone, Copy)]
pub(super) struct Edge {
    pub data: u32,
    pub load: bool,
}

impl Port {
    pub const COLUMNS: Self = Self { clock: COL_CLK, data: COL_SER_IN, load: COL_LOAD };

    pub const fn row(side: usize) -> Self {
        Self { clock: ROW_CLK[side], data: ROW_SER_IN[side], load: ROW_LOAD[side] }
    }

    #[inline]
    pub fn edge(self, before: &Levels, after: &Levels) -> Option<Edge> {
        let rose = before[self.clock] == 0 && after[self.clock] != 0;
        rose.then(|| Edge { data: before[self.data], load: before[self.load] != 0 })
    }
}

/// Whether every pin outside the column port kept its level, as in nearly every step.
#[inline]
pub(super) fn only_column_port_changed(before: &Levels, after: &Levels) -> bool {
    const { assert!(COL_SER_IN == COL_CLK + 1 && COL_LOAD == COL_CLK + 2) };
    before[..COL_CLK] == after[..COL_CLK] && before[COL_LOAD + 1..] == after[COL_LOAD + 1..]
}
