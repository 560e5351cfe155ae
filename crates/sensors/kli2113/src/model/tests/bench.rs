//! A 10 MHz line scanner, made of the pulses that the data sheet describes.

use std::sync::Arc;

pub use pixseq_model::testing::*;
use pixseq_model::{Realism, Scene};

use super::super::{Kli2113, PINS, Variant, monitor};
pub use crate::facts::pin::*;

pin_bench!(Kli2113, pins: PINS, outputs: 3);
/// In electrons: red, green and blue.
pub type Pixel = [f64; 3];

pub const WIDTH: usize = 2098;
pub const CELLS: usize = 2128;
pub const SENSITIVITY: f64 = 11.5e-6;
pub const FULL: f64 = 170_000.0;
/// Most tests put the spare cells on both sides of the photodiodes.
pub const LEADING: usize = 12;
pub const COLOUR: Variant = Variant { leading_cells: LEADING as u32, mono: false };

/// Table 10's minima.
pub const TRANSFER: [(usize, u32, u64); 4] =
    [(TG1, 1, 0), (TG2, 1, US), (TG1, 0, 50), (TG2, 0, 50)];

/// One pixel of one cell, in 10 ticks.
pub const CELL: [(usize, u32, u64); 12] = [
    (PHI1, 0, 0),
    (PHI2, 1, 0),
    (PHI2S, 1, 0),
    (PHI_R, 1, 0),
    (CLAMP, 1, 1),
    (PHI_R, 0, 3),
    (CLAMP, 0, 1),
    (PHI1, 1, 0),
    (PHI2, 0, 0),
    (PHI2S, 0, 0),
    (SAMPLE, 1, 4),
    (SAMPLE, 0, 1),
];

/// The first cell of a summed pair, which stays in the summing well.
pub const HELD_CELL: [(usize, u32, u64); 5] =
    [(PHI1, 0, 0), (PHI2, 1, 0), (PHI2S, 1, 5), (PHI1, 1, 0), (PHI2, 0, 5)];

/// [`CELL`] with other waits after some of its edges, each named by its pin and level.
pub fn cell_with(waits: &Script) -> [(usize, u32, u64); 12] {
    CELL.map(|edge| *waits.iter().find(|new| (new.0, new.1) == (edge.0, edge.1)).unwrap_or(&edge))
}

/// The test scene: no two colours, neighbours or rows are alike. It repeats every 20 rows.
pub fn level(colour: usize, x: usize, row: i64) -> f64 {
    (1000 + 30_000 * colour + 7 * x + 300 * row.rem_euclid(20) as usize) as f64
}

/// What an exposure of `share` × [`PER`] gives with the first array on the scene's `position`.
pub fn expected(position: i64, share: [f64; 3]) -> Vec<Pixel> {
    let pixel = |x| [0, 1, 2].map(|k| level(k, x, position - 8 * k as i64) * share[k]);
    (0..WIDTH).map(pixel).collect()
}

/// The pixels of a full-resolution line that come from photodiodes.
pub fn active(line: &[Pixel]) -> &[Pixel] {
    &line[LEADING..][..WIDTH]
}

/// Allows only for the rounding of volts back into electrons.
#[track_caller]
pub fn assert_exact(line: &[Pixel], expected: &[Pixel]) {
    assert_eq!(line.len(), expected.len());
    for (x, (pixel, expected)) in line.iter().zip(expected).enumerate() {
        let same = pixel.iter().zip(expected).all(|(a, b)| (a - b).abs() <= b.abs() * 1e-14);
        assert!(same, "pixel {x} is {pixel:?}, not {expected:?}");
    }
}

impl Bench {
    pub fn with(scene: Scene, realism: Realism, variant: Variant) -> Self {
        let monitor = monitor(CLOCK, variant.leading_cells).unwrap();
        Self::of(Kli2113::new(setup(Arc::new(scene), realism), variant), monitor)
    }

    /// An ideal sensor before the test scene, with every pin low.
    pub fn ideal(variant: Variant) -> Self {
        let electrons = (0..3 * 20 * WIDTH)
            .map(|at| level(at / WIDTH / 20, at % WIDTH, (at / WIDTH) as i64) as f32);
        Self::with(Scene::new(WIDTH as u32, 20, electrons.collect()), Realism::Ideal, variant)
    }

    pub fn off() -> Self {
        Self::ideal(COLOUR)
    }

    /// Flushed, at 1 ms, with every LOG low for the last 500 µs.
    pub fn ready() -> Self {
        let mut bench = Self::off();
        bench.flush().until(MS / 2).logs(0).until(MS);
        bench
    }

    /// At 2 ms, with a line transferred and none of it shifted.
    pub fn loaded() -> Self {
        let mut bench = Self::ready();
        bench.play(&TRANSFER).until(2 * MS);
        bench
    }

    pub fn logs(&mut self, level: u32) -> &mut Self {
        self.set(LOG[0], level).set(LOG[1], level).set(LOG[2], level)
    }

    pub fn cells(&mut self, count: usize) -> &mut Self {
        (0..count).fold(self, |bench, _| bench.play(&CELL))
    }

    /// Leaves every LOG high.
    pub fn flush(&mut self) -> &mut Self {
        self.set(PHI1, 1).logs(1).wait(US).cells(CELLS)
    }

    /// Drains the photodiodes, then transfers so that they have collected for `ticks`.
    pub fn expose(&mut self, ticks: u64) -> &mut Self {
        self.logs(1).wait(US).logs(0).wait(ticks - US).play(&TRANSFER)
    }

    /// Plays `script`, then strobes the ADC.
    pub fn pixel(&mut self, script: &Script) -> Pixel {
        self.play(script).sample().map(|volts| volts / SENSITIVITY)
    }

    pub fn read_with(&mut self, script: &Script) -> Vec<Pixel> {
        (0..CELLS).map(|_| self.pixel(script)).collect()
    }

    pub fn read(&mut self) -> Vec<Pixel> {
        self.read_with(&CELL)
    }

    pub fn read_pairs(&mut self, count: usize) -> Vec<Pixel> {
        (0..count).map(|_| self.play(&HELD_CELL).pixel(&CELL)).collect()
    }
}
