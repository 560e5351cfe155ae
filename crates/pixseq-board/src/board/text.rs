//! Values from a board file, with their positions in it for error messages.

use std::ops::{Deref, Range};
use std::str::FromStr;
use std::sync::Arc;

use pixseq_plan::{Diagnostic, Place, Severity};
use pixseq_spec::QuantityError;
use toml::Spanned;

/// A file's name and contents.
#[derive(Debug)]
pub(super) struct Source {
    pub name: String,
    pub contents: String,
}

/// A string from a board file, without the spaces around it.
#[derive(Clone, Debug)]
pub(crate) struct Text {
    value: String,
    span: Range<usize>,
    source: Arc<Source>,
}

impl Text {
    pub(super) fn new(source: &Arc<Source>, spanned: &Spanned<String>) -> Self {
        let value = spanned.get_ref().trim().to_owned();
        Self { value, span: spanned.span(), source: Arc::clone(source) }
    }

    pub fn place(&self) -> Place {
        Place::in_file(&self.source.name, &self.source.contents, self.span.clone())
    }

    pub fn is(&self, word: &str) -> bool {
        self.value.eq_ignore_ascii_case(word)
    }

    /// An error for a value that is not understood. `problem` follows the value.
    pub fn unreadable(&self, problem: &str, fix: impl Into<String>) -> Diagnostic {
        Diagnostic::unreadable(self.place(), format!("{:?} {problem}", self.value), fix)
    }

    /// An error for a value that the board or the sensor does not allow.
    pub fn limit(&self, message: String, fix: impl Into<String>) -> Diagnostic {
        Diagnostic { severity: Severity::Limit, place: self.place(), message, fix: fix.into() }
    }

    /// The value as a quantity such as `example`.
    pub fn quantity<T: FromStr<Err = QuantityError>>(
        &self,
        example: &str,
    ) -> Result<T, Diagnostic> {
        self.value.parse().map_err(|problem: QuantityError| {
            let fix = format!("write a number and a unit, such as \"{example}\"");
            self.unreadable(&problem.to_string(), fix)
        })
    }

    /// The value, if it can go into constraints and command lines as it is.
    pub fn word(&self) -> Result<String, Diagnostic> {
        let is_plain = |letter: char| letter.is_ascii_alphanumeric() || "_-".contains(letter);
        let starts_well = self.value.starts_with(|letter: char| letter.is_ascii_alphanumeric());
        if starts_well && self.value.len() <= 64 && self.value.chars().all(is_plain) {
            return Ok(self.value.clone());
        }
        let fix = "use up to 64 letters, digits, - and _, starting with a letter or digit";
        Err(self.unreadable("is not a plain name", fix))
    }

    /// The value as the name of an FPGA's pin.
    pub fn ball(&self) -> Result<String, Diagnostic> {
        self.word().map(|word| word.to_ascii_uppercase())
    }
}

impl Deref for Text {
    type Target = str;

    fn deref(&self) -> &str {
        &self.value
    }
}
