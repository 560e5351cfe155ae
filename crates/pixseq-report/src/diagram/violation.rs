//! The timing diagram of one violation in a trace.

use pixseq_sim::diagram::{Change, Diagram, Log};
use pixseq_spec::{PICOSECONDS, Ticks};
use pixseq_verify::{Excerpt, Time, Wave};

use super::{MARGIN, Sheet, Trace, WIDTH};
use crate::drawing::{Align, LETTER, LINE};

/// An SVG document of `excerpt`, from a trace of the pins of `sensor` that stops at `end`.
pub fn violation(sensor: &str, excerpt: &Excerpt, end: Time) -> String {
    let Excerpt { name, words, from, at, span, .. } = excerpt;
    // A trace's times may be negative.
    let origin = span.0.0 - (span.1.0 - span.0.0);
    let tick = |time: Time| Ticks((time.0 - origin).max(0) as u64);
    let log = |wave: &Wave| {
        let mut log = Log::default();
        let change = |&(at, until, value)| Change { at: tick(at), until: tick(until), value };
        (log.width, log.changes) = (wave.width, wave.changes.iter().map(change).collect());
        log
    };
    let logs: Vec<_> = excerpt.waves.iter().map(log).collect();
    let label = if excerpt.is_length { name } else { "to the edge at fault" };
    let ends = (Some(tick(*from).min(tick(*at) - Ticks(1))), Some(tick(*at)));
    let diagram = Diagram::new(name, "", "").mark(label, ends).cut_below(20.0);
    let traces = excerpt.waves.iter().zip(&logs);
    let sheet = Sheet {
        title: format!("{sensor}: {name}"),
        aside: format!("broken at {at}"),
        clock: PICOSECONDS,
        end: tick(end),
        traces: traces
            .map(|(wave, log)| Trace { name: wave.name.clone(), is_pin: true, log })
            .collect(),
        values: vec![Time(at.0 - from.0).to_string()],
        diagram: &diagram.showing(Some(tick(span.0))).showing(Some(tick(span.1))),
    };
    let Some(mut drawing) = sheet.draw() else { unreachable!("its mark is at least a tick long") };
    for line in wrapped(words, ((WIDTH - 2.0 * MARGIN) / LETTER) as usize) {
        drawing.text("pin", (MARGIN, drawing.height + LINE / 2.0), Align::Left, &line);
        drawing.height += LINE;
    }
    drawing.height += MARGIN;
    format!("{drawing}\n")
}

/// `text` in lines of up to `letters`, unless a word is longer.
fn wrapped(text: &str, letters: usize) -> Vec<String> {
    let mut lines = Vec::<String>::new();
    for word in text.split_whitespace() {
        match lines.last_mut().filter(|line| line.len() + word.len() < letters) {
            Some(line) => line.extend([" ", word]),
            None => lines.push(word.to_owned()),
        }
    }
    lines
}
