//! One pipelined converter for each output, all on one clock.

use pixseq_model::Adc;
use pixseq_spec::{Hertz, Ticks};

use crate::facts::parallel::{CLK, Chip, Coding, Fitted};
use crate::model::output::Delay;
use crate::model::{Converter, Surroundings};

/// The index of the bus among the pins that the chips drive. It is the only one.
const DATA: usize = 0;

/// The converters of a board.
pub struct Chips {
    chip: &'static Chip,
    coding: Coding,
    pipeline: Adc,
    /// The input whose code fills the pipeline at power-up: the middle of the range.
    stale_volts: f64,
    delay: Delay,
    clock_is_high: bool,
    volts: Vec<f64>,
    lanes: Vec<u16>,
}

impl Chips {
    /// `None` if `fitted` is the ideal converter.
    pub fn new(fitted: &Fitted, outputs: usize, clock: Hertz) -> Option<Self> {
        let chip = fitted.chip?;
        Some(Self {
            chip,
            coding: fitted.coding,
            pipeline: Adc::new(chip.bits, fitted.full_scale, 0, chip.latency as usize, outputs),
            stale_volts: fitted.full_scale.0 / 2.0,
            delay: Delay::new(clock, chip.data_held.time, chip.data_valid.time),
            clock_is_high: false,
            volts: vec![0.0; outputs],
            lanes: vec![0; outputs],
        })
    }
}

impl Converter for Chips {
    fn power_up(&mut self, _now: Ticks) {
        self.clock_is_high = false;
        self.volts.fill(self.stale_volts);
        for _ in 0..self.chip.latency {
            self.pipeline.convert(&self.volts);
        }
    }

    fn drive(&mut self, _now: Ticks, pins: &[u32], around: &mut dyn Surroundings) {
        let was_high = std::mem::replace(&mut self.clock_is_high, pins[CLK] != 0);
        if self.clock_is_high && !was_high {
            around.inputs(&mut self.volts);
            for (lane, &code) in self.lanes.iter_mut().zip(self.pipeline.convert(&self.volts)) {
                // The bits that the chip does not drive float high.
                *lane = self.coding.apply(code, self.chip.bits) | u16::MAX << self.chip.bits;
            }
            around.answer(self.delay.drives(DATA, &self.lanes));
        }
    }
}
