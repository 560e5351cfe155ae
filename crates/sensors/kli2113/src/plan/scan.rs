//! How a line sensor's lines make a frame, and the frame a picture.

use pixseq_plan::{Config, Missing};
use pixseq_sim::{ColourLines, Margins};

use crate::facts::{CELLS, COLUMNS, SPACING};

/// Lines from the first array seeing a row to the last one seeing it.
const SPAN: u32 = 2 * SPACING;

/// How the object passes the three arrays. The window's rows are those of the picture.
#[derive(Clone, Copy, Debug)]
pub struct Scan {
    /// A frame has the further lines that bring all three arrays over every row.
    pub realign: bool,
    /// The object moves from the blue array towards the red one.
    pub reverse: bool,
    /// The arrays have no colour filters.
    pub mono: bool,
    /// Each line gives its place, since an encoder may call for one that is missed.
    pub is_numbered: bool,
    /// A line has every cell.
    pub keeps_dark_cells: bool,
    /// The cells that are no pixels.
    pub margins: Margins,
}

impl Scan {
    /// The scan that `config` asks for.
    pub fn of(config: &Config) -> Result<Self, Missing> {
        let leading = config.integer("leading_cells")? as u8;
        let after = (CELLS - COLUMNS) as u8 - leading;
        let dark = after.min(config.integer("shielded_cells")? as u8);
        Ok(Self {
            is_numbered: config.is("encoder.input", "quadrature")?,
            keeps_dark_cells: config.is("dark_cells", "keep")?,
            margins: Margins { leading, dark, trailing: after - dark },
            realign: config.is("realign", "on")?,
            reverse: config.is("model.direction", "reverse")?,
            mono: config.is("model.filter", "mono")?,
        })
    }

    /// The lines of a frame for a picture of `rows`.
    pub(crate) fn lines(&self, rows: u32) -> u32 {
        rows + if self.realign { SPAN } else { 0 }
    }

    /// The row of the object that is under the array of `colour` in a frame's `line`. Row −1 is
    /// the last one, from which a reverse scan starts.
    pub fn row_seen(&self, colour: u32, line: u32) -> i64 {
        let (line, behind) = (i64::from(line), i64::from(colour * SPACING));
        (if self.reverse { i64::from(SPAN) - 1 - line } else { line }) - behind
    }

    /// Where a frame has each colour of the picture.
    pub(crate) fn colour_lines(&self) -> ColourLines {
        let first = [0, SPACING, 2 * SPACING].map(|behind| match (self.realign, self.reverse) {
            (false, _) => 0,
            (true, false) => behind as u8,
            (true, true) => (SPAN - behind) as u8,
        });
        let (is_numbered, margins) = (self.is_numbered, Some(self.margins));
        ColourLines { first, is_reversed: self.realign && self.reverse, is_numbered, margins }
    }
}
