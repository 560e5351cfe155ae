//! The sample-and-hold circuits at the foot of the columns.

use super::{Level, Silicon};
use crate::Site;

/// The two capacitors of each column.
#[derive(Clone)]
pub struct Holds {
    /// The reset level.
    pub vr: Level,
    /// The signal level.
    pub vs: Level,
}

impl Holds {
    /// Capacitors that all hold the same `drop`, in volts.
    pub fn uniform(drop: f64) -> Self {
        Self { vr: Level::Uniform(drop), vs: Level::Uniform(drop) }
    }

    /// The capacitors whose switches are closed.
    pub fn connected(&mut self, shr: bool, shs: bool) -> impl Iterator<Item = &mut Level> {
        shr.then_some(&mut self.vr).into_iter().chain(shs.then_some(&mut self.vs))
    }

    /// The pixel that `column` holds. `None` while the two capacitors are of different rows.
    pub fn site(&self, column: u32) -> Option<Site> {
        let signal = self.vs.main_row()?;
        let is_pair = self
            .vr
            .main_row()
            .is_none_or(|reset| (reset.y, reset.node.reset_at) == (signal.y, signal.node.reset_at));
        is_pair.then(|| Site { column, row: signal.y, read: signal.node.filled_at() })
    }

    /// IMAGEREF − IMAGESIG of column `x`, in volts.
    #[inline]
    pub fn difference(&self, silicon: &Silicon, x: u32) -> f64 {
        self.vs.at(silicon, x) - self.vr.at(silicon, x)
    }
}
