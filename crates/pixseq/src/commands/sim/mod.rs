//! `pixseq sim`.

mod picture;
mod verdict;

use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::{Context, Result, ensure};
use pixseq_model::Realism;
use pixseq_sim::{EngineChoice, Options, Run, Trace, Waveform};
use pixseq_spec::{Seconds, Ticks};

use super::Report;
use crate::input::Source;
use crate::output::{self, Draft};
use crate::progress;

/// Run the design against the sensor's model, and give a verdict on its pins and pixels
#[derive(clap::Args)]
#[command(
    after_help = "Example: pixseq sim cis115 --scene moon.png --realistic --image frame.fits"
)]
pub struct Arguments {
    #[command(flatten)]
    source: Source,
    /// How many frames to take
    #[arg(long, default_value_t = 1, value_name = "N", value_parser = clap::value_parser!(u64).range(1..=MOST_FRAMES))]
    frames: u64,
    #[arg(long, value_name = "S", help = picture::scene_help())]
    scene: Option<PathBuf>,
    /// The time in which a pixel collects the scene's value, in electrons [default: the exposure]
    #[arg(long, value_name = "TIME")]
    scene_exposure: Option<Seconds>,
    /// Add the datasheet's noise, dark current, lag, non-uniformity and saturation
    #[arg(long)]
    realistic: bool,
    /// Picks the fixed pattern and the noise of --realistic
    #[arg(long, default_value_t = 0, value_name = "N")]
    seed: u64,
    /// Write the last frame as a 16-bit .png or .fits
    #[arg(long, value_name = "FILE")]
    image: Option<PathBuf>,
    /// Write the core's ports as a waveform
    #[arg(long, value_name = "FILE")]
    vcd: Option<PathBuf>,
    /// Start the waveform this long after the run
    #[arg(long, value_name = "TIME", requires = "vcd")]
    vcd_from: Option<Seconds>,
    /// End the waveform this long after the start of the run
    #[arg(long, value_name = "TIME", requires = "vcd")]
    vcd_to: Option<Seconds>,
    /// What executes the design
    #[arg(long, value_enum, default_value_t = Engine::Compiled)]
    engine: Engine,
}

const MOST_FRAMES: u64 = 1_000_000;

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
            Engine::Verilator => {
                let cache =
                    dirs::cache_dir().context("there is no cache folder; set XDG_CACHE_HOME")?;
                EngineChoice::Verilator(cache.join("pixseq").join("verilator"))
            }
        })
    }

    /// Refuses to write over an input, or twice to one file.
    fn check_paths(&self) -> Result<()> {
        let resolve = |path: &Path| path.canonicalize().or_else(|_| std::path::absolute(path)).ok();
        let inputs =
            [("the configuration", Some(&self.source.config)), ("--scene", self.scene.as_ref())];
        let mut taken: Vec<_> =
            inputs.into_iter().filter_map(|(what, path)| Some((what, resolve(path?)))).collect();
        for (flag, path) in [("--image", &self.image), ("--vcd", &self.vcd)] {
            let Some(path) = path else { continue };
            if let Some((what, _)) = taken.iter().find(|(_, other)| *other == resolve(path)) {
                anyhow::bail!("{flag} {path:?} is also {what}; choose another name");
            }
            taken.push((flag, resolve(path)));
        }
        Ok(())
    }
}

pub fn run(arguments: &Arguments) -> Result<Report> {
    let design = arguments.source.design()?;
    let plan = &design.plan;
    arguments.check_paths()?;
    let format = arguments.image.as_deref().map(picture::format).transpose()?;
    let scene = picture::scene(arguments.scene.as_deref(), plan)?;
    let (from, to) = (arguments.vcd_from.unwrap_or(Seconds::ns(0)), arguments.vcd_to);
    if let Some(to) = to {
        ensure!(from < to, "--vcd-to {to} is not after --vcd-from {from}");
    }
    let window = plan.clock.nearest(from)..=to.map_or(Ticks(u64::MAX), |to| plan.clock.nearest(to));

    let mut options = Options::new(Arc::new(scene));
    options.engine = arguments.engine()?;
    if let Some(time) = arguments.scene_exposure {
        let ticks = plan.clock.nearest(time);
        ensure!(ticks > Ticks(0), "--scene-exposure {time} is shorter than the limit of one tick");
        options.scene_exposure = Some(ticks);
    }
    if arguments.realistic {
        options.realism = Realism::Realistic { seed: arguments.seed };
    }
    // Opened first, so that a path that cannot be written does not cost a run.
    let mut image = arguments.image.as_deref().map(Draft::new).transpose()?;
    let mut vcd = arguments.vcd.as_deref().map(Draft::new).transpose()?;
    let scope = format!("{}_sequencer", plan.sensor.name);
    let mut waveform = vcd.as_mut().map(|draft| Waveform::new(draft, &scope, plan.clock, window));
    options.trace = waveform.as_mut().map(|waveform| waveform as &mut dyn Trace);
    progress::catch_interrupts();
    let mut bar = progress::bar(Run::length(plan, arguments.frames));
    options.progress = Some(&mut bar);
    let verdict = pixseq_sim::simulate(&design, options, arguments.frames)?;
    drop(bar);

    if arguments.engine == Engine::Compiled && verdict.engine != "compiled" {
        output::tell(&"warning: native code cannot be made here, so the reference engine ran");
    }
    if let Some(waveform) = waveform
        && !waveform.finish(verdict.ticks)?
    {
        let end = plan.clock.duration(verdict.ticks);
        output::tell(&format_args!("warning: the run ended at {end}, before --vcd-from {from}"));
    }
    let mut files: Vec<_> = arguments.vcd.iter().collect();
    match (&mut image, format, &verdict.image) {
        (Some(draft), Some(format), Some(frame)) if !frame.pixels.is_empty() => {
            let cards = picture::cards(plan, arguments);
            pixseq_image::write(
                draft,
                format,
                plan.window.width,
                plan.window.height,
                &design.cut(frame, plan.window),
                &cards,
            )?;
            files.extend(&arguments.image);
        }
        _ => image = None,
    }
    output::publish(image.into_iter().chain(vcd))?;
    Ok(verdict::report(plan, &verdict, &files))
}
