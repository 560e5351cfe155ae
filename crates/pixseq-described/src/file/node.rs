//! TOML values that know their place.

use std::ops::Range;
use std::sync::Arc;

use pixseq_plan::{Diagnostic, Place, suggest};
use toml::de::{DeTable, DeValue};

use super::Result;

/// The longest text that a description may hold.
const MOST_CHARACTERS: usize = 1000;

/// A stretch of a file. Its line is found only for a message, since that takes a search.
#[derive(Clone, Debug)]
struct Span {
    /// The file's name and text.
    file: Arc<(String, String)>,
    bytes: Range<usize>,
}

/// A value in a description.
#[derive(Clone, Debug)]
pub(crate) struct Node {
    span: Span,
    pub data: Data,
}

#[derive(Clone, Debug)]
pub(crate) enum Data {
    /// A string, or the text of a number or a date.
    Text(String),
    Truth(bool),
    List(Vec<Node>),
    /// In the order of the file.
    Table(Vec<Entry>),
}

/// A key of a table, and its value.
#[derive(Clone, Debug)]
pub(crate) struct Entry {
    pub name: String,
    /// The key as a text, for messages about it.
    pub key: Node,
    pub value: Node,
}

impl Node {
    /// The top table of the file `name`.
    pub(super) fn parse(name: &str, text: &str) -> Result<Self> {
        let table = DeTable::parse(text).map_err(|error| {
            Diagnostic::syntax(
                Place::in_file(name, text, error.span().unwrap_or(0..0)),
                format!("not valid TOML: {}", error.message()),
                "write each key once, with quotes around words and expressions, and commas \
                 between steps: [{ sh = 1, for = \"t3\" }, { sh = 0, for = \"1 us\" }]",
            )
        })?;
        let span = Span { file: Arc::new((name.to_owned(), text.to_owned())), bytes: 0..0 };
        Ok(Self::convert(&DeValue::Table(table.into_inner()), span))
    }

    fn convert(value: &DeValue<'_>, span: Span) -> Self {
        let at = |bytes| Span { bytes, file: Arc::clone(&span.file) };
        let data = match value {
            DeValue::String(text) => Data::Text(text.to_string()),
            DeValue::Integer(number) => Data::Text(
                i128::from_str_radix(number.as_str(), number.radix())
                    .map_or_else(|_| number.to_string(), |number| number.to_string()),
            ),
            DeValue::Float(number) => Data::Text(number.to_string()),
            DeValue::Datetime(date) => Data::Text(date.to_string()),
            DeValue::Boolean(truth) => Data::Truth(*truth),
            DeValue::Array(items) => Data::List(
                items.iter().map(|it| Self::convert(it.get_ref(), at(it.span()))).collect(),
            ),
            DeValue::Table(table) => {
                let entries = table.iter().map(|(key, value)| Entry {
                    name: key.to_string(),
                    key: Self { span: at(key.span()), data: Data::Text(key.to_string()) },
                    value: Self::convert(value.get_ref(), at(value.span())),
                });
                let mut entries: Vec<_> = entries.collect();
                entries.sort_by_key(|entry| entry.key.span.bytes.start);
                Data::Table(entries)
            }
        };
        Self { span, data }
    }

    /// Lays `over` on this value. Tables are merged, `false` removes a key, and the rest replaces.
    pub(super) fn merge(&mut self, over: Self) {
        self.span = over.span;
        match (&mut self.data, over.data) {
            (Data::Table(entries), Data::Table(changes)) => {
                for change in changes {
                    let known = entries.iter().position(|entry| entry.name == change.name);
                    match (known, &change.value.data) {
                        (Some(index), Data::Truth(false)) => drop(entries.remove(index)),
                        (Some(index), _) => entries[index].value.merge(change.value),
                        (None, _) => entries.push(change),
                    }
                }
            }
            (data, other) => *data = other,
        }
    }

    pub(super) fn remove(&mut self, key: &str) {
        if let Data::Table(entries) = &mut self.data {
            entries.retain(|entry| entry.name != key);
        }
    }

    /// Gives the table's `key` another value.
    pub(super) fn replace(&mut self, key: &str, value: Self) {
        if let Data::Table(entries) = &mut self.data
            && let Some(entry) = entries.iter_mut().find(|entry| entry.name == key)
        {
            entry.value = value;
        }
    }

    /// `data`, as if it were written here.
    pub fn holding(&self, data: Data) -> Self {
        Self { span: self.span.clone(), data }
    }

    /// Where it is written.
    pub fn place(&self) -> Place {
        let (name, text) = &*self.span.file;
        match self.span.bytes.is_empty() {
            true => Place::Named(name.clone()),
            false => Place::in_file(name, text, self.span.bytes.clone()),
        }
    }

    /// The characters at the offsets `within` of this text, or all of it if it has escapes.
    pub fn part(&self, within: Range<usize>) -> Self {
        let Span { file, bytes } = &self.span;
        let mut part = self.clone();
        if let Data::Text(text) = &self.data
            && file.1.get(bytes.start + 1..bytes.end.saturating_sub(1)) == Some(text)
        {
            let start = bytes.start + 1 + within.start;
            part.span.bytes = start..start + within.len().max(1);
        }
        part
    }

    pub fn error(&self, message: impl Into<String>, fix: impl Into<String>) -> Diagnostic {
        Diagnostic::unreadable(self.place(), message.into(), fix)
    }

    /// An error that says what this value is, and what is `wanted` in its place.
    pub fn unwanted(&self, wanted: &str) -> Diagnostic {
        let found = match &self.data {
            Data::Text(text) if text.chars().count() > 80 => "a long text".to_owned(),
            Data::Text(text) => format!("{text:?}"),
            Data::Truth(truth) => truth.to_string(),
            Data::List(items) => format!("a list of {}", items.len()),
            Data::Table(_) => "a table".to_owned(),
        };
        let removal = match self.data {
            Data::Truth(false) => "; `false` removes only a key that the base has",
            _ => "",
        };
        self.error(format!("{found} does not belong here"), format!("write {wanted}{removal}"))
    }

    /// One line of text.
    pub fn text(&self) -> Result<&str> {
        match &self.data {
            Data::Text(text) if text.chars().count() > MOST_CHARACTERS => {
                Err(super::too_many(&self.place(), MOST_CHARACTERS, "characters"))
            }
            Data::Text(text) if !text.contains(is_layout) => Ok(text),
            _ => Err(self.unwanted("one line of text in quotes")),
        }
    }

    pub fn truth(&self) -> Result<bool> {
        let Data::Truth(truth) = self.data else { return Err(self.unwanted("true or false")) };
        Ok(truth)
    }

    pub fn whole_number(&self, least: u64, most: u64) -> Result<u64> {
        let number = self.text().ok().and_then(|text| text.trim().parse().ok());
        number.filter(|number| (least..=most).contains(number)).ok_or_else(|| match most {
            u64::MAX => self.unwanted(&format!("a whole number from {least} up")),
            _ => self.unwanted(&format!("a whole number from {least} to {most}")),
        })
    }

    /// What this word stands for among `choices`.
    pub fn choice<T: Copy>(&self, choices: &[(&str, T)]) -> Result<T> {
        let word = self.text()?;
        let chosen = choices.iter().find(|choice| choice.0.eq_ignore_ascii_case(word.trim()));
        let words = choices.iter().map(|choice| choice.0);
        let unknown = || self.error(format!("{word:?} is not known here"), suggest(word, words));
        chosen.map(|choice| choice.1).ok_or_else(unknown)
    }

    pub fn items(&self) -> Result<&[Self]> {
        let Data::List(items) = &self.data else { return Err(self.unwanted("a list in [ ]")) };
        Ok(items)
    }

    pub fn entries(&self) -> Result<&[Entry]> {
        let Data::Table(entries) = &self.data else {
            return Err(self.unwanted("a table, such as { key = \"value\" }"));
        };
        Ok(entries)
    }

    /// The value at `key`, if this is a table that has one.
    pub fn get(&self, key: &str) -> Option<&Self> {
        let Data::Table(entries) = &self.data else { return None };
        entries.iter().find(|entry| entry.name == key).map(|entry| &entry.value)
    }

    /// The value at `key`. `example` shows how to write it.
    pub fn need(&self, key: &str, example: &str) -> Result<&Self> {
        self.entries()?;
        self.get(key)
            .ok_or_else(|| self.error(format!("`{key}` is missing"), format!("add {example}")))
    }

    /// The entries of the table at `key`, which may be left out and has at most `most`.
    pub fn entries_of(&self, key: &str, most: usize) -> Result<&[Entry]> {
        let entries = self.get(key).map_or(Ok(&[][..]), Self::entries)?;
        match entries.get(most) {
            Some(extra) => Err(super::too_many(&extra.key.place(), most, key)),
            None => Ok(entries),
        }
    }

    /// The text at `key`, or else an empty one.
    pub fn text_of(&self, key: &str) -> Result<&str> {
        self.get(key).map_or(Ok(""), Self::text)
    }

    /// What the word at `key` stands for. The default is the first of `choices`.
    pub fn choice_of<T: Copy>(&self, key: &str, choices: &[(&str, T)]) -> Result<T> {
        self.get(key).map_or(Ok(choices[0].1), |word| word.choice(choices))
    }

    /// Fails unless this is a table whose every key is `allowed`.
    pub fn allow(&self, allowed: &[&str]) -> Result<()> {
        match self.entries()?.iter().find(|entry| !allowed.contains(&&*entry.name)) {
            Some(Entry { name, key, .. }) => Err(key.error(
                format!("unknown key `{}`", name.escape_debug()),
                suggest(name, allowed.iter().copied()),
            )),
            None => Ok(()),
        }
    }

    /// A table's keys and their plain values on one line, but for its `name`.
    pub fn summary(&self) -> String {
        let entries =
            self.entries().unwrap_or_default().iter().filter(|entry| entry.name != "name");
        let words = entries.map(|Entry { name, value, .. }| match &value.data {
            Data::Text(text) => format!("{name} = {text}"),
            _ => name.clone(),
        });
        words.collect::<Vec<_>>().join(", ")
    }

    /// Adds its keys and values to `checksum`, without their spaces and without the `ignored` keys.
    pub fn digest(&self, ignored: &[&str], checksum: &mut crc32fast::Hasher) {
        match &self.data {
            Data::Text(text) => checksum.update(text.replace(' ', "").as_bytes()),
            Data::Truth(truth) => checksum.update(&[u8::from(*truth)]),
            Data::List(items) => items.iter().for_each(|item| item.digest(ignored, checksum)),
            Data::Table(entries) => {
                for entry in entries.iter().filter(|entry| !ignored.contains(&&*entry.name)) {
                    entry.key.digest(ignored, checksum);
                    entry.value.digest(ignored, checksum);
                }
            }
        }
        checksum.update(b";");
    }
}

/// Whether `letter` could end a line in a generated file, or change the order in which one is shown.
pub fn is_layout(letter: char) -> bool {
    letter.is_control()
        || matches!(letter, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}' | '\u{fffe}' | '\u{ffff}')
}
