//! The beat that ends each line of a core with an encoder, and says where the line belongs.

use pixseq_rtl::hdl::*;

use super::places::Place;
use super::{Beat, DATA_BITS};

design_block! {
    /// Passes a line's pixels on, and two cycles after the last adds one more beat. Its red lane has
    /// the low eight bits of the line's number, its green lane the rest, and its blue lane 1 if the
    /// line was late.
    pub(crate) struct Trailer() as "line_trailer" {
        pub pixels: Signal<In, Beat>,
        /// High for one cycle as a pixel is marked for the ADC.
        pub marked: Signal<In, Bit>,
        /// Where that pixel's line belongs.
        pub place: Signal<In, Place>,
        pub beat: Signal<Out, Beat>,
        /// The added beat is still to come.
        pub busy: Signal<Out, Bit>,
        /// The place of the line that is in the ADC, and of the one that is leaving it.
        converting: Reg<Place>,
        leaving: Reg<Place>,
        mid_line: Reg<Bit>,
        ending: Reg<Bits<2>>,
    }
}

impl Logic for Trailer {
    #[hdl_gen]
    fn update(&mut self) {
        if self.marked.val() {
            self.converting.d.next = self.place.val();
        }
        if self.pixels.val().valid {
            self.mid_line.d.next = !self.pixels.val().last;
            if !self.mid_line.q.val() {
                self.leaving.d.next = self.converting.q.val();
            }
        }
        self.ending.d.next = (self.ending.q.val() << 1)
            | bit_cast::<2, 1>((self.pixels.val().valid & self.pixels.val().last).into());
        self.busy.next = self.ending.q.val().any();

        self.beat.next = self.pixels.val();
        self.beat.next.last = self.ending.q.val().get_bit(1);
        if self.ending.q.val().get_bit(1) {
            self.beat.next.valid = true;
            self.beat.next.user = 0.into();
            self.beat.next.data =
                bit_cast::<DATA_BITS, 8>(self.leaving.q.val().number.get_bits::<8>(0))
                    | (bit_cast::<DATA_BITS, 6>(self.leaving.q.val().number.get_bits::<6>(8))
                        << 16)
                    | (bit_cast::<DATA_BITS, 1>(self.leaving.q.val().late.into()) << 32);
        }
    }
}
