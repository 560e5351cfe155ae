//! The cells of a line, or the rows of a section, in the order in which they are read.

use std::ops::Range;

use pixseq_spec::{CellKind, Cells};

use super::MOST_CELLS;
use crate::file::{Node, Result, too_many};

/// Just one span is active.
#[derive(Clone, Debug)]
pub(crate) struct Spans(pub Vec<Cells>);

impl Spans {
    pub(super) fn all_active(count: u32) -> Self {
        Self(vec![Cells { kind: CellKind::Active, count }])
    }

    /// `thing` is `cell` or `row`.
    pub(super) fn read(list: &Node, thing: &str) -> Result<Self> {
        let (mut spans, mut total) = (Vec::<Cells>::new(), 0);
        for span in list.items()? {
            let [entry] = span.entries()? else {
                let wanted = format!("one kind of {thing} and its number, such as {{ dark = 16 }}");
                return Err(span.unwanted(&wanted));
            };
            let kind = entry.key.choice(&CellKind::NAMED)?;
            if kind == CellKind::Active && spans.iter().any(|span| span.kind == kind) {
                let message = format!("an output has only one span of active {thing}s");
                return Err(entry
                    .key
                    .error(message, "join the spans, or call one of them `buffer`"));
            }
            let count = entry.value.whole_number(1, MOST_CELLS)?;
            total += count;
            if total > MOST_CELLS {
                return Err(too_many(&span.place(), MOST_CELLS as usize, &format!("{thing}s")));
            }
            spans.push(Cells { kind, count: count as u32 });
        }
        if spans.iter().all(|span| span.kind != CellKind::Active) {
            let fix = "add the pixels, such as { active = 2048 }";
            return Err(list.error(format!("no {thing} is active"), fix));
        }
        Ok(Self(spans))
    }

    pub fn count(&self) -> u32 {
        self.0.iter().map(|span| span.count).sum()
    }

    /// Those that are pixels.
    pub fn active(&self) -> Range<u32> {
        let before = self.0.iter().take_while(|span| span.kind != CellKind::Active);
        let (spans, first) = before.fold((0, 0), |(spans, at), span| (spans + 1, at + span.count));
        first..first + self.0[spans].count
    }

    /// What the one at `index` holds. Beyond the last, they are empty.
    pub fn kind(&self, index: u32) -> CellKind {
        let mut end = 0;
        let span = self.0.iter().find(|span| {
            end += span.count;
            index < end
        });
        span.map_or(CellKind::Empty, |span| span.kind)
    }

    /// Which of the pixels the one at `index` sees, if it is lit. A buffer sees what the nearest
    /// pixel does.
    pub fn pixel(&self, index: u32) -> Option<u32> {
        let active = self.active();
        let is_lit = matches!(self.kind(index), CellKind::Active | CellKind::Buffer);
        is_lit.then(|| index.clamp(active.start, active.end - 1) - active.start)
    }

    /// The same on the whole array, for the `section`th of several that may each be `reversed`.
    pub(super) fn place(&self, index: u32, section: u32, reversed: bool) -> Option<u32> {
        let (pixel, pixels) = (self.pixel(index)?, self.active().len() as u32);
        Some(section * pixels + if reversed { pixels - 1 - pixel } else { pixel })
    }

    /// The spans of sections that follow one another, each of which may be reversed.
    pub fn joined(&self, reversed: impl Iterator<Item = bool>) -> Vec<Cells> {
        let section = |is_reversed| match is_reversed {
            true => self.0.iter().rev().copied().collect(),
            false => self.0.clone(),
        };
        reversed.flat_map(section).collect()
    }
}
