//! The photodiodes and pixel memories: MT9M413 datasheet, "Electronic Shutter".

use pixseq_model::analogue::{Array, Gates, SenseNode, Silicon};
use pixseq_spec::Ticks;

use super::Levels;
use crate::facts::pin::{PG_N, TX_N};
use crate::facts::{CLEAR_MIN, SINGLE_TX_MIN};

const DRAIN: Gates = Gates { reset: None, transfer: false, drain: true };
const TRANSFER: Gates = Gates { reset: None, transfer: true, drain: false };
const RESET: Gates = Gates { reset: Some(0.0), transfer: false, drain: false };
const CLEAR: Gates = Gates { drain: true, ..RESET };

/// The pixel array. A closed switch passes charge straight through, so the result is worked out
/// when PG_N or TX_N next changes, or at a read.
pub(super) struct Pixels {
    array: Array,
    /// When PG_N or TX_N last changed.
    since: Ticks,
    /// The end of a PG_N pulse that has not been applied to `array` yet. Every row may have such a
    /// pulse, and only the last before a transfer matters.
    drained: Option<Ticks>,
}

impl Pixels {
    /// Photodiodes and memories that are full at `now`, as time without power leaves them.
    pub fn flooded(silicon: &Silicon, now: Ticks) -> Self {
        let mut array = Array::flooded(silicon, now);
        array.pulse_all(silicon, TRANSFER, now, SINGLE_TX_MIN);
        Self { array, since: now, drained: None }
    }

    /// PG_N or TX_N changes from its level in `before`.
    pub fn switch(&mut self, silicon: &Silicon, before: &Levels, now: Ticks) {
        let width = now - std::mem::replace(&mut self.since, now);
        match gates(before, width) {
            Some(DRAIN) => self.drained = Some(now),
            Some(gates) => {
                self.catch_up(silicon);
                self.array.pulse_all(silicon, gates, now, width);
            }
            None => {}
        }
    }

    /// Takes what is in the memories of row `y`, and so clears whatever is joined to them.
    pub fn read(&mut self, silicon: &Silicon, pins: &Levels, y: usize, now: Ticks) -> SenseNode {
        let width = now - self.since;
        if let Some(gates) = gates(pins, width).filter(|&gates| gates != DRAIN) {
            self.catch_up(silicon);
            self.array.pulse_row(silicon, y, gates, now, width);
        }
        let memory = self.array.node(y);
        self.array.pulse_row(silicon, y, RESET, now, width);
        memory
    }

    fn catch_up(&mut self, silicon: &Silicon) {
        if let Some(drained) = self.drained.take() {
            self.array.pulse_all(silicon, DRAIN, drained, Ticks(1));
        }
    }
}

/// The gates that these levels open if they last for `width`. A TX_N pulse shorter than the stated
/// minimum is assumed to do nothing.
fn gates(pins: &Levels, width: Ticks) -> Option<Gates> {
    match (pins[PG_N], pins[TX_N]) {
        (0, 0) if width >= CLEAR_MIN => Some(CLEAR),
        (0, _) => Some(DRAIN),
        (_, 0) if width >= SINGLE_TX_MIN => Some(TRANSFER),
        _ => None,
    }
}
