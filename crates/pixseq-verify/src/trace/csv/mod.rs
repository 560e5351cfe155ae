//! Logic analysers' CSV: sigrok's and PulseView's with a row for each sample, Saleae's with one
//! for each change, and those of analysers inside an FPGA.

mod column;
mod embedded;
mod header;
mod timing;

use std::collections::VecDeque;
use std::io::BufRead;

use anyhow::{Context, Result, ensure};
use pixseq_plan::starts_with_cell_error;

use super::{Body, Channel, End, Hints, Lines, Sink, Trace, Value, synchronous};
use crate::{Sampling, Time};
use column::{Holds, Radix};
use embedded::Analyser;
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

struct Rows<R> {
    lines: Lines<R>,
    /// Rows that have been read but not played, with their line numbers.
    ahead: VecDeque<(u64, Vec<u8>)>,
    header: Header,
    timing: Timing,
}

pub(super) fn open<'a>(file: impl BufRead + 'a, hints: Hints) -> Result<Trace<'a>> {
    let mut lines = Lines::new(file);
    let mut header = Header::read(&mut lines)?;
    let (mut ahead, mut bytes) = (VecDeque::from([(lines.number, lines.line.clone())]), 0);
    while ahead.len() < ROWS_AHEAD && bytes < BYTES_AHEAD && lines.advance()? {
        if !is_aside(&lines.line) {
            bytes += lines.line.len();
            ahead.push_back((lines.number, lines.line.clone()));
        }
    }

    let mut timing = Timing::new(&header, hints)?;
    match (header.analyser, ahead.make_contiguous()) {
        (Some(Analyser::SignalTap), [first, second, ..]) => timing.fit_step(&first.1, &second.1),
        (Some(Analyser::Ila), rows) if !header.has_radixes => infer_radixes(&mut header, rows),
        _ => {}
    }
    let mut trial = timing.clone();
    let times: Vec<_> = ahead.iter().map_while(|(_, row)| trial.of(row).ok()).collect();
    ensure!(
        times.len() < 2 || times.first() != times.last(),
        "its first {} rows all have the time {}. sigrok-cli writes that when it converts a VCD \
         with time=true; leave that out",
        times.len(),
        times[0]
    );
    // The first and the last row of a trimmed export are not edges, and may lie between samples.
    let (guess, grain) = Sampling::guess(match &times[..] {
        [_, edges @ .., _] if edges.len() > 2 => edges,
        all => all,
    });
    let sampling = match hints.sample_rate.or(header.rate) {
        Some(rate) if header.analyser.is_some() => synchronous(rate),
        Some(rate) if timing.counts_samples() => Sampling::at(rate, Time(1)),
        Some(rate) => Sampling::at(rate, grain),
        None => guess,
    };
    let channels = header.columns.iter().filter(|column| column.holds == Holds::Channel);
    let channels = channels.map(|column| Channel::new(String::new(), column.name.clone(), None));
    Ok(Trace::new("CSV", channels.collect(), sampling, Rows { lines, ahead, header, timing }))
}

/// For an export of an ILA that lacks the row of radixes.
fn infer_radixes(header: &mut Header, rows: &[(u64, Vec<u8>)]) {
    let rows: Vec<Vec<_>> =
        rows.iter().map(|row| cells(&row.1, header.separator).collect()).collect();
    let columns = (1..).zip(&mut header.columns);
    for (index, column) in columns.filter(|(_, column)| column.radix == Radix::Unreadable) {
        let cells: Vec<_> = rows.iter().filter_map(|row| row.get(index).copied()).collect();
        column.radix = embedded::infer_radix(column, &cells);
    }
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

    /// Parses a row's `levels` into `values`. An entry that is `None` is a column that is not
    /// wanted.
    fn read(&self, levels: &[u8], values: &mut [Option<Value>]) -> Result<()> {
        let mut cells = cells(levels, self.header.separator);
        for (value, column) in values.iter_mut().zip(&self.header.columns) {
            let name = &column.name;
            let cell = cells.next().with_context(|| format!("it has no column for {name:?}"))?;
            if let Some(value) = value {
                *value = column.level(cell)?;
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
        let those = |holds| {
            let columns = self.header.columns.iter().enumerate();
            Vec::from_iter(columns.filter(|it| it.1.holds == holds).map(|(index, _)| index))
        };
        let (columns, counter) = (those(Holds::Channel), those(Holds::PlaceInWindow).pop());
        let (mut values, mut counted) = (vec![None; self.header.columns.len()], None);
        for column in wanted.iter().map(|&channel| columns[channel]).chain(counter) {
            values[column] = Some(Value::UNKNOWN);
        }
        let (mut row, mut previous, mut at) = (Vec::new(), Vec::new(), Time(0));
        while let Some(number) = self.next(&mut row)? {
            let place = || format!("line {number}");
            // Most samples are like the one before.
            let is_new = previous.is_empty() || self.levels(&row) != self.levels(&previous);
            let read = self.timing.of(&row).and_then(|time| match is_new {
                true => self.read(self.levels(&row), &mut values).map(|()| time),
                false => Ok(time),
            });
            let before = at;
            at = match read {
                Err(_) if !row.ends_with(&[self.lines.ending]) && !previous.is_empty() => {
                    return Ok(End { at, is_cut: true });
                }
                read => read.with_context(place)?,
            };
            let count = counter.and_then(|column| values[column]).map(|count| count.ones);
            if counted.is_some() && count <= counted {
                let between = Time(before.0.midpoint(at.0));
                wanted.iter().try_for_each(|&channel| sink(between, channel, Value::UNKNOWN))?;
            }
            counted = count;
            if is_new || counter.is_some() {
                for &channel in wanted {
                    sink(at, channel, values[columns[channel]].unwrap_or(Value::UNKNOWN))
                        .with_context(place)?;
                }
                std::mem::swap(&mut row, &mut previous);
            }
        }
        Ok(End { at, is_cut: false })
    }
}
