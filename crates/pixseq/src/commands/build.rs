//! `pixseq build`.

use std::path::{Path, PathBuf};

use anyhow::Result;
use pixseq_board::flow::{Area, Flow, Loader, Timing};
use pixseq_board::{Board, Top};
use serde_json::json;

use super::{Report, check};
use crate::input::Source;
use crate::output::{self, Draft};
use crate::progress;
use crate::sources::{Files, Naming, written};
use crate::table::table;

/// Synthesise, route and pack a bitstream that meets timing
#[derive(clap::Args)]
#[command(after_help = "Example: pixseq build kli2113 --board icebreaker --program")]
pub struct Arguments {
    #[command(flatten)]
    source: Source,
    /// One of `pixseq boards`, or a board file
    #[arg(long)]
    board: String,
    /// The folder to write to [default: build/<sensor>-<board>]
    #[arg(short, long, value_name = "DIR")]
    output: Option<PathBuf>,
    #[command(flatten)]
    naming: Naming,
    /// Place with this seed only [default: from 1 up, until timing is met]
    #[arg(long)]
    seed: Option<u32>,
    /// Load the bitstream with openFPGALoader
    #[arg(long)]
    program: bool,
}

/// The seeds that are tried.
const SEEDS: u32 = 5;
/// Another seed seldom gains more than this part of the clock.
const LUCK: f64 = 0.15;

/// The part of its clock by which the worst of `timings` is fast enough.
fn margin(timings: &[Timing]) -> f64 {
    timings.iter().map(|timing| timing.fmax_hz / timing.needed_hz - 1.0).fold(f64::MAX, f64::min)
}

/// The first seed that meets timing, which is then the last that was routed, or else the best.
fn route(flow: &mut Flow, top: &Top<'_>, only: Option<u32>) -> Result<(u32, Vec<Timing>)> {
    let mut best: Option<(u32, Vec<Timing>)> = None;
    for seed in only.map_or(1..=SEEDS, |seed| seed..=seed) {
        output::tell(&format_args!("placing and routing with seed {seed}"));
        let timings = flow.route_top(top, seed)?;
        let gained = margin(&timings);
        if best.as_ref().is_none_or(|best| gained > margin(&best.1)) {
            best = Some((seed, timings));
        }
        if !(-LUCK..0.0).contains(&gained) {
            break;
        }
    }
    Ok(best.unwrap_or_default())
}

fn figures(area: &Area, timings: &[Timing]) -> String {
    let Area { luts, flip_flops, rams, multipliers } = area;
    let mhz = |hz: f64| format!("{:.2} MHz", hz / 1e6);
    let row = |timing: &Timing| {
        let slack = format!("{:.2} ns", timing.slack() * 1e9);
        [timing.clock.clone(), mhz(timing.needed_hz), mhz(timing.fmax_hz), slack]
    };
    format!(
        "area: {luts} LUTs, {flip_flops} flip-flops, {rams} block RAMs, {multipliers} multipliers\n"
    ) + &table(["clock", "needs", "Fmax", "slack"], timings.iter().map(row))
}

pub fn run(arguments: &Arguments) -> Result<Report> {
    let board = Board::find(&arguments.board)?;
    let (design, target) = arguments.source.design_on(&board)?;
    let (plan, netlist) = (&design.plan, design.netlist()?);
    let name = arguments.naming.name(plan);
    let top = Top::new(&target, &name, plan, netlist.ports())?;
    let default = || Path::new("build").join(format!("{}-{}", plan.sensor.name, board.name));
    let folder = arguments.output.clone().unwrap_or_else(default);
    let mut files = Files::of(&name, &design, &netlist, Some(&top))?;

    // The tools get Ctrl-C too, and their folder is then removed.
    progress::catch_interrupts();
    let mut flow = Flow::new(&board.fpga)?;
    let loader = arguments.program.then(|| Loader::new(&board)).transpose()?;
    files.files.iter().try_for_each(|(name, bytes)| flow.add(name, bytes))?;
    output::tell(&"synthesising");
    let area = flow.synthesise_top(&top)?;
    let (seed, timings) = route(&mut flow, &top, arguments.seed)?;

    let passed = margin(&timings) >= 0.0;
    let (paths, bitstream, verdict) = if passed {
        let (ending, bitstream) = flow.pack()?;
        let file = format!("{}{ending}", top.module());
        files.files.extend([
            (format!("{name}_build.log"), flow.log.into_bytes()),
            (file.clone(), bitstream),
        ]);
        (files.publish(&folder)?, Some(folder.join(file)), "PASS: timing is met".to_owned())
    } else {
        let log = folder.join(format!("{name}_failed.log"));
        output::publish([Draft::with(&log, flow.log.as_bytes())?])?;
        let reachable = (plan.clock.as_f64() * (1.0 + margin(&timings)) / 1e6).floor();
        let verdict = format!(
            "FAIL: timing is not met, and no bitstream was made; try --set clock={reachable}MHz"
        );
        (vec![log], None, verdict)
    };
    if let Some((loader, bitstream)) = loader.zip(bitstream.as_ref()) {
        loader.program(bitstream)?;
    }

    let (wrote, paths) = written(&paths);
    let text = format!("{}{}\n{wrote}{verdict}\n", check::headline(plan), figures(&area, &timings));
    let clocks = timings.iter().map(|timing| {
        json!({ "clock": timing.clock, "needed_hz": timing.needed_hz, "fmax_hz": timing.fmax_hz, "slack_s": timing.slack() })
    });
    let json = json!({
        "passed": passed,
        "board": board.name,
        "bitstream": bitstream.map(|path| path.display().to_string()),
        "area": area,
        "fmax_hz": timings.first().map(|timing| timing.fmax_hz),
        "slack_s": timings.iter().map(Timing::slack).reduce(f64::min),
        "clocks": clocks.collect::<Vec<_>>(),
        "seed": seed,
        "files": paths,
        "plan": check::to_json(plan),
    });
    Ok(Report { text, json, passed })
}
