//! Drives a model and a monitor together at 100 MHz, so a tick is 10 ns.

use std::sync::{Arc, LazyLock};

pub use pixseq_spec::sensors::cis115::pin::*;
use pixseq_spec::{Hertz, Ticks};

use crate::sensors::cis115::{Cis115, Cis115Monitor, Conditions, Levels};
use crate::{Light, Model, Monitor, Realism, Scene, Setup};

pub const US: u64 = 100;
pub const MS: u64 = 100_000;
/// The exposure that collects the scene.
pub const PER: u64 = 100 * MS;
/// Table 1.
pub const CVF: f64 = 50e-6;

/// The first column address that selects nothing, and the last two rows of Table 8.
pub const PRECHARGE: u32 = 0b1_1100_0101;
pub const COLUMN_BUFFERS: u32 = 0b100_0000_0101;
pub const OUTPUT_BUFFERS: u32 = 0b100_0000_0100;

/// Edges of one-bit pins, each followed by a wait in ticks.
pub type Script = [(usize, u32, u64)];

/// A read at the typical values of Table 4, from RST rising to the end of t7.
pub const READ: [(usize, u32, u64); 10] = [
    (RST, 1, 50),
    (SEL, 1, 10),
    (RST, 0, 40),
    (SHR, 1, 100),
    (SHR, 0, 50),
    (TRA, 1, 100),
    (TRA, 0, 50),
    (SHS, 1, 100),
    (SHS, 0, 50),
    (SEL, 0, 50),
];

/// The transfer function with SEL pulsed, at the same values.
pub const TRANSFER: [(usize, u32, u64); 12] = [
    (RST, 1, 50),
    (SEL, 1, 10),
    (RST, 0, 40),
    (SHR, 1, 100),
    (SHR, 0, 0),
    (VREFR_SEL, 1, 50),
    (RST, 1, 100),
    (RST, 0, 50),
    (SHS, 1, 100),
    (SHS, 0, 50),
    (SEL, 0, 0),
    (VREFR_SEL, 0, 50),
];

/// From the start of [`READ`] to its fall of TRA.
const READ_TO_TRA_FALL: u64 = 350;

pub static NOISE: LazyLock<Arc<Scene>> =
    LazyLock::new(|| Arc::new(Scene::pattern("noise", 1504, 2000).unwrap()));

/// The conversion given under "Row addresses for pixels".
pub fn gray(binary: u32) -> u32 {
    binary ^ binary >> 1
}

pub struct Bench {
    pub model: Cis115,
    pub monitor: Cis115Monitor,
    pub now: u64,
    pins: Levels,
}

impl Bench {
    pub fn new(scene: Arc<Scene>, realism: Realism, conditions: Conditions) -> Self {
        let clock = Hertz::mhz(100);
        let setup = Setup { clock, light: Light { scene, per: Ticks(PER), drift: None }, realism };
        let (model, monitor) = (Cis115::new(setup, conditions), Cis115Monitor::new(clock));
        Self { model, monitor, now: 0, pins: Levels::default() }
    }

    /// An ideal sensor under [`NOISE`], without power.
    pub fn off() -> Self {
        Self::new(NOISE.clone(), Realism::Ideal, Conditions::default())
    }

    /// The same, powered up and flushed, at 10 ms.
    pub fn ready() -> Self {
        let mut bench = Self::off();
        bench.power_up().until(10 * MS);
        bench
    }

    /// Changes pins, to take effect together once time moves on.
    pub fn set(&mut self, pin: usize, level: u32) -> &mut Self {
        self.pins[pin] = level;
        self
    }

    pub fn wait(&mut self, ticks: u64) -> &mut Self {
        if ticks > 0 {
            self.model.drive(Ticks(self.now), &self.pins);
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

    pub fn sample(&mut self) -> [f64; 4] {
        let mut volts = [f64::NAN; 4];
        self.model.sample(Ticks(self.now), &mut volts);
        self.monitor.sampled(Ticks(self.now));
        volts
    }

    pub fn enable(&mut self) -> &mut Self {
        self.set(ENABLE, 1).set(R_ADDR_EN, 1)
    }

    pub fn shut_down(&mut self) -> &mut Self {
        self.pins = Levels::default();
        self
    }

    /// Power-up steps 4 to 7.
    pub fn power_up(&mut self) -> &mut Self {
        self.enable().wait(200 * US).clear_rows(0..2000)
    }

    pub fn row(&mut self, y: u32) -> &mut Self {
        self.set(R_ADDR, gray(y))
    }

    /// Takes 1.2 µs a row; TRA falls 100 ns before the end.
    pub fn clear_rows(&mut self, rows: impl IntoIterator<Item = u32>) -> &mut Self {
        for y in rows {
            self.row(y).play(&[(RST, 1, 10), (TRA, 1, 100), (TRA, 0, 0), (RST, 0, 10)]);
        }
        self
    }

    /// Clears row `y` and waits so that a [`READ`] ends an exposure of `ticks`.
    pub fn expose(&mut self, y: u32, ticks: u64) -> &mut Self {
        self.clear_rows([y]).wait(ticks - 10 - READ_TO_TRA_FALL)
    }

    /// Samples each of the columns, numbered from 1, at the end of its `t_data`.
    pub fn scan(&mut self, columns: impl IntoIterator<Item = u32>, t_data: u64) -> Vec<[f64; 4]> {
        self.set(C_ADDR, PRECHARGE).set(C_ADDR_EN, 1).wait(10);
        let sample = |column| self.set(C_ADDR, gray(column)).wait(t_data).sample();
        let samples = columns.into_iter().map(sample).collect();
        self.wait(10).set(C_ADDR_EN, 0).wait(10);
        samples
    }

    /// The whole held row in volts, in order of x.
    pub fn scan_row(&mut self, t_data: u64) -> Vec<f64> {
        let samples = self.scan(1..=376, t_data);
        (0..1504).map(|x| samples[x % 376][x / 376]).collect()
    }

    /// Every violation so far, as a user would see it.
    pub fn messages(&mut self) -> Vec<String> {
        self.wait(1).monitor.findings().violations().iter().map(ToString::to_string).collect()
    }

    #[track_caller]
    pub fn assert_legal(&mut self) {
        assert_eq!(self.messages(), [""; 0]);
    }
}
