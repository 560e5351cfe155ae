//! Reads the drive's tables, and checks that they fit together.

use pixseq_spec::Facts;

use super::items::Reader;
use super::{Drive, Item, Mode, Shows, TABLES};
use crate::expression::Unit;
use crate::file::{Entry, Node, Result, too_many};
use crate::names;
use crate::quantities::Quantities;

const MOST_MODES: usize = 64;
/// The lists that the core plays by their names, outside frames.
pub const BETWEEN_FRAMES: [&str; 2] = ["start_up", "idle"];

/// The drive of the description `file`, if it has one.
pub(crate) fn read(file: &Node, facts: &Facts, quantities: &Quantities) -> Result<Option<Drive>> {
    if TABLES.iter().all(|table| file.get(table).is_none()) {
        return Ok(None);
    }
    let mut reader = Reader::new(file, facts, quantities)?;
    reader.read_clocks(file)?;
    let shares_calls = file.choice_of("calls", &[("inline", false), ("shared", true)])?;
    reader.shared = shares_calls.then(Default::default);
    let modes = modes(file, &mut reader)?;
    // The core writes out the calls between frames in any case.
    let shared = reader.shared.take();
    let [start_up, idle] = BETWEEN_FRAMES.map(|name| between_frames(name, &mut reader));
    let (start_up, idle) = (start_up?, idle?);
    reader.shared = shared;
    let (amounts, clocks) = reader.finish()?;
    let drive = Drive { amounts, clocks, start_up, idle, modes, shares_calls };

    for (pin, entry) in file.entries_of("pins", usize::MAX)?.iter().enumerate() {
        if !drive.trees(&drive.modes).any(|tree| tree.drives(pin)) {
            let port = &entry.name;
            let fix = format!(
                "set it in a step that is played, as in {{ {port} = 1, for = \"1 us\" }}, or make it a clock"
            );
            return Err(entry.key.error(format!("nothing drives the pin `{port}`"), fix));
        }
    }
    let sampled = drive.sequences(&drive.modes).flat_map(Item::all).find(|item| item.marks.video);
    if let Some(item) = sampled.filter(|_| file.get("array").is_none()) {
        let fix = "add [array], with cells = [{ active = 2048 }] for a line of that many pixels";
        return Err(item.node.error("a cell is sampled, but the description has no array", fix));
    }
    Ok(Some(drive))
}

fn between_frames(name: &str, reader: &mut Reader<'_>) -> Result<Option<Item>> {
    let Some(list) = reader.lists.iter().find(|list| list.entry.name == name) else {
        return Ok(None);
    };
    let tree = reader.tree(&list.entry.key, name)?;
    let is_train = |clock: usize| reader.clocks[clock].is_train;
    let waiting = tree.steps().find(|it| it.1.until.as_ref().is_some_and(|it| is_train(it.clock)));
    if let Some((item, _)) = waiting {
        let message = format!("`{name}` waits for a train, but trains run only during frames");
        return Err(item.node.error(message, "wait for a clock, or use `for`"));
    }
    if let Some(item) = tree.all().into_iter().find(|item| item.awaits_trigger) {
        let message = format!("`{name}` waits for a trigger, but only a prime or a frame can");
        return Err(item
            .node
            .error(message, "use trigger = \"edge\" to start each frame with one"));
    }
    Ok(Some(tree))
}

fn modes(file: &Node, reader: &mut Reader<'_>) -> Result<Vec<Mode>> {
    let mut entries: Vec<&Entry> = file.entries_of("modes", MOST_MODES)?.iter().collect();
    let are_listed = !entries.is_empty();
    if !are_listed {
        let sequences = reader.lists.iter().filter(|list| list.is_sequence).map(|list| list.entry);
        let called = reader.called();
        let is_free = |name: &str| !BETWEEN_FRAMES.contains(&name) && !called.contains(name);
        entries.extend(sequences.filter(|entry| is_free(&entry.name)));
    }
    if let Some(extra) = entries.get(MOST_MODES) {
        let things = "modes, which are the sequences that nothing plays";
        return Err(too_many(&extra.key.place(), MOST_MODES, things));
    }
    if entries.is_empty() {
        let fix = "add [sequences] with one that no other plays, as in line = [\"transfer\", \
                   { play = \"element\", times = 2048 }], or name one in [modes]";
        return Err(file.error("no sequence takes a frame", fix));
    }
    let mode = |entry: &Entry| {
        let name = names::label(&entry.key)?;
        if are_listed {
            entry.value.allow(&["about", "prime", "shows", "exposure"])?;
        }
        let mut frame = reader.tree(&entry.key, name)?;
        frame.marks.line = !frame.all().iter().any(|item| item.marks.line);
        let prime =
            entry.value.get("prime").map(|prime| reader.tree(prime, "prime")).transpose()?;
        let about = match entry.value.text_of("about")? {
            "" => format!("The sequence {name}"),
            about => about.to_owned(),
        };
        let pictures = [("scene", Shows::Scene), ("dark", Shows::Dark), ("other", Shows::Other)];
        let shows = entry.value.choice_of("shows", &pictures)?;
        let exposure = entry.value.get("exposure");
        let exposure =
            exposure.map(|it| reader.quantities.expression(it, Unit::TIME)).transpose()?;
        Ok(Mode { name: name.to_owned(), about, prime, frame, shows, exposure })
    };
    entries.into_iter().map(mode).collect()
}
