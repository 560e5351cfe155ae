//! Everything that a board must do for a sensor besides carrying the sequencer's signals: supplies,
//! biases, outputs, and the order of power-up and power-down.

mod markdown;
mod package;
mod sheet;

pub use markdown::markdown;
pub use package::PackagePin;
pub use sheet::{Block, Section, sections, sections_with_signals};

/// The source of advice that no document gives.
pub const OUR_ADVICE: &str = "pixseq's advice";

/// How to connect a sensor, and how to turn it on and off.
#[derive(Clone, Debug, Default)]
pub struct Wiring {
    /// `None` if no pinout is published.
    pub package: Option<Package>,
    /// What else a board's designer must know.
    pub notes: Vec<Fact>,
    /// Pull-ups, loads and the like on the sequencer's pins, by the pin's name in the datasheet.
    pub signal_notes: Vec<(String, Fact)>,
    /// Every package pin that carries no signal of the sequencer's.
    pub connections: Vec<Connection>,
    /// What holds for all analogue outputs, if there are any.
    pub video: Option<Video>,
    /// In order.
    pub power_up: Vec<Fact>,
    /// In order.
    pub power_down: Vec<Fact>,
    /// Where the datasheet disagrees with itself.
    pub contradictions: Vec<Contradiction>,
}

/// A sensor's package.
#[derive(Clone, Debug)]
pub struct Package {
    /// Its type, as `ceramic PGA`.
    pub style: String,
    /// How many pins it has, used or not. Without it, only some of them are listed.
    pub pins: Option<usize>,
    /// The datasheet's table of them.
    pub pin_list: String,
}

impl Package {
    /// A package of this `style` with so many `pins`, which the datasheet lists in `pin_list`.
    pub fn new(style: &str, pins: usize, pin_list: &str) -> Self {
        Self { style: style.to_owned(), pins: Some(pins), pin_list: pin_list.to_owned() }
    }
}

/// A statement, and where it comes from. Text in backticks names a port, key or command.
#[derive(Clone, Debug)]
pub struct Fact {
    /// One or more sentences.
    pub text: String,
    /// The place in the datasheet, or [`OUR_ADVICE`].
    pub source: String,
}

/// The statement `text`, which is from `source`.
pub fn fact(source: &str, text: &str) -> Fact {
    Fact { text: text.to_owned(), source: source.to_owned() }
}

/// Two statements of a datasheet that cannot both be followed.
#[derive(Clone, Debug)]
pub struct Contradiction {
    /// The pin or quantity.
    pub about: String,
    /// Both statements, with their places.
    pub says: String,
    /// The reading that pixseq takes.
    pub taken: String,
}

impl Contradiction {
    /// On the subject `about`, the datasheet `says` two things, of which pixseq has `taken` one.
    pub fn new(about: &str, says: &str, taken: &str) -> Self {
        let [about, says, taken] = [about, says, taken].map(str::to_owned);
        Self { about, says, taken }
    }
}

/// What lies between the analogue outputs and the ADC.
#[derive(Clone, Debug)]
pub struct Video {
    /// What an output may drive.
    pub load: Fact,
    /// Which way light moves an output, and what the ADC must be given.
    pub polarity: Fact,
}

/// What a package pin is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// A digital signal from the FPGA.
    Input,
    /// A digital signal to the FPGA.
    Output,
    /// Power.
    Supply,
    /// A ground or the substrate.
    Ground,
    /// A current or voltage that sets an operating point.
    Bias,
    /// A voltage that the on-chip ADCs measure against.
    Reference,
    /// An analogue output, which feeds this lane of `adc_data`.
    Video(usize),
    /// Held at a fixed level.
    TieOff,
    /// Works, but pixseq does not need it.
    Optional,
    /// Has no use, or is for the factory.
    Open,
    /// The sensor's description does not say.
    Unlisted,
}

impl Kind {
    /// Its name in JSON and CSV.
    pub fn word(self) -> &'static str {
        match self {
            Self::Input => "input",
            Self::Output => "output",
            Self::Supply => "supply",
            Self::Ground => "ground",
            Self::Bias => "bias",
            Self::Reference => "reference",
            Self::Video(_) => "video",
            Self::TieOff => "tie_off",
            Self::Optional => "optional",
            Self::Open => "open",
            Self::Unlisted => "unlisted",
        }
    }

    /// The lane of `adc_data`, for an analogue output.
    pub fn adc_lane(self) -> Option<usize> {
        if let Self::Video(lane) = self { Some(lane) } else { None }
    }
}

/// The values that a datasheet gives for a voltage or current.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Rating {
    /// `V` or `uA`.
    pub unit: &'static str,
    /// The least in operation.
    pub least: Option<f64>,
    /// The value to start from.
    pub typical: f64,
    /// The most in operation.
    pub most: Option<f64>,
    /// More than this damages the sensor.
    pub absolute_most: Option<f64>,
}

impl Rating {
    /// A voltage for which only a typical value is given.
    pub const fn about_volts(typical: f64) -> Self {
        Self { unit: "V", least: None, typical, most: None, absolute_most: None }
    }

    /// A range of voltages.
    pub const fn volts(least: f64, typical: f64, most: f64) -> Self {
        Self { least: Some(least), most: Some(most), ..Self::about_volts(typical) }
    }

    /// A range of currents.
    pub const fn microamps(least: f64, typical: f64, most: f64) -> Self {
        Self { unit: "uA", ..Self::volts(least, typical, most) }
    }

    /// Adds the absolute maximum.
    pub const fn damaged_above(self, limit: f64) -> Self {
        Self { absolute_most: Some(limit), ..self }
    }
}

/// Package pins that are connected alike.
#[derive(Clone, Debug)]
pub struct Connection {
    /// What they are for.
    pub kind: Kind,
    /// Each name in the datasheet, and its package pins with spaces between them.
    pub pins: Vec<(String, String)>,
    /// Their voltage or current.
    pub rating: Option<Rating>,
    /// What they do, and what to connect.
    pub advice: Fact,
}

impl Connection {
    /// `pins`, as names and package pins, with the advice `text` from `source`.
    pub fn new(kind: Kind, pins: &[(&str, &str)], source: &str, text: &str) -> Self {
        let pins = pins.iter().map(|&(name, numbers)| (name.to_owned(), numbers.to_owned()));
        Self { kind, pins: pins.collect(), rating: None, advice: fact(source, text) }
    }

    /// Adds their voltage or current.
    pub fn at(self, rating: Rating) -> Self {
        Self { rating: Some(rating), ..self }
    }
}

/// The first step of every power-up.
pub fn hold_power_good_low() -> Fact {
    fact(
        OUR_ADVICE,
        "Configure the FPGA and keep `power_good` low, so that the core holds the sensor's inputs low. \
     Until the FPGA is configured, resistors must do that.",
    )
}

/// The first step of every power-down.
pub fn command_shutdown() -> Fact {
    fact(
        OUR_ADVICE,
        "With `control = \"axi\"`, run `pixseq device --port PORT power off`, or set \
     `shutdown.power_off` and wait for `status.off`. The core takes the sensor's inputs low in order.",
    )
}

/// The second step of every power-down.
pub fn lower_power_good() -> Fact {
    fact(
        OUR_ADVICE,
        "Lower `power_good`. It must fall before the supplies do: the core's pins follow it within \
     three ticks, and a board's top level adds one. To cover a power cut, make it from a \
     supervisor ahead of the regulators.",
    )
}
