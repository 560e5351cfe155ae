//! The mean of a run's frames.

use std::io::Write;

use anyhow::Result;
use pixseq_image::{Card, Format, Value};
use pixseq_report::{Spectrum, Stamp};
use pixseq_sim::{Line, Picture};
use pixseq_spec::words::{brief_seconds, counted};

use crate::commands::sim::image::{Form, Shown};

/// The sum of pictures of one size.
pub struct Average {
    size: (u32, u32),
    sums: Vec<u64>,
    count: u64,
    /// The times and the header of the first.
    stamp: Stamp,
    cards: Vec<Card>,
}

impl Average {
    /// An empty sum for pictures like `first`, which has `stamp` and the header `cards`.
    pub fn new(first: &Picture, stamp: Stamp, cards: Vec<Card>) -> Self {
        Self {
            size: (first.width, first.height),
            sums: vec![0; first.pixels.len()],
            count: 0,
            stamp,
            cards,
        }
    }

    pub fn add(&mut self, picture: &Picture) {
        self.sums.iter_mut().zip(&picture.pixels).for_each(|(sum, &code)| *sum += u64::from(code));
        self.count += 1;
    }

    /// Writes the mean of `sensor`'s `line`, rounded only for a PNG.
    pub fn write(
        mut self,
        out: &mut dyn Write,
        form: Form,
        sensor: &str,
        line: &Line,
    ) -> Result<()> {
        let (width, height) = self.size;
        let means = self.sums.iter().map(|&sum| sum as f64 / self.count as f64);
        let Form::Image(format) = form else {
            let (frames, time) =
                (counted(self.count, "frame"), brief_seconds(self.stamp.exposure_s));
            let title = format!("{sensor}, the mean of {frames}, each exposed for {time}");
            let shown = Shown { sensor, line, stamp: self.stamp, cards: &self.cards };
            return shown.write_line(
                out,
                form,
                &Spectrum { line, values: means.collect() },
                &title,
            );
        };
        self.cards.push(Card::new(
            "NCOMBINE",
            Value::Int(self.count as i64),
            "Frames in this mean",
        ));
        if format == Format::Fits {
            let values = means.map(|mean| mean as f32).collect();
            let picture = pixseq_image::Picture::new(width, height, values);
            return Ok(pixseq_image::write_floats(out, &picture, &self.cards)?);
        }
        let codes: Vec<_> = means.map(|mean| mean.round() as u16).collect();
        Ok(pixseq_image::write(out, format, width, height, &codes, &self.cards)?)
    }
}
