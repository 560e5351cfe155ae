//! Takes the level of a line sensor's dark cells off its pixels.

use anyhow::{Result, ensure};
use pixseq_image::{Card, Value};
use pixseq_link::Label;
use pixseq_sim::{Line, Picture};
use pixseq_spec::CellKind;

use crate::output;

/// The dark cells whose mean is taken off a pixel.
#[derive(Clone, Copy, clap::ValueEnum)]
pub enum Reach {
    /// Those of its own line. That follows a level which drifts, and adds their noise to each line
    Line,
    /// Those of every line of the frame
    Frame,
}

/// What `--black` does to the frames with one geometry.
pub struct Black {
    reach: Reach,
    pedestal: f32,
    /// For each output's stretch of the line, whether each column is a dark cell.
    stretches: Vec<Vec<bool>>,
    /// Rows in each colour.
    height: usize,
    /// Rows of zeros stand for lines that were missed.
    has_gaps: bool,
}

impl Black {
    /// For frames with `label`, whose columns are `line`.
    pub fn new(reach: Reach, label: &Label, line: &Line) -> Result<Self> {
        let geometry = label.geometry;
        ensure!(
            geometry.area.is_none(),
            "--black is for line sensors; take an area CCD's level from the sections in its header"
        );
        ensure!(
            geometry.keeps_dark_cells,
            "--black needs the dark cells; apply a configuration with dark_cells = \"keep\""
        );
        let outputs = line.spans().iter().filter(|span| span.0 == CellKind::Active).count();
        let is_dark = Vec::from_iter(line.0.iter().map(|element| element.kind == CellKind::Dark));
        let stretches =
            Vec::from_iter(is_dark.chunks(is_dark.len().div_ceil(outputs.max(1))).map(Vec::from));
        ensure!(
            stretches.iter().all(|stretch| stretch.contains(&true)),
            "--black finds no shielded cell in this sensor's line; use --dark"
        );
        if label.black_level == 0 {
            output::tell(
                &"warning: the black level is 0, so --black clips the noise below the dark cells' mean; an offset at the ADC raises it",
            );
        }
        let (pedestal, height) = (label.black_level as f32, geometry.size().1 as usize);
        Ok(Self { reach, pedestal, stretches, height, has_gaps: geometry.numbers_lines() })
    }

    pub fn card(&self) -> Card {
        let reach = if matches!(self.reach, Reach::Line) { "line" } else { "frame" };
        Card::new(
            "BLACKSUB",
            Value::Text(reach.to_owned()),
            "Dark cells' mean subtracted; level kept",
        )
    }

    /// Corrects `picture`, which is a whole frame. Each colour and each output has its own level.
    pub fn apply(&self, picture: &mut Picture) {
        let width = picture.width as usize;
        let rows = if matches!(self.reach, Reach::Line) { 1 } else { self.height };
        for block in picture.pixels.chunks_mut(rows * width) {
            let mut rows = Vec::from_iter(block.chunks_mut(width));
            rows.retain(|row| !self.has_gaps || row.iter().any(|&code| code != 0));
            let mut first = 0;
            for is_dark in &self.stretches {
                let columns = first..first + is_dark.len();
                let cells = rows.iter().flat_map(|row| row[columns.clone()].iter().zip(is_dark));
                let dark =
                    Vec::from_iter(cells.filter(|cell| *cell.1).map(|cell| f64::from(*cell.0)));
                let excess = (dark.iter().sum::<f64>() / dark.len() as f64) as f32 - self.pedestal;
                for code in rows.iter_mut().flat_map(|row| &mut row[columns.clone()]) {
                    *code = (f32::from(*code) - excess).round() as u16;
                }
                first = columns.end;
            }
        }
    }
}
