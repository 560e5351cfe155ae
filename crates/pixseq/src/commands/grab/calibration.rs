//! Takes a dark frame off, and divides by a flat one.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use pixseq_image::{Card, Value};
use pixseq_link::Label;
use pixseq_sim::{Line, Picture};
use pixseq_spec::Window;
use pixseq_spec::words::{brief_seconds, counted};

use super::table;
use crate::commands::sim::image::Form;
use crate::output;

/// A dark's exposure may differ from the frames' by this share without a warning.
const EXPOSURE_TOLERANCE: f64 = 0.01;

/// The file of `--dark` or `--flat`.
struct Reference {
    flag: &'static str,
    path: PathBuf,
    picture: pixseq_image::Picture,
    numbers: BTreeMap<String, f64>,
}

impl Reference {
    fn read(flag: &'static str, path: &Path) -> Result<Self> {
        let read = match Form::from_path(path) {
            Some(Form::Table) => table::read(path).with_context(|| format!("{path:?}")),
            _ => pixseq_image::read_with_numbers(path).map_err(Into::into),
        };
        let (picture, numbers) = read.with_context(|| format!("cannot read {flag}"))?;
        Ok(Self { flag, path: path.to_owned(), picture, numbers })
    }

    /// Fails unless it shows the same pixels as a frame with `label`.
    fn check(&self, label: &Label) -> Result<()> {
        let (Self { flag, path, picture, .. }, geometry) = (self, label.geometry);
        let ((width, height), planes) = (geometry.size(), geometry.planes() as usize);
        let own_planes = picture.values.len() / (picture.width as usize * picture.height as usize);
        ensure!(
            (picture.width, picture.height, own_planes) == (width, height, planes),
            "{flag} {path:?} is {} x {} in {}, and the frames are {width} x {height} in {planes}",
            picture.width,
            picture.height,
            counted(own_planes as u64, "plane")
        );
        for (key, due) in [("XORGSUBF", geometry.window.x), ("YORGSUBF", geometry.window.y)] {
            let own = self.numbers.get(key).copied().unwrap_or(due.into());
            ensure!(
                own == f64::from(due),
                "{flag} {path:?} is of another window: its {key} is {own}, and the frames' is {due}"
            );
        }
        Ok(())
    }

    fn warn_of_exposure(&self, label: &Label) {
        let due = label.clock.duration(label.times.exposure).as_f64();
        let own = self.numbers.get("EXPTIME").copied().unwrap_or(due);
        if (own - due).abs() > EXPOSURE_TOLERANCE * due {
            let (Self { flag, path, .. }, [own, due]) = (self, [own, due].map(brief_seconds));
            output::tell(&format_args!(
                "warning: {flag} {path:?} was exposed for {own}, and the frames are for {due}"
            ));
        }
    }

    /// The factor for each pixel that makes this flat even. Each colour is scaled by its own mean,
    /// so that the lamp's colour is not put into the frames. A pixel with no signal is left alone,
    /// and so is a cell of `line` that is no pixel.
    fn gains(&self, label: &Label, line: &Line) -> Result<Vec<f32>> {
        let (width, height) = (self.picture.width as usize, self.picture.height as usize);
        let colour = |at: usize| match label.mosaic {
            Some(_) => at / width % 2 * 2 + at % width % 2,
            None => at / (width * height),
        };
        let signal = |(at, value): (usize, &f32)| match line.is_active(at) {
            true => value - label.black_level as f32,
            false => 0.0,
        };
        let signals = self.picture.values.iter().enumerate().map(signal);
        let mut sums = [(0.0, 0.0); 4];
        for (at, signal) in signals.clone().enumerate().filter(|(_, signal)| *signal > 0.0) {
            let (sum, count) = &mut sums[colour(at)];
            (*sum, *count) = (*sum + f64::from(signal), *count + 1.0);
        }
        let (lit, all) = (sums.iter().map(|sum| sum.1).sum::<f64>(), label.traffic.pixels);
        let (Self { flag, path, .. }, black) = (self, label.black_level);
        ensure!(lit > 0.0, "{flag} {path:?} has no pixel above the black level, {black}");
        let area = if label.has_cutouts {
            all as usize
        } else {
            (0..signals.len()).filter(|&at| line.is_active(at)).count()
        };
        if let unlit @ 1.. = area.saturating_sub(lit as usize) {
            output::tell(&format_args!(
                "warning: {flag} {path:?} has {} at or below the black level, {black}, where frames are not scaled",
                counted(unlit as u64, "pixel")
            ));
        }
        let means = sums.map(|(sum, count)| (sum / count) as f32);
        let gain = |(at, signal)| if signal > 0.0 { means[colour(at)] / signal } else { 1.0 };
        Ok(signals.enumerate().map(gain).collect())
    }

    fn card(&self, key: &'static str, comment: &'static str) -> Card {
        let name = self.path.file_name().unwrap_or_default().to_string_lossy();
        Card::new(key, Value::Text(name.into_owned()), comment)
    }
}

/// The files of `--dark` and `--flat`, before the frames' size is known.
pub struct References {
    dark: Option<Reference>,
    flat: Option<Reference>,
}

impl References {
    pub fn read(dark: Option<&Path>, flat: Option<&Path>) -> Result<Self> {
        let read = |flag, path: Option<&Path>| path.map(|it| Reference::read(flag, it)).transpose();
        Ok(Self { dark: read("--dark", dark)?, flat: read("--flat", flat)? })
    }
}

/// What is done to each pixel of the frames with one geometry.
pub struct Calibration {
    label: Label,
    dark: Option<Vec<f32>>,
    gains: Option<Vec<f32>>,
    /// They name the files.
    pub cards: Vec<Card>,
}

impl Calibration {
    /// For frames with `label`, whose columns are `line`. `None` if there is nothing to do.
    pub fn new(
        References { dark, flat }: References,
        label: &Label,
        line: &Line,
    ) -> Result<Option<Self>> {
        dark.iter().chain(&flat).try_for_each(|reference| reference.check(label))?;
        dark.iter().for_each(|dark| dark.warn_of_exposure(label));
        let cards: Vec<_> =
            (dark.iter().map(|it| it.card("DARKFILE", "Subtracted; black level kept")))
                .chain(flat.iter().map(|it| it.card("FLATFILE", "The signal was divided by this")))
                .collect();
        let gains = flat.map(|flat| flat.gains(label, line)).transpose()?;
        let dark = dark.map(|dark| dark.picture.values);
        Ok((!cards.is_empty()).then(|| Self { label: label.clone(), dark, gains, cards }))
    }

    /// Calibrates `picture`, which is `window` of a frame.
    pub fn apply(&self, picture: &mut Picture, window: Window) {
        let (geometry, black) = (self.label.geometry, self.label.black_level as f32);
        let (stride, width) = (geometry.size().0 as usize, picture.width as usize);
        let (x, y) = (window.x - geometry.window.x, window.y - geometry.window.y);
        // A picture in colour is always whole, so its planes follow on as further rows.
        for (row, codes) in (y as usize..).zip(picture.pixels.chunks_mut(width)) {
            // A line that the scan has missed stays blank.
            if geometry.numbers_lines() && codes.iter().all(|&code| code == 0) {
                continue;
            }
            for (at, code) in (row * stride + x as usize..).zip(codes) {
                // Between regions nothing was read, and that stays 0.
                if *code != 0 || !self.label.has_cutouts {
                    let signal = f32::from(*code) - self.dark.as_ref().map_or(black, |it| it[at]);
                    let gain = self.gains.as_ref().map_or(1.0, |gains| gains[at]);
                    *code = (signal * gain + black).round() as u16;
                }
            }
        }
    }
}
