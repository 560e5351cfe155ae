//! The rows of one store, as a ring that turns with each shift.

use std::collections::VecDeque;

use pixseq_spec::Ticks;

use super::history::Stay;
use crate::model::moves::Chosen;

/// One row of packets, which keeps its identity as it moves.
#[derive(Clone, Default)]
pub(in crate::model) struct Row {
    /// The electrons that have been worked out for each cell. It is empty if there are none.
    pub packets: Vec<f32>,
    /// What each packet has besides, from a time without power.
    pub flooded: f32,
    /// The light that has fallen since then is not in `packets`.
    pub lit_since: Ticks,
    /// Nor is the dark current since then.
    pub emptied: Ticks,
    /// The store's `steps` when the charge came. For light it is the mean over `lit_ticks`.
    steps_at_birth: f64,
    lit_ticks: f64,
    /// The position in the photodiodes at which it was lit for longest, and for how long.
    pub home: Option<(u32, Ticks)>,
}

pub(super) struct Rows {
    /// The first is at the exit.
    rows: VecDeque<Row>,
    /// The most electrons in a packet.
    pub capacity: f32,
    /// The steps towards the exit, less those away from it.
    pub offset: i64,
    /// The steps in either direction.
    pub steps: u64,
    /// When all rows were last emptied at once. A row learns of it when it is next looked at.
    cleared: Ticks,
    /// Unless this is set, no row has anything in its `packets` or `flooded`.
    may_hold_charge: bool,
    /// What imperfect transfers have left behind for the next row that leaves.
    deferred: Vec<f32>,
}

impl Row {
    fn empty(now: Ticks, steps: u64) -> Self {
        Self { lit_since: now, emptied: now, steps_at_birth: steps as f64, ..Self::default() }
    }

    /// `electrons` has a packet for each cell, or none.
    pub fn add(&mut self, electrons: Vec<f32>) {
        if self.packets.is_empty() {
            self.packets = electrons;
        } else {
            self.packets.iter_mut().zip(electrons).for_each(|(packet, more)| *packet += more);
        }
    }

    /// A packet for each of so many `cells`, even if it is empty.
    pub fn all_packets(&mut self, cells: usize) -> &mut [f32] {
        self.packets.resize(cells, 0.0);
        &mut self.packets
    }

    /// Notes where it stood during `stays`.
    pub(super) fn note_home(&mut self, stays: impl Iterator<Item = Stay>) {
        let homes =
            stays.filter_map(|stay| Some((stay.place.try_into().ok()?, stay.to - stay.from)));
        self.home = self.home.into_iter().chain(homes).max_by_key(|(_, length)| *length);
    }

    /// Notes how far the store had stepped while the light of `stay` fell.
    pub(super) fn note_light(&mut self, stay: &Stay) {
        let ticks = (stay.to - stay.from).0 as f64;
        self.lit_ticks += ticks;
        self.steps_at_birth += (stay.steps as f64 - self.steps_at_birth) * ticks / self.lit_ticks;
    }
}

impl Rows {
    pub fn new(count: usize, capacity: f32) -> Self {
        let (offset, steps, cleared, may_hold_charge, deferred) = Default::default();
        let rows = vec![Row::default(); count].into();
        Self { rows, capacity, offset, steps, cleared, may_hold_charge, deferred }
    }

    pub fn len(&self) -> usize {
        self.rows.len()
    }

    /// The row at `position`, and where it would be if the store's `offset` were 0.
    pub fn row(&mut self, position: usize) -> (i64, &mut Row) {
        let row = &mut self.rows[position];
        if row.emptied < self.cleared {
            *row = Row::empty(self.cleared, self.steps);
        }
        self.may_hold_charge = true;
        (position as i64 + self.offset, row)
    }

    /// The earliest instant whose light some row may still be owed.
    pub fn owed_since(&self) -> Ticks {
        self.rows.iter().map(|row| row.lit_since).min().unwrap_or_default().max(self.cleared)
    }

    pub fn flood(&mut self, level: f32, now: Ticks) {
        let full = Row { flooded: level.min(self.capacity), ..Row::empty(now, self.steps) };
        self.rows.iter_mut().for_each(|row| *row = full.clone());
        self.may_hold_charge = true;
    }

    /// Adds the charge of `other` to the row at `position`.
    pub fn add(&mut self, position: usize, other: Row) {
        let steps = self.steps;
        let row = self.row(position).1;
        if row.packets.is_empty() {
            row.steps_at_birth = steps as f64;
        }
        row.home = row.home.or(other.home);
        row.add(other.packets);
    }

    /// Empties the row at `position`. Gives what it was, and how often its charge has been moved.
    pub fn take(&mut self, position: usize, now: Ticks) -> (Row, f64) {
        let empty = Row::empty(now, self.steps);
        let row = std::mem::replace(self.row(position).1, empty);
        let transfers = self.steps as f64 - row.steps_at_birth;
        (row, transfers)
    }

    pub fn clear(&mut self, chosen: Chosen, now: Ticks) {
        let empty = Row::empty(now, self.steps);
        match chosen {
            Chosen::Only(position) => self.rows[position] = empty,
            Chosen::Except(spared) => {
                let others = self.rows.iter_mut().enumerate().filter(|row| row.0 != spared);
                others.for_each(|(_, row)| *row = empty.clone());
            }
            // A gate that stays open empties the store at every edge, which must cost little.
            Chosen::All if !self.may_hold_charge => self.cleared = now,
            Chosen::All => {
                self.rows.iter_mut().for_each(|row| *row = empty.clone());
                self.may_hold_charge = false;
            }
        }
    }

    /// Moves every row one place. That at the end which it moves towards is dropped.
    pub fn step(&mut self, is_backwards: bool, now: Ticks) {
        self.steps += 1;
        let empty = Row::empty(now, self.steps);
        if is_backwards {
            self.rows.pop_back();
            self.rows.push_front(empty);
        } else {
            self.rows.pop_front();
            self.rows.push_back(empty);
        }
        self.offset += if is_backwards { -1 } else { 1 };
    }

    /// Of the `leaving` packets and what earlier ones left behind, only the share `kept` leaves.
    pub fn defer(&mut self, leaving: &mut Vec<f32>, kept: f64) {
        if kept == 1.0 && self.deferred.is_empty() {
            return;
        }
        let cells = leaving.len().max(self.deferred.len());
        leaving.resize(cells, 0.0);
        self.deferred.resize(cells, 0.0);
        for (packet, behind) in leaving.iter_mut().zip(&mut self.deferred) {
            let all = *packet + *behind;
            *packet = (f64::from(all) * kept) as f32;
            // A trail that dwindles for ever would end in subnormal numbers, which are slow.
            *behind = if all < 1e-6 { 0.0 } else { all - *packet };
        }
    }
}
