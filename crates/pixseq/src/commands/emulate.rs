//! `pixseq emulate`.

use std::io::Write;

use anyhow::{Context, Result, ensure};
use pixseq_emulator::parts::Stalls;
use pixseq_emulator::{Board, Fittings, Server};
use pixseq_link::{Kind, LinkSetup};
use pixseq_plan::{Plan, Trigger};
use pixseq_sim::Design;
use pixseq_spec::words::{brief, counted};
use pixseq_spec::{Hertz, Part, Seconds, Ticks};
use serde_json::json;

use super::Report;
use super::sim::{Lighting, verdict};
use crate::input::{self, Source};
use crate::{output, progress};

/// The board has run for this long when its port is printed. By then its PHY is out of reset.
const START_UP: Seconds = Seconds::us(15_000);

/// Run a board in simulation, behind a port for `grab` and `device`, until Ctrl-C
#[derive(clap::Args)]
#[command(after_help = "Example: pixseq emulate cis115 --board colorlight-i9 --scene moon.png")]
pub struct Arguments {
    #[command(flatten)]
    source: Source,
    /// One of `pixseq boards`, or a board file
    #[arg(long)]
    board: String,
    #[command(flatten)]
    lighting: Lighting,
    /// Pulse the trigger input, or turn the encoder by a line, once in TIME [default: as often as the plan allows]
    #[arg(long, value_name = "TIME")]
    pulses: Option<Option<Seconds>>,
    #[command(flatten)]
    faults: Faults,
}

/// What may be wrong with a real board.
#[derive(clap::Args)]
#[command(next_help_heading = "Faults")]
struct Faults {
    /// Hold power_good low
    #[arg(long)]
    power_off: bool,
    /// Hold run low
    #[arg(long)]
    run_low: bool,
    /// Cut the wire from the sensor or the ADC to this input of the core, such as adc_data
    #[arg(long, value_name = "PORT")]
    cut: Vec<String>,
    /// Leave out the clock of the FT232H or the PHY
    #[arg(long)]
    no_link_clock: bool,
    /// Give that clock another rate, such as the 25MHz of a PHY at 100 Mbit/s
    #[arg(long, value_name = "RATE", conflicts_with = "no_link_clock")]
    link_clock: Option<Hertz>,
    /// Stall the FT232H at random, as --seed picks, for up to TIME [default: 1ms]
    #[arg(long, value_name = "TIME")]
    stalls: Option<Option<Seconds>>,
}

impl Faults {
    /// The clock that the chip of the link `kind` gives.
    fn link_clock(&self, kind: Kind) -> Result<Option<Hertz>> {
        let name = kind.name();
        let Some(proper) = kind.clock() else {
            let is_asked = self.no_link_clock || self.link_clock.is_some();
            ensure!(!is_asked, "the link {name} has no clock of its own to change or leave out");
            return Ok(None);
        };
        let clock = self.link_clock.unwrap_or(proper);
        ensure!(
            (Hertz::mhz(1)..=proper).contains(&clock),
            "--link-clock {clock} is outside the limits of 1 MHz to {proper}"
        );
        Ok((!self.no_link_clock).then_some(clock))
    }

    fn inflict(&self, board: &mut Board<'_>, plan: &Plan, seed: u64) -> Result<()> {
        for port in &self.cut {
            let of_adc = plan.adc.iter().flat_map(|adc| &adc.facts.answers);
            let answers: Vec<_> = of_adc.chain(&plan.sensor.answers).map(|it| &*it.port).collect();
            ensure!(
                answers.contains(&&**port),
                "--cut {port:?} is none of: {}",
                answers.join(", ")
            );
            board.rig.disconnect(port)?;
        }
        if let Some(longest) = self.stalls {
            let (usual, kind) = (Stalls::new(seed), board.setup().kind.name());
            let problem = || format!("--stalls needs link.kind = \"ft232h\", and not \"{kind}\"");
            let stalls = Stalls { longest: longest.unwrap_or(usual.longest), ..usual };
            board.ft232h().with_context(problem)?.set_stalls(Some(stalls));
        }
        Ok(())
    }
}

impl Arguments {
    /// The design as `build` would make it, and its link.
    fn fit(&self) -> Result<(Design, LinkSetup)> {
        let board = self.source.board(&self.board)?;
        let input::Fitted { design, link, .. } = self.source.design_on(&board)?;
        let setup = link.context(
            "with control = \"fixed\" and no link, the board has no port; set link.kind, or use `pixseq sim`",
        )?;
        Ok((design, setup))
    }

    /// From one pulse on the trigger input to the next.
    fn pulse_period(&self, plan: &Plan) -> Result<Option<Ticks>> {
        let Some(time) = self.pulses else {
            if plan.trigger != Trigger::Free {
                output::tell(&"note: the design waits for triggers; --pulses gives them");
            }
            return Ok(None);
        };
        let Some(time) = time else {
            let by_line = plan.trigger == Trigger::Line;
            return Ok(Some(if by_line { plan.pace() } else { &plan.frame.period }.achieved));
        };
        let period = plan.clock.nearest(time);
        let least =
            plan.trigger_pulse().1 + plan.timekeeping.shaping.map_or(Ticks(1), |it| it.width);
        let least =
            least.max(Ticks(plan.encoder.map_or(0, |encoder| 2 * u64::from(encoder.divider))));
        let is_allowed = period >= least && time <= Seconds::us(86_400_000_000);
        ensure!(is_allowed, "--pulses {time} is outside the limits of {least} to one day");
        Ok(Some(period))
    }
}

/// Prints the port alone, for a script to read, and then the serial port if that is another.
fn announce(ports: &[String], design: &Design) -> Result<()> {
    let mut out = std::io::stdout().lock();
    ports
        .iter()
        .try_for_each(|port| writeln!(out, "{port}"))
        .and_then(|()| out.flush())
        .context("cannot write to standard output")?;
    let ending = if design.is_one_line() { "svg" } else { "png" };
    output::tell(&format_args!(
        "try `pixseq grab --port {} -o first.{ending}`; Ctrl-C ends",
        ports[0]
    ));
    Ok(())
}

/// Serves until Ctrl-C, and prints the first violation of each rule as it happens.
fn serve(server: &mut Server<'_>) -> Result<()> {
    let (mut seen, mut broken) = (0, Vec::new());
    while !progress::is_interrupted() {
        server.turn()?;
        if std::mem::replace(&mut seen, server.board.violation_count()) == seen {
            continue;
        }
        for violation in server.board.violations() {
            if !broken.contains(&violation.rule) {
                output::tell(&format_args!("violation: {violation}"));
                broken.push(violation.rule);
            }
        }
    }
    Ok(())
}

fn report(board: &Board<'_>) -> Report {
    let (setup, count) = (board.setup(), board.violation_count());
    let (time, peak) = (setup.clock.duration(board.now()), board.peak("pixels"));
    let mut text = format!("ran for {}\n", brief(time));
    text.extend(peak.map(|peak| format!("buffer: at most {peak} of {} entries\n", setup.depth)));
    text += &format!("rules: {}\n", counted(count, "violation"));
    let json = json!({
        "passed": count == 0,
        "time_s": time.as_f64(),
        "buffer_peak": peak,
        "buffer_depth": peak.map(|_| setup.depth),
        "violation_count": count,
        "violations": Vec::from_iter(board.violations().iter().map(verdict::violation_json)),
    });
    Report { text, json, passed: count == 0 }
}

pub fn run(arguments: &Arguments) -> Result<Report> {
    arguments.source.need(&[Part::Drive, Part::Charge])?;
    let ((design, setup), faults) = (arguments.fit()?, &arguments.faults);
    let (link_clock, pulses) =
        (faults.link_clock(setup.kind)?, arguments.pulse_period(&design.plan)?);
    let fittings =
        Fittings { power_good: !faults.power_off, run: !faults.run_low, keeps_frames: false };
    let mut board = Board::new(&design, &setup, arguments.lighting.options(&design)?, fittings)?;
    faults.inflict(&mut board, &design.plan, arguments.lighting.seed)?;
    if let Some(period) = pulses {
        // An object that moved during the flush would put the scan's lines in other places.
        if design.plan.encoder.is_some() {
            board.run(design.plan.frame.power_up + Ticks(16))?;
        }
        board.rig.keep_triggering(&design.plan, period)?;
    }

    let mut server = Server::new(board, link_clock)?;
    progress::catch_interrupts();
    while server.board.now() < setup.clock.at_least(START_UP) {
        server.turn()?;
    }
    announce(&server.ports(), &design)?;
    serve(&mut server)?;
    Ok(report(&server.board))
}
