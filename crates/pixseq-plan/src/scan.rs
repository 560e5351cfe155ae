//! How a line sensor's lines make a frame, and the frame a picture.

use pixseq_spec::Scan;

use crate::Timing;

/// What a line sensor's plan has besides. Its window's rows are those of the picture.
#[derive(Clone, Debug)]
pub struct ScanPlan {
    /// The sensor's facts.
    pub sensor: Scan,
    /// From one line to the next. With a line trigger, a spacing at which none is missed.
    pub line: Timing,
    /// Red, green and blue.
    pub exposures: [Timing; 3],
    /// A frame has the further lines that bring all three arrays over every row.
    pub realign: bool,
    /// The object moves from the blue array towards the red one.
    pub reverse: bool,
    /// The arrays have no colour filters.
    pub mono: bool,
}

impl ScanPlan {
    /// Lines from the first array seeing a row to the last one seeing it.
    fn span(&self) -> u32 {
        2 * self.sensor.spacing
    }

    /// The lines of a frame for a picture of `rows`.
    pub(crate) fn lines(&self, rows: u32) -> u32 {
        rows + if self.realign { self.span() } else { 0 }
    }

    /// The row of the object that is under the array of `colour` in a frame's `line`. Row −1 is
    /// the last one, from which a reverse scan starts.
    pub fn row_seen(&self, colour: u32, line: u32) -> i64 {
        let (line, behind) = (i64::from(line), i64::from(colour * self.sensor.spacing));
        (if self.reverse { i64::from(self.span()) - 1 - line } else { line }) - behind
    }

    /// The line that has `colour` of row `y` of a picture of `rows`.
    pub fn line_of(&self, colour: u32, y: u32, rows: u32) -> u32 {
        let behind = colour * self.sensor.spacing;
        match (self.realign, self.reverse) {
            (false, _) => y,
            (true, false) => y + behind,
            (true, true) => rows - 1 - y + self.span() - behind,
        }
    }
}
