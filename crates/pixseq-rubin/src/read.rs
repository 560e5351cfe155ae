//! Reads the lines of a file. Names are not looked up yet.

use std::iter::Peekable;

use pixseq_plan::{Diagnostic, FRAME_BITS, suggest};

use crate::Result;
use crate::lines::{Line, Source, is_name, is_number};
use crate::syntax::*;

/// The sections, in the order in which they must come.
const SECTIONS: [&str; 6] =
    ["constants", "clocks", "pointers", "functions", "subroutines", "mains"];
/// The most lines that are not comments. Rubin's firmware holds 1024 instructions and 256 slices.
const MOST_LINES: usize = 4096;
const HIGHEST_BIT: u64 = 31;
/// The largest count, and the most ticks, that a description holds.
pub(crate) const LARGEST: u64 = (1 << FRAME_BITS) - 1;

const UNITS: [(&str, u64); 4] = [("ns", 1), ("us", 1_000), ("ms", 1_000_000), ("s", SECOND)];

/// Keywords of the format's manual that are not imported, and what to write in their place.
const UNSUPPORTED: [(&str, &str); 7] = [
    ("MAIN", "remove it, and choose the main with the key `mode`"),
    ("SET", "give the value in [constants] or [pointers]"),
    ("IF", "use a repeat count of 0 or 1"),
    ("FI", "use a repeat count of 0 or 1"),
    ("WHILE", "use a subroutine with a repeat count"),
    ("DO", "use a subroutine with a repeat count"),
    ("DONE", "use a subroutine with a repeat count"),
];

pub(crate) fn read<'a>(source: Source<'a>, warnings: &mut Vec<Diagnostic>) -> Result<File<'a>> {
    let (lines, closing) = source.lines();
    if let Some(extra) = lines.get(MOST_LINES) {
        let message = format!("more than the limit of {MOST_LINES} lines, without the comments");
        return Err(source.error(extra.text, message, "split the file"));
    }
    let mut reader = Reader { source, lines: lines.into_iter().peekable(), warnings };
    let file = File {
        source,
        constants: reader.section("constants", Reader::constant)?,
        clocks: reader.section("clocks", Reader::clock)?,
        pointers: reader.section("pointers", Reader::pointer)?,
        functions: reader.section("functions", Reader::function)?,
        subroutines: reader.section("subroutines", |it, line| it.routine(line, "RTS"))?,
        mains: reader.section("mains", |it, line| it.routine(line, "END"))?,
        closing,
    };
    match reader.lines.next() {
        Some(line) => Err(reader.misplaced(&line, "the end of the file")),
        None => Ok(file),
    }
}

struct Reader<'a, 'b> {
    source: Source<'a>,
    lines: Peekable<std::vec::IntoIter<Line<'a>>>,
    warnings: &'b mut Vec<Diagnostic>,
}

/// The name of the section that `line` begins, if it does.
fn heading<'a>(line: &Line<'a>) -> Option<&'a str> {
    if let ["[", name, "]"] = line.words[..] { Some(name) } else { None }
}

/// The words between the commas of `words`.
fn fields<'a, 'b>(words: &'b [&'a str]) -> impl Iterator<Item = &'b [&'a str]> {
    words.split(|word| *word == ",")
}

impl<'a> Reader<'a, '_> {
    /// The section `name`. `entry` reads an entry from its first line on.
    fn section<T>(
        &mut self,
        name: &str,
        entry: impl Fn(&mut Self, &Line<'a>) -> Result<(&'a str, T)>,
    ) -> Result<Section<'a, T>> {
        let Some(first) = self.lines.next_if(|line| heading(line) == Some(name)) else {
            return match self.lines.next_if(|_| !["pointers", "subroutines"].contains(&name)) {
                Some(line) => Err(self.misplaced(&line, &format!("[{name}]"))),
                None if self.lines.peek().is_some() => Ok(Section::default()),
                None => {
                    let missing = match name {
                        "pointers" => "functions",
                        "subroutines" => "mains",
                        _ => name,
                    };
                    let message = format!("the file ends without [{missing}]");
                    Err(self.source.lack(message, "check that this is a whole sequence file"))
                }
            };
        };
        let mut section = Section { comments: first.comments, entries: Vec::new() };
        while let Some(line) = self.lines.next_if(|line| heading(line).is_none()) {
            let (own, value) = entry(self, &line)?;
            let entry = Entry { name: own, comments: line.comments, value };
            let Some(earlier) = section.position(own) else {
                section.entries.push(entry);
                continue;
            };
            let message = format!(
                "`{own}` is in [{name}] twice; this one replaces that at {}",
                self.source.place(section[earlier].name)
            );
            self.warnings.push(self.source.warning(own, message, "remove one of them"));
            section.entries[earlier] = entry;
        }
        Ok(section)
    }

    /// The error for a `line` that stands where something else is `wanted`.
    fn misplaced(&self, line: &Line<'a>, wanted: &str) -> Diagnostic {
        let (message, fix) = match heading(line) {
            Some("includes") => {
                ("[includes] is not imported".to_owned(), "paste the other files in".to_owned())
            }
            Some("triggers") => (
                "[triggers] is not imported".to_owned(),
                "remove it, and choose the main with the key `mode`".to_owned(),
            ),
            Some(name) if !SECTIONS.contains(&name) => {
                (format!("[{name}] is not a section"), suggest(name, SECTIONS))
            }
            Some(name) => (
                format!("[{name}] stands where {wanted} belongs"),
                format!("keep this order, with each once: {}", SECTIONS.join(", ")),
            ),
            None => return self.not_understood(line, wanted),
        };
        self.source.error(line.text, message, fix)
    }

    fn not_understood(&self, line: &Line<'a>, wanted: &str) -> Diagnostic {
        if let Some((word, fix)) = UNSUPPORTED.iter().find(|it| it.0 == line.words[0]) {
            return self.source.error(line.words[0], format!("`{word}` is not imported"), *fix);
        }
        let start: String = line.text.chars().take(40).collect();
        let message = format!("{start:?} stands where {wanted} belongs");
        self.source.error(line.text, message, format!("write {wanted}, or put a # before the line"))
    }

    /// The error for `words` that are not what is `wanted`. `line` is the place if there are none.
    fn wrong_value(&self, line: &Line<'a>, words: &[&'a str], wanted: &str) -> Diagnostic {
        let Some((first, last)) = words.first().zip(words.last()) else {
            return self.source.error(line.text, "a value is missing", format!("write {wanted}"));
        };
        let text = self.source.between(first, last);
        let has = |signs: &[&str]| words[1..].iter().any(|word| signs.contains(word));
        let message = match () {
            () if has(&["+", "-", "*", "/", "(", "<", ">"]) => {
                "is an expression, which is not imported"
            }
            () if has(&[".", ","]) && is_number(first) => "is not a whole number",
            () => "does not belong here",
        };
        let start: String = text.chars().take(40).collect();
        self.source.error(text, format!("{start:?} {message}"), format!("write {wanted}"))
    }

    fn number(&self, word: &'a str, most: u64) -> Result<u64> {
        word.parse().ok().filter(|number| *number <= most).ok_or_else(|| {
            let message = format!("{word:.40} is more than the limit of {most}");
            self.source.error(word, message, format!("use {most} or less"))
        })
    }

    /// The duration that `words` are, if they are a number and a name.
    fn duration(&self, words: &[&'a str]) -> Result<Option<Duration<'a>>> {
        let &[digits, unit] = words else { return Ok(None) };
        if !is_number(digits) || !is_name(unit) {
            return Ok(None);
        }
        let Some((_, scale)) = UNITS.iter().find(|known| known.0 == unit) else {
            let message = format!("`{unit:.40}` is not a unit");
            return Err(self.source.error(unit, message, "use ns, us, ms or s"));
        };
        let (text, number) =
            (self.source.between(digits, unit), self.number(digits, u64::MAX / scale)?);
        Ok(Some(Duration { text, number, unit, nanoseconds: number * scale }))
    }

    fn constant(&mut self, line: &Line<'a>) -> Result<(&'a str, Constant<'a>)> {
        match line.words[..] {
            [name, ":", digits] if is_name(name) && is_number(digits) => {
                Ok((name, Constant::Count(self.number(digits, LARGEST)?)))
            }
            [name, ":", ref value @ ..] if is_name(name) => match self.duration(value)? {
                Some(duration) => Ok((name, Constant::Duration(duration))),
                None => Err(self.wrong_value(
                    line,
                    value,
                    "a whole number, with ns, us, ms or s for a time",
                )),
            },
            _ => Err(self.not_understood(line, "a constant such as `Settle: 80 ns`")),
        }
    }

    fn clock(&mut self, line: &Line<'a>) -> Result<(&'a str, u64)> {
        match line.words[..] {
            [name, ":", bit] if is_name(name) && is_number(bit) => {
                Ok((name, self.number(bit, HIGHEST_BIT)?))
            }
            _ => Err(self.not_understood(line, "a clock and its bit such as `RG: 7`")),
        }
    }

    fn pointer(&mut self, line: &Line<'a>) -> Result<(&'a str, Pointer<'a>)> {
        let kind = if line.words[0].ends_with("FUNC") { Kind::Function } else { Kind::Subroutine };
        match line.words[..] {
            ["REP_FUNC" | "REP_SUBR", name, ref value @ ..] if is_name(name) => match value {
                [digits] if is_number(digits) => {
                    Ok((name, Pointer::Count(kind, self.number(digits, LARGEST)?)))
                }
                _ => Err(self.wrong_value(line, value, "a whole number")),
            },
            ["PTR_FUNC" | "PTR_SUBR", name, ref value @ ..] if is_name(name) => {
                Ok((name, Pointer::Target(kind, self.target(line, value, kind)?)))
            }
            _ => Err(self.not_understood(line, "REP_FUNC, REP_SUBR, PTR_FUNC or PTR_SUBR")),
        }
    }

    fn target(&self, line: &Line<'a>, words: &[&'a str], kind: Kind) -> Result<&'a str> {
        let wanted = format!("the name of a {}", kind.word());
        match *words {
            [name] if is_name(name) => Ok(name),
            [digits] if is_number(digits) => {
                let message = format!("{digits:.40} is a numeric target, which is not imported");
                Err(self.source.error(digits, message, format!("write {wanted}")))
            }
            _ => Err(self.wrong_value(line, words, &wanted)),
        }
    }

    /// The next line, which is `keyword:` and belongs to `function`.
    fn keyword_line(&mut self, function: &'a str, keyword: &str) -> Result<Line<'a>> {
        let wanted = format!("`{keyword}:` of the function `{function}`");
        match self.lines.next() {
            Some(line) if line.words.starts_with(&[keyword, ":"]) => Ok(line),
            Some(line) if !function.eq_ignore_ascii_case(keyword) => {
                Err(self.not_understood(&line, &wanted))
            }
            _ => {
                let message = format!("`{function}:` begins a function, which has no `{keyword}:`");
                Err(self.source.error(
                    function,
                    message,
                    "complete the function, or remove this line",
                ))
            }
        }
    }

    fn function(&mut self, line: &Line<'a>) -> Result<(&'a str, Function<'a>)> {
        let name = match line.words[..] {
            [name, ":"] if is_name(name) && !["clocks", "slices", "constants"].contains(&name) => {
                name
            }
            _ => return Err(self.not_understood(line, "a function's name and a colon")),
        };
        let clocks = self.keyword_line(name, "clocks")?;
        let column = |field: &[&'a str]| match *field {
            [clock] if is_name(clock) => Ok(clock),
            _ => {
                Err(self.wrong_value(&clocks, field, "the clocks' names with commas between them"))
            }
        };
        let columns = fields(&clocks.words[2..]).map(column).collect::<Result<Vec<_>>>()?;
        let heading = self.keyword_line(name, "slices")?;
        if heading.words.len() > 2 {
            return Err(self.wrong_value(
                &heading,
                &heading.words[2..],
                "each slice on a line of its own",
            ));
        }
        let mut slices = Vec::new();
        let is_slice = |line: &Line<'_>| line.words.contains(&"=") && !line.words.contains(&":");
        while let Some(line) = self.lines.next_if(is_slice) {
            slices.push(self.slice(line, columns.len())?);
        }
        // What follows the slices has a colon, or is the next section's heading.
        if let Some(line) =
            self.lines.next_if(|line| !line.words.contains(&":") && line.words[0] != "[")
        {
            return Err(self.not_understood(&line, "a slice such as `100 ns = 1, 0`"));
        }
        if slices.is_empty() {
            let fix = "add a line such as `100 ns = 1, 0`";
            return Err(self.source.error(heading.text, format!("`{name}` has no slices"), fix));
        }
        let (mut constants, mut closing) = (Vec::new(), Vec::new());
        if let Some(line) = self.lines.next_if(|line| line.words.starts_with(&["constants", ":"])) {
            for field in fields(&line.words[2..]) {
                match *field {
                    [clock, "=", bit @ ("0" | "1")] => constants.push((clock, bit == "1")),
                    _ => return Err(self.wrong_value(&line, field, "levels such as `P2=1, P3=0`")),
                }
            }
            closing.extend(line.comments.all());
        }
        let opening = clocks.comments.all().chain(heading.comments.all()).collect();
        Ok((name, Function { columns, slices, constants, opening, closing }))
    }

    fn slice(&self, line: Line<'a>, columns: usize) -> Result<Slice<'a>> {
        if UNSUPPORTED.iter().any(|it| it.0 == line.words[0]) && line.words[1] != "=" {
            return Err(self.not_understood(&line, "a slice"));
        }
        let mut sides = line.words.splitn(2, |word| *word == "=");
        let (length, bits) = (sides.next().unwrap_or_default(), sides.next().unwrap_or_default());
        let length = match (length, self.duration(length)?) {
            (_, Some(duration)) => Length::Literal(duration),
            (&[name], _) if is_name(name) => Length::Constant(name),
            (&[digits], _) if is_number(digits) => {
                let message =
                    format!("{digits:.40} is a slice in bare ticks, which is not imported");
                return Err(self.source.error(
                    digits,
                    message,
                    "write the time, with ns, us, ms or s",
                ));
            }
            _ => {
                return Err(self.wrong_value(
                    &line,
                    length,
                    "a constant, or a whole number with ns, us, ms or s",
                ));
            }
        };
        let bit = |field: &[&'a str]| match field {
            [bit @ ("0" | "1")] => Ok(*bit == "1"),
            _ => Err(self.wrong_value(
                &line,
                field,
                "0 or 1 for each clock, with commas between them",
            )),
        };
        let bits = bits.strip_suffix(&[","]).unwrap_or(bits);
        let bits = fields(bits).map(bit).collect::<Result<Vec<_>>>()?;
        if bits.len() != columns {
            let message =
                format!("this slice has {} levels, but `clocks:` names {columns}", bits.len());
            return Err(self.source.error(line.text, message, "give one level for each clock"));
        }
        Ok(Slice { comments: line.comments, length, bits })
    }

    /// A subroutine or a main, whose last line is `ending`.
    fn routine(&mut self, first: &Line<'a>, ending: &str) -> Result<(&'a str, Routine<'a>)> {
        let name = match first.words[..] {
            [name, ":"] if is_name(name) => name,
            _ => return Err(self.not_understood(first, "a routine's name and a colon")),
        };
        let mut calls = Vec::new();
        while let Some(line) = self.lines.next() {
            let kind = match line.words[..] {
                [word] if word == ending => {
                    return Ok((name, Routine { calls, closing: line.comments }));
                }
                ["CALL", ..] => Kind::Function,
                ["JSR", ..] => Kind::Subroutine,
                _ => {
                    return Err(self
                        .not_understood(&line, &format!("CALL, JSR or the {ending} of `{name}`")));
                }
            };
            calls.push(self.call(line, kind)?);
        }
        let message = format!("the file ends before the {ending} of `{name}`");
        Err(self.source.error(name, message, format!("add a line with {ending}")))
    }

    fn call(&self, line: Line<'a>, kind: Kind) -> Result<Call<'a>> {
        let is_indirect = line.words.get(1) == Some(&"@");
        let rest = &line.words[1 + usize::from(is_indirect)..];
        let (target, repeat) = rest.split_at(rest.len().min(1));
        let target = self.target(&line, target, kind)?;
        let count = match *repeat {
            [] => Count::Once,
            ["repeat", "(", word @ "infinity", ")"] if kind == Kind::Subroutine => {
                let message = "only CALL can have repeat(infinity)";
                return Err(self.source.error(word, message, "give JSR a count"));
            }
            ["repeat", "(", "infinity", ")"] => Count::Infinity,
            ["repeat", "(", "@", name, ")"] if is_name(name) => Count::Pointer(name),
            ["repeat", "(", name, ")"] if is_name(name) => Count::Constant(name),
            ["repeat", "(", digits, ")"] if is_number(digits) => {
                Count::Literal(self.number(digits, LARGEST)?, digits)
            }
            ["repeat", "(", ref count @ .., ")"] => {
                return Err(self.wrong_value(
                    &line,
                    count,
                    "a whole number, a constant, @ and a pointer, or infinity",
                ));
            }
            [first, .., last] | [first @ last] => {
                let message = format!("only `repeat(...)` may follow `{target}`");
                let fix = "write a count such as repeat(3), or put a # before a comment";
                return Err(self.source.error(self.source.between(first, last), message, fix));
            }
        };
        Ok(Call { comments: line.comments, kind, target, is_indirect, count })
    }
}
