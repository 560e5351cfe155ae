//! `pixseq sim --verilog`.

use std::path::{Path, PathBuf};

use anyhow::Result;
use pixseq_cosim::{Drive, Sources, Trial, of_verilog};
use pixseq_sim::{Run, Waveform};
use pixseq_spec::{PICOSECONDS, Seconds, Ticks};
use pixseq_verify::{Options, ProbePoint};

use super::{check_paths, verilator_cache, warn_of_size};
use crate::commands::Report;
use crate::commands::foreign::{ImageFile, Wanted};
use crate::output::Draft;
use crate::progress;

/// A sensor is full of charge at power-up, and a design need not discard the frame that clears it.
const FRAMES: u64 = 2;

#[derive(clap::Args)]
#[group(id = "own")]
#[command(next_help_heading = "Your own design")]
pub struct Arguments {
    /// Run these files under Verilator in place of pixseq's core, at the configuration's `clock`
    #[arg(long, value_name = "FILE", num_args = 1.., requires = "top", conflicts_with_all = ["engine", "cutouts", "flux"])]
    verilog: Vec<PathBuf>,
    /// Their top module
    #[arg(long, value_name = "NAME", requires = "verilog")]
    top: Option<String>,
    /// The port that has a pin, or the clock, reset, trigger or a part of the stream. ~PORT is
    /// inverted; an empty PORT leaves it out
    #[arg(long, value_name = "PIN=PORT", requires = "verilog")]
    map: Vec<String>,
    /// Hold another input at this level [default: 0]
    #[arg(long, value_name = "PORT=NUMBER", requires = "verilog")]
    input: Vec<String>,
    /// Set a parameter of the top module
    #[arg(long, value_name = "NAME=VALUE", requires = "verilog")]
    param: Vec<String>,
    /// Give up after this time of the simulation [default: four times what the frames should take]
    #[arg(long, value_name = "TIME", requires = "verilog")]
    duration: Option<Seconds>,
}

impl Arguments {
    pub fn is_given(&self) -> bool {
        !self.verilog.is_empty()
    }
}

pub(super) fn run(arguments: &super::Arguments) -> Result<Report> {
    let super::Arguments { source, board, lighting, own, .. } = arguments;
    let (design, routes) = source.design_with_routes(board.as_deref())?;
    let (plan, frames) = (&design.plan, arguments.frames.unwrap_or(FRAMES));
    let mut inputs =
        vec![("--scene", lighting.scene.as_deref()), ("--board", board.as_deref().map(Path::new))];
    inputs.extend(own.verilog.iter().map(|file| ("--verilog", Some(&**file))));
    let outputs = [("--image", arguments.image.as_deref()), ("--vcd", arguments.vcd.as_deref())];
    check_paths(source, plan, &inputs, outputs)?;
    let (window, light) = (arguments.vcd_window(PICOSECONDS)?, lighting.options(&design)?);
    let image = ImageFile::open(arguments.image.as_deref(), arguments.stretch, &design)?;
    let mut vcd = arguments.vcd.as_deref().map(Draft::new).transpose()?;

    let top = own.top.as_deref().unwrap_or_default();
    let length = Ticks(plan.clock.picoseconds(Run::length(plan, frames)));
    let waveform =
        vcd.as_mut().map(|draft| Waveform::new(draft, top, plan.clock, window).in_picoseconds());
    let mut waveform = waveform.map(|waveform| waveform.with_alarm(warn_of_size, length));
    let routes = routes.unwrap_or_default();
    let judging =
        Options { maps: own.map.clone(), routes, point: ProbePoint::Core, ..Options::default() };
    progress::catch_interrupts();
    let mut bar = progress::bar("simulating");
    let mut findings = of_verilog(
        &Trial { design: &design, judging: &judging, lighting: &light },
        &Sources { files: &own.verilog, top, parameters: &own.param },
        Drive {
            cache: &verilator_cache()?,
            inputs: &own.input,
            frames,
            duration: own.duration,
            trace: waveform.as_mut().map(|waveform| waveform as _),
            progress: &mut bar,
        },
    )?;
    drop(bar);
    arguments.finish_vcd(waveform, PICOSECONDS, Ticks(findings.outcome.span.1.0 as u64))?;
    let (failures, others) = (findings.outcome.failures(false), arguments.vcd.clone().zip(vcd));
    let wanted = Wanted { design: &design, lighting, image, frames: Some(frames) };
    wanted.report(&mut findings, String::new(), failures, others.into_iter().collect())
}
