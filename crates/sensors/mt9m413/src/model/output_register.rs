//! The output register and its column counter: MT9M413 datasheet, LD_SHFT_N and DATA_READ_EN_N.

use pixseq_model::Site;
use pixseq_spec::Ticks;

use super::Step;
use super::conversion::{Converter, SampledRow};
use crate::facts::pin::{DATA_READ_EN_N, LD_SHFT_N};
use crate::facts::{DATA_LATENCY, OUTPUTS, WORDS};

/// From the third edge after LD_SHFT_N falls, each edge that finds both pins low puts out the next
/// word. On any other edge, and after the last word, the counter and DATA are taken to hold.
#[derive(Default)]
pub(super) struct OutputRegister {
    /// `None` reads as zeros.
    row: Option<SampledRow>,
    first_word_at: Ticks,
    words_out: u32,
    /// When the next word leaves, if no pin changes.
    pub next_word_at: Option<Ticks>,
    pub data: u128,
}

impl OutputRegister {
    /// Follows a step, with `converted` in the ADC register.
    pub fn drive(&mut self, step: &Step, converted: Option<&SampledRow>) {
        if step.fell(LD_SHFT_N) {
            self.row = converted.cloned();
            (self.first_word_at, self.words_out) = (step.now + DATA_LATENCY, 0);
        }
        let enabled = !step.is_high(LD_SHFT_N) && !step.is_high(DATA_READ_EN_N);
        self.next_word_at =
            (enabled && self.words_out < WORDS).then(|| step.now.max(self.first_word_at));
    }

    /// Where the word on DATA starts.
    pub fn site(&self) -> Option<Site> {
        let (row, word) = self.row.as_ref().zip(self.words_out.checked_sub(1))?;
        Some(Site { column: word * OUTPUTS as u32, row: row.y, read: row.at })
    }

    /// Applies every clock edge before `end`.
    #[inline]
    pub fn run_until(&mut self, end: Ticks, converter: &Converter) {
        let Some(next) = self.next_word_at.filter(|&next| next < end) else { return };
        self.words_out += (end - next).0.min(u64::from(WORDS - self.words_out)) as u32;
        self.next_word_at = (self.words_out < WORDS).then_some(end);
        self.data = self.row.as_ref().map_or(0, |row| converter.word(row, self.words_out - 1));
    }
}
