//! A file as lines of words, each line with its comments.

use pixseq_plan::{Diagnostic, Place, Severity};

/// A file. Each word is a slice of its text, and so has a place.
#[derive(Clone, Copy)]
pub(crate) struct Source<'a> {
    pub name: &'a str,
    pub text: &'a str,
}

/// The comments that belong to a line, without their `#`.
#[derive(Clone, Default)]
pub(crate) struct Comments<'a> {
    pub above: Vec<&'a str>,
    pub beside: Option<&'a str>,
}

/// A line that is not blank, or only a comment.
pub(crate) struct Line<'a> {
    /// From its first word to its last.
    pub text: &'a str,
    /// Names, numbers, and each other character by itself.
    pub words: Vec<&'a str>,
    pub comments: Comments<'a>,
}

impl<'a> Comments<'a> {
    /// All of them, in the file's order.
    pub fn all(&self) -> impl Iterator<Item = &'a str> {
        self.above.iter().copied().chain(self.beside)
    }
}

impl<'a> Source<'a> {
    /// The lines, and the comments after the last of them.
    pub fn lines(self) -> (Vec<Line<'a>>, Vec<&'a str>) {
        let (mut lines, mut above) = (Vec::new(), Vec::new());
        for line in self.text.split(['\n', '\r']) {
            let (text, beside) = match line.split_once('#') {
                Some((text, comment)) => (text.trim(), Some(comment.trim_end())),
                None => (line.trim(), None),
            };
            if text.is_empty() {
                above.extend(beside);
            } else {
                let comments = Comments { above: std::mem::take(&mut above), beside };
                lines.push(Line { text, words: words(text), comments });
            }
        }
        (lines, above)
    }

    fn offset(self, part: &str) -> usize {
        part.as_ptr().addr() - self.text.as_ptr().addr()
    }

    /// The text from the start of `first` to the end of `last`.
    pub fn between(self, first: &str, last: &str) -> &'a str {
        &self.text[self.offset(first)..self.offset(last) + last.len()]
    }

    /// Where `part` of the text is.
    pub fn place(self, part: &str) -> Place {
        let start = self.offset(part);
        Place::in_file(self.name, self.text, start..start + part.len())
    }

    pub fn error(
        self,
        part: &str,
        message: impl Into<String>,
        fix: impl Into<String>,
    ) -> Diagnostic {
        Diagnostic::unreadable(self.place(part), message.into(), fix)
    }

    pub fn warning(self, part: &str, message: String, fix: impl Into<String>) -> Diagnostic {
        Diagnostic { severity: Severity::Warning, ..self.error(part, message, fix) }
    }

    /// An error about the file as a whole.
    pub fn lack(self, message: impl Into<String>, fix: impl Into<String>) -> Diagnostic {
        Diagnostic::unreadable(Place::Named(self.name.to_owned()), message.into(), fix)
    }
}

fn words(mut text: &str) -> Vec<&str> {
    let mut words = Vec::new();
    while let Some(first) = text.chars().next() {
        let end = |goes_on: fn(char) -> bool| text.find(|it| !goes_on(it)).unwrap_or(text.len());
        let length = match first {
            'a'..='z' | 'A'..='Z' => end(|it| it.is_ascii_alphanumeric() || it == '_'),
            '0'..='9' => end(|it| it.is_ascii_digit()),
            _ => first.len_utf8(),
        };
        words.push(&text[..length]);
        text = text[length..].trim_start();
    }
    words
}

pub(crate) fn is_name(word: &str) -> bool {
    word.starts_with(|first: char| first.is_ascii_alphabetic())
}

pub(crate) fn is_number(word: &str) -> bool {
    word.starts_with(|first: char| first.is_ascii_digit())
}
