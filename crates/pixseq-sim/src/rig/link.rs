//! The wires from a digital sensor back to the design.

use std::collections::VecDeque;

use anyhow::Result;
use pixseq_model::DigitalModel;
use pixseq_netlist::Port;
use pixseq_spec::{Facts, Ticks};

use super::wiring::find;

/// A digital sensor, whose outputs take `delay` to reach the design's inputs.
pub(super) struct Link {
    pub model: Box<dyn DigitalModel>,
    delay: Ticks,
    ports: Vec<usize>,
    levels: Vec<u128>,
    sent: Vec<u128>,
    next_change: Option<Ticks>,
    /// When each change arrives, at which port.
    in_flight: VecDeque<(Ticks, usize, u128)>,
}

impl Link {
    pub fn new(
        model: Box<dyn DigitalModel>,
        delay: Ticks,
        sensor: &Facts,
        ports: &[Port],
    ) -> Result<Self> {
        let count = sensor.answers.len();
        Ok(Self {
            model,
            delay,
            ports: sensor
                .answers
                .iter()
                .map(|pin| find(ports, &pin.port))
                .collect::<Result<_>>()?,
            levels: vec![0; count],
            sent: vec![0; count],
            next_change: None,
            in_flight: VecDeque::new(),
        })
    }

    pub fn drive(&mut self, now: Ticks, pins: &[u32]) {
        self.model.drive(now, pins);
        self.next_change = Some(now);
    }

    /// The level that the sensor last gave its output `answer`.
    pub fn level(&self, answer: usize) -> u128 {
        self.levels[answer]
    }

    /// When an input of the design may next change.
    pub fn due(&self) -> Option<Ticks> {
        self.next_change.into_iter().chain(self.in_flight.front().map(|change| change.0)).min()
    }

    /// The next port and level to arrive at `now`. Call it until it gives `None`.
    pub fn settle(&mut self, now: Ticks) -> Option<(usize, u128)> {
        if self.next_change == Some(now) {
            self.model.outputs(now, &mut self.levels);
            self.next_change = self.model.next_change();
            for ((&port, &level), sent) in self.ports.iter().zip(&self.levels).zip(&mut self.sent) {
                if std::mem::replace(sent, level) != level {
                    self.in_flight.push_back((now + self.delay, port, level));
                }
            }
        }
        self.in_flight.pop_front_if(|change| change.0 == now).map(|(_, port, level)| (port, level))
    }
}
