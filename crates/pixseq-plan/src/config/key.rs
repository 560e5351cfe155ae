//! What a key is, and how its value is read.

use std::str::FromStr;
use std::sync::Arc;

use pixseq_spec::{Hertz, QuantityError, Seconds, Ticks, Volts, number};

use crate::diagnostic::suggest;
use crate::{Attachment, Diagnostic, Place, Severity};

/// A key of the configuration. The same description checks input and writes templates and manuals.
#[derive(Clone, Debug)]
pub struct Key {
    /// The dotted name.
    pub name: String,
    /// What it takes.
    pub kind: Kind,
    /// What holds when it is left out.
    pub fallback: Fallback,
    /// What it means.
    pub about: String,
    /// Whether it shapes the hardware.
    pub built_in: BuiltIn,
    /// The planner may replace its default to suit other keys, so a template leaves it unset.
    pub gives_way: bool,
    /// What a template sets it to, where the default is kept only for older configurations.
    pub recommended: Option<String>,
}

/// Whether a [`Key`] shapes the hardware, and so is part of a core's fingerprint.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BuiltIn {
    /// It sets a register, or nothing in the core.
    No,
    /// It has no register.
    Always,
    /// The same, but its first choice is left out of the fingerprint. The fingerprints of cores
    /// that were built before the key existed then stay right.
    UnlessFirst,
    /// The same, and it adds registers. The register `options` has its choice in the two bits from
    /// this one up, so that a host can tell which registers a running core has.
    Option(u32),
}

/// The type of a [`Key`].
#[derive(Clone, Debug)]
pub enum Kind {
    /// A time with its unit, or a number of ticks.
    Duration,
    /// A frequency with its unit.
    Frequency,
    /// A voltage with its unit.
    Voltage,
    /// The same, and it may be negative.
    SignedVoltage,
    /// A whole number from the first to the second.
    Integer(i64, i64),
    /// Any number from the first to the second.
    Number(f64, f64),
    /// Text in a notation of its own.
    Notation {
        /// The notation, in words.
        takes: &'static str,
        /// Says what is wrong with a text. It must refuse quotes and backslashes.
        check: fn(&str) -> Result<(), String>,
    },
    /// One of these words.
    Choice(Vec<String>),
    /// The path of a file.
    File {
        /// What the file is, such as "the region list".
        role: &'static str,
        /// Its formats, in words.
        takes: &'static str,
    },
}

/// The default of a [`Key`].
#[derive(Clone, Debug)]
pub enum Fallback {
    /// This value.
    Value(String),
    /// A value that depends on other keys.
    Derived {
        /// How it is chosen.
        rule: &'static str,
        /// A value to show in templates.
        example: String,
    },
}

/// Quantities keep the user's spelling, since printing one rounds it.
#[derive(Clone, Debug)]
pub(super) enum Value {
    Duration(Seconds, String),
    Ticks(Ticks),
    Frequency(Hertz, String),
    Voltage(Volts, String),
    Integer(i64),
    Number(f64),
    Text(String),
    Choice(usize, String),
    File(Arc<Attachment>, String),
}

impl Value {
    pub(super) fn to_toml(&self) -> String {
        match self {
            Self::Duration(_, text)
            | Self::Frequency(_, text)
            | Self::Voltage(_, text)
            | Self::Text(text) => format!("\"{text}\""),
            Self::Ticks(ticks) => format!("\"{ticks}\""),
            Self::Integer(number) => number.to_string(),
            Self::Number(number) => number.to_string(),
            Self::Choice(_, word) => format!("\"{word}\""),
            Self::File(_, path) => quoted_path(path),
        }
    }
}

/// A TOML string of one word of ASCII, so that no part of it can be a directive in a Verilog comment.
pub(super) fn quoted_path(path: &str) -> String {
    let escaped = path.chars().map(|letter| match letter {
        '"' | '\\' => format!("\\{letter}"),
        '!'..='~' => letter.to_string(),
        ..='\u{ffff}' => format!("\\u{:04x}", u32::from(letter)),
        _ => format!("\\U{:08x}", u32::from(letter)),
    });
    format!("\"{}\"", escaped.collect::<String>())
}

impl Key {
    /// A key with a fixed `default`.
    pub fn new(name: &str, kind: Kind, default: impl ToString, about: &str) -> Self {
        let fallback = Fallback::Value(default.to_string());
        let (name, about) = (name.to_owned(), about.to_owned());
        Self {
            name,
            kind,
            fallback,
            about,
            built_in: BuiltIn::No,
            gives_way: false,
            recommended: None,
        }
    }

    /// Marks the key as shaping the hardware, so that `device` notices when it differs.
    pub fn built_in(self) -> Self {
        Self { built_in: BuiltIn::Always, ..self }
    }

    /// The same for a choice that was added after a release. See [`BuiltIn::UnlessFirst`].
    pub fn built_in_unless_first(self) -> Self {
        Self { built_in: BuiltIn::UnlessFirst, ..self }
    }

    /// The same for a choice of up to four words that adds registers. See [`BuiltIn::Option`].
    /// Bits from 16 up are each sensor's own.
    pub fn option(self, lsb: u32) -> Self {
        Self { built_in: BuiltIn::Option(lsb), ..self }
    }

    /// The `KEY=VALUE` change that a core with these `options` was built with, if it needs one.
    pub fn built_with(&self, options: u32) -> Option<String> {
        let (BuiltIn::Option(lsb), Kind::Choice(words)) = (self.built_in, &self.kind) else {
            return None;
        };
        let word = words.get((options >> lsb & 3) as usize).filter(|&word| *word != words[0])?;
        Some(format!("{}={word}", self.name))
    }

    /// Marks the key as one whose default the planner may replace.
    pub fn giving_way(self) -> Self {
        Self { gives_way: true, ..self }
    }

    /// Has a template set the key to `value`, and not to its default.
    pub fn recommending(self, value: impl ToString) -> Self {
        Self { recommended: Some(value.to_string()), ..self }
    }

    /// The key of a sensor whose line has more cells than pixels.
    pub fn dark_cells() -> Self {
        let about =
            "Whether a line has only the window's pixels, or every cell that the sensor gives";
        Self::choice("dark_cells", &["drop", "keep"], about)
    }

    /// The key for a round trip of up to `most` ticks.
    pub fn capture_delay(most: i64) -> Self {
        let about = "Clock cycles that the board adds to the round trip from the core's pins through the sensor";
        Self::new("capture_delay", Kind::Integer(0, most), 0, about)
    }

    /// A key whose first choice is the default.
    pub fn choice(name: &str, words: &[&str], about: &str) -> Self {
        Self::new(
            name,
            Kind::Choice(words.iter().map(|&word| word.to_owned()).collect()),
            words[0],
            about,
        )
    }

    /// Makes the default a mere example, and leaves the value to the planner's `rule`.
    pub fn derived(self, rule: &'static str) -> Self {
        let example = self.example().to_owned();
        Self { fallback: Fallback::Derived { rule, example }, ..self }
    }

    /// A valid value: the recommended one, or else the default if there is a fixed one.
    pub(super) fn example(&self) -> &str {
        let (Fallback::Value(text) | Fallback::Derived { example: text, .. }) = &self.fallback;
        self.recommended.as_ref().unwrap_or(text)
    }

    /// What the key takes, in words.
    pub fn takes(&self) -> String {
        match &self.kind {
            Kind::Duration => "duration".to_owned(),
            Kind::Frequency => "frequency".to_owned(),
            Kind::Voltage => "voltage".to_owned(),
            Kind::SignedVoltage => "voltage of either sign".to_owned(),
            Kind::Integer(least, most) => format!("{least} to {most}"),
            Kind::Number(least, most) => format!("{least:.1} to {most:.1}"),
            Kind::Notation { takes, .. } | Kind::File { takes, .. } => (*takes).to_owned(),
            Kind::Choice(words) => words.join(", "),
        }
    }

    pub(super) fn default_value(&self) -> Result<Option<Value>, Diagnostic> {
        let Fallback::Value(text) = &self.fallback else { return Ok(None) };
        self.parse(text, &Place::Named("default".to_owned())).map(Some)
    }

    pub(super) fn parse(&self, text: &str, place: &Place) -> Result<Value, Diagnostic> {
        let text = text.split_whitespace().collect::<Vec<_>>().join(" ");
        let error = |severity, problem: String, fix: String| Diagnostic {
            severity,
            place: place.clone(),
            message: format!("{} = \"{}\" {problem}", self.name, text.escape_debug()),
            fix,
        };
        let quantity = |units: &'static str| {
            move |problem: QuantityError| {
                let fix = match problem {
                    QuantityError::Comma => {
                        "use a point for decimals, and no mark for thousands".to_owned()
                    }
                    _ => format!(
                        "write a number and a unit ({units}), such as \"{}\"",
                        self.example()
                    ),
                };
                error(Severity::Unreadable, problem.to_string(), fix)
            }
        };
        let within = |what: &str, least: f64, most: f64| {
            let fix = format!("use a {what} from {least} to {most}");
            match number(&text) {
                Ok(_) if what != "number" && is_grouped(&text) => {
                    Err(error(Severity::Unreadable, "could be ones or thousands".to_owned(), fix))
                }
                Ok(value) if (least..=most).contains(&value) => Ok(value),
                Ok(_) => Err(error(Severity::Limit, format!("is outside {least} to {most}"), fix)),
                Err(problem) => Err(error(Severity::Unreadable, problem.to_string(), fix)),
            }
        };
        match &self.kind {
            Kind::File { .. } => Err(error(
                Severity::Unreadable,
                "is a file, and cannot be a default".to_owned(),
                "give it in a configuration".to_owned(),
            )),
            Kind::Duration => match ticks(&text) {
                Some(ticks) => Ok(Value::Ticks(ticks)),
                None => spelt(&text, Value::Duration)
                    .map_err(quantity("ns, us, ms, s, min, h, or whole ticks")),
            },
            Kind::Frequency => spelt(&text, Value::Frequency).map_err(quantity("Hz, kHz, MHz")),
            Kind::Voltage => spelt(&text, Value::Voltage).map_err(quantity("mV, V")),
            Kind::SignedVoltage => Volts::signed(&text)
                .map(|volts| Value::Voltage(volts, text.clone()))
                .map_err(quantity("mV, V")),
            &Kind::Integer(least, most) => {
                let value = within("whole number", least as f64, most as f64)?;
                let fix = || format!("use a whole number from {least} to {most}");
                (value.fract() == 0.0).then_some(Value::Integer(value as i64)).ok_or_else(|| {
                    error(Severity::Unreadable, "is not a whole number".to_owned(), fix())
                })
            }
            &Kind::Number(least, most) => within("number", least, most).map(Value::Number),
            Kind::Notation { takes, check } => match check(&text) {
                Ok(()) => Ok(Value::Text(text)),
                Err(problem) => Err(error(Severity::Unreadable, problem, format!("write {takes}"))),
            },
            Kind::Choice(words) => {
                let index = words.iter().position(|word| word.eq_ignore_ascii_case(&text));
                index.map(|index| Value::Choice(index, words[index].clone())).ok_or_else(|| {
                    error(
                        Severity::Unreadable,
                        "is not known".to_owned(),
                        suggest(&text, words.iter().map(String::as_str)),
                    )
                })
            }
        }
    }
}

/// Whether a whole number such as `1.000` could be meant as a thousand.
fn is_grouped(text: &str) -> bool {
    matches!(text.as_bytes(), [b'1'..=b'9', .., b'.', b'0', b'0', b'0'])
}

fn spelt<T: FromStr>(text: &str, value: fn(T, String) -> Value) -> Result<Value, T::Err> {
    text.parse().map(|quantity| value(quantity, text.to_owned()))
}

fn ticks(text: &str) -> Option<Ticks> {
    let text = text.to_ascii_lowercase();
    let count = text.strip_suffix("ticks").or_else(|| text.strip_suffix("tick"))?;
    count.trim_end().parse().ok().map(Ticks)
}
