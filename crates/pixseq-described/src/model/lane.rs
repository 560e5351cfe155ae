//! The charge in the stores of one output.

use std::collections::VecDeque;

use pixseq_model::analogue::{Noise, Source};
use pixseq_model::{Light, Realism, Setup};
use pixseq_spec::{CellKind, Ticks};

use super::Charge;
use super::moves::Action;
use super::stores::{OUTPUT, PHOTODIODES, Shape};
use crate::array::Layout;

/// The light on the array.
pub(super) struct View {
    pub light: Light,
    /// The row of the scene that is before the array.
    pub row: i64,
}

/// One cell that has a photodiode.
struct Photodiode {
    cell: usize,
    /// The column of the scene that it sees, unless it is shielded.
    column: Option<u32>,
    response: f64,
}

/// Where a packet has come from.
#[derive(Clone, Copy)]
pub(super) struct Origin {
    /// The output in whose part of the array it was collected.
    pub output: usize,
    /// Its cell of that output's line. A packet that is ahead of the first has a negative one.
    pub cell: i64,
    /// Its row of that output's section.
    pub row: u32,
    /// When its line was filled.
    pub read: Ticks,
}

impl Origin {
    fn moved(self, cells: i64) -> Self {
        Self { cell: self.cell + cells, ..self }
    }
}

/// The packets of a store, in electrons. The first is at its exit.
struct Packets {
    electrons: VecDeque<f64>,
    lead: usize,
    capacity: f64,
    /// Saves emptying a line again at each edge, while a gate stays open.
    may_hold_charge: bool,
    /// The share of the packet at the exit that has kept up with it since the line was loaded.
    kept: f64,
    /// The steps that have gone into that, which are at most one for each stage.
    steps: usize,
    /// What the packets that have left did not take with them.
    deferred: f64,
    /// That of the packet at the exit.
    origin: Option<Origin>,
}

pub(super) struct Lane {
    output: usize,
    /// By the stores' indices. The photodiodes' packets are worked out only as they are moved.
    stores: Vec<Packets>,
    photodiodes: Vec<Photodiode>,
    /// When the photodiodes were last emptied, and what each held then.
    exposed_since: Ticks,
    stale: f64,
    colour: Option<usize>,
    full_well: f64,
    dark_per_tick: f64,
    /// An ideal sensor has none.
    shot_noise: Option<Noise>,
}

impl Lane {
    /// The lane of `output`, with nothing in it.
    pub fn new(charge: &Charge, output: usize, setup: &Setup) -> Self {
        let (array, figures) = (&charge.array, &charge.figures);
        let noise = |source| match setup.realism {
            Realism::Ideal => None,
            Realism::Realistic { seed } => Some(Noise::of_pixel(seed, source, 0, output as u32)),
        };
        let mut pattern = noise(Source::FixedPattern);
        let has_photodiode =
            |cell: &u32| !matches!(array.cells.kind(*cell), CellKind::Empty | CellKind::Other);
        let photodiodes = (0..if array.is_area() { 0 } else { array.length() })
            .filter(has_photodiode)
            .map(|cell| Photodiode {
                cell: cell as usize,
                column: array.column(output, cell),
                response: 1.0 + pattern.as_mut().map_or(0.0, |it| it.gaussian(figures.prnu.value)),
            });
        let stores = charge.stores.0.iter().map(|store| {
            let cells = match store.shape {
                Shape::Area => 0,
                Shape::Line => array.length() as usize,
                Shape::Cell => 1,
            };
            Packets {
                electrons: vec![0.0; store.lead + cells].into(),
                lead: store.lead,
                capacity: if setup.realism == Realism::Ideal { f64::MAX } else { store.capacity },
                may_hold_charge: false,
                kept: 1.0,
                steps: 0,
                deferred: 0.0,
                origin: None,
            }
        });
        Self {
            output,
            stores: stores.collect(),
            photodiodes: photodiodes.collect(),
            exposed_since: Ticks(0),
            stale: 0.0,
            colour: (array.layout == Layout::Colours).then_some(output),
            full_well: figures.full_well.value,
            dark_per_tick: figures.dark_current.value / setup.clock.as_f64(),
            shot_noise: noise(Source::Shot(Ticks(0))),
        }
    }

    /// Fills every store, as time without power does.
    pub fn flood(&mut self, now: Ticks) {
        (self.exposed_since, self.stale) = (now, self.full_well);
        for store in &mut self.stores[OUTPUT..] {
            let full = self.full_well.min(store.capacity);
            store.electrons.iter_mut().for_each(|packet| *packet = full);
            store.may_hold_charge = true;
        }
    }

    /// The electrons on the output node.
    #[inline]
    pub fn output(&self) -> f64 {
        self.stores[OUTPUT].electrons[0]
    }

    /// Where they are from.
    pub fn origin(&self) -> Option<Origin> {
        self.stores[OUTPUT].origin
    }

    #[inline]
    pub fn act(&mut self, action: Action, now: Ticks, view: &View) {
        let Action { from, to, is_shift, replaces, efficiency, .. } = action;
        if let Some(to) = to {
            if replaces {
                self.stores[to].clear();
            }
            if is_shift {
                let origin = self.stores[from].origin;
                self.stores[from].origin = origin.map(|origin| origin.moved(1));
                self.stores[to].note_first(origin);
                let leaving = self.stores[from].step(if self.shot_noise.is_some() {
                    efficiency
                } else {
                    1.0
                });
                return self.stores[to].add(0, leaving);
            }
            if from == PHOTODIODES {
                self.collect(now, view);
            }
            if let Ok([giver, taker]) = self.stores.get_disjoint_mut([from, to]) {
                taker.take_from(giver);
            }
        }
        self.stores[from].clear();
        if from == PHOTODIODES {
            (self.exposed_since, self.stale) = (now, 0.0);
        }
    }

    /// Makes a move whose charge comes from the store of another output, `giver`.
    pub fn take_from(&mut self, giver: &mut Self, Action { from, to, replaces, .. }: Action) {
        if let Some(taker) = to.map(|to| &mut self.stores[to]) {
            if replaces {
                taker.clear();
            }
            taker.take_from(&giver.stores[from]);
        }
        giver.stores[from].clear();
    }

    /// Makes the end of a move whose `row` comes from an area, and whose first cell has this `origin`.
    pub fn take_row(
        &mut self,
        row: Option<Vec<f32>>,
        origin: Option<Origin>,
        Action { to, replaces, .. }: Action,
    ) {
        let Some(taker) = to.map(|to| &mut self.stores[to]) else { return };
        if replaces {
            taker.clear();
        }
        taker.note_first(origin);
        row.into_iter().for_each(|row| taker.load(row.into_iter().map(f64::from)));
    }

    /// Steps the packets of `store` away from its exit. The farthest is lost.
    pub fn shift_back(&mut self, store: usize) {
        self.stores[store].electrons.pop_back();
        self.stores[store].electrons.push_front(0.0);
        self.stores[store].origin = self.stores[store].origin.map(|origin| origin.moved(-1));
    }

    /// Works out what the photodiodes hold.
    fn collect(&mut self, now: Ticks, View { light, row }: &View) {
        let since = self.exposed_since;
        self.stores[PHOTODIODES].note_first(Some(Origin {
            output: self.output,
            cell: 0,
            row: 0,
            read: now,
        }));
        self.shot_noise.iter_mut().for_each(|noise| noise.branch(now));
        let dark = self.dark_per_tick * (now - since).0 as f64;
        let y = row.rem_euclid(light.scene.height().into()) as u32;
        for &Photodiode { cell, column, response } in &self.photodiodes {
            let lit = column.map_or(0.0, |x| match self.colour {
                Some(colour) => light.collected_in(colour, x, *row, since, now),
                None => light.collected(x, y, since, now),
            });
            let electrons = match &mut self.shot_noise {
                Some(noise) => (self.stale + noise.shot(lit * response + dark)).min(self.full_well),
                None => self.stale + lit,
            };
            self.stores[PHOTODIODES].add(cell, electrons);
        }
    }
}

impl Packets {
    /// A packet from `origin` comes into the first cell after the lead.
    #[inline]
    fn note_first(&mut self, origin: Option<Origin>) {
        self.origin = origin.map(|origin| origin.moved(-(self.lead as i64)));
    }

    #[inline]
    fn take_from(&mut self, giver: &Self) {
        // A gate that stays open passes nothing more.
        if giver.origin.is_some() {
            self.note_first(giver.origin.map(|origin| origin.moved(giver.lead as i64)));
        }
        match giver.electrons.len() {
            _ if !giver.may_hold_charge => {}
            1 => self.add(0, giver.electrons[0]),
            _ => self.load(giver.electrons.range(giver.lead..).copied()),
        }
    }

    /// Adds `cells` to the packets of a line, from its first.
    fn load(&mut self, cells: impl Iterator<Item = f64>) {
        for (packet, electrons) in self.electrons.range_mut(self.lead..).zip(cells) {
            *packet = (*packet + electrons).min(self.capacity);
        }
        (self.may_hold_charge, self.kept, self.steps) = (true, 1.0, 0);
    }

    /// Steps towards the exit, and gives what leaves. Each step passes on the share `efficiency`.
    #[inline]
    fn step(&mut self, efficiency: f64) -> f64 {
        let packet = self.electrons.pop_front().unwrap_or(0.0);
        self.electrons.push_back(0.0);
        if efficiency == 1.0 {
            return packet;
        }
        if self.steps < self.electrons.len() {
            (self.kept, self.steps) = (self.kept * efficiency, self.steps + 1);
        }
        let all = packet + self.deferred;
        // A trail that dwindles for ever would end in subnormal numbers, which are slow.
        self.deferred = if all < 1e-6 { 0.0 } else { all * (1.0 - self.kept) };
        all - self.deferred
    }

    #[inline]
    fn add(&mut self, cell: usize, electrons: f64) {
        let packet = &mut self.electrons[self.lead + cell];
        *packet = (*packet + electrons).min(self.capacity);
        self.may_hold_charge = true;
    }

    #[inline]
    fn clear(&mut self) {
        self.origin = None;
        if std::mem::take(&mut self.may_hold_charge) {
            self.electrons.iter_mut().for_each(|packet| *packet = 0.0);
        }
    }
}
