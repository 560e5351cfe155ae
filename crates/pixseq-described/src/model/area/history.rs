//! Where the rows stood while light fell.

use std::collections::VecDeque;

use pixseq_spec::Ticks;

use super::rows::Rows;

/// A time in which light fell, and no row moved.
#[derive(Clone, Copy)]
pub(super) struct Stay {
    pub from: Ticks,
    pub to: Ticks,
    /// In the history, the store's offset. For one row, its position.
    pub place: i64,
    /// How often the rows had moved.
    pub steps: u64,
}

#[derive(Default)]
pub(super) struct History {
    stays: VecDeque<Stay>,
    /// At this length, the stays that no row is owed are dropped.
    room: usize,
}

impl History {
    pub fn add(&mut self, from: Ticks, to: Ticks, rows: &Rows) {
        match self.stays.back_mut() {
            Some(last) if (last.to, last.steps) == (from, rows.steps) => last.to = to,
            _ => self.stays.push_back(Stay { from, to, place: rows.offset, steps: rows.steps }),
        }
        if self.stays.len() > self.room {
            self.stays.drain(..self.first_after(rows.owed_since()));
            self.room = 2 * self.stays.len() + rows.len();
        }
    }

    fn first_after(&self, instant: Ticks) -> usize {
        self.stays.partition_point(|stay| stay.to <= instant)
    }

    pub fn last_stay(&self) -> Option<Stay> {
        self.stays.back().copied()
    }

    /// The stays since `instant` of the row that would be at `origin` if the store's offset were 0.
    pub fn since(&self, instant: Ticks, origin: i64) -> impl Iterator<Item = Stay> + Clone {
        let own = move |stay: &Stay| Stay {
            from: stay.from.max(instant),
            place: origin - stay.place,
            ..*stay
        };
        self.stays.range(self.first_after(instant)..).map(own)
    }
}
