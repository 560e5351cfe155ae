//! Logic analysers' CSV: sigrok's and PulseView's with a row for each sample, and Saleae's with one
//! for each change.

mod header;
mod timing;

use std::collections::VecDeque;
use std::io::BufRead;

use anyhow::{Context, Result, ensure};
use pixseq_plan::starts_with_cell_error;
use pixseq_spec::Hertz;

use super::{Body, Channel, End, Lines, Sink, Trace, Value, quoted};
use crate::{Sampling, Time};
use header::Header;
use timing::Timing;

/// Rows that are read ahead to guess the sample period, unless they fill [`BYTES_AHEAD`] first.
const ROWS_AHEAD: usize = 10_000;
const BYTES_AHEAD: usize = 1 << 24;

/// Whether a line holds no sample: a comment, an empty row, or one of sigrok's own notes.
fn is_aside(line: &[u8]) -> bool {
    match line.trim_ascii_start() {
        [b'0'..=b'9', ..] => false,
        line @ [b';' | b'#', ..] => !starts_with_cell_error(line),
        line if line.starts_with(b"META") || line.starts_with(b"FRAME-") => true,
        line => line.iter().all(|byte| b",;\" \t\r\n".contains(byte)),
    }
}

fn cells(line: &[u8], separator: u8) -> impl Iterator<Item = &[u8]> {
    line.split(move |&byte| byte == separator).map(|cell| match cell.trim_ascii() {
        [b'"', inner @ .., b'"'] => inner.trim_ascii(),
        cell => cell,
    })
}

fn level(cell: &[u8], radix: u32) -> Option<Value> {
    let (digits, radix) = match cell {
        [digit @ (b'0' | b'1')] => return Some(Value { ones: (digit - b'0').into(), unknown: 0 }),
        b"X" | b"x" | b"Z" | b"z" => return Some(Value::UNKNOWN),
        [b'0', b'x' | b'X', digits @ ..] => (digits, 16),
        [b'0', b'b' | b'B', digits @ ..] if radix != 16 => (digits, 2),
        _ => (cell.strip_suffix(b".0").unwrap_or(cell), radix),
    };
    let ones = u64::from_str_radix(str::from_utf8(digits).ok()?, radix).ok()?;
    Some(Value { ones, unknown: 0 })
}

struct Rows<R> {
    lines: Lines<R>,
    /// Rows that have been read but not played, with their line numbers.
    ahead: VecDeque<(u64, Vec<u8>)>,
    header: Header,
    timing: Timing,
}

pub(super) fn open<'a>(file: impl BufRead + 'a, rate: Option<Hertz>) -> Result<Trace<'a>> {
    let mut lines = Lines::new(file);
    let header = Header::read(&mut lines)?;
    let (mut ahead, mut bytes) = (VecDeque::from([(lines.number, lines.line.clone())]), 0);
    while ahead.len() < ROWS_AHEAD && bytes < BYTES_AHEAD && lines.advance()? {
        if !is_aside(&lines.line) {
            bytes += lines.line.len();
            ahead.push_back((lines.number, lines.line.clone()));
        }
    }

    let rate = rate.or(header.rate);
    let timing = Timing::new(&header, rate)?;
    let mut trial = timing.clone();
    let times: Vec<_> = ahead.iter().map_while(|(_, row)| trial.of(row).ok()).collect();
    ensure!(
        times.len() < 2 || times.first() != times.last(),
        "its first {} rows all have the time {}. sigrok-cli writes that when it converts a VCD \
         with time=true; leave that out",
        times.len(),
        times[0]
    );
    let sampling = match rate {
        Some(rate) if timing.counts_samples() => Sampling::at(rate, Time(1)),
        Some(rate) => Sampling::at(rate, Sampling::guess(&times).1),
        None => Sampling::guess(&times).0,
    };
    let channel =
        |label: &String| Channel { scope: String::new(), label: label.clone(), width: None };
    let channels = header.names.iter().map(channel).collect();
    Ok(Trace {
        format: "CSV",
        channels,
        sampling,
        body: Box::new(Rows { lines, ahead, header, timing }),
    })
}

impl<R: BufRead> Rows<R> {
    /// Brings the next row into `row`, and gives its line number.
    fn next(&mut self, row: &mut Vec<u8>) -> Result<Option<u64>> {
        if let Some((number, line)) = self.ahead.pop_front() {
            *row = line;
            return Ok(Some(number));
        }
        while self.lines.advance()? {
            if !is_aside(&self.lines.line) {
                std::mem::swap(row, &mut self.lines.line);
                return Ok(Some(self.lines.number));
            }
        }
        Ok(None)
    }

    /// The part of `row` after its time.
    fn levels<'r>(&self, row: &'r [u8]) -> &'r [u8] {
        let parts = 1 + usize::from(self.header.time.is_some());
        row.splitn(parts, |&byte| byte == self.header.separator).nth(parts - 1).unwrap_or_default()
    }

    /// Parses a row's `levels` into `values`. An entry that is `None` is a channel that is not
    /// wanted.
    fn read(&self, levels: &[u8], values: &mut [Option<Value>]) -> Result<()> {
        let mut cells = cells(levels, self.header.separator);
        for (index, (value, name)) in values.iter_mut().zip(&self.header.names).enumerate() {
            let cell = cells.next().with_context(|| format!("it has no column for {name:?}"))?;
            if let Some(value) = value {
                *value = level(cell, self.header.radixes[index]).with_context(|| {
                    format!("{name:?} is {}, not 0, 1, X or a bus's number", quoted(cell))
                })?;
            }
        }
        ensure!(
            cells.all(<[u8]>::is_empty),
            "it has more than the header's {} channels",
            values.len()
        );
        Ok(())
    }
}

impl<R: BufRead> Body for Rows<R> {
    fn play(&mut self, wanted: &[usize], sink: &mut Sink<'_>) -> Result<End> {
        let mut values = vec![None; self.header.names.len()];
        wanted.iter().for_each(|&channel| values[channel] = Some(Value::UNKNOWN));
        let (mut row, mut previous, mut at) = (Vec::new(), Vec::new(), Time(0));
        while let Some(number) = self.next(&mut row)? {
            let place = || format!("line {number}");
            // Most samples are like the one before.
            let is_new = previous.is_empty() || self.levels(&row) != self.levels(&previous);
            let read = self.timing.of(&row).and_then(|time| match is_new {
                true => self.read(self.levels(&row), &mut values).map(|()| time),
                false => Ok(time),
            });
            at = match read {
                Err(_) if !row.ends_with(&[self.lines.ending]) && !previous.is_empty() => {
                    return Ok(End { at, is_cut: true });
                }
                read => read.with_context(place)?,
            };
            if is_new {
                for &channel in wanted {
                    sink(at, channel, values[channel].unwrap_or(Value::UNKNOWN))
                        .with_context(place)?;
                }
                std::mem::swap(&mut row, &mut previous);
            }
        }
        Ok(End { at, is_cut: false })
    }
}
