//! Puts frames together from the pixels that pass a sensor's outputs.
//!
//! Each pixel goes where the configured window has its cell. An area sensor's frame ends when one of
//! its rows is read again, and a line sensor's after the configured number of lines.

use pixseq_sim::{Design, Element, Frame, Picture, Pixel, extend};
use pixseq_spec::Ticks;

use crate::comparison::active_pixels;

#[derive(Clone, Default)]
struct Sheet {
    codes: Vec<u16>,
    /// The pixels that it still lacks, and their number.
    lacks: Vec<bool>,
    lacking: usize,
}

pub(crate) struct Canvas<'a> {
    design: &'a Design,
    /// Where each cell of a row goes, if anywhere.
    columns: Vec<Option<u32>>,
    /// The same for each row. It is `None` for a line sensor.
    rows: Option<Vec<Option<u32>>>,
    /// The columns of one plane, and of all planes side by side.
    plane_width: u32,
    width: u32,
    blank: Sheet,
    sheet: Sheet,
    /// The last whole one before that, or else the fullest.
    best: Option<Sheet>,
    /// For each row and output of an area sensor, its reading in this frame.
    reads: Vec<Option<Ticks>>,
    /// For a line sensor: the reading of its latest line, and how many lines of this frame have begun.
    line: (Option<Ticks>, u32),
    /// The levels of the last reset frame.
    resets: Vec<u16>,
    pub frames: u64,
}

/// For each cell, which of `elements` it is summed into.
fn places(elements: &[Element], binning: u32) -> Vec<Option<u32>> {
    let mut places = Vec::new();
    for (place, element) in (0..).zip(elements) {
        let cells = element.index as usize..(element.index + binning) as usize;
        places.resize(places.len().max(cells.end), None);
        places[cells].fill(Some(place));
    }
    places
}

impl<'a> Canvas<'a> {
    pub fn new(design: &'a Design) -> Self {
        let (plan, geometry, line) = (&design.plan, design.geometry(), design.line());
        let plane_width = geometry.size().0 >> u32::from(geometry.has_both_gains);
        let rows = match geometry.area {
            Some(area) => Some(places(&line.1, area.rows.binning)),
            None if design.sensor.cells().is_empty() => {
                let mut rows = vec![None; plan.sensor.height as usize];
                (0..).zip(plan.rows()).for_each(|(place, y)| rows[y as usize] = Some(place));
                Some(rows)
            }
            None => None,
        };
        let (width, height) = match rows {
            Some(_) => geometry.size(),
            None => (geometry.line_pixels(), plan.lines),
        };
        let size = width as usize * height as usize;
        let lacks = match rows {
            Some(_) => active_pixels(design),
            None => (0..size).map(|index| line.is_active(index)).collect(),
        };
        let blank =
            Sheet { codes: vec![0; size], lacking: lacks.iter().filter(|it| **it).count(), lacks };
        Self {
            design,
            columns: places(&line.0[..plane_width as usize], geometry.binning),
            rows,
            plane_width,
            width,
            sheet: blank.clone(),
            blank,
            best: None,
            reads: vec![None; height as usize * plan.sensor.outputs],
            line: (None, 0),
            resets: Vec::new(),
            frames: 0,
        }
    }

    /// Whether the next line of a line sensor is a frame's first.
    pub fn is_between_frames(&self) -> bool {
        self.line.1.is_multiple_of(self.design.plan.lines)
    }

    pub fn paint(&mut self, pixel: Pixel) {
        let Some(&Some(x)) = self.columns.get(pixel.site.column as usize) else { return };
        let Some(y) = self.row_of(pixel) else { return };
        let index =
            y as usize * self.width as usize + (pixel.plane * self.plane_width + x) as usize;
        if pixel.is_reset {
            self.resets.resize(self.blank.codes.len(), 0);
            return self.resets[index] = pixel.code;
        }
        let less_reset = |reset: &u16| {
            let code = (u32::from(pixel.code) + self.design.plan.black_level)
                .saturating_sub((*reset).into());
            code.min(u16::MAX.into()) as u16
        };
        self.sheet.codes[index] = self.resets.get(index).map_or(pixel.code, less_reset);
        if std::mem::take(&mut self.sheet.lacks[index]) {
            self.sheet.lacking -= 1;
            self.frames += u64::from(self.sheet.lacking == 0);
        }
    }

    /// The row that `pixel` goes to. Starts a frame if it belongs to the next.
    fn row_of(&mut self, Pixel { site, output, is_reset, .. }: Pixel) -> Option<u32> {
        let Some(rows) = &self.rows else {
            if self.line.0.replace(site.read) != Some(site.read) {
                if self.line.1 == self.design.plan.lines {
                    self.turn_sheet();
                }
                self.line.1 += 1;
            }
            return Some(self.line.1 - 1);
        };
        let y = (*rows.get(site.row as usize)?)?;
        let index = y as usize * self.design.plan.sensor.outputs + output;
        if !is_reset && self.reads[index].is_some_and(|read| read != site.read) {
            self.turn_sheet();
        }
        self.reads[index] = self.reads[index].or((!is_reset).then_some(site.read));
        Some(y)
    }

    fn turn_sheet(&mut self) {
        let sheet = std::mem::replace(&mut self.sheet, self.blank.clone());
        if sheet.lacking
            <= self.best.as_ref().map_or(self.blank.lacking.saturating_sub(1), |it| it.lacking)
        {
            self.best = Some(sheet);
        }
        self.reads.fill(None);
        self.line.1 = 0;
    }

    /// The last whole frame, or else the fullest.
    pub fn finish(mut self) -> Option<Picture> {
        self.turn_sheet();
        let (pixels, width, plan) = (self.best?.codes, self.width, &self.design.plan);
        let height = (pixels.len() / width as usize) as u32;
        if self.rows.is_some() {
            return Some(Picture { width, height, pixels });
        }
        let mut frame = Frame { lines: height, pixels, ..Frame::default() };
        (0..height).for_each(|y| extend(&mut frame.stretches, 0, y, width));
        Some(self.design.cut(&frame, plan.window))
    }
}
