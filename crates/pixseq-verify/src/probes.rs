//! From the changes of a trace's channels to those of the pins.

use anyhow::{Result, ensure};
use pixseq_rules::PinSet;

use crate::map::{Tap, Wire};
use crate::namesakes::Company;
use crate::pins::Instant;
use crate::trace::{Channel, Value};
use crate::{Probe, Time};

/// One channel that is listened to.
struct Feed {
    channel: usize,
    /// For each bit that it feeds: the pin, the pin's bit, and the tap.
    bits: Vec<(usize, usize, Tap)>,
    /// The pin's width, if the channel is a CSV column of numbers that holds exactly one pin.
    width: Option<u32>,
}

#[derive(Clone)]
struct State {
    levels: Vec<u32>,
    /// For each signal, the bits that are neither high nor low.
    unknown: Vec<u32>,
}

pub(crate) struct Probes {
    wires: Vec<Wire>,
    channels: Vec<Channel>,
    /// In order of their channels.
    feeds: Vec<Feed>,
    now: Option<Time>,
    state: State,
    /// As of the instant before.
    settled: State,
    /// How often each signal has changed.
    changes: Vec<u64>,
    /// The lists of the last [`Instant`].
    changed: Vec<usize>,
    unknown: Vec<usize>,
}

impl Probes {
    /// `levels` has a level for each signal. A signal that is not in the trace stays at that level.
    pub fn new(wires: Vec<Wire>, channels: Vec<Channel>, levels: Vec<u32>) -> Self {
        let (mut bits, mut unknown) = (Vec::new(), vec![0; levels.len()]);
        for wire in wires.iter().filter(|wire| wire.is_whole()) {
            let pin = wire.signal.index;
            unknown[pin] = u32::MAX >> (32 - wire.signal.width);
            bits.extend(wire.taps.iter().flatten().enumerate().map(|(bit, &tap)| (pin, bit, tap)));
        }
        bits.sort_by_key(|(.., tap)| tap.channel);
        let feeds = bits.chunk_by(|a, b| a.2.channel == b.2.channel).map(|bits| {
            let is_all = bits.iter().all(|(.., tap)| !tap.is_slice);
            let width = bits.iter().map(|(.., tap)| tap.place + 1).max().filter(|_| is_all);
            let channel = bits[0].2.channel;
            Feed {
                channel,
                bits: bits.to_vec(),
                width: width.filter(|_| channels[channel].width.is_none()),
            }
        });
        let (feeds, changes) = (feeds.collect(), vec![0; levels.len()]);
        let state = State { levels, unknown };
        let (settled, (now, changed, unknown)) = (state.clone(), Default::default());
        Self { wires, channels, feeds, now, state, settled, changes, changed, unknown }
    }

    /// The pins for which the trace has every bit.
    pub fn present(&self) -> PinSet {
        self.wires.iter().filter(|wire| wire.is_whole()).map(|wire| wire.signal.index).collect()
    }

    /// Those of them that are sure to be what they were taken for. A channel `rst` may be the design's own.
    pub fn certain(&self) -> PinSet {
        let is_sure = |tap: &Tap| !Company::is_namesake(&self.channels[tap.channel]);
        let sure = self
            .wires
            .iter()
            .filter(|wire| wire.taps.iter().all(|tap| tap.as_ref().is_some_and(is_sure)));
        sure.map(|wire| wire.signal.index).collect()
    }

    pub fn wanted(&self) -> Vec<usize> {
        self.feeds.iter().map(|feed| feed.channel).collect()
    }

    /// Moves on to `time`, or with `None` to the end. Returns the instant that this ends, if a pin
    /// changed in it.
    pub fn move_to(&mut self, time: Option<Time>) -> Option<Instant<'_>> {
        let ended = std::mem::replace(&mut self.now, time).filter(|&now| Some(now) != time)?;
        let Self { state, settled, changed, unknown, .. } = self;
        changed.clear();
        unknown.clear();
        for pin in self.wires.iter().map(|wire| wire.signal.index) {
            let moved = state.levels[pin] != settled.levels[pin];
            if moved || state.unknown[pin] != settled.unknown[pin] {
                changed.push(pin);
                let is_edge = moved && state.unknown[pin] | settled.unknown[pin] == 0;
                self.changes[pin] += u64::from(is_edge);
                (settled.levels[pin], settled.unknown[pin]) =
                    (state.levels[pin], state.unknown[pin]);
            }
            if state.unknown[pin] != 0 {
                unknown.push(pin);
            }
        }
        (!changed.is_empty()).then_some(Instant {
            time: ended,
            levels: &state.levels,
            changed,
            unknown,
        })
    }

    pub fn set(&mut self, channel: usize, value: Value) -> Result<()> {
        let feed = &self.feeds[self.feeds.partition_point(|feed| feed.channel < channel)];
        if let Some(width) = feed.width {
            let (label, now) = (&self.channels[channel].label, self.now.unwrap_or_default());
            let most = u64::MAX >> (64 - width);
            ensure!(
                value.ones <= most,
                "{label:?} is {} at {now}, but can be at most {most}",
                value.ones
            );
        }
        for &(pin, bit, Tap { place, inverted, .. }) in &feed.bits {
            let put =
                |word: &mut u32, level: bool| *word = *word & !(1 << bit) | u32::from(level) << bit;
            put(&mut self.state.levels[pin], (value.ones >> place & 1 != 0) != inverted);
            put(&mut self.state.unknown[pin], value.unknown >> place & 1 != 0);
        }
        Ok(())
    }

    pub fn summary(&self) -> Vec<Probe> {
        let probe = |wire: &Wire| {
            let name = |tap: &Tap| {
                let place = if tap.is_slice && wire.signal.width == 1 {
                    format!(" bit {}", tap.place)
                } else {
                    String::new()
                };
                format!(
                    "{}{}{place}",
                    if tap.inverted { "~" } else { "" },
                    self.channels[tap.channel].path()
                )
            };
            let mut channels: Vec<_> = wire.taps.iter().flatten().map(name).collect();
            channels.dedup();
            let missing = (0..wire.signal.width).filter(|&bit| wire.taps[bit as usize].is_none());
            let changes = self.changes[wire.signal.index];
            Probe {
                pin: wire.signal.name.clone(),
                channels,
                missing_bits: missing.collect(),
                changes,
                near_miss: wire.near_miss.clone(),
            }
        };
        let is_listed = |wire: &&Wire| !wire.signal.is_context() || wire.is_whole();
        self.wires.iter().filter(is_listed).map(probe).collect()
    }
}
