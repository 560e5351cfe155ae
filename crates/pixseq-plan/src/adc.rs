//! The converter behind an analogue sensor, as planned. `pixseq-adc` does the planning.

use std::collections::BTreeMap;
use std::sync::Arc;

use pixseq_spec::{AdcFacts, Limit, Seconds, Ticks, Volts};

/// The `[adc]` table, checked.
#[derive(Clone, Debug)]
pub struct Adc {
    /// The chips and their pins.
    pub facts: Arc<AdcFacts>,
    /// It converts all the time, in step with the pixels, and the core discards the codes that
    /// belong to no pixel. Only the ideal converter does not: it is strobed once for each pixel.
    pub runs_freely: bool,
    /// Bits in a code.
    pub bits: u32,
    /// From one pixel to the next.
    pub pixel: Ticks,
    /// From a pixel's start to the edge that samples it.
    pub sample_point: Ticks,
    /// From the start of a line's last pixel until its code has been taken, and two flip-flops have
    /// passed that on.
    pub drain: Ticks,
    /// From `power_good` until the sensor's own power-up may begin.
    pub start_up: Ticks,
    /// The input that spans all codes.
    pub full_scale: Volts,
    /// For each of the sensor's outputs, how its signal becomes a code.
    pub scales: Vec<Scale>,
    /// For each output, the gain and the offset of the chip's own amplifier. Empty if it has none.
    pub amplifiers: Vec<(f64, Volts)>,
    /// The times between the ADC's edges that its datasheet limits.
    pub intervals: Vec<AdcInterval>,
    /// When a real chip's data are taken.
    pub capture: Option<Capture>,
    /// The values of its registers.
    pub settings: BTreeMap<String, u64>,
}

/// A straight line from a sensor's signal to the code in the pixel stream.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Scale {
    /// Its slope.
    pub codes_per_volt: f64,
    /// The code for no signal, neither rounded nor clipped.
    pub zero: f64,
}

/// A time at an ADC's pins, against its limit.
#[derive(Clone, Copy, Debug)]
pub struct AdcInterval {
    /// What it is, and the least that it may be.
    pub limit: Limit,
    /// The shortest that the pins make it.
    pub achieved: Ticks,
}

/// The round trip from a clock that the core drives to the data that the ADC gives in return.
#[derive(Clone, Copy, Debug)]
pub struct Capture {
    /// The port of that clock.
    pub clock: &'static str,
    /// The port of the data.
    pub data: &'static str,
    /// From the edge that brings some data to the edge that replaces them. They are taken
    /// `capture_delay` after the second.
    pub window: Ticks,
    /// The most that the ADC takes to give new data.
    pub valid: Seconds,
    /// The least that it keeps the old.
    pub held: Seconds,
}

impl Adc {
    /// Width of the latency register.
    pub const LATENCY_BITS: usize = 4;
    /// Width of each output's code in the pixel stream.
    pub const LANE_BITS: usize = 16;
    /// Width of a pixel's length, and of every time within a pixel.
    pub const TIME_BITS: usize = 16;

    /// The least that [`Adc::set_wait`] takes.
    pub const SHORTEST_WAIT: Ticks = Ticks(4);

    /// The code of the first output for no signal.
    pub fn black_level(&self) -> u32 {
        (self.scales[0].zero.round() as u32).min((1 << self.bits) - 1)
    }

    /// `ticks`, rounded up to whole pixels if the ADC runs freely. A line of such a length leaves
    /// the ADC's clock even.
    pub fn in_step(&self, ticks: Ticks) -> Ticks {
        if self.runs_freely { Ticks(ticks.0.next_multiple_of(self.pixel.0)) } else { ticks }
    }

    /// Has the sequencer wait for `wait`, and not for [`Adc::drain`], from the start of a line's last
    /// pixel. The ideal converter always takes its own time.
    pub fn set_wait(&mut self, wait: Ticks) {
        if self.runs_freely {
            // The two flip-flops of `drain` follow the timer.
            self.settings.insert("adc_wait".to_owned(), wait.0 - 2);
        }
    }
}
