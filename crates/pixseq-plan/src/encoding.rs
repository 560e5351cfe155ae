//! Text as editors and spreadsheets save it.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use encoding_rs::{UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::{Diagnostic, Place};

/// How a file was stored, so that an edit can store it the same way.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Encoding {
    form: &'static encoding_rs::Encoding,
    /// It has a byte-order mark.
    is_marked: bool,
}

impl Encoding {
    pub const PLAIN: Self = Self { form: UTF_8, is_marked: false };

    /// Recognises the encoding. Every file starts with an ASCII character, so UTF-16 shows by its
    /// zero bytes. A file that is not Unicode is read in the western code page. If that guess is
    /// wrong only names can change, because keys and units use nothing but ASCII and `µ`.
    fn of(bytes: &[u8]) -> Self {
        let marked = encoding_rs::Encoding::for_bom(bytes).map(|(form, _)| form);
        let form = marked.unwrap_or_else(|| match bytes {
            [1..=255, 0, ..] => UTF_16LE,
            [0, 1..=255, ..] => UTF_16BE,
            _ if str::from_utf8(bytes).is_ok() => UTF_8,
            _ => WINDOWS_1252,
        });
        Self { form, is_marked: marked.is_some() }
    }

    /// The contents of the file called `name`, which may have up to `most` bytes.
    pub fn decode(name: &str, bytes: &[u8], most: u64) -> Result<(Self, String), Diagnostic> {
        let refuse =
            |message, fix| Diagnostic::unreadable(Place::Named(name.to_owned()), message, fix);
        if bytes.len() as u64 > most {
            let message = format!("is larger than the limit of {most} bytes");
            return Err(refuse(message, "check that this is the right file"));
        }
        let encoding = Self::of(bytes);
        match encoding.form.decode_with_bom_removal(bytes) {
            (text, false) => Ok((encoding, text.into_owned())),
            _ => {
                let message = format!("starts as {} but is not", encoding.form.name());
                Err(refuse(message, "save the file as UTF-8"))
            }
        }
    }

    /// Text that a code page cannot hold becomes UTF-8.
    pub fn encode(self, text: &str) -> Vec<u8> {
        let text = format!("{}{text}", if self.is_marked { "\u{feff}" } else { "" });
        match self.form.encode(&text) {
            _ if self.form == UTF_16LE => text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            _ if self.form == UTF_16BE => text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
            (bytes, _, false) => bytes.into_owned(),
            _ => text.as_bytes().to_vec(),
        }
    }
}

/// The text of the file called `name`, which may have up to `most` bytes.
pub fn decode(name: &str, bytes: &[u8], most: u64) -> Result<String, Diagnostic> {
    Encoding::decode(name, bytes, most).map(|(_, text)| text)
}

/// Reads the file at `path`. Of a file larger than `most` bytes, it reads only enough to show that.
pub fn read_up_to(path: &Path, most: u64) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    File::open(path)?.take(most + 1).read_to_end(&mut bytes)?;
    Ok(bytes)
}

/// Whether `row` starts with a spreadsheet's error, such as `#N/A`. Such a row is not a comment,
/// although it starts with `#`.
pub fn starts_with_cell_error(row: &[u8]) -> bool {
    let errors = ["#N/A", "#DIV/0!", "#VALUE!", "#REF!", "#NAME?", "#NUM!", "#NULL!"];
    errors.iter().any(|error| row.starts_with(error.as_bytes()))
}
