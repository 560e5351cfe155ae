//! The samplers, multiplexer, ADC and output register of an AD9826.

use pixseq_model::Adc;

use super::INPUTS;
use super::registers::Mode;
use crate::facts::ad9826::{LATENCY, SPANS};
use crate::model::output::WRONG_CODE;

/// What one chip holds between its inputs and its bus.
pub struct SignalPath {
    /// The voltage at each input when CDSCLK1 last fell.
    reset_levels: [f64; INPUTS],
    /// What each sampler has held since CDSCLK2 last fell, in volts.
    levels: [f64; INPUTS],
    /// The index into [`Mode::turns`] that the next rise of ADCCLK selects.
    next_turn: usize,
    /// The input that the next fall of ADCCLK takes.
    selected: Option<usize>,
    /// The codes that are yet to come out, oldest first.
    pipeline: [u16; LATENCY as usize],
}

impl SignalPath {
    pub const AT_POWER_ON: Self = Self {
        reset_levels: [0.0; INPUTS],
        levels: [0.0; INPUTS],
        next_turn: 0,
        selected: None,
        pipeline: [WRONG_CODE; LATENCY as usize],
    };

    /// CDSCLK1 falls in CDS mode.
    pub fn take_reset_levels(&mut self, volts: [f64; INPUTS]) {
        self.reset_levels = volts;
    }

    /// CDSCLK2 rises.
    pub fn reset_multiplexer(&mut self) {
        self.next_turn = 0;
    }

    /// CDSCLK2 falls. In SHA mode, the OFFSET pin is taken to be at 0 V.
    pub fn take_video_levels(&mut self, volts: [f64; INPUTS], mode: &Mode) {
        self.levels = match mode.is_cds {
            true => std::array::from_fn(|input| self.reset_levels[input] - volts[input]),
            false => volts,
        };
    }

    /// ADCCLK rises. Returns the byte that follows. Assumption: unless CDSCLK2 resets it, the
    /// multiplexer goes round its channels.
    pub fn select(&mut self, mode: &Mode) -> u8 {
        let has_turn = mode.turns.get(self.next_turn).is_some_and(Option::is_some);
        let turn = if has_turn { self.next_turn } else { 0 };
        (self.selected, self.next_turn) = (mode.turns[turn], turn + 1);
        self.pipeline[0].to_be_bytes()[0]
    }

    /// ADCCLK falls. Returns the byte that follows. `scales` has a converter for each of [`SPANS`].
    ///
    /// Assumption: code = (level + offset) x gain x 65536 / span.
    pub fn convert(&mut self, mode: &Mode, scales: &[Adc; SPANS.len()]) -> u8 {
        let code = self.selected.filter(|_| mode.is_working).map_or(WRONG_CODE, |input| {
            let volts = (self.levels[input] + mode.offsets[input]) * mode.gains[input];
            scales[mode.span].code(volts) as u16
        });
        let [oldest, second, third] = self.pipeline;
        self.pipeline = [second, third, code];
        let [high, low] = oldest.to_be_bytes();
        if mode.is_one_byte { high } else { low }
    }
}
