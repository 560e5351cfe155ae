//! Drives a core tick by tick, first undisturbed and then at random, and records its ports.

use std::collections::HashMap;

use pixseq_engine::Engine;
use pixseq_netlist::Netlist;
use pixseq_sim::Design;
use rand::prelude::*;

use super::interpreter::{Inputs, Outputs, Settings};

pub struct Session {
    engine: Box<dyn Engine>,
    ports: HashMap<String, usize>,
    pins: usize,
    /// What the next commit makes active.
    written: Option<Settings>,
    run: bool,
    /// Each rise of `ready` gets a trigger at once.
    pub answers: bool,
    was_converting: bool,
    conversions: u128,
    pub inputs: Vec<Inputs>,
    pub outputs: Vec<Outputs>,
    /// The data, `tuser[0]` and `tlast` of each beat. The ADC's code is the conversion's number.
    pub beats: Vec<(u128, bool, bool)>,
}

impl Session {
    /// Raises `power_good` and `run`.
    pub fn new(engine: Box<dyn Engine>, netlist: &Netlist, pins: usize) -> Self {
        let ports = netlist.ports().iter().map(|port| port.name.clone()).zip(0..).collect();
        let (written, was_converting, conversions, inputs, outputs, beats) = Default::default();
        let mut session = Self {
            engine,
            ports,
            pins,
            written,
            run: true,
            answers: false,
            was_converting,
            conversions,
            inputs,
            outputs,
            beats,
        };
        ["power_good", "run", "m_axis_tready"].into_iter().for_each(|port| session.set(port, 1));
        session
    }

    fn set(&mut self, port: &str, value: u128) {
        self.engine.set(self.ports[port], value);
    }

    fn is_high(&self, port: &str) -> bool {
        self.ports.get(port).is_some_and(|&port| self.engine.get(port) & 1 == 1)
    }

    fn tick(&mut self, mut inputs: Inputs) {
        let has_triggered = self.inputs.iter().rev().take(4).any(|it| it.trigger);
        let answers = self.answers && self.is_high("ready") && !has_triggered;
        if answers {
            inputs.trigger = true;
            self.set("trigger", 1);
        }
        let converts = self.is_high("adc_convert") && !self.was_converting;
        self.was_converting = self.is_high("adc_convert");
        if converts {
            self.set("adc_data", self.conversions);
            self.conversions += 1;
        }
        if self.is_high("m_axis_tvalid") {
            let data = self.engine.get(self.ports["m_axis_tdata"]);
            self.beats.push((data, self.is_high("m_axis_tuser"), self.is_high("m_axis_tlast")));
        }
        let pins = (0..self.pins).map(|pin| self.is_high(&format!("p{pin}"))).collect();
        let (frame_start, exposing) = (self.is_high("frame_start"), self.is_high("exposing"));
        self.outputs.push(Outputs { pins, frame_start, exposing, converts });
        let committed = self.is_high("committed").then(|| self.written.take().unwrap());
        self.inputs.push(Inputs { run: self.run, committed, ..inputs });
        self.engine.run(1);
        if answers {
            self.set("trigger", 0);
        }
    }

    pub fn wait(&mut self, ticks: u64) {
        (0..ticks).for_each(|_| self.tick(Inputs::default()));
    }

    /// Waits for the output `port`, which must come within `patience` ticks.
    pub fn wait_for(&mut self, port: &str, patience: u64) -> Result<(), String> {
        for _ in 0..patience {
            if self.is_high(port) {
                return Ok(());
            }
            self.wait(1);
        }
        Err(format!("{port} has not come by tick {}", self.inputs.len()))
    }

    pub fn set_run(&mut self, run: bool) {
        self.run = run;
        self.set("run", run.into());
    }

    /// Gives `abort` or `trigger` for a tick, and waits until `ready` has answered.
    pub fn pulse(&mut self, port: &str) {
        let trigger = port == "trigger" && self.is_high("ready");
        self.set(port, 1);
        self.tick(Inputs { abort: port == "abort", trigger, ..Inputs::default() });
        self.set(port, 0);
        self.wait(4);
    }

    fn write(&mut self, (address, word): (u32, u32), commit: bool) -> Result<(), String> {
        let values = [
            ("awaddr", address),
            ("wdata", word),
            ("wstrb", 15),
            ("awvalid", 1),
            ("wvalid", 1),
            ("bready", 1),
        ];
        values
            .into_iter()
            .for_each(|(port, value)| self.set(&format!("s_axi_{port}"), value.into()));
        self.wait_for("s_axi_awready", 20)?;
        self.tick(Inputs { commit, ..Inputs::default() });
        self.set("s_axi_awvalid", 0);
        self.set("s_axi_wvalid", 0);
        Ok(())
    }

    /// Changes the registers from those of `old` to those of `new`, which has `settings`.
    pub fn commit(
        &mut self,
        [old, new]: [&Design; 2],
        settings: &Settings,
        patience: u64,
    ) -> Result<(), String> {
        let map = old.registers().unwrap();
        let mut changes = map.settings(&new.plan).unwrap();
        changes.retain(|(name, value)| old.plan.settings[*name] != *value);
        map.writes(&changes).unwrap().into_iter().try_for_each(|word| self.write(word, false))?;
        self.written = Some(settings.clone());
        // A commit that changes nothing holds nothing up.
        self.write(map.writes(&[("commit", 1)]).unwrap()[0], !changes.is_empty())?;
        self.wait_for("committed", patience)?;
        self.wait(14);
        Ok(())
    }

    /// Stops, starts, aborts and triggers at random, about `spacing` ticks apart.
    pub fn disturb(&mut self, rng: &mut StdRng, spacing: u64) {
        for _ in 0..6 {
            self.wait(rng.random_range(0..spacing));
            match rng.random_range(0..8) {
                0..2 => self.pulse("abort"),
                2 => self.set_run(false),
                3..5 => self.set_run(true),
                _ => self.pulse("trigger"),
            }
        }
        self.set_run(true);
    }
}
