//! The half rows and columns that a list of regions covers.

use pixseq_spec::Window;

use crate::facts::{BLOCK_COLUMNS, FACTS, HALF_COLUMNS, OUTPUTS, ROWS};

/// Neighbouring columns of one channel.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Run {
    pub first: u8,
    pub last: u8,
}

/// A half row in which some pixel is wanted.
#[derive(Clone, Debug)]
pub(super) struct HalfRow {
    pub y: u32,
    /// The runs of each channel, in ascending order and with gaps between them.
    pub runs: [Vec<Run>; OUTPUTS / 2],
    /// The number of columns that its busiest channel outputs.
    pub columns: u32,
    pub pixels: u32,
    /// The sum of its regions' widths, counting overlaps twice.
    pub demand: u32,
}

/// The rows of each half that `windows` touch, ascending. Overlaps are merged.
pub(super) fn half_rows(windows: impl Iterator<Item = Window>) -> [Vec<HalfRow>; 2] {
    // Only a region's corners are noted, so that its size costs nothing.
    let mut corners = vec![Vec::new(); ROWS as usize + 1];
    for Window { x, y, width, height } in windows {
        corners[y as usize].extend([(x, 1), (x + width, -1)]);
        corners[(y + height) as usize].extend([(x, -1), (x + width, 1)]);
    }
    let mut steps = vec![0_i32; FACTS.width as usize + 1];
    let (mut current, mut halves) = ([None, None], [Vec::new(), Vec::new()]);
    for (y, corners) in (0..ROWS).zip(corners) {
        if !corners.is_empty() {
            corners.into_iter().for_each(|(x, step)| steps[x as usize] += step);
            let mut depth = 0;
            let depths: Vec<_> = steps
                .iter()
                .map(|step| {
                    depth += step;
                    depth as u32
                })
                .collect();
            current = [0, 1].map(|half| HalfRow::new(&depths[half * HALF_COLUMNS as usize..]));
        }
        for (half, row) in halves.iter_mut().zip(&current) {
            half.extend(row.iter().map(|row| HalfRow { y, ..row.clone() }));
        }
    }
    halves
}

impl HalfRow {
    /// `depths` starts with the number of regions over each of the half's columns.
    fn new(depths: &[u32]) -> Option<Self> {
        let mut row = Self { y: 0, runs: Default::default(), columns: 0, pixels: 0, demand: 0 };
        for (runs, block) in row.runs.iter_mut().zip(depths.chunks(BLOCK_COLUMNS as usize)) {
            let mut columns = 0;
            for (column, depth) in (0..=u8::MAX).zip(block).filter(|(_, depth)| **depth > 0) {
                match runs.last_mut() {
                    Some(run) if run.last + 1 == column => run.last = column,
                    _ => runs.push(Run { first: column, last: column }),
                }
                (columns, row.demand) = (columns + 1, row.demand + depth);
            }
            (row.columns, row.pixels) = (row.columns.max(columns), row.pixels + columns);
        }
        (row.pixels > 0).then_some(row)
    }
}

/// The columns of the busiest channel in a row of `window`.
pub(super) fn window_columns(window: Window) -> u32 {
    let channels = 0..OUTPUTS as u32;
    channels
        .map(|channel| overlap(window, channel * BLOCK_COLUMNS, BLOCK_COLUMNS))
        .max()
        .unwrap_or(0)
}

/// How many of the `count` columns from `first` are in `window`.
pub(super) fn overlap(window: Window, first: u32, count: u32) -> u32 {
    (window.x + window.width).min(first + count).saturating_sub(window.x.max(first))
}
