//! A frame as a picture of what the sensor looked at.

use pixseq_spec::Window;

use crate::rig::Layout;
use crate::{Design, Frame};

/// Pixels row by row: one plane, or a red, a green and a blue one.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Picture {
    /// Columns.
    pub width: u32,
    /// Rows.
    pub height: u32,
    /// Codes.
    pub pixels: Vec<u16>,
}

impl Design {
    /// The pixel of the array that a frame calls (0, 0).
    pub(crate) fn origin(&self) -> (u32, u32) {
        match self.support.layout {
            Layout::Tagged(_) => (0, 0),
            _ => (self.plan.window.x, self.plan.window.y),
        }
    }

    /// The pixels of `frame` in `window`, which is inside the plan's, with 0 for any not read. Rows
    /// that the plan steps over are left out. A line sensor gives its whole window, realigned.
    pub fn cut(&self, frame: &Frame, window: Window) -> Picture {
        let plan = &self.plan;
        if let Some(scan) = &plan.scan {
            let (width, height) = (plan.beats, plan.window.height);
            let rows = (0..3).flat_map(|colour| (0..height).map(move |y| (colour, y)));
            let pixels = rows.flat_map(|(colour, y)| {
                let y = scan.line_of(colour, y, height);
                frame.cut(Window { x: colour * width, y, width, height: 1 })
            });
            return Picture { width, height, pixels: pixels.collect() };
        }
        let ((left, bottom), step) = (self.origin(), plan.row_step);
        let (y, height) = ((window.y - bottom).div_ceil(step), window.height.div_ceil(step));
        let pixels = frame.cut(Window { x: window.x - left, y, height, ..window });
        Picture { width: window.width, height, pixels }
    }
}
