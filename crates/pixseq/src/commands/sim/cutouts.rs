//! What a run gives for each region: its cut-out and its flux.

use std::io::Write;

use anyhow::Result;
use pixseq_image::{Card, Value};
use pixseq_sim::{Design, Frame, Picture};
use pixseq_spec::{Ticks, Window};

/// Each cut-out's number (from 1), name and window. If the design has no cut-outs, its window
/// counts as the only one.
fn numbered(design: &Design) -> Vec<(i64, &str, Window)> {
    match design.framing.cutouts() {
        [] => vec![(1, "", design.plan.window)],
        cutouts => (1..).zip(cutouts).map(|(number, it)| (number, &*it.name, it.window)).collect(),
    }
}

/// Writes a FITS file with the header `cards`, and each region of `frame` in an extension.
pub fn write_cutouts(
    out: &mut dyn Write,
    design: &Design,
    frame: &Frame,
    cards: &[Card],
) -> Result<()> {
    pixseq_image::write_primary(out, cards)?;
    for (number, name, window) in numbered(design) {
        let card = |key, value, comment| Card { key, value, comment };
        let mut cards = vec![
            card("EXTNAME", Value::Text("REGION".into()), "A cut-out"),
            card("EXTVER", Value::Int(number), "Its place in the list, from one"),
            card("OBJECT", Value::Text(name.to_owned()), "Its name in the list"),
        ];
        cards.extend(super::picture::origin_cards(window));
        let Picture { width, height, pixels } = design.cut(frame, window);
        pixseq_image::write_extension(out, width, height, &pixels, &cards)?;
    }
    Ok(())
}

/// A CSV file with a line for each region of each frame.
pub struct Fluxes<'a> {
    csv: csv::Writer<&'a mut dyn Write>,
    design: &'a Design,
    regions: Vec<(i64, &'a str, Window)>,
    frames: u64,
}

/// `name`, marked as text if a spreadsheet would run it as a formula.
fn inert(name: &str) -> String {
    let mark = if name.starts_with(['=', '+', '-', '@']) { "'" } else { "" };
    format!("{mark}{name}")
}

impl<'a> Fluxes<'a> {
    pub fn new(out: &'a mut dyn Write, design: &'a Design) -> Result<Self> {
        let mut csv = csv::Writer::from_writer(out);
        csv.write_record([
            "frame", "time_s", "region", "name", "x", "y", "width", "height", "flux", "peak",
        ])?;
        Ok(Self { csv, design, regions: numbered(design), frames: 0 })
    }

    /// Adds the frame whose readout began at `start`.
    pub fn add(&mut self, start: Ticks, frame: &Frame) -> Result<()> {
        let plan = &self.design.plan;
        self.frames += 1;
        for (number, name, at) in &self.regions {
            let pixels = self.design.cut(frame, *at).pixels;
            let signal =
                || pixels.iter().map(|&code| i64::from(code) - i64::from(plan.black_level));
            let (time, flux) = (plan.clock.duration(start).as_f64(), signal().sum::<i64>());
            self.csv.serialize((
                self.frames,
                time,
                number,
                inert(name),
                at.x,
                at.y,
                at.width,
                at.height,
                flux,
                signal().max(),
            ))?;
        }
        Ok(self.csv.flush()?)
    }
}
