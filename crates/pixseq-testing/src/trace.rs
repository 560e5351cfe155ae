//! A design's pins, and what an analyser makes of them.

use std::collections::BTreeSet;
use std::fmt::Write;
use std::sync::Arc;

use anyhow::Result;
use pixseq_netlist::Port;
use pixseq_sim::{Design, Options, Trace, simulate};
use pixseq_spec::Ticks;

use crate::driven;

/// One bit, which starts low.
#[derive(Clone)]
pub struct Wire {
    /// The port that it is a bit of.
    pub port: String,
    /// Its name in the file.
    pub label: String,
    /// In picoseconds.
    pub edges: Vec<i64>,
}

/// The wires of a capture.
#[derive(Clone)]
pub struct Recording {
    /// One for each bit of each pin.
    pub wires: Vec<Wire>,
    /// When the capture starts, in picoseconds.
    pub from: i64,
    /// When it ends.
    pub to: i64,
}

struct Recorder<'a> {
    design: &'a Design,
    /// Each port's wires.
    ports: Vec<Vec<Wire>>,
}

impl Trace for Recorder<'_> {
    fn begin(&mut self, ports: &[Port]) -> Result<()> {
        let has_real_adc = self.design.plan.adc.as_ref().is_some_and(|adc| adc.runs_freely);
        for Port { name, width, .. } in ports {
            let is_pin = driven(self.design).any(|port| port == name)
                || has_real_adc && ["power_good", "rst"].contains(&&**name);
            let wire = |bit| {
                let label = if *width == 1 { name.clone() } else { format!("{name}[{bit}]") };
                Wire { port: name.clone(), label, edges: Vec::new() }
            };
            self.ports.push((0..*width).filter(|_| is_pin).map(wire).collect());
        }
        Ok(())
    }

    fn change(&mut self, now: Ticks, port: usize, value: u128) -> Result<()> {
        for (bit, wire) in self.ports[port].iter_mut().enumerate() {
            if (value >> bit) as usize % 2 != wire.edges.len() % 2 {
                wire.edges.push(self.design.plan.clock.picoseconds(now) as i64);
            }
        }
        Ok(())
    }
}

impl Recording {
    /// The pins of `design` while it takes `frames` frames. With a real ADC, also the core's
    /// `power_good` and `rst`.
    pub fn of(design: &Design, frames: u64) -> Self {
        let mut recorder = Recorder { design, ports: Vec::new() };
        let scene = Arc::new(design.scene("dark").unwrap());
        let options = Options { trace: Some(&mut recorder), ..Options::new(scene) };
        let to = design.plan.clock.picoseconds(simulate(design, options, frames).unwrap().ticks);
        Self { wires: recorder.ports.concat(), from: 0, to: to as i64 }
    }

    /// The edges of the wire `label`.
    pub fn edges(&mut self, label: &str) -> &mut Vec<i64> {
        &mut self.wires.iter_mut().find(|wire| wire.label == label).expect(label).edges
    }

    /// With only the wires of `ports`.
    pub fn only(&self, ports: &[&str]) -> Self {
        let wires = self.wires.iter().filter(|wire| ports.contains(&&*wire.port));
        Self { wires: wires.cloned().collect(), ..*self }
    }

    /// As an analyser at `megahertz` sees it, whose clock is `ppm` fast. Each probe adds a delay.
    pub fn sampled(mut self, megahertz: f64, ppm: f64, mut delay: impl FnMut() -> f64) -> Self {
        let period = 1e6 / megahertz;
        let sample = |time: f64| {
            ((time * (1.0 + ppm / 1e6) / period).ceil() * period / 1e3).round() as i64 * 1000
        };
        for wire in &mut self.wires {
            let delay = delay();
            wire.edges.iter_mut().for_each(|edge| *edge = sample(*edge as f64 + delay));
        }
        Self { from: sample(self.from as f64), to: sample(self.to as f64), ..self }
    }

    /// As a CSV file with a row for each change, such as Saleae Logic writes.
    pub fn csv(&self) -> String {
        let edges = self.wires.iter().flat_map(|wire| &wire.edges).copied();
        let mut times: BTreeSet<_> =
            edges.filter(|time| (self.from..self.to).contains(time)).collect();
        times.extend([self.from, self.to]);
        let mut text = "Time [s]".to_owned();
        text.extend(self.wires.iter().map(|wire| format!(",{}", wire.label)));
        for time in times {
            write!(text, "\n{:.9}", time as f64 / 1e12).unwrap();
            for Wire { edges, .. } in &self.wires {
                write!(text, ",{}", edges.partition_point(|&edge| edge <= time) % 2).unwrap();
            }
        }
        text + "\n"
    }

    /// As a VCD file.
    pub fn vcd(&self) -> String {
        let mut text = "$timescale 1ps $end\n".to_owned();
        let (mut changes, code) = (Vec::new(), |index: usize| char::from(b'!' + index as u8));
        for (index, Wire { label, edges, .. }) in self.wires.iter().enumerate() {
            writeln!(text, "$var wire 1 {} {label} $end", code(index)).unwrap();
            let past = edges.partition_point(|&edge| edge <= self.from);
            changes.push((self.from, index, past % 2));
            let later = edges.iter().zip(1..).skip(past).take_while(|(edge, _)| **edge <= self.to);
            changes.extend(later.map(|(&edge, count)| (edge, index, count % 2)));
        }
        changes.sort_by_key(|change| change.0);
        text += "$enddefinitions $end\n";
        for (time, index, level) in changes {
            writeln!(text, "#{time} {level}{}", code(index)).unwrap();
        }
        text + &format!("#{}\n", self.to)
    }
}
