//! A camera head with no core: the sensor and its ADC, for pins that come from anywhere.

mod pacing;
mod tap;

use std::collections::VecDeque;

use anyhow::Result;
use pixseq_engine::PortSet;
use pixseq_model::{Light, Setup};
use pixseq_netlist::{Direction, Port};
use pixseq_spec::{PICOSECONDS, Role, Ticks};

use super::head::{Device, Head};
use super::wiring::find;
use crate::{AdcRules, Design, Options, Stage};
use pacing::Pacing;
pub use tap::Pixel;
use tap::Tap;

/// Takes the levels of a sequencer's pins, and gives the sensor's and the ADC's answers and the pixels
/// that pass. Its instants are picoseconds, and never go back.
pub struct Socket {
    head: Head,
    ports: Vec<Port>,
    /// Of the ports that a sequencer drives, which come first. The sensor's lead them.
    levels: Vec<u32>,
    pins: usize,
    /// The ports of the ADC's strobe, with its level once it has sampled, and of the sensor's clock.
    strobe: Option<(usize, u32)>,
    clock: Option<usize>,
    pacing: Pacing,
    stage: Option<Box<dyn Stage>>,
    tap: Tap,
    /// Changes of the answers that have been worked out: when, of which port and to what.
    answers: VecDeque<(Ticks, usize, u128)>,
}

/// The ports of `design`'s core that go to the sensor and the ADC, each with its level at rest.
fn ports(design: &Design) -> Result<(Vec<Port>, Vec<u32>)> {
    let (plan, adc) = (&design.plan, design.plan.adc.iter().map(|adc| &adc.facts));
    let clock = plan.sensor.clock_pin.iter().map(|clock| &clock.pin);
    let driven = plan.sensor.pins.iter().chain(clock).chain(adc.clone().flat_map(|it| &it.pins));
    let port = |name: &str, width, direction| Port { name: name.to_owned(), width, direction };
    let (mut ports, mut levels): (Vec<_>, Vec<_>) =
        driven.map(|pin| (port(&pin.port, pin.width, Direction::Output), pin.idle_value())).unzip();
    levels[..plan.sensor.pins.len()].copy_from_slice(&design.sensor.rules()?.resting);
    if AdcRules::of(plan)?.is_some() {
        ports.extend(["power_good", "rst"].map(|name| port(name, 1, Direction::Input)));
        levels.extend([1, 0]);
    }
    for pin in plan.sensor.answers.iter().chain(adc.flat_map(|it| &it.answers)) {
        let parts = (0..pin.width).step_by(128).map(|low| (pin.width - low).min(u128::BITS));
        ports.extend(parts.map(|width| port(&pin.port, width, Direction::Input)));
    }
    Ok((ports, levels))
}

impl Socket {
    /// For the parts of `design`, in the light of `options`. A port that is not `is_driven` rests.
    pub fn new(
        design: &Design,
        options: &Options<'_>,
        is_driven: impl Fn(&str) -> bool,
    ) -> Result<Self> {
        let (plan, (ports, levels)) = (&design.plan, ports(design)?);
        let timebase = if plan.adc.is_some() { PICOSECONDS } else { plan.clock };
        let retimed = |ticks| timebase.nearest(plan.clock.duration(ticks));
        let Light { scene, per, motion } = options.light(design);
        let light = Light { scene, per: retimed(per), motion: motion.retimed(retimed) };
        let setup = Setup { clock: timebase, light, realism: options.realism };
        let mut device = design.sensor.model(&plan.config, setup)?;

        let driven = |port: &str| find(&ports, port).ok().filter(|_| is_driven(port));
        let strobe = plan.adc.as_ref().and_then(|adc| {
            let (pin, rises) = adc.facts.strobe;
            Some((driven(&adc.facts.pins[pin].port)?, rises.into()))
        });
        let clock_pin = plan.sensor.clock_pin.as_ref().filter(|clock| clock.multiple == 1);
        let clock = clock_pin.and_then(|clock| driven(&clock.pin.port));
        if let Device::Analogue(model) = &mut device {
            let mut to_board = plan.sensor.pins.iter().filter(|pin| pin.role == Role::ToBoard);
            let has_sampler = to_board.all(|pin| is_driven(&pin.port));
            if strobe.is_none() || !has_sampler || pixseq_adc::Setup::of(&plan.config)?.is_cds() {
                model.bypass_sampler();
            }
        }
        let mut head = Head::new(device, plan, &ports, timebase)?;
        if let Head::Real(adc) = &mut head {
            adc.follow_input(Ticks(0), find(&ports, "power_good")?, true);
        }
        Ok(Self {
            head,
            ports,
            levels,
            pins: plan.sensor.pins.len(),
            strobe,
            clock,
            pacing: Pacing::new(plan, clock.is_some()),
            stage: design.framing.stage(),
            tap: Tap::new(design)?,
            answers: VecDeque::new(),
        })
    }

    /// Those that a sequencer drives, and then the answers. One of over 128 bits has several parts.
    pub fn ports(&self) -> &[Port] {
        &self.ports
    }

    /// The levels of the ports that a sequencer drives.
    pub fn levels(&self) -> &[u32] {
        &self.levels
    }

    /// Whether the pixels are taken at an ADC's strobes, and not straight from the sensor's outputs.
    pub fn has_strobe(&self) -> bool {
        self.strobe.is_some()
    }

    /// Those ports take `levels`. If this ends a line sensor's exposure, `starts_frame` says whether
    /// the line is a frame's first.
    pub fn drive(&mut self, time: Ticks, levels: &[u32], starts_frame: bool) {
        let edge =
            |(port, level): (usize, u32)| levels[port] == level && self.levels[port] != level;
        let (is_sampled, is_clocked) =
            (self.strobe.is_some_and(edge), self.clock.map(|port| edge((port, 1))));
        if let Some(is_clocked) = is_clocked {
            // The sensor takes the levels from before its clock's edge.
            if is_clocked {
                let now = self.pacing.count_edge(time);
                self.head.drive(now, &self.levels[..self.pins]);
                self.run_until(now + Ticks(1));
            }
            return self.levels.copy_from_slice(levels);
        }
        let now = self.pacing.tick(time);
        self.run_until(now);
        let has_moved = levels[..self.pins] != self.levels[..self.pins] || !self.pacing.has_begun();
        if is_sampled || has_moved && self.strobe.is_none() {
            self.tap.sample(&mut self.head, now, is_sampled);
        }
        self.drive_adc(now, levels, is_sampled);
        self.levels.copy_from_slice(levels);
        if has_moved {
            let pins = &levels[..self.pins];
            let row =
                self.stage.as_mut().and_then(|stage| stage.follow(pins, &|| starts_frame, None));
            row.into_iter().for_each(|row| self.head.scan_to(row));
            self.head.drive(now, pins);
            self.pacing.anchor(time, now);
        }
    }

    fn drive_adc(&mut self, now: Ticks, levels: &[u32], is_sampled: bool) {
        match &mut self.head {
            Head::Analogue(converter) if is_sampled => {
                let unsettled = converter.convert(now);
                self.answers.extend(unsettled.map(|(port, level)| (now, port, level)));
            }
            Head::Real(adc) => {
                let changed = (0..levels.len()).filter(|&port| levels[port] != self.levels[port]);
                let changed: PortSet = changed.collect();
                for port in
                    changed.iter().filter(|&it| self.ports[it].direction == Direction::Input)
                {
                    adc.follow_input(now, port, levels[port] != 0);
                }
                if changed.intersects(&adc.watched) {
                    adc.react(now, &changed, |port| levels[port].into());
                }
            }
            _ => {}
        }
    }

    /// Lets the head do all that it does before its tick `end`.
    fn run_until(&mut self, end: Ticks) {
        while let Some(due) = self.head.due().filter(|&due| due < end) {
            while let Some((port, level)) = self.head.settle(due) {
                self.answers.push_back((self.pacing.time_of(due), port, level));
            }
            self.tap.read_word(&self.head);
        }
    }

    /// When an answer may next change, if no pin does before.
    pub fn due(&self) -> Option<Ticks> {
        let own =
            self.head.due().filter(|_| self.clock.is_none()).map(|due| self.pacing.time_of(due));
        self.answers.front().map(|answer| answer.0).into_iter().chain(own).min()
    }

    /// The next answer that has changed by `time`: its port and its level. Call it until it gives `None`.
    pub fn answer(&mut self, time: Ticks) -> Option<(usize, u128)> {
        while self.answers.is_empty() && self.due().is_some_and(|due| due <= time) {
            self.run_until(self.head.due()? + Ticks(1));
        }
        self.answers.pop_front_if(|answer| answer.0 <= time).map(|(_, port, level)| (port, level))
    }

    /// The pixels that have passed since the last call.
    pub fn pixels(&mut self) -> impl Iterator<Item = Pixel> {
        self.tap.pixels.drain(..)
    }

    /// The pins stop at `time`. Any pixel that is still at an output passes.
    pub fn finish(&mut self, time: Ticks) {
        while self.answer(time).is_some() {}
        self.tap.flush();
    }
}
