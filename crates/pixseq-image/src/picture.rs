//! An image that has been read, and the bounds on its size.

use crate::Problem;

/// The most pixels that are read, so that a damaged header cannot exhaust memory.
pub const MAX_PIXELS: u64 = 100_000_000;

/// An image with at least one pixel. Its values are finite and not negative.
#[derive(Clone, Debug, PartialEq)]
pub struct Picture {
    /// Columns.
    pub width: u32,
    /// Rows.
    pub height: u32,
    /// Row by row from y = 0: one plane, or a red, a green and a blue one.
    pub values: Vec<f32>,
    /// How many of them are 0 in place of a negative or undefined value in the file.
    pub zeroed: usize,
}

impl Picture {
    /// One whose `values` are all as they were meant.
    pub fn new(width: u32, height: u32, values: Vec<f32>) -> Self {
        Self { width, height, values, zeroed: 0 }
    }
}

/// Checks the size that a header claims, before anything is allocated for it.
pub(crate) fn checked_size(width: u64, height: u64) -> Result<(u32, u32), Problem> {
    match width.saturating_mul(height) {
        1..=MAX_PIXELS => Ok((width as u32, height as u32)),
        _ => Err(Problem::Size { width, height }),
    }
}
