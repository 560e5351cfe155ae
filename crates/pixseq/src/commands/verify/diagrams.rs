//! `verify --diagrams`: a timing diagram of each violation.

use std::path::{Path, PathBuf};

use pixseq_verify::Outcome;

/// The path in `folder` and the SVG of each of `outcome`'s excerpts. They are numbered in order of time.
pub fn drawn(folder: &Path, sensor: &str, outcome: &Outcome) -> Vec<(PathBuf, String)> {
    let drawn = (1..).zip(&outcome.excerpts).map(|(number, excerpt): (u32, _)| {
        let name = excerpt.name.replace(|letter: char| !letter.is_ascii_alphanumeric(), "_");
        let svg = pixseq_report::violation(sensor, excerpt, outcome.span.1);
        (folder.join(format!("{number:04}-{name}.svg")), svg)
    });
    drawn.collect()
}
