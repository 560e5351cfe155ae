//! `pixseq verify`.

mod diagrams;
mod json;
mod text;

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};
use std::path::PathBuf;

use anyhow::{Context, Result, ensure};
use pixseq_cosim::{Trial, of_trace};
use pixseq_spec::words::counted;
use pixseq_spec::{Hertz, Part, Seconds};
use pixseq_verify::{Hints, Options, Outcome, ProbePoint, Trace, verify};

use super::Report;
use super::foreign::{ImageFile, Wanted};
use super::sim::{Lighting, check_paths};
use crate::input::Source;
use crate::output::{self, Draft};
use crate::progress;

/// Check a simulator's or logic analyser's trace of the pins against the datasheet
#[derive(clap::Args)]
#[command(after_help = "Example: pixseq verify camera.toml capture.csv --map shr=D0 --map tra=~D1")]
pub struct Arguments {
    #[command(flatten)]
    source: Source,
    /// A VCD, an FST, a sigrok session, or a CSV from sigrok, Saleae Logic, an ILA or Signal Tap. It may
    /// be gzipped
    trace: PathBuf,
    /// The channel that has a pin. ~NAME is inverted; a bus takes D0..D10 or a list, from bit 0; an
    /// empty NAME leaves the pin out
    #[arg(long, value_name = "PIN=NAME")]
    map: Vec<String>,
    /// The analyser's sample rate, such as 100MHz [default: the file's, or a guess from its times]
    #[arg(long, value_name = "RATE")]
    sample_rate: Option<Hertz>,
    /// The samples were taken on the design's own clock, so counts of clocks are exact
    #[arg(long)]
    synchronous: bool,
    /// The unit of the file's times, such as 1ns [default: the file's]
    #[arg(long, value_name = "TIME")]
    time_unit: Option<Seconds>,
    /// The most that simultaneous edges differ by at the probes [default: 0]
    #[arg(long, value_name = "TIME")]
    skew: Option<Seconds>,
    /// Also fail if the timing is legal but not the configuration's
    #[arg(long)]
    strict: bool,
    /// Also fail unless these rules were checked, or with `all` every rule
    #[arg(long, value_name = "RULE,...", value_delimiter = ',')]
    require: Vec<String>,
    /// Draw each listed violation as DIR/<number>-<rule>.svg
    #[arg(long, value_name = "DIR")]
    diagrams: Option<PathBuf>,
    /// Plan for one of `pixseq boards` or a board file, find channels by its header pins, and count
    /// its drivers' delay, skew and rise time
    #[arg(long)]
    board: Option<String>,
    /// Where on that board the trace was taken
    #[arg(long, value_enum, value_name = "PLACE", default_value_t = Probes::Core, requires = "board")]
    probes: Probes,
    /// Write the picture that these pins would take as a 16-bit .png or .fits, or if it is one line, as
    /// .svg or .csv
    #[arg(long, value_name = "FILE", help_heading = "The picture")]
    image: Option<PathBuf>,
    /// Scale --image for viewing, from black at its darkest pixel to white at its brightest
    #[arg(long, requires = "image", help_heading = "The picture")]
    stretch: bool,
    #[command(flatten, next_help_heading = "The picture")]
    lighting: Lighting,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Probes {
    /// The core's ports: the drivers' times are added
    Core,
    /// The header pins: the drivers' times are added, and their inversions
    Header,
    /// The sensor's socket: the trace is taken as it is
    Socket,
}

/// A file that shows how far it has been read.
struct Metered<P> {
    file: File,
    done: u64,
    all: u64,
    progress: P,
}

impl<P: FnMut(u64, u64) -> bool> Read for Metered<P> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.file.read(buffer)?;
        self.done += count as u64;
        match self.all == 0 || (self.progress)(self.done, self.all) {
            true => Ok(count),
            false => Err(io::Error::other("interrupted")),
        }
    }
}

impl<P> Seek for Metered<P> {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.file.seek(to).inspect(|&position| self.done = position)
    }
}

impl Arguments {
    fn open(&self) -> Result<Trace<'static>> {
        let file = File::open(&self.trace)?;
        let all = file.metadata()?.len();
        let hints = Hints {
            sample_rate: self.sample_rate,
            time_unit: self.time_unit,
            is_synchronous: self.synchronous,
        };
        Trace::open(Metered { file, done: 0, all, progress: progress::bar("reading") }, hints)
    }
}

pub fn run(arguments: &Arguments) -> Result<Report> {
    let Arguments { source, trace: path, strict, board, diagrams: folder, .. } = arguments;
    // A board's top level and a strict comparison both need the core.
    let needs_core = *strict || board.is_some();
    source.need(if needs_core { &[Part::Rules, Part::Drive] } else { &[Part::Rules] })?;
    let (design, routes) = source.design_with_routes(board.as_deref())?;
    let options = Options {
        maps: arguments.map.clone(),
        skew: arguments.skew,
        routes: routes.unwrap_or_default(),
        point: match arguments.probes {
            Probes::Core => ProbePoint::Core,
            Probes::Header => ProbePoint::Header,
            Probes::Socket => ProbePoint::Socket,
        },
        keeps_excerpts: folder.is_some(),
    };
    let (plan, lighting) = (&design.plan, &arguments.lighting);
    let inputs = [("the trace", Some(&**path)), ("--scene", lighting.scene.as_deref())];
    let context = || format!("cannot check {path:?}");
    // What the pins alone give: the notes, the failures and the diagrams' files.
    let judge = |outcome: &Outcome| {
        let mut failures = outcome.failures(*strict);
        failures.extend(outcome.unmet(&arguments.require)?);
        let drawn = folder.iter().flat_map(|it| diagrams::drawn(it, &plan.sensor.name, outcome));
        let (paths, drawings): (Vec<_>, Vec<_>) = drawn.unzip();
        check_paths(source, plan, &inputs, paths.iter().map(|path| ("--diagrams", Some(&**path))))?;
        // There may be more diagrams than a process can have open files.
        for (path, svg) in paths.iter().zip(&drawings) {
            Draft::with(path, svg.as_bytes())?.keep()?;
        }
        let wrote =
            |folder| format!("wrote {} to {folder:?}\n", counted(paths.len() as u64, "diagram"));
        anyhow::Ok((folder.iter().map(wrote).collect::<String>(), failures, paths))
    };
    let (mut report, paths) = if let Some(image) = &arguments.image {
        source.need(&[Part::Drive, Part::Charge])?;
        check_paths(source, plan, &inputs, [("--image", Some(&**image))])?;
        let (light, image) =
            (lighting.options(&design)?, ImageFile::open(Some(image), arguments.stretch, &design)?);
        let trial = Trial { design: &design, judging: &options, lighting: &light };
        let mut findings =
            arguments.open().and_then(|trace| of_trace(&trial, trace)).with_context(context)?;
        let (notes, failures, paths) = judge(&findings.outcome)?;
        let wanted = Wanted { design: &design, lighting, image, frames: None };
        (wanted.report(&mut findings, notes, failures, Vec::new())?, paths)
    } else {
        ensure!(
            lighting.scene.is_none() && !lighting.realistic,
            "--scene and --realistic need --image"
        );
        let outcome = arguments
            .open()
            .and_then(|trace| verify(&design, trace, &options))
            .with_context(context)?;
        let (notes, failures, paths) = judge(&outcome)?;
        (report(&outcome, &notes, &failures), paths)
    };
    if folder.is_some() {
        report.json["diagrams"] = paths.iter().map(|path| path.display().to_string()).collect();
    }
    Ok(report)
}

/// Tells the warnings of `outcome`, and gives its verdict. The text has the lines `notes` before the
/// `failures`.
pub fn report(outcome: &Outcome, notes: &str, failures: &[String]) -> Report {
    outcome.warnings.iter().for_each(output::warn);
    let (text, json) = (text::of(outcome, notes, failures), json::of(outcome, failures));
    Report { text, json, passed: failures.is_empty() }
}
