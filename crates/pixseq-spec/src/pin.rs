//! The digital signals between a sensor and the FPGA.

use crate::{Seconds, Volts};

/// A pin or bus of a sensor, or a signal from the sequencer to the circuits around the sensor.
#[derive(Clone, Debug)]
pub struct Pin {
    /// The name in the datasheet.
    pub name: String,
    /// The port of the generated core.
    pub port: String,
    /// What kind of signal it is.
    pub role: Role,
    /// The level at which the core holds it in reset, without power and after a shutdown.
    pub idle: Idle,
    /// Width in bits.
    pub width: u32,
    /// The voltage of a high. `None` for a signal to the board, whose parts pixseq does not know.
    pub level: Option<Level>,
    /// The package pin of each bit, from bit 0, or several with spaces between. Empty if no
    /// pinout is published.
    pub package_pins: Vec<String>,
    /// What it does.
    pub about: String,
}

/// What shared code needs to know about a [`Pin`], so that it never has to test a pin's name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// From the core: leaving its idle level turns the sensor on.
    Enable,
    /// From the core: any other clock, pulse, address or serial line.
    Control,
    /// From the core: while it is high the outputs are being reset, and show its feedthrough.
    OutputReset,
    /// From the core to the circuits around the sensor, such as a strobe for its sampler.
    ToBoard,
    /// From the board's PLL: the clock of a sensor that has logic of its own.
    Clock,
    /// From the sensor: digital pixels. A board may leave them unconnected and only drive clocks.
    Pixels,
    /// From the sensor: a flag that changes with its clock, such as "line valid".
    Status,
    /// From the sensor: serial data, which changes with a slow clock that the core makes.
    SerialData,
}

/// The level of every bit of a [`Pin`] that is at rest.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Idle {
    /// All zeros.
    Low,
    /// All ones.
    High,
}

impl Pin {
    /// A pin of the sensor that rests low. It has a bit for each of `package_pins`, or else one bit.
    pub fn new(
        role: Role,
        name: &str,
        port: &str,
        level: &Level,
        package_pins: &[&str],
        about: &str,
    ) -> Self {
        Self {
            role,
            width: package_pins.len().max(1) as u32,
            level: Some(level.clone()),
            package_pins: package_pins.iter().map(|&pin| pin.to_owned()).collect(),
            ..Self::to_board(name, port, about)
        }
    }

    /// A signal of one bit from the core to the circuits around the sensor. It rests low.
    pub fn to_board(name: &str, port: &str, about: &str) -> Self {
        Self {
            name: name.to_owned(),
            port: port.to_owned(),
            role: Role::ToBoard,
            idle: Idle::Low,
            width: 1,
            level: None,
            package_pins: Vec::new(),
            about: about.to_owned(),
        }
    }

    /// Whether it is a pin of the sensor itself.
    pub fn is_on_sensor(&self) -> bool {
        self.role != Role::ToBoard
    }

    /// Its value at rest. A bus that the core drives has at most 32 bits.
    pub fn idle_value(&self) -> u32 {
        match self.idle {
            Idle::Low => 0,
            Idle::High => u32::MAX >> u32::BITS.saturating_sub(self.width),
        }
    }
}

/// The voltage of a high on a pin, at the sensor's typical supplies.
#[derive(Clone, Debug)]
pub struct Level {
    /// The least that an input takes as high.
    pub least: Volts,
    /// The supply, which is also what an output gives.
    pub typical: Volts,
    /// The most that an input takes.
    pub most: Volts,
    /// Where the datasheet says so.
    pub source: String,
}

impl Level {
    /// From the least, typical and greatest voltage.
    pub fn new(volts: [f64; 3], source: &str) -> Self {
        let [least, typical, most] = volts.map(Volts);
        Self { least, typical, most, source: source.to_owned() }
    }
}

/// A sensor's clock input, which the board drives.
#[derive(Clone, Debug)]
pub struct ClockPin {
    /// The pin. Its port belongs to the board's top level, not to the core.
    pub pin: Pin,
    /// Sensor clock cycles per sequencer cycle. With 1, the pin gets the sequencer's clock inverted.
    pub multiple: u32,
    /// The timing of the other pins against this one, if the datasheet gives it.
    pub timing: Option<PadTiming>,
}

/// Times against the rising edge of a sensor's clock.
#[derive(Clone, Copy, Debug)]
pub struct PadTiming {
    /// A board keeps an input steady for this long before the edge.
    pub setup: Seconds,
    /// A board keeps an input steady for this long after the edge.
    pub hold: Seconds,
    /// The datasheet's minimum for `setup`, which a trace is judged by.
    pub least_setup: Seconds,
    /// The same for `hold`.
    pub least_hold: Seconds,
    /// Where the datasheet gives those.
    pub source: &'static str,
    /// The least and the greatest delay from the edge to a change of an output.
    pub answer: (Seconds, Seconds),
}
