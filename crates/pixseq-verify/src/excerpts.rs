//! The pins around each violation, for a timing diagram.
//!
//! Which times matter is known only at the end of a trace, so every change goes to a temporary file.

use std::fs::File;
use std::io::{self, BufWriter, Read, Seek, SeekFrom, Write};

use anyhow::{Context, Result};
use pixseq_rules::PinSet;

use crate::pins::{Instant, Signals, pins_of};
use crate::{Outcome, Time};

/// A time and a level.
const RECORD: u64 = 12;
/// The changes of a pin that are kept at each end of an excerpt. Any between are a blur.
const KEPT: u64 = 400;
/// How many edges are shown before a violation that has no length.
const EDGES_BEFORE: usize = 4;

/// What some pins did around one violation.
#[derive(Clone, Debug)]
pub struct Excerpt {
    /// The rule or the interval.
    pub name: String,
    /// What the pins did, and what they should have done.
    pub words: String,
    /// The start of the length at fault, or else the edge before.
    pub from: Time,
    /// When the rule was broken.
    pub at: Time,
    /// Whether the time from `from` to `at` is what was measured.
    pub is_length: bool,
    /// The first and the last instant to be shown.
    pub span: (Time, Time),
    /// The rule's pins.
    pub waves: Vec<Wave>,
}

/// One pin of an [`Excerpt`].
#[derive(Clone, Debug)]
pub struct Wave {
    /// The pin.
    pub name: String,
    /// In bits.
    pub width: u32,
    /// The first and the last time of each change or blur, and the level afterwards.
    pub changes: Vec<(Time, Time, u32)>,
}

/// Every change of one pin.
struct Spool {
    file: BufWriter<File>,
    count: u64,
}

impl Spool {
    fn get(&mut self, index: u64) -> io::Result<(Time, u32)> {
        let (file, mut time, mut level) = (self.file.get_mut(), [0; 8], [0; 4]);
        file.seek(SeekFrom::Start(index * RECORD))?;
        file.read_exact(&mut time)?;
        file.read_exact(&mut level)?;
        Ok((Time(i64::from_le_bytes(time)), u32::from_le_bytes(level)))
    }

    /// How many changes come before `time`.
    fn before(&mut self, time: Time) -> io::Result<u64> {
        let (mut low, mut high) = (0, self.count);
        while low < high {
            let middle = low.midpoint(high);
            (low, high) =
                if self.get(middle)?.0 < time { (middle + 1, high) } else { (low, middle) };
        }
        Ok(low)
    }

    /// The changes from `from` to `to`, after the one that set the level at `from`.
    fn between(&mut self, from: Time, to: Time) -> io::Result<Vec<(Time, Time, u32)>> {
        let (mut index, end) = (self.before(from)?.saturating_sub(1), self.before(to)?);
        let (blur, mut changes) = (index + KEPT, Vec::new());
        while index < end {
            let last = if index == blur { end.saturating_sub(KEPT).max(index) } else { index };
            let (until, level) = self.get(last)?;
            changes.push((self.get(index)?.0, until, level));
            index = last + 1;
        }
        Ok(changes)
    }
}

pub(crate) struct History {
    /// By signal.
    spools: Vec<Option<Spool>>,
}

impl History {
    pub fn new(signals: &Signals, present: &PinSet) -> Result<Self> {
        let spool =
            || io::Result::Ok(Spool { file: BufWriter::new(tempfile::tempfile()?), count: 0 });
        let spools =
            (0..signals.idle.len()).map(|pin| present.contains(pin).then(spool).transpose());
        let spools = spools.collect::<Result<_, _>>();
        Ok(Self { spools: spools.context("cannot make a temporary file for the diagrams")? })
    }

    pub fn take(&mut self, Instant { time, levels, changed, unknown }: Instant<'_>) -> Result<()> {
        for &pin in changed.iter().filter(|pin| !unknown.contains(pin)) {
            let Some(Spool { file, count }) = &mut self.spools[pin] else { continue };
            let written = file.write_all(&time.0.to_le_bytes());
            (written.and_then(|()| file.write_all(&levels[pin].to_le_bytes())))
                .context("cannot keep the pins for the diagrams")?;
            *count += 1;
        }
        Ok(())
    }

    /// One for each violation and each runt that `outcome` lists, in order of time.
    pub fn excerpts(mut self, signals: &Signals, outcome: &Outcome) -> Result<Vec<Excerpt>> {
        self.spools.iter_mut().flatten().try_for_each(|spool| spool.file.flush())?;
        let broken = outcome.breaches().into_iter().map(|(rule, breach)| {
            let words =
                format!("{}, but needs {} ({})", breach.measured, breach.limit, rule.source);
            (&rule.name, words, pins_of(rule), breach.at, breach.length)
        });
        let runts =
            outcome.intervals.iter().filter(|interval| interval.has_runts()).flat_map(|it| {
                it.short.iter().map(|&(at, length)| {
                    let words = format!("{length}, but others have the configured {}", it.least);
                    (&it.name, words, it.pins.clone(), at, Some(length))
                })
            });
        let mut excerpts = Vec::new();
        for (name, words, pins, at, length) in broken.chain(runts) {
            let edges = self.edges_before(&pins, at)?;
            let last_edge = edges.last().copied().unwrap_or(outcome.span.0);
            let from = length.map_or(last_edge, |length| Time(at.0 - length.0));
            let first = edges.first().copied().filter(|_| length.is_none()).unwrap_or(from);
            let room = (at.0 - if from < at { from } else { last_edge }.0).max(1000);
            let span = (Time(first.0 - room), Time(at.0 + room));
            let mut waves = Vec::new();
            for signal in signals.list.iter().filter(|signal| pins.contains(signal.index)) {
                let Some(spool) = &mut self.spools[signal.index] else { continue };
                // The diagram runs on a little past both ends.
                let beyond = span.1.0 - span.0.0;
                let changes = spool.between(Time(span.0.0 - beyond), Time(span.1.0 + beyond))?;
                waves.push(Wave { name: signal.name.clone(), width: signal.width, changes });
            }
            let (name, is_length) = (name.clone(), length.is_some());
            excerpts.push(Excerpt { name, words, from, at, is_length, span, waves });
        }
        excerpts.sort_by_key(|excerpt| excerpt.at);
        Ok(excerpts)
    }

    /// The last few times before `at` at which one of `pins` changes, in order.
    fn edges_before(&mut self, pins: &PinSet, at: Time) -> io::Result<Vec<Time>> {
        let mut times = Vec::new();
        for pin in pins {
            let Some(spool) = &mut self.spools[pin] else { continue };
            for index in (0..spool.before(at)?).rev().take(EDGES_BEFORE) {
                times.push(spool.get(index)?.0);
            }
        }
        times.sort();
        times.dedup();
        Ok(times.split_off(times.len().saturating_sub(EDGES_BEFORE)))
    }
}
