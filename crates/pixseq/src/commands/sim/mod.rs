//! `pixseq sim`.

pub mod cutouts;
pub mod image;
mod lighting;
pub mod picture;
mod sections;
pub mod verdict;
mod verilog;

use std::io::Write;
use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use pixseq_link::Label;
use pixseq_netlist::Port;
use pixseq_plan::{Kind, Plan};
use pixseq_report::{Spectrum, Stamp};
use pixseq_sim::{EngineChoice, Options, Run, Trace, Verdict, Waveform};
use pixseq_spec::{Hertz, Part, Seconds, Ticks};
use pixseq_verify::{AtSensor, DriverMonitor};

use super::Report;
use crate::input::{Source, warn_of_drivers};
use crate::output::{self, Draft};
use crate::progress;
use image::{Form, Shown};
pub use lighting::Lighting;

/// Run the design against the sensor's model, and give a verdict on its pins and pixels
#[derive(clap::Args)]
#[command(
    after_help = "Example: pixseq sim cis115 --scene moon.png --realistic --image frame.fits"
)]
pub struct Arguments {
    #[command(flatten)]
    source: Source,
    /// Plan for one of `pixseq boards` or a board file, and hold the pins to the rules behind its
    /// drivers too
    #[arg(long)]
    board: Option<String>,
    /// How many frames to take [default: 1, or 2 with --verilog]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u64).range(1..=MOST_FRAMES))]
    frames: Option<u64>,
    #[command(flatten)]
    lighting: Lighting,
    /// Write the last frame as a 16-bit .png or .fits. If it is one line: as an .svg plot, or every
    /// frame as .csv
    #[arg(long, value_name = "FILE")]
    image: Option<PathBuf>,
    /// Scale --image for viewing, from black at its darkest pixel to white at its brightest
    #[arg(long, requires = "image", conflicts_with = "cutouts")]
    stretch: bool,
    /// Write each region of the last frame as an extension of a .fits file
    #[arg(long, value_name = "FILE")]
    cutouts: Option<PathBuf>,
    /// Write each region's flux in each frame as CSV
    #[arg(long, value_name = "FILE")]
    flux: Option<PathBuf>,
    /// Write the core's ports as a waveform
    #[arg(long, value_name = "FILE")]
    vcd: Option<PathBuf>,
    /// Start the waveform this long after the start of the run
    #[arg(long, value_name = "TIME", requires = "vcd")]
    vcd_from: Option<Seconds>,
    /// End the waveform this long after the start of the run
    #[arg(long, value_name = "TIME", requires = "vcd")]
    vcd_to: Option<Seconds>,
    /// What executes the design
    #[arg(long, value_enum, default_value_t = Engine::Compiled)]
    engine: Engine,
    #[command(flatten)]
    own: verilog::Arguments,
}

pub const MOST_FRAMES: u64 = 1_000_000;

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Engine {
    /// The netlist as native code
    Compiled,
    /// rust-hdl's own execution; very slow
    Reference,
    /// The emitted Verilog under Verilator, which must be installed
    Verilator,
}

impl Arguments {
    fn engine(&self) -> Result<EngineChoice> {
        Ok(match self.engine {
            Engine::Compiled => EngineChoice::Compiled,
            Engine::Reference => EngineChoice::Reference,
            Engine::Verilator => EngineChoice::Verilator(verilator_cache()?),
        })
    }

    /// The ticks of `clock` that --vcd covers.
    fn vcd_window(&self, clock: Hertz) -> Result<RangeInclusive<Ticks>> {
        let (from, to) = (self.vcd_from.unwrap_or(Seconds::ns(0)), self.vcd_to);
        if let Some(to) = to {
            ensure!(from < to, "--vcd-to {to} is not after --vcd-from {from}");
        }
        Ok(clock.nearest(from)..=to.map_or(Ticks(u64::MAX), |to| clock.nearest(to)))
    }

    /// Ends `waveform` at the tick `now` of `clock`.
    fn finish_vcd(
        &self,
        waveform: Option<Waveform<&mut Draft>>,
        clock: Hertz,
        now: Ticks,
    ) -> Result<()> {
        if let (Some(false), Some(from)) =
            (waveform.map(|it| it.finish(now)).transpose()?, self.vcd_from)
        {
            output::warn(format_args!(
                "the run ended at {}, before --vcd-from {from}",
                clock.duration(now)
            ));
        }
        Ok(())
    }
}

fn verilator_cache() -> Result<PathBuf> {
    let cache = dirs::cache_dir().context("there is no cache folder; set XDG_CACHE_HOME")?;
    Ok(cache.join("pixseq").join("verilator"))
}

/// Refuses to write over an input, or twice to one file. Each of `outputs` has its flag.
pub fn check_paths<'a>(
    source: &Source,
    plan: &Plan,
    inputs: &[(&'a str, Option<&Path>)],
    outputs: impl IntoIterator<Item = (&'a str, Option<&'a Path>)>,
) -> Result<()> {
    let mut always = vec![("the configuration", Some(&*source.config))];
    always.extend(plan.config.files().filter_map(|(key, file)| match key.kind {
        Kind::File { role, .. } => Some((role, Some(&*file.path))),
        _ => None,
    }));
    let bases = crate::described::bases(&plan.sensor);
    always.extend(bases.map(|path| ("a base of the sensor's description", Some(&**path))));
    check_apart(&[&always[..], inputs].concat(), outputs)
}

/// [`check_paths`], for a command that has no configuration.
pub fn check_apart<'a>(
    inputs: &[(&str, Option<&Path>)],
    outputs: impl IntoIterator<Item = (&'a str, Option<&'a Path>)>,
) -> Result<()> {
    let resolve = |path: &Path| output::real_path(path).ok();
    let mut taken: Vec<_> =
        inputs.iter().filter_map(|&(what, path)| Some((what, resolve(path?)))).collect();
    for (flag, path) in outputs {
        let Some(path) = path else { continue };
        if let Some((what, _)) = taken.iter().find(|(_, other)| *other == resolve(path)) {
            anyhow::bail!("{flag} {path:?} is also {what}; choose another name");
        }
        taken.push((flag, resolve(path)));
    }
    Ok(())
}

/// All that follow the ports of one run.
struct Traces<'a>(Vec<&'a mut dyn Trace>);

impl Trace for Traces<'_> {
    fn begin(&mut self, ports: &[Port]) -> Result<()> {
        self.0.iter_mut().try_for_each(|trace| trace.begin(ports))
    }

    fn change(&mut self, now: Ticks, index: usize, value: u128) -> Result<()> {
        self.0.iter_mut().try_for_each(|trace| trace.change(now, index, value))
    }
}

fn warn_of_size(bytes: u64) {
    output::warn(format_args!(
        "the waveform will take about {:.1} GB; stop with Ctrl-C, and give --vcd-from and --vcd-to or a smaller window",
        bytes as f64 / 1e9
    ));
}

/// Adds what is broken only behind a board's drivers.
fn add_drivers(verdict: &mut Verdict, at_sensor: &AtSensor) {
    for (violation, rule) in at_sensor.violations().zip(&at_sensor.broken) {
        if verdict.violations.iter().all(|known| known.rule != violation.rule) {
            verdict.violation_count += rule.violations;
            verdict.violations.push(violation);
        }
    }
    verdict.violations.sort_by_key(|violation| violation.at);
    verdict.faults.extend(at_sensor.faults.iter().cloned());
}

pub fn run(arguments: &Arguments) -> Result<Report> {
    arguments.source.need(&[Part::Drive, Part::Charge])?;
    if arguments.own.is_given() {
        return verilog::run(arguments);
    }
    let (mut design, routes) = arguments.source.design_with_routes(arguments.board.as_deref())?;
    let plan = &design.plan;
    let outputs = [
        ("--image", arguments.image.as_deref()),
        ("--cutouts", arguments.cutouts.as_deref()),
        ("--flux", arguments.flux.as_deref()),
        ("--vcd", arguments.vcd.as_deref()),
    ];
    let inputs = [
        ("--scene", arguments.lighting.scene.as_deref()),
        ("--board", arguments.board.as_deref().map(Path::new)),
    ];
    check_paths(&arguments.source, plan, &inputs, outputs)?;
    arguments.cutouts.as_deref().map(cutouts::check_name).transpose()?;
    let form = arguments.image.as_deref().map(|path| Form::of("--image", path, arguments.stretch));
    let (form, label, line) = (form.transpose()?, Label::of(&design), design.line());
    form.map(|form| form.check(&label).map(|()| form.advise(&label))).transpose()?;
    let (window, frames) = (arguments.vcd_window(plan.clock)?, arguments.frames.unwrap_or(1));

    let mut options =
        Options { engine: arguments.engine()?, ..arguments.lighting.options(&design)? };
    // Open the output files first, so that a path that cannot be written is reported before a long
    // run.
    let open = |path: &Option<PathBuf>| path.as_deref().map(Draft::new).transpose();
    let (mut image, mut cutouts) = (open(&arguments.image)?, open(&arguments.cutouts)?);
    arguments.flux.iter().try_for_each(|_| cutouts::check_has_flux(&design.geometry()))?;
    let (mut flux, mut vcd) = (open(&arguments.flux)?, open(&arguments.vcd)?);
    let regions = cutouts::Regions::new(design.framing.cutouts(), plan.window, plan.frame.skew);
    flux.iter_mut().try_for_each(|draft| draft.write_all(cutouts::FLUX_HEADS.as_bytes()))?;
    let mut table = image.as_mut().filter(|_| form == Some(Form::Table));
    table.iter_mut().try_for_each(|it| it.write_all(Spectrum::heads(plan.planes).as_bytes()))?;
    let scope = format!("{}_sequencer", plan.sensor.name);
    let length = Run::length(plan, frames);
    let waveform = vcd.as_mut().map(|draft| Waveform::new(draft, &scope, plan.clock, window));
    let mut waveform = waveform.map(|waveform| waveform.with_alarm(warn_of_size, length));
    let mut drivers = DriverMonitor::new(&design, &routes.unwrap_or_default())?;
    let mut traces = Traces(Vec::new());
    traces.0.extend(waveform.as_mut().map(|waveform| waveform as &mut dyn Trace));
    traces.0.extend(drivers.needs_pins().then_some(&mut drivers as &mut dyn Trace));
    options.trace = (!traces.0.is_empty()).then_some(&mut traces as &mut dyn Trace);
    progress::catch_interrupts();
    let mut show = progress::bar("simulating");
    let mut bar = |now: Ticks| show(now.0, length.0);
    options.progress = Some(&mut bar);
    let mut stamp = Stamp::simulated(plan, 0, Ticks(0));
    let mut verdict = Run::new(&design, options)?.take_each(frames, |start, frame| {
        stamp = Stamp::simulated(plan, stamp.frame + 1, start);
        let cut = |window| design.cut(frame, window);
        if let Some(draft) = &mut table {
            draft
                .write_all(Spectrum::of(&line, &cut(plan.window).pixels).rows(stamp).as_bytes())?;
        }
        let Some(draft) = &mut flux else { return Ok(()) };
        let fluxes =
            regions.fluxes(stamp.frame, |_| (stamp.time_s, None), plan.black_level, &line, cut)?;
        Ok(draft.write_all(&fluxes)?)
    })?;
    drop(show);
    let at_sensor = drivers.finish();
    add_drivers(&mut verdict, &at_sensor);

    if arguments.engine == Engine::Compiled && verdict.engine != "compiled" {
        output::tell(&"warning: native code cannot be made here, so the reference engine ran");
    }
    arguments.finish_vcd(waveform, plan.clock, verdict.ticks)?;
    let mut files: Vec<_> = arguments.vcd.iter().chain(&arguments.flux).collect();
    match verdict.image.as_ref().filter(|frame| !frame.pixels.is_empty()) {
        Some(frame) => {
            let (window, cards) = (
                plan.window,
                picture::cards(&design, &arguments.lighting, frames, arguments.stretch),
            );
            if let Some((draft, form)) = image.as_mut().zip(form.filter(|&it| it != Form::Table)) {
                let shown = Shown { sensor: &plan.sensor.name, line: &line, stamp, cards: &cards };
                shown.write(draft, form, design.cut(frame, window), arguments.stretch)?;
            }
            if let Some(draft) = &mut cutouts {
                regions.write_cutouts(draft, &cards, |window| design.cut(frame, window))?;
            }
            files.extend(arguments.image.iter().chain(&arguments.cutouts));
        }
        None => (image, cutouts) = (None, None),
    }
    output::publish([image, cutouts, flux, vcd].into_iter().flatten())?;
    warn_of_drivers(&mut design, &at_sensor);
    Ok(verdict::report(&design, &verdict, &files))
}
