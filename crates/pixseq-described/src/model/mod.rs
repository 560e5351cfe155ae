//! `[charge]`, and the behavioural model that it describes. They see only pins and times.
//!
//! `docs/charge.md` has the grammar. `figures`, `stores` and `moves` read it, and `conditions` has
//! the rule engine tell when each move is due. `device` runs them, on a `lane` for each output
//! and an `area` for each section of an area array.

mod area;
mod conditions;
mod device;
mod figures;
mod lane;
mod moves;
mod routes;
mod stores;
#[cfg(test)]
mod tests;
mod video;

use pixseq_model::{Model, Setup};
use pixseq_plan::Diagnostic;
use pixseq_spec::{Facts, Seconds, Ticks};

use crate::array::Array;
use crate::file::{Node, Result};
use area::{Shutter, Trap};
use conditions::{Condition, ConditionList, Conditions};
pub(crate) use figures::{Figure, Figures};
use moves::Move;
use stores::Stores;

/// How charge is collected, moved and put out.
#[derive(Clone)]
pub(crate) struct Charge {
    pub figures: Figures,
    array: Array,
    stores: Stores,
    moves: Vec<Move>,
    sampler: Option<Sampler>,
    shutter: Option<Shutter>,
    traps: Vec<Trap>,
    /// Whether light raises the voltage at an output pin.
    rises_with_light: bool,
    conditions: Conditions,
}

/// A circuit on the board that holds each cell's level for the ADC, less the reference level.
#[derive(Clone, Copy)]
struct Sampler {
    reference: Option<Condition>,
    video: Condition,
}

impl Charge {
    /// The charge of the description `file`, if it has that part.
    pub fn read(file: &Node, facts: &Facts, array: &Array) -> Result<Option<Self>> {
        let Some(table) = file.get("charge") else { return Ok(None) };
        table.allow(
            &[Figures::KEYS, &["light", "stores", "moves", "sampler", "shutter", "traps"]].concat(),
        )?;
        let cells = file.need("array", "[array], with the cells that collect the charge")?;
        if !array.is_area() {
            if let Some(rows) = cells.get("rows").filter(|_| array.row_count() > 1) {
                return Err(only_for_areas(rows, "[charge] for several rows"));
            }
            for key in ["shutter", "traps", "antiblooming"] {
                table.get(key).map_or(Ok(()), |it| Err(only_for_areas(it, &format!("`{key}`"))))?;
            }
        }
        let (figures, stores) = (Figures::read(table)?, Stores::read(table, array)?);
        let mut conditions = ConditionList::default();
        let shutter =
            table.get("shutter").map(|it| Shutter::read(it, &mut conditions)).transpose()?;
        let traps = area::read_traps(table, array, &stores)?;
        let moves = moves::read(table, &stores, array, &mut conditions)?;
        let sampler = table.get("sampler").map(|it| Sampler::read(it, &mut conditions));
        Ok(Some(Self {
            figures,
            array: array.clone(),
            shutter,
            traps,
            stores,
            moves,
            sampler: sampler.transpose()?,
            rises_with_light: table.choice_of("light", &[("lowers", false), ("raises", true)])?,
            conditions: conditions.compile(file, facts)?,
        }))
    }

    /// Whether rows collect light while they are read, since nothing shuts it off.
    pub fn smears(&self) -> bool {
        let moves_lit_rows =
            |it: &Move| it.action.is_shift && it.action.from == stores::PHOTODIODES;
        self.shutter.is_none() && self.moves.iter().any(moves_lit_rows)
    }

    /// What one electron gives at an output.
    pub fn volts_per_electron(&self) -> f64 {
        self.figures.gain.value
    }

    /// The longest that an output takes to show a cell's charge.
    pub fn settling(&self) -> Seconds {
        let to_output = self.moves.iter().filter(|it| it.action.to == Some(stores::OUTPUT));
        to_output.map(|it| it.settling).max().unwrap_or(Seconds::ns(0))
    }

    /// The sensor at power-up, with every store full.
    pub fn model(&self, setup: Setup) -> anyhow::Result<Box<dyn Model>> {
        Ok(Box::new(device::Device::new(self.clone(), setup)?))
    }
}

/// The error for a `thing` at `place` in the description of any other array.
fn only_for_areas(place: &Node, thing: &str) -> Diagnostic {
    let fix = "write `rows` in [array] as a list, such as rows = [{ active = 1024 }]";
    place.error(format!("only an area array has {thing}"), fix)
}

impl Sampler {
    fn read(table: &Node, conditions: &mut ConditionList) -> Result<Self> {
        table.allow(&["reference", "video"])?;
        Ok(Self {
            reference: table.get("reference").map(|edge| conditions.edge(edge)).transpose()?,
            video: conditions.edge(table.need("video", "video = \"SAMPLE falls\"")?)?,
        })
    }
}

/// Stands in for a sensor that has no charge, in a run that looks only at the pins.
pub(crate) struct Blank;

impl Model for Blank {
    fn drive(&mut self, _: Ticks, _: &[u32]) {}

    fn sample(&mut self, _: Ticks, volts: &mut [f64]) {
        volts.fill(0.0);
    }
}
