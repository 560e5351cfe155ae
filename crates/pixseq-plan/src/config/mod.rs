//! A configuration with every key known and every value understood.

mod document;
mod edit;
mod key;
mod template;

use std::sync::Arc;

use pixseq_spec::{Hertz, Seconds, Volts};

pub use document::Document;
pub use key::{Fallback, Key, Kind};
pub use template::template;

use crate::diagnostic::suggest;
use crate::{Diagnostic, Place, Refusal, RegionList, Severity};
use key::Value;

/// The newest version of the file format.
pub(crate) const FORMAT: i64 = 1;

#[derive(Clone, Debug)]
struct Slot {
    key: Key,
    /// `None` if the planner is to derive it.
    value: Option<Value>,
    /// `None` unless the user gave it.
    place: Option<Place>,
}

/// The value of each of a sensor's keys, given or default.
///
/// The getters panic on a key that the sensor does not declare with that kind: that is a mistake
/// in the planner, and no input can cause it.
#[derive(Clone, Debug)]
pub struct Config {
    name: String,
    slots: Vec<Slot>,
}

impl Config {
    pub(crate) fn new(document: &Document, keys: Vec<Key>) -> Result<Self, Refusal> {
        let mut slots: Vec<_> = keys
            .into_iter()
            .map(|key| Slot { value: key.default_value(), key, place: None })
            .collect();
        let mut errors = Vec::new();
        for entry in document.entries() {
            let Some(slot) = slots.iter_mut().find(|slot| slot.key.name == entry.key) else {
                errors.push(Diagnostic::unreadable(
                    entry.key_place.clone(),
                    format!("unknown key `{}`", entry.key.escape_debug()),
                    suggest(&entry.key, slots.iter().map(|slot| slot.key.name.as_str())),
                ));
                continue;
            };
            let Some(text) = &entry.text else { continue };
            let value = match slot.key.kind {
                Kind::Regions(sensor) => document
                    .regions(entry, text, sensor)
                    .map(|list| Value::Regions(list, text.clone())),
                _ => slot.key.parse(text, &entry.place).map_err(Refusal::from),
            };
            match value {
                Ok(value) => (slot.value, slot.place) = (Some(value), Some(entry.place.clone())),
                Err(refusal) => errors.extend(refusal.0),
            }
        }
        Refusal::unless_empty(errors)?;
        Ok(Self { name: document.name().to_owned(), slots })
    }

    fn slot(&self, key: &str) -> &Slot {
        let slot = self.slots.iter().find(|slot| slot.key.name == key);
        slot.unwrap_or_else(|| panic!("`{key}` is not declared"))
    }

    /// True if the user gave `key`.
    pub fn is_given(&self, key: &str) -> bool {
        self.slot(key).place.is_some()
    }

    /// The sequencer's clock.
    pub(crate) fn clock(&self) -> Hertz {
        self.frequency("clock")
    }

    pub(crate) fn frequency(&self, key: &str) -> Hertz {
        match self.slot(key).value {
            Some(Value::Frequency(rate, _)) => rate,
            _ => panic!("`{key}` is not a frequency"),
        }
    }

    /// A number that is given, or has a fixed default.
    pub fn number(&self, key: &str) -> f64 {
        match self.slot(key).value {
            Some(Value::Number(number)) => number,
            _ => panic!("`{key}` is not a number"),
        }
    }

    /// A text that has passed its key's check.
    pub(crate) fn text(&self, key: &str) -> &str {
        match &self.slot(key).value {
            Some(Value::Text(text)) => text,
            _ => panic!("`{key}` is not a text"),
        }
    }

    /// A duration, unless it is left to the planner.
    pub(crate) fn duration(&self, key: &str) -> Option<Seconds> {
        self.slot(key).value.as_ref().map(|value| match value {
            Value::Duration(time, _) => *time,
            Value::Ticks(ticks) => self.clock().duration(*ticks),
            _ => panic!("`{key}` is not a duration"),
        })
    }

    /// A whole number, unless it is left to the planner.
    pub fn integer(&self, key: &str) -> Option<i64> {
        self.slot(key).value.as_ref().map(|value| match value {
            Value::Integer(number) => *number,
            _ => panic!("`{key}` is not a whole number"),
        })
    }

    /// A voltage.
    pub fn volts(&self, key: &str) -> Volts {
        match self.slot(key).value {
            Some(Value::Voltage(volts, _)) => volts,
            _ => panic!("`{key}` is not a voltage"),
        }
    }

    /// The position of the chosen word among the key's choices, and the word.
    pub fn choice(&self, key: &str) -> (usize, &'static str) {
        match self.slot(key).value {
            Some(Value::Choice(index, word)) => (index, word),
            _ => panic!("`{key}` is not a choice"),
        }
    }

    /// The list of regions, if the sensor takes one and one is given.
    pub(crate) fn regions(&self) -> Option<&Arc<RegionList>> {
        self.slots.iter().find_map(|slot| match &slot.value {
            Some(Value::Regions(list, _)) => Some(list),
            _ => None,
        })
    }

    /// A document that gives this configuration again, without reading any file.
    pub fn document(&self) -> Result<Document, Refusal> {
        let mut document = Document::parse(&self.name, self.to_toml().as_bytes())?;
        document.known_regions = self.regions().cloned();
        Ok(document)
    }

    /// A message placed at the value of `key`.
    pub(crate) fn diagnostic(
        &self,
        severity: Severity,
        key: &str,
        message: String,
        fix: String,
    ) -> Diagnostic {
        Diagnostic { severity, place: self.place(key), message, fix }
    }

    /// Where the value of `key` comes from.
    pub(crate) fn place(&self, key: &str) -> Place {
        let default = || Place::Named(format!("{} (default {key})", self.name));
        self.slot(key).place.clone().unwrap_or_else(default)
    }

    /// An error about a value of `key` that cannot be had.
    pub(crate) fn limit(&self, key: &str, message: String, fix: String) -> Diagnostic {
        self.diagnostic(Severity::Limit, key, message, fix)
    }

    /// The keys that are built into a core, so that no register changes them, as TOML.
    pub fn built_in(&self) -> String {
        self.toml_of(|key| key.is_built_in)
    }

    /// The configuration as TOML, defaults included. Reading it back gives the same plan.
    pub fn to_toml(&self) -> String {
        self.toml_of(|_| true)
    }

    fn toml_of(&self, wanted: fn(&Key) -> bool) -> String {
        let lines = self.slots.iter().filter(|slot| wanted(&slot.key)).filter_map(|slot| {
            Some(format!("{} = {}\n", slot.key.name, slot.value.as_ref()?.to_toml()))
        });
        lines.collect()
    }
}
