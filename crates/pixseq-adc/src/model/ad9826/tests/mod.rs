//! The AD9826, at 1 ns a tick.

mod model;
mod rules;

use pixseq_model::testing::pin_bench;

use crate::facts::Fitted;
use crate::facts::ad9826::answer;
use crate::facts::ad9826::pin::{ADCCLK, CDSCLK1, CDSCLK2, SCLK, SDATA, SDATA_OE, SLOAD};
use crate::model::testing::{Board, GIGAHERTZ};

const POWER: usize = 7;
const OUTPUT_RESET: usize = 9;

// Levels of SLOAD.
const NO_CHIP: u32 = 0b11;
const CHIP_0: u32 = 0b10;
const CHIP_1: u32 = 0b01;
const BOTH_CHIPS: u32 = 0b00;

pin_bench!(Board, pins: 10);

impl Bench {
    /// At 1 us after power-up.
    fn with(channels: usize, is_cds: bool, outputs: usize) -> Self {
        let (board, monitor) = Board::new(&Fitted::Ad9826 { channels, is_cds }, outputs, GIGAHERTZ);
        let idle = monitor.book().idle[SLOAD];
        let mut bench = Self::of(board, monitor);
        bench.set(SLOAD, idle).set(POWER, 1).wait(1000);
        bench
    }

    /// Two chips with one channel each.
    fn one() -> Self {
        Self::with(1, true, 2)
    }

    /// Two chips. The first has three channels in use, and the second only its red one.
    fn three() -> Self {
        Self::with(3, true, 4)
    }

    /// Drives the first `count` bits of `word` at 10 MHz, and ends as SCLK falls.
    fn send(&mut self, word: u16, count: u32) -> &mut Self {
        for index in 0..count {
            let bit = word.unbounded_shl(index) >> 15;
            self.play(&[(SDATA_OE, 1, 0), (SDATA, bit.into(), 50), (SCLK, 1, 50), (SCLK, 0, 0)]);
        }
        self
    }

    fn deselect(&mut self) -> &mut Self {
        self.set(SLOAD, self.monitor.book().idle[SLOAD]).wait(100)
    }

    fn write(&mut self, chips: u32, address: u16, value: u16) -> &mut Self {
        self.set(SLOAD, chips).send(address << 12 | value, 16).deselect()
    }

    fn read(&mut self, chips: u32, address: u16) -> u16 {
        self.set(SLOAD, chips).send(0x8000 | address << 12, 7).set(SDATA_OE, 0);
        let mut value = 0;
        for _ in 0..9 {
            value = value << 1 | self.wait(50).model.lanes(answer::SDATA)[0];
            self.play(&[(SCLK, 1, 50), (SCLK, 0, 0)]);
        }
        self.deselect();
        value
    }

    /// One cycle of ADCCLK with no CDSCLK. It is low, then high, and ends as it falls.
    fn cycle(&mut self, low: u64, high: u64) -> &mut Self {
        self.wait(low).play(&[(ADCCLK, 1, high), (ADCCLK, 0, 0)])
    }
}
