//! What a frame gives for each region: its cut-out and its flux.

use std::io::Write;
use std::path::Path;

use anyhow::{Result, ensure};
use pixseq_image::{Card, Format, Value};
use pixseq_sim::{Cutout, Geometry, Line, Picture};
use pixseq_spec::{Ticks, Window};

/// The first line of a file of fluxes.
pub const FLUX_HEADS: &str = "frame,time_s,region,name,x,y,width,height,flux,peak\n";
/// The same where the lines have dates.
pub const DATED_FLUX_HEADS: &str = "frame,time_s,region,name,x,y,width,height,flux,peak,utc\n";

/// Fails unless `path` can be the value of `--cutouts`.
pub fn check_name(path: &Path) -> Result<()> {
    ensure!(Format::from_path(path) == Some(Format::Fits), "--cutouts {path:?} must end in .fits");
    Ok(())
}

/// Fails if frames with `geometry` have no flux for `--flux` to give.
pub fn check_has_flux(geometry: &Geometry) -> Result<()> {
    ensure!(!geometry.has_both_gains, "--flux cannot add up raw gains; use gains = \"merged\"");
    Ok(())
}

/// `name`, marked as text if a spreadsheet would run it as a formula.
fn inert(name: &str) -> String {
    let mark = if name.starts_with(['=', '+', '-', '@']) { "'" } else { "" };
    format!("{mark}{name}")
}

/// Each region's number (from 1), name, window and [delay](Cutout::delay).
pub struct Regions<'a>(Vec<(i64, &'a str, Window, f64)>);

impl<'a> Regions<'a> {
    /// If there are no `cutouts`, `window` counts as the only region. Its last row is exposed `skew`
    /// after its first.
    pub fn new(cutouts: &'a [Cutout], window: Window, skew: Ticks) -> Self {
        let region = |(number, it): (_, &'a Cutout)| (number, &*it.name, it.window, it.delay);
        Self(match cutouts {
            [] => vec![(1, "", window, skew.0 as f64 / 2.0)],
            _ => (1..).zip(cutouts).map(region).collect(),
        })
    }

    /// Writes a FITS file with the header `cards`, and what `cut` gives of each region in an
    /// extension.
    pub fn write_cutouts(
        &self,
        out: &mut dyn Write,
        cards: &[Card],
        cut: impl Fn(Window) -> Picture,
    ) -> Result<()> {
        pixseq_image::write_primary(out, cards)?;
        for &(number, name, window, _) in &self.0 {
            let mut cards = vec![
                Card::new("EXTNAME", Value::Text("REGION".into()), "A cut-out"),
                Card::new("EXTVER", Value::Int(number), "Its place in the list, from one"),
                Card::new("OBJECT", Value::Text(name.to_owned()), "Its name in the list"),
            ];
            cards.extend(super::picture::origin_cards(window));
            let Picture { width, height, pixels } = cut(window);
            pixseq_image::write_extension(out, width, height, &pixels, &cards)?;
        }
        Ok(())
    }

    /// A line of CSV for each region of `frame`. `time` gives the seconds and any date for a
    /// region's delay. Of the frame's `line`, only the pixels count.
    pub fn fluxes(
        &self,
        frame: u64,
        time: impl Fn(f64) -> (f64, Option<String>),
        black_level: u32,
        line: &Line,
        cut: impl Fn(Window) -> Picture,
    ) -> Result<Vec<u8>> {
        let mut csv = csv::Writer::from_writer(Vec::new());
        for &(number, name, at, delay) in &self.0 {
            let (Window { x, y, width, height }, pixels) = (at, cut(at).pixels);
            let codes = || pixels.iter().enumerate().filter(|(index, _)| line.is_active(*index));
            let signal = || codes().map(|(_, &code)| i64::from(code) - i64::from(black_level));
            let (flux, peak) = (signal().sum::<i64>(), signal().max());
            let (time_s, date) = time(delay);
            let fields = (frame, time_s, number, inert(name), x, y, width, height, flux, peak);
            csv.serialize((fields, date.as_slice()))?;
        }
        Ok(csv.into_inner()?)
    }
}
