//! Simulates the real core under the rules' own monitor, with other register values and with inputs
//! at random times. This finds what breaks a rule, however late, and shows that each rule comes up.

use std::time::{Duration, Instant};

use anyhow::{Context, Result};
use pixseq_engine::{Engine, PortSet};
use pixseq_netlist::{Netlist, Port};
use pixseq_rtl::RegisterMap;
use pixseq_rules::{Event, Monitor};
use pixseq_sim::{Design, EngineChoice, Run};
use pixseq_spec::Ticks;
use rand::prelude::*;

use crate::tools::Tools;

/// Changes of the pins after which a trial is cut off. The first has no limit until every rule has
/// come up.
const CHANGES_PER_TRIAL: u64 = 1_000_000;
/// Longer than any step. If no pin changes for so long, the core is at rest.
const SILENCE: u64 = 1 << 42;
/// A silence is simulated in slices, of which each is twice as long as the last.
const FIRST_SLICE: u64 = 1 << 20;
/// The engine cannot jump over an idle loop that changes no pin, so such a silence is given up.
const LONGEST_SILENT_RUN: Duration = Duration::from_secs(1);
/// Far more ticks than a write to a register takes.
const WRITE_TICKS: usize = 64;
/// The inputs that are changed at random times.
const DISTURBANCES: usize = 40;
/// The trials in which all registers are changed at once.
const MIXED_TRIALS: usize = 8;

/// What the search has seen of one rule.
#[derive(Clone, Default)]
pub(super) struct Seen {
    pub came_up: bool,
    pub breach: Option<Breach>,
}

#[derive(Clone)]
pub(super) struct Breach {
    /// The registers that differed from the configuration.
    pub changes: Vec<Change>,
    /// What the pins did, and what they should have done.
    pub message: String,
}

/// Gives what was seen of each rule, and whether the search came to its end in time.
pub(super) fn search(
    design: &Design,
    netlist: &Netlist,
    tools: &Tools,
) -> Result<(Vec<Seen>, bool)> {
    let mut bench = Bench::new(design, netlist, tools)?;
    let mut random = StdRng::seed_from_u64(0);
    bench.undisturbed()?;
    bench.disturbed(
        Run::length(&design.plan, 1),
        design.plan.frame.period.achieved,
        &mut random,
    )?;

    let map = design.registers();
    let fields = map.iter().flat_map(RegisterMap::shadowed).flat_map(|register| &register.fields);
    let mut choices = Vec::new();
    for field in fields {
        let (usual, most) = (field.reset, field.mask() >> field.lsb);
        let mut values = Vec::new();
        for value in
            [0, 1, usual / 2, usual.saturating_sub(1), usual + 1, 2 * usual, 20 * usual + 20, most]
        {
            values.extend(
                (value != usual && value <= most && !values.contains(&value)).then_some(value),
            );
        }
        choices.push((field.name.clone(), usual, values));
    }
    let change = |(name, usual, _): &(String, u64, _), value| Change {
        name: name.clone(),
        usual: *usual,
        value,
    };
    for choice @ (.., values) in &choices {
        values.iter().try_for_each(|&value| bench.with(&[change(choice, value)]))?;
    }
    // Every register but one at its least.
    for (kept, ..) in &choices {
        let others = choices.iter().filter(|(name, usual, _)| name != kept && *usual != 0);
        bench.with(&Vec::from_iter(others.map(|choice| change(choice, 0))))?;
    }
    for _ in 0..if choices.is_empty() { 0 } else { MIXED_TRIALS } {
        let changes = choices.iter().filter_map(|choice @ (.., values)| {
            // The largest value would leave the trial no time for more than one step.
            let value = *values[..values.len().saturating_sub(1).max(1)].choose(&mut random)?;
            random.random::<bool>().then(|| change(choice, value))
        });
        bench.with(&changes.collect::<Vec<_>>())?;
    }
    (0..bench.seen.len()).try_for_each(|rule| bench.simplify(rule))?;
    Ok((bench.seen, tools.has_time()?))
}

/// A register with another value than the configuration's.
#[derive(Clone)]
pub(super) struct Change {
    pub name: String,
    usual: u64,
    pub value: u64,
}

struct Bench<'a> {
    tools: &'a Tools,
    engine: Box<dyn Engine>,
    ports: &'a [Port],
    map: Option<RegisterMap>,
    pins: Vec<usize>,
    strobe: Option<usize>,
    frame_start: usize,
    ready: usize,
    trigger: usize,
    monitor: Monitor,
    now: u64,
    frames: u64,
    changes_left: u64,
    /// The registers of this trial that differ from the configuration.
    changes: Vec<Change>,
    seen: Vec<Seen>,
}

fn port(ports: &[Port], name: &str) -> Result<usize> {
    ports
        .iter()
        .position(|port| port.name == name)
        .with_context(|| format!("the core has no port {name}"))
}

impl<'a> Bench<'a> {
    fn new(design: &Design, netlist: &'a Netlist, tools: &'a Tools) -> Result<Self> {
        let (plan, ports) = (&design.plan, netlist.ports());
        let pins = plan.sensor.pins.iter().map(|pin| port(ports, &pin.port));
        let (pins, strobe) = (pins.collect::<Result<Vec<_>>>()?, port(ports, "adc_convert").ok());
        let (frame_start, ready) = (port(ports, "frame_start")?, port(ports, "ready")?);
        let watched: PortSet =
            pins.iter().copied().chain(strobe).chain([frame_start, ready]).collect();
        let mut monitor = design.monitor(plan.clock)?;
        monitor.keep_exact_log();
        Ok(Self {
            tools,
            engine: EngineChoice::Compiled.start(design, netlist, &watched)?.0,
            ports,
            map: design.registers(),
            pins,
            strobe,
            frame_start,
            ready,
            trigger: port(ports, "trigger")?,
            seen: vec![Seen::default(); monitor.book().rules.len()],
            monitor,
            now: 0,
            frames: 0,
            changes_left: 0,
            changes: Vec::new(),
        })
    }

    /// Takes frames with the configured settings.
    fn undisturbed(&mut self) -> Result<()> {
        self.power_up(&[])?;
        self.wait(u64::MAX, 3);
        let is_any_missing = |seen: &[Seen]| seen.iter().any(|seen| !seen.came_up);
        while self.changes_left == 0 && is_any_missing(&self.seen) && self.tools.has_time()? {
            self.changes_left = CHANGES_PER_TRIAL;
            self.wait(u64::MAX, 3);
        }
        Ok(())
    }

    /// The same, with aborts, stops and commits at random times after the `first` frame.
    fn disturbed(&mut self, first: Ticks, period: Ticks, random: &mut StdRng) -> Result<()> {
        self.power_up(&[])?;
        self.wait(first.0, u64::MAX);
        for _ in 0..DISTURBANCES {
            let pause =
                random.random_range(0..=period.0.saturating_mul(2)) >> random.random_range(0..4);
            self.wait(pause, u64::MAX);
            match random.random_range(0..4) {
                0 => self.pulse("abort", 1, 0)?,
                1 => self.pulse("run", 0, pause)?,
                _ if self.map.is_some() && random.random() => self.write(&[("commit", 1)])?,
                _ => self.pulse("abort", 1, pause / 8)?,
            }
        }
        Ok(())
    }

    /// Powers up with `changes`, then goes to the configured settings, and then back.
    fn with(&mut self, changes: &[Change]) -> Result<()> {
        let (mut changed, mut usual) = (Vec::new(), Vec::new());
        for change in changes {
            changed.push((&*change.name, change.value));
            usual.push((&*change.name, change.usual));
        }
        [&mut changed, &mut usual].into_iter().for_each(|fields| fields.push(("commit", 1)));
        self.changes = changes.to_vec();
        self.power_up(&changed)?;
        for next in [&usual, &changed, &Vec::new()] {
            self.wait(u64::MAX, self.frames + 2);
            self.write(next)?;
        }
        Ok(())
    }

    /// Drops each change that the breach of `rule` does not need.
    fn simplify(&mut self, rule: usize) -> Result<()> {
        let Some(mut breach) = self.seen[rule].breach.take() else { return Ok(()) };
        for index in (0..breach.changes.len()).rev() {
            let mut fewer = breach.changes.clone();
            fewer.remove(index);
            if !fewer.is_empty() {
                self.with(&fewer)?;
                breach = self.seen[rule].breach.take().unwrap_or(breach);
            }
        }
        self.seen[rule].breach = Some(breach);
        Ok(())
    }

    /// Starts a trial: resets the core, writes `fields`, and turns the power on.
    fn power_up(&mut self, fields: &[(&str, u64)]) -> Result<()> {
        [("rst", 1), ("power_good", 0), ("run", 1)]
            .into_iter()
            .try_for_each(|(it, to)| self.set(it, to))?;
        (0..4).for_each(|_| self.now += self.engine.run(1).edges);
        self.monitor.restart(Ticks(self.now));
        self.frames = 0;
        self.changes_left = if self.tools.has_time()? { CHANGES_PER_TRIAL } else { 0 };
        self.set("rst", 0)?;
        self.write(fields)?;
        self.wait(WRITE_TICKS as u64, u64::MAX);
        self.set("power_good", 1)
    }

    fn set(&mut self, name: &str, value: u128) -> Result<()> {
        port(self.ports, name).map(|port| self.engine.set(port, value))
    }

    /// Holds the input `name` at `level` for a tick and `longer`.
    fn pulse(&mut self, name: &str, level: u128, longer: u64) -> Result<()> {
        self.set(name, level)?;
        self.wait(longer + 1, u64::MAX);
        self.set(name, level ^ 1)
    }

    fn write(&mut self, fields: &[(&str, u64)]) -> Result<()> {
        for (address, word) in
            self.map.as_ref().and_then(|map| map.writes(fields)).unwrap_or_default()
        {
            let inputs = [("awaddr", address), ("wdata", word), ("wstrb", 0xf), ("bready", 1)];
            inputs
                .into_iter()
                .try_for_each(|(it, value)| self.set(&format!("s_axi_{it}"), value.into()))?;
            for (level, awaited) in [(1, "s_axi_awready"), (0, "s_axi_bvalid")] {
                self.set("s_axi_awvalid", level).and(self.set("s_axi_wvalid", level))?;
                let awaited = port(self.ports, awaited)?;
                let has_come = |_: &usize| (self.engine.get(awaited) != 0, self.step(1)).0;
                (0..WRITE_TICKS).find(has_come).context("the core's bus does not answer")?;
            }
        }
        Ok(())
    }

    /// Runs for `ticks`, or until so many `frames` have started in this trial. A core that waits for a
    /// trigger is given one.
    fn wait(&mut self, ticks: u64, frames: u64) {
        let end = self.now.saturating_add(ticks);
        while self.now < end && self.frames < frames && self.changes_left > 0 {
            self.changes_left -= 1;
            if !self.await_change(end) || self.now > u64::MAX / 2 {
                break;
            }
        }
    }

    /// Runs to the next change of a watched output, or to `end`. False if the core is at rest.
    fn await_change(&mut self, end: u64) -> bool {
        let (mut slice, mut silent_since) = (FIRST_SLICE, None);
        loop {
            if self.step(slice.min(end - self.now)) || self.now == end {
                return true;
            }
            let waited = silent_since.get_or_insert_with(Instant::now).elapsed();
            if slice >= SILENCE || waited > LONGEST_SILENT_RUN {
                return false;
            }
            slice *= 2;
        }
    }

    /// Runs to the next change of a watched output, or for `limit` ticks. True if one changed.
    fn step(&mut self, limit: u64) -> bool {
        let stop = self.engine.run(limit);
        self.now += stop.edges;
        let (now, engine) = (Ticks(self.now), &self.engine);
        let rose = |port| stop.changed.contains(port) && engine.get(port) != 0;
        if self.strobe.is_some_and(rose) {
            self.monitor.sampled(now);
        }
        if self.pins.iter().any(|&port| stop.changed.contains(port)) {
            for (pin, &port) in self.pins.iter().enumerate() {
                self.monitor.set(pin, engine.get(port) as u32);
            }
            self.monitor.settle(now);
        }
        self.frames += u64::from(rose(self.frame_start));
        self.engine.set(self.trigger, self.engine.get(self.ready));
        for event in self.monitor.take_log() {
            match event {
                Event::Met(rule) | Event::Margin(rule, _) => self.seen[rule.0].came_up = true,
                Event::Broken(rule, found, limit) => {
                    self.seen[rule.0].breach.get_or_insert_with(|| Breach {
                        changes: self.changes.clone(),
                        message: format!("{found}, but needs {limit}"),
                    });
                }
                Event::Measured(..) | Event::Missed(..) => {}
            }
        }
        !stop.changed.is_empty()
    }
}
