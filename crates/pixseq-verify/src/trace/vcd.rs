//! Value change dumps: IEEE 1364, with what simulators and analysers add to it.
//!
//! The `vcd` crate refuses VHDL's levels, and scopes and commands that it does not know.

use std::io::BufRead;
use std::ops::Range;

use anyhow::{Context, Result, bail, ensure};
use pixseq_spec::{Hertz, Seconds};

use super::{Body, End, Hierarchy, Lines, Sink, Timescale, Trace, Value, quoted, text};
use crate::Time;

/// Whether a file that starts with `head` is a VCD. sigrok may put a line of its own first.
pub(super) fn recognises(head: &[u8]) -> bool {
    let mut lines = head.split(|&byte| byte == b'\n').map(<[u8]>::trim_ascii);
    lines
        .find(|line| !line.is_empty() && !line.starts_with(b"META"))
        .is_some_and(|line| line[0] == b'$')
}

struct Words<R> {
    lines: Lines<R>,
    current: Range<usize>,
}

impl<R: BufRead> Words<R> {
    fn next(&mut self) -> Result<Option<&[u8]>> {
        loop {
            let rest = &self.lines.line[self.current.end..];
            if let Some(blanks) = rest.iter().position(|byte| !byte.is_ascii_whitespace()) {
                let length = rest[blanks..].iter().take_while(|byte| !byte.is_ascii_whitespace());
                let start = self.current.end + blanks;
                self.current = start..start + length.count();
                return Ok(Some(&self.lines.line[self.current.clone()]));
            }
            self.current = 0..0;
            if !self.lines.advance()? {
                return Ok(None);
            }
        }
    }

    /// The first words of a command, up to its `$end`.
    fn command(&mut self) -> Result<Vec<String>> {
        let mut words = Vec::new();
        loop {
            match self.next()?.context("the file ends before a command's $end")? {
                b"$end" => return Ok(words),
                word if words.len() < 16 => words.push(text(word)),
                _ => {}
            }
        }
    }

    fn is_at_unfinished_end(&self) -> bool {
        self.current.end == self.lines.line.len()
    }
}

#[derive(Default)]
struct Header {
    hierarchy: Hierarchy,
    /// That of each channel.
    codes: Vec<String>,
    timescale: Option<Timescale>,
    rate: Option<Hertz>,
}

impl Header {
    fn read(words: &mut Words<impl BufRead>) -> Result<Self> {
        let mut header = Self::default();
        loop {
            let keyword = text(words.next()?.context("the file ends before $enddefinitions")?);
            if !keyword.starts_with('$') {
                continue;
            }
            match (&keyword[1..], &words.command()?[..]) {
                ("enddefinitions", _) => return Ok(header),
                ("scope", [.., name]) => header.hierarchy.enter(name.clone())?,
                ("upscope", _) => drop(header.hierarchy.scopes.pop()),
                ("timescale", unit) => header.timescale = Some(timescale(&unit.join(" "))?),
                // sigrok's comment gives its sample rate.
                ("comment", [first, .., at, number, unit])
                    if first == "Acquisition" && at == "at" =>
                {
                    header.rate = format!("{number} {unit}").parse().ok();
                }
                ("var", [kind, ..]) if kind.starts_with("real") || kind == "string" => {}
                ("var", [_, width, code, name @ ..]) if !name.is_empty() => {
                    let width =
                        width.parse().ok().with_context(|| format!("{width:?} is no width"))?;
                    header.hierarchy.add(&name.join(" "), width)?;
                    header.codes.push(code.clone());
                }
                ("var", _) => bail!("$var needs a type, a width, a code and a name"),
                _ => {}
            }
        }
    }
}

fn timescale(unit: &str) -> Result<Timescale> {
    let femtoseconds = match unit.strip_suffix("fs") {
        Some(count) => count.trim().parse().ok(),
        None => unit.parse().ok().map(|unit: Seconds| (unit.as_f64() * 1e15).round()),
    };
    let femtoseconds = femtoseconds.filter(|count| (1.0..=1e17).contains(count));
    let count =
        femtoseconds.with_context(|| format!("$timescale {unit:?} is not 1 fs to 100 s"))?;
    Ok(Timescale(count as u64))
}

struct Changes<R> {
    words: Words<R>,
    codes: Vec<String>,
    timescale: Timescale,
    now: Option<Time>,
}

pub(super) fn open<'a>(file: impl BufRead + 'a, rate: Option<Hertz>) -> Result<Trace<'a>> {
    let mut words = Words { lines: Lines::new(file), current: 0..0 };
    let header =
        Header::read(&mut words).with_context(|| format!("line {}", words.lines.number))?;
    let timescale = header.timescale.context("it has no $timescale, so its times have no unit")?;
    Ok(Trace {
        format: "VCD",
        channels: header.hierarchy.channels,
        sampling: timescale.sampling(rate.or(header.rate)),
        body: Box::new(Changes { words, codes: header.codes, timescale, now: None }),
    })
}

impl<R: BufRead> Changes<R> {
    /// The next value and the code that it is for.
    fn next(&mut self) -> Result<Option<(Time, Value, &[u8])>> {
        while let Some(word) = self.words.next()? {
            let is_neither = || format!("{} is neither a time nor a value", quoted(word));
            let (value, skipped) = match word {
                [b'#', count @ ..] => {
                    let count = str::from_utf8(count).ok().and_then(|count| count.parse().ok());
                    let time = self.timescale.time(count.with_context(is_neither)?)?;
                    let before = self.now.unwrap_or(time);
                    ensure!(time >= before, "time goes back from {before} to {time}");
                    self.now = Some(time);
                    continue;
                }
                _ if word == b"$end" || word.starts_with(b"$dump") => continue,
                [b'$', ..] => {
                    self.words.command()?;
                    continue;
                }
                [b'r' | b'R' | b's' | b'S', ..] => (Value::UNKNOWN, None),
                [b'b' | b'B', digits @ ..] => {
                    (Value::of_digits(digits).with_context(is_neither)?, None)
                }
                _ => {
                    let level = Value::of_digits(&word[..1]).with_context(is_neither)?;
                    (level, (word.len() > 1).then_some(1))
                }
            };
            if skipped.is_none() {
                self.words.next()?.context("a value has no code")?;
            }
            let code = &self.words.lines.line[self.words.current.clone()][skipped.unwrap_or(0)..];
            return Ok(Some((self.now.unwrap_or_default(), value, code)));
        }
        Ok(None)
    }
}

impl<R: BufRead> Body for Changes<R> {
    fn play(&mut self, wanted: &[usize], sink: &mut Sink<'_>) -> Result<End> {
        let mut codes: Vec<_> = wanted
            .iter()
            .map(|&channel| (self.codes[channel].clone().into_bytes(), channel))
            .collect();
        codes.sort();
        let is_cut = loop {
            match self.next() {
                Ok(Some((now, value, code))) => {
                    let first = codes.partition_point(|(known, _)| known[..] < *code);
                    for (_, channel) in codes[first..].iter().take_while(|(known, _)| known == code)
                    {
                        sink(now, *channel, value)?;
                    }
                }
                Ok(None) => break false,
                Err(error) => {
                    if error.is::<std::io::Error>() || !self.words.is_at_unfinished_end() {
                        return Err(error.context(format!("line {}", self.words.lines.number)));
                    }
                    break true;
                }
            }
        };
        Ok(End { at: self.now.unwrap_or_default(), is_cut })
    }
}
