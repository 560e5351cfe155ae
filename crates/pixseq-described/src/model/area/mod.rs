//! The charge in one section of an area array.
//!
//! A shift turns a ring of rows, and costs one row. The light is not added as it falls: `history`
//! notes where the rows stood while it did, and a row's share is worked out when the row is needed.

mod blooming;
mod history;
mod rows;
mod shutter;
mod sums;
mod traps;

use pixseq_model::analogue::{Noise, Source};
use pixseq_model::{Light, Realism, Setup};
use pixseq_spec::{CellKind, Ticks};

use super::Charge;
use super::moves::{Action, Chosen};
use super::stores::{PHOTODIODES, Shape};
use history::History;
use rows::{Row, Rows};
pub(super) use shutter::{Blades, Shutter};
use sums::Sums;
use traps::Placed;
pub(super) use traps::{Trap, read as read_traps};

pub(super) struct Section {
    /// By the stores' indices. One that is no area has no rows.
    stores: Vec<Rows>,
    history: History,
    sums: Sums,
    /// For each cell of a row: whether a column of the array feeds it, and whether that is silicon
    /// which the datasheet describes.
    cells: Vec<CellKind>,
    full_well: f32,
    /// An ideal sensor has none.
    flaws: Option<Flaws>,
}

/// What only a realistic sensor has.
struct Flaws {
    seed: u64,
    output: u32,
    shot_noise: Noise,
    dark_per_tick: f64,
    prnu: f64,
    blooming: blooming::Blooming,
    traps: Vec<Placed>,
}

impl Section {
    /// The section that `output` reads, with nothing in it.
    pub fn new(charge: &Charge, output: usize, setup: &Setup) -> Self {
        let (array, figures) = (&charge.array, &charge.figures);
        let flaws = match setup.realism {
            Realism::Ideal => None,
            Realism::Realistic { seed } => Some(Flaws {
                seed,
                output: output as u32,
                shot_noise: Noise::of_pixel(seed, Source::Shot(Ticks(0)), 1, output as u32),
                dark_per_tick: figures.dark_current.value / setup.clock.as_f64(),
                prnu: figures.prnu.value,
                blooming: blooming::Blooming::new(figures, &setup.light),
                traps: charge
                    .traps
                    .iter()
                    .filter_map(|it| it.placed(array, output, setup.clock))
                    .collect(),
            }),
        };
        let stores = charge.stores.0.iter().enumerate().map(|(index, store)| {
            let rows = store.rows.unwrap_or(array.row_count() as usize);
            let capacity =
                if index == PHOTODIODES { figures.full_well.value } else { store.capacity };
            let capacity = if flaws.is_some() { capacity as f32 } else { f32::MAX };
            Rows::new(if store.shape == Shape::Area { rows } else { 0 }, capacity)
        });
        Self {
            stores: stores.collect(),
            history: History::default(),
            sums: Sums::new(array, output),
            cells: (0..array.length()).map(|cell| array.cells.kind(cell)).collect(),
            full_well: figures.full_well.value as f32,
            flaws,
        }
    }

    /// Fills every row, as time without power does.
    pub fn flood(&mut self, now: Ticks) {
        self.stores.iter_mut().for_each(|store| store.flood(self.full_well, now));
    }

    /// Light has fallen between these instants, with the rows where they are now.
    pub fn expose(&mut self, from: Ticks, to: Ticks) {
        self.history.add(from, to, &self.stores[PHOTODIODES]);
    }

    /// Makes a move from an area store. Gives the row that leaves for a line, if one does.
    pub fn act(&mut self, action: Action, now: Ticks, light: &Light) -> Option<Row> {
        let Some(to) = action.to else {
            self.clear(action.from, action.rows, now);
            return None;
        };
        if action.replaces {
            self.clear(to, Chosen::All, now);
        }
        self.bloom(action.from, now, light);
        if !action.is_shift {
            for position in 0..self.stores[action.from].len() {
                let (row, _) = self.take(action.from, position, now, light);
                self.stores[to].add(position, row);
            }
            return None;
        }
        self.pass_traps(action.from, false, now, light);
        let (mut leaving, transfers) = self.take(action.from, 0, now, light);
        let store = &mut self.stores[action.from];
        store.step(false, now);
        if self.flaws.is_some() {
            store.defer(&mut leaving.packets, action.efficiency.powf(transfers + 1.0));
        }
        let Some(last) = self.stores[to].len().checked_sub(1) else {
            return Some(leaving);
        };
        self.stores[to].add(last, leaving);
        None
    }

    /// Steps the rows of `store` away from its exit. The farthest is lost.
    pub fn shift_back(&mut self, store: usize, now: Ticks, light: &Light) {
        self.bloom(store, now, light);
        self.pass_traps(store, true, now, light);
        self.stores[store].step(true, now);
    }

    fn clear(&mut self, store: usize, rows: Chosen, now: Ticks) {
        self.stores[store].clear(rows, now);
        if let Some(flaws) = self.flaws.as_mut().filter(|_| !matches!(rows, Chosen::Only(_))) {
            flaws.blooming.start_afresh();
        }
    }

    /// The row at `position` of `store`, with all that it holds but for its dark current. Its packets
    /// may exceed a full well, and it has none if it is empty.
    fn settle(&mut self, store: usize, position: usize, now: Ticks, light: &Light) -> &mut Row {
        let (origin, row) = self.stores[store].row(position);
        if row.flooded > 0.0 {
            let level = |kind: &CellKind| if *kind == CellKind::Empty { 0.0 } else { row.flooded };
            let levels: Vec<_> = self.cells.iter().map(level).collect();
            row.add(levels);
            row.flooded = 0.0;
        }
        if store != PHOTODIODES {
            return row;
        }
        let stays = self.history.since(std::mem::replace(&mut row.lit_since, now), origin);
        row.note_home(stays.clone());
        let Some((mut electrons, main_position)) = self.sums.collected(stays.clone(), light) else {
            return row;
        };
        if let Some(flaws) = &mut self.flaws {
            stays.for_each(|stay| row.note_light(&stay));
            flaws.spoil(&mut electrons, main_position, now);
        }
        row.add(electrons);
        row
    }

    /// Empties the row at `position` of `store`. Gives what it was, and how often its charge has been moved.
    fn take(&mut self, store: usize, position: usize, now: Ticks, light: &Light) -> (Row, f64) {
        self.settle(store, position, now, light);
        let (mut row, transfers) = self.stores[store].take(position, now);
        if let Some(flaws) = &mut self.flaws {
            let dark = flaws.dark_per_tick * (now - row.emptied).0 as f64;
            if dark > 0.0 {
                let electrons = self.cells.iter().map(|kind| match kind {
                    CellKind::Empty | CellKind::Other => 0.0,
                    _ => flaws.shot_noise.shot(dark) as f32,
                });
                row.add(electrons.collect());
            }
            let most = self.stores[store].capacity;
            row.packets.iter_mut().for_each(|packet| *packet = packet.min(most));
        }
        (row, transfers)
    }

    /// Before the photodiodes' charge moves: lets the pixels that the light has overfilled spill.
    fn bloom(&mut self, store: usize, now: Ticks, light: &Light) {
        let (rows, stay) = (&self.stores[PHOTODIODES], self.history.last_stay());
        let flaws = self.flaws.as_mut().filter(|_| store == PHOTODIODES);
        let Some(limit) = flaws.and_then(|flaws| flaws.blooming.due(stay, rows)) else { return };
        (0..rows.len()).for_each(|position| _ = self.settle(PHOTODIODES, position, now, light));
        blooming::spill(&mut self.stores[PHOTODIODES], self.cells.len(), self.full_well, limit);
    }

    /// Before the rows of `store` step: each trap gives to the packet in its pixel, and takes from
    /// the one that is about to cross it.
    fn pass_traps(&mut self, store: usize, is_backwards: bool, now: Ticks, light: &Light) {
        let Some(flaws) = self.flaws.as_mut().filter(|it| !it.traps.is_empty()) else { return };
        let (mut traps, cells) = (std::mem::take(&mut flaws.traps), self.cells.len());
        for trap in traps.iter_mut().filter(|trap| trap.store == store) {
            let released = trap.release(now);
            if released > 0.0 {
                self.settle(store, trap.position, now, light).all_packets(cells)[trap.cell] +=
                    released;
            }
            let Some(crossing) = trap.position.checked_sub(is_backwards.into()) else { continue };
            let packets = &mut self.settle(store, crossing, now, light).packets;
            packets.get_mut(trap.cell).into_iter().for_each(|packet| trap.capture(packet));
        }
        self.flaws.iter_mut().for_each(|flaws| flaws.traps = std::mem::take(&mut traps));
    }
}

impl Flaws {
    /// Gives the light's `electrons` their shot noise, and the response of the pixels at the
    /// `position` where most of them fell, if there is one. Over many rows the response evens out.
    fn spoil(&mut self, electrons: &mut [f32], position: Option<usize>, now: Ticks) {
        let pattern =
            |row| Noise::of_pixel(self.seed, Source::FixedPattern, 1 + row as u32, self.output);
        let mut pattern = position.filter(|_| self.prnu > 0.0).map(pattern);
        self.shot_noise.branch(now);
        for packet in electrons {
            let response = 1.0 + pattern.as_mut().map_or(0.0, |it| it.gaussian(self.prnu));
            *packet = self.shot_noise.shot(f64::from(*packet) * response) as f32;
        }
    }
}
