//! `[charge.moves]`: what happens to the charge, and when.

use pixseq_spec::Seconds;

use super::conditions::{Condition, ConditionList};
use super::figures::{efficiency, time};
use super::routes::{self, Route};
use super::stores::{OUTPUT, PHOTODIODES, Shape, Store, Stores};
use crate::array::Array;
use crate::file::{Node, Result};

const MOST_MOVES: usize = 64;
const MOST_PHASES: usize = 8;
const MOST_EDGES: u64 = u32::MAX as u64;

#[derive(Clone)]
pub(super) struct Move {
    pub action: Action,
    pub timing: Timing,
    pub routes: Vec<Route>,
    /// How long after it an output starts to change, and by when that has ended.
    pub delay: Seconds,
    pub settling: Seconds,
}

/// Stores are given by their indices.
#[derive(Clone, Copy)]
pub(super) struct Action {
    pub from: usize,
    /// Without one, the charge is lost.
    pub to: Option<usize>,
    /// Whether only the packet or the row at the exit leaves, while the others step towards the exit.
    pub is_shift: bool,
    /// Whether `to` is emptied first.
    pub replaces: bool,
    /// The share of a packet that each step of a shift passes on.
    pub efficiency: f64,
    /// The rows of an area that are cleared.
    pub rows: Chosen,
}

/// Rows by their positions, from 0 at the exit.
#[derive(Clone, Copy)]
pub(super) enum Chosen {
    All,
    Only(usize),
    Except(usize),
}

#[derive(Clone)]
pub(super) enum Timing {
    Edges(Edges),
    /// For as long as a level holds.
    Gate(Condition),
    /// Whenever the charge passes from the last of these levels to the first.
    Phases(Vec<Condition>),
}

/// The `nth` edge `on` since `after`, and then one in `every`.
#[derive(Clone, Copy)]
pub(super) struct Edges {
    pub on: Condition,
    /// Without this, an edge does not count.
    pub provided: Option<Condition>,
    pub after: Option<Condition>,
    pub nth: u64,
    pub every: Option<u64>,
}

impl Action {
    #[inline]
    pub fn changes_output(self) -> bool {
        self.from == OUTPUT || self.to == Some(OUTPUT)
    }
}

pub(super) fn read(
    charge: &Node,
    stores: &Stores,
    array: &Array,
    conditions: &mut ConditionList,
) -> Result<Vec<Move>> {
    let table = charge.need("moves", "[charge.moves], to bring the charge to the output")?;
    let mut moves = Vec::new();
    for entry in charge.entries_of("moves", MOST_MOVES)? {
        let entry = &entry.value;
        entry.allow(&[
            "from",
            "shift",
            "clear",
            "to",
            "replace",
            "on",
            "while",
            "after",
            "nth",
            "every",
            "phases",
            "outputs",
            "to_outputs",
            "delay",
            "settling",
            "efficiency",
            "only_row",
            "except_row",
        ])?;
        let action = action(entry, stores, array)?;
        let (delay, settling) = delay_and_settling(entry, action)?;
        let timing = timing(entry, action, conditions)?;
        let routes = routes::read(entry, action, stores, array)?;
        moves.push(Move { action, timing, routes, delay, settling });
    }
    routes::check_ways_out(table, &moves, stores, array)?;
    Ok(moves)
}

/// Fails if `entry` has any of `keys`, none of which goes with `other`.
pub(super) fn refuse(entry: &Node, keys: &[&str], other: &str) -> Result<()> {
    match entry.entries()?.iter().find(|it| keys.contains(&&*it.name)) {
        Some(it) => {
            Err(it.key.error(format!("`{}` does not go with {other}", it.name), "leave it out"))
        }
        None => Ok(()),
    }
}

fn action(entry: &Node, stores: &Stores, array: &Array) -> Result<Action> {
    let plain = |from| Action {
        from,
        to: None,
        is_shift: false,
        replaces: false,
        efficiency: 1.0,
        rows: Chosen::All,
    };
    if let Some(store) = entry.get("clear") {
        refuse(entry, &["from", "shift", "to", "replace", "efficiency"], "`clear`")?;
        let from = stores.find(store)?;
        return Ok(Action { rows: chosen_rows(entry, &stores.0[from], array)?, ..plain(from) });
    }
    refuse(entry, &["only_row", "except_row"], "a move that is no `clear`")?;
    let is_shift = entry.get("shift").is_some();
    let source = match entry.get("shift") {
        Some(store) => refuse(entry, &["from"], "`shift`").map(|()| store)?,
        None => entry.need("from", "`from`, `shift` or `clear`, with the name of a store")?,
    };
    let destination = entry.need("to", "to = \"output\", or another store")?;
    let (from, to) = (stores.find(source)?, stores.find(destination)?);
    let (giver, taker) = (&stores.0[from], &stores.0[to]);
    if is_shift && (giver.shape == Shape::Cell || (from == PHOTODIODES && !array.is_area())) {
        let fix = "shift a store of your own that holds a line, such as register = \"line\"";
        return Err(source.error(format!("`{}` cannot be shifted", giver.name), fix));
    }
    if to == PHOTODIODES || (to == from && (is_shift || entry.get("to_outputs").is_none())) {
        let message = format!("charge cannot go from `{}` to `{}`", giver.name, taker.name);
        return Err(destination.error(message, "name a store that is nearer the output"));
    }
    check_fit(destination, giver, taker, is_shift)?;
    if !is_shift {
        refuse(entry, &["efficiency"], "a move that is no `shift`")?;
    }
    Ok(Action {
        to: Some(to),
        is_shift,
        replaces: entry.get("replace").map_or(Ok(false), Node::truth)?,
        efficiency: entry.get("efficiency").map_or(Ok(1.0), efficiency)?,
        ..plain(from)
    })
}

/// Fails unless `taker`, which `destination` names, can hold what leaves `giver`.
fn check_fit(destination: &Node, giver: &Store, taker: &Store, is_shift: bool) -> Result<()> {
    let given = match giver.shape {
        // A row may also enter another area, at its far end.
        Shape::Area if is_shift && taker.shape == Shape::Area => return Ok(()),
        Shape::Area if is_shift => Shape::Line,
        Shape::Line if is_shift => Shape::Cell,
        shape => shape,
    };
    if given != taker.shape {
        let (given, held) = (given.in_words(), taker.shape.in_words());
        let message = format!("this moves {given}, and `{}` holds {held}", taker.name);
        let fix = "use `from` between stores that hold the same, and `shift` from an area to a line or from a line to a cell";
        return Err(destination.error(message, fix));
    }
    if !is_shift && giver.rows != taker.rows {
        let message = format!("`{}` and `{}` differ in their rows", giver.name, taker.name);
        return Err(destination.error(message, "give them the same `rows`, or use `shift`"));
    }
    Ok(())
}

fn chosen_rows(entry: &Node, store: &Store, array: &Array) -> Result<Chosen> {
    if store.shape != Shape::Area {
        refuse(entry, &["only_row", "except_row"], "a store that is no area")?;
    }
    let rows = store.rows.map_or(array.row_count().into(), |rows| rows as u64);
    let position = |number: &Node| number.whole_number(1, rows).map(|number| number as usize - 1);
    match (entry.get("only_row"), entry.get("except_row")) {
        (Some(row), _) => {
            refuse(entry, &["except_row"], "`only_row`").and(position(row)).map(Chosen::Only)
        }
        (None, Some(row)) => position(row).map(Chosen::Except),
        (None, None) => Ok(Chosen::All),
    }
}

fn timing(entry: &Node, action: Action, conditions: &mut ConditionList) -> Result<Timing> {
    if let Some(list) = entry.get("phases").filter(|_| action.is_shift) {
        refuse(entry, &["on", "while", "after", "nth", "every"], "`phases`")?;
        if !(2..=MOST_PHASES).contains(&list.items()?.len()) {
            return Err(list.unwanted(&format!("a list of 2 to {MOST_PHASES} phases")));
        }
        let phases = list.items()?.iter().map(|phase| conditions.level(phase));
        return Ok(Timing::Phases(phases.collect::<Result<_>>()?));
    }
    refuse(entry, &["phases"], "`from` or `clear`")?;
    if let (Some(level), None, false) = (entry.get("while"), entry.get("on"), action.is_shift) {
        refuse(entry, &["after", "nth", "every", "replace"], "a move that has no `on`")?;
        return Ok(Timing::Gate(conditions.level(level)?));
    }
    let other =
        if action.is_shift { "phases = [\"P1\", \"P2\"]" } else { "while = \"TG is high\"" };
    let on = entry.need("on", &format!("an edge, such as on = \"CLK falls\", or {other}"))?;
    let number = |key| entry.get(key).map(|it| it.whole_number(1, MOST_EDGES)).transpose();
    let (nth, every) = (number("nth")?, number("every")?);
    match (nth, every) {
        (None, None) => refuse(entry, &["after"], "a move that has no `nth` or `every`")?,
        (Some(_), None) => drop(entry.need("after", "the edge that starts the count, as `after`")?),
        _ => {}
    }
    Ok(Timing::Edges(Edges {
        on: conditions.edge(on)?,
        provided: entry.get("while").map(|it| conditions.edge_or_level(it)).transpose()?,
        after: entry.get("after").map(|edge| conditions.edge(edge)).transpose()?,
        nth: nth.or(every).unwrap_or(1),
        every: every.or(nth.is_none().then_some(1)),
    }))
}

fn delay_and_settling(entry: &Node, action: Action) -> Result<(Seconds, Seconds)> {
    if !action.changes_output() {
        refuse(entry, &["delay", "settling"], "a move that leaves `output` alone")?;
    }
    let time = |key, least| entry.get(key).map_or(Ok(least), |node| time(node, least));
    let delay = time("delay", Seconds::ns(0))?;
    Ok((delay, time("settling", delay)?))
}
