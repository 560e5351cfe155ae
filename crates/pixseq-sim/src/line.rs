//! What each column of a picture is on the sensor.

use std::ops::Range;

use pixseq_spec::{CellKind, Cells};

use crate::{Axis, Geometry, Sensor};

/// One column of a picture.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Element {
    /// Its place among all cells of the sensor's line, from zero.
    pub index: u32,
    /// What it holds.
    pub kind: CellKind,
    /// Its column of the array, if it is active.
    pub column: Option<u32>,
}

/// What a sensor's whole line and whole column hold. Either is empty if it has only pixels.
#[derive(Clone, Debug, Default)]
pub struct CellMap {
    /// See [`Sensor::cells`].
    pub columns: Vec<Cells>,
    /// See [`Sensor::rows`].
    pub rows: Vec<Cells>,
}

impl CellMap {
    /// That of `sensor`.
    pub fn of(sensor: &dyn Sensor) -> Self {
        Self { columns: sensor.cells(), rows: sensor.rows() }
    }
}

/// The columns of a picture from left to right, and for an area CCD its rows too.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Line(pub Vec<Element>, pub Vec<Element>);

/// The `size` columns or rows of a picture of `axis`, whose overscan comes last. The window counts
/// all of `cells` if they `are_kept`, and else only the pixels.
fn elements(cells: &[Cells], are_kept: bool, axis: Axis, size: u32) -> Vec<Element> {
    let only_pixels = [Cells { kind: CellKind::Active, count: axis.start + axis.length }];
    let cells = if cells.is_empty() { &only_pixels } else { cells };
    let kinds = cells.iter().flat_map(|span| (0..span.count).map(|_| span.kind));
    let mut columns = 0..;
    let all = (0..).zip(kinds).map(|(index, kind)| {
        let column = (kind == CellKind::Active).then(|| columns.next()).flatten();
        Element { index, kind, column }
    });
    let delivered = all.filter(|it| are_kept || it.column.is_some());
    let shown = delivered.skip(axis.start as usize).step_by(axis.binning as usize);
    let beyond = cells.iter().map(|span| span.count).sum::<u32>()..;
    let overscan = beyond.map(|index| Element { index, kind: CellKind::Empty, column: None });
    shown.take(axis.bins() as usize).chain(overscan).take(size as usize).collect()
}

impl Line {
    /// For pictures with `geometry` from a sensor with `cells`. A pixel that sums several cells is
    /// the first of them.
    pub fn new(geometry: &Geometry, cells: &CellMap) -> Self {
        let (window, (width, height)) = (geometry.window, geometry.size());
        let Some(area) = geometry.area else {
            let (start, length, binning) = (window.x, window.width, geometry.binning);
            let axis = Axis { start, length, binning, overscan: 0, section: length };
            let pixels = cells.columns.iter().filter(|it| it.kind == CellKind::Active);
            let margins = geometry.colours.and_then(|colours| colours.margins);
            let own = margins.map(|margins| margins.around(pixels.map(|it| it.count).sum()));
            let columns = own.as_ref().unwrap_or(&cells.columns);
            let once = elements(columns, geometry.keeps_dark_cells, axis, axis.bins());
            return Self(once.repeat(1 + usize::from(geometry.has_both_gains)), vec![]);
        };
        let cells = if area.is_as_sampled { &CellMap::default() } else { cells };
        let keeps_rows = window.height == cells.rows.iter().map(|span| span.count).sum::<u32>();
        Self(
            elements(&cells.columns, geometry.keeps_dark_cells, area.columns, width),
            elements(&cells.rows, keeps_rows, area.rows, height),
        )
    }

    /// Whether the value at `index` of a picture, in any row or plane, is a pixel of the array.
    pub fn is_active(&self, index: usize) -> bool {
        let (row, column) = (index / self.0.len(), index % self.0.len());
        self.0[column].column.is_some() && self.1.get(row).is_none_or(|row| row.column.is_some())
    }

    /// The runs of neighbouring columns that are of one kind.
    pub fn spans(&self) -> Vec<(CellKind, Range<u32>)> {
        let mut end = 0;
        let runs = self.0.chunk_by(|left, right| left.kind == right.kind).map(|run| {
            end += run.len() as u32;
            (run[0].kind, end - run.len() as u32..end)
        });
        runs.collect()
    }
}

#[cfg(test)]
mod tests {
    use CellKind::{Active, Dark};
    use pixseq_spec::Window;

    use super::*;

    #[test]
    fn an_element_has_the_same_index_whether_dark_cells_are_kept_or_not() {
        let cells = [(Dark, 1), (Active, 2), (Dark, 2), (Active, 2)]
            .map(|(kind, count)| Cells { kind, count });
        let line = |x, width, keeps_dark_cells, cells: &[Cells]| {
            let window = Window { x, y: 0, width, height: 1 };
            let cells = CellMap { columns: cells.to_vec(), rows: Vec::new() };
            Line::new(&Geometry { keeps_dark_cells, ..Geometry::of_window(window) }, &cells)
        };
        let places = |line: Line| Vec::from_iter(line.0.iter().map(|it| (it.index, it.column)));
        assert_eq!(places(line(1, 2, false, &cells)), [(2, Some(1)), (5, Some(2))]);
        assert_eq!(places(line(1, 2, false, &[])), [(1, Some(1)), (2, Some(2))]);
        let whole = line(0, 7, true, &cells);
        assert_eq!(whole.spans(), [(Dark, 0..1), (Active, 1..3), (Dark, 3..5), (Active, 5..7)]);
        assert_eq!(places(whole)[4..6], [(4, None), (5, Some(2))]);
    }
}
