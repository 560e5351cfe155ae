//! The way of a real ADC's outputs to the core's inputs.

use std::collections::VecDeque;
use std::ops::Range;

use anyhow::Result;
use pixseq_adc::model::Answer;
use pixseq_netlist::{Port, mask};
use pixseq_spec::{Pin, Ticks};

use super::wiring::parts;

/// The changes that are on their way. Between its old level and its new one, an input holds the
/// opposite of the new, so that taking it at the wrong time spoils the picture.
pub(super) struct Answers {
    /// For each of the ADC's outputs, its ports and its width.
    pins: Vec<(Range<usize>, u32)>,
    /// What the board adds to the round trip.
    delay: Ticks,
    /// When a port is set, and to what; in order of time.
    queue: VecDeque<(Ticks, usize, u128)>,
}

impl Answers {
    pub fn new(pins: &[Pin], ports: &[Port], delay: Ticks) -> Result<Self> {
        let pins = pins.iter().map(|pin| Ok((parts(ports, &pin.port)?, pin.width)));
        Ok(Self { pins: pins.collect::<Result<_>>()?, delay, queue: VecDeque::new() })
    }

    /// Takes in the `answer` to an edge at `now`. A pin that floats goes high.
    #[inline]
    pub fn add(&mut self, now: Ticks, answer: Answer<'_>) {
        let (ports, width) = self.pins[answer.pin].clone();
        // A level that is set at one tick is what the next clock edge finds.
        let (lost, valid) =
            (now + self.delay + answer.held, now + self.delay + answer.valid - Ticks(1));
        if self.queue.back().is_some_and(|last| last.0 >= lost) {
            self.queue.retain(|(at, port, _)| *at < lost || !ports.contains(port));
        }
        for (part, port) in ports.enumerate() {
            let all = mask((width - u128::BITS * part as u32).min(u128::BITS));
            let level = answer.lanes.map_or(all, |lanes| {
                let lane = width / lanes.len() as u32;
                let own = lanes
                    .iter()
                    .skip(part * (u128::BITS / lane) as usize)
                    .take((u128::BITS / lane) as usize);
                own.rev().fold(0, |word, &level| word << lane | u128::from(level))
            });
            if lost < valid {
                self.insert((lost, port, !level & all));
            }
            self.insert((valid, port, level));
        }
    }

    #[inline]
    fn insert(&mut self, change: (Ticks, usize, u128)) {
        match self.queue.back() {
            Some(last) if last.0 > change.0 => {
                self.queue.insert(self.queue.partition_point(|other| other.0 <= change.0), change)
            }
            _ => self.queue.push_back(change),
        }
    }

    /// When an input next changes.
    #[inline]
    pub fn due(&self) -> Option<Ticks> {
        self.queue.front().map(|change| change.0)
    }

    /// The next input that changes at `now`, and its level.
    #[inline]
    pub fn settle(&mut self, now: Ticks) -> Option<(usize, u128)> {
        self.queue.pop_front_if(|change| change.0 <= now).map(|(_, port, level)| (port, level))
    }
}
