//! `[charge.stores]`: the places that hold charge.

use pixseq_plan::suggest;

use super::figures::electrons;
use super::only_for_areas;
use crate::array::{Array, MOST_CELLS};
use crate::file::{Data, Entry, Node, Result};
use crate::names;

const MOST_STORES: usize = 16;

/// The indices of the two stores that every sensor has.
pub(super) const PHOTODIODES: usize = 0;
pub(super) const OUTPUT: usize = 1;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Shape {
    /// Rows of packets. The outputs that read one section share it.
    Area,
    /// A packet for each of an output's cells.
    Line,
    /// One packet.
    Cell,
}

#[derive(Clone)]
pub(super) struct Store {
    pub name: String,
    pub shape: Shape,
    /// The stages between the line's first cell and the store's exit.
    pub lead: usize,
    /// The rows of an area, if they are not the array's.
    pub rows: Option<usize>,
    /// The most electrons in one packet.
    pub capacity: f64,
}

/// The stores that each output has.
#[derive(Clone)]
pub(super) struct Stores(pub Vec<Store>);

impl Shape {
    const NAMED: [(&str, Self); 3] =
        [("area", Self::Area), ("line", Self::Line), ("cell", Self::Cell)];

    pub fn in_words(self) -> &'static str {
        match self {
            Self::Area => "an area",
            Self::Line => "a line",
            Self::Cell => "one cell",
        }
    }
}

impl Stores {
    pub fn read(charge: &Node, array: &Array) -> Result<Self> {
        let plain = |name: &str, shape| Store {
            name: name.to_owned(),
            shape,
            lead: 0,
            rows: None,
            capacity: f64::INFINITY,
        };
        let lit = if array.is_area() { Shape::Area } else { Shape::Line };
        let mut stores = vec![plain("photodiodes", lit), plain("output", Shape::Cell)];
        for Entry { key, value, .. } in charge.entries_of("stores", MOST_STORES)? {
            let capacity = value.get("capacity").map(|it| electrons(it, 1.0)).transpose()?;
            let capacity = capacity.unwrap_or(f64::INFINITY);
            match names::plain(key)? {
                "photodiodes" => {
                    let fix = "leave it out: [array] has its cells, and `full_well` its capacity";
                    return Err(key.error("every sensor has the store `photodiodes`", fix));
                }
                "output" => {
                    value.allow(&["capacity"])?;
                    stores[OUTPUT].capacity = capacity;
                }
                name => {
                    let shape = shape(value, array)?;
                    let size = |key, least, own| size(value, key, least, (shape, own));
                    let (lead, rows) =
                        (size("lead", 0, Shape::Line)?, size("rows", 1, Shape::Area)?);
                    let rows = rows.filter(|rows| *rows != array.row_count() as usize);
                    let lead = lead.unwrap_or(0);
                    stores.push(Store { lead, rows, capacity, ..plain(name, shape) });
                }
            }
        }
        Ok(Self(stores))
    }

    /// The index of the store that `node` names.
    pub fn find(&self, node: &Node) -> Result<usize> {
        let (name, names) = (node.text()?, || self.0.iter().map(|store| &*store.name));
        names().position(|known| known == name).ok_or_else(|| {
            let fix = format!("add it to [charge.stores], or {}", suggest(name, names()));
            node.error(format!("there is no store called {name:?}"), fix)
        })
    }
}

fn shape(entry: &Node, array: &Array) -> Result<Shape> {
    let mut word = entry;
    if !matches!(entry.data, Data::Text(_)) {
        entry.allow(&["holds", "lead", "rows", "capacity"])?;
        word = entry.need("holds", "holds = \"area\", \"line\" or \"cell\"")?;
    }
    match word.choice(&Shape::NAMED)? {
        Shape::Area if !array.is_area() => Err(only_for_areas(word, "a store that holds an area")),
        shape => Ok(shape),
    }
}

/// The number at `key`, which only a store of the shape `own` may have.
fn size(
    entry: &Node,
    key: &str,
    least: u64,
    (shape, own): (Shape, Shape),
) -> Result<Option<usize>> {
    match entry.get(key) {
        Some(size) if shape != own => {
            Err(size
                .error(format!("a store of {} has no `{key}`", shape.in_words()), "leave it out"))
        }
        Some(size) => Ok(Some(size.whole_number(least, MOST_CELLS)? as usize)),
        None => Ok(None),
    }
}
