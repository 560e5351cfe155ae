//! The ADCs as their pins show them, and their datasheets' rules.
//!
//! Instants are [`Ticks`] of the timebase given at construction and never go back. Each pin is at
//! its idle level at time 0, and those that change in one call change simultaneously.

mod ad7476a;
mod ad9826;
mod book;
mod ltc2324;
mod output;
mod pipelined;
#[cfg(test)]
mod testing;

use pixseq_rules::{Monitor, Part, PartPin, RuleBook, RuleError};
use pixseq_spec::{Hertz, Pin, Ticks};

use crate::facts::Fitted;
use book::RuleFile;

/// All converters of a board, seen from their pins.
pub trait Converter {
    /// The supplies come up at `now`: registers take their power-on values, and pipelines hold
    /// nothing of use. This is called before the first `drive`, and again after each loss of power.
    fn power_up(&mut self, now: Ticks);

    /// The inputs take these levels, in the order of [`AdcFacts::pins`](pixseq_spec::AdcFacts).
    fn drive(&mut self, now: Ticks, pins: &[u32], around: &mut dyn Surroundings);
}

/// What a [`Converter`] is wired to.
pub trait Surroundings {
    /// Fills `volts` with the voltage that each of the sensor's outputs gives the ADC now.
    fn inputs(&mut self, volts: &mut [f64]);

    /// One of the ADC's outputs changes because of the edge that is being driven.
    fn answer(&mut self, change: Answer<'_>);
}

/// A change of one of the pins that the converters drive.
#[derive(Clone, Copy, Debug)]
pub struct Answer<'a> {
    /// An index into [`AdcFacts::answers`](pixseq_spec::AdcFacts).
    pub pin: usize,
    /// The new level of each lane, lowest bits first, or `None` if the pin floats. The lanes share
    /// the pin's width equally: a lane is a chip's byte, a converter's word or one serial line.
    pub lanes: Option<&'a [u16]>,
    /// A sample that is taken this long after the edge, or sooner, still finds the old level.
    pub held: Ticks,
    /// A sample that is taken this long after the edge, or later, finds the new one. It is at least
    /// a tick more than `held`.
    pub valid: Ticks,
}

/// The signals that an ADC's rules can name: its `pins`, then `POWER`, which is high while the ADC
/// has its supplies, and `RST`, the core's reset. If the ADC clamps the sensor's outputs, the last
/// is `OUTPUT_RESET`: the sensor's pin `output_reset`.
pub fn part(pins: &[Pin], output_reset: Option<&Pin>) -> Part {
    let other = |name: &str, port: &str| PartPin {
        name: name.to_owned(),
        port: port.to_owned(),
        width: 1,
        idle: 0,
    };
    let around = [other("POWER", "power_good"), other("RST", "rst")];
    let reset = output_reset.map(|pin| other("OUTPUT_RESET", &pin.port));
    let own = pins.iter().map(|pin| PartPin {
        width: pin.width,
        idle: pin.idle_value(),
        ..other(&pin.name, &pin.port)
    });
    Part { pins: own.chain(around).chain(reset).collect(), ..Part::default() }
}

/// The model of the real chips in `fitted`, behind a sensor with so many `outputs`. `None` for the
/// ideal parallel converter.
pub fn converter(fitted: &Fitted, outputs: usize, clock: Hertz) -> Option<Box<dyn Converter>> {
    Some(match *fitted {
        Fitted::Parallel(wiring) => Box::new(pipelined::Chips::new(&wiring, outputs, clock)?),
        Fitted::Ad9826 { channels, .. } => Box::new(ad9826::Chips::new(channels, outputs, clock)),
        Fitted::Ltc2324 { is_ddr, reference } => {
            Box::new(ltc2324::Chips::new(is_ddr, reference, outputs, clock))
        }
        Fitted::Ad7476a { supply } => Box::new(ad7476a::Chips::new(supply, outputs, clock)),
    })
}

/// The rules of the real chips in `fitted`, for the signals of `part`. `None` for the ideal parallel
/// converter. The rule `pause` is checked in Rust, so use [`monitor`] to run them.
pub fn rules(fitted: &Fitted, part: &Part) -> Option<Result<RuleBook, RuleError>> {
    Some(rule_file(fitted, part)?.parse(part))
}

/// A monitor of those [`rules`], for instants that are counted in periods of `timebase`.
pub fn monitor(
    fitted: &Fitted,
    part: &Part,
    timebase: Hertz,
) -> Option<Result<Monitor, RuleError>> {
    Some(rule_file(fitted, part)?.monitor(part, timebase))
}

fn rule_file(fitted: &Fitted, part: &Part) -> Option<RuleFile> {
    Some(match *fitted {
        Fitted::Parallel(wiring) => pipelined::rule_file(wiring.chip?),
        Fitted::Ad9826 { channels, is_cds } => ad9826::rule_file(channels, is_cds, part),
        Fitted::Ltc2324 { is_ddr, .. } => ltc2324::rule_file(is_ddr),
        Fitted::Ad7476a { .. } => ad7476a::rule_file(),
    })
}
