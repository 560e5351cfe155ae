//! The names in the description. Each is the file's own, unless that is taken or too long.
//!
//! A file has a name space for each section. A description has one for parameters and one for
//! waveforms and sequences, and its keys and modes ignore the case of letters.

use std::collections::{BTreeMap, BTreeSet};

use pixseq_described::names::{LONGEST, RESERVED_LISTS, RESERVED_QUANTITIES};

use crate::syntax::{File, Kind};
use crate::targets::Callee;

type Renamed<'a> = BTreeMap<&'a str, String>;

pub(crate) struct Names<'a> {
    pub constants: Renamed<'a>,
    pub pointers: Renamed<'a>,
    pub mains: Renamed<'a>,
    functions: Renamed<'a>,
    subroutines: Renamed<'a>,
}

/// The names that are taken, in lower case.
pub(crate) struct Space(BTreeSet<String>);

impl Space {
    pub fn new<'a>(taken: impl IntoIterator<Item = &'a str>) -> Self {
        Self(taken.into_iter().map(str::to_lowercase).collect())
    }

    /// Takes `wanted`. If that is not free, it gets the word for its `kind`, and then a number.
    pub fn take(&mut self, wanted: &str, kind: &str) -> String {
        let (mut ending, mut tries) = (String::new(), 0);
        loop {
            let name = format!("{wanted:.0$}{ending}", LONGEST - ending.len());
            if self.0.insert(name.to_lowercase()) {
                return name;
            }
            tries += 1;
            ending = if tries == 1 { format!("_{kind}") } else { format!("_{kind}_{tries}") };
        }
    }

    fn take_all<'a>(&mut self, wanted: impl Iterator<Item = &'a str>, kind: &str) -> Renamed<'a> {
        wanted.map(|name| (name, self.take(name, kind))).collect()
    }
}

impl<'a> Names<'a> {
    /// A host names mains and pointers, so those have the first choice.
    pub fn new(file: &File<'a>) -> Self {
        let (mut lists, mut quantities) =
            (Space::new(RESERVED_LISTS), Space::new(RESERVED_QUANTITIES));
        Self {
            mains: lists.take_all(file.mains.names(), "main"),
            subroutines: lists.take_all(file.subroutines.names(), "subroutine"),
            functions: lists.take_all(file.functions.names(), "function"),
            pointers: quantities.take_all(file.pointers.names(), "pointer"),
            constants: quantities.take_all(file.constants.names(), "constant"),
        }
    }

    pub fn of(&self, (kind, name): Callee<'_>) -> &str {
        match kind {
            Kind::Function => &self.functions[name],
            Kind::Subroutine => &self.subroutines[name],
        }
    }
}

/// The `name` of the description of the file at `path`.
pub(crate) fn of_description(path: &str) -> String {
    let stem = std::path::Path::new(path).file_stem().unwrap_or_default().to_string_lossy();
    let words =
        stem.split(|letter: char| !letter.is_ascii_alphanumeric()).filter(|it| !it.is_empty());
    let mut words = Vec::from_iter(words);
    if !words.first().is_some_and(|first| crate::lines::is_name(first)) {
        words.insert(0, "seq");
    }
    format!("{:.LONGEST$}", words.join("_").to_lowercase())
}
