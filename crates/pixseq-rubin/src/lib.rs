//! Turns a sequence file of the Rubin Observatory's readout boards into a sensor description.
//! `docs/import.md` tells what becomes of each construct.
//!
//! ```text
//! text ─► lines ─► read ─► check ─► targets, names, pins ─► write ─► the description
//!                                          └─► images, exposure ─┘    (only with a sensor)
//! ```
//!
//! Internal to pixseq: only what the `pixseq` crate exports is a stable interface.

mod check;
mod exposure;
mod images;
mod lines;
mod names;
mod pins;
mod read;
mod syntax;
mod targets;
mod write;

use pixseq_plan::Diagnostic;
use pixseq_spec::Facts;

use lines::Source;

type Result<T> = std::result::Result<T, Diagnostic>;

/// The largest file that is read.
pub const MOST_BYTES: u64 = 1 << 20;

/// How a sequence is joined to the rules and the charge of a sensor.
pub struct Join<'a> {
    /// The sensor's name, or its description's path from the folder of the new one.
    pub base: &'a str,
    /// Its pins.
    pub sensor: &'a Facts,
    /// Each is `CLOCK=PIN`. The clock may have a `!` before it, or be `0` or `1`.
    pub map: &'a [String],
    /// The edge at which a cell is sampled, if not `TRG rises`.
    pub sample: Option<&'a str>,
    /// The subroutines that each read one line. If there are none, they are worked out.
    pub lines: &'a [String],
}

/// A sequence file as a description.
pub struct Imported {
    /// The description's text.
    pub description: String,
    /// Where the description does not do what Rubin's own tools would, or needs attention.
    pub warnings: Vec<Diagnostic>,
}

/// Imports the file at the path `name`, whose contents are `text`.
pub fn import(name: &str, text: &str, join: Option<&Join<'_>>) -> Result<Imported> {
    let (source, mut warnings) = (Source { name, text }, Vec::new());
    let file = read::read(source, &mut warnings)?;
    check::check(&file, &mut warnings)?;
    let targets = targets::Targets::new(&file)?;
    let pins = pins::connect(&file, join, &mut warnings)?;
    // A description with no array, such as one of rules alone, counts as one cell.
    let marks = match join.filter(|join| (join.sensor.width, join.sensor.height) != (1, 1)) {
        Some(join) => images::mark(&file, &targets, join, &mut warnings)?,
        None => images::Marks::default(),
    };
    let writer = write::Writer {
        names: &names::Names::new(&file),
        file: &file,
        targets: &targets,
        pins: &pins,
        marks: &marks,
    };
    Ok(Imported { description: writer.description(join.map(|join| join.base)), warnings })
}
