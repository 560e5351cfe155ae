//! `[array]`: which cell of which output is which pixel.

pub(crate) mod counts;
mod outlets;
mod spans;

use pixseq_sim::{Area, Outlet};
use pixseq_spec::Cells;

use crate::file::{Node, Result, too_many};
pub(crate) use spans::Spans;

/// The most cells of an output, and the most rows.
pub(crate) const MOST_CELLS: u64 = u16::MAX as u64;
/// The most cells in all rows and sections of an area array, or samples in one of its frames.
pub(crate) const MOST_IN_AREA: u64 = 1 << 28;
/// As many 16-bit codes as one net holds.
const MOST_INTERLEAVED: u64 = 8;

/// How the cells of several outputs lie in the picture.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Layout {
    /// Neighbouring outputs give neighbouring columns.
    Interleaved,
    /// Each output has its own stretch of the line.
    Blocks,
    /// The three outputs are the red, green and blue rows.
    Colours,
}

#[derive(Clone, Debug)]
pub(crate) struct Array {
    /// What each output gives in a line.
    pub cells: Spans,
    /// The rows of a section of an area array. For any other, the lines in a frame.
    pub rows: Spans,
    pub outputs: usize,
    pub layout: Layout,
    /// For an area array: what each output reads. Empty for any other.
    pub outlets: Vec<Outlet>,
}

impl Array {
    pub fn read(table: Option<&Node>) -> Result<Self> {
        let one = || Spans::all_active(1);
        let mut array =
            Self { cells: one(), rows: one(), outputs: 1, layout: Layout::Blocks, outlets: vec![] };
        let Some(table) = table else { return Ok(array) };
        table.allow(&["cells", "outputs", "layout", "rows"])?;
        let cells = table.need("cells", "cells = [{ dark = 16 }, { active = 2048 }]")?;
        array.cells = Spans::read(cells, "cell")?;
        match table.get("rows").filter(|rows| rows.items().is_ok()) {
            Some(rows) => array.read_area(table, rows)?,
            None => array.read_lines(table)?,
        }
        Ok(array)
    }

    fn read_lines(&mut self, table: &Node) -> Result<()> {
        if let Some(list) = table.get("outputs").filter(|outputs| outputs.items().is_ok()) {
            let fix = "write `rows` as a list too, such as rows = [{ active = 1024 }]";
            return Err(list.error("only an area array has a list of outputs", fix));
        }
        let number = |key, most| table.get(key).map_or(Ok(1), |it| it.whole_number(1, most));
        self.rows = Spans::all_active(number("rows", MOST_CELLS)? as u32);
        self.outputs = number("outputs", Area::MOST_OUTPUTS as u64)? as usize;
        let layouts = [
            ("blocks", Layout::Blocks),
            ("interleaved", Layout::Interleaved),
            ("colours", Layout::Colours),
        ];
        if self.outputs == 1 {
            return table.choice_of("layout", &layouts[..2]).map(drop);
        }
        let word = table.need("layout", "layout = \"interleaved\", \"blocks\" or \"colours\"")?;
        self.layout = word.choice(&layouts)?;
        match self.layout {
            Layout::Colours if self.outputs != 3 => {
                let message =
                    format!("the layout `colours` has 3 outputs, and not {}", self.outputs);
                Err(word.error(message, "use outputs = 3, or another layout"))
            }
            Layout::Interleaved => number("outputs", MOST_INTERLEAVED).map(drop),
            _ => Ok(()),
        }
    }

    fn read_area(&mut self, table: &Node, rows: &Node) -> Result<()> {
        if let Some(layout) = table.get("layout") {
            let fix = "leave it out, and give each output its `section` and `corner`";
            return Err(layout.error("an area array has no `layout`", fix));
        }
        self.rows = Spans::read(rows, "row")?;
        self.outlets = outlets::read(table.get("outputs"))?;
        self.outputs = self.outlets.len();
        let columns = u64::from(self.length() * self.outputs_side_by_side());
        if columns > MOST_CELLS {
            return Err(too_many(&table.place(), MOST_CELLS as usize, "cells across the array"));
        }
        if columns * u64::from(self.row_count() * self.halves()) > MOST_IN_AREA {
            return Err(too_many(&table.place(), MOST_IN_AREA as usize, "cells in the array"));
        }
        Ok(())
    }

    pub fn is_area(&self) -> bool {
        !self.outlets.is_empty()
    }

    /// The cells of an output's line.
    pub fn length(&self) -> u32 {
        self.cells.count()
    }

    /// See [`Array::rows`].
    pub fn row_count(&self) -> u32 {
        self.rows.count()
    }

    /// The columns that one cell of every output makes, where those are neighbours.
    pub fn columns_to_a_cell(&self) -> u32 {
        if self.layout == Layout::Interleaved { self.outputs as u32 } else { 1 }
    }

    /// Whether a line is made of several outputs' stretches.
    pub fn has_blocks(&self) -> bool {
        self.layout == Layout::Blocks && self.outputs > 1
    }

    /// The outputs that share a row of the picture.
    pub fn outputs_side_by_side(&self) -> u32 {
        match self.outlets.iter().map(|outlet| outlet.section).max() {
            Some(last) => u32::from(last) + 1,
            None if self.layout == Layout::Colours => 1,
            None => self.outputs as u32,
        }
    }

    /// The sections above one another.
    pub fn halves(&self) -> u32 {
        1 + u32::from(self.outlets.iter().any(|outlet| outlet.is_top))
    }

    /// The columns of the whole picture.
    pub fn width(&self) -> u32 {
        self.cells.active().len() as u32 * self.outputs_side_by_side()
    }

    /// Its rows.
    pub fn height(&self) -> u32 {
        self.rows.active().len() as u32 * self.halves()
    }

    /// The column of the scene that a cell of `output` sees, if it is lit.
    pub fn column(&self, output: usize, cell: u32) -> Option<u32> {
        if let Some(outlet) = self.outlets.get(output) {
            return self.cells.place(cell, outlet.section.into(), outlet.is_right);
        }
        match self.layout {
            Layout::Interleaved => {
                Some(self.cells.pixel(cell)? * self.outputs as u32 + output as u32)
            }
            Layout::Blocks => self.cells.place(cell, output as u32, false),
            Layout::Colours => self.cells.pixel(cell),
        }
    }

    /// The same for a `row` of an area array's `output`.
    pub fn row(&self, output: usize, row: u32) -> Option<u32> {
        let is_top = self.outlets[output].is_top;
        self.rows.place(row, is_top.into(), is_top)
    }

    /// The first output that reads the same section as `output`.
    pub fn first_in_section(&self, output: usize) -> usize {
        let section = |outlet: &Outlet| (outlet.section, outlet.is_top);
        let own = self.outlets.get(output).map(section);
        self.outlets.iter().position(|other| Some(section(other)) == own).unwrap_or(output)
    }

    /// Whether [`Array::all_cells`] has the cells of `section` from the last to the first.
    fn is_reversed(&self, section: u32) -> bool {
        self.outlets.iter().any(|it| u32::from(it.section) == section && it.is_right && !it.is_top)
    }

    /// Where a `cell` in a `row` of `output` is among [`Array::all_cells`], and among all rows.
    pub fn among_all(&self, output: usize, cell: u32, row: u32) -> Option<(u32, u32)> {
        let (length, rows) = (self.length(), self.row_count());
        if cell >= length || row >= rows {
            return None;
        }
        let Some(outlet) = self.outlets.get(output) else {
            return Some(match self.layout {
                Layout::Interleaved => (cell * self.outputs as u32 + output as u32, 0),
                Layout::Blocks => (output as u32 * length + cell, 0),
                Layout::Colours => (cell, 0),
            });
        };
        let (section, active) = (u32::from(outlet.section), self.cells.active());
        // A half that is read the other way has its pixels, but not its other cells, in the same columns.
        let cell = match outlet.is_right == self.is_reversed(section) {
            true => cell,
            false => active.contains(&cell).then(|| active.start + active.end - 1 - cell)?,
        };
        let within = if self.is_reversed(section) { length - 1 - cell } else { cell };
        Some((section * length + within, if outlet.is_top { 2 * rows - 1 - row } else { row }))
    }

    /// Every cell of the picture's rows, from the left. Where the halves differ, it is the bottom's.
    pub fn all_cells(&self) -> Vec<Cells> {
        let is_reversed = |section| self.is_reversed(section);
        let stretches = if self.has_blocks() { self.outputs_side_by_side() } else { 1 };
        let widened = |span: Cells| Cells { count: span.count * self.columns_to_a_cell(), ..span };
        self.cells.joined((0..stretches).map(is_reversed)).into_iter().map(widened).collect()
    }

    /// Each set of an area array's first outputs that can read all of it, from the largest.
    pub fn choices_of_outputs(&self) -> impl Iterator<Item = Vec<Outlet>> {
        (1..=self.outlets.len()).rev().filter_map(|count| outlets::first(&self.outlets, count))
    }
}
