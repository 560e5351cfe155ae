//! The engines side by side on whole frames. It prints the tables of `docs/performance.md`.

use std::path::Path;
use std::sync::Arc;
use std::time::{Duration, Instant};

use anyhow::{Result, ensure};
use peak_alloc::PeakAlloc;
use pixseq_engine::PortSet;
use pixseq_model::Scene;
use pixseq_plan::Document;
use pixseq_sim::{Design, EngineChoice, Layout, Options, Run};
use pixseq_spec::Ticks;
use rand::prelude::*;

#[global_allocator]
static HEAP: PeakAlloc = PeakAlloc;

const REPEATS: usize = 5;
/// The reference engine is stopped once it has taken this many times as long as the compiled one.
const REFERENCE_ALLOWANCE: u32 = 40;

struct Case<'a> {
    design: &'a Design,
    engine: EngineChoice,
    frames: u64,
    times: Vec<Duration>,
    peak_bytes: usize,
    ticks: Ticks,
}

impl<'a> Case<'a> {
    fn new(design: &'a Design, engine: EngineChoice, frames: u64) -> Self {
        Self { design, engine, frames, times: Vec::new(), peak_bytes: 0, ticks: Ticks(0) }
    }

    /// Times the run, leaving out the building of the engine.
    fn measure(&mut self, scene: &Arc<Scene>) -> Result<()> {
        HEAP.reset_peak_usage();
        let run = Run::new(
            self.design,
            Options { engine: self.engine.clone(), ..Options::new(Arc::clone(scene)) },
        )?;
        let started = Instant::now();
        let verdict = run.take(self.frames)?;
        self.times.push(started.elapsed());
        ensure!(verdict.failures().is_empty(), "{:?}", verdict.failures());
        (self.peak_bytes, self.ticks) = (HEAP.peak_usage(), verdict.ticks);
        Ok(())
    }
}

fn median(times: &[Duration]) -> Duration {
    let mut times = times.to_vec();
    times.sort();
    times[times.len() / 2]
}

/// How far the reference engine gets in `allowance`, and how long that took.
fn reference(design: &Design, scene: &Arc<Scene>, allowance: Duration) -> (Ticks, Duration) {
    let (started, mut reached) = (Instant::now(), Ticks(0));
    let mut progress = |now| {
        reached = now;
        started.elapsed() < allowance
    };
    let options = Options {
        engine: EngineChoice::Reference,
        progress: Some(&mut progress),
        ..Options::new(Arc::clone(scene))
    };
    // Being stopped is the expected outcome.
    _ = pixseq_sim::simulate(design, options, 1);
    (reached, started.elapsed())
}

/// Each `repeat` watches another output, so that the engine cannot reuse an earlier one's code.
fn compile_time(design: &Design, repeat: usize) -> Result<Duration> {
    let started = Instant::now();
    let netlist = design.netlist()?;
    let watched = PortSet::outputs(netlist.ports()).iter().nth(repeat).into_iter().collect();
    EngineChoice::Compiled.start(design, &netlist, &watched)?;
    Ok(started.elapsed())
}

/// Reads, schedules and plans a list of evenly spread 5 x 5 regions.
fn schedule_time(count: usize, folder: &Path) -> Result<Duration> {
    let mut rng = StdRng::seed_from_u64(0);
    let star = |_| format!("{},{},5,5\n", rng.random_range(0..=1915), rng.random_range(0..=4603));
    let path = folder.join("stars.csv");
    std::fs::write(
        &path,
        format!("x,y,width,height\n{}", (0..count).map(star).collect::<String>()),
    )?;
    let mut document = Document::of_sensor("cis113");
    document.set(&format!("regions={}", path.display()))?;
    let time = |_| {
        let started = Instant::now();
        Design::new(&pixseq::built_in::sensors(), &document).map(|_| started.elapsed())
    };
    Ok(median(&(0..REPEATS).map(time).collect::<Result<Vec<_>, _>>()?))
}

fn main() -> Result<()> {
    let scheduling = schedule_time(10_000, Path::new(env!("CARGO_TARGET_TMPDIR")))?;
    println!("Reading and scheduling 10 000 regions takes {} ms.", scheduling.as_millis());
    let cache = Path::new(env!("CARGO_TARGET_TMPDIR")).join("verilator");
    let chosen: Vec<_> = std::env::args().skip(1).filter(|word| !word.starts_with('-')).collect();
    for sensor in pixseq::built_in::sensors().iter() {
        let sensor = sensor.facts();
        if !chosen.is_empty() && !chosen.contains(&sensor.name) {
            continue;
        }
        let mut design =
            Design::new(&pixseq::built_in::sensors(), &Document::of_sensor(&sensor.name))?;
        // An area CCD's frame would take hours in all these ways, and has a benchmark of its own.
        if chosen.is_empty() && matches!(design.layout(), Layout::Sections) {
            continue;
        }
        if design.plan.line_period.is_some() {
            // A line sensor's frame is as long as one likes.
            design = design.with(&["window.height=100"])?;
        }
        let long = design.with(&["exposure=10min"])?;
        let scene = Arc::new(design.scene("noise").expect("it is built in"));
        let mut cases = [
            Case::new(&design, EngineChoice::Compiled, 1),
            Case::new(&design, EngineChoice::Verilator(cache.clone()), 1),
            Case::new(&design, EngineChoice::CompiledWithoutJumps, 1),
            Case::new(&long, EngineChoice::Compiled, 1),
            Case::new(&design, EngineChoice::Compiled, 2),
            Case::new(&design, EngineChoice::Compiled, 20),
        ];
        // In turns, so that a busy spell of the machine falls on all alike.
        for repeat in 0..REPEATS {
            let mut due = cases.iter_mut().filter(|case| case.frames == 1 || repeat == 0);
            due.try_for_each(|case| case.measure(&scene))?;
        }
        let [compiled, verilator, stepped, long, few, many] =
            cases.each_ref().map(|case| median(&case.times));
        let (reached, waited) = reference(&design, &scene, compiled * REFERENCE_ALLOWANCE);
        let compiling =
            (0..REPEATS).map(|repeat| compile_time(&design, repeat)).collect::<Result<Vec<_>>>()?;

        let ticks = cases[0].ticks.0 as f64;
        println!(
            "\n### {}\n\nOne frame, {:.1} million ticks from power-up.\n",
            sensor.name,
            ticks / 1e6
        );
        println!("| Run | Time | Against the first |\n|---|---|---|");
        let row = |what: &str, time: Duration| {
            println!(
                "| {what} | {:.2} s | {:.2} |",
                time.as_secs_f64(),
                time.div_duration_f64(compiled)
            );
        };
        row("`compiled`", compiled);
        row("`compiled`, without jumps", stepped);
        row("`compiled`, ten-minute exposure", long);
        row("`verilator`", verilator);
        row(
            &format!(
                "`reference`, stopped at {:.1} % of the ticks",
                100.0 * reached.0 as f64 / ticks
            ),
            waited,
        );
        let megabytes = |case: &Case<'_>| case.peak_bytes as f64 / 1e6;
        println!(
            "\n20 frames take {:.1} times as long as 2, with a peak heap of {:.1} MB against {:.1} MB.\n\
             Lowering and compiling the design takes {} ms.",
            many.div_duration_f64(few),
            megabytes(&cases[5]),
            megabytes(&cases[4]),
            median(&compiling).as_millis()
        );
    }
    Ok(())
}
