//! What the rows of one half have been through: CIS113 datasheet, power-up steps 5 to 7 and "Global
//! shutter".

use pixseq_spec::Ticks;

use super::super::address::Reach;
use crate::facts::ROWS;

/// When something last happened to each row.
#[derive(Default)]
pub(super) struct Latest {
    all: Option<Ticks>,
    rows: Vec<Option<Ticks>>,
}

impl Latest {
    pub fn set(&mut self, reach: Reach, now: Ticks) {
        self.rows.resize(ROWS as usize, None);
        *(if let Reach::Row(y) = reach { &mut self.rows[y] } else { &mut self.all }) = Some(now);
    }

    pub fn get(&self, y: usize) -> Option<Ticks> {
        self.rows.get(y).copied().flatten().max(self.all)
    }
}

/// It outlasts a pulse on CHIP_RST, which touches only the address registers.
#[derive(Default)]
pub(super) struct Charge {
    /// When the photodiodes were emptied, and when a reset of the sense nodes began.
    pub emptied: Latest,
    pub reset: Latest,
    /// The end of the global PIX_RST_GLOBAL that began the exposure in progress.
    pub exposing_since: Option<Ticks>,
    /// Whether a global PIX_RST has ended since that pulse began.
    pub nodes_ready: bool,
    /// The end of the last global transfer.
    pub stored_at: Option<Ticks>,
    /// Whether a global exposure may have begun before the recording did.
    pub joined: bool,
}

impl Charge {
    /// With `joined`, any row may hold the charge of a global transfer.
    pub fn new(joined: bool) -> Self {
        Self { stored_at: joined.then_some(Ticks(0)), joined, ..Self::default() }
    }

    /// Returns how long a single row had been collecting, if that is known.
    pub fn empty(&mut self, reach: Reach, now: Ticks) -> Option<Ticks> {
        let since = if let Reach::Row(y) = reach { self.emptied.get(y) } else { None };
        self.exposing_since.take_if(|_| reach == Reach::All);
        self.emptied.set(reach, now);
        since.map(|since| now - since)
    }
}
