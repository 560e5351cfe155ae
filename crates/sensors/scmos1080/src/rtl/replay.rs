//! Makes a raw line: its high-gain codes, and then its low-gain ones.

use pixseq_rtl::hdl::*;

use super::{BUS_BITS, CODE_BITS, WORD_INDEX_BITS};
use crate::facts::LANES;

const LOW_BITS: usize = CODE_BITS * LANES;

design_block! {
    /// Keeps the low-gain codes of a line, and straight after it gives them in the high gain's
    /// place, as if the line were twice as long.
    pub(crate) struct Replay() as "low_gain_replay" {
        /// `data` is a word of a line that is to be delivered raw.
        pub keep: Signal<In, Bit>,
        pub data: Signal<In, Bits<BUS_BITS>>,
        /// `codes` is a word that was kept.
        pub replaying: Signal<Out, Bit>,
        /// That word, or else `data`.
        pub codes: Signal<Out, Bits<BUS_BITS>>,
        line: Memory<WORD_INDEX_BITS, LOW_BITS> = Memory::new(vec![None; 1 << WORD_INDEX_BITS]),
        /// The words that have been kept, and those that have been given. Both wrap around.
        kept: Reg<Bits<WORD_INDEX_BITS>>,
        given: Reg<Bits<WORD_INDEX_BITS>>,
        following: Signal<Local, Bits<WORD_INDEX_BITS>>,
    }
}

impl Logic for Replay {
    #[hdl_gen]
    fn update(&mut self) {
        self.line.write.next = self.keep.val();
        self.line.write_address.next = self.kept.q.val();
        self.line.write_data.next =
            bit_cast::<LOW_BITS, CODE_BITS>(self.data.val().get_bits::<CODE_BITS>(11))
                | (bit_cast::<LOW_BITS, CODE_BITS>(self.data.val().get_bits::<CODE_BITS>(33))
                    << 11)
                | (bit_cast::<LOW_BITS, CODE_BITS>(self.data.val().get_bits::<CODE_BITS>(55))
                    << 22)
                | (bit_cast::<LOW_BITS, CODE_BITS>(self.data.val().get_bits::<CODE_BITS>(77))
                    << 33);
        if self.keep.val() {
            self.kept.d.next = self.kept.q.val() + 1;
        }

        self.replaying.next = !self.keep.val() & (self.given.q.val() != self.kept.q.val());
        self.following.next = self.given.q.val();
        self.codes.next = self.data.val();
        if self.replaying.val() {
            self.following.next = self.given.q.val() + 1;
            self.codes.next =
                bit_cast::<BUS_BITS, CODE_BITS>(self.line.read_data.val().get_bits::<CODE_BITS>(0))
                    | (bit_cast::<BUS_BITS, CODE_BITS>(
                        self.line.read_data.val().get_bits::<CODE_BITS>(11),
                    ) << 22)
                    | (bit_cast::<BUS_BITS, CODE_BITS>(
                        self.line.read_data.val().get_bits::<CODE_BITS>(22),
                    ) << 44)
                    | (bit_cast::<BUS_BITS, CODE_BITS>(
                        self.line.read_data.val().get_bits::<CODE_BITS>(33),
                    ) << 66);
        }
        self.given.d.next = self.following.val();
        self.line.read_address.next = self.following.val();
    }
}
