//! What a rule file is read against: the pins of a sensor, an ADC or a link.

use pixseq_spec::Facts;

/// The signals that a rule file may name.
#[derive(Clone, Debug, Default)]
pub struct Part {
    /// The pins, in the order in which a [`Monitor`](crate::Monitor) is given their levels.
    pub pins: Vec<PartPin>,
    /// Whether an ADC samples the part, at the event [`Part::STROBE`].
    pub has_strobe: bool,
    /// The name of the part's clock input, if it has one, and that clock's periods in a tick.
    pub clock: Option<(String, u32)>,
}

/// A pin or bus of a [`Part`]. Rules may use either of its names.
#[derive(Clone, Debug)]
pub struct PartPin {
    /// The name in the datasheet.
    pub name: String,
    /// The port of the generated core.
    pub port: String,
    /// The width in bits, up to 32.
    pub width: u32,
    /// The level before the first change.
    pub idle: u32,
}

impl Part {
    /// The name of the ADC's strobe.
    pub const STROBE: &str = "ADC_CONVERT";

    /// The index of the ADC's strobe in a [`PinSet`](crate::PinSet).
    pub fn strobe(&self) -> usize {
        self.pins.len()
    }

    /// The index of the clock input in a [`PinSet`](crate::PinSet).
    pub fn clock_index(&self) -> usize {
        self.pins.len() + 1
    }
}

impl From<&Facts> for Part {
    fn from(sensor: &Facts) -> Self {
        let pins = sensor.pins.iter().map(|pin| PartPin {
            name: pin.name.clone(),
            port: pin.port.clone(),
            width: pin.width,
            idle: pin.idle_value(),
        });
        let clock = sensor.clock_pin.as_ref().map(|it| (it.pin.name.clone(), it.multiple));
        Self { pins: pins.collect(), has_strobe: sensor.answers.is_empty(), clock }
    }
}
