//! Words for the reader of the emitted Verilog.

use super::Marker;
use rust_hdl::prelude::*;

/// Names and describes the module made from the block that holds it. It adds no logic.
#[derive(LogicBlock)]
pub struct About {
    _name: String,
    _comment: String,
}

impl About {
    /// `name` follows the design's prefix in the module name; `comment` is printed above it.
    pub fn new(name: &str, comment: &str) -> Self {
        About { _name: name.to_owned(), _comment: comment.to_owned() }
    }
}

impl Logic for About {
    fn update(&mut self) {}

    fn hdl(&self) -> Verilog {
        Marker::About.hdl(&format!("{}\n{}", self._name, self._comment))
    }
}

/// Inside `#[hdl_gen]`, puts a comment above the Verilog made from the next statement.
#[macro_export]
macro_rules! comment {
    ($text:literal) => {};
}
