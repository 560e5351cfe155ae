//! Sequence files from their text to the pins. None is one of Rubin's own.

mod interpreter;
mod join;
mod mistakes;
mod pins;
mod quirks;
mod session;

use std::sync::Arc;

use pixseq_described::{Described, Shelf};
use pixseq_plan::{Diagnostic, Document, Refusal};
use pixseq_rubin::Imported;
use pixseq_sim::{Design, Registry, Sensor};

/// A short file with every construct.
const SMALL: &str = include_str!("small.seq");

fn import(text: &str) -> Result<Imported, Diagnostic> {
    pixseq_rubin::import("made_up.seq", text, None)
}

/// The design of `description`, with `changes` to its defaults. Its base may be on the `shelf`.
fn try_design(description: &str, shelf: Shelf<'_>, changes: &[&str]) -> Result<Design, Refusal> {
    let sensor = Described::read("made_up.toml", description, shelf)?;
    let mut document = Document::of_sensor(&sensor.facts().name);
    changes.iter().try_for_each(|change| document.set(change))?;
    Design::new(&Registry::new(vec![Arc::new(sensor)]), &document)
}

/// The same, where it must be accepted.
#[track_caller]
fn design_of(description: &str, shelf: Shelf<'_>, changes: &[&str]) -> Design {
    let design = try_design(description, shelf, changes);
    design.unwrap_or_else(|refusal| panic!("{refusal}\n{changes:?}\n{description}"))
}

/// The design of the sequence file `text`.
#[track_caller]
fn design(text: &str, changes: &[&str]) -> Design {
    let imported = import(text).unwrap_or_else(|error| panic!("{error}\n{text}"));
    design_of(&imported.description, &[], changes)
}

/// [`SMALL`] with `new` in place of `old`, which it has once.
#[track_caller]
fn changed(old: &str, new: &str) -> String {
    assert_eq!(SMALL.matches(old).count(), 1, "{old}");
    SMALL.replace(old, new)
}
