//! The signals that can be in a trace: a sensor's inputs, the ADC's strobe and the sensor's clock.
//!
//! They are numbered in that order, as in a rule's [`PinSet`].

use pixseq_netlist::Port;
use pixseq_rules::{Part, PinSet, Rule};
use pixseq_spec::Facts;

/// The pins that a trace or a simulation shows from one instant on.
#[derive(Clone, Copy)]
pub(crate) struct Instant<'a> {
    pub time: crate::Time,
    /// The level of every signal.
    pub levels: &'a [u32],
    /// The signals that differ from the instant before.
    pub changed: &'a [usize],
    /// The signals with a bit that is neither high nor low.
    pub unknown: &'a [usize],
}

#[derive(Clone)]
pub(crate) struct Signal {
    pub index: usize,
    /// As in the datasheet.
    pub name: String,
    /// As in the Verilog.
    pub port: String,
    pub width: u32,
}

pub(crate) fn strobe(sensor: &Facts) -> usize {
    Part::from(sensor).strobe()
}

pub(crate) fn clock(sensor: &Facts) -> usize {
    Part::from(sensor).clock_index()
}

/// The level of every signal before the core has left reset.
pub(crate) fn idle_levels(sensor: &Facts) -> Vec<u32> {
    let mut levels = sensor.idle_values();
    levels.resize(clock(sensor) + 1, 0);
    levels
}

/// Every signal that `rule` is about.
pub(crate) fn pins_of(rule: &Rule) -> PinSet {
    rule.needs.iter().flatten().collect()
}

pub(crate) fn signals(sensor: &Facts) -> Vec<Signal> {
    let signal = |index, name: &str, port: &str, width| Signal {
        index,
        name: name.to_owned(),
        port: port.to_owned(),
        width,
    };
    let clock = sensor.clock_pin.iter().map(|clock_pin| (clock(sensor), &clock_pin.pin));
    let pins = sensor.pins.iter().enumerate().chain(clock);
    let strobe = signal(strobe(sensor), Part::STROBE, "adc_convert", 1);
    pins.map(|(index, pin)| signal(index, &pin.name, &pin.port, pin.width))
        .chain(sensor.answers.is_empty().then_some(strobe))
        .collect()
}

/// Keeps the signals' levels as a simulation's ports change.
pub(crate) struct PortFollower {
    signals: Vec<Signal>,
    /// The signal at each port.
    indices: Vec<Option<usize>>,
    pub levels: Vec<u32>,
}

impl PortFollower {
    pub fn new(sensor: &Facts) -> Self {
        Self { signals: signals(sensor), indices: Vec::new(), levels: idle_levels(sensor) }
    }

    pub fn begin(&mut self, ports: &[Port]) {
        let signal = |port: &Port| self.signals.iter().find(|signal| signal.port == port.name);
        self.indices = ports.iter().map(|port| signal(port).map(|signal| signal.index)).collect();
    }

    /// The signal that has changed, if `port` is one and was not at `value`.
    pub fn change(&mut self, port: usize, value: u128) -> Option<usize> {
        let (pin, level) = (self.indices[port]?, value as u32);
        (std::mem::replace(&mut self.levels[pin], level) != level).then_some(pin)
    }
}

/// The signals that the sequencer drives.
pub(crate) fn driven(sensor: &Facts) -> PinSet {
    let clock = clock(sensor);
    signals(sensor).iter().map(|signal| signal.index).filter(|&index| index != clock).collect()
}

pub(crate) fn names(sensor: &Facts, set: &PinSet) -> Vec<String> {
    let signals = signals(sensor).into_iter().filter(|signal| set.contains(signal.index));
    signals.map(|signal| signal.name).collect()
}
