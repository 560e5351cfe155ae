//! The bytes of the message that has a frame's time stamps.

use pixseq_rtl::hdl::*;

use super::Piece;
use crate::protocol::{CRC_BYTES, STAMPS_BYTES, STAMPS_SYNC};
use crate::rtl::frames::Counts;

/// The bytes that this block offers.
const BYTES: usize = STAMPS_BYTES - CRC_BYTES;
/// The sync byte and the length.
const PREFIX: u64 = STAMPS_SYNC as u64 | ((BYTES - 3) as u64) << 8;

design_block! {
    /// Copies the core's stamps as the exposed pixels of a frame begin to enter the buffer, and
    /// offers the bytes of their message in turn.
    pub(crate) struct Stamps() as "stamp_message" {
        /// High for one cycle when a frame is let into the buffer.
        pub admitted: Signal<In, Bit>,
        /// With that: it is the test pattern, which has no stamps.
        pub sends_pattern: Signal<In, Bit>,
        pub counts: Signal<In, Counts>,
        /// The newest beat is of a reset frame, which comes before its exposure.
        pub in_reset_frame: Signal<In, Bit>,
        /// This input and the next three are the core's outputs of those names.
        pub stamp_start: Signal<In, Bits<64>>,
        pub stamp_end: Signal<In, Bits<64>>,
        pub stamp_pps: Signal<In, Bits<64>>,
        pub pps_interval: Signal<In, Bits<32>>,
        /// No other frame can be given its stamps.
        pub stamps_busy: Signal<Out, Bit>,
        pub stamps: Signal<Out, Piece>,
        /// High for one cycle when the piece has been taken.
        pub stamps_taken: Signal<In, Bit>,
        prefix: Pattern<40> = Pattern::new(PREFIX.into()),
        further_bytes: Constant<Bits<6>> = Constant::new((BYTES - 1).to_bits()),
        /// This register and the next two are one shift register, whose lowest byte is on offer.
        head: Reg<Bits<40>>,
        exposure: Reg<Bits<128>>,
        second: Reg<Bits<96>>,
        left: Reg<Bits<6>>,
        /// A one for each byte that is still to come before the CRC starts.
        unchecked: Reg<Bits<3>>,
        beginning: Reg<Bit>,
        owed: Reg<Bit>,
        copying: Reg<Bit>,
        busy: Reg<Bit>,
        is_last: Reg<Bit>,
    }
}

ports!(Stamps {
    admitted,
    sends_pattern,
    counts,
    in_reset_frame,
    stamp_start,
    stamp_end,
    stamp_pps,
    pps_interval,
    stamps_busy,
    stamps,
    stamps_taken,
});

impl Logic for Stamps {
    #[hdl_gen]
    fn update(&mut self) {
        self.beginning.d.next = self.admitted.val() & !self.sends_pattern.val();
        self.copying.d.next = self.owed.q.val() & !self.in_reset_frame.val();
        self.owed.d.next = (self.beginning.q.val() & !self.busy.q.val() & !self.copying.q.val())
            | (self.owed.q.val() & self.in_reset_frame.val());
        if self.stamps_taken.val() {
            self.head.d.next = (self.head.q.val() >> 8)
                | (bit_cast::<40, 8>(self.exposure.q.val().get_bits::<8>(0)) << 32);
            self.exposure.d.next = (self.exposure.q.val() >> 8)
                | (bit_cast::<128, 8>(self.second.q.val().get_bits::<8>(0)) << 120);
            self.second.d.next = self.second.q.val() >> 8;
            self.left.d.next = self.left.q.val() - 1;
            self.unchecked.d.next = self.unchecked.q.val() >> 1;
            self.busy.d.next = !self.is_last.q.val();
        } else if self.copying.q.val() {
            self.exposure.d.next = bit_cast::<128, 64>(self.stamp_start.val())
                | (bit_cast::<128, 64>(self.stamp_end.val()) << 64);
            self.second.d.next = bit_cast::<96, 64>(self.stamp_pps.val())
                | (bit_cast::<96, 32>(self.pps_interval.val()) << 64);
            self.left.d.next = self.further_bytes.val();
            self.unchecked.d.next = 7.into();
            self.busy.d.next = true;
        } else if self.beginning.q.val() & !self.busy.q.val() {
            self.head.d.next = self.prefix.val()
                | (bit_cast::<40, 16>(self.counts.val().frames.get_bits::<16>(0)) << 24);
        }
        self.is_last.d.next = !self.copying.q.val() & !self.left.q.val().any();

        self.stamps.next.value = self.head.q.val().get_bits::<8>(0);
        self.stamps.next.offered = self.busy.q.val();
        self.stamps.next.checked = !self.unchecked.q.val().get_bit(0);
        self.stamps.next.last = self.is_last.q.val();
        self.stamps.next.for_viewer = true;
        self.stamps.next.grants = false;
        self.stamps.next.is_receipt = false;
        self.stamps_busy.next = self.busy.q.val();
    }
}
