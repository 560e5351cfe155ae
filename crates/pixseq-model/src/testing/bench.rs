//! Drives a model and a monitor together. At [`CLOCK`], a tick is 10 ns.

use std::sync::Arc;

use pixseq_spec::{Hertz, Ticks};

use crate::{Light, Model, Monitor, Motion, Realism, Scene, Setup};

pub const CLOCK: Hertz = Hertz::mhz(100);
pub const US: u64 = 100;
pub const MS: u64 = 100_000;
/// The exposure that collects the scene.
pub const PER: u64 = 100 * MS;

/// Edges of one-bit pins, each followed by a wait in ticks.
pub type Script = [(usize, u32, u64)];

/// A still scene that is collected in [`PER`].
pub fn setup(scene: Arc<Scene>, realism: Realism) -> Setup {
    Setup { clock: CLOCK, light: Light { scene, per: Ticks(PER), motion: Motion::Still }, realism }
}

/// A model of either kind, as far as its inputs go.
pub trait Driven {
    fn apply(&mut self, now: Ticks, pins: &[u32]);
}

impl<M: Model> Driven for M {
    fn apply(&mut self, now: Ticks, pins: &[u32]) {
        self.drive(now, pins);
    }
}

pub struct PinBench<M, W, const PINS: usize, const OUTPUTS: usize> {
    pub model: M,
    pub monitor: W,
    pub now: u64,
    pub pins: [u32; PINS],
}

impl<M: Driven, W: Monitor, const PINS: usize, const OUTPUTS: usize> PinBench<M, W, PINS, OUTPUTS> {
    pub fn of(model: M, monitor: W) -> Self {
        Self { model, monitor, now: 0, pins: [0; PINS] }
    }

    /// Changes pins, to take effect together once time moves on.
    pub fn set(&mut self, pin: usize, level: u32) -> &mut Self {
        self.pins[pin] = level;
        self
    }

    pub fn wait(&mut self, ticks: u64) -> &mut Self {
        if ticks > 0 {
            self.model.apply(Ticks(self.now), &self.pins);
            self.monitor.observe(Ticks(self.now), &self.pins);
            self.now += ticks;
        }
        self
    }

    pub fn until(&mut self, instant: u64) -> &mut Self {
        self.wait(instant - self.now)
    }

    pub fn play(&mut self, script: &Script) -> &mut Self {
        for &(pin, level, ticks) in script {
            self.set(pin, level).wait(ticks);
        }
        self
    }

    pub fn shut_down(&mut self) -> &mut Self {
        self.pins = [0; PINS];
        self
    }

    /// Every violation so far, as a user would see it.
    pub fn messages(&mut self) -> Vec<String> {
        self.wait(1).monitor.findings().violations().iter().map(ToString::to_string).collect()
    }

    #[track_caller]
    pub fn assert_legal(&mut self) {
        assert_eq!(self.messages(), [""; 0]);
    }

    pub fn broken_rules(&mut self) -> Vec<&'static str> {
        self.wait(1)
            .monitor
            .findings()
            .violations()
            .iter()
            .map(|violation| violation.rule)
            .collect()
    }

    /// Checks each interval's length, which must not vary, and how often it was seen.
    #[track_caller]
    pub fn assert_measured(&mut self, expected: &[(&str, u64, u64)]) {
        self.assert_legal();
        for &(name, ticks, count) in expected {
            let span = self.monitor.findings().measured(name);
            let span = span.map(|span| (span.min.0, span.max.0, span.count));
            assert_eq!(span, Some((ticks, ticks, count)), "{name}");
        }
    }
}

impl<M: Model, W: Monitor, const PINS: usize, const OUTPUTS: usize> PinBench<M, W, PINS, OUTPUTS> {
    pub fn sample(&mut self) -> [f64; OUTPUTS] {
        let mut volts = [f64::NAN; OUTPUTS];
        self.model.sample(Ticks(self.now), &mut volts);
        self.monitor.sampled(Ticks(self.now));
        volts
    }
}
