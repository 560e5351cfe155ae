//! The signals of a core that a pin map can place on header pins.

mod adc;
pub(crate) mod ft232h;

use std::ops::Range;

use pixseq_link::Kind;
use pixseq_plan::Plan;
use pixseq_spec::{Facts, Idle, Level, Pin, Role};

use crate::board::PinMap;

/// The port of the core that takes the data buses of all ADCs, side by side.
pub(crate) const ADC_DATA: &str = "adc_data";

/// Which way a port goes, as seen from the FPGA.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Direction {
    Input,
    Output,
    Inout,
}

impl Direction {
    /// As in Verilog.
    pub fn keyword(self) -> &'static str {
        match self {
            Self::Input => "input",
            Self::Output => "output",
            Self::Inout => "inout",
        }
    }
}

/// When the top level samples the pins that a sensor drives.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Sampling {
    /// At the clock's rising edge.
    Rising,
    /// At the clock's falling edge. That is one period after the sensor's clock rose and launched
    /// the data.
    Falling,
    /// Four times a tick.
    Geared,
}

impl Sampling {
    pub fn of(sensor: &Facts) -> Self {
        match sensor.clock_pin.as_ref().map(|clock| clock.multiple) {
            None => Self::Rising,
            Some(1) => Self::Falling,
            Some(_) => Self::Geared,
        }
    }

    /// The ticks from a change of a core's output until the core sees the sensor's response. The
    /// output register accounts for one of them.
    pub fn round_trip(self) -> u32 {
        match self {
            Self::Rising => 2,
            Self::Falling => 3,
            Self::Geared => 6,
        }
    }
}

/// The cell between a signal and its pad.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Cell {
    Output,
    Clock,
    /// A tristate output and an input on one pad.
    Bidirectional,
    /// No cell, because the core has its own synchroniser. If the pin map gives the signal no pin,
    /// it is tied to this level.
    Control(bool),
    Input(Sampling),
    /// No cell: the pad is wired straight to the user's receiver.
    Receiver(Direction),
    /// A pin of an FT232H, whose cells are on that chip's clock.
    Link(Direction),
}

impl Cell {
    /// Whether it is `other`, or has the register of `other` in it.
    pub fn includes(self, other: Self) -> bool {
        let is_half = matches!(other, Self::Output | Self::Input(Sampling::Rising));
        self == other || (self == Self::Bidirectional && is_half)
    }
}

/// How a signal meets the ports of the core.
#[derive(Clone, Debug)]
pub(crate) enum Join {
    /// It is the port of the same name.
    Whole,
    /// It is the data buses of all the chips, each of so many bits.
    Buses(usize),
    /// It is one chip's data bus, in the low bits of that chip's lane of [`ADC_DATA`].
    Lane {
        bits: Range<usize>,
        /// The bus carries a whole code, so a map may list more pins than the code has bits.
        is_code: bool,
    },
    /// The port of the same name gives its level, and these ports enable and read it.
    Tristate { enable: String, answer: String },
}

/// A port of the top level that a pin map can place.
#[derive(Clone, Debug)]
pub(crate) struct Signal {
    pub port: String,
    pub width: usize,
    pub cell: Cell,
    pub is_required: bool,
    /// The signal as the facts of the sensor or the ADC describe it, if it is one of theirs.
    pub pin: Option<Pin>,
    /// The ADC's name for people, if the signal is the ADC's.
    pub adc: Option<String>,
    /// How it meets the core.
    pub join: Join,
    /// What it is for.
    pub about: String,
}

impl Signal {
    pub fn direction(&self) -> Direction {
        match self.cell {
            Cell::Output | Cell::Clock => Direction::Output,
            Cell::Control(_) | Cell::Input(_) => Direction::Input,
            Cell::Bidirectional => Direction::Inout,
            Cell::Receiver(direction) | Cell::Link(direction) => direction,
        }
    }

    /// The chip's pin and the voltage of its high, if the signal goes to the sensor, a real ADC or
    /// an FT232H.
    pub fn at_chip(&self) -> Option<(&Pin, &Level)> {
        self.pin.as_ref().and_then(|pin| Some((pin, pin.level.as_ref()?)))
    }

    /// The name of the chip that the signal goes to, unless that is the sensor.
    pub fn other_chip(&self) -> Option<&str> {
        self.adc.as_deref().or(self.is_for_link().then_some(ft232h::TITLE))
    }

    /// What messages call the chip that the signal goes to.
    pub fn chip(&self) -> &str {
        self.other_chip().unwrap_or("sensor")
    }

    /// As in a list of the ports that a pin map needs.
    pub fn listed(&self) -> String {
        match self.width {
            1 => self.port.clone(),
            width => format!("{} ({width} pins)", self.port),
        }
    }

    pub fn is_for_link(&self) -> bool {
        matches!(self.cell, Cell::Link(_))
    }

    /// Whether the core holds it high without power.
    pub fn rests_high(&self) -> bool {
        self.pin.as_ref().is_some_and(|pin| pin.idle == Idle::High)
    }

    pub fn is_input(&self) -> bool {
        self.direction() == Direction::Input
    }

    fn optional(port: &str, cell: Cell, about: &str) -> Self {
        let about = about.to_owned();
        Self {
            port: port.to_owned(),
            width: 1,
            cell,
            is_required: false,
            pin: None,
            adc: None,
            join: Join::Whole,
            about,
        }
    }

    fn of_pin(pin: &Pin, cell: Cell) -> Self {
        Self {
            width: pin.width as usize,
            is_required: pin.is_on_sensor() && pin.role != Role::Pixels,
            pin: Some(pin.clone()),
            ..Self::optional(&pin.port, cell, &pin.about)
        }
    }
}

/// The outputs that a core has, or may have, beside the pins of the sensor and the ADC.
const OUTPUTS: [(&str, &str); 6] = [
    ("ready", "High when a trigger would be accepted"),
    ("frame_start", "High for a tick as a readout begins"),
    ("exposing", "High while all rows collect light"),
    ("overflow", "High once the pixel stream has dropped a beat"),
    ("sensor_fault", "High once the sensor has failed to answer"),
    ("adc_fault", "High if a register of the ADC did not read back as it was written"),
];

/// The ports that a core has only if a key asks for them: each with its cell, and whether it then
/// needs a pin. A map may have pins for those that the core lacks, which stay unused.
pub(crate) const OPTIONS: [(&str, Cell, bool, &str); 8] = [
    ("sync_in", Cell::Control(false), true, "From the leader's sync_out"),
    ("sync_out", Cell::Output, true, "To each follower's sync_in"),
    ("in_sync", Cell::Output, false, "High while the leader's pulses are coming"),
    ("pps", Cell::Control(false), true, "Rises at the start of each second"),
    ("encoder_a", Cell::Control(false), true, "The encoder's first channel"),
    ("encoder_b", Cell::Control(false), true, "The encoder's second channel"),
    ("motor_step", Cell::Output, true, "A pulse for each step of the motor"),
    ("motor_dir", Cell::Output, false, "The motor's direction"),
];

/// Every signal of the core that runs `plan`, those that `map` gives the receiver, and those of the
/// `link` that go to header pins. `has_port` tells which of the optional ports the core has.
pub(crate) fn signals(
    plan: &Plan,
    has_port: impl Fn(&str) -> bool,
    map: &PinMap,
    link: Kind,
) -> Vec<Signal> {
    let (sensor, sampling) = (&plan.sensor, Sampling::of(&plan.sensor));
    let clock = sensor.clock_pin.iter().map(|clock| Signal::of_pin(&clock.pin, Cell::Clock));
    let mut signals: Vec<_> = clock.collect();
    signals.extend(sensor.pins.iter().map(|pin| Signal::of_pin(pin, Cell::Output)));
    signals.extend(sensor.answers.iter().map(|pin| match (sampling, pin.role) {
        (Sampling::Geared, Role::Pixels) => Signal {
            width: pin.width as usize / sensor.outputs,
            ..Signal::of_pin(pin, Cell::Input(sampling))
        },
        (Sampling::Geared, Role::SerialData) => Signal::of_pin(pin, Cell::Input(Sampling::Rising)),
        _ => Signal::of_pin(pin, Cell::Input(sampling)),
    }));
    // Data that need no pins come last, after the core's own outputs.
    let (optional_data, of_adc): (Vec<_>, Vec<_>) = adc::signals(plan, &map.pinout, sampling)
        .into_iter()
        .partition(|signal| signal.is_input() && !signal.is_required);
    signals.extend(of_adc);
    let present = OUTPUTS.iter().filter(|(name, _)| has_port(name));
    signals.extend(present.map(|(name, about)| Signal::optional(name, Cell::Output, about)));
    signals.extend(optional_data);
    let power = Signal::optional(
        "power_good",
        Cell::Control(false),
        "High while the sensor's supplies are up",
    );
    signals.extend([
        Signal { is_required: true, ..power },
        Signal::optional("run", Cell::Control(true), "High takes frames"),
        Signal::optional("abort", Cell::Control(false), "High ends the frame"),
        Signal::optional("trigger", Cell::Control(false), "A rising edge takes a frame"),
    ]);
    let options = OPTIONS.into_iter().filter(|option| has_port(option.0));
    signals.extend(options.map(|(name, cell, is_required, about)| Signal {
        is_required,
        ..Signal::optional(name, cell, about)
    }));
    signals.extend(map.receiver.iter().map(|port| Signal {
        width: port.pins.len(),
        ..Signal::optional(&port.top_port(), Cell::Receiver(port.direction), "Your receiver")
    }));
    if link == Kind::Ft232h {
        signals.extend(ft232h::signals());
    }
    signals
}
