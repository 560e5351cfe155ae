//! Sends replies on the serial line.

use pixseq_spec::Ticks;

use super::BIT_BITS;
use super::crc::Crc;
use super::protocol::{REPLY_BYTES, REPLY_SYNC};
use crate::blocks::timer_of;
use crate::hdl::*;

design_block! {
    /// Sends a sync byte, a reply and its CRC.
    pub(crate) struct Sender(bit: Ticks) as "sender" {
        /// Starts a reply. Assert it only while `busy` is low.
        pub start: Signal<In, Bit>,
        pub reply: Signal<In, Bits<56>>,
        pub busy: Signal<Out, Bit>,
        /// The serial line.
        pub line: Signal<Out, Bit>,
        bit_time: Constant<Bits<BIT_BITS>> = Constant::new(bit.0.into()),
        sync: Pattern<64> = Pattern::new(REPLY_SYNC.to_bits()),
        last_byte: Constant<Bits<4>> = Constant::new((REPLY_BYTES - 1).to_bits()),
        timer: Timer<BIT_BITS> = timer_of(bit.0).at_least_two(),
        crc: Crc = Crc::new(),
        sending: Reg<Bit>,
        /// One-hot: the bit that comes next, from the start bit to the stop bit.
        place: Reg<Bits<10>> = Reg::new(1.into()),
        count: Reg<Bits<4>>,
        bits: Reg<Bits<64>>,
        /// High in the first cycle of each data bit.
        shifting: Reg<Bit>,
        /// The same, but not in the sync byte, which the CRC does not cover.
        checking: Reg<Bit>,
        mark: Reg<Bit> = Reg::new(true),
        is_data: Signal<Local, Bit>,
        /// The next bit to add to the CRC. While the CRC itself is sent, this is its own lowest
        /// bit, which only shifts it.
        plain: Signal<Local, Bit>,
    }
}

impl Logic for Sender {
    #[hdl_gen]
    fn update(&mut self) {
        self.timer.start.next = self.timer.done.val() & self.sending.q.val();
        self.timer.ticks.next = self.bit_time.val();
        self.timer.pause.next = false;
        self.is_data.next = !self.place.q.val().get_bit(0) & !self.place.q.val().get_bit(9);
        self.plain.next = self.bits.q.val().get_bit(0);
        if self.count.q.val().get_bit(3) {
            self.plain.next = self.crc.value.val().get_bit(0);
        }
        self.shifting.d.next = self.timer.done.val() & self.is_data.val();
        self.checking.d.next =
            self.timer.done.val() & self.is_data.val() & self.count.q.val().any();
        self.crc.clear.next = !self.sending.q.val();
        self.crc.step.next = self.checking.q.val();
        self.crc.bit_in.next = self.plain.val();

        if self.start.val() {
            self.bits.d.next = (bit_cast::<64, 56>(self.reply.val()) << 8) | self.sync.val();
        } else if self.shifting.q.val() {
            self.bits.d.next = self.bits.q.val() >> 1;
        }
        if !self.sending.q.val() {
            self.sending.d.next = self.start.val();
            self.count.d.next = 0.into();
        } else if self.timer.done.val() {
            self.place.d.next = (self.place.q.val() << 1) | (self.place.q.val() >> 9);
            self.mark.d.next = self.place.q.val().get_bit(9)
                | (self.is_data.val() & (self.plain.val() != self.count.q.val().get_bit(3)));
            if self.place.q.val().get_bit(9) {
                self.count.d.next = self.count.q.val() + 1;
                self.sending.d.next = self.count.q.val() != self.last_byte.val();
            }
        }
        self.busy.next = self.sending.q.val();
        self.line.next = self.mark.q.val();
    }
}
