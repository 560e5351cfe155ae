//! The closed loop around a running design, whichever simulator runs it.

use std::collections::VecDeque;

use anyhow::Result;
use pixseq_netlist::{Direction, Port};
use pixseq_spec::Ticks;
use pixseq_verify::{Channel, Judge, Sampling, Signals, Time, Value};

use crate::bits::{put, zeros};
use crate::camera::{Camera, Film};
use crate::ports::{Finder, Lane, answers};
use crate::stream::Stream;
use crate::{Findings, Trial};

/// Ports go by their places among the design's. Times are those of its simulator.
pub(crate) struct Bench<'a> {
    judge: Judge<'a>,
    camera: Camera<'a>,
    /// The outputs that are the sensor's or the ADC's pins, each with its channel of the judge.
    pins: Vec<(usize, usize)>,
    /// For each of the socket's ports: where its bits go, counted from that port's lowest.
    lanes: Vec<Vec<Lane>>,
    /// The value of each port, as far as the answers set it.
    inputs: Vec<Vec<u8>>,
    /// The inputs that have changed and have not been fetched.
    changed: VecDeque<usize>,
    clock_period: f64,
    warnings: Vec<String>,
}

impl<'a> Bench<'a> {
    /// For the ports of `finder`. `judging` must have only the maps that `finder` does not know.
    pub fn new(
        trial: &'a Trial<'a>,
        signals: &'a Signals,
        judging: &'a pixseq_verify::Options,
        finder: &Finder<'_>,
    ) -> Result<Self> {
        let (design, ports) = (trial.design, finder.ports);
        let outputs: Vec<_> =
            (0..ports.len()).filter(|&it| ports[it].direction == Direction::Output).collect();
        let channel = |&port: &usize| {
            Channel::new(String::new(), ports[port].name.clone(), Some(ports[port].width))
        };
        let judge = Judge::new(
            design,
            signals,
            outputs.iter().map(channel).collect(),
            Sampling::Exact,
            judging,
        )?;
        let stream = Stream::find(design, finder)?;
        let has_stream = stream.is_some();
        let camera = Camera::new(trial, signals, &judge, stream)?;

        let (parts, mut warnings) = (camera.socket.ports(), Vec::new());
        let mut lanes = vec![Vec::new(); parts.len()];
        for pin in answers(&design.plan) {
            let found = finder.lanes(pin)?;
            warnings.extend((found.is_empty() && has_stream).then(|| {
                format!(
                    "no input of the design is named after {}; give --map {}=PORT",
                    pin.name, pin.port
                )
            }));
            let is_own = |part: &Port| part.name == pin.port && part.direction == Direction::Input;
            for (first, lane) in parts
                .iter()
                .position(is_own)
                .into_iter()
                .flat_map(|it| found.iter().map(move |lane| (it, lane)))
            {
                lanes[first + (lane.from / u128::BITS) as usize]
                    .push(Lane { from: lane.from % u128::BITS, ..*lane });
            }
        }
        Ok(Self {
            pins: judge.wanted().into_iter().map(|channel| (outputs[channel], channel)).collect(),
            judge,
            camera,
            lanes,
            inputs: ports.iter().map(|port| zeros(port.width)).collect(),
            changed: VecDeque::new(),
            clock_period: 1e12 / design.plan.clock.as_f64(),
            warnings,
        })
    }

    /// The outputs whose changes [`Bench::take`] must be told of.
    pub fn pins(&self) -> impl Iterator<Item = usize> {
        self.pins.iter().map(|(port, _)| *port)
    }

    /// The inputs that the sensor and the ADC drive.
    pub fn answered(&self) -> impl Iterator<Item = usize> {
        self.lanes.iter().flatten().map(|lane| lane.input.port)
    }

    pub fn stream(&self) -> Option<&Stream<'a>> {
        if let Film::Stream(stream) = &self.camera.film { Some(stream) } else { None }
    }

    /// At `time`, the pins have the values that `value` gives. It may leave out those that are as before.
    pub fn take(&mut self, time: Time, value: impl Fn(usize) -> Option<Value>) -> Result<()> {
        self.judge.move_to(Some(time))?;
        for &(port, channel) in &self.pins {
            value(port).map(|value| self.judge.set(channel, value)).transpose()?;
        }
        self.judge.move_to(None)?.into_iter().for_each(|instant| self.camera.take(instant));
        Ok(())
    }

    /// The stream's ports hold a beat, as `value` gives them, which a clock edge at `time` takes.
    pub fn accept<'v>(&mut self, time: Time, value: impl Fn(usize) -> &'v [u8]) {
        if let Film::Stream(stream) = &mut self.camera.film {
            stream.accept(Ticks((time.0 as f64 / self.clock_period).round() as u64), value);
        }
    }

    /// When an input may next change. A clock edge at that very time does not see the change.
    pub fn due(&self) -> Option<Time> {
        self.camera.due()
    }

    /// The next input that has changed by `time`, and its value. Call it until it gives `None`.
    pub fn input(&mut self, time: Time) -> Option<(usize, &[u8])> {
        while let Some((part, level)) = self.camera.answer(time) {
            for &Lane { input, from, to, width } in &self.lanes[part] {
                let level = if input.is_inverted { !level } else { level };
                put(&mut self.inputs[input.port], to, width, level >> from);
                if !self.changed.contains(&input.port) {
                    self.changed.push_back(input.port);
                }
            }
        }
        self.changed.pop_front().map(|port| (port, &self.inputs[port][..]))
    }

    /// The whole frames so far.
    pub fn frames(&self) -> u64 {
        self.camera.frames()
    }

    /// Ends the run of the `simulator` at `time`.
    pub fn finish(self, simulator: &'static str, time: Time) -> Result<Findings> {
        let mut outcome = self.judge.finish(simulator, time)?;
        outcome.warnings.extend(self.warnings);
        self.camera.finish(outcome)
    }
}
