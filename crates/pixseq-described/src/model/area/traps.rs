//! `traps`: defects that take charge from a passing packet, and give it up slowly.

use pixseq_spec::{Hertz, Seconds, Ticks};

use crate::array::Array;
use crate::file::{Node, Result, too_many};
use crate::model::figures::{electrons, time};
use crate::model::stores::{PHOTODIODES, Shape, Stores};

const MOST_TRAPS: usize = 256;

/// It lies between its pixel and the next towards the output.
#[derive(Clone)]
pub(in crate::model) struct Trap {
    store: usize,
    /// The pixel's column and row in the picture.
    pixel: (u32, u32),
    capacity: f64,
    /// The time in which it gives up all but 1/e of its charge.
    release: Seconds,
}

/// A trap in one section.
pub(super) struct Placed {
    pub store: usize,
    pub position: usize,
    pub cell: usize,
    capacity: f32,
    release_ticks: f64,
    held: f32,
    since: Ticks,
}

pub(in crate::model) fn read(charge: &Node, array: &Array, stores: &Stores) -> Result<Vec<Trap>> {
    let entries = charge.get("traps").map_or(Ok(&[][..]), Node::items)?;
    if let Some(extra) = entries.get(MOST_TRAPS) {
        return Err(too_many(&extra.place(), MOST_TRAPS, "traps"));
    }
    let trap = |entry: &Node| {
        entry.allow(&["x", "y", "electrons", "release", "store"])?;
        let coordinate = |key, size: u32| {
            entry
                .need(key, &format!("{key} = 0, counted from zero"))?
                .whole_number(0, u64::from(size) - 1)
        };
        let store = entry.get("store").map_or(Ok(PHOTODIODES), |name| stores.find(name))?;
        let own = &stores.0[store];
        if own.shape != Shape::Area || own.rows.is_some() {
            let place = entry.get("store").unwrap_or(entry);
            let message = format!("`{}` does not have the array's rows", own.name);
            return Err(place.error(message, "put a trap in an area store that has"));
        }
        Ok(Trap {
            store,
            pixel: (
                coordinate("x", array.width())? as u32,
                coordinate("y", array.height())? as u32,
            ),
            capacity: electrons(entry.need("electrons", "electrons = 5")?, 0.0)?,
            release: time(entry.need("release", "release = \"10 us\"")?, Seconds::ns(1))?,
        })
    };
    entries.iter().map(trap).collect()
}

impl Trap {
    /// This trap, if it lies in the section of `output`.
    pub(super) fn placed(&self, array: &Array, output: usize, clock: Hertz) -> Option<Placed> {
        let (x, y) = self.pixel;
        Some(Placed {
            store: self.store,
            position: array.rows.active().find(|&row| array.row(output, row) == Some(y))? as usize,
            cell: array.cells.active().find(|&cell| array.column(output, cell) == Some(x))?
                as usize,
            capacity: self.capacity as f32,
            release_ticks: self.release.as_f64() * clock.as_f64(),
            held: 0.0,
            since: Ticks(0),
        })
    }
}

impl Placed {
    /// The electrons that it has given up since it was last asked.
    pub fn release(&mut self, now: Ticks) -> f32 {
        let ticks = (now - std::mem::replace(&mut self.since, now)).0 as f64;
        let released = self.held * (1.0 - (-ticks / self.release_ticks).exp()) as f32;
        self.held -= released;
        released
    }

    /// Fills itself from `packet`.
    pub fn capture(&mut self, packet: &mut f32) {
        let taken = (self.capacity - self.held).min(*packet).max(0.0);
        self.held += taken;
        *packet -= taken;
    }
}
