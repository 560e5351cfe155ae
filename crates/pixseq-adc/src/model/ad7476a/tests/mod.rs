//! The AD7476A, at 1 ns a tick.

mod model;
mod rules;

use pixseq_model::testing::pin_bench;
use pixseq_spec::Volts;

use crate::facts::Fitted;
use crate::facts::ad7476a::pin::{CS, SCLK};
use crate::model::testing::{Board, GIGAHERTZ};

const POWER: usize = 2;
/// A code is 1 mV.
const FITTED: Fitted = Fitted::Ad7476a { supply: Volts(4.096) };

pin_bench!(Board, pins: 4);

impl Bench {
    /// Two chips, at 1 us after power-up, with SCLK low.
    fn ready() -> Self {
        let (board, monitor) = Board::new(&FITTED, 2, GIGAHERTZ);
        let mut bench = Self::of(board, monitor);
        bench.set(CS, 1).set(POWER, 1).wait(1000);
        bench
    }

    /// So many pulses of SCLK. Each is low for `half`, then high for `half`, and ends as it falls.
    fn clock(&mut self, pulses: usize, half: u64) -> &mut Self {
        for _ in 0..pulses {
            self.wait(half).set(SCLK, 1).wait(half).set(SCLK, 0);
        }
        self
    }

    /// A frame with so many `falls` at 20 MHz. CS rises with the last.
    fn frame(&mut self, falls: usize) -> &mut Self {
        self.set(CS, 0).clock(falls, 25).set(CS, 1)
    }
}
