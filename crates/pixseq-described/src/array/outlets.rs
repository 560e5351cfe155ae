//! The list `outputs` of an area array: which section each output reads, and from which corner.

use pixseq_sim::{Area, Outlet};

use crate::file::{Node, Result};

/// Whether each corner is at the right, and at the top.
const CORNERS: [(&str, (bool, bool)); 4] = [
    ("bottom left", (false, false)),
    ("bottom right", (true, false)),
    ("top left", (false, true)),
    ("top right", (true, true)),
];

/// The outputs that `list` gives. A number stands for that many side by side.
pub(super) fn read(list: Option<&Node>) -> Result<Vec<Outlet>> {
    let most = Area::MOST_OUTPUTS;
    let Some((list, entries)) = list.and_then(|list| Some((list, list.items().ok()?))) else {
        let count = list.map_or(Ok(1), |count| count.whole_number(1, most as u64))? as u8;
        return Ok((0..count).map(|section| Outlet { section, ..Outlet::default() }).collect());
    };
    if !(1..=most).contains(&entries.len()) {
        return Err(list.unwanted(&format!("a list of 1 to {most} outputs")));
    }
    let outlets = entries.iter().map(outlet).collect::<Result<Vec<_>>>()?;
    match flaw(&outlets) {
        Some(message) => {
            let fix = "give every section one output, or the same number with a `turn` each";
            Err(list.error(message, fix))
        }
        None => Ok(outlets),
    }
}

fn outlet(entry: &Node) -> Result<Outlet> {
    entry.allow(&["section", "corner", "turn"])?;
    let from_zero = |key, most: usize| -> Result<u8> {
        Ok(entry.get(key).map_or(Ok(1), |it| it.whole_number(1, most as u64))? as u8 - 1)
    };
    let (is_right, is_top) = entry.choice_of("corner", &CORNERS)?;
    let section = from_zero("section", Area::MOST_OUTPUTS)?;
    Ok(Outlet { section, is_right, is_top, turn: from_zero("turn", Area::MOST_TURNS)? })
}

/// What keeps `outlets` from reading every row of every section just once.
fn flaw(outlets: &[Outlet]) -> Option<String> {
    let most = |of: fn(&Outlet) -> u8| outlets.iter().map(of).max().unwrap_or(0);
    let places = (0..=most(|it| it.is_top.into()))
        .flat_map(|half| (0..=most(|it| it.section)).map(move |section| (section, half == 1)));
    for (section, is_top) in places {
        let own = outlets.iter().filter(|it| (it.section, it.is_top) == (section, is_top));
        let name =
            format!("the {} of section {}", if is_top { "top" } else { "bottom" }, section + 1);
        if own.clone().any(|it| it.is_right) && own.clone().any(|it| !it.is_right) {
            return Some(format!(
                "{name} is read from both sides; a split register is two sections"
            ));
        }
        for turn in 0..=most(|it| it.turn) {
            let count = own.clone().filter(|it| it.turn == turn).count();
            if count != 1 {
                return Some(format!("{name} has {count} outputs with turn = {}", turn + 1));
            }
        }
    }
    None
}

/// The first `count` of `outlets`, if they can read the whole array by themselves. They keep the
/// order of their turns.
pub(super) fn first(outlets: &[Outlet], count: usize) -> Option<Vec<Outlet>> {
    let (chosen, place) = (&outlets[..count], |it: &Outlet| (it.section, it.is_top));
    let renumbered = chosen.iter().map(|own| {
        let earlier = chosen.iter().filter(|it| place(it) == place(own) && it.turn < own.turn);
        Outlet { turn: earlier.count() as u8, ..*own }
    });
    let renumbered: Vec<_> = renumbered.collect();
    let covers = outlets.iter().all(|other| chosen.iter().any(|it| place(it) == place(other)));
    (covers && flaw(&renumbered).is_none()).then_some(renumbered)
}
