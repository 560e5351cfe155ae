//! The AD9226 and the AD9240, at 1 ns a tick.

mod model;
mod rules;

use pixseq_model::testing::pin_bench;
use pixseq_spec::Volts;

use crate::facts::Fitted;
use crate::facts::parallel::{self, AD9226, AD9240, CLK, Chip, Coding};
use crate::model::testing::{Board, GIGAHERTZ};

const POWER: usize = 1;

pin_bench!(Board, pins: 3);

/// A range of 4.096 V makes a code of the AD9226 1 mV, and one of the AD9240 250 uV.
fn fitted(chip: &'static Chip, coding: Coding) -> Fitted {
    Fitted::Parallel(parallel::Fitted { chip: Some(chip), full_scale: Volts(4.096), coding })
}

impl Bench {
    /// Two chips, at 1 us after power-up.
    fn with(chip: &'static Chip, coding: Coding) -> Self {
        let (board, monitor) = Board::new(&fitted(chip, coding), 2, GIGAHERTZ);
        let mut bench = Self::of(board, monitor);
        bench.set(POWER, 1).wait(1000);
        bench
    }

    fn ad9226() -> Self {
        Self::with(&AD9226, Coding::default())
    }

    fn ad9240() -> Self {
        Self::with(&AD9240, Coding::default())
    }

    fn cycle(&mut self, high: u64, low: u64) -> &mut Self {
        self.play(&[(CLK, 1, high), (CLK, 0, low)])
    }
}
