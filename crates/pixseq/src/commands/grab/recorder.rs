//! Sends each frame to the outputs that were asked for.

use std::path::PathBuf;

use anyhow::{Result, ensure};
use pixseq_host::{Camera, refusal};
use pixseq_image::{Card, Value};
use pixseq_link::Label;
use pixseq_report::Spectrum;
use pixseq_sim::{CellMap, Line};

use super::average::Average;
use super::black::Black;
use super::calibration::{Calibration, References};
use super::config::Config;
use super::files::{GrowingFile, Series};
use super::take::Take;
use super::{Arguments, video};
use crate::commands::sim::cutouts::{DATED_FLUX_HEADS, Regions, check_has_flux};
use crate::commands::sim::image::{Form, Shown};
use crate::commands::sim::{check_apart, picture};
use crate::output;

pub struct Recorder<'a> {
    arguments: &'a Arguments,
    sensor: String,
    /// The cells of the sensor. The test pattern has none.
    cells: CellMap,
    /// What the board was running at the start.
    first: Label,
    /// The configuration that the user has given, with its regions where the last frame had them.
    config: Option<Config>,
    black: Option<Black>,
    calibration: Option<Calibration>,
    form: Option<Form>,
    /// Where `--output` goes: to a file for each frame or for their mean, or to one table.
    images: Option<Series>,
    table: Option<GrowingFile>,
    average: Option<Average>,
    cutouts: Option<Series>,
    flux: Option<GrowingFile>,
    frames: u64,
}

impl<'a> Recorder<'a> {
    /// For `count` of `camera`'s frames, or an unknown number.
    pub fn new(
        arguments: &'a Arguments,
        camera: &Camera,
        config: Option<Config>,
        references: References,
        count: Option<u64>,
    ) -> Result<Self> {
        let (label, path) = (camera.label(), arguments.image());
        let form = path.and_then(Form::from_path);
        let is_table = form == Some(Form::Table) && !arguments.average;
        let images =
            path.map(|path| Series::new(path, if arguments.average { Some(1) } else { count }));
        let cells =
            if arguments.test_pattern { CellMap::default() } else { CellMap::of(&*camera.sensor) };
        let line = Line::new(&label.geometry, &cells);
        let recorder = Self {
            arguments,
            sensor: camera.sensor.facts().name.clone(),
            first: label.clone(),
            config,
            black: arguments.black.map(|reach| Black::new(reach, label, &line)).transpose()?,
            calibration: Calibration::new(references, label, &line)?,
            cells,
            form,
            images: images.filter(|_| !is_table),
            table: path.filter(|_| is_table).map(GrowingFile::new),
            average: None,
            cutouts: arguments.cutouts.as_deref().map(|path| Series::new(path, count)),
            flux: arguments.flux.as_deref().map(GrowingFile::new),
            frames: 0,
        };
        recorder.check(label)?;
        form.inspect(|form| form.advise(label));
        if arguments.is_video() {
            let flags = video::ffmpeg_flags(label);
            output::tell(&format_args!("note: read this with: ffmpeg {flags}"));
        }
        Ok(recorder)
    }

    fn series(&self) -> impl Iterator<Item = (&'static str, &Series)> {
        let images = self.images.iter().map(|series| ("--output", series));
        images.chain(self.cutouts.iter().map(|series| ("--cutouts", series)))
    }

    fn growing_files(&self) -> impl Iterator<Item = PathBuf> {
        self.table.iter().chain(&self.flux).filter_map(GrowingFile::name)
    }

    /// Fails if a frame with `label` cannot be recorded, as after another program's `apply`.
    fn check(&self, label: &Label) -> Result<()> {
        self.form.map(|form| form.check(label)).transpose()?;
        self.flux.iter().try_for_each(|_| check_has_flux(&label.geometry))?;
        let wants_regions = self.cutouts.is_some() || self.flux.is_some();
        ensure!(
            !wants_regions || !label.has_cutouts || self.config.is_some(),
            "the frames are made of regions, whose boxes and names --cutouts and --flux need; give the board's CONFIG"
        );
        let shape = |it: &Label| (it.geometry, it.table, it.bits, it.black_level);
        let is_combined = self.arguments.average || self.calibration.is_some();
        let change = if shape(label) != shape(&self.first)
            && (is_combined || self.black.is_some() || self.arguments.is_video())
        {
            Some("window, regions or codes")
        } else {
            (label.times.exposure != self.first.times.exposure && is_combined).then_some("exposure")
        };
        if let Some(change) = change {
            let fix = "let nothing apply settings during a run with video, --average, --black, --dark or --flat";
            return Err(refusal(format!("changed its {change} during the run"), fix).into());
        }
        if self.calibration.is_some() {
            let names: Vec<_> = self.series().map(|(flag, it)| (flag, it.next_name())).collect();
            check_apart(&self.arguments.inputs(), names.iter().map(|it| (it.0, Some(&*it.1))))?;
        }
        Ok(())
    }

    /// Records `take`. False if the video's reader has gone.
    pub fn add(&mut self, take: &Take) -> Result<bool> {
        let (label, window) = (&take.label, take.label.geometry.window);
        self.config.iter_mut().try_for_each(|config| config.follow(label))?;
        self.check(label)?;
        self.frames += 1;
        let (line, stamp) = (Line::new(&label.geometry, &self.cells), take.stamp(self.frames));
        let cut = |window| {
            let mut picture = take.cut(window);
            self.black.iter().for_each(|black| black.apply(&mut picture));
            self.calibration.iter().for_each(|calibration| calibration.apply(&mut picture, window));
            picture
        };
        let cards = || {
            let mut cards = take.cards(&self.sensor, &line, self.frames);
            cards.extend(self.black.iter().map(Black::card));
            cards.extend(self.calibration.iter().flat_map(|it| it.cards.iter().cloned()));
            let mark = Card::new("PATTERN", Value::Bool(true), "The link's test pattern");
            cards.extend(self.arguments.test_pattern.then_some(mark));
            cards.extend(self.arguments.stretch.then(picture::stretch_card));
            cards
        };
        let boxes = self.config.as_ref().map_or(&[][..], |config| config.design.framing.cutouts());
        let regions = Regions::new(boxes, window, label.times.skew);
        if let Some(flux) = &mut self.flux {
            let time = |delay| take.middle(delay);
            let fluxes = regions.fluxes(self.frames, time, label.black_level, &line, cut)?;
            flux.add(DATED_FLUX_HEADS, &fluxes)?;
        }
        if let Some(table) = &mut self.table {
            let rows = Spectrum::of(&line, &cut(window).pixels).rows(stamp);
            table.add(&Spectrum::heads(label.geometry.planes()), rows.as_bytes())?;
        }
        if let Some(series) = &mut self.cutouts {
            series.add(|out| regions.write_cutouts(out, &cards(), cut))?;
        }
        if self.arguments.average {
            let picture = cut(window);
            self.average
                .get_or_insert_with(|| Average::new(&picture, stamp, cards()))
                .add(&picture);
        } else if let Some((series, form)) = self.images.as_mut().zip(self.form) {
            let shown = Shown { sensor: &self.sensor, line: &line, stamp, cards: &cards() };
            series.add(|out| shown.write(out, form, cut(window), self.arguments.stretch))?;
        }
        if self.arguments.is_video() { video::write(&cut(window), label) } else { Ok(true) }
    }

    /// Writes the mean of the frames so far, if that was asked for.
    pub fn finish(&mut self) -> Result<()> {
        let line = Line::new(&self.first.geometry, &self.cells);
        match self.average.take().zip(self.images.as_mut().zip(self.form)) {
            Some((average, (series, form))) => {
                series.add(|out| average.write(out, form, &self.sensor, &line))
            }
            None => Ok(()),
        }
    }

    /// Every file that was written.
    pub fn files(&self) -> impl Iterator<Item = PathBuf> {
        let series = self.series().flat_map(|(_, series)| series.names());
        series.chain(self.growing_files())
    }

    /// The same for a reader: one name or range of names for each output.
    pub fn file_ranges(&self) -> Vec<String> {
        let range = |(_, series): (_, &Series)| {
            let mut names = series.names().map(|name| name.display().to_string());
            let first = names.next()?;
            Some(names.next_back().map_or(first.clone(), |last| format!("{first} to {last}")))
        };
        let growing = self.growing_files().map(|it| it.display().to_string());
        self.series().filter_map(range).chain(growing).collect()
    }
}
