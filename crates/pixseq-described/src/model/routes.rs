//! Which outputs' stores a move acts on, and whether the moves lead to every output.

use super::moves::{Action, Move, refuse};
use super::stores::{OUTPUT, PHOTODIODES, Shape, Stores};
use crate::array::Array;
use crate::file::{Node, Result};

/// The output whose store gives, and the one whose store takes. Both count from 0.
#[derive(Clone, Copy)]
pub(super) struct Route {
    pub from: usize,
    pub to: usize,
}

/// The routes of the move `entry`, which does `action`.
pub(super) fn read(
    entry: &Node,
    action: Action,
    stores: &Stores,
    array: &Array,
) -> Result<Vec<Route>> {
    let list = entry.get("outputs");
    let givers = list.map_or(Ok((0..array.outputs).collect()), |list| outputs(list, array))?;
    let (giver, taker) = (&stores.0[action.from], action.to.map(|to| &stores.0[to]));
    if action.is_shift
        || action.from == PHOTODIODES
        || giver.shape == Shape::Area
        || taker.is_none()
    {
        refuse(
            entry,
            &["to_outputs"],
            "this move: only `from` a line or a cell of your own has it",
        )?;
    }
    if let Some(list) = entry.get("to_outputs") {
        let takers = outputs(list, array)?;
        if takers.len() != givers.len() || takers.iter().any(|it| givers.contains(it)) {
            return Err(
                list.unwanted(&format!("{} outputs that are not among `outputs`", givers.len()))
            );
        }
        return Ok(givers.into_iter().zip(takers).map(|(from, to)| Route { from, to }).collect());
    }
    let mut routes: Vec<Route> = Vec::new();
    for output in givers {
        let shares =
            |it: &&Route| array.first_in_section(it.from) == array.first_in_section(output);
        match routes.iter().find(shares).filter(|_| giver.shape == Shape::Area) {
            Some(other) if taker.is_some_and(|taker| taker.shape == Shape::Line) => {
                let message = format!(
                    "outputs {} and {} share a section, whose rows can go to only one",
                    other.from + 1,
                    output + 1
                );
                return Err(list
                    .unwrap_or(entry)
                    .error(message, "list one output of each section in `outputs`"));
            }
            Some(_) => {}
            None => routes.push(Route { from: output, to: output }),
        }
    }
    Ok(routes)
}

fn outputs(list: &Node, array: &Array) -> Result<Vec<usize>> {
    let mut outputs = Vec::new();
    for number in list.items()? {
        let output = number.whole_number(1, array.outputs as u64)? as usize - 1;
        if outputs.contains(&output) {
            return Err(number.unwanted("each output once"));
        }
        outputs.push(output);
    }
    match outputs.is_empty() {
        true => Err(list.unwanted("at least one output, such as [1]")),
        false => Ok(outputs),
    }
}

/// Fails unless `moves`, which are those of `table`, lead from the photodiodes to every output.
pub(super) fn check_ways_out(
    table: &Node,
    moves: &[Move],
    stores: &Stores,
    array: &Array,
) -> Result<()> {
    let place = |store: usize, output| match stores.0[store].shape {
        Shape::Area => (store, array.first_in_section(output)),
        _ => (store, output),
    };
    let steps = moves.iter().flat_map(|it| {
        it.routes
            .iter()
            .filter_map(|way| Some((place(it.action.from, way.from), place(it.action.to?, way.to))))
    });
    let mut reached: Vec<_> = (0..array.outputs).map(|output| (PHOTODIODES, output)).collect();
    while let Some((_, next)) =
        steps.clone().find(|(from, to)| reached.contains(from) && !reached.contains(to))
    {
        reached.push(next);
    }
    let Some(output) = (0..array.outputs).find(|&output| !reached.contains(&(OUTPUT, output)))
    else {
        return Ok(());
    };
    let last = reached.iter().rfind(|it| it.1 == output).map_or(PHOTODIODES, |it| it.0);
    let last = &stores.0[last].name;
    let message = format!("no charge reaches output {}: it gets as far as `{last}`", output + 1);
    Err(table.error(message, format!("add the moves from `{last}` to `output`")))
}
