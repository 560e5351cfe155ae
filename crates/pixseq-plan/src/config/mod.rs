//! A configuration with every key known and every value understood.

mod attachment;
mod description;
mod document;
mod edit;
mod key;
mod template;

use std::collections::BTreeSet;
use std::sync::Arc;

use pixseq_spec::{Hertz, Seconds, Volts};

pub use attachment::{Attachment, seen_from};
pub use document::{Document, is_name};
pub use key::{BuiltIn, Fallback, Key, Kind};
pub use template::template;

use crate::diagnostic::suggest;
use crate::{Diagnostic, Missing, Place, Refusal, Severity};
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
/// A getter fails on a key that the sensor does not declare with that kind.
#[derive(Clone, Debug)]
pub struct Config {
    name: String,
    slots: Vec<Slot>,
    /// About defaults that have been replaced. A plan starts with these.
    pub warnings: Vec<Diagnostic>,
}

/// Says which of `keys` the user may have meant by `word`, or else where to look for it.
fn suggest_key(word: &str, keys: &[&str]) -> String {
    const MOST_LISTED: usize = 8;
    let guess = suggest(word, keys.iter().copied());
    if guess.ends_with('?') {
        return guess;
    }
    fn table(key: &str) -> Option<&str> {
        key.split_once('.').map(|(table, _)| table)
    }
    let beside: Vec<_> = keys.iter().copied().filter(|key| table(key) == table(word)).collect();
    let list = "`pixseq sensors SENSOR` lists every key";
    match table(word) {
        Some(_) if beside.is_empty() => {
            let tables: BTreeSet<_> = keys.iter().copied().filter_map(table).collect();
            format!("the tables are {}; {list}", Vec::from_iter(tables).join(", "))
        }
        Some(name) if beside.len() <= MOST_LISTED => format!("[{name}] has {}", beside.join(", ")),
        _ => list.to_owned(),
    }
}

impl Config {
    pub(crate) fn new(document: &Document, keys: Vec<Key>) -> Result<Self, Refusal> {
        let mut slots: Vec<_> = keys
            .into_iter()
            .map(|key| Ok(Slot { value: key.default_value()?, key, place: None }))
            .collect::<Result<_, Diagnostic>>()?;
        let (mut errors, description) = (Vec::new(), document.description()?);
        for entry in document.entries() {
            let Some(slot) = slots.iter_mut().find(|slot| slot.key.name == entry.key) else {
                errors.push(Diagnostic::unreadable(
                    entry.key_place.clone(),
                    format!("unknown key `{}`", entry.key.escape_debug()),
                    suggest_key(&entry.key, &Vec::from_iter(slots.iter().map(|it| &*it.key.name))),
                ));
                continue;
            };
            let Some(text) = &entry.text else { continue };
            let value = match (&slot.key.kind, &description) {
                (_, Some(file)) if entry.key == description::SENSOR => {
                    slot.key = Key::description(text);
                    Ok(Value::File(Arc::clone(file), text.clone()))
                }
                (Kind::Choice(names), _) if entry.key == description::SENSOR => {
                    let name = names.iter().find(|name| is_name(name, text));
                    slot.key.parse(name.unwrap_or(text), &entry.place)
                }
                (Kind::File { .. }, _) => document
                    .attachment(entry, text, Attachment::MAX_BYTES)
                    .map(|file| Value::File(file, text.clone())),
                _ => slot.key.parse(text, &entry.place),
            };
            match value {
                Ok(value) => (slot.value, slot.place) = (Some(value), Some(entry.place.clone())),
                Err(error) => errors.push(error),
            }
        }
        Refusal::unless_empty(errors)?;
        Ok(Self { name: document.name().to_owned(), slots, warnings: Vec::new() })
    }

    /// The slot of `key`, if the sensor declares it. `kind` says what was expected, for the error.
    fn slot(&self, kind: &'static str, key: &str) -> Result<&Slot, Missing> {
        let slot = self.slots.iter().find(|slot| slot.key.name == key);
        slot.ok_or_else(|| Missing::new(kind, key))
    }

    /// The value of `key`, if `pick` takes it. It is given `None` for a value left to the planner.
    fn read<'a, T>(
        &'a self,
        kind: &'static str,
        key: &str,
        pick: impl FnOnce(Option<&'a Value>) -> Option<T>,
    ) -> Result<T, Missing> {
        pick(self.slot(kind, key)?.value.as_ref()).ok_or_else(|| Missing::new(kind, key))
    }

    /// True if the user gave `key`.
    pub fn is_given(&self, key: &str) -> Result<bool, Missing> {
        Ok(self.slot("key", key)?.place.is_some())
    }

    /// True if `key` is given or has a default, so that its getter finds a value.
    pub fn has_value(&self, key: &str) -> Result<bool, Missing> {
        Ok(self.slot("key", key)?.value.is_some())
    }

    /// Gives `key` the value `text`, and leaves it given or not as it was.
    pub fn replace(&mut self, key: &str, text: &str) -> Result<(), Diagnostic> {
        let place = self.place(key);
        let slot = self.slots.iter_mut().find(|slot| slot.key.name == key);
        let slot = slot.ok_or_else(|| Missing::new("key", key))?;
        slot.value = Some(slot.key.parse(text, &place)?);
        Ok(())
    }

    /// Makes `text` the default of `key`.
    pub fn default_to(&mut self, key: &str, text: &str) -> Result<(), Diagnostic> {
        if self.is_given(key)? { Ok(()) } else { self.replace(key, text) }
    }

    /// The sequencer's clock.
    pub fn clock(&self) -> Result<Hertz, Missing> {
        self.frequency("clock")
    }

    /// A frequency that is given, or has a fixed default.
    pub fn frequency(&self, key: &str) -> Result<Hertz, Missing> {
        self.read("frequency key", key, |value| match value? {
            Value::Frequency(rate, _) => Some(*rate),
            _ => None,
        })
    }

    /// Whether `key` takes a frequency, whether or not it has one.
    pub fn is_frequency(&self, key: &str) -> Result<bool, Missing> {
        Ok(matches!(self.slot("key", key)?.key.kind, Kind::Frequency))
    }

    /// A number that is given, or has a fixed default.
    pub fn number(&self, key: &str) -> Result<f64, Missing> {
        self.read("number key", key, |value| match value? {
            Value::Number(number) => Some(*number),
            _ => None,
        })
    }

    /// A text that has passed its key's check.
    pub fn text(&self, key: &str) -> Result<&str, Missing> {
        self.read("text key", key, |value| match value? {
            Value::Text(text) => Some(text.as_str()),
            _ => None,
        })
    }

    /// A duration, unless it is left to the planner.
    pub fn duration(&self, key: &str) -> Result<Option<Seconds>, Missing> {
        let clock = self.clock()?;
        self.read("duration key", key, |value| match value {
            None => Some(None),
            Some(Value::Duration(time, _)) => Some(Some(*time)),
            Some(Value::Ticks(ticks)) => Some(Some(clock.duration(*ticks))),
            Some(_) => None,
        })
    }

    /// A whole number, unless it is left to the planner.
    pub fn optional_integer(&self, key: &str) -> Result<Option<i64>, Missing> {
        self.read("whole-number key", key, |value| match value {
            None => Some(None),
            Some(Value::Integer(number)) => Some(Some(*number)),
            Some(_) => None,
        })
    }

    /// A whole number that is given, or has a fixed default.
    pub fn integer(&self, key: &str) -> Result<i64, Missing> {
        self.optional_integer(key)?.ok_or_else(|| Missing::new("default for", key))
    }

    /// A voltage.
    pub fn volts(&self, key: &str) -> Result<Volts, Missing> {
        self.read("voltage key", key, |value| match value? {
            Value::Voltage(volts, _) => Some(*volts),
            _ => None,
        })
    }

    /// The position of the chosen word among the key's choices, and the word.
    pub fn choice(&self, key: &str) -> Result<(usize, &str), Missing> {
        self.read("choice key", key, |value| match value? {
            Value::Choice(index, word) => Some((*index, word.as_str())),
            _ => None,
        })
    }

    /// Whether `word` is chosen for `key`. It is an error if the key does not offer that word.
    pub fn is(&self, key: &str, word: &str) -> Result<bool, Missing> {
        match &self.slot("choice key", key)?.key.kind {
            Kind::Choice(words) if words.iter().any(|offered| offered == word) => {
                Ok(self.choice(key)?.1 == word)
            }
            _ => Err(Missing::new("choice", &format!("{key} = {word}"))),
        }
    }

    /// The file that `key` names, if it is given.
    pub fn file(&self, key: &str) -> Result<Option<&Attachment>, Missing> {
        self.read("file key", key, |value| match value {
            None => Some(None),
            Some(Value::File(file, _)) => Some(Some(&**file)),
            Some(_) => None,
        })
    }

    /// Every file that the configuration names, with its key.
    pub fn files(&self) -> impl Iterator<Item = (&Key, &Arc<Attachment>)> {
        self.slots.iter().filter_map(|slot| match &slot.value {
            Some(Value::File(file, _)) => Some((&slot.key, file)),
            _ => None,
        })
    }

    /// A document with the keys that were given. It reads no file.
    pub fn document(&self) -> Result<Document, Refusal> {
        let given = self.toml_of(|slot| slot.place.is_some());
        let mut document = Document::parse(&self.name, given.as_bytes())?;
        document.attachments =
            self.files().map(|(key, file)| (key.name.clone(), Arc::clone(file))).collect();
        Ok(document)
    }

    /// A message placed at the value of `key`.
    pub fn diagnostic(
        &self,
        severity: Severity,
        key: &str,
        message: String,
        fix: String,
    ) -> Diagnostic {
        Diagnostic { severity, place: self.place(key), message, fix }
    }

    /// Where the value of `key` comes from.
    pub fn place(&self, key: &str) -> Place {
        let default = || Place::Named(format!("{} (default {key})", self.name));
        self.slot("key", key).ok().and_then(|slot| slot.place.clone()).unwrap_or_else(default)
    }

    /// An error about a value of `key` that cannot be had.
    pub fn limit(&self, key: &str, message: String, fix: String) -> Diagnostic {
        self.diagnostic(Severity::Limit, key, message, fix)
    }

    /// The keys that are built into a core, so that no register changes them, as TOML.
    pub fn built_in(&self) -> String {
        self.toml_of(|slot| match slot.key.built_in {
            BuiltIn::No => false,
            BuiltIn::Always => true,
            BuiltIn::UnlessFirst | BuiltIn::Option(_) => {
                !matches!(slot.value, Some(Value::Choice(0, _)))
            }
        })
    }

    /// The value of the core's register `options`.
    pub fn options(&self) -> u32 {
        let bits = |slot: &Slot| match (slot.key.built_in, &slot.value) {
            (BuiltIn::Option(lsb), Some(Value::Choice(index, _))) => (*index as u32) << lsb,
            _ => 0,
        };
        self.slots.iter().map(bits).sum()
    }

    /// The names of all keys that can be built into a core.
    pub fn built_in_keys(&self) -> impl Iterator<Item = &str> {
        let keys = self.slots.iter().map(|slot| &slot.key);
        keys.filter(|key| key.built_in != BuiltIn::No).map(|key| key.name.as_str())
    }

    /// The configuration as TOML, defaults included. Reading it back gives the same plan.
    pub fn to_toml(&self) -> String {
        self.toml_of(|_| true)
    }

    fn toml_of(&self, wanted: fn(&Slot) -> bool) -> String {
        let lines = self.slots.iter().filter(|slot| wanted(slot)).filter_map(|slot| {
            Some(format!("{} = {}\n", slot.key.name, slot.value.as_ref()?.to_toml()))
        });
        lines.collect()
    }
}
