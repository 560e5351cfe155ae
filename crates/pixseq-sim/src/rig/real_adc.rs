//! An analogue sensor with a real ADC behind it, and the monitor of that ADC's pins.

use anyhow::{Context, Result};
use pixseq_adc::Setup;
use pixseq_adc::model::{self, Answer, Converter, Surroundings};
use pixseq_engine::PortSet;
use pixseq_model::Model;
use pixseq_netlist::Port;
use pixseq_plan::Plan;
use pixseq_rules::Monitor;
use pixseq_spec::{Hertz, Ticks};

use super::answers::Answers;
use super::wiring::find;
use crate::AdcRules;

/// After `power_good` falls, the core takes this long to put its pins at rest. The ADC's supplies
/// are taken to stay down until then, however short the pulse was.
const SHORTEST_OUTAGE: Ticks = Ticks(3);

pub(super) struct RealAdc {
    pub sensor: Box<dyn Model>,
    pub monitor: Monitor,
    /// The ports of the core that the chips or the monitor look at.
    pub watched: PortSet,
    chips: Box<dyn Converter>,
    setup: Setup,
    /// The port of each of the monitor's signals. The chips' own pins come first.
    ports: Vec<usize>,
    /// The levels of the chips' own pins.
    levels: Vec<u32>,
    /// The sampling edge: a pin, and its level afterwards.
    strobe: (usize, u32),
    answers: Answers,
    /// When the supplies last went down, unless they never have.
    down_since: Option<Ticks>,
    /// When they come up, if that is still to come.
    up_at: Option<Ticks>,
    has_power: bool,
}

/// What the chips are wired to, at one instant.
struct Around<'a> {
    now: Ticks,
    sensor: &'a mut dyn Model,
    setup: &'a Setup,
    answers: &'a mut Answers,
}

impl Surroundings for Around<'_> {
    fn inputs(&mut self, volts: &mut [f64]) {
        match self.setup.is_cds() {
            true => self.sensor.raw_voltage(self.now, volts),
            false => self.sensor.voltage(self.now, volts),
        }
        self.setup.amplify(volts);
    }

    fn answer(&mut self, change: Answer<'_>) {
        self.answers.add(self.now, change);
    }
}

impl RealAdc {
    pub fn new(
        sensor: Box<dyn Model>,
        rules: &AdcRules,
        plan: &Plan,
        all: &[Port],
        timebase: Hertz,
    ) -> Result<Self> {
        let (facts, setup) = (&plan.converter()?.facts, Setup::of(&plan.config)?);
        let ports: Vec<_> =
            rules.part.pins.iter().map(|pin| find(all, &pin.port)).collect::<Result<_>>()?;
        let outputs = PortSet::outputs(all);
        let delay = Ticks(plan.config.integer("capture_delay")? as u64);
        Ok(Self {
            sensor,
            monitor: rules.monitor(timebase)?,
            watched: ports.iter().copied().filter(|&port| outputs.contains(port)).collect(),
            chips: model::converter(&setup.fitted, plan.sensor.outputs, timebase)
                .context("the ADC has no model")?,
            setup,
            ports,
            levels: facts.pins.iter().map(|pin| pin.idle_value()).collect(),
            strobe: (facts.strobe.0, facts.strobe.1.into()),
            answers: Answers::new(
                &facts.answers,
                all,
                timebase.at_most(plan.clock.duration(delay)),
            )?,
            down_since: None,
            up_at: None,
            has_power: false,
        })
    }

    /// The monitor's signal POWER. RST is the next.
    fn power(&self) -> usize {
        self.levels.len()
    }

    /// Follows the core's outputs that have `changed`, each to its `level`. True if a pixel's sample was taken.
    #[inline]
    pub fn react(&mut self, now: Ticks, changed: &PortSet, level: impl Fn(usize) -> u128) -> bool {
        let (mut has_moved, mut has_sampled) = (false, false);
        for (signal, &port) in
            self.ports.iter().enumerate().filter(|(_, port)| changed.contains(**port))
        {
            let level = level(port) as u32;
            self.monitor.set(signal, level);
            if let Some(own) = self.levels.get_mut(signal) {
                (*own, has_moved) = (level, true);
                has_sampled |= (signal, level) == self.strobe;
            }
        }
        self.monitor.settle(now);
        if has_moved && self.has_power {
            let Self { sensor, setup, answers, .. } = self;
            self.chips.drive(
                now,
                &self.levels,
                &mut Around { now, sensor: &mut **sensor, setup, answers },
            );
        }
        has_sampled
    }

    /// The core's input `port` takes `level`.
    pub fn follow_input(&mut self, now: Ticks, port: usize, level: bool) {
        let (power, reset) = (self.power(), self.power() + 1);
        if port == self.ports[reset] {
            self.show(now, reset, level);
        } else if port == self.ports[power] && !level {
            self.up_at = None;
            if std::mem::take(&mut self.has_power) {
                self.down_since = Some(now);
                self.show(now, power, false);
            }
        } else if port == self.ports[power] && !self.has_power {
            self.up_at = Some(self.down_since.map_or(now, |since| since + SHORTEST_OUTAGE));
            self.come_up(now);
        }
    }

    fn come_up(&mut self, now: Ticks) {
        if self.up_at.take_if(|at| *at <= now).is_some() {
            self.has_power = true;
            self.chips.power_up(now);
            self.show(now, self.power(), true);
        }
    }

    fn show(&mut self, now: Ticks, signal: usize, level: bool) {
        self.monitor.set(signal, level.into());
        self.monitor.settle(now);
    }

    /// When it next has something to do.
    #[inline]
    pub fn due(&self) -> Option<Ticks> {
        self.answers.due().into_iter().chain(self.up_at).min()
    }

    /// The next input of the core that changes at `now`, and its level.
    #[inline]
    pub fn settle(&mut self, now: Ticks) -> Option<(usize, u128)> {
        self.come_up(now);
        self.answers.settle(now)
    }
}
