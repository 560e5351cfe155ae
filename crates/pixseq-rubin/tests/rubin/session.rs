//! Plays the host of a running core, and compares its pins with the interpreter's outputs.

use std::collections::HashMap;

use pixseq_engine::{Compiled, Engine, PortSet};
use pixseq_netlist::Netlist;
use pixseq_sim::Design;
use rand::prelude::*;

use crate::interpreter::{Host, Played, Program};

// From `docs/sequences.md`: the ticks from an input until the pins show a pass that it has started,
// or until the end of the first pass that it can be the last.
const TRIGGER_TO_MAIN: u64 = 7;
const TRIGGER_TO_END: u64 = 9;
const ABORT_TO_END: u64 = 6;
/// The pins keep their levels this long after an abort has ended a frame.
const HALT: u64 = 2;
/// Longer than the core needs to be ready after a rest or a commit.
const PATIENCE: u64 = 200;
const MOST_SLICES: usize = 1_000_000;

pub type Start = fn(&Netlist, &PortSet) -> Box<dyn Engine>;

pub fn compiled(netlist: &Netlist, watched: &PortSet) -> Box<dyn Engine> {
    Box::new(Compiled::new(netlist, watched, true).unwrap())
}

pub struct Session {
    engine: Box<dyn Engine>,
    ports: HashMap<String, usize>,
    /// The port and the output bit of each clock.
    pins: Vec<(usize, u32)>,
    now: u64,
    /// When the outputs changed, and to what.
    changes: Vec<(u64, u32)>,
}

impl Session {
    /// Powers the core of `design` up.
    pub fn new(design: &Design, program: &Program, start: Start) -> Self {
        let netlist = design.netlist().unwrap();
        let ports: HashMap<_, _> =
            netlist.ports().iter().map(|port| port.name.clone()).zip(0..).collect();
        let pins =
            design.plan.sensor.pins.iter().map(|pin| (ports[&pin.port], program.clocks[&pin.name]));
        let pins = Vec::from_iter(pins);
        assert_eq!(pins.len(), program.clocks.len());
        let engine = start(&netlist, &PortSet::outputs(netlist.ports()));
        let mut session = Self { engine, ports, pins, now: 0, changes: vec![(0, 0)] };
        ["power_good", "m_axis_tready"].into_iter().for_each(|port| session.set(port, 1));
        session.wait(PATIENCE);
        session
    }

    pub fn set(&mut self, port: &str, value: u32) {
        self.engine.set(self.ports[port], value.into());
    }

    fn is_high(&self, port: &str) -> bool {
        self.engine.get(self.ports[port]) == 1
    }

    /// Waits until `port` is high, for up to `patience` ticks.
    fn wait_for(&mut self, port: Option<&str>, patience: u64) -> bool {
        let deadline = self.now + patience;
        while !port.is_some_and(|port| self.is_high(port)) {
            if self.now == deadline {
                return false;
            }
            self.now += self.engine.run(deadline - self.now).edges;
            let levels =
                self.pins.iter().map(|&(port, bit)| (self.engine.get(port) as u32) << bit).sum();
            if self.changes.last().is_some_and(|last| last.1 != levels) {
                self.changes.push((self.now, levels));
            }
        }
        true
    }

    fn wait(&mut self, ticks: u64) {
        self.wait_for(None, ticks);
    }

    /// Raises `port` for a tick, and gives that instant.
    fn pulse(&mut self, port: &str) -> u64 {
        self.set(port, 1);
        self.wait(1);
        self.set(port, 0);
        self.now - 1
    }

    /// Writes the settings of `design`, and commits them.
    pub fn commit(&mut self, design: &Design) {
        let map = design.registers().unwrap();
        let fields = [map.settings(&design.plan).unwrap(), vec![("commit", 1)]];
        for (address, word) in fields.iter().flat_map(|fields| map.writes(fields).unwrap()) {
            let values = [
                ("awaddr", address),
                ("wdata", word),
                ("wstrb", 15),
                ("awvalid", 1),
                ("wvalid", 1),
                ("bready", 1),
            ];
            values.into_iter().for_each(|(port, value)| self.set(&format!("s_axi_{port}"), value));
            assert!(self.wait_for(Some("s_axi_awready"), 20));
            self.wait(1);
            ["s_axi_awvalid", "s_axi_wvalid"].into_iter().for_each(|port| self.set(port, 0));
        }
        assert!(self.wait_for(Some("committed"), PATIENCE));
    }

    /// Triggers a main as soon as the core is ready. It steps each endless call after a random
    /// time, and may stop the main. Gives the number of slices, if the pins are `program`'s.
    pub fn take(
        &mut self,
        program: &Program,
        main: &str,
        rng: &mut StdRng,
    ) -> Result<Played, String> {
        self.set("run", 1);
        assert!(self.wait_for(Some("ready"), PATIENCE));
        let start = self.pulse("trigger") + TRIGGER_TO_MAIN;
        self.wait(TRIGGER_TO_MAIN - 1);
        // `ready` can now rise only for a step.
        self.set("run", 0);
        let mut host = Host::default();
        let mut stops_early = rng.random_ratio(1, 8);
        let played = loop {
            // With a stop in the far future, the main runs to its end or to its next endless call.
            let stepped = Host { stop: None, ..host.clone() };
            if let Ok(played) =
                program.run(main, if host.stop.is_some() { &host } else { &stepped }, 20_000)
            {
                break played;
            }
            if host.stop.is_some() {
                break program.run(main, &host, MOST_SLICES).ok().unwrap();
            }
            if !std::mem::take(&mut stops_early) && !self.wait_for(Some("ready"), 1 << 40) {
                return Err("`ready` does not rise for an endless call".to_owned());
            }
            let most = *[1, 4, 40].choose(rng).unwrap();
            self.wait(rng.random_range(0..most));
            if self.is_high("ready") && rng.random_ratio(3, 4) {
                host.steps.push(self.pulse("trigger") + TRIGGER_TO_END - start);
                self.wait(3);
            } else {
                host.stop = Some(self.pulse("abort") + ABORT_TO_END - start);
            }
        };
        let mut slices = played.slices.clone();
        if played.is_stopped {
            slices.push((slices.last().map_or(program.idle(), |last| last.0), HALT));
        }
        slices.push((program.idle(), 20));
        self.expect(start, &slices).map(|()| played).map_err(|fault| format!("{fault}\n{host:?}"))
    }

    /// Lets the core run `main` freely, twice.
    pub fn take_two(&mut self, program: &Program, main: &str) -> Result<(), String> {
        let Played { slices, ticks, .. } =
            program.run(main, &Host::default(), MOST_SLICES).ok().unwrap();
        self.wait(PATIENCE);
        // `run` takes a tick less than a trigger.
        let start = self.now + TRIGGER_TO_MAIN - 1;
        self.set("run", 1);
        self.wait(ticks + 1);
        self.set("run", 0);
        self.expect(start, &[&slices[..], &slices, &[(program.idle(), 20)]].concat())
    }

    /// Runs to the end of `slices`, which the pins must have shown from `start` on.
    fn expect(&mut self, start: u64, slices: &[(u32, u64)]) -> Result<(), String> {
        let (mut wanted, mut end) = (Vec::<(u64, u32)>::new(), start);
        for &(levels, ticks) in slices {
            wanted
                .extend(wanted.last().is_none_or(|last| last.1 != levels).then_some((end, levels)));
            end += ticks;
        }
        self.wait(end.saturating_sub(self.now));
        let first = self.changes.partition_point(|change| change.0 <= start) - 1;
        let given = self.changes[first..].iter().map(|&(at, levels)| (at.max(start), levels));
        let given = Vec::from_iter(given.filter(|change| change.0 < end));
        match (0..given.len().max(wanted.len()))
            .find(|&index| given.get(index) != wanted.get(index))
        {
            Some(index) => Err(format!(
                "change {index} of a main from tick {start} is {:?}, and not {:?}",
                given.get(index),
                wanted.get(index)
            )),
            None => Ok(()),
        }
    }
}
