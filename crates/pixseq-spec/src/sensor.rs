//! The shape in which a sensor's datasheet facts are written down.

use crate::wiring::Wiring;
use crate::{Hertz, Seconds, Volts};

/// What the rest of pixseq knows about a sensor without knowing which one it is.
#[derive(Debug)]
pub struct Sensor {
    /// The name in configurations and file names.
    pub name: &'static str,
    /// One line for listings.
    pub title: &'static str,
    /// The document that the facts come from.
    pub datasheet: &'static str,
    /// What a user must know before relying on those facts.
    pub caveat: Option<&'static str>,
    /// Columns of the array.
    pub width: u32,
    /// Rows of the array.
    pub height: u32,
    /// For a line sensor, whose rows are separate arrays.
    pub scan: Option<Scan>,
    /// Pixels that leave side by side.
    pub outputs: usize,
    /// If the sensor's clock is made from the sequencer's, the fastest that the latter may be.
    pub fastest_clock: Option<Hertz>,
    /// The pin that takes that clock.
    pub clock_pin: Option<ClockPin>,
    /// What a high is on its pins.
    pub levels: &'static [Level],
    /// The pins that the sequencer drives. Levels are passed around in this order.
    pub pins: &'static [Pin],
    /// The digital pins that the sensor drives. With none, each output needs an ADC channel.
    pub answers: &'static [Pin],
    /// The rest of its circuit, and how it is turned on and off.
    pub wiring: &'static Wiring,
    /// Values of the `mode` key; the first is the default.
    pub modes: &'static [Mode],
    /// Keys of the `[timing]` table.
    pub intervals: &'static [Interval],
}

impl Sensor {
    /// Every pin between the sensor and the sequencer.
    pub fn all_pins(&self) -> impl Iterator<Item = &'static Pin> + use<> {
        self.pins.iter().chain(self.answers)
    }

    /// What a high is on `pin`, unless that goes to the board.
    pub fn level(&self, pin: &Pin) -> Option<&'static Level> {
        let covers = |level: &&Level| pin.port.starts_with(level.ports);
        self.levels.iter().find(covers).filter(|_| pin.on_sensor)
    }

    /// The whole array.
    pub fn full_window(&self) -> Window {
        Window { x: 0, y: 0, width: self.width, height: self.height }
    }
}

/// A sensor's clock input, which the board drives.
#[derive(Debug)]
pub struct ClockPin {
    /// Its port is the board's, and not the core's.
    pub pin: Pin,
    /// Its periods in a tick. With 1 it is the sequencer's clock, inverted.
    pub multiple: u32,
    /// How the other pins keep time with it, if that is known.
    pub timing: Option<PadTiming>,
}

/// Times against the rising edge of a sensor's clock.
#[derive(Debug)]
pub struct PadTiming {
    /// An input is steady for this long before.
    pub setup: Seconds,
    /// And for this long after.
    pub hold: Seconds,
    /// An output changes between these times after.
    pub answer: (Seconds, Seconds),
}

/// The high level of some of a sensor's pins, at its typical supplies.
#[derive(Debug)]
pub struct Level {
    /// How their ports begin. The first level that fits a pin holds.
    pub ports: &'static str,
    /// The least that an input takes as high.
    pub least: Volts,
    /// The supply, which is also what an output gives.
    pub typical: Volts,
    /// The most that an input takes.
    pub most: Volts,
    /// Where the datasheet says so.
    pub source: &'static str,
}

impl Level {
    pub(crate) const fn new(ports: &'static str, volts: [f64; 3], source: &'static str) -> Self {
        Self {
            ports,
            least: Volts(volts[0]),
            typical: Volts(volts[1]),
            most: Volts(volts[2]),
            source,
        }
    }
}

/// How a line sensor sees a moving object.
#[derive(Clone, Copy, Debug)]
pub struct Scan {
    /// Pixel pitches from one array to the next.
    pub spacing: u32,
    /// The index of the pin that rises as a line's exposure is about to end.
    pub transfer_pin: usize,
}

/// A pin or bus of a sensor. One that the sequencer drives is low without power.
#[derive(Debug)]
pub struct Pin {
    /// The name in the datasheet.
    pub name: &'static str,
    /// The port of the generated core.
    pub port: &'static str,
    /// Width in bits.
    pub width: u32,
    /// False for a signal to the board's analogue parts.
    pub on_sensor: bool,
    /// The package pin of each bit, from bit 0, if known.
    pub package_pins: &'static [&'static str],
    /// What it does.
    pub about: &'static str,
}

impl Pin {
    pub(crate) const fn new(
        name: &'static str,
        port: &'static str,
        package_pins: &'static [&'static str],
        about: &'static str,
    ) -> Self {
        let width = if package_pins.is_empty() { 1 } else { package_pins.len() as u32 };
        Self { name, port, width, on_sensor: true, package_pins, about }
    }

    pub(crate) const fn to_board(
        name: &'static str,
        port: &'static str,
        about: &'static str,
    ) -> Self {
        Self { on_sensor: false, ..Self::new(name, port, &[], about) }
    }
}

/// A way of operating a sensor.
#[derive(Debug)]
pub struct Mode {
    /// The value of the `mode` key.
    pub name: &'static str,
    /// What it does.
    pub about: &'static str,
}

/// A pulse width or gap that the user can set.
#[derive(Debug)]
pub struct Interval {
    /// The datasheet's symbol in snake case.
    pub key: &'static str,
    /// From which edge to which.
    pub about: &'static str,
    /// The value used when none is given.
    pub default: Seconds,
    /// What happens below which value.
    pub floor: Floor,
    /// Where the datasheet says so.
    pub source: &'static str,
}

/// The lower bound of an [`Interval`].
#[derive(Clone, Copy, Debug)]
pub enum Floor {
    /// A stated limit: less is an error.
    Minimum(Seconds),
    /// The default is a typical value: less is allowed, at this cost.
    Typical(&'static str),
    /// No document gives a value, so the default is a guess.
    Unknown,
}

/// A rectangle of pixels, zero-based from the datasheet's first column and row.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Window {
    /// First column.
    pub x: u32,
    /// First row.
    pub y: u32,
    /// Columns.
    pub width: u32,
    /// Rows.
    pub height: u32,
}
