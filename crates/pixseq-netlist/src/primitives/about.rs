//! Words for the reader of the emitted Verilog.

use super::Marker;
use rust_hdl::prelude::*;

/// Names and describes the module made from the block that holds it. It adds no logic.
#[derive(LogicBlock)]
pub struct About {
    _words: Vec<String>,
}

impl About {
    /// `name` follows the design's prefix in the module name; `comment` is printed above it.
    pub fn new(name: &str, comment: &str) -> Self {
        About { _words: vec![name.to_owned(), comment.to_owned()] }
    }

    /// Prints `comment`, unless it is empty, at the declaration of the block's `field`.
    pub fn field(mut self, field: &str, comment: &str) -> Self {
        if !comment.is_empty() {
            self._words.extend([field.to_owned(), comment.to_owned()]);
        }
        self
    }
}

impl Logic for About {
    fn update(&mut self) {}

    fn hdl(&self) -> Verilog {
        Marker::About.hdl(&self._words.join("\0"))
    }
}

/// Inside `#[hdl_gen]`, puts a comment above the Verilog made from the next statement.
#[macro_export]
macro_rules! comment {
    ($text:literal) => {};
}
