//! Messages about a configuration: where, what, and how to fix it.

use std::fmt;

/// How bad a [`Diagnostic`] is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Severity {
    /// Allowed, at a cost.
    Warning,
    /// Understood, but the sensor or the core cannot do it.
    Limit,
    /// Not understood.
    Unreadable,
}

/// Where a value came from.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Place {
    /// A stretch of one line of a file.
    File {
        /// The file's name as the user gave it.
        name: Box<str>,
        /// One-based.
        line: usize,
        /// One-based, in characters.
        column: usize,
        /// How many characters are meant.
        length: usize,
        /// The whole line.
        text: Box<str>,
    },
    /// A command-line argument, a whole file, or a default.
    Named(String),
}

impl Place {
    /// The place of the bytes `span` in a file's `text`.
    pub fn in_file(name: &str, text: &str, span: std::ops::Range<usize>) -> Self {
        let start = text.floor_char_boundary(span.start);
        let line_start = text[..start].rfind('\n').map_or(0, |at| at + 1);
        let line = text[line_start..].lines().next().unwrap_or("");
        let end = text.floor_char_boundary(span.end.min(line_start + line.len())).max(start);
        Self::File {
            name: name.into(),
            line: text[..start].matches('\n').count() + 1,
            column: text[line_start..start].chars().count() + 1,
            length: text[start..end].chars().count().max(1),
            text: line.chars().map(|c| if c.is_control() { ' ' } else { c }).collect(),
        }
    }
}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::File { name, line, column, .. } => write!(f, "{name}:{line}:{column}"),
            Self::Named(name) => f.write_str(name),
        }
    }
}

/// One thing that is wrong with a configuration.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic {
    /// How bad it is.
    pub severity: Severity,
    /// Where it is.
    pub place: Place,
    /// The value and the limit.
    pub message: String,
    /// What to do about it.
    pub fix: String,
}

impl Diagnostic {
    /// An error about something that is not understood.
    pub fn unreadable(place: Place, message: String, fix: impl Into<String>) -> Self {
        Self { severity: Severity::Unreadable, place, message, fix: fix.into() }
    }

    /// An error in a file's syntax. If it is at a character that only looks like a space or a
    /// quotation mark, as a word processor or a web page leaves them, that is named instead.
    pub fn syntax(place: Place, message: String, fix: &str) -> Self {
        let found = match &place {
            Place::File { text, column, .. } => text.chars().skip(column - 1).find(|&c| c != ' '),
            Place::Named(_) => None,
        };
        let (found, plain) = match found {
            Some(found @ ('\u{2018}'..='\u{201f}')) => (found, "quotation mark"),
            Some(found) if found.is_whitespace() || found == '\u{200b}' => (found, "space"),
            _ => return Self::unreadable(place, message, fix),
        };
        let message = format!("U+{:04X} only looks like a {plain}", u32::from(found));
        Self::unreadable(place, message, format!("type a plain {plain} in its place"))
    }
}

/// A longer line would fill the screen, so only its position is given.
const LONGEST_QUOTED_LINE: usize = 200;

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let label = if self.severity == Severity::Warning { "warning" } else { "error" };
        writeln!(f, "{label}: {}: {}", self.place, self.message)?;
        if let Place::File { line, column, length, text, .. } = &self.place
            && text.len() <= LONGEST_QUOTED_LINE
        {
            writeln!(f, "{line:>5} | {text}")?;
            writeln!(f, "      | {}{}", " ".repeat(column - 1), "^".repeat(*length))?;
        }
        write!(f, "  fix: {}", self.fix)
    }
}

/// Why a configuration was refused: one or more errors.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Refusal(pub Vec<Diagnostic>);

impl Refusal {
    /// True if everything was understood, and it is limits that were broken.
    pub fn is_limit(&self) -> bool {
        self.0.iter().all(|error| error.severity == Severity::Limit)
    }

    /// Fails if there are any `errors`.
    pub fn unless_empty(errors: Vec<Diagnostic>) -> Result<(), Self> {
        if errors.is_empty() { Ok(()) } else { Err(Self(errors)) }
    }
}

impl From<Diagnostic> for Refusal {
    fn from(error: Diagnostic) -> Self {
        Self(vec![error])
    }
}

impl fmt::Display for Refusal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let errors: Vec<_> = self.0.iter().map(Diagnostic::to_string).collect();
        f.write_str(&errors.join("\n"))
    }
}

impl std::error::Error for Refusal {}

/// Says which of `known` the user may have meant by `word`, or else lists them.
pub fn suggest<'a>(word: &str, known: impl IntoIterator<Item = &'a str>) -> String {
    let known: Vec<_> = known.into_iter().collect();
    let leaf = |key: &str| key.rsplit('.').next().unwrap_or(key).to_lowercase();
    let distance = |key: &str| {
        if leaf(key) == leaf(word) { 0 } else { strsim::damerau_levenshtein(key, word) }
    };
    // Two words that share nothing are not alike, however short they are.
    match known.iter().min_by_key(|key| distance(key)) {
        Some(best) if distance(best) <= 2 && distance(best) < word.len().max(best.len()) => {
            format!("did you mean `{best}`?")
        }
        _ => format!("use one of: {}", known.join(", ")),
    }
}
