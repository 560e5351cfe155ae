//! Indented lines of limited length.

const COLUMNS: usize = 100;
const INDENT: usize = 4;

/// Marks a space at which a long line may break. The digit after it says how deeply it is nested.
pub(super) const BREAK: char = '\u{1}';

#[derive(Default)]
pub(super) struct Text {
    text: String,
    depth: usize,
}

/// `line` with each [`BREAK`] as a plain space, or as nothing after an opening brace.
pub(super) fn unbroken(line: &str) -> String {
    let mut pieces = line.split(BREAK);
    let first = pieces.next().unwrap_or_default().to_owned();
    pieces.fold(first, |line, piece| {
        let space = if line.ends_with('{') { "" } else { " " };
        line + space + &piece[1..]
    })
}

/// `line` with each [`BREAK`] nested one level more.
pub(super) fn deeper(line: &str) -> String {
    let deepen = |line: String, level| {
        line.replace(&format!("{BREAK}{level}"), &format!("{BREAK}{}", level + 1))
    };
    (0..9).rev().fold(line.to_owned(), deepen)
}

impl Text {
    /// Adds `line`. If it is too long, it breaks at all its least nested [`BREAK`]s.
    pub fn line(&mut self, line: &str) {
        let whole = unbroken(line);
        let outermost = line.split(BREAK).skip(1).filter_map(|piece| piece.chars().next()).min();
        match outermost {
            Some(level) if self.depth * INDENT + whole.len() > COLUMNS => {
                let mark = format!("{BREAK}{level}");
                let mut pieces = line.split(&mark);
                self.line(pieces.next().unwrap_or_default());
                self.indented(|text| pieces.for_each(|piece| text.line(piece)));
            }
            _ => self.text += &format!("{}{whole}\n", " ".repeat(self.depth * INDENT)),
        }
    }

    /// Adds `comment`, wrapped. Control characters become spaces, so that none can end the comment.
    pub fn comment(&mut self, comment: &str) {
        let room = COLUMNS - self.depth * INDENT;
        for paragraph in comment.lines() {
            let paragraph = paragraph.replace(char::is_control, " ");
            let mut line = "//".to_owned();
            for word in paragraph.split(' ') {
                if line.len() > 2 && line.len() + 1 + word.len() > room {
                    self.line(&std::mem::replace(&mut line, "//".to_owned()));
                }
                line += &format!(" {word}");
            }
            self.line(line.trim_end());
        }
    }

    /// Adds an empty line, unless this is the start of a module body or there is one already.
    pub fn blank(&mut self) {
        if !self.text.is_empty() && !self.text.ends_with("\n\n") && !self.text.ends_with("\n);\n") {
            self.text.push('\n');
        }
    }

    pub fn indented(&mut self, write: impl FnOnce(&mut Self)) {
        self.depth += 1;
        write(self);
        self.depth -= 1;
    }

    pub fn finish(self) -> String {
        self.text
    }
}
