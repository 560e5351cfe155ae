//! The signals that can be in a trace.
//!
//! They are numbered in this order: the sensor's inputs, the ideal ADC's strobe, the sensor's clock,
//! the pins of a real ADC, and the core's `power_good` and `rst`.

use anyhow::{Context, Result};
use pixseq_netlist::Port;
use pixseq_plan::Plan;
use pixseq_rules::{Part, PinSet, Rule};
use pixseq_sim::AdcRules;
use pixseq_spec::{Pin, Role};

use crate::names::key;

/// The pins that a trace or a simulation shows from one instant on.
#[derive(Clone, Copy)]
pub struct Instant<'a> {
    /// By the trace's own clock.
    pub time: crate::Time,
    /// The level of every signal.
    pub levels: &'a [u32],
    /// The signals that differ from the instant before.
    pub changed: &'a [usize],
    /// The signals with a bit that is neither high nor low.
    pub unknown: &'a [usize],
}

/// Where a signal goes.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Kind {
    /// To the sensor, or to the ideal ADC.
    Sensor,
    /// To a real ADC.
    Adc,
    /// The core's `power_good`.
    Power,
    /// The core's `rst`.
    Reset,
}

#[derive(Clone)]
pub(crate) struct Signal {
    pub index: usize,
    pub kind: Kind,
    pub role: Role,
    /// As in the datasheet.
    pub name: String,
    /// As in the Verilog.
    pub port: String,
    pub width: u32,
    /// The [`key`] of each name that it goes by, the surest first.
    pub keys: Vec<String>,
}

impl Signal {
    pub fn new(index: usize, kind: Kind, pin: &Pin) -> Self {
        let Pin { name, port, role, width, .. } = pin.clone();
        Self { index, kind, role, keys: vec![key(&port), key(&name)], name, port, width }
    }

    /// True for an input of the core, which only tells when a real ADC's rules apply. A trace is
    /// whole without it.
    pub fn is_context(&self) -> bool {
        matches!(self.kind, Kind::Power | Kind::Reset)
    }
}

/// All signals of a design.
#[derive(Clone)]
pub struct Signals {
    /// In the order in which they are shown. Not every index has a signal.
    pub(crate) list: Vec<Signal>,
    /// The level at each index before the core has left reset.
    pub(crate) idle: Vec<u32>,
    /// The edge that takes a pixel's sample: a signal, and its level afterwards.
    pub(crate) strobe: (usize, u32),
    /// The index of the sensor's clock.
    pub(crate) clock: usize,
    /// The rules of the ADC, if it is a real one.
    pub(crate) adc: Option<AdcRules>,
    /// The signal at each pin that those rules see. One may be the sensor's.
    pub(crate) adc_inputs: Vec<usize>,
}

impl Signals {
    /// Those of `plan`.
    pub fn of(plan: &Plan) -> Result<Self> {
        let (sensor, part) = (&plan.sensor, Part::from(&*plan.sensor));
        let (strobe, clock) = (part.strobe(), part.clock_index());
        let clock_pin = sensor.clock_pin.iter().map(|clock_pin| (clock, &clock_pin.pin));
        let list = (sensor.pins.iter().enumerate().chain(clock_pin))
            .map(|(index, pin)| Signal::new(index, Kind::Sensor, pin));
        let mut idle = sensor.idle_values();
        idle.resize(clock + 1, 0);
        let mut signals = Self {
            list: list.collect(),
            idle,
            strobe: (strobe, 1),
            clock,
            adc: None,
            adc_inputs: Vec::new(),
        };
        match AdcRules::of(plan)? {
            Some(rules) => signals.add_adc(plan, rules)?,
            None if part.has_strobe => {
                let pin = Pin::to_board(Part::STROBE, "adc_convert", "");
                signals.list.push(Signal::new(strobe, Kind::Sensor, &pin));
            }
            None => {}
        }
        Ok(signals)
    }

    fn add_adc(&mut self, plan: &Plan, rules: AdcRules) -> Result<()> {
        let facts = &plan.converter()?.facts;
        self.strobe = (self.idle.len() + facts.strobe.0, facts.strobe.1.into());
        let of_sensor: Vec<_> = self.list.iter().flat_map(|signal| signal.keys.clone()).collect();
        let kinds = facts.pins.iter().map(|_| Kind::Adc).chain([Kind::Power, Kind::Reset]);
        for (pin, kind) in rules.part.pins.iter().zip(kinds) {
            let prefixed = format!("{}{}", AdcRules::PREFIX, pin.name);
            let name = match kind {
                Kind::Adc if of_sensor.contains(&key(&pin.name)) => &prefixed,
                Kind::Adc => &pin.name,
                _ => &pin.port,
            };
            let shown = Pin { width: pin.width, ..Pin::to_board(name, &pin.port, "") };
            let mut signal = Signal::new(self.idle.len(), kind, &shown);
            // Such as `adc_cs` and `cs_n`, for the pin CS at the port `adc_cs_n`.
            let others = [Some(&*prefixed), pin.port.strip_prefix("adc_")];
            let others = others.into_iter().flatten().map(key);
            signal.keys.extend(others.filter(|other| !of_sensor.contains(other)));
            self.list.push(signal);
            self.idle.push(pin.idle);
        }
        let inputs: Option<_> = rules.part.pins.iter().map(|pin| self.at_port(&pin.port)).collect();
        self.adc_inputs = inputs.context("the ADC's rules name a pin that the core lacks")?;
        self.adc = Some(rules);
        Ok(())
    }

    /// The index of the signal at `port`.
    pub fn at_port(&self, port: &str) -> Option<usize> {
        self.list.iter().find(|signal| signal.port == port).map(|signal| signal.index)
    }

    /// The signals that are `wanted`.
    pub(crate) fn those(&self, wanted: impl Fn(&Signal) -> bool) -> PinSet {
        self.list.iter().filter(|signal| wanted(signal)).map(|signal| signal.index).collect()
    }

    pub(crate) fn names(&self, set: &PinSet) -> Vec<String> {
        let signals = self.list.iter().filter(|signal| set.contains(signal.index));
        signals.map(|signal| signal.name.clone()).collect()
    }

    pub(crate) fn name(&self, index: usize) -> String {
        self.names(&PinSet::from_iter([index])).concat()
    }
}

/// Every signal that `rule` is about.
pub(crate) fn pins_of(rule: &Rule) -> PinSet {
    rule.needs.iter().flatten().collect()
}

/// Keeps the signals' levels as a simulation's ports change.
pub(crate) struct PortFollower {
    signals: Signals,
    /// The signal at each port.
    indices: Vec<Option<usize>>,
    pub levels: Vec<u32>,
}

impl PortFollower {
    pub fn new(signals: &Signals) -> Self {
        Self { signals: signals.clone(), indices: Vec::new(), levels: signals.idle.clone() }
    }

    pub fn begin(&mut self, ports: &[Port]) {
        self.indices = ports.iter().map(|port| self.signals.at_port(&port.name)).collect();
    }

    /// The signal that has changed, if `port` is one and was not at `value`.
    pub fn change(&mut self, port: usize, value: u128) -> Option<usize> {
        let (pin, level) = (self.indices[port]?, value as u32);
        (std::mem::replace(&mut self.levels[pin], level) != level).then_some(pin)
    }
}
