//! The LTC2324-16, at 0.1 ns a tick.

mod model;
mod rules;

use pixseq_model::testing::pin_bench;
use pixseq_spec::{Hertz, Volts};

use crate::facts::Fitted;
use crate::facts::ltc2324::pin::{CNV, SCK};
use crate::model::testing::Board;

const POWER: usize = 2;
const NS: u64 = 10;
const MS: u64 = 1_000_000 * NS;
/// A whole chip, and one converter of a second.
const OUTPUTS: usize = 5;

pin_bench!(Board, pins: 4);

/// A code is 125 uV.
fn fitted(is_ddr: bool) -> Fitted {
    Fitted::Ltc2324 { is_ddr, reference: Volts(4.096) }
}

impl Bench {
    /// So many `ticks` after power-up.
    fn after(ticks: u64, is_ddr: bool) -> Self {
        let (board, monitor) = Board::new(&fitted(is_ddr), OUTPUTS, Hertz::mhz(10_000));
        let mut bench = Self::of(board, monitor);
        bench.set(POWER, 1).wait(ticks);
        bench
    }

    fn starting() -> Self {
        Self::after(MS, false)
    }

    fn sdr() -> Self {
        Self::after(10 * MS, false)
    }

    fn ddr() -> Self {
        Self::after(10 * MS, true)
    }

    /// A pulse of CNV and the wait for the conversion, which take 250 ns.
    fn convert(&mut self) -> &mut Self {
        self.play(&[(CNV, 1, 30 * NS), (CNV, 0, 220 * NS)])
    }

    fn pulse(&mut self, high: u64, low: u64) -> &mut Self {
        self.play(&[(SCK, 1, high), (SCK, 0, low)])
    }
}
