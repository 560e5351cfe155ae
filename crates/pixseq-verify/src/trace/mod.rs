//! Trace files, as a list of channels and a stream of their changes.

mod csv;
mod fst;
mod vcd;

use std::io::{BufRead, BufReader, Cursor, Read, Seek};

use anyhow::{Result, bail, ensure};
use encoding_rs_io::DecodeReaderBytes;
use pixseq_spec::Hertz;

use crate::{Sampling, Time};

/// The most bytes in a line or a word.
const LONGEST: usize = 1 << 20;
const MOST_CHANNELS: usize = 2_000_000;

/// A signal or a column.
#[derive(Clone, Debug)]
pub(crate) struct Channel {
    /// The modules around it, joined by dots.
    pub scope: String,
    /// As the file has it.
    pub label: String,
    /// Bits, if the file says.
    pub width: Option<u32>,
}

impl Channel {
    pub fn path(&self) -> String {
        let dot = if self.scope.is_empty() { "" } else { "." };
        format!("{}{dot}{}", self.scope, self.label)
    }
}

/// The low 64 bits of a channel.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Value {
    pub ones: u64,
    /// The bits that are neither high nor low.
    pub unknown: u64,
}

impl Value {
    const UNKNOWN: Self = Self { ones: 0, unknown: u64::MAX };

    /// Parses Verilog's or VHDL's digits, the highest first. Missing upper bits are 0, or unknown
    /// if the highest digit is unknown.
    fn of_digits(digits: &[u8]) -> Option<Self> {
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
    body: Box<dyn Body + 'a>,
}

impl<'a> Trace<'a> {
    /// Reads the header of `file`, whose format is recognised from its contents. `rate` replaces
    /// the file's own sample rate. Only an FST file needs to be seekable.
    pub fn open(mut file: impl Read + Seek + 'a, rate: Option<Hertz>) -> Result<Self> {
        match &first_bytes(&mut file)?[..] {
            [] => bail!("it is empty"),
            [0, 0, 0, 0, ..] | [0xfe, 0, ..] => {
                file.rewind()?;
                fst::open(BufReader::new(file), rate)
            }
            [0x1f, 0x8b, ..] => bail!("it is compressed; unpack it first"),
            [b'P', b'K', 3, 4, ..] => bail!("it is an analyser's session; export it as CSV or VCD"),
            head => {
                let mut text = DecodeReaderBytes::new(Cursor::new(head.to_vec()).chain(file));
                let head = first_bytes(&mut text)?;
                let is_vcd = vcd::recognises(&head);
                let text = BufReader::with_capacity(1 << 16, Cursor::new(head).chain(text));
                if is_vcd { vcd::open(text, rate) } else { csv::open(text, rate) }
            }
        }
    }

    pub(crate) fn play(&mut self, wanted: &[usize], sink: &mut Sink<'_>) -> Result<End> {
        self.body.play(wanted, sink)
    }
}

fn first_bytes(file: &mut impl Read) -> Result<Vec<u8>> {
    let mut head = Vec::new();
    file.take(4096).read_to_end(&mut head)?;
    Ok(head)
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
#[derive(Default)]
struct Hierarchy {
    scopes: Vec<String>,
    channels: Vec<Channel>,
}

impl Hierarchy {
    const DEEPEST: usize = 256;

    fn enter(&mut self, scope: String) -> Result<()> {
        self.scopes.push(scope);
        ensure!(self.scopes.len() <= Self::DEEPEST, "scopes nest more than {} deep", Self::DEEPEST);
        Ok(())
    }

    fn add(&mut self, name: &str, width: u32) -> Result<()> {
        ensure!(self.channels.len() < MOST_CHANNELS, "it has more than {MOST_CHANNELS} signals");
        let label = name.trim_start_matches('\\').replace(" [", "[");
        self.channels.push(Channel { scope: self.scopes.join("."), label, width: Some(width) });
        Ok(())
    }
}

/// A simulator's unit of time, in femtoseconds.
#[derive(Clone, Copy)]
struct Timescale(u64);

impl Timescale {
    fn time(self, count: u64) -> Result<Time> {
        let picoseconds = (u128::from(count) * u128::from(self.0) + 500) / 1000;
        ensure!(picoseconds <= Time::LIMIT.0 as u128, "time {count} is past {}", Time::LIMIT);
        Ok(Time(picoseconds as i64))
    }

    fn sampling(self, rate: Option<Hertz>) -> Sampling {
        rate.map_or(Sampling::Exact, |rate| Sampling::at(rate, Time((self.0 / 1000) as i64)))
    }
}
