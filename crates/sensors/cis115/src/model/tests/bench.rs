//! The CIS115's pin sequences.

use std::sync::{Arc, LazyLock};

pub use pixseq_model::testing::*;
use pixseq_model::{Realism, Scene};

use super::super::{Cis115, Conditions, PINS, monitor};
pub use crate::facts::pin::*;

/// Table 1.
pub const CVF: f64 = 50e-6;

/// The first column address that selects nothing, and the last two rows of Table 8.
pub const PRECHARGE: u32 = 0b1_1100_0101;
pub const COLUMN_BUFFERS: u32 = 0b100_0000_0101;
pub const OUTPUT_BUFFERS: u32 = 0b100_0000_0100;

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

/// The column-buffer test, with RST high throughout.
pub const BUFFER_TEST: [(usize, u32, u64); 10] = [
    (RST, 1, 50),
    (SEL, 1, 50),
    (SHR, 1, 100),
    (SHR, 0, 50),
    (VREFR_SEL, 1, 150),
    (SHS, 1, 100),
    (SHS, 0, 50),
    (SEL, 0, 0),
    (RST, 0, 0),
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

pin_bench!(Cis115, pins: PINS, outputs: 4);

impl Bench {
    pub fn new(scene: Arc<Scene>, realism: Realism, conditions: Conditions) -> Self {
        Self::of(Cis115::new(setup(scene, realism), conditions), monitor(CLOCK).unwrap())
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

    pub fn enable(&mut self) -> &mut Self {
        self.set(ENABLE, 1).set(R_ADDR_EN, 1)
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
}
