//! Rectangles that are read in place of a window.

mod ds9;
mod header;
mod reader;
mod shape;
mod table;
#[cfg(test)]
mod tests;

use pixseq_spec::Window;

/// One row of a region list.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Region {
    /// As in the file, or empty. Names need not differ.
    pub name: String,
    /// Its pixels, which lie on the array.
    pub window: Window,
    /// Its line in the file, from one.
    pub line: usize,
}

/// The contents of a region file: at least one region.
#[derive(Debug)]
pub struct RegionList {
    /// The file as it was opened.
    pub path: std::path::PathBuf,
    /// In the file's order.
    pub regions: Vec<Region>,
    /// Lines that could be read in more than one way.
    pub warnings: Vec<pixseq_plan::Diagnostic>,
}
