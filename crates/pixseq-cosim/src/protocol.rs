//! The lines of text by which a bench in another simulator reaches the model. `docs/your-design.md`
//! lists them.

use std::io::{BufRead, Write};

use anyhow::{Context, Result, bail, ensure};
use pixseq_netlist::{Direction, Port};
use pixseq_verify::{Options, Signals, Time, Value};

use crate::bench::Bench;
use crate::bits::{put, zeros};
use crate::ports::Finder;
use crate::{Findings, Trial};

/// What each line for the model starts with. The bench's other lines are passed on.
pub const MARK: &str = "@pixseq";

const MOST_PORTS: usize = 10_000;
const WIDEST: u32 = 4096;
/// In bytes.
const LONGEST_LINE: u64 = 1 << 20;

/// The bench's side of the conversation.
struct Messages<'a> {
    lines: &'a mut dyn BufRead,
    others: &'a mut dyn Write,
    line: Vec<u8>,
}

impl Messages<'_> {
    /// The words of the next message, or `None` once the bench has ended.
    fn next(&mut self) -> Result<Option<Vec<&str>>> {
        loop {
            self.line.clear();
            if std::io::Read::take(&mut self.lines, LONGEST_LINE)
                .read_until(b'\n', &mut self.line)?
                == 0
            {
                return Ok(None);
            }
            // The bench may have written something without a line ending just before.
            let start = self.line.windows(MARK.len()).position(|bytes| bytes == MARK.as_bytes());
            self.others.write_all(&self.line[..start.unwrap_or(self.line.len())])?;
            if let Some(start) = start {
                let text = str::from_utf8(&self.line[start + MARK.len()..])
                    .context("a message is not text")?;
                return Ok(Some(text.split_whitespace().collect()));
            }
        }
    }

    /// The ports that the bench declares before it begins.
    fn ports(&mut self) -> Result<Vec<Port>> {
        let mut ports = Vec::new();
        loop {
            match self.next()?.context("the bench ended before it started the model")?[..] {
                ["begin"] => return Ok(ports),
                [direction @ ("input" | "output"), name, width] => {
                    let width = (width.parse().ok().filter(|width| (1..=WIDEST).contains(width)))
                        .with_context(|| {
                        format!("{name:?} has {width:?} bits, and not 1 to {WIDEST}")
                    })?;
                    let direction =
                        if direction == "input" { Direction::Input } else { Direction::Output };
                    ensure!(ports.len() < MOST_PORTS, "the bench has more than {MOST_PORTS} ports");
                    ports.push(Port { name: name.to_owned(), width, direction });
                }
                ref words => bail!(
                    "the bench said {:?}, and not `input`, `output` or `begin`",
                    words.join(" ")
                ),
            }
        }
    }
}

/// The port and the binary digits of each `PORT=DIGITS` among `words`.
fn values<'w>(words: &[&'w str], ports: &[Port]) -> Result<Vec<(usize, &'w [u8])>> {
    let value = |word: &&'w str| {
        let (name, digits) = word.rsplit_once('=')?;
        let port = ports.iter().position(|port| port.name == name)?;
        let is_fit = digits.len() <= ports[port].width as usize
            && Value::of_digits(digits.as_bytes()).is_some();
        is_fit.then_some((port, digits.as_bytes()))
    };
    let explained =
        |word| value(word).with_context(|| format!("{word:?} is not a port and its binary digits"));
    words.iter().map(explained).collect()
}

/// A beat's bits that have no level count as 0.
fn bytes_of(digits: &[u8]) -> Vec<u8> {
    let mut bytes = zeros(digits.len() as u32);
    for (bit, digit) in (0..).zip(digits.iter().rev()) {
        put(&mut bytes, bit, 1, b"1hH".contains(digit).into());
    }
    bytes
}

/// Answers the bench that writes `lines` and reads `replies`, until it ends. What it writes for its
/// user goes to `others`.
pub fn serve(
    trial: &Trial<'_>,
    lines: &mut dyn BufRead,
    replies: &mut dyn Write,
    others: &mut dyn Write,
) -> Result<Findings> {
    let (plan, mut messages) = (&trial.design.plan, Messages { lines, others, line: Vec::new() });
    let ports = messages.ports()?;
    let (finder, signals) = (Finder::new(plan, &ports, &trial.judging.maps), Signals::of(plan)?);
    let judging = Options { maps: finder.other_maps.clone(), ..trial.judging.clone() };
    let mut bench = Bench::new(trial, &signals, &judging, &finder)?;

    let mut roles: Vec<_> = bench.pins().map(|port| ("watch", port)).collect();
    if let Some(stream) = bench.stream() {
        let ready = finder.of_stream("tready")?;
        let clock = finder.clock()?;
        let is_inverted = ready.iter().chain([&stream.valid]).any(|found| found.is_inverted);
        ensure!(!is_inverted, "in a bench, tvalid and tready cannot be inverted");
        roles.extend([("clock", clock), ("valid", stream.valid.port)]);
        roles.extend(ready.map(|ready| ("ready", ready.port)));
        roles.extend(stream.ports().map(|port| ("beat", port)));
    }
    let mut reply: String =
        roles.iter().map(|&(role, port)| format!("{role} {}\n", ports[port].name)).collect();
    let (mut now, mut frames) = (Time(0), 0);
    loop {
        if frames != bench.frames() {
            frames = bench.frames();
            reply += &format!("frames {frames:x}\n");
        }
        reply += &format!("due {:x}\n", bench.due().map_or(0, |due| due.0.max(1)));
        // A bench that has ended reads no more, and its next line tells of that.
        _ = replies.write_all(std::mem::take(&mut reply).as_bytes()).and_then(|()| replies.flush());

        let Some(words) = messages.next()? else { break };
        let said = || format!("the bench said {:?}", words.join(" "));
        let [verb, time, rest @ ..] = &words[..] else { bail!("{}, with no time", said()) };
        let time = time.parse().ok().filter(|time| (0..1 << 60).contains(time));
        now = now
            .max(Time(time.with_context(|| format!("{}, with no time in picoseconds", said()))?));
        let values = values(rest, &ports).with_context(said)?;
        let digits = |port| values.iter().find(|value| value.0 == port).map(|value| value.1);
        match *verb {
            "at" => bench.take(now, |port| Value::of_digits(digits(port)?))?,
            "beat" => {
                let bytes: Vec<_> =
                    (0..ports.len()).map(|port| digits(port).map_or(vec![], bytes_of)).collect();
                bench.accept(now, |port| &bytes[port]);
            }
            "wake" => {
                while let Some((port, bytes)) = bench.input(now) {
                    let digits: String =
                        bytes.iter().rev().map(|byte| format!("{byte:02x}")).collect();
                    reply += &format!("={} {digits}\n", ports[port].name);
                }
            }
            "end" => break,
            _ => bail!("{}, and not `at`, `wake`, `beat` or `end`", said()),
        }
    }
    bench.finish("Bench", now)
}
