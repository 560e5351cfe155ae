//! A described sensor, seen from its pins.

use std::f64::consts::FRAC_1_SQRT_2;

use anyhow::ensure;
use pixseq_model::analogue::Noise;
use pixseq_model::{Model, Realism, Setup, Site};
use pixseq_spec::Ticks;

use super::Charge;
use super::area::{Blades, Section};
use super::conditions::{Condition, Truths, Watcher};
use super::lane::{Lane, Origin, View};
use super::moves::{Edges, Move, Timing};
use super::stores::{OUTPUT, PHOTODIODES, Shape};
use super::video::Video;

pub(super) struct Device {
    charge: Charge,
    watcher: Watcher,
    /// The conditions that held at the last instant.
    before: Truths,
    /// One for each move.
    progress: Vec<Progress>,
    /// The indices of the moves that last for as long as a level.
    gates: Vec<usize>,
    outputs: Vec<Output>,
    /// For an area array: each section, with the first output that reads it.
    sections: Vec<(usize, Section)>,
    blades: Blades,
    view: View,
    /// An ideal sensor has none.
    noise: Option<Noise>,
}

/// What a move remembers between instants.
struct Progress {
    /// The edges until it next acts. At 0 it waits for its `after`.
    edges_left: u64,
    /// The phase that the charge is under.
    phase: usize,
    /// Its delay and settling.
    response: (Ticks, Ticks),
}

/// Voltages are from the nominal reset level, and positive with light.
struct Output {
    lane: Lane,
    video: Video,
    /// The electrons of noise that the last reset left.
    reset_error: f64,
    /// The delay and settling of the last move that has changed the node at this instant.
    response: Option<(Ticks, Ticks)>,
    is_in_reset: bool,
    /// What the board's sampler holds.
    reference: f64,
    held: f64,
    held_from: Option<Origin>,
}

impl Device {
    pub fn new(charge: Charge, setup: Setup) -> anyhow::Result<Self> {
        let (seen, width) = (setup.light.scene.width(), charge.array.width());
        ensure!(seen == width, "the scene has {seen} columns, and the array has {width}");
        let (array, seen) = (&charge.array, setup.light.scene.height());
        let height = if array.is_area() { array.height() } else { seen };
        ensure!(seen == height, "the scene has {seen} rows, and the array has {height}");
        let firsts = (0..array.outlets.len()).filter(|&it| array.first_in_section(it) == it);
        let sections = firsts.map(|output| (output, Section::new(&charge, output, &setup)));
        let progress = charge.moves.iter().map(|it| Progress {
            edges_left: 0,
            phase: 0,
            response: (setup.clock.at_most(it.delay), setup.clock.at_least(it.settling)),
        });
        let outputs = (0..charge.array.outputs).map(|output| Output {
            lane: Lane::new(&charge, output, &setup),
            video: Video::default(),
            reset_error: 0.0,
            response: None,
            is_in_reset: false,
            reference: 0.0,
            held: 0.0,
            held_from: None,
        });
        let is_gate = |index: &usize| matches!(charge.moves[*index].timing, Timing::Gate(_));
        let mut device = Self {
            watcher: Watcher::new(&charge.conditions, setup.clock)?,
            before: Truths::default(),
            progress: progress.collect(),
            gates: (0..charge.moves.len()).filter(is_gate).collect(),
            outputs: outputs.collect(),
            sections: sections.collect(),
            blades: Blades::new(charge.shutter, setup.clock),
            noise: match setup.realism {
                Realism::Ideal => None,
                Realism::Realistic { seed } => Some(Noise::of_outputs(seed)),
            },
            view: View { light: setup.light, row: 0 },
            charge,
        };
        // A gate may be open with every pin idle.
        device.drive(Ticks(0), &device.watcher.idle());
        Ok(device)
    }

    fn power_up(&mut self, now: Ticks, truths: Truths) {
        for output in &mut self.outputs {
            output.lane.flood(now);
            output.response = Some(Default::default());
        }
        self.sections.iter_mut().for_each(|(_, section)| section.flood(now));
        for (Move { timing, .. }, progress) in self.charge.moves.iter().zip(&mut self.progress) {
            match timing {
                Timing::Edges(edges) => progress.edges_left = edges.every.map_or(0, |_| edges.nth),
                Timing::Phases(phases) => {
                    progress.phase = phases.iter().position(|&it| truths.has(it)).unwrap_or(0);
                }
                Timing::Gate(_) => {}
            }
        }
    }

    /// Makes the move with this `index`.
    fn act(&mut self, index: usize, now: Ticks) {
        let Move { action, ref routes, ref timing, .. } = self.charge.moves[index];
        if action.from == PHOTODIODES && action.to.is_some() {
            // Two runs with one seed then differ in their noise, if they differ in their timing.
            self.noise.iter_mut().for_each(|noise| noise.branch(now));
        }
        if self.charge.stores.0[action.from].shape == Shape::Area {
            return self.move_rows(index, Direction::Forwards, now);
        }
        for route in routes {
            match self.outputs.get_disjoint_mut([route.from, route.to]) {
                Ok([giver, taker]) => taker.lane.take_from(&mut giver.lane, action),
                Err(_) => self.outputs[route.to].lane.act(action, now, &self.view),
            }
            if action.changes_output() {
                let output =
                    &mut self.outputs[if action.from == OUTPUT { route.from } else { route.to }];
                output.response = Some(self.progress[index].response);
                if action.from == OUTPUT || action.replaces {
                    output.reset_error =
                        gaussian(&mut self.noise, self.charge.figures.reset_noise.value);
                }
                output.is_in_reset |= action.from == OUTPUT && matches!(timing, Timing::Gate(_));
            }
        }
    }

    /// The same for a move from an area store, which may go in either `direction`.
    fn move_rows(&mut self, index: usize, direction: Direction, now: Ticks) {
        while let Some((from, to)) = self.blades.next_light(now) {
            self.sections.iter_mut().for_each(|(_, section)| section.expose(from, to));
        }
        let (Move { action, routes, .. }, light) = (&self.charge.moves[index], &self.view.light);
        for route in routes {
            let first = self.charge.array.first_in_section(route.from);
            for (_, section) in self.sections.iter_mut().filter(|it| it.0 == first) {
                match direction {
                    Direction::Forwards => {
                        let row = section.act(*action, now, light);
                        let home = row.as_ref().and_then(|row| row.home);
                        let origin = home.map(|(row, _)| Origin {
                            output: route.from,
                            cell: 0,
                            row,
                            read: now,
                        });
                        let packets = row.map(|row| row.packets).filter(|it| !it.is_empty());
                        self.outputs[route.to].lane.take_row(packets, origin, *action);
                    }
                    Direction::Backwards => section.shift_back(action.from, now, light),
                }
            }
        }
    }

    /// Makes the shift with this `index` the other way.
    fn shift_back(&mut self, index: usize, now: Ticks) {
        let Move { action, ref routes, .. } = self.charge.moves[index];
        if self.charge.stores.0[action.from].shape == Shape::Area {
            return self.move_rows(index, Direction::Backwards, now);
        }
        routes.iter().for_each(|route| self.outputs[route.from].lane.shift_back(action.from));
    }

    /// Makes the moves whose gates are open, given `truths`.
    fn pass_gates(&mut self, now: Ticks, truths: Truths) {
        self.outputs.iter_mut().for_each(|output| output.is_in_reset = false);
        for gate in 0..self.gates.len() {
            let index = self.gates[gate];
            if matches!(self.charge.moves[index].timing, Timing::Gate(level) if truths.has(level)) {
                self.act(index, now);
            }
        }
    }

    /// Makes the moves that are due at an edge.
    fn follow_edges(&mut self, now: Ticks, truths: Truths) {
        for index in 0..self.progress.len() {
            let (progress, step) = (&mut self.progress[index], &self.charge.moves[index]);
            match &step.timing {
                Timing::Edges(edges) if progress.count(edges, truths) => self.act(index, now),
                Timing::Phases(phases) => match progress.travel(phases, truths) {
                    Some(Direction::Forwards) => self.act(index, now),
                    Some(Direction::Backwards) => self.shift_back(index, now),
                    None => {}
                },
                _ => {}
            }
        }
    }

    /// Has the board's sampler take the levels that the pins have as this instant begins.
    fn hold(&mut self, now: Ticks, truths: Truths) {
        let Some(sampler) = self.charge.sampler else { return };
        if truths.has(sampler.video) {
            let rms = self.read_noise();
            for it in &mut self.outputs {
                it.held_from = it.lane.origin();
                it.held = it.video.at(now) - it.reference + gaussian(&mut self.noise, rms);
            }
        }
        if sampler.reference.is_some_and(|edge| truths.has(edge)) {
            self.outputs.iter_mut().for_each(|it| it.reference = it.video.at(now));
        }
    }

    /// In volts.
    fn read_noise(&self) -> f64 {
        self.charge.figures.read_noise.value * self.charge.volts_per_electron()
    }

    fn read_pins(&mut self, now: Ticks, rms: f64, volts: &mut [f64]) {
        for (volts, output) in volts.iter_mut().zip(&mut self.outputs) {
            *volts = output.video.at(now) + gaussian(&mut self.noise, rms);
        }
    }
}

#[inline]
fn gaussian(noise: &mut Option<Noise>, rms: f64) -> f64 {
    noise.as_mut().map_or(0.0, |noise| noise.gaussian(rms))
}

impl Model for Device {
    fn drive(&mut self, now: Ticks, pins: &[u32]) {
        let (truths, has_powered_up) = self.watcher.observe(now, pins);
        if has_powered_up {
            self.power_up(now, truths);
        }
        self.hold(now, truths);
        self.blades.follow(now, truths);
        // What has gathered behind an open gate passes first, and what the edges bring passes last.
        let before = std::mem::replace(&mut self.before, truths);
        self.pass_gates(now, before);
        self.follow_edges(now, truths);
        self.pass_gates(now, truths);

        let figures = &self.charge.figures;
        for output in &mut self.outputs {
            if let Some(response) = output.response.take() {
                let volts = (output.lane.output() + output.reset_error) * figures.gain.value;
                let feedthrough = if output.is_in_reset { figures.feedthrough.value } else { 0.0 };
                output.video.follow(now, volts - feedthrough, response);
            }
        }
    }

    fn sample(&mut self, now: Ticks, volts: &mut [f64]) {
        match self.charge.sampler {
            Some(_) => volts.iter_mut().zip(&self.outputs).for_each(|(volts, it)| *volts = it.held),
            None => self.read_pins(now, self.read_noise(), volts),
        }
    }

    fn site(&self, output: usize) -> Option<Site> {
        let Output { lane, held_from, .. } = &self.outputs[output];
        let origin = if self.charge.sampler.is_some() { *held_from } else { lane.origin() };
        let Origin { output, cell, row, read } = origin?;
        let (column, row) = self.charge.array.among_all(output, cell.try_into().ok()?, row)?;
        Some(Site { column, row, read })
    }

    fn bypass_sampler(&mut self) {
        self.charge.sampler = None;
    }

    fn raw_voltage(&mut self, now: Ticks, volts: &mut [f64]) {
        // The read noise is that of the difference between two readings.
        self.read_pins(now, self.read_noise() * FRAC_1_SQRT_2, volts);
        if !self.charge.rises_with_light {
            volts.iter_mut().for_each(|volts| *volts = -*volts);
        }
    }

    fn scan_to(&mut self, row: i64) {
        self.view.row = row;
    }
}

#[derive(Clone, Copy)]
enum Direction {
    Forwards,
    Backwards,
}

impl Progress {
    /// Whether the move is due at this instant.
    #[inline]
    fn count(&mut self, edges: &Edges, truths: Truths) -> bool {
        if edges.after.is_some_and(|after| truths.has(after)) {
            self.edges_left = edges.nth;
        }
        let counts = truths.has(edges.on) && edges.provided.is_none_or(|it| truths.has(it));
        let is_due = counts && self.edges_left == 1;
        self.edges_left = match is_due {
            true => edges.every.unwrap_or(0),
            false => self.edges_left.saturating_sub(counts.into()),
        };
        is_due
    }

    /// Lets the charge leave a phase that no longer holds it. Tells if it has entered another cell.
    #[inline]
    fn travel(&mut self, phases: &[Condition], truths: Truths) -> Option<Direction> {
        let (here, last) = (self.phase, phases.len() - 1);
        if truths.has(phases[here]) {
            return None;
        }
        let next = if here == last { 0 } else { here + 1 };
        let previous = if here == 0 { last } else { here - 1 };
        // Two phases have a barrier built in, which lets charge go only forwards.
        match (truths.has(phases[next]), last > 1 && truths.has(phases[previous])) {
            (true, false) => {
                self.phase = next;
                (here == last).then_some(Direction::Forwards)
            }
            (false, true) => {
                self.phase = previous;
                (here == 0).then_some(Direction::Backwards)
            }
            _ => None,
        }
    }
}
