//! Value change dumps: IEEE 1364, with what simulators and analysers add to it.
//!
//! The `vcd` crate refuses VHDL's levels, and scopes and commands that it does not know.

use std::io::{BufRead, Cursor, Read};
use std::ops::Range;

use anyhow::{Context, Result, bail, ensure};
use pixseq_spec::{Hertz, Seconds, Ticks};

use super::{
    Body, End, Hierarchy, Hints, Lines, Sink, Timescale, Trace, Value, lacks_clock, quoted, text,
};
use crate::Time;

/// The most samples that Vivado's ILA holds.
const ILA_DEPTH: u64 = 131_072;
/// The most bytes that are read ahead to tell whether a file is from an ILA.
const BYTES_AHEAD: usize = 1 << 28;
/// No pin of a sensor follows another by less than this, in picoseconds, all through a trace.
const SHORTEST_STEP: u64 = 500;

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

struct Header {
    hierarchy: Hierarchy<String>,
    timescale: Option<Timescale>,
    rate: Option<Hertz>,
}

impl Header {
    fn read(words: &mut Words<impl BufRead>) -> Result<Self> {
        let mut header = Self { hierarchy: Hierarchy::new(), timescale: None, rate: None };
        loop {
            let keyword = text(words.next()?.context("the file ends before $enddefinitions")?);
            if !keyword.starts_with('$') {
                continue;
            }
            match (&keyword[1..], &words.command()?[..]) {
                ("enddefinitions", _) => return Ok(header),
                ("scope", [.., name]) => header.hierarchy.enter(name)?,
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
                    header.hierarchy.add(&name.join(" "), width, code.clone())?;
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
    let timescale = femtoseconds.and_then(Timescale::of);
    timescale.with_context(|| format!("$timescale {unit:?} is not 1 fs to 100 s"))
}

/// The time that `line` starts with.
fn time_on(line: &[u8]) -> Option<u64> {
    let word = line.trim_ascii().split(u8::is_ascii_whitespace).next()?;
    str::from_utf8(word.strip_prefix(b"#")?).ok()?.parse().ok()
}

/// Reads `file` for as long as its times could be an ILA's sample numbers. Gives what was read, and
/// if that is all of the file, the least step from one time to the next.
fn read_ahead(file: &mut impl BufRead) -> Result<(Vec<u8>, Option<u64>)> {
    let (mut bytes, mut last, mut least) = (Vec::new(), None, None);
    while bytes.len() < BYTES_AHEAD {
        let start = bytes.len();
        if file.take(super::LONGEST as u64).read_until(b'\n', &mut bytes)? == 0 {
            return Ok((bytes, least));
        }
        for time in bytes[start..].split(|&byte| byte == b'\r').filter_map(time_on) {
            if time > ILA_DEPTH {
                return Ok((bytes, None));
            }
            let step = last.replace(time).filter(|&last| last < time).map(|last| time - last);
            least = least.into_iter().chain(step).min();
        }
    }
    Ok((bytes, None))
}

struct Changes<R> {
    words: Words<R>,
    codes: Vec<String>,
    timescale: Timescale,
    now: Option<Time>,
}

pub(super) fn open<'a>(mut file: impl BufRead + 'a, hints: Hints) -> Result<Trace<'a>> {
    let (ahead, least_step) = read_ahead(&mut file)?;
    let mut words = Words { lines: Lines::new(Cursor::new(ahead).chain(file)), current: 0..0 };
    let Header { hierarchy, timescale, rate } =
        Header::read(&mut words).with_context(|| format!("line {}", words.lines.number))?;
    let rate = hints.sample_rate.or(rate);
    // Vivado's ILA claims a unit of 1 ps, and writes one unit for each sample.
    let shortest = rate.map_or(SHORTEST_STEP, |rate| rate.picoseconds(Ticks(1)) / 2);
    let counts_samples = least_step.is_some_and(|step| step < shortest);
    let timescale = match (Timescale::hinted(hints)?, timescale) {
        (Some(hinted), _) => hinted,
        (None, Some(Timescale::Femtoseconds(1000))) if counts_samples => {
            let refusal =
                || lacks_clock("an ILA") + ", or --time-unit 1ps if it is from a simulator";
            Timescale::Sample(rate.with_context(refusal)?)
        }
        (None, Some(own)) => own,
        (None, None) => {
            bail!(
                "it has no $timescale, so its times have no unit; give one, as in --time-unit 1ns"
            )
        }
    };
    let changes = Changes { words, codes: hierarchy.codes, timescale, now: None };
    Ok(Trace::new("VCD", hierarchy.channels, timescale.sampling(rate), changes))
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
