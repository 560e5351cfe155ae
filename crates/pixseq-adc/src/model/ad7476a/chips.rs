//! One AD7476A for each output, all on one CS and SCLK.

use std::ops::Range;

use pixseq_model::Adc;
use pixseq_model::step::{Step, levels};
use pixseq_spec::{Hertz, Seconds, Ticks, Volts};

use crate::facts::ad7476a::pin::{COUNT, CS, SCLK};
use crate::facts::ad7476a::{BITS, SDATA_DRIVEN, SDATA_HELD, SDATA_VALID, T_WAKE};
use crate::model::output::{Delay, WRONG_CODE};
use crate::model::{Converter, Surroundings};

/// The index of SDATA among the pins that the chips drive. It is the only one.
const SDATA: usize = 0;
/// CS is high and SCLK is low.
const IDLE: [u32; COUNT] = [1, 0];
/// The falls of SCLK in a whole frame, which is also its number of bits.
const FRAME: u32 = 16;
/// CS rising after so many falls of SCLK powers the chip down. The fact sheet has this from memory.
const POWER_DOWN_FALLS: Range<u32> = 2..10;

/// The converters of a board.
pub struct Chips {
    scale: Adc,
    wake_time: Ticks,
    first_bit: Delay,
    next_bit: Delay,
    release: Delay,
    pins: [u32; COUNT],
    /// The falls of SCLK since CS fell, up to [`FRAME`].
    falls: u32,
    is_powered_down: bool,
    /// When the latest waking ends.
    awake_at: Ticks,
    volts: Vec<f64>,
    codes: Vec<u16>,
    lanes: Vec<u16>,
}

impl Chips {
    pub fn new(supply: Volts, outputs: usize, clock: Hertz) -> Self {
        Self {
            scale: Adc::new(BITS, supply, 0, 0, 0),
            wake_time: clock.at_least(T_WAKE.time),
            first_bit: Delay::within(clock, SDATA_DRIVEN.time),
            next_bit: Delay::new(clock, SDATA_HELD.time, SDATA_VALID.time),
            // The fact sheet gives no time from CS's rise to SDATA floating.
            release: Delay::within(clock, Seconds::ns(0)),
            pins: IDLE,
            falls: FRAME,
            is_powered_down: false,
            awake_at: Ticks(0),
            volts: vec![0.0; outputs],
            codes: vec![0; outputs],
            lanes: vec![0; outputs],
        }
    }

    /// Assumption: a chip that is powered down starts to wake as CS falls.
    fn start_frame(&mut self, now: Ticks, around: &mut dyn Surroundings) {
        if self.is_powered_down {
            self.awake_at = now + self.wake_time;
        }
        if now < self.awake_at {
            self.codes.fill(WRONG_CODE % (1 << BITS));
        } else {
            around.inputs(&mut self.volts);
            for (code, &volts) in self.codes.iter_mut().zip(&self.volts) {
                *code = self.scale.code(volts) as u16;
            }
        }
        self.falls = 0;
        self.show(self.first_bit, around);
    }

    /// Assumption: a waking chip stays awake only if its frame reaches the tenth fall of SCLK.
    fn end_frame(&mut self, around: &mut dyn Surroundings) {
        if self.falls >= POWER_DOWN_FALLS.start {
            self.is_powered_down = POWER_DOWN_FALLS.contains(&self.falls);
        }
        if self.falls < FRAME {
            around.answer(self.release.floats(SDATA));
        }
    }

    /// Puts out the bit that follows the falls so far, or floats SDATA after the last bit.
    fn show(&mut self, delay: Delay, around: &mut dyn Surroundings) {
        let Some(bit) = (FRAME - 1).checked_sub(self.falls) else {
            return around.answer(delay.floats(SDATA));
        };
        for (lane, code) in self.lanes.iter_mut().zip(&self.codes) {
            *lane = code >> bit & 1;
        }
        around.answer(delay.drives(SDATA, &self.lanes));
    }
}

impl Converter for Chips {
    /// Assumption: the chips are awake from the start. The fact sheet does not say.
    fn power_up(&mut self, now: Ticks) {
        (self.pins, self.is_powered_down, self.awake_at) = (IDLE, false, now);
    }

    fn drive(&mut self, now: Ticks, pins: &[u32], around: &mut dyn Surroundings) {
        let before = std::mem::replace(&mut self.pins, *levels(pins));
        let step = Step::new(now, &before, pins);
        if step.fell(SCLK) && !step.was_high(CS) && self.falls < FRAME {
            self.falls += 1;
            self.show(self.next_bit, around);
        }
        if step.fell(CS) {
            self.start_frame(now, around);
        } else if step.rose(CS) {
            self.end_frame(around);
        }
    }
}
