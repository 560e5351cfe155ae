//! The sample-and-hold circuits at the foot of the columns.

use super::Silicon;
use super::array::SenseNode;

/// What is on a set of columns.
#[derive(Clone)]
pub(crate) enum Level {
    /// The same drop on all.
    Uniform(f64),
    /// The sense nodes of a row, as they were when sampled.
    Row { y: u32, node: SenseNode },
}

/// The two capacitors of each column.
#[derive(Clone)]
pub(crate) struct Holds {
    pub vr: Level,
    pub vs: Level,
}

impl Holds {
    pub fn uniform(drop: f64) -> Self {
        Self { vr: Level::Uniform(drop), vs: Level::Uniform(drop) }
    }

    /// Puts `level` on the capacitors whose switches are closed.
    pub fn follow(&mut self, shr: bool, shs: bool, level: impl Fn() -> Level) {
        if shr {
            self.vr = level();
        }
        if shs {
            self.vs = level();
        }
    }

    /// IMAGEREF − IMAGESIG of column `x`, in volts.
    #[inline]
    pub fn difference(&self, silicon: &Silicon, x: u32) -> f64 {
        let drop = |level: &Level| match level {
            Level::Uniform(drop) => *drop,
            Level::Row { y, node } => silicon.node_drop(node, x, *y),
        };
        drop(&self.vs) - drop(&self.vr)
    }
}
