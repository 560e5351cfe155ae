//! Where the samples of an area CCD lie in its picture.
//!
//! The array is a grid of equal *sections*, each of which is read from one of its corners. All
//! outputs share their clocks, so each gives the same cells of its own section: those that any of
//! them needs for the window. The picture has the window, and then the overscan of each column and
//! each row of sections that the window touches.

use std::ops::Range;

use crate::{Frame, Picture};

/// Which part of the array an output reads.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Outlet {
    /// Its column of sections, from 0 at the left.
    pub section: u8,
    /// It reads from the right, so its cells come in falling order of column.
    pub is_right: bool,
    /// It reads the upper of two halves, from the last row down.
    pub is_top: bool,
    /// Where several outputs share a section: which of a line's rows it gives, from 0.
    pub turn: u8,
}

/// The window's columns, or its rows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Axis {
    /// The first.
    pub start: u32,
    /// How many, before binning.
    pub length: u32,
    /// How many are summed into one.
    pub binning: u32,
    /// The binned ones that each output gives beyond the end of its section.
    pub overscan: u32,
    /// How many a section has.
    pub section: u32,
}

/// An output's section along one axis, and whether it is read from its far end.
type Side = (u32, bool);

/// The window, binning and overscan of an area CCD's frames.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Area {
    /// Along a line.
    pub columns: Axis,
    /// From line to line.
    pub rows: Axis,
    /// A section is whatever the sequence samples, which need not be the array's cells and rows.
    pub is_as_sampled: bool,
    outlets: [Outlet; Self::MOST_OUTPUTS],
    outputs: usize,
}

/// The part of a picture that one output gives. The rows are every [`Area::turns`]th of their range.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Tile {
    /// The output, from 0.
    pub output: usize,
    /// Its columns of the window.
    pub columns: Range<u32>,
    /// Its rows of the window.
    pub rows: Range<u32>,
    /// The columns of its overscan.
    pub overscan: Range<u32>,
}

impl Outlet {
    fn across(self) -> Side {
        (self.section.into(), self.is_right)
    }

    fn along(self) -> Side {
        (self.is_top.into(), self.is_top)
    }
}

impl Axis {
    /// The part of the window that lies on `side`, counted from the output.
    fn reach(&self, (section, is_reversed): Side) -> Option<Range<u32>> {
        let first = section * self.section;
        let start = self.start.saturating_sub(first);
        let end = (self.start + self.length).saturating_sub(first).min(self.section);
        let reach = if is_reversed {
            self.section - end..self.section.saturating_sub(start)
        } else {
            start..end
        };
        (start < end).then_some(reach)
    }

    /// What every output has to read, so that those on `sides` give all of the window.
    fn hull(&self, sides: impl Iterator<Item = Side>) -> Range<u32> {
        let reaches = sides.filter_map(|side| self.reach(side));
        reaches.reduce(|all, it| all.start.min(it.start)..all.end.max(it.end)).unwrap_or(0..0)
    }

    /// Whether one run of bins serves all `sides`, with no bin split between two of them.
    fn has_whole_bins(&self, sides: impl Iterator<Item = Side> + Clone) -> bool {
        let first = self.hull(sides.clone()).start;
        let mut ends = sides.filter_map(|side| self.reach(side)).flat_map(|it| [it.start, it.end]);
        ends.all(|end| (end - first).is_multiple_of(self.binning))
    }

    /// The window's length in the picture.
    pub fn bins(&self) -> u32 {
        self.length / self.binning
    }

    /// The sections that the window touches.
    fn sections(&self) -> Range<u32> {
        self.start / self.section..(self.start + self.length).div_ceil(self.section)
    }

    /// The picture's length.
    pub fn size(&self) -> u32 {
        self.bins() + self.sections().len() as u32 * self.overscan
    }

    /// Where the picture has the bin that starts `offset` from the output on `side`.
    fn place(&self, side: Side, offset: u32) -> Option<u32> {
        self.reach(side).filter(|reach| reach.contains(&offset))?;
        let within = if side.1 { self.section - offset - self.binning } else { offset };
        Some((side.0 * self.section + within - self.start) / self.binning)
    }

    /// Where it has the overscan of `side`, in the order of reading.
    fn overscan_of(&self, side: Side) -> Range<u32> {
        let Some(_) = self.reach(side) else { return 0..0 };
        let first = self.bins() + (side.0 - self.sections().start) * self.overscan;
        first..first + self.overscan
    }
}

impl Area {
    /// As many as a label has room for.
    pub const MOST_OUTPUTS: usize = 16;
    /// The most outputs that share a section.
    pub const MOST_TURNS: usize = 4;

    /// Takes up to [`Self::MOST_OUTPUTS`] of `outlets`.
    pub fn new(columns: Axis, rows: Axis, outlets: &[Outlet], is_as_sampled: bool) -> Self {
        let outputs = outlets.len().min(Self::MOST_OUTPUTS);
        let outlets = std::array::from_fn(|index| outlets.get(index).copied().unwrap_or_default());
        Self { columns, rows, is_as_sampled, outlets, outputs }
    }

    /// One for each lane of the stream.
    pub fn outlets(&self) -> &[Outlet] {
        &self.outlets[..self.outputs]
    }

    /// The binned rows that a line takes from each section.
    pub fn turns(&self) -> u32 {
        self.outlets().iter().map(|outlet| u32::from(outlet.turn) + 1).max().unwrap_or(1)
    }

    /// The columns and rows of sections.
    pub fn grid(&self) -> (u32, u32) {
        let count =
            |side: fn(Outlet) -> Side| self.sides(side).map(|it| it.0 + 1).max().unwrap_or(1);
        (count(Outlet::across), count(Outlet::along))
    }

    fn sides(&self, side: fn(Outlet) -> Side) -> impl Iterator<Item = Side> + Clone {
        self.outlets().iter().copied().map(side)
    }

    /// The cells of its section that each output reads for the window, counted from the output.
    pub fn cells_read(&self) -> Range<u32> {
        self.columns.hull(self.sides(Outlet::across))
    }

    /// The same for the rows. The last line may take more, if they do not fill it.
    pub fn rows_read(&self) -> Range<u32> {
        self.rows.hull(self.sides(Outlet::along))
    }

    /// For the columns and for the rows: whether every bin lies in one section, and the same clocks
    /// make the bins of all sections.
    pub fn has_whole_bins(&self) -> [bool; 2] {
        [
            self.columns.has_whole_bins(self.sides(Outlet::across)),
            self.rows.has_whole_bins(self.sides(Outlet::along)),
        ]
    }

    /// The samples of a line that are of the window, and those of the overscan.
    pub fn samples(&self) -> [u32; 2] {
        [self.cells_read().len() as u32 / self.columns.binning, self.columns.overscan]
    }

    /// The lines of a frame that are of the window, and those of the overscan.
    pub fn lines(&self) -> [u32; 2] {
        let bins = self.rows_read().len() as u32 / self.rows.binning;
        [bins, self.rows.overscan].map(|rows| rows.div_ceil(self.turns()))
    }

    /// The picture's column for each sample that `outlet` gives in a line, if it has one.
    fn column_places(&self, outlet: Outlet) -> Vec<Option<u32>> {
        let (axis, side) = (&self.columns, outlet.across());
        let window =
            self.cells_read().step_by(axis.binning as usize).map(|at| axis.place(side, at));
        window.chain(axis.overscan_of(side).map(Some)).collect()
    }

    /// The picture's row for each of its lines.
    fn row_places(&self, outlet: Outlet) -> Vec<Option<u32>> {
        let (axis, side, turns) = (&self.rows, outlet.along(), self.turns());
        let (first, turn) = (self.rows_read().start, u32::from(outlet.turn));
        let offset = |line| first + (line * turns + turn) * axis.binning;
        let window = (0..self.lines()[0]).map(|line| axis.place(side, offset(line)));
        let overscan = axis.overscan_of(side).skip(turn as usize).step_by(turns as usize);
        window.chain(overscan.map(Some)).collect()
    }

    /// The outputs that have a part in the window.
    pub fn tiles(&self) -> Vec<Tile> {
        let span = |places: Vec<Option<u32>>, end: u32| {
            let places = places.into_iter().flatten().filter(|place| *place < end);
            Some(places.clone().min()?..places.max()? + 1)
        };
        let tile = |(output, &outlet): (usize, &Outlet)| {
            Some(Tile {
                output,
                columns: span(self.column_places(outlet), self.columns.bins())?,
                rows: span(self.row_places(outlet), self.rows.bins())?,
                overscan: self.columns.overscan_of(outlet.across()),
            })
        };
        self.outlets().iter().enumerate().filter_map(tile).collect()
    }

    /// The picture that `frame` holds, with 0 for what it lacks. Each line of the frame has the
    /// samples of one output after those of another.
    pub fn assemble(&self, frame: &Frame) -> Picture {
        let (width, height) = (self.columns.size(), self.rows.size());
        let mut pixels = vec![0; width as usize * height as usize];
        let samples = self.samples().iter().sum::<u32>() as usize;
        for (output, &outlet) in self.outlets().iter().enumerate() {
            let columns = self.column_places(outlet);
            let lines = frame.pixels.chunks_exact(samples * self.outputs);
            for (line, y) in lines.zip(self.row_places(outlet)) {
                let Some(y) = y else { continue };
                let row = &mut pixels[y as usize * width as usize..][..width as usize];
                for (&code, x) in line[output * samples..].iter().zip(&columns) {
                    x.iter().for_each(|&x| row[x as usize] = code);
                }
            }
        }
        Picture { width, height, pixels }
    }
}
