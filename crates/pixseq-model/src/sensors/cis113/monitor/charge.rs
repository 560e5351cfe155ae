//! What each half row has been through: CIS113 datasheet, power-up steps 5 to 7 and "Global
//! shutter".

use pixseq_spec::Ticks;
use pixseq_spec::sensors::cis113::ROWS;
use pixseq_spec::sensors::cis113::pin::{PIX_RST, PIX_RST_GLOBAL, PIX_TRA};

use super::{Measure, name};
use crate::Findings;
use crate::sensors::cis113::address::Reach;
use crate::sensors::cis113::rules;

/// When something last happened to each row of a half.
struct Latest {
    all: Option<Ticks>,
    rows: Vec<Option<Ticks>>,
}

impl Default for Latest {
    fn default() -> Self {
        Self { all: None, rows: vec![None; ROWS as usize] }
    }
}

impl Latest {
    fn set(&mut self, reach: Reach, now: Ticks) {
        match reach {
            Reach::Row(y) => self.rows[y] = Some(now),
            Reach::All => self.all = Some(now),
        }
    }

    fn get(&self, y: usize) -> Option<Ticks> {
        self.rows[y].max(self.all)
    }
}

#[derive(Default)]
struct History {
    emptied: Latest,
    /// When a reset of the sense nodes began.
    reset: Latest,
    /// The end of the global PIX_RST_GLOBAL that began the exposure in progress.
    exposing_since: Option<Ticks>,
    /// Whether a global RST has ended since that pulse began.
    nodes_ready: bool,
    /// The end of the last global transfer.
    stored_at: Option<Ticks>,
    /// Whether a global exposure may have begun unseen.
    joined: bool,
}

/// Outlasts a pulse on CHIP_RST, which touches only the address registers.
#[derive(Default)]
pub(super) struct Charge {
    halves: [History; 2],
    flush_checked: bool,
}

impl Charge {
    /// Any row may have been flushed, and may hold the charge of a global transfer.
    pub fn joined() -> Self {
        let half = || History { stored_at: Some(Ticks(0)), joined: true, ..History::default() };
        Self { halves: [half(), half()], flush_checked: true }
    }

    pub fn begin_reset(&mut self, side: usize, reach: Reach, now: Ticks) {
        self.halves[side].reset.set(reach, now);
    }

    pub fn end_global_reset(&mut self, side: usize) {
        self.halves[side].nodes_ready = true;
    }

    /// A global exposure may be started again at any point.
    pub fn begin_global_drain(&mut self, side: usize) {
        let half = &mut self.halves[side];
        (half.exposing_since, half.nodes_ready, half.joined) = (None, false, false);
    }

    pub fn end_drain(&mut self, side: usize, reach: Reach, now: Ticks) {
        self.empty(side, reach, now);
        if reach == Reach::All {
            self.halves[side].exposing_since = Some(now);
        }
    }

    /// Returns how long a single row had been collecting, if that is known.
    pub fn empty(&mut self, side: usize, reach: Reach, now: Ticks) -> Option<Ticks> {
        let half = &mut self.halves[side];
        let since = match reach {
            Reach::Row(y) => half.emptied.get(y),
            Reach::All => {
                half.exposing_since = None;
                None
            }
        };
        half.emptied.set(reach, now);
        since.map(|since| now - since)
    }

    /// A global TRA that began at `since` ends without having met RST.
    pub fn store(&mut self, side: usize, since: Ticks, now: Ticks, findings: &mut Findings) {
        let half = &mut self.halves[side];
        let missing = match half.exposing_since {
            _ if std::mem::take(&mut half.joined) => None,
            Some(start) if start <= since => {
                findings.meet(&rules::GLOBAL_ORDER);
                findings.measure(Measure::Exposure, now - start);
                (!half.nodes_ready).then_some(PIX_RST[side])
            }
            _ => Some(PIX_RST_GLOBAL),
        };
        if let Some(missing) = missing {
            let measured = format_args!("a global transfer by {}", name(PIX_TRA[side]));
            let limit = format_args!("a global pulse of {} first", name(missing));
            findings.violate(&rules::GLOBAL_ORDER, now, measured, limit);
        }
        (half.nodes_ready, half.stored_at) = (false, Some(now));
        self.empty(side, Reach::All, now);
    }

    /// Whether the sense nodes of a half row still hold the charge of a global transfer.
    pub fn is_stored(&self, side: usize, y: usize) -> bool {
        let half = &self.halves[side];
        half.stored_at > half.reset.get(y)
    }

    /// A read begins.
    pub fn check_flush(&mut self, now: Ticks, findings: &mut Findings) {
        if std::mem::replace(&mut self.flush_checked, true) {
            return;
        }
        findings.meet(&rules::FLUSH);
        let cleared_in = |half: &History| {
            (0..ROWS as usize).filter(|&y| half.emptied.get(y).is_some()).count() as u32
        };
        let (cleared, all) = (self.halves.iter().map(cleared_in).sum::<u32>(), 2 * ROWS);
        if cleared < all {
            let measured = format_args!("a read with {cleared} half rows cleared");
            findings.violate(&rules::FLUSH, now, measured, format_args!("all {all}"));
        }
    }
}
