//! Where on the sensor the charge at an output comes from.

use pixseq_spec::Ticks;

/// A cell of the sensor, in one reading of its row. A picture can be put together from these alone,
/// whatever the sequencer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Site {
    /// Its place among all cells of a row, from the left. Cells that are no pixels count too.
    pub column: u32,
    /// The same among all rows. It is 0 for a line sensor.
    pub row: u32,
    /// An instant that tells this reading of the row from any other.
    pub read: Ticks,
}

/// What a digital sensor has on its pixel bus.
#[derive(Clone, Copy, Debug)]
pub struct Word {
    /// That of its first pixel. The others follow in the row.
    pub site: Site,
    /// It holds reset levels, which are to be taken from the next frame.
    pub is_reset: bool,
}
