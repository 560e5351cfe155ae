//! The numbers by which the drive of an area array follows the window, the binning and the overscan.

use super::Array;

/// The most columns or rows in a bin.
pub(crate) const MOST_BINNING: u32 = 64;
/// The most binned columns or rows of overscan.
pub(crate) const MOST_OVERSCAN: u32 = 1024;

/// One of those numbers. Cells and rows are counted from an output.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Count {
    CellsBefore,
    Samples,
    CellsAfter,
    RowsBefore,
    Lines,
    RowsAfter,
    BinningX,
    BinningY,
    OverscanSamples,
    OverscanLines,
    /// The outputs that the core is built for. It alone cannot change while the core runs.
    Outputs,
}

/// The value of each [`Count`].
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Counts([u32; Count::ALL.len()]);

impl Count {
    pub const ALL: [Self; 11] = [
        Self::CellsBefore,
        Self::Samples,
        Self::CellsAfter,
        Self::RowsBefore,
        Self::Lines,
        Self::RowsAfter,
        Self::BinningX,
        Self::BinningY,
        Self::OverscanSamples,
        Self::OverscanLines,
        Self::Outputs,
    ];

    /// Its name in expressions, the key that changes it most directly, and what it is.
    #[rustfmt::skip]
    fn words(self) -> [&'static str; 3] {
        match self {
            Self::CellsBefore => ["window.cells_before", "window.x", "The cells of a line ahead of the window"],
            Self::Samples => ["window.samples", "window.width", "The bins of a line that each output gives for the window"],
            Self::CellsAfter => ["window.cells_after", "window.width", "The cells of a line after the window"],
            Self::RowsBefore => ["window.rows_before", "window.y", "The rows ahead of the window"],
            Self::Lines => ["window.lines", "window.height", "The lines that are read for the window"],
            Self::RowsAfter => ["window.rows_after", "window.height", "The rows that those lines leave in the array"],
            Self::BinningX => ["binning.x", "binning.x", "The cells in a bin"],
            Self::BinningY => ["binning.y", "binning.y", "The rows in a bin"],
            Self::OverscanSamples => ["overscan.samples", "overscan.x", "The bins that are read beyond the end of a line"],
            Self::OverscanLines => ["overscan.lines", "overscan.y", "The lines that are read beyond the last row"],
            Self::Outputs => ["outputs", "outputs", "The outputs that are read"],
        }
    }

    pub fn name(self) -> &'static str {
        self.words()[0]
    }

    pub fn key(self) -> &'static str {
        self.words()[1]
    }

    pub fn about(self) -> &'static str {
        self.words()[2]
    }

    /// The least and the most that it is for `array`, whatever the keys.
    pub fn limits(self, array: &Array) -> (u32, u32) {
        match self {
            Self::CellsBefore | Self::CellsAfter => (0, array.length() - 1),
            Self::Samples => (1, array.length()),
            Self::RowsBefore | Self::RowsAfter => (0, array.row_count() - 1),
            Self::Lines => (1, array.row_count()),
            Self::BinningX | Self::BinningY => (1, MOST_BINNING),
            Self::OverscanSamples | Self::OverscanLines => (0, MOST_OVERSCAN),
            Self::Outputs => (1, array.outputs as u32),
        }
    }
}

impl Counts {
    pub fn new(value: impl Fn(Count) -> u32) -> Self {
        Self(Count::ALL.map(value))
    }

    pub fn get(&self, count: Count) -> u32 {
        self.0[count as usize]
    }
}
