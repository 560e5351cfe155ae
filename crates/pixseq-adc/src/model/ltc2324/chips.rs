//! The conversions and the serial outputs of LTC2324-16s that share CNV and SCK.

use pixseq_model::Adc;
use pixseq_model::step::{Step, levels};
use pixseq_spec::{Hertz, Seconds, Ticks, Volts};

use super::readiness::Readiness;
use crate::facts::ltc2324::pin::{CNV, COUNT, SCK};
use crate::facts::ltc2324::{BITS, CHANNELS, SDO_HELD, SDO_VALID, T_CONV};
use crate::model::output::{Delay, WRONG_CODE};
use crate::model::{Converter, Surroundings};

/// The index of SDO among the pins that the chips drive. It is the only one.
const SDO: usize = 0;
const SIGN_BIT: u16 = 1 << (BITS - 1);
/// After so many shifts, each SDO is back at the start of its own code.
const RING_BITS: usize = CHANNELS * BITS as usize;

/// The converters of a board.
pub struct Chips {
    is_ddr: bool,
    /// Gives codes in offset binary.
    scale: Adc,
    conversion_time: Ticks,
    first_bit: Delay,
    next_bit: Delay,
    release: Delay,
    pins: [u32; COUNT],
    readiness: Readiness,
    /// When the latest conversion ends.
    converted_at: Ticks,
    /// The place in the ring of the bit on SDO. `None` while SDO floats.
    shifts: Option<usize>,
    /// These two cover every converter of every chip. An unused converter has 0 V at its input.
    volts: Vec<f64>,
    codes: Vec<u16>,
    /// The level of each SDO that is in use.
    lanes: Vec<u16>,
}

impl Chips {
    pub fn new(is_ddr: bool, reference: Volts, outputs: usize, clock: Hertz) -> Self {
        let converters = outputs.next_multiple_of(CHANNELS);
        Self {
            is_ddr,
            scale: Adc::new(BITS, Volts(2.0 * reference.0), SIGN_BIT.into(), 0, 0),
            conversion_time: clock.at_least(T_CONV.time),
            first_bit: Delay::within(clock, T_CONV.time),
            next_bit: Delay::new(clock, SDO_HELD.time, SDO_VALID.time),
            // The datasheet gives no least time from CNV's rise to SDO floating.
            release: Delay::within(clock, Seconds::ns(0)),
            pins: [0; COUNT],
            readiness: Readiness::new(clock),
            converted_at: Ticks(0),
            shifts: None,
            volts: vec![0.0; converters],
            codes: vec![WRONG_CODE; converters],
            lanes: vec![0; outputs],
        }
    }

    fn convert(&mut self, now: Ticks, around: &mut dyn Surroundings) {
        self.converted_at = now + self.conversion_time;
        if self.readiness.converts(now) {
            around.inputs(&mut self.volts[..self.lanes.len()]);
            for (code, &volts) in self.codes.iter_mut().zip(&self.volts) {
                *code = self.scale.code(volts) as u16 ^ SIGN_BIT;
            }
        } else {
            self.codes.fill(WRONG_CODE);
        }
    }

    /// Puts out the bits that are so many `shifts` into each SDO's ring of codes.
    fn show(&mut self, shifts: usize, delay: Delay, around: &mut dyn Surroundings) {
        self.shifts = Some(shifts);
        let (words, bits) = (shifts / BITS as usize, shifts % BITS as usize);
        for (lanes, codes) in self.lanes.chunks_mut(CHANNELS).zip(self.codes.chunks(CHANNELS)) {
            for (channel, lane) in lanes.iter_mut().enumerate() {
                *lane = u16::from(codes[(channel + words) % CHANNELS] << bits & SIGN_BIT != 0);
            }
        }
        around.answer(delay.drives(SDO, &self.lanes));
    }
}

impl Converter for Chips {
    fn power_up(&mut self, now: Ticks) {
        (self.pins, self.shifts) = ([0; COUNT], None);
        self.readiness.power_up(now);
    }

    fn drive(&mut self, now: Ticks, pins: &[u32], around: &mut dyn Surroundings) {
        let before = std::mem::replace(&mut self.pins, *levels(pins));
        let step = Step::new(now, &before, pins);
        if step.rose(SCK) {
            self.readiness.sck_rises(now);
        }
        if step.rose(CNV) {
            self.readiness.cnv_rises();
            self.shifts = None;
            around.answer(self.release.floats(SDO));
        } else if step.fell(CNV) {
            self.convert(now, around);
            self.show(0, self.first_bit, around);
        } else if let Some(shifts) = self.shifts
            && (step.fell(SCK) || self.is_ddr && step.rose(SCK))
        {
            // Assumption: a shift during the conversion ruins its result.
            if now < self.converted_at {
                self.codes.fill(WRONG_CODE);
            }
            self.show((shifts + 1) % RING_BITS, self.next_bit, around);
        }
    }
}
