//! A board file as it is written. `docs/board-files.md` describes the form.

use std::collections::BTreeMap;
use std::fmt;

use serde::Deserialize;
use serde::de::{DeserializeOwned, Deserializer, Error, SeqAccess, Visitor};
use toml::Spanned;
use toml::de::{DeTable, DeValue};

pub(super) type Word = Spanned<String>;
pub(super) type Table<T> = BTreeMap<Word, T>;

/// The tables whose keys are the user's own names.
const NAMED_TABLES: [&str; 9] =
    ["banks", "labels", "shared", "hold", "sensors", "pins", "inputs", "outputs", "inouts"];

/// Parses `text`. The keys that the format defines may be written in any letter case.
pub(super) fn parse<T: DeserializeOwned>(text: &str) -> Result<T, toml::de::Error> {
    let mut root = DeTable::parse(text)?;
    lower(root.get_mut(), false)?;
    T::deserialize(toml::de::Deserializer::from(root))
}

/// Turns the keys of `table` and of its inner tables to lower case. If `is_named`, the keys of
/// `table` itself are the user's own names, and keep their case.
fn lower(table: &mut DeTable<'_>, is_named: bool) -> Result<(), toml::de::Error> {
    for (mut key, mut value) in std::mem::take(table) {
        if !is_named {
            *key.get_mut() = key.get_ref().to_lowercase().into();
        }
        let word = if is_named { "" } else { key.get_ref() };
        match (word, value.get_mut()) {
            ("connectors", _) => {}
            ("active", DeValue::String(level)) => *level = level.trim().to_lowercase().into(),
            (_, DeValue::Table(inner)) => lower(inner, NAMED_TABLES.contains(&word))?,
            (_, DeValue::Array(items)) => {
                for item in items.iter_mut() {
                    if let DeValue::Table(inner) = item.get_mut() {
                        lower(inner, false)?;
                    }
                }
            }
            _ => {}
        }
        if table.contains_key(&key) {
            return Err(Error::custom(format!("`{}` is set twice", key.get_ref())));
        }
        table.insert(key, value);
    }
    Ok(())
}

/// A file's format number. It is read before the rest, because a later format may have keys that
/// this version does not know.
#[derive(Deserialize)]
pub(super) struct Version {
    pub format: Option<Spanned<i64>>,
}

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(super) struct File {
    format: i64,
    pub base: Option<Word>,
    pub name: Option<Word>,
    pub title: Option<Word>,
    pub part: Option<Word>,
    pub package: Option<Word>,
    pub speed: Option<Word>,
    pub block_rams: Option<Spanned<i64>>,
    pub loader: Option<Word>,
    pub voltage: Option<Word>,
    pub notes: Vec<String>,
    pub clock: Option<Clock>,
    pub clock_pins: Option<Vec<Word>>,
    pub avoid: Vec<Word>,
    pub uart: Uart,
    pub ethernet: Option<Spanned<Ethernet>>,
    pub reset: Option<Reset>,
    pub leds: Option<Leds>,
    pub hold: Table<Word>,
    pub pads: Pads,
    pub banks: Table<Bank>,
    pub connectors: Table<Table<Word>>,
    pub labels: Table<String>,
    pub shared: Table<String>,
    pub sensors: Table<PinMap>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Clock {
    pub pin: Option<Word>,
    pub frequency: Option<Word>,
    pub pll_pad: Option<bool>,
}

#[derive(Default, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Uart {
    pub rx: Option<Word>,
    pub tx: Option<Word>,
    pub baud: Option<Spanned<i64>>,
    pub fastest: Option<Spanned<i64>>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Ethernet {
    pub rxc: Option<Word>,
    pub rx_ctl: Option<Word>,
    pub rxd: Option<Spanned<Vec<Word>>>,
    pub txc: Option<Word>,
    pub tx_ctl: Option<Word>,
    pub txd: Option<Spanned<Vec<Word>>>,
    pub reset_n: Option<Word>,
    pub rx_delay: Option<Word>,
    pub tx_delay: Option<Word>,
    #[serde(default)]
    pub notes: Vec<String>,
}

#[derive(Clone, Copy, Deserialize, PartialEq)]
#[serde(rename_all = "lowercase")]
pub(super) enum Active {
    High,
    Low,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Reset {
    pub pin: Word,
    pub active: Active,
    pub press: Option<Word>,
}

#[derive(Default, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Pads {
    pub input: Option<Word>,
    pub output: Option<Word>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Leds {
    pub pins: Vec<Word>,
    pub active: Active,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Bank {
    pub voltage: Word,
    pub choices: Option<Vec<Word>>,
    pub pins: Option<Vec<Word>>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct PinMap {
    pub clock: Option<Word>,
    pub clock_phase: Option<Spanned<i64>>,
    pub invert: Option<Vec<Word>>,
    pub allow_shared: Option<Vec<Word>>,
    pub pins: Option<Table<Spanned<Pins>>>,
    pub drivers: Option<Vec<Driver>>,
    pub banks: Option<Table<Jumper>>,
    pub ft232h: Option<Box<Pinout>>,
    pub receiver: Option<Receiver>,
    #[serde(default)]
    pub adcs: Table<Pinout>,
}

impl PinMap {
    /// The keys that an ADC's table has too. Serde's `flatten` would lose their places in the file.
    pub fn pinout(&self) -> Pinout {
        Pinout {
            clock: self.clock.clone(),
            invert: self.invert.clone(),
            allow_shared: self.allow_shared.clone(),
            pins: self.pins.clone(),
            drivers: self.drivers.clone(),
            banks: self.banks.clone(),
            ft232h: self.ft232h.clone(),
        }
    }
}

#[derive(Clone, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Pinout {
    pub clock: Option<Word>,
    pub invert: Option<Vec<Word>>,
    pub allow_shared: Option<Vec<Word>>,
    pub pins: Option<Table<Spanned<Pins>>>,
    pub drivers: Option<Vec<Driver>>,
    pub banks: Option<Table<Jumper>>,
    pub ft232h: Option<Box<Pinout>>,
}

/// The supply that a pin map needs for one of the board's banks.
#[derive(Clone, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Jumper {
    pub voltage: Word,
}

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(super) struct Receiver {
    pub inputs: Table<Spanned<Pins>>,
    pub outputs: Table<Spanned<Pins>>,
    pub inouts: Table<Spanned<Pins>>,
}

#[derive(Clone, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Driver {
    pub part: Word,
    pub level: Word,
    pub ports: Vec<Word>,
    pub delay: Option<Word>,
    pub skew: Option<Word>,
    pub rise_time: Option<Word>,
}

/// One pin, or a list from bit 0.
#[derive(Clone)]
pub(super) enum Pins {
    One(String),
    Many(Vec<Word>),
}

/// Written by hand, because serde's untagged enums lose the position of each pin in the file.
impl<'de> Deserialize<'de> for Pins {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        struct Either;

        impl<'de> Visitor<'de> for Either {
            type Value = Pins;

            fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.write_str("a header pin such as \"J2.4\", or a list of them")
            }

            fn visit_str<E>(self, pin: &str) -> Result<Pins, E> {
                Ok(Pins::One(pin.to_owned()))
            }

            fn visit_seq<A: SeqAccess<'de>>(self, mut list: A) -> Result<Pins, A::Error> {
                let pins = std::iter::from_fn(|| list.next_element().transpose());
                pins.collect::<Result<_, _>>().map(Pins::Many)
            }
        }

        deserializer.deserialize_any(Either)
    }
}
