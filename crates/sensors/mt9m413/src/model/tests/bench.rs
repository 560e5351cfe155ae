//! The MT9M413's pin sequences, at 50 MHz so that a tick is 20 ns.

use std::ops::Range;
use std::sync::{Arc, LazyLock};

use pixseq_model::testing::{Driven, pin_bench};
use pixseq_model::{DigitalModel, Light, Motion, Realism, Scene, Setup};
use pixseq_spec::{Hertz, Ticks};

use super::super::{Mt9m413, PINS, Variant, monitor};
pub use crate::facts::pin::*;

pub const SYSCLK: Hertz = Hertz::mhz(50);
pub const US: u64 = 50;
pub const ROW: u64 = 132;
/// The exposure that collects the scene.
pub const PER: u64 = 8 * ROW;
/// 13 µV an electron, and 1024 codes to the volt.
pub const CODES_PER_ELECTRON: f64 = 0.013_312;

pub static NOISE: LazyLock<Arc<Scene>> =
    LazyLock::new(|| Arc::new(Scene::pattern("noise", 1280, 1024).unwrap()));

pub type Image = Vec<Vec<u32>>;

pub fn image(rows: Range<u32>, electrons: impl Fn(u32, u32) -> f64) -> Image {
    let code = |x, y| ((electrons(x, y) * CODES_PER_ELECTRON).round() as u32).min(1023);
    rows.map(|y| (0..1280).map(|x| code(x, y)).collect()).collect()
}

/// Rows of [`NOISE`] after an exposure of `ticks`.
pub fn scene(rows: Range<u32>, ticks: u64) -> Image {
    image(rows, |x, y| f64::from(NOISE.at(x, y)) * ticks as f64 / PER as f64)
}

pub fn light(motion: Motion) -> Light {
    Light { scene: NOISE.clone(), per: Ticks(PER), motion }
}

/// Asks a model for its outputs as the simulation loop does, and keeps every change.
pub struct Probe {
    pub sensor: Mt9m413,
    pub trace: Vec<(u64, [u128; 3])>,
    shown: Option<Ticks>,
}

impl Probe {
    fn show(&mut self, now: Ticks) {
        let mut levels = [u128::MAX; 3];
        self.sensor.outputs(now, &mut levels);
        self.shown = Some(now);
        if self.trace.last().is_none_or(|last| last.1 != levels) {
            self.trace.push((now.0, levels));
        }
    }

    fn run_until(&mut self, end: Ticks) {
        while let Some(next) = self.sensor.next_change().filter(|&next| next < end) {
            assert!(Some(next) > self.shown);
            self.show(next);
        }
    }
}

impl Driven for Probe {
    fn apply(&mut self, now: Ticks, pins: &[u32]) {
        self.run_until(now);
        self.sensor.drive(now, pins);
        self.show(now);
    }
}

/// A pin that is low in these clocks of a row.
pub type Low = (usize, Range<u64>);

pub const START: Low = (ROW_STRT_N, 2..4);
pub const LOAD: Low = (LD_SHFT_N, 0..131);
pub const READ: Low = (DATA_READ_EN_N, 0..131);
pub const LONG_PG: Low = (PG_N, 66..130);
pub const SHORT_PG: Low = (PG_N, 130..131);
pub const TX: Low = (TX_N, 66..130);

pin_bench!(Probe, pins: PINS);

impl Bench {
    pub fn new(setup: Setup, variant: Variant) -> Self {
        let monitor = monitor(setup.clock).unwrap();
        let sensor = Mt9m413::new(setup, variant);
        Self::of(Probe { sensor, trace: Vec::new(), shown: None }, monitor)
    }

    /// An ideal sensor under [`NOISE`], without power.
    pub fn ideal(clock: Hertz, motion: Motion, variant: Variant) -> Self {
        Self::new(Setup { clock, light: light(motion), realism: Realism::Ideal }, variant)
    }

    pub fn off() -> Self {
        Self::ideal(SYSCLK, Motion::Still, Variant::default())
    }

    /// Cleared and calibrated, at 10 µs, with every strobe and both shutter pins high.
    pub fn ready() -> Self {
        Self::off().started()
    }

    pub fn ready_as(variant: Variant) -> Self {
        Self::ideal(SYSCLK, Motion::Still, variant).started()
    }

    pub fn started(mut self) -> Self {
        self.wake().set(PG_N, 0).set(TX_N, 0).calibrate();
        self.set(TX_N, 1).until(9 * US).set(PG_N, 1).until(10 * US);
        self
    }

    pub fn wake(&mut self) -> &mut Self {
        self.pins = [1; PINS];
        self.set(ROW_ADDR, 0)
    }

    /// Waits long enough for any SYSCLK, resets the logic and waits for the calibration.
    pub fn calibrate(&mut self) -> &mut Self {
        self.wait(66).pulse(LRST_N, 2).wait(112)
    }

    pub fn pulse(&mut self, pin: usize, ticks: u64) -> &mut Self {
        self.play(&[(pin, 0, ticks), (pin, 1, 0)])
    }

    /// Holds PG_N and TX_N low together, and lets both go.
    pub fn clear(&mut self, ticks: u64) -> &mut Self {
        self.set(PG_N, 0).pulse(TX_N, ticks).set(PG_N, 1)
    }

    /// Sequential mode's exposure, which leaves PG_N low.
    pub fn expose(&mut self, ticks: u64) -> &mut Self {
        self.pulse(PG_N, 64).wait(ticks - 64).pulse(TX_N, 64).wait(1).set(PG_N, 0)
    }

    /// The 132 clocks of a row.
    pub fn row(&mut self, lows: &[Low]) -> &mut Self {
        let mut edges: Vec<_> =
            lows.iter().flat_map(|(pin, low)| [(low.start, *pin, 0), (low.end, *pin, 1)]).collect();
        edges.sort_unstable();
        let start = self.now;
        for (clock, pin, level) in edges {
            self.until(start + clock).set(pin, level);
        }
        self.until(start + ROW)
    }

    /// A row that shifts the output register out besides, and what it puts on DATA.
    pub fn shift(&mut self, lows: &[Low]) -> Vec<u32> {
        let start = self.now;
        self.row(&[&[LOAD, READ], lows].concat());
        (0..128).flat_map(|word| self.ports(start + 3 + word)).collect()
    }

    /// A pipelined readout, with the pulse that `shutter` gives for each of its rows of time.
    /// There is one more of those than of `rows`.
    pub fn read_with(&mut self, rows: Range<u32>, shutter: impl Fn(u32) -> Option<Low>) -> Image {
        let mut image = Vec::new();
        for (index, y) in (0..).zip(rows.start..=rows.end) {
            let mut lows = Vec::from_iter(shutter(index));
            if y < rows.end {
                self.set(ROW_ADDR, y);
                lows.push(START);
            }
            image.push(self.shift(&lows));
        }
        image.split_off(1)
    }

    pub fn read(&mut self, rows: Range<u32>) -> Image {
        self.read_with(rows, |_| None)
    }

    /// The outputs at a past tick.
    pub fn outputs(&mut self, tick: u64) -> [u128; 3] {
        assert!(tick < self.now);
        self.model.run_until(Ticks(self.now));
        let trace = &self.model.trace;
        trace[trace.partition_point(|change| change.0 <= tick) - 1].1
    }

    pub fn ports(&mut self, tick: u64) -> [u32; 10] {
        let [data, ..] = self.outputs(tick);
        assert_eq!(data >> 100, 0);
        std::array::from_fn(|port| (data >> (10 * port)) as u32 & 1023)
    }

    /// The past ticks from `since` at which an output is low.
    pub fn lows(&mut self, output: usize, since: u64) -> Vec<u64> {
        (since..self.now).filter(|&tick| self.outputs(tick)[output] == 0).collect()
    }
}

/// The pulses of a simultaneous frame with the long PG_N in row `first` and TX_N in row `last`.
pub fn simultaneous(first: u32, last: u32) -> impl Fn(u32) -> Option<Low> {
    move |index| match index {
        _ if index == first => Some(LONG_PG),
        _ if index == last => Some(TX),
        _ if index < first || index > last => Some(SHORT_PG),
        _ => None,
    }
}
