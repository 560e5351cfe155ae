//! `pixseq grab`.

mod average;
mod black;
mod calibrate;
mod calibration;
mod config;
mod files;
mod recorder;
mod strips;
mod table;
mod take;
mod tally;
mod video;

use std::io::IsTerminal;
use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use pixseq_host::{Camera, Next, Shot, Subject, refusal};
use pixseq_link::budget::Yield;
use pixseq_plan::timekeeping::Stamps;
use pixseq_plan::{Diagnostic, Refusal, Severity};
use pixseq_spec::Seconds;
use pixseq_spec::words::counted;

use super::Report;
use super::device::Connection;
use super::sim::image::Form;
use super::sim::{check_apart, check_paths, cutouts};
use crate::input::{self, Source};
use crate::output::{self, Draft};
use crate::{built_in, progress};
use config::Config;
use recorder::Recorder;
use strips::Strips;
use take::Take;
use tally::Tally;

/// Take pictures from a running board
#[derive(clap::Args)]
#[command(after_help = "Example: pixseq grab --port udp:192.168.77.2 -o first.fits")]
pub struct Arguments {
    /// A TOML file or a sensor's name, for the boxes and names of regions. It is refused if the
    /// frames were not taken with it
    config: Option<PathBuf>,
    /// Change a key of CONFIG, as it was changed for the board
    #[arg(long, value_name = "KEY=VALUE", requires = "config")]
    set: Vec<String>,
    #[command(flatten)]
    connection: Connection,
    /// A .fits or .png file, or for one line an .svg plot, which gets a number if there are several
    /// frames; a .csv file of every frame of one line; or - for raw video on standard output
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// How many whole frames to take [default: 1; for video, until Ctrl-C]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u64).range(1..))]
    frames: Option<u64>,
    /// Take frames until Ctrl-C
    #[arg(long, conflicts_with = "frames")]
    continuous: bool,
    /// Write one image, the mean of the frames, such as a dark or a flat
    #[arg(long, requires = "output", conflicts_with = "cutouts")]
    average: bool,
    /// Scale each image for viewing, from black at its darkest pixel to white at its brightest
    #[arg(long, requires = "output", conflicts_with_all = ["average", "cutouts"])]
    stretch: bool,
    /// With dark_cells = "keep": subtract the mean of a line sensor's shielded cells, and add the
    /// black level back
    #[arg(long, value_enum, value_name = "FROM")]
    black: Option<black::Reach>,
    /// Subtract this image from each frame, and add the black level back
    #[arg(long, value_name = "FILE")]
    dark: Option<PathBuf>,
    /// Divide each frame's signal by this image of even light, scaled to a mean of 1
    #[arg(long, value_name = "FILE")]
    flat: Option<PathBuf>,
    /// Write each region as an extension of a .fits file, which gets a number as for --output
    #[arg(long, value_name = "FILE")]
    cutouts: Option<PathBuf>,
    /// Write each region's flux in each frame as CSV, with the middle of its exposure
    #[arg(long, value_name = "FILE")]
    flux: Option<PathBuf>,
    /// For a still scene and a slow link: join each frame from windows that the link can carry
    #[arg(long)]
    strips: bool,
    /// For the sCMOS: measure each column's offsets and scale, write them to this .csv file, and
    /// leave the board running CONFIG with them
    #[arg(long, value_name = "FILE", requires = "config", conflicts_with_all = ["output", "frames", "continuous", "black", "dark", "flat", "cutouts", "flux", "strips"])]
    calibrate: Option<PathBuf>,
    /// What --calibrate measures
    #[arg(
        long,
        value_enum,
        value_name = "SOURCE",
        default_value = "reference",
        requires = "calibrate"
    )]
    from: calibrate::Source,
    /// Test the link with a pattern that the board makes. It needs no sensor and no power
    #[arg(long, conflicts_with_all = ["config", "average", "black", "dark", "flat", "cutouts", "flux", "strips"])]
    test_pattern: bool,
    /// How long to wait for each frame, by the board's clock [default: from the frame's times]
    #[arg(long, value_name = "TIME")]
    wait: Option<Seconds>,
    /// On a serial port, try no faster rate than this
    #[arg(long, value_name = "BAUD")]
    fastest_baud: Option<u32>,
    #[arg(from_global)]
    json: bool,
}

/// The test pattern runs for about this many seconds unless `--frames` is given.
const PATTERN_S: f64 = 0.05;

impl Arguments {
    fn is_video(&self) -> bool {
        self.output.as_deref() == Some(Path::new("-"))
    }

    /// The value of `--output`, if that is a file.
    fn image(&self) -> Option<&Path> {
        self.output.as_deref().filter(|_| !self.is_video())
    }

    fn inputs(&self) -> [(&'static str, Option<&Path>); 2] {
        [("--dark", self.dark.as_deref()), ("--flat", self.flat.as_deref())]
    }

    fn outputs(&self) -> [(&'static str, Option<&Path>); 4] {
        [
            ("--output", self.image()),
            ("--cutouts", self.cutouts.as_deref()),
            ("--flux", self.flux.as_deref()),
            ("--calibrate", self.calibrate.as_deref()),
        ]
    }

    /// Refuses what is wrong whatever the board says, before the board is touched.
    fn check(&self) -> Result<()> {
        if self.is_video() {
            ensure!(!self.json, "--json and -o - both need standard output");
            ensure!(
                !self.average && !self.stretch,
                "--average or --stretch needs a file for --output"
            );
            let is_terminal = std::io::stdout().is_terminal();
            ensure!(!is_terminal, "-o - writes raw video; send it to a file or into ffmpeg");
        }
        self.image().map(|path| Form::of("--output", path, self.stretch)).transpose()?;
        self.cutouts.as_deref().map(cutouts::check_name).transpose()?;
        if let Some(path) = &self.calibrate {
            let is_table = Form::from_path(path) == Some(Form::Table);
            ensure!(is_table, "--calibrate {path:?} must end in .csv");
        }
        check_apart(&self.inputs(), self.outputs())
    }

    /// How many frames to take. `None` is until Ctrl-C.
    fn count(&self, camera: &Camera) -> Option<u64> {
        match self.frames {
            None if self.continuous || self.is_video() => None,
            None if self.test_pattern && self.output.is_none() => {
                let label = camera.label();
                let bytes = f64::from(label.traffic.pixels * label.bits / 8);
                let timed = (PATTERN_S * camera.budget(label).link_rate / bytes) as u64;
                Some(camera.head_start() + timed.max(2))
            }
            frames => Some(frames.unwrap_or(1)),
        }
    }
}

/// A run, from the first frame to the last.
struct Session<'a> {
    camera: Camera,
    tally: Tally,
    arguments: &'a Arguments,
    /// Why a frame did not come.
    overdue: Option<Refusal>,
    /// The frames whose dates should have been tied to the input `pps`, and were not.
    untied: u64,
    /// The lines that scans have missed.
    missed_lines: u64,
}

impl<'a> Session<'a> {
    /// For `count` frames, or an unknown number.
    fn new(camera: Camera, count: Option<u64>, arguments: &'a Arguments) -> Self {
        let tally = Tally::new(count, camera.head_start());
        Self { camera, tally, arguments, overdue: None, untied: 0, missed_lines: 0 }
    }

    /// The next whole frame. `None` if it is overdue, or after Ctrl-C once none is waiting.
    fn shoot(&mut self) -> Result<Option<Take>> {
        let wait = self.arguments.wait.map(Seconds::as_f64);
        let shot = match self.camera.next(wait, &mut || self.tally.go_on())? {
            Next::Frame(shot) => Some(shot),
            Next::Stopped => self.camera.leftover()?,
            Next::Overdue(seconds) => {
                self.overdue = Some(self.camera.diagnose(seconds)?);
                None
            }
        };
        shot.iter().for_each(|shot| self.tally.note_shot(shot, &self.camera.losses));
        let is_untied = |shot: &Shot| shot.label().stamps == Stamps::Pps && !shot.is_timed_by_pps();
        self.untied += u64::from(shot.as_ref().is_some_and(is_untied));
        self.missed_lines += shot.as_ref().map_or(0, |shot| shot.missed_lines().len() as u64);
        Ok(shot.map(Take::whole))
    }

    /// Warns of the faults that make the frames doubtful although they came whole, and gives them
    /// as JSON.
    fn warn_of_faults(&mut self) -> Result<Vec<serde_json::Value>> {
        if self.arguments.test_pattern || self.overdue.is_some() {
            return Ok(Vec::new());
        }
        let untied = (self.untied > 0).then(|| {
            let frames = counted(self.untied, "frame");
            let message =
                format!("had no steady pulses on pps for {frames}, whose dates may drift");
            refusal(message, "check the receiver and its wire; those frames have TIMESRC = HOST")
        });
        let missed = (self.missed_lines > 0).then(|| {
            let lines = counted(self.missed_lines, "line");
            let message = format!("was busy when the encoder called for {lines}, left blank");
            refusal(message, "move the object more slowly, or use a faster line")
        });
        let faults =
            self.camera.faults()?.into_iter().chain(untied).chain(missed).flat_map(|fault| fault.0);
        let warnings = faults.map(|fault| Diagnostic { severity: Severity::Warning, ..fault });
        Ok(warnings.inspect(|it| output::tell(it)).map(|it| input::diagnostic_json(&it)).collect())
    }

    fn record(&mut self, recorder: &mut Recorder<'_>, strips: Option<&Strips>) -> Result<()> {
        while !self.tally.is_complete() {
            let take = match strips {
                Some(strips) => strips.join(self)?,
                None => self.shoot()?,
            };
            let Some(take) = take else { break };
            if !recorder.add(&take)? {
                break;
            }
            self.tally.note_frame();
        }
        Ok(())
    }
}

/// Tells the user what is known to stand in the way, without waiting for it to do so.
fn forewarn(camera: &Camera, arguments: &Arguments) {
    camera.warning().inspect(|warning| output::tell(&format_args!("warning: {warning}")));
    if arguments.test_pattern || arguments.strips {
        return;
    }
    let (label, budget) = (camera.label(), camera.budget(camera.label()));
    if budget.gives() != Yield::EveryFrame {
        output::tell(&format_args!("note: {}", budget.verdict()));
    }
    if label.is_triggered {
        output::tell(&"note: the board waits for a trigger");
    }
    if label.is_level_triggered && label.stamps == Stamps::Off {
        output::tell(
            &"warning: the trigger's pulse sets each exposure, and without timestamps = \"on\" the files have only the planned one",
        );
    }
}

pub fn run(arguments: &Arguments) -> Result<Report> {
    arguments.check()?;
    let source = arguments.config.clone().map(|config| Source::new(config, arguments.set.clone()));
    let document = source.as_ref().map(Source::document).transpose()?;
    let sensors = source.as_ref().map_or_else(|| Ok(built_in::sensors()), Source::sensors)?;
    let references =
        calibration::References::read(arguments.dark.as_deref(), arguments.flat.as_deref())?;
    // A path that cannot be written is reported before a long exposure.
    let paths = arguments.outputs().into_iter().filter_map(|(_, path)| path);
    paths
        .filter(|path| path.is_file() || !path.exists())
        .try_for_each(|path| Draft::new(path).map(drop))?;

    progress::catch_interrupts();
    let subject = if arguments.test_pattern { Subject::Pattern } else { Subject::Sensor };
    let mut camera = Camera::open(
        &arguments.connection.port()?,
        &sensors,
        subject,
        arguments.fastest_baud.unwrap_or(u32::MAX),
        &mut || !progress::is_interrupted(),
    )?;
    if let Some((path, document)) = arguments.calibrate.as_deref().zip(document.clone()) {
        let mut session = Session::new(camera, None, arguments);
        return calibrate::run(&mut session, document, path, arguments.from);
    }
    camera.check_labelled()?;
    let config = document.map(|document| Config::new(document, &camera)).transpose()?;
    if let Some((source, config)) = source.as_ref().zip(config.as_ref()) {
        check_paths(source, &config.design.plan, &[], arguments.outputs())?;
    }
    let strips = arguments.strips.then(|| Strips::new(&mut camera, config.as_ref())).transpose()?;
    let strips = strips.flatten();
    let count = arguments.count(&camera);
    let mut recorder = Recorder::new(arguments, &camera, config, references, count)?;
    forewarn(&camera, arguments);

    let mut session = Session::new(camera, count, arguments);
    let recorded = session.record(&mut recorder, strips.as_ref());
    let restored = strips.map_or(Ok(()), |strips| strips.restore(&mut session.camera));
    let finished = recorder.finish();
    // The frames are saved, so a board that has gone by now is no error.
    let warnings = recorded.as_ref().ok().and_then(|()| session.warn_of_faults().ok());
    let Session { camera, tally, overdue, missed_lines, .. } = session;
    let mut report = tally.report(&camera, arguments, &recorder, overdue.as_ref());
    report.json["warnings"] = warnings.unwrap_or_default().into();
    report.json["missed_lines"] = missed_lines.into();
    overdue.inspect(|refusal| output::tell(refusal));
    if let (Err(_), Err(error)) = (&recorded, &restored) {
        output::tell(&format_args!("error: {error:#}"));
    }
    let outcome = recorded.and(restored).and(finished);
    if outcome.is_err() || arguments.is_video() {
        output::tell(&std::mem::take(&mut report.text).trim_end());
    }
    outcome.map(|()| report)
}
