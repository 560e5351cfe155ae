//! How the lines of a frame become a picture.

use anyhow::{Result, ensure};
use pixseq_spec::{CellKind, Cells, Window};

use crate::{Area, Frame, Layout, Picture, Sensor};

/// Where the frames of a colour line sensor have each colour of a picture's rows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ColourLines {
    /// The first line that is used of red, of green and of blue.
    pub first: [u8; 3],
    /// The picture's last row comes first.
    pub is_reversed: bool,
    /// The stream is [`Layout::NumberedColours`].
    pub is_numbered: bool,
    /// Set if the configuration says where the pixels lie among the line's cells, in place of
    /// [`Sensor::cells`].
    pub margins: Option<Margins>,
}

/// The cells of a line before and after its pixels.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Margins {
    /// Those before the first pixel.
    pub leading: u8,
    /// The shielded ones straight after the last.
    pub dark: u8,
    /// Those after them.
    pub trailing: u8,
}

impl Margins {
    /// The cells of a line with so many `pixels`.
    pub fn around(self, pixels: u32) -> Vec<Cells> {
        let [leading, dark, trailing] = [self.leading, self.dark, self.trailing].map(u32::from);
        let spans = [
            (CellKind::Other, leading),
            (CellKind::Active, pixels),
            (CellKind::Dark, dark),
            (CellKind::Other, trailing),
        ];
        let cells = spans.into_iter().map(|(kind, count)| Cells { kind, count });
        cells.filter(|span| span.count > 0).collect()
    }
}

/// All that is needed to cut a picture from a frame. A simulation takes it from the plan, and a
/// host from the frame's header.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Geometry {
    /// The pixels of a frame, or the whole array if a frame is made of cut-outs.
    pub window: Window,
    /// From one row of the window that is read to the next.
    pub row_step: u32,
    /// The columns that are summed into one pixel.
    pub binning: u32,
    /// Lines of the pixel stream in a frame.
    pub lines: u32,
    /// Set if each line is its red pixels, then its green and then its blue ones.
    pub colours: Option<ColourLines>,
    /// See [`Framing::keeps_dark_cells`](crate::Framing::keeps_dark_cells).
    pub keeps_dark_cells: bool,
    /// See [`Framing::has_both_gains`](crate::Framing::has_both_gains).
    pub has_both_gains: bool,
    /// Set if each line has what every output of an area CCD gives, one output after another.
    pub area: Option<Area>,
}

impl Geometry {
    /// For frames that have just the pixels of `window`, row by row.
    pub fn of_window(window: Window) -> Self {
        Self {
            window,
            row_step: 1,
            binning: 1,
            lines: window.height,
            colours: None,
            keeps_dark_cells: false,
            has_both_gains: false,
            area: None,
        }
    }

    /// Planes in a picture: one, or three for red, green and blue.
    pub fn planes(&self) -> u32 {
        if self.colours.is_some() { 3 } else { 1 }
    }

    /// The columns of a picture, unless it is an area CCD's.
    fn columns(&self) -> u32 {
        (self.window.width / self.binning) << u32::from(self.has_both_gains)
    }

    /// The columns and rows of the window's picture.
    pub fn size(&self) -> (u32, u32) {
        match &self.area {
            Some(area) => (area.columns.size(), area.rows.size()),
            None => (self.columns(), self.window.height.div_ceil(self.row_step)),
        }
    }

    /// The pixels in a line, unless the stream tags each pixel with its position.
    pub fn line_pixels(&self) -> u32 {
        match &self.area {
            Some(area) => area.samples().iter().sum::<u32>() * area.outlets().len() as u32,
            None => self.columns() * self.planes(),
        }
    }

    /// Whether each line ends with a beat that gives its place, so that some may be missing.
    pub fn numbers_lines(&self) -> bool {
        self.colours.is_some_and(|colours| colours.is_numbered)
    }

    /// The codes in a line of the stream: its pixels, and those that give its place.
    pub fn line_codes(&self) -> u32 {
        self.line_pixels() + self.planes() * u32::from(self.numbers_lines())
    }

    /// Where the pixels of `sensor`'s stream lie. With its dark cells, each output's stretch of the
    /// line is longer.
    pub fn layout(&self, sensor: &dyn Sensor) -> Layout {
        match sensor.layout() {
            _ if self.area.is_some() => Layout::Sections,
            _ if self.numbers_lines() => Layout::NumberedColours,
            Layout::Raster(_) if self.keeps_dark_cells => {
                Layout::Raster((self.line_pixels() as usize).div_ceil(sensor.facts().outputs))
            }
            layout => layout,
        }
    }

    /// The pixel of the array that a frame of a stream with `layout` calls (0, 0).
    pub(crate) fn origin(&self, layout: Layout) -> (u32, u32) {
        match layout {
            Layout::Tagged(_) => (0, 0),
            _ => (self.window.x, self.window.y),
        }
    }

    /// Fails unless `frame`, which comes from outside, has all its lines and `pixels`, each once and
    /// in the window. The error calls the frame "it".
    pub fn check(&self, layout: Layout, frame: &Frame, pixels: u32) -> Result<()> {
        let (window, count, lines) = (self.window, frame.pixels.len(), frame.lines);
        ensure!(
            (count, lines) == (pixels as usize, self.lines),
            "it has {count} pixels in {lines} lines, and not {pixels} in {}",
            self.lines
        );
        // Only tags can put a pixel in the wrong place.
        let mut free_from = (0, 0);
        for stretch in frame.stretches.iter().filter(|_| matches!(layout, Layout::Tagged(_))) {
            let (x, y, end) = (stretch.x, stretch.y, stretch.x + stretch.length);
            let is_inside = (window.y..window.y + window.height).contains(&y)
                && (window.x <= x && end <= window.x + window.width);
            ensure!(is_inside, "it has pixels from ({x}, {y}) that are outside its window");
            ensure!((y, x) >= free_from, "it has the pixel ({x}, {y}) twice");
            free_from = (y, end);
        }
        Ok(())
    }

    /// The pixels of `frame` in `window`, which lies inside the geometry's, with 0 for any that
    /// were not read. Rows that are stepped over are left out. A colour picture is always whole,
    /// with its colours realigned, and so is an area CCD's, with its overscan, and one of both gains.
    pub fn cut(&self, layout: Layout, frame: &Frame, window: Window) -> Picture {
        if let Some(area) = &self.area {
            return area.assemble(frame);
        }
        if let Some(colours) = self.colours {
            return self.realigned(colours, frame);
        }
        if self.has_both_gains {
            let (width, height) = self.size();
            return Picture {
                width,
                height,
                pixels: frame.cut(Window { x: 0, y: 0, width, height }),
            };
        }
        let ((left, bottom), step) = (self.origin(layout), self.row_step);
        let (y, height) = ((window.y - bottom).div_ceil(step), window.height.div_ceil(step));
        let pixels = frame.cut(Window { x: window.x - left, y, height, ..window });
        Picture { width: window.width, height, pixels }
    }

    fn realigned(&self, colours: ColourLines, frame: &Frame) -> Picture {
        let (width, height) = (self.window.width / self.binning, self.window.height);
        let mut pixels = Vec::with_capacity(3 * width as usize * height as usize);
        for (colour, first) in (0..).zip(colours.first) {
            for row in 0..height {
                let y = u32::from(first) + if colours.is_reversed { height - 1 - row } else { row };
                pixels.extend(frame.cut(Window { x: colour * width, y, width, height: 1 }));
            }
        }
        Picture { width, height, pixels }
    }
}
