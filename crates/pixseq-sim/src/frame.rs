//! Pixels and where they lie.

use pixseq_spec::Window;

/// Neighbouring pixels of one row.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Stretch {
    /// The row.
    pub y: u32,
    /// The first column.
    pub x: u32,
    /// How many.
    pub length: u32,
    /// Where the first is among the frame's pixels.
    start: usize,
}

/// Adds `length` pixels from (`x`, `y`) after those that `stretches` has.
#[inline]
pub fn extend(stretches: &mut Vec<Stretch>, x: u32, y: u32, length: u32) {
    match stretches.last_mut() {
        Some(last) if (last.x + last.length, last.y) == (x, y) => last.length += length,
        last => {
            let start = last.map_or(0, |last| last.range().end);
            stretches.push(Stretch { y, x, length, start });
        }
    }
}

impl Stretch {
    /// Where its pixels are among the frame's.
    pub(crate) fn range(&self) -> std::ops::Range<usize> {
        self.start..self.start + self.length as usize
    }
}

/// A frame from the pixel stream. It starts at (0, 0), unless the stream tags each pixel with its
/// position.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Frame {
    /// Lines that ended with `tlast`.
    pub lines: u32,
    /// Where the pixels lie, row by row.
    pub stretches: Vec<Stretch>,
    /// In that order.
    pub pixels: Vec<u16>,
    /// The lines of a scan that were not exposed in their places. They are all zeros.
    pub missed: Vec<u32>,
}

impl Frame {
    /// Puts the pixels row by row, whatever the order that they came in.
    pub(crate) fn sorted(mut self) -> Self {
        if self.stretches.is_sorted() {
            return self;
        }
        self.stretches.sort();
        let pixels = Vec::with_capacity(self.pixels.len());
        let mut sorted = Self { lines: self.lines, pixels, ..Self::default() };
        for stretch in self.stretches {
            extend(&mut sorted.stretches, stretch.x, stretch.y, stretch.length);
            sorted.pixels.extend_from_slice(&self.pixels[stretch.range()]);
        }
        sorted
    }

    /// The pixels of `window`, row by row, with 0 for each that the frame does not have.
    pub fn cut(&self, window: Window) -> Vec<u16> {
        let (right, mut pixels) =
            (window.x + window.width, vec![0; window.width as usize * window.height as usize]);
        for (y, row) in (window.y..).zip(pixels.chunks_mut(window.width as usize)) {
            let first =
                self.stretches.partition_point(|at| (at.y, at.x + at.length) <= (y, window.x));
            for stretch in self.stretches[first..].iter().take_while(|at| at.y == y && at.x < right)
            {
                let (from, to) = (stretch.x.max(window.x), (stretch.x + stretch.length).min(right));
                let source = &self.pixels[stretch.range()][(from - stretch.x) as usize..];
                row[(from - window.x) as usize..]
                    .iter_mut()
                    .zip(source)
                    .take(to.saturating_sub(from) as usize)
                    .for_each(|(pixel, code)| *pixel = *code);
            }
        }
        pixels
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn stretches_are_joined_in_raster_order_and_cut_with_zeros_between() {
        let mut frame = Frame { pixels: vec![5, 6, 3, 1, 2, 9], ..Frame::default() };
        for (x, y, length) in [(0, 8, 2), (3, 7, 1), (1, 7, 2), (3, 8, 1)] {
            extend(&mut frame.stretches, x, y, length);
        }
        let frame = frame.sorted();
        assert_eq!((frame.stretches.len(), &frame.pixels[..]), (3, &[1, 2, 3, 5, 6, 9][..]));
        assert_eq!(
            frame.cut(Window { x: 1, y: 6, width: 3, height: 3 }),
            [0, 0, 0, 1, 2, 3, 6, 0, 9]
        );
    }
}
