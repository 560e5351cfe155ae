//! Whether a mutant changes an output, found without the tests: it and the right design get the
//! same random inputs, with a sensor and without, and are compared in every tick.

use std::sync::Arc;

use anyhow::{Result, ensure};
use pixseq_engine::{PortSet, ones};
use pixseq_netlist::{Direction, Port};
use pixseq_rtl::Access;
use pixseq_sim::{Design, EngineChoice, Options, Rig, Sensor, Trace};
use pixseq_spec::Ticks;
use rand::prelude::*;

use crate::bench::{Bench, hurried, name, options, samples_of, triggers, with};
use crate::stimulus::stimulate;

type Change = (Ticks, usize, u128);

/// The outputs as a receiver may rely on them. AXI gives a payload no meaning without its `valid`,
/// nor a byte without its `tkeep`.
#[derive(Default)]
struct Outputs<'a> {
    ports: Vec<Port>,
    /// The outputs by name, since an exchange of two also exchanges their places.
    order: Vec<usize>,
    /// The port that says when each is valid.
    guards: Vec<Option<usize>>,
    /// The lowest 16 bytes of `m_axis_tdata`, and `m_axis_tkeep`.
    pixels: (usize, usize),
    values: Vec<u128>,
    seen: Vec<u128>,
    now: Ticks,
    changes: Vec<Change>,
    /// The right design's changes. The first that differs is an error.
    expected: Option<&'a Self>,
}

impl Outputs<'_> {
    fn settle(&mut self) -> Result<()> {
        for &port in &self.order {
            let mut value =
                self.values[port] * self.guards[port].map_or(1, |guard| self.values[guard]);
            if self.ports[port].name == "m_axis_tdata" {
                let kept = self.values[self.pixels.1] >> (16 * (port - self.pixels.0)) & 0xffff;
                value &= ones(kept as u64).fold(0, |mask, byte| mask | 0xff << (8 * byte));
            }
            if std::mem::replace(&mut self.seen[port], value) == value {
                continue;
            }
            let change = (self.now, port, value);
            if let Some(expected) = self.expected {
                let (own, due) = (&self.ports[port].name, expected.changes.get(self.changes.len()));
                let right = due.map(|&(at, port, value)| (at, &expected.ports[port].name, value));
                ensure!(
                    right == Some((self.now, own, value)),
                    "{own} went to {value} at {}, in place of {right:?}",
                    self.now
                );
            }
            self.changes.push(change);
        }
        Ok(())
    }

    fn finish(mut self) -> Result<Self> {
        self.settle()?;
        if let Some(expected) = self.expected
            && let Some(&(at, port, _)) = expected.changes.get(self.changes.len())
        {
            anyhow::bail!("{} did not change at {at}", expected.ports[port].name);
        }
        Ok(self)
    }
}

impl Trace for Outputs<'_> {
    fn begin(&mut self, ports: &[Port]) -> Result<()> {
        let find = |name: &str| ports.iter().position(|port| port.name == name);
        let guard = |port: &Port| {
            let mut channels = ["m_axis_t", "s_axi_r", "s_axi_b"].into_iter();
            find(&format!("{}valid", channels.find(|channel| port.name.starts_with(channel))?))
        };
        self.order = PortSet::outputs(ports).iter().collect();
        self.order.sort_by_key(|&port| &ports[port].name);
        self.guards = ports.iter().map(guard).collect();
        self.pixels = (find("m_axis_tdata").unwrap(), find("m_axis_tkeep").unwrap());
        (self.ports, self.values, self.seen) =
            (ports.to_vec(), vec![0; ports.len()], vec![0; ports.len()]);
        Ok(())
    }

    fn change(&mut self, now: Ticks, port: usize, value: u128) -> Result<()> {
        if self.ports[port].direction == Direction::Output {
            if now != self.now {
                self.settle()?;
            }
            (self.now, self.values[port]) = (now, value);
        }
        Ok(())
    }
}

/// A user who takes frames, and then does anything at all to the inputs and registers.
fn with_a_sensor(design: &Design, seed: u64, trace: &mut Outputs<'_>) -> Result<()> {
    let mut rng = StdRng::seed_from_u64(seed);
    let mut rig = Rig::new(design, Options { trace: Some(trace), ..options(design) })?;
    let (frame, registers) =
        (&design.plan.frame, design.registers().map_or(vec![], |map| map.registers));
    let fields = |access: &[Access]| -> Vec<_> {
        let chosen = registers.iter().filter(|register| access.contains(&register.access));
        chosen.flat_map(|register| &register.fields).collect()
    };
    let (commands, settings) =
        (fields(&[Access::Pulse, Access::Live]), fields(&[Access::Shadowed]));
    ["power_good", "run"].into_iter().try_for_each(|input| rig.set(input, 1))?;
    rig.wait(Bench::patience(design))?;
    for round in 0..120 {
        let most = *[Ticks(8), frame.row, frame.period.achieved].choose(&mut rng).unwrap();
        let time = Ticks(rng.random_range(1..=most.0));
        match (rng.random_range(0..12), commands.choose(&mut rng), settings.choose(&mut rng)) {
            (0, ..) => rig.pulse("abort", Ticks(1))?,
            (1, ..) => rig.set("run", rng.random_bool(0.8).into())?,
            (2, ..) => rig.set("m_axis_tready", rng.random_bool(0.8).into())?,
            (3 | 4, Some(field), _) => {
                rig.write(&field.name, field.reset ^ u64::from(rng.random_bool(0.4)))?
            }
            (5, Some(_), _) => {
                for field in fields(&[Access::Read]) {
                    rig.read(&field.name)?;
                }
            }
            (6 | 7, _, Some(field)) if round > 60 => {
                let most = (2 * field.reset + 3).min(u64::MAX >> (64 - field.bits));
                rig.write(&field.name, rng.random_range(0..=most))?;
                rig.write("commit", 1)?;
            }
            _ => rig.pulse("trigger", Ticks(1))?,
        }
        rig.wait(time)?;
        if round % 50 == 49 {
            let (input, level) = [("power_good", 0), ("rst", 1)][round / 50];
            rig.set(input, level)?;
            rig.wait(Ticks(2))?;
            rig.set(input, 1 - level)?;
            rig.wait(Bench::patience(design))?;
        }
    }
    Ok(())
}

fn without_a_sensor(design: &Design, seed: u64, trace: &mut Outputs<'_>) -> Result<()> {
    let netlist = design.netlist()?;
    let (ports, mut outcome) = (netlist.ports(), Ok(()));
    let (mut engine, _) =
        EngineChoice::Compiled.start(design, &netlist, &PortSet::outputs(ports))?;
    trace.begin(ports)?;
    PortSet::outputs(ports)
        .iter()
        .try_for_each(|port| trace.change(Ticks(0), port, engine.get(port)))?;
    stimulate(design, ports, &mut *engine, seed, |engine, now, changed| {
        if outcome.is_ok() {
            outcome = changed.iter().try_for_each(|port| trace.change(now, port, engine.get(port)));
        }
    });
    outcome
}

type Stimulus = fn(&Design, u64, &mut Outputs<'_>) -> Result<()>;

pub struct Oracle {
    runs: Vec<(Design, Stimulus, Outputs<'static>)>,
}

impl Oracle {
    pub fn new(sensor: &Arc<dyn Sensor>) -> Self {
        let samples = samples_of(sensor);
        let hurried = samples.iter().enumerate().map(|(index, sample)| {
            let all = triggers(sample);
            with(&hurried(sample), &[&all[index % all.len()], "frame_period="])
        });
        let hurried: Vec<_> = hurried.collect();
        let usual = [samples[0].clone(), with(&samples[0], &["control=fixed"])];
        let closed = hurried.iter().chain(&usual).map(|design| (design, with_a_sensor as Stimulus));
        let open = hurried.iter().take(2).map(|design| (design, without_a_sensor as Stimulus));
        let runs = closed.chain(open).zip(0..).map(|((design, stimulus), seed)| {
            let mut right = Outputs::default();
            stimulus(design, seed, &mut right).unwrap();
            (design.clone(), stimulus, right.finish().unwrap())
        });
        Self { runs: runs.collect() }
    }

    /// The first difference that `mutation` makes, in words.
    pub fn difference(&self, mutation: &str) -> Option<String> {
        self.runs.iter().zip(0..).find_map(|((design, stimulus, right), seed)| {
            let mutant = design.mutated(mutation);
            let mut outputs = Outputs { expected: Some(right), ..Outputs::default() };
            let error =
                stimulus(&mutant, seed, &mut outputs).and_then(|()| outputs.finish()).err()?;
            Some(format!("{error} (run {seed}, {})", name(design)))
        })
    }
}
