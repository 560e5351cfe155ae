//! From the 100-bit bus to beats of the pixel stream.

use pixseq_plan::sensors::mt9m413::DELAY_BITS;
use pixseq_spec::sensors::mt9m413::DATA_LATENCY;

use super::answer_delay::{AnswerDelay, length};
use super::crop::Crop;
use super::{BUS_BITS, Beat, DATA_BITS, LANE_BITS, WORD_BITS};
use crate::hdl::*;

/// From `shift` to the tick before a row's first pixels leave the crop: a tick for the pin, the
/// sensor's latency, and three ticks in the crop.
const TO_FIRST_WORD: usize = 1 + DATA_LATENCY.0 as usize + 3;

design_block! {
    /// Counts a row's words as they arrive, and makes a beat of each that the window starts in.
    pub(crate) struct Capture() as "capture" {
        pub clock: Signal<In, Domain>,
        pub data: Signal<In, Bits<BUS_BITS>>,
        /// A row is shifted out from the next tick on.
        pub shift: Signal<In, Bit>,
        /// With `shift`: it is a frame's first.
        pub opens_frame: Signal<In, Bit>,
        pub capture_delay: Signal<In, Bits<DELAY_BITS>>,
        pub first_word: Signal<In, Bits<WORD_BITS>>,
        pub last_word: Signal<In, Bits<WORD_BITS>>,
        pub first_lane: Signal<In, Bits<LANE_BITS>>,
        pub spare_lanes: Signal<In, Bits<LANE_BITS>>,
        pub beat: Beat,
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
        clock!(self, clock, answer, crop);
        dff_setup!(self, clock, first_row, first_beat, arriving, word, in_window);
        self.answer.pulse.next = self.shift.val();
        self.answer.capture_delay.next = self.capture_delay.val();
        if self.shift.val() {
            self.first_row.d.next = self.opens_frame.val();
        }

        self.valid.next = self.in_window.q.val()
            | (self.arriving.q.val() & (self.word.q.val() == self.first_word.val()));
        self.last.next = self.word.q.val() >= self.last_word.val();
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
        self.crop.first_lane.next = self.first_lane.val();
        self.crop.spare_lanes.next = self.spare_lanes.val();
        self.crop.last.next = self.last.val();
        self.beat.valid.next = self.valid.val();
        self.beat.data.next = bit_cast::<DATA_BITS, BUS_BITS>(self.crop.pixels.val());
        self.beat.keep.next = self.crop.keep.val();
        self.beat.user.next = self.first_beat.q.val().into();
        self.beat.last.next = self.last.val();
    }
}
