//! What comes before a CSV's first sample.

use std::io::BufRead;

use anyhow::{Context, Result, ensure};
use pixseq_spec::Hertz;

use super::column::Column;
use super::embedded::{Analyser, is_of_radixes};
use super::timing::Unit;
use super::{cells, is_aside};
use crate::trace::{Lines, text};

/// The most lines of titles and comments.
const MOST_LINES: u64 = 1000;

#[derive(Default)]
pub(super) struct Header {
    pub separator: u8,
    /// The first column, if it holds the time.
    pub time: Option<Unit>,
    /// The other columns.
    pub columns: Vec<Column>,
    /// Set for a capture from inside an FPGA.
    pub analyser: Option<Analyser>,
    /// An ILA's export has its row of radixes.
    pub has_radixes: bool,
    pub rate: Option<Hertz>,
    /// The file is from libsigrok 0.5, which truncates the sample period before it multiplies by
    /// the count of samples.
    pub has_truncated_period: bool,
}

impl Header {
    /// Leaves `lines` at the first sample.
    pub fn read(lines: &mut Lines<impl BufRead>) -> Result<Self> {
        let (mut header, mut labels, mut declared) = (Self::default(), None, Vec::new());
        let mut notes = Vec::new();
        loop {
            let more = lines.advance()? && lines.number <= MOST_LINES;
            ensure!(more, "it is not VCD or FST, and no row of samples starts it as CSV");
            let line = &lines.line;
            if is_aside(line) {
                header.take_note(&text(line), &mut declared)?;
            } else if is_sample(line, labels.is_some()) {
                break;
            } else if let Some(note) = embedded_note(line) {
                notes.push(note);
            } else if labels.as_deref().is_some_and(|labels| is_under(labels, line)) {
                // A row that holds levels is a sample with a damaged time. Any other is a row of
                // units.
                if cells(line, separator(line)).any(|cell| matches!(cell, b"0" | b"1")) {
                    break;
                }
            } else if !is_reading(line) {
                labels = Some(line.clone());
            }
        }
        header.separator = separator(&lines.line);
        let columns = cells(lines.line.trim_ascii_end(), header.separator).count();
        let mut labels = match labels {
            Some(line) => split(&text(&line), header.separator)?,
            None if declared.is_empty() => {
                (0..columns).map(|column| format!("D{column}")).collect()
            }
            None if columns > declared.len() => {
                [vec!["time".to_owned()], declared.clone()].concat()
            }
            None => declared.clone(),
        };
        header.analyser = labels.first().and_then(|label| Analyser::of(label));
        header.time = labels.first().and_then(|label| Unit::of(label));
        labels.drain(..usize::from(header.time.is_some()));
        ensure!(
            !labels.iter().any(|label| matches!(Unit::of(label), Some(Unit::Picoseconds(_)))),
            "it has a time column that is not the first; export the digital channels alone"
        );
        // sigrok labels its columns with their units, and names them in a comment.
        if labels.iter().any(|label| label == "logic") {
            let unnamed = (declared.len()..).map(|column| format!("D{column}"));
            labels
                .iter_mut()
                .zip(declared.into_iter().chain(unnamed))
                .for_each(|(label, name)| *label = name);
        }
        header.columns = labels.iter().map(|label| Column::labelled(label)).collect();
        header.analyser.inspect(|analyser| analyser.annotate(&mut header.columns, &notes));
        header.has_radixes = !notes.is_empty();
        Ok(header)
    }

    fn take_note(&mut self, line: &str, declared: &mut Vec<String>) -> Result<()> {
        // A spreadsheet pads a comment to the table's width.
        let line =
            line.trim_matches(|letter: char| ";#,\"".contains(letter) || letter.is_whitespace());
        let (topic, value) = line.split_once(':').unwrap_or((line, ""));
        let (topic, value) = (topic.to_lowercase(), value.trim());
        self.has_truncated_period |= topic.contains("libsigrok 0.5");
        if topic.starts_with("channels") {
            *declared = value.split(',').map(|name| name.trim().to_owned()).collect();
        } else if topic.replace(' ', "").ends_with("samplerate") {
            let rate = value.parse().or_else(|_| format!("{value} Hz").parse());
            self.rate = Some(rate.ok().with_context(|| format!("{value:?} is no sample rate"))?);
        }
        Ok(())
    }
}

/// The column separator. A tab or a semicolon is preferred, because a comma beside them is a
/// decimal comma.
fn separator(line: &[u8]) -> u8 {
    [b'\t', b';']
        .into_iter()
        .find(|separator| line.trim_ascii().contains(separator))
        .unwrap_or(b',')
}

/// Whether `line` is a sample. Until the labels have been seen it must hold only levels, because a
/// row of labels can also start with a number.
fn is_sample(line: &[u8], has_labels: bool) -> bool {
    let mut cells = cells(line.trim_ascii_end(), separator(line));
    let starts_with_number = cells.next().is_some_and(|cell| {
        matches!(cell, [b'0'..=b'9', ..] | [b'-' | b'+' | b'.', b'0'..=b'9' | b'.', ..] | b"X")
    });
    starts_with_number && (has_labels || cells.all(|cell| matches!(cell, b"0" | b"1" | b"X")))
}

/// Whether `labels` start with a time column, and `line` has as many columns but is not itself a
/// row of labels.
fn is_under(labels: &[u8], line: &[u8]) -> bool {
    let [labels, row] = [labels, line].map(|row| cells(row, separator(row)).collect::<Vec<_>>());
    let is_time = |cell| Unit::of(&text(cell)).is_some();
    labels.len() == row.len() && is_time(labels[0]) && !is_time(row[0])
}

/// sigrok-cli prints an analogue channel's readings among the CSV.
fn is_reading(line: &[u8]) -> bool {
    line.windows(2).any(|pair| pair == b": ") && !line.contains(&separator(line))
}

fn split(line: &str, separator: u8) -> Result<Vec<String>> {
    let mut reader =
        csv::ReaderBuilder::new().delimiter(separator).from_reader(line.trim().as_bytes());
    let labels = reader.headers()?.iter().map(|label| label.trim().trim_matches('"').to_owned());
    let mut labels: Vec<_> = labels.collect();
    while labels.pop_if(|label| label.is_empty()).is_some() {}
    Ok(labels)
}

/// The cells of `line`, if it is an ILA's row of radixes or one of Signal Tap's groups.
fn embedded_note(line: &[u8]) -> Option<Vec<String>> {
    let cells = split(&text(line), separator(line)).ok()?;
    cells
        .first()
        .is_some_and(|first| is_of_radixes(first) || first.ends_with(" ="))
        .then_some(cells)
}
