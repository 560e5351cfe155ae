//! A table of text.

use askama::Template;

/// How a column is set: the name of a class in the page's style sheet.
pub(super) type Style = &'static str;
pub(super) const WORDS: Style = "words";
pub(super) const CODE: Style = "code";
pub(super) const NUMBER: Style = "number";
/// Something that the reader must act on.
pub(super) const STRONG: Style = "strong";

#[derive(Template)]
#[template(path = "table.html")]
pub(super) struct Table {
    heads: Vec<(Style, &'static str)>,
    rows: Vec<Vec<(Style, String)>>,
}

impl askama::filters::HtmlSafe for Table {}

impl Table {
    /// A column that is empty in every row is left out.
    pub fn new<const N: usize>(
        heads: [(Style, &'static str); N],
        rows: impl IntoIterator<Item = [String; N]>,
    ) -> Self {
        let rows: Vec<_> = rows.into_iter().collect();
        let used: Vec<_> =
            (0..N).filter(|&at| rows.iter().any(|row| !row[at].is_empty())).collect();
        let cells =
            |row: &[String; N]| used.iter().map(|&at| (heads[at].0, row[at].clone())).collect();
        Self {
            heads: used.iter().map(|&at| heads[at]).collect(),
            rows: rows.iter().map(cells).collect(),
        }
    }

    pub fn is_empty(&self) -> bool {
        self.rows.is_empty()
    }
}
