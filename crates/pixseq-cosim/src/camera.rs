//! The sensor's model on the pins that a judge has found, and the picture that comes of it.

use anyhow::Result;
use pixseq_model::{Motion, Realism};
use pixseq_sim::Socket;
use pixseq_spec::Ticks;
use pixseq_verify::{Instant, Judge, Outcome, Signals, Time};

use crate::canvas::Canvas;
use crate::stream::Stream;
use crate::{Comparison, Findings, Source, Trial};

pub(crate) enum Film<'a> {
    Stream(Box<Stream<'a>>),
    Canvas(Box<Canvas<'a>>),
}

pub(crate) struct Camera<'a> {
    trial: &'a Trial<'a>,
    pub socket: Socket,
    /// For each of the socket's ports that a sequencer drives: its signal, if the judge has that.
    signals: Vec<Option<usize>>,
    levels: Vec<u32>,
    pub film: Film<'a>,
    /// The first instant, which is the socket's time 0.
    origin: Option<Time>,
}

impl<'a> Camera<'a> {
    pub fn new(
        trial: &'a Trial<'a>,
        signals: &Signals,
        judge: &Judge<'_>,
        stream: Option<Stream<'a>>,
    ) -> Result<Self> {
        let socket = Socket::new(trial.design, trial.lighting, |port| judge.has(port))?;
        let levels = socket.levels().to_vec();
        let ports = socket.ports()[..levels.len()].iter();
        let signals = ports
            .map(|port| signals.at_port(&port.name).filter(|_| judge.has(&port.name)))
            .collect();
        let film = match stream {
            Some(stream) => Film::Stream(Box::new(stream)),
            None => Film::Canvas(Box::new(Canvas::new(trial.design))),
        };
        Ok(Self { trial, socket, signals, levels, film, origin: None })
    }

    fn since_origin(&self, time: Time) -> Ticks {
        Ticks(self.origin.map_or(0, |origin| (time.0 - origin.0).max(0) as u64))
    }

    /// A pin that has no level keeps its last.
    pub fn take(&mut self, Instant { time, levels, unknown, .. }: Instant<'_>) {
        self.origin.get_or_insert(time);
        for (level, signal) in self.levels.iter_mut().zip(&self.signals) {
            *level =
                signal.filter(|signal| !unknown.contains(signal)).map_or(*level, |it| levels[it]);
        }
        let starts_frame = match &self.film {
            Film::Stream(stream) => stream.is_between_frames(),
            Film::Canvas(canvas) => canvas.is_between_frames(),
        };
        self.socket.drive(self.since_origin(time), &self.levels, starts_frame);
        self.develop();
    }

    fn develop(&mut self) {
        let pixels = self.socket.pixels();
        if let Film::Canvas(canvas) = &mut self.film {
            pixels.for_each(|pixel| canvas.paint(pixel));
        }
    }

    /// When an answer may next change.
    pub fn due(&self) -> Option<Time> {
        Some(Time(self.origin?.0 + self.socket.due()?.0 as i64))
    }

    /// The next of the socket's answers that has changed by `time`, and its level.
    pub fn answer(&mut self, time: Time) -> Option<(usize, u128)> {
        let answer = self.socket.answer(self.since_origin(time));
        self.develop();
        answer
    }

    /// The whole frames so far.
    pub fn frames(&self) -> u64 {
        match &self.film {
            Film::Stream(stream) => stream.frames,
            Film::Canvas(canvas) => canvas.frames,
        }
    }

    /// What there is once the pins have stopped, and been judged with this `outcome`.
    pub fn finish(mut self, mut outcome: Outcome) -> Result<Findings> {
        self.socket.finish(self.since_origin(outcome.span.1));
        self.develop();
        let (Trial { design, lighting, .. }, frames) = (self.trial, self.frames());
        let (source, (picture, faults)) = match self.film {
            Film::Stream(stream) => (Source::Stream, stream.finish()),
            Film::Canvas(canvas) if self.socket.has_strobe() => {
                (Source::Strobes, (canvas.finish(), vec![]))
            }
            Film::Canvas(canvas) => (Source::Outputs, (canvas.finish(), vec![])),
        };
        let why_not = design.framing.why_unpredictable();
        outcome.warnings.extend(
            why_not.iter().map(|why| format!("no pixel was compared with the scene: {why}")),
        );
        let is_exact = lighting.realism == Realism::Ideal
            && lighting.motion == Motion::Still
            && why_not.is_none();
        let compare =
            |picture| Comparison::new(design, &lighting.light(design), picture, &mut outcome);
        let comparison = picture.as_ref().filter(|_| is_exact).map(compare).transpose()?;
        Ok(Findings { outcome, source, frames, picture, comparison, faults })
    }
}
