//! Trace files, as a list of channels and a stream of their changes.

mod container;
mod csv;
mod fst;
mod session;
mod vcd;

use std::collections::{HashMap, HashSet};
use std::hash::Hash;
use std::io::{BufRead, Read, Seek};

use anyhow::{Context, Result, ensure};
use pixseq_spec::{Hertz, Seconds, Ticks};

use crate::{Sampling, Time};

/// The most bytes in a line or a word.
const LONGEST: usize = 1 << 20;
const MOST_CHANNELS: usize = 2_000_000;

/// What the user knows about the times of a trace.
#[derive(Clone, Copy, Debug, Default)]
pub struct Hints {
    /// Replaces the file's own sample rate.
    pub sample_rate: Option<Hertz>,
    /// Replaces the file's own unit of time.
    pub time_unit: Option<Seconds>,
    /// The samples were taken on the clock that makes the pins.
    pub is_synchronous: bool,
}

impl Hints {
    /// Only a sample rate, if there is one.
    pub fn at(sample_rate: Option<Hertz>) -> Self {
        Self { sample_rate, ..Self::default() }
    }
}

/// A signal or a column.
#[derive(Clone, Debug)]
pub struct Channel {
    /// The modules around it, joined by dots.
    pub scope: String,
    /// As the file has it.
    pub label: String,
    /// Bits, if the file says.
    pub width: Option<u32>,
    /// Counts the different channels that have this scope and label, from 1.
    nth: usize,
}

impl Channel {
    /// The first channel of that name.
    pub fn new(scope: String, label: String, width: Option<u32>) -> Self {
        Self { scope, label, width, nth: 1 }
    }

    /// What tells it from every other channel, such as `top.cam.sel`, or `top.cam.sel#2`.
    pub fn path(&self) -> String {
        self.path_to(&self.label)
    }

    /// The same with another form of its label.
    pub(crate) fn path_to(&self, label: &str) -> String {
        let dot = if self.scope.is_empty() { "" } else { "." };
        let nth = if self.nth > 1 { format!("#{}", self.nth) } else { String::new() };
        format!("{}{dot}{label}{nth}", self.scope)
    }
}

/// The low 64 bits of a channel.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Value {
    /// The bits that are high.
    pub ones: u64,
    /// The bits that are neither high nor low.
    pub unknown: u64,
}

impl Value {
    const UNKNOWN: Self = Self { ones: 0, unknown: u64::MAX };

    /// Parses Verilog's or VHDL's digits, the highest first. Missing upper bits are 0, or unknown
    /// if the highest digit is unknown.
    pub fn of_digits(digits: &[u8]) -> Option<Self> {
        let is_unknown = |digit: &u8| b"xzuw-?".contains(&digit.to_ascii_lowercase());
        let above = if is_unknown(digits.first()?) { Self::UNKNOWN } else { Self::default() };
        digits.iter().try_fold(above, |high, digit| {
            let (one, unknown) = match digit {
                b'0' | b'l' | b'L' => (0, 0),
                b'1' | b'h' | b'H' => (1, 0),
                _ => is_unknown(digit).then_some((0, 1))?,
            };
            Some(Self { ones: high.ones << 1 | one, unknown: high.unknown << 1 | unknown })
        })
    }
}

/// Takes the value of a channel, by its index, from an instant on. Instants never go back.
pub(crate) type Sink<'a> = dyn FnMut(Time, usize, Value) -> Result<()> + 'a;

/// How a stream ended.
pub(crate) struct End {
    pub at: Time,
    /// The file stops in the middle of an entry, which was left out.
    pub is_cut: bool,
}

/// What follows a file's header.
trait Body {
    /// Gives `sink` the changes of the channels in `wanted`.
    fn play(&mut self, wanted: &[usize], sink: &mut Sink<'_>) -> Result<End>;
}

/// A trace whose header has been read.
pub struct Trace<'a> {
    pub(crate) format: &'static str,
    pub(crate) channels: Vec<Channel>,
    pub(crate) sampling: Sampling,
    /// The time between synchronous samples, in picoseconds, if times must be put back on them.
    grid: Option<f64>,
    body: Box<dyn Body + 'a>,
}

impl<'a> Trace<'a> {
    fn new(
        format: &'static str,
        channels: Vec<Channel>,
        sampling: Sampling,
        body: impl Body + 'a,
    ) -> Self {
        Self { format, channels, sampling, grid: None, body: Box::new(body) }
    }

    /// Reads the header of `file`, whose format is recognised from its contents. Only an FST file
    /// and a sigrok session need to be seekable.
    pub fn open(file: impl Read + Seek + 'a, hints: Hints) -> Result<Self> {
        let mut trace = Self::of_any(file, hints)?;
        let mut seen = HashMap::new();
        for channel in &mut trace.channels {
            channel.nth = *seen.entry(channel.path()).and_modify(|nth| *nth += 1).or_insert(1);
        }
        if let (true, Sampling::Stated(period) | Sampling::Guessed(period)) =
            (hints.is_synchronous, trace.sampling)
        {
            trace.grid = hints.sample_rate.map(|rate| 1e12 / rate.as_f64());
            trace.sampling = hints.sample_rate.map_or(Sampling::Synchronous(period), synchronous);
        }
        Ok(trace)
    }

    pub(crate) fn play(&mut self, wanted: &[usize], sink: &mut Sink<'_>) -> Result<End> {
        let Some(grid) = self.grid else { return self.body.play(wanted, sink) };
        let mut origin = None;
        let mut on_grid = |time: Time| {
            let origin = origin.get_or_insert(time).0;
            Time(origin + (((time.0 - origin) as f64 / grid).round() * grid).round() as i64)
        };
        let end = self
            .body
            .play(wanted, &mut |time, channel, value| sink(on_grid(time), channel, value))?;
        Ok(End { at: on_grid(end.at), ..end })
    }
}

fn synchronous(rate: Hertz) -> Sampling {
    Sampling::Synchronous(Time::at_least(rate.period()))
}

/// The refusal of a capture from inside an FPGA, whose file does not know its clock.
fn lacks_clock(tool: &str) -> String {
    format!("it counts the samples of {tool}; give the rate of their clock with --sample-rate")
}

/// A name or a word from a file, which is UTF-8 or else in Windows's western code page.
fn text(bytes: &[u8]) -> String {
    let western = || encoding_rs::WINDOWS_1252.decode(bytes).0.into_owned();
    str::from_utf8(bytes).map_or_else(|_| western(), str::to_owned)
}

/// The start of `bytes`, in quotes, for a message.
fn quoted(bytes: &[u8]) -> String {
    format!("{:?}", text(bytes).chars().take(40).collect::<String>())
}

/// A text file, a line at a time.
struct Lines<R> {
    file: R,
    /// The current line, with its ending.
    line: Vec<u8>,
    number: u64,
    /// LF, unless the file's first lines end in CR alone.
    ending: u8,
}

impl<R: BufRead> Lines<R> {
    fn new(file: R) -> Self {
        Self { file, line: Vec::new(), number: 0, ending: b'\n' }
    }

    /// False at the end of the file.
    fn advance(&mut self) -> Result<bool> {
        if self.number == 0 {
            let head = self.file.fill_buf()?;
            if !head.contains(&b'\n') && head.trim_ascii_end().contains(&b'\r') {
                self.ending = b'\r';
            }
        }
        self.line.clear();
        let length =
            self.file.by_ref().take(LONGEST as u64 + 1).read_until(self.ending, &mut self.line)?;
        self.number += u64::from(length > 0);
        ensure!(length <= LONGEST, "line {} is over the limit of {LONGEST} bytes", self.number);
        Ok(length > 0)
    }
}

/// The channels of a file with nested scopes.
struct Hierarchy<Code> {
    scopes: Vec<String>,
    channels: Vec<Channel>,
    /// What the file's changes call each channel.
    codes: Vec<Code>,
    declared: HashSet<(String, Code)>,
}

impl<Code: Clone + Eq + Hash> Hierarchy<Code> {
    const DEEPEST: usize = 256;

    fn new() -> Self {
        Self { scopes: vec![], channels: vec![], codes: vec![], declared: HashSet::new() }
    }

    fn enter(&mut self, scope: &str) -> Result<()> {
        self.scopes.push(scope.trim_start_matches('\\').to_owned());
        ensure!(self.scopes.len() <= Self::DEEPEST, "scopes nest more than {} deep", Self::DEEPEST);
        Ok(())
    }

    /// A name that is declared again with the same `code` is the same signal.
    fn add(&mut self, name: &str, width: u32, code: Code) -> Result<()> {
        ensure!(self.channels.len() < MOST_CHANNELS, "it has more than {MOST_CHANNELS} signals");
        let label = name.trim_start_matches('\\').replace(" [", "[");
        let channel = Channel::new(self.scopes.join("."), label, Some(width));
        if self.declared.insert((channel.path(), code.clone())) {
            self.channels.push(channel);
            self.codes.push(code);
        }
        Ok(())
    }
}

/// The unit of a file's whole-number times.
#[derive(Clone, Copy)]
enum Timescale {
    Femtoseconds(u64),
    /// A sample, at this rate.
    Sample(Hertz),
}

impl Timescale {
    fn of(femtoseconds: f64) -> Option<Self> {
        (1.0..=1e17).contains(&femtoseconds).then_some(Self::Femtoseconds(femtoseconds as u64))
    }

    /// What the user has given in place of the file's.
    fn hinted(hints: Hints) -> Result<Option<Self>> {
        let unit = |unit: Seconds| {
            Self::of((unit.as_f64() * 1e15).round())
                .with_context(|| format!("--time-unit {unit} is not 1 fs to 100 s"))
        };
        hints.time_unit.map(unit).transpose()
    }

    fn time(self, count: u64) -> Result<Time> {
        let picoseconds = match self {
            Self::Femtoseconds(unit) => (u128::from(count) * u128::from(unit) + 500) / 1000,
            Self::Sample(rate) => rate.picoseconds(Ticks(count)).into(),
        };
        ensure!(picoseconds <= Time::LIMIT.0 as u128, "time {count} is past {}", Time::LIMIT);
        Ok(Time(picoseconds as i64))
    }

    fn sampling(self, rate: Option<Hertz>) -> Sampling {
        match (self, rate) {
            (Self::Sample(rate), _) => synchronous(rate),
            (Self::Femtoseconds(unit), Some(rate)) => Sampling::at(rate, Time(unit as i64 / 1000)),
            (_, None) => Sampling::Exact,
        }
    }
}
