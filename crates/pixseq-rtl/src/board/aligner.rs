//! Word alignment after a 1:4 deserialiser.

use crate::hdl::*;

design_block! {
    /// Takes four samples of each of a sensor's outputs in each cycle, with the earliest in the
    /// lowest bits. A line can begin at any of the four. It is shifted so that it begins at the
    /// first.
    pub(crate) struct Aligner() as "aligner" {
        pub frame_valid_samples: Signal<In, Bits<4>>,
        pub line_valid_samples: Signal<In, Bits<4>>,
        pub data_samples: Signal<In, Bits<88>>,
        pub frame_valid: Signal<Out, Bit>,
        pub line_valid: Signal<Out, Bit>,
        pub data: Signal<Out, Bits<88>>,
        frame_now: Reg<Bits<4>>,
        line_now: Reg<Bits<4>>,
        data_now: Reg<Bits<88>>,
        frame_before: Reg<Bit>,
        line_before: Reg<Bit>,
        data_before: Reg<Bits<88>>,
        /// The number of samples before the line's first pixel.
        offset: Reg<Bits<2>>,
    }
}

impl Logic for Aligner {
    #[hdl_gen]
    fn update(&mut self) {
        self.frame_now.d.next = self.frame_valid_samples.val();
        self.line_now.d.next = self.line_valid_samples.val();
        self.data_now.d.next = self.data_samples.val();
        comment!("A line is a whole number of words. So in every cycle that holds the first");
        comment!("pixel of a word, the last sample belongs to the line.");
        self.frame_before.d.next = self.frame_now.q.val().get_bit(3);
        self.line_before.d.next = self.line_now.q.val().get_bit(3);
        self.data_before.d.next = self.data_now.q.val();
        if !self.line_before.q.val() {
            if self.line_now.q.val().get_bit(0) {
                self.offset.d.next = 0.into();
            } else if self.line_now.q.val().get_bit(1) {
                self.offset.d.next = 1.into();
            } else if self.line_now.q.val().get_bit(2) {
                self.offset.d.next = 2.into();
            } else {
                self.offset.d.next = 3.into();
            }
        }

        self.frame_valid.next = self.frame_before.q.val();
        self.line_valid.next = self.line_before.q.val();
        match self.offset.q.val().index() {
            0 => self.data.next = self.data_before.q.val(),
            1 => self.data.next = (self.data_before.q.val() >> 22) | (self.data_now.q.val() << 66),
            2 => self.data.next = (self.data_before.q.val() >> 44) | (self.data_now.q.val() << 44),
            _ => self.data.next = (self.data_before.q.val() >> 66) | (self.data_now.q.val() << 22),
        }
    }
}
