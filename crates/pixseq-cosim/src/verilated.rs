//! Runs a user's Verilog under Verilator, in the closed loop.

use std::path::Path;

use anyhow::{Context, Result, ensure};
use pixseq_engine::{Foreign, Sources};
use pixseq_netlist::{Direction, Port};
use pixseq_plan::{Plan, Trigger};
use pixseq_sim::Run;
use pixseq_spec::{Seconds, Ticks};
use pixseq_verify::{Options, Signals, Time, Value};

use crate::bench::Bench;
use crate::bits::{field, put, zeros};
use crate::ports::{Finder, Found};
use crate::{Findings, Trial};

/// The edges of the clock, rising and falling, for which the design is held in reset.
const RESET_EDGES: u64 = 32;
/// The most edges between two calls of [`Drive::progress`].
const SLICE: u64 = 1 << 18;

/// How a design is run.
pub struct Drive<'a> {
    /// Where Verilator's builds are kept.
    pub cache: &'a Path,
    /// Constant levels for its other inputs, each as `PORT=NUMBER`.
    pub inputs: &'a [String],
    /// The run ends once so many frames have come.
    pub frames: u64,
    /// Or else after this time. By default that is several times what the frames should take.
    pub duration: Option<Seconds>,
    /// Told of every change of a port, in picoseconds.
    pub trace: Option<&'a mut dyn pixseq_sim::Trace>,
    /// Told the ticks so far, and how many the frames should take. Returning false interrupts the run.
    pub progress: &'a mut dyn FnMut(u64, u64) -> bool,
}

/// The inputs that stand for a board.
struct Controls {
    clock: usize,
    reset: Option<Found>,
    /// Those that rise as the reset ends.
    enables: Vec<Found>,
    trigger: Option<Found>,
}

impl Controls {
    fn find(plan: &Plan, finder: &Finder<'_>) -> Result<Self> {
        let active_low = "rst_n reset_n aresetn n_rst n_reset sys_rst_n";
        let mut enables = Vec::from_iter(finder.of_stream("tready")?);
        for role in ["power_good", "run"] {
            enables.extend(finder.control(role, role, "")?);
        }
        Ok(Self {
            clock: finder.clock()?,
            reset: finder.control("reset", "rst reset sys_rst", active_low)?,
            enables,
            trigger: finder
                .control("trigger", "trigger", "")?
                .filter(|_| plan.trigger != Trigger::Free),
        })
    }

    fn ports(&self) -> impl Iterator<Item = usize> {
        let others = self.enables.iter().chain(&self.reset).chain(&self.trigger);
        others.map(|found| found.port).chain([self.clock])
    }
}

/// The port and the value of `text`, which is `PORT=NUMBER`.
fn constant(text: &str, finder: &Finder<'_>) -> Result<(usize, Vec<u8>)> {
    let (name, number) = text.split_once('=').context("write it as PORT=NUMBER")?;
    let port = finder.called(name, Direction::Input)?.port;
    let width = finder.ports[port].width;
    let (digits, radix) = number.strip_prefix("0x").map_or((number, 10), |digits| (digits, 16));
    let value = u128::from_str_radix(digits, radix).ok().filter(|it| it.unbounded_shr(width) == 0);
    let value =
        value.with_context(|| format!("{number:?} is not a whole number of up to {width} bits"))?;
    let mut bytes = zeros(width);
    put(&mut bytes, 0, width.min(u128::BITS), value);
    Ok((port, bytes))
}

/// The design and the loop around it. Time is counted in edges of the clock, of which odd ones rise.
struct Loop<'a> {
    plan: &'a Plan,
    design: Foreign,
    bench: Bench<'a>,
    controls: Controls,
    edges: u64,
    /// In picoseconds.
    half_period: f64,
    trace: Option<&'a mut dyn pixseq_sim::Trace>,
    /// For each port of the trace: the design's, and the lowest bit of that.
    traced: Vec<(usize, u32)>,
}

impl Loop<'_> {
    fn time(&self, edge: u64) -> Time {
        Time((edge as f64 * self.half_period).round() as i64)
    }

    fn assert(&mut self, found: Found, is_active: bool) {
        self.design.set(found.port, &[u8::from(is_active != found.is_inverted)]);
    }

    /// Has every change of a port but the clock go to `trace`.
    fn record(&mut self) -> Result<()> {
        let now = Ticks(self.time(self.edges).0 as u64);
        let Some(trace) = &mut self.trace else { return Ok(()) };
        self.traced.iter().enumerate().try_for_each(|(index, &(port, low))| {
            let width = (self.design.ports()[port].width - low).min(u128::BITS);
            trace.change(now, index, field(self.design.get(port), low, width))
        })
    }

    /// Sets the trigger for the next edge. Gives the edge after which it next changes.
    fn trigger(&mut self) -> u64 {
        let Some(trigger) = self.controls.trigger else { return u64::MAX };
        let plan = self.plan;
        let period = if plan.trigger == Trigger::Line { plan.pace() } else { &plan.frame.period };
        let (rests_high, length) = plan.trigger_pulse();
        let [period, length] = [period.achieved, length].map(|ticks| 2 * ticks.0);
        // Each period ends with its pulse.
        let left = period - self.edges % period;
        self.assert(trigger, (left <= length) != rests_high);
        self.edges + if left <= length { left } else { left - length }
    }

    /// Shows the bench the pins as they are.
    fn show(&mut self) -> Result<()> {
        let (now, design) = (self.time(self.edges), &self.design);
        let value = |port| {
            let ones =
                design.get(port).iter().take(8).rfold(0, |high, &byte| high << 8 | u64::from(byte));
            Some(Value { ones, unknown: 0 })
        };
        self.bench.take(now, value)
    }

    /// Runs to the next event, or to the edge `end`. Gives why the design has ended the run, if it has.
    fn step(&mut self, end: u64) -> Result<Option<String>> {
        let next = self.time(self.edges + 1);
        while let Some((port, bytes)) = self.bench.input(Time(next.0 - 1)) {
            self.design.set(port, bytes);
        }
        let due = self.bench.due().map_or(u64::MAX, |due| (due.0 as f64 / self.half_period) as u64);
        let mut last = end.min(due).min(self.trigger()).min(self.edges + SLICE).max(self.edges + 1);
        self.record()?;
        let valid = self.bench.stream().map(|stream| stream.valid);
        if valid.is_some_and(|it| (self.design.get(it.port)[0] & 1 != 0) != it.is_inverted) {
            if self.edges.is_multiple_of(2) {
                self.bench.accept(next, |port| self.design.get(port));
            }
            last = self.edges + 1;
        }
        match self.design.run(self.controls.clock, last - self.edges) {
            Ok(edges) => self.edges += edges,
            Err(ending) => return Ok(Some(ending)),
        }
        self.show().map(|()| None)
    }
}

/// Builds `sources`, and runs them against the sensor of `trial`.
pub fn of_verilog(trial: &Trial<'_>, sources: &Sources<'_>, drive: Drive<'_>) -> Result<Findings> {
    let plan = &trial.design.plan;
    let mut design = Foreign::new(sources, drive.cache)?;
    let ports = design.ports().to_vec();
    let (finder, signals) = (Finder::new(plan, &ports, &trial.judging.maps), Signals::of(plan)?);
    let judging = Options { maps: finder.other_maps.clone(), ..trial.judging.clone() };
    let (controls, bench) =
        (Controls::find(plan, &finder)?, Bench::new(trial, &signals, &judging, &finder)?);

    let mut driven: Vec<_> = controls.ports().chain(bench.answered()).collect();
    for text in drive.inputs {
        let (port, bytes) = constant(text, &finder).with_context(|| format!("--input {text:?}"))?;
        ensure!(!driven.contains(&port), "--input {text:?}: that input is driven already");
        design.set(port, &bytes);
        driven.push(port);
    }
    let open = ports
        .iter()
        .enumerate()
        .filter(|(it, port)| port.direction == Direction::Input && !driven.contains(it));
    let open: Vec<_> = open.map(|(_, port)| &*port.name).collect();

    let mut watched: Vec<_> =
        bench.pins().chain(bench.stream().map(|stream| stream.valid.port)).collect();
    let (mut trace, mut traced) = (None, Vec::new());
    if let Some(recorder) = drive.trace {
        let shown = (0..ports.len()).filter(|&port| port != controls.clock);
        let parts: Vec<_> = shown
            .flat_map(|it| (0..ports[it].width).step_by(128).map(move |low| (it, low)))
            .collect();
        let part = |&(port, low): &(usize, u32)| Port {
            width: (ports[port].width - low).min(u128::BITS),
            ..ports[port].clone()
        };
        recorder.begin(&Vec::from_iter(parts.iter().map(part)))?;
        watched =
            (0..ports.len()).filter(|&port| ports[port].direction == Direction::Output).collect();
        (trace, traced) = (Some(recorder as &mut dyn pixseq_sim::Trace), parts);
    }
    let half_period = 5e11 / plan.clock.as_f64();
    let mut run = Loop { plan, design, bench, controls, edges: 0, half_period, trace, traced };
    run.controls.reset.into_iter().for_each(|reset| run.assert(reset, true));
    run.controls.enables.clone().into_iter().for_each(|enable| run.assert(enable, false));
    // Time starts as the reset ends.
    let edges = if run.controls.reset.is_some() { RESET_EDGES } else { 0 };
    let mut ending = run.design.run(run.controls.clock, edges).err();
    run.controls.reset.into_iter().for_each(|reset| run.assert(reset, false));
    run.controls.enables.clone().into_iter().for_each(|enable| run.assert(enable, true));
    watched.into_iter().for_each(|port| run.design.watch(port));
    run.show()?;

    let planned = Run::length(plan, drive.frames);
    let patience =
        Run::length(plan, drive.frames + 1) * 4 + plan.clock.nearest(Seconds::us(10_000));
    let mut end =
        drive.duration.map_or(patience, |time| plan.clock.at_least(time)).0.saturating_mul(2);
    let (mut is_done, mut next_progress) = (false, 0);
    while ending.is_none() && run.edges < end {
        ending = run.step(end)?;
        if !is_done && run.bench.frames() >= drive.frames {
            // The cells after the last pixel are still to come.
            (is_done, end) = (true, end.min(run.edges + plan.frame.row.0 / 4));
        }
        if run.edges >= next_progress {
            ensure!((drive.progress)(run.edges / 2, planned.0), "interrupted");
            next_progress = run.edges + SLICE;
        }
    }
    run.record()?;
    let now = run.time(run.edges);
    let mut findings = run.bench.finish("Verilator", now)?;
    findings.faults.extend(
        ending
            .filter(|_| !is_done)
            .map(|why| format!("the design ended the run after {now}: {why}")),
    );
    findings.outcome.warnings.extend((!open.is_empty()).then(|| {
        format!(
            "these inputs were held low: {}; give other levels with --input PORT=NUMBER",
            open.join(", ")
        )
    }));
    Ok(findings)
}
