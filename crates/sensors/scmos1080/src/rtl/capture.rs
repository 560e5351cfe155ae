//! From the sensor's port to beats of the pixel stream.

use pixseq_rtl::hdl::*;

use super::merge::Merge;
use super::registers::Settings;
use super::{BUS_BITS, Beat, CODE_BITS, DATA_BITS, FRACTION_BITS};
use crate::facts::LANES;
use crate::plan::PIXEL_BITS;

record! {
    /// What the sensor's port gives in one cycle, and what trimming adds for each of the four pixels.
    pub(crate) struct Word {
        frame_valid: Bit,
        line_valid: Bit,
        data: Bits<BUS_BITS>,
        fractions: Bits<16>,
        bright: Bits<LANES>,
    }
}

design_block! {
    /// Makes a beat of each word of a frame that was asked for. The sensor's valid flags decide
    /// where lines and frames end. tuser[1] marks a reset frame, and tuser[2] marks the data frame
    /// that follows it.
    pub(crate) struct Capture() as "capture" {
        pub settings: Signal<In, Settings>,
        /// Drops the rest of the frame, after the line in progress.
        pub abort: Signal<In, Bit>,
        /// A frame has been asked for, and has not ended.
        pub owed: Signal<In, Bit>,
        /// That frame is a reset frame.
        pub reset_frame: Signal<In, Bit>,
        pub word: Signal<In, Word>,
        /// The high-gain codes are delivered, and not merged.
        pub unmerged: Signal<In, Bit>,
        /// High for one cycle as any frame ends.
        pub arrived: Signal<Out, Bit>,
        /// With `arrived`: the frame was an image, and all of it was passed on.
        pub finished: Signal<Out, Bit>,
        /// Pixels are on their way to the stream.
        pub busy: Signal<Out, Bit>,
        pub beat: Signal<Out, Beat>,
        lanes: [Merge; LANES] = std::array::from_fn(|_| Merge::new()),
        word_in: Reg<Word>,
        frame_before: Reg<Bit>,
        taking: Reg<Bit>,
        /// No word of the frame has come yet.
        fresh: Reg<Bit>,
        /// This register and the next delay their flags as long as the merge delays the pixels.
        valid: Reg<Bits<3>>,
        first: Reg<Bits<3>>,
        is_reset: Reg<Bit>,
        opening: Signal<Local, Bit>,
        take: Signal<Local, Bit>,
    }
}

impl Logic for Capture {
    #[hdl_gen]
    fn update(&mut self) {
        self.word_in.d.next = self.word.val();
        self.frame_before.d.next = self.word_in.q.val().frame_valid;
        self.arrived.next = self.frame_before.q.val() & !self.word_in.q.val().frame_valid;
        self.finished.next = self.arrived.val() & self.taking.q.val() & !self.reset_frame.val();

        comment!("An abort lets the line in progress end, and drops the rest.");
        self.opening.next = self.word_in.q.val().frame_valid
            & !self.frame_before.q.val()
            & self.owed.val()
            & !self.abort.val();
        self.taking.d.next = self.opening.val()
            | (self.taking.q.val()
                & self.word_in.q.val().frame_valid
                & self.owed.val()
                & (self.word_in.q.val().line_valid | !self.abort.val()));
        self.take.next = (self.opening.val() | self.taking.q.val())
            & self.word_in.q.val().frame_valid
            & self.word_in.q.val().line_valid;
        self.fresh.d.next = (self.opening.val() | self.fresh.q.val()) & !self.take.val();
        self.valid.d.next = (self.valid.q.val() << 1) | bit_cast::<3, 1>(self.take.val().into());
        self.first.d.next = (self.first.q.val() << 1)
            | bit_cast::<3, 1>((self.opening.val() | self.fresh.q.val()).into());
        if self.opening.val() {
            self.is_reset.d.next = self.reset_frame.val();
        }
        self.busy.next = self.taking.q.val() | self.valid.q.val().any();

        for lane in 0..LANES {
            self.lanes[lane].settings.next = self.settings.val();
            self.lanes[lane].take_high.next = self.unmerged.val();
        }
        self.lanes[0].fraction.next = self.word_in.q.val().fractions.get_bits::<FRACTION_BITS>(0);
        self.lanes[1].fraction.next = self.word_in.q.val().fractions.get_bits::<FRACTION_BITS>(4);
        self.lanes[2].fraction.next = self.word_in.q.val().fractions.get_bits::<FRACTION_BITS>(8);
        self.lanes[3].fraction.next = self.word_in.q.val().fractions.get_bits::<FRACTION_BITS>(12);
        self.lanes[0].take_low.next = self.word_in.q.val().bright.get_bit(0);
        self.lanes[1].take_low.next = self.word_in.q.val().bright.get_bit(1);
        self.lanes[2].take_low.next = self.word_in.q.val().bright.get_bit(2);
        self.lanes[3].take_low.next = self.word_in.q.val().bright.get_bit(3);
        self.lanes[0].high.next = self.word_in.q.val().data.get_bits::<CODE_BITS>(0);
        self.lanes[0].low.next = self.word_in.q.val().data.get_bits::<CODE_BITS>(11);
        self.lanes[1].high.next = self.word_in.q.val().data.get_bits::<CODE_BITS>(22);
        self.lanes[1].low.next = self.word_in.q.val().data.get_bits::<CODE_BITS>(33);
        self.lanes[2].high.next = self.word_in.q.val().data.get_bits::<CODE_BITS>(44);
        self.lanes[2].low.next = self.word_in.q.val().data.get_bits::<CODE_BITS>(55);
        self.lanes[3].high.next = self.word_in.q.val().data.get_bits::<CODE_BITS>(66);
        self.lanes[3].low.next = self.word_in.q.val().data.get_bits::<CODE_BITS>(77);

        self.beat.next.valid = self.valid.q.val().get_bit(2);
        self.beat.next.data = bit_cast::<DATA_BITS, PIXEL_BITS>(self.lanes[0].pixel.val())
            | (bit_cast::<DATA_BITS, PIXEL_BITS>(self.lanes[1].pixel.val()) << 16)
            | (bit_cast::<DATA_BITS, PIXEL_BITS>(self.lanes[2].pixel.val()) << 32)
            | (bit_cast::<DATA_BITS, PIXEL_BITS>(self.lanes[3].pixel.val()) << 48);
        self.beat.next.keep = 0xff.into();
        self.beat.next.user = bit_cast::<3, 1>(self.first.q.val().get_bits::<1>(2))
            | (bit_cast::<3, 1>(self.is_reset.q.val().into()) << 1)
            | (bit_cast::<3, 1>((self.settings.val().mode & !self.is_reset.q.val()).into()) << 2);
        self.beat.next.last = !self.valid.q.val().get_bit(1);
    }
}
