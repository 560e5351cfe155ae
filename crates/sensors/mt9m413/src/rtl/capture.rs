//! From the 100-bit bus to beats of the pixel stream.

use pixseq_rtl::hdl::*;

use super::answer_delay::{AnswerDelay, length};
use super::crop::Crop;
use super::registers::Settings;
use super::{BUS_BITS, Beat, DATA_BITS, WORD_BITS};
use crate::facts::DATA_LATENCY;

/// Cycles from `shift` to the one before a row's first pixels leave the crop: one for the pin's
/// flip-flop, the sensor's latency, and three in the crop.
const TO_FIRST_WORD: usize = 1 + DATA_LATENCY.0 as usize + 3;

design_block! {
    /// Counts a row's words as they arrive, and makes a beat for each word from first_word to
    /// last_word.
    pub(crate) struct Capture() as "capture" {
        /// The sensor's DATA pins.
        pub data: Signal<In, Bits<BUS_BITS>>,
        /// A row is shifted out from the next cycle on.
        pub shift: Signal<In, Bit>,
        /// With `shift`: that row is a frame's first.
        pub opens_frame: Signal<In, Bit>,
        pub settings: Signal<In, Settings>,
        pub beat: Signal<Out, Beat>,
        /// A row is on its way or arriving.
        pub busy: Signal<Out, Bit>,
        answer: AnswerDelay<TO_FIRST_WORD, { length(TO_FIRST_WORD) }> = AnswerDelay::new(),
        crop: Crop = Crop::new(),
        /// The row that is on its way is a frame's first.
        first_row: Reg<Bit>,
        first_beat: Reg<Bit>,
        arriving: Reg<Bit>,
        word: Reg<Bits<WORD_BITS>>,
        in_window: Reg<Bit>,
        valid: Signal<Local, Bit>,
        last: Signal<Local, Bit>,
    }
}

impl Logic for Capture {
    #[hdl_gen]
    fn update(&mut self) {
        self.answer.pulse.next = self.shift.val();
        self.answer.capture_delay.next = self.settings.val().capture_delay;
        if self.shift.val() {
            self.first_row.d.next = self.opens_frame.val();
        }

        self.valid.next = self.in_window.q.val()
            | (self.arriving.q.val() & (self.word.q.val() == self.settings.val().first_word));
        self.last.next = self.word.q.val() >= self.settings.val().last_word;
        self.in_window.d.next = self.valid.val() & !self.last.val();
        if self.answer.delayed.val() {
            self.arriving.d.next = true;
            self.first_beat.d.next = self.first_row.q.val();
        } else if self.arriving.q.val() {
            self.word.d.next = self.word.q.val() + 1;
            self.arriving.d.next = !self.word.q.val().all();
            self.first_beat.d.next = self.first_beat.q.val() & !self.valid.val();
        }
        self.busy.next = self.answer.busy.val() | self.arriving.q.val();

        self.crop.data.next = self.data.val();
        self.crop.settings.next = self.settings.val();
        self.crop.last.next = self.last.val();
        self.beat.next.valid = self.valid.val();
        self.beat.next.data = bit_cast::<DATA_BITS, BUS_BITS>(self.crop.pixels.val());
        self.beat.next.keep = self.crop.keep.val();
        self.beat.next.user = self.first_beat.q.val().into();
        self.beat.next.last = self.last.val();
    }
}
