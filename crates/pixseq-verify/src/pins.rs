//! The signals that can be in a trace: a sensor's inputs, its clock and the ADC's strobe.

use pixseq_model::{Needs, Rule};
use pixseq_netlist::Port;
use pixseq_spec::Facts;

/// The level of each signal, by its index in the sensor's list or in [`Needs`].
pub(crate) type Levels = [u32; 32];

/// A bit for each signal.
pub(crate) type Set = u32;

pub(crate) const CLOCK: Set = 1 << Needs::CLOCK;

pub(crate) fn members(set: Set) -> impl Iterator<Item = usize> {
    pixseq_engine::ones(set.into())
}

/// Every signal that `rule` is about.
pub(crate) fn pins_of(rule: &Rule) -> Set {
    rule.needs.parts().fold(0, |all, part| all | part)
}

#[derive(Clone, Copy)]
pub(crate) struct Signal {
    pub index: usize,
    /// As in the datasheet.
    pub name: &'static str,
    /// As in the Verilog.
    pub port: &'static str,
    pub width: u32,
}

pub(crate) fn leaked(name: &str) -> &'static str {
    name.to_owned().leak()
}

pub(crate) fn signals(sensor: &Facts) -> Vec<Signal> {
    let clock = sensor.clock_pin.iter().map(|clock| (Needs::CLOCK, &clock.pin));
    let pins = sensor.pins.iter().enumerate().chain(clock);
    let strobe =
        Signal { index: Needs::STROBE, name: "ADC_CONVERT", port: "adc_convert", width: 1 };
    pins.map(|(index, pin)| Signal {
        index,
        name: leaked(&pin.name),
        port: leaked(&pin.port),
        width: pin.width,
    })
    .chain(sensor.answers.is_empty().then_some(strobe))
    .collect()
}

/// Keeps the signals' levels as a simulation's ports change.
pub(crate) struct PortFollower {
    signals: Vec<Signal>,
    /// The signal at each port.
    indices: Vec<Option<usize>>,
    pub levels: Levels,
}

impl PortFollower {
    pub fn new(sensor: &Facts) -> Self {
        Self { signals: signals(sensor), indices: Vec::new(), levels: Levels::default() }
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

/// Those that the sequencer drives.
pub(crate) fn driven(sensor: &Facts) -> Set {
    signals(sensor).iter().fold(0, |set, signal| set | 1 << signal.index) & !CLOCK
}

pub(crate) fn names(sensor: &Facts, set: Set) -> Vec<&'static str> {
    let signals = signals(sensor).into_iter().filter(|signal| set >> signal.index & 1 != 0);
    signals.map(|signal| signal.name).collect()
}
