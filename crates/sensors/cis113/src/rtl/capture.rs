//! From the eight ADC channels to beats of the pixel stream.

use pixseq_plan::Adc;
use pixseq_rtl::hdl::*;

use super::scan::Tag;
use super::{Beat, DATA_BITS, PAIR_BITS, USER_BITS, WORD_BITS};
use crate::facts::OUTPUTS;

/// Bits in an address of the queue, which has room for every conversion that can be in the ADC.
const QUEUE_BITS: usize = Adc::LATENCY_BITS + 1;
/// Bits in an entry of the queue: a beat's columns, its rows, and whether it ends its line.
const TAG_BITS: usize = WORD_BITS + PAIR_BITS + 1;
const KEEP_BITS: usize = DATA_BITS / 8;

fn each_lane<const N: usize>(stride: usize, bits: u128) -> [Pattern<N>; OUTPUTS] {
    std::array::from_fn(|lane| Pattern::new((bits << (lane * stride)).to_bits()))
}

design_block! {
    /// Makes one beat of each conversion, with channel j in lane j. The position of its pixels
    /// waits in a queue while the ADC works, so the ADC's pipeline is emptied only once in each
    /// frame.
    ///
    /// In tuser, bit 0 marks a frame's first beat, bits 13:1 are the left half's row, and bits
    /// 26:14 are the right half's row. Each byte from bit 32 up is the column of one channel.
    pub(crate) struct Capture() as "capture" {
        pub codes: Signal<In, Bits<DATA_BITS>>,
        pub tag: Signal<In, Tag>,
        /// The ADC's codes are to be taken at the next clock edge.
        pub take: Signal<In, Bit>,
        /// With `take`: these codes belong to no pixel, and the frame is over.
        pub take_last: Signal<In, Bit>,
        pub beat: Signal<Out, Beat>,
        precharging: [Pattern<WORD_BITS>; OUTPUTS] = each_lane(8, 0xff),
        lane_bytes: [Pattern<KEEP_BITS>; OUTPUTS] = each_lane(2, 0b11),
        tags: Memory<QUEUE_BITS, TAG_BITS> = Memory::new(vec![None; 1 << QUEUE_BITS]),
        newest: Reg<Bits<QUEUE_BITS>>,
        oldest: Reg<Bits<QUEUE_BITS>>,
        held: Reg<Bits<DATA_BITS>>,
        taken: Reg<Bit>,
        first: Reg<Bit> = Reg::new(true),
        columns: Signal<Local, Bits<WORD_BITS>>,
        kept: [Signal<Local, Bits<KEEP_BITS>>; OUTPUTS],
    }
}

impl Logic for Capture {
    #[hdl_gen]
    fn update(&mut self) {
        self.tags.write.next = self.tag.val().valid;
        self.tags.write_address.next = self.newest.q.val();
        self.tags.write_data.next = (bit_cast::<TAG_BITS, WORD_BITS>(self.tag.val().columns) << 27)
            | (bit_cast::<TAG_BITS, PAIR_BITS>(self.tag.val().rows) << 1)
            | bit_cast::<TAG_BITS, 1>(self.tag.val().last.into());
        self.tags.read_address.next = self.oldest.q.val();
        if self.tag.val().valid {
            self.newest.d.next = self.newest.q.val() + 1;
        }
        if self.taken.q.val() {
            self.oldest.d.next = self.oldest.q.val() + 1;
        }

        self.taken.d.next = self.take.val() & !self.take_last.val();
        if self.take.val() {
            self.held.d.next = self.codes.val();
        }
        self.first.d.next =
            (self.take.val() & self.take_last.val()) | (self.first.q.val() & !self.taken.q.val());

        self.columns.next = self.tags.read_data.val().get_bits::<WORD_BITS>(27);
        for lane in 0..OUTPUTS {
            self.kept[lane].next = self.lane_bytes[lane].val();
            if (self.columns.val() & self.precharging[lane].val()) == self.precharging[lane].val() {
                self.kept[lane].next = 0.into();
            }
        }
        self.beat.next.valid = self.taken.q.val();
        self.beat.next.data = self.held.q.val();
        self.beat.next.keep = self.kept[0].val();
        for lane in 1..OUTPUTS {
            self.beat.next.keep = self.beat.val().keep | self.kept[lane].val();
        }
        self.beat.next.user = (bit_cast::<USER_BITS, WORD_BITS>(self.columns.val()) << 32)
            | (bit_cast::<USER_BITS, PAIR_BITS>(
                self.tags.read_data.val().get_bits::<PAIR_BITS>(1),
            ) << 1)
            | bit_cast::<USER_BITS, 1>(self.first.q.val().into());
        self.beat.next.last = self.tags.read_data.val().get_bit(0);
    }
}
