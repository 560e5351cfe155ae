//! What a block tells the lowering about itself: names and comments for the emitted Verilog.

use std::collections::HashMap;

use rust_hdl::prelude::*;

use super::{Clocked, Marker};

/// Names and describes the module made from the block that holds it. It adds no logic.
#[derive(Clone, Default, LogicBlock)]
pub struct About {
    /// Pairs of a key and its text. A key is a field's name, or starts with one of the signs below.
    _entries: Vec<(String, String)>,
}

const MODULE: &str = "@module";
const COMMENT: &str = "@comment";
const CLOCKS_FIELDS: &str = "@clocks";
const RENAME: char = '=';

impl About {
    /// `name` follows the design's prefix in the module's name, and `comment` is printed above it.
    pub fn new(name: &str, comment: &str) -> Self {
        Self::default().with(MODULE, name).with(COMMENT, comment)
    }

    /// For a block that calls [`Clocked::follow`] on each field before its `update`. `doc` and
    /// `fields` hold the lines of the doc comments of the block and of each field.
    pub fn of_clocking_block(name: &str, doc: &[&str], fields: &[(&str, &[&str])]) -> Self {
        let about = Self::new(name, &prose(doc)).with(CLOCKS_FIELDS, "yes");
        fields.iter().fold(about, |about, (field, doc)| about.with(field, &prose(doc)))
    }

    /// Gives the element `index` of the array `field` a name of its own in the Verilog.
    pub fn name_element(&mut self, field: &str, index: usize, name: &str) {
        self._entries.push((format!("{RENAME}{field}${index}"), name.to_owned()));
    }

    fn with(mut self, key: &str, text: &str) -> Self {
        if !text.is_empty() {
            self._entries.push((key.to_owned(), text.to_owned()));
        }
        self
    }
}

impl Logic for About {
    fn update(&mut self) {}

    fn hdl(&self) -> Verilog {
        let words: Vec<_> = self._entries.iter().flat_map(|(key, text)| [&key[..], text]).collect();
        Marker::About.hdl(&words.join("\0"))
    }
}

impl Clocked for About {}

/// An [`About`], as the lowering reads it back.
#[derive(Clone, Default)]
pub(crate) struct Description(HashMap<String, String>);

impl Description {
    pub fn parse(payload: &str) -> Self {
        let words: Vec<_> = payload.split('\0').collect();
        Self(words.chunks_exact(2).map(|pair| (pair[0].to_owned(), pair[1].to_owned())).collect())
    }

    pub fn module(&self) -> Option<&str> {
        self.0.get(MODULE).map(String::as_str)
    }

    pub fn comment(&self) -> String {
        self.0.get(COMMENT).cloned().unwrap_or_default()
    }

    pub fn clocks_fields(&self) -> bool {
        self.0.contains_key(CLOCKS_FIELDS)
    }

    /// The comment of the field that `path` starts with. Only the field's first net gets it.
    pub fn take_comment(&mut self, path: &str) -> Option<String> {
        self.0.remove(path.split('$').next()?)
    }

    /// The name of the net at `path`.
    pub fn name(&self, path: &str) -> String {
        self.0.get(&format!("{RENAME}{path}")).cloned().unwrap_or_else(|| path.replace('$', "_"))
    }
}

/// The lines of a doc comment as plain text, with each paragraph on one line.
pub(crate) fn prose(lines: &[&str]) -> String {
    let paragraphs =
        lines.split(|line| line.is_empty()).map(|lines| lines.concat().trim().to_owned());
    let text = paragraphs.collect::<Vec<_>>().join("\n\n");
    text.replace("[`", "").replace("`]", "").replace('`', "")
}

/// Inside `#[hdl_gen]`, puts a comment above the Verilog made from the next statement.
#[macro_export]
macro_rules! comment {
    ($text:literal) => {};
}
