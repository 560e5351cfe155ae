//! A configuration as written: dotted keys and text, each with its place.

use std::collections::BTreeMap;
use std::path::Path;
use std::sync::{Arc, OnceLock};

use pixseq_spec::Hertz;
use toml::de::{DeTable, DeValue};

use super::FORMAT;
use super::description::{SENSOR, is_description};
use crate::diagnostic::suggest;
use crate::encoding::Encoding;
use crate::{Attachment, Diagnostic, Place, Refusal};

#[derive(Clone, Debug)]
pub(super) struct Entry {
    /// In lower case.
    pub key: String,
    /// `None` asks for the default.
    pub text: Option<String>,
    pub key_place: Place,
    pub place: Place,
    /// True if this came from [`Document::set`] and not from the file.
    pub changed: bool,
}

/// A TOML file, a sensor's description or a bare sensor name, with any changes from the command line.
#[derive(Clone, Debug)]
pub struct Document {
    name: String,
    pub(super) text: String,
    pub(super) encoding: Encoding,
    entries: Vec<Entry>,
    /// The files that the text names and that have been read before, by key.
    pub(super) attachments: BTreeMap<String, Arc<Attachment>>,
    /// The file that `sensor` names, once it has been asked for.
    pub(super) description: OnceLock<Result<Arc<Attachment>, Diagnostic>>,
    /// True if the file that was opened is itself that description.
    pub(super) is_description: bool,
}

impl Document {
    /// The largest file that is read, a few hundred times a fully commented configuration.
    pub const MAX_BYTES: u64 = 1 << 20;

    fn empty(name: &str) -> Self {
        Self {
            name: name.to_owned(),
            text: String::new(),
            encoding: Encoding::PLAIN,
            entries: Vec::new(),
            attachments: BTreeMap::new(),
            description: OnceLock::new(),
            is_description: false,
        }
    }

    /// Reads the contents of the file called `name`. A sensor's description gives its defaults.
    pub fn parse(name: &str, bytes: &[u8]) -> Result<Self, Refusal> {
        let (encoding, text) = Encoding::decode(name, bytes, Self::MAX_BYTES)?;
        let (table, errors) = DeTable::parse_recoverable(&text);
        if is_description(table.get_ref()) {
            return Ok(Self::of_description(name, text.clone()));
        }
        // The strict parser chooses which of the errors to report.
        if !errors.is_empty() {
            DeTable::parse(&text).map_err(|error| {
                Diagnostic::syntax(
                    Place::in_file(name, &text, error.span().unwrap_or(0..0)),
                    format!("not valid TOML: {}", error.message()),
                    "write one `key = value` a line, each key once, with quotes around words and \
                     quantities: exposure = \"20 ms\"",
                )
            })?;
        }
        let mut document = Self { text: text.clone(), encoding, ..Self::empty(name) };
        document.flatten("", table.get_ref())?;
        Ok(document)
    }

    /// The defaults of the sensor called `name`.
    pub fn of_sensor(name: &str) -> Self {
        let mut document = Self::empty(name);
        document.replace(SENSOR, name, Place::Named(name.to_owned()));
        document
    }

    /// Far more than any sensor has keys. Each one's place is found by counting lines.
    const MAX_KEYS: usize = 1000;

    fn flatten(&mut self, prefix: &str, table: &DeTable<'_>) -> Result<(), Diagnostic> {
        for (name, value) in table {
            let key = format!("{prefix}{}", name.get_ref().to_lowercase());
            if let DeValue::Table(inner) = value.get_ref() {
                self.flatten(&format!("{key}."), inner)?;
                continue;
            }
            let text = match value.get_ref() {
                DeValue::String(text) => text.to_string(),
                DeValue::Integer(number) => i64::from_str_radix(number.as_str(), number.radix())
                    .map_or_else(|_| number.to_string(), |number| number.to_string()),
                _ => self.text.get(value.span()).unwrap_or_default().to_owned(),
            };
            let key_place = Place::in_file(&self.name, &self.text, name.span());
            if let Some(first) = self.entries.iter().find(|entry| entry.key == key) {
                let message =
                    format!("`{}` is already set at {}", key.escape_debug(), first.key_place);
                return Err(Diagnostic::unreadable(key_place, message, "remove one of the two"));
            }
            if self.entries.len() == Self::MAX_KEYS {
                let message = format!("more than the limit of {} keys", Self::MAX_KEYS);
                return Err(Diagnostic::unreadable(
                    key_place,
                    message,
                    "check that this is the configuration file",
                ));
            }
            let place = Place::in_file(&self.name, &self.text, value.span());
            self.entries.push(Entry { key, text: Some(text), key_place, place, changed: false });
        }
        Ok(())
    }

    /// Applies `KEY=VALUE`. Quotes are optional, and an empty value restores the default.
    pub fn set(&mut self, assignment: &str) -> Result<(), Refusal> {
        let place = Place::Named(format!("`{}`", assignment.escape_debug()));
        let Some((key, value)) = assignment.split_once('=') else {
            let fix = "write KEY=VALUE, such as timing.t_tra=2us";
            return Err(Diagnostic::unreadable(place, "has no `=`".to_owned(), fix).into());
        };
        let value = value.trim();
        let unquoted =
            ['"', '\''].iter().find_map(|&quote| value.strip_prefix(quote)?.strip_suffix(quote));
        self.replace(&key.trim().to_lowercase(), unquoted.unwrap_or(value), place);
        Ok(())
    }

    /// Gives `key` the value `text`, which is said to come from `place`.
    pub fn replace(&mut self, key: &str, text: &str, place: Place) {
        if key == SENSOR {
            self.description.take();
        }
        self.entries.retain(|entry| entry.key != key);
        self.entries.push(Entry {
            key: key.to_owned(),
            text: (!text.is_empty()).then(|| text.to_owned()),
            key_place: place.clone(),
            place,
            changed: true,
        });
    }

    /// Makes it fit a top level that runs at `clock` and adds `capture_delay`. Messages say that
    /// those values come from `board`.
    pub fn fit_to_board(&mut self, clock: Hertz, capture_delay: u32, board: &str) {
        let place = |key| Place::Named(format!("{board} ({key})"));
        self.replace("clock", &clock.to_string(), place("clock"));
        // A value that is not a number is left for the planner to refuse.
        let given = self.given("capture_delay").map_or(Ok(0), |(text, _)| text.parse::<u32>());
        if given.is_ok_and(|given| given < capture_delay) {
            self.replace("capture_delay", &capture_delay.to_string(), place("capture_delay"));
        }
    }

    pub(super) fn name(&self) -> &str {
        &self.name
    }

    /// The folder from which the file's paths start.
    pub(super) fn folder(&self) -> &Path {
        Path::new(&self.name).parent().unwrap_or(Path::new(""))
    }

    /// The file at `path`, which `entry` names. A path in the document starts from the document's
    /// folder, and one on the command line from the working directory.
    pub(super) fn attachment(
        &self,
        entry: &Entry,
        path: &str,
        most_bytes: u64,
    ) -> Result<Arc<Attachment>, Diagnostic> {
        let path = match self.attachments.get(&entry.key) {
            _ if entry.changed => path.into(),
            Some(file) => return Ok(Arc::clone(file)),
            None => self.folder().join(path),
        };
        Attachment::read(path, &entry.place, most_bytes).map(Arc::new)
    }

    pub(super) fn entries(&self) -> &[Entry] {
        &self.entries
    }

    /// What `key` has been given, and where.
    pub fn given(&self, key: &str) -> Option<(&str, &Place)> {
        let entry = self.entries.iter().find(|entry| entry.key == key)?;
        Some((entry.text.as_deref()?.trim(), &entry.place))
    }

    /// A later format may name sensors and keys that are unknown here, so this comes first.
    pub(super) fn check_format(&self) -> Result<(), Refusal> {
        if let Some((format, place)) = self.given("format")
            && format.parse().is_ok_and(|format: i64| format > FORMAT)
        {
            let message = format!(
                "format = {format} is newer than {FORMAT}, the newest that this pixseq reads"
            );
            return Err(Diagnostic::unreadable(place.clone(), message, "upgrade pixseq").into());
        }
        Ok(())
    }

    /// The position among `names` of the sensor that this document is for.
    pub fn sensor(&self, names: &[&str]) -> Result<usize, Refusal> {
        self.check_format()?;
        let names = || names.iter().copied();
        let error = match self.given(SENSOR) {
            Some((word, place)) => match names().position(|name| is_name(name, word)) {
                Some(index) => return Ok(index),
                None => {
                    let message = format!("unknown sensor \"{}\"", word.escape_debug());
                    let mut fix = suggest(word, names());
                    if !fix.ends_with('?') {
                        fix += "; or a description's path, such as \"my_sensor.toml\"";
                    }
                    Diagnostic::unreadable(place.clone(), message, fix)
                }
            },
            None => Diagnostic::unreadable(
                Place::Named(self.name.clone()),
                "`sensor` is missing".to_owned(),
                format!(
                    "above the first [table], add sensor = \"NAME\" with one of: {}",
                    names().collect::<Vec<_>>().join(", ")
                ),
            ),
        };
        Err(error.into())
    }
}

/// Whether `word` is a sensor's `name`, in any case and with any hyphens or spaces.
pub fn is_name(name: &str, word: &str) -> bool {
    let plain = |text: &str| text.replace(['-', '_', ' '], "").to_ascii_lowercase();
    plain(name) == plain(word)
}
