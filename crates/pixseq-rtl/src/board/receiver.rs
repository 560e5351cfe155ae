//! Assembles requests from the bits of the serial line.

use pixseq_spec::{Hertz, Ticks};

use super::crc::Crc;
use super::protocol::{REQUEST_BYTES, REQUEST_SYNC, RESIDUE, SILENCE};
use super::sampler::Sampler;
use crate::blocks::timer_of;
use crate::hdl::*;

design_block! {
    /// Waits for a sync byte, and passes on the request that follows if its CRC is right. After a
    /// long silence it waits for a sync byte again.
    pub(crate) struct Receiver(clock: Hertz, bit: Ticks) as "receiver" {
        /// The serial line. May be asynchronous.
        pub line: Signal<In, Bit>,
        /// High for one cycle when a request has arrived. The request then stays for at least the
        /// time of one byte.
        pub valid: Signal<Out, Bit>,
        pub request: Signal<Out, Bits<64>>,
        sync: Pattern<8> = Pattern::new(REQUEST_SYNC.to_bits()),
        last_byte: Constant<Bits<4>> = Constant::new((REQUEST_BYTES - 2).to_bits()),
        residue: Pattern<32> = Pattern::new(RESIDUE.into()),
        silence: Constant<Bits<32>> = Constant::new(clock.nearest(SILENCE).0.into()),
        sampler: Sampler = Sampler::new(bit),
        crc: Crc = Crc::new(),
        patience: Timer<32> = timer_of(clock.nearest(SILENCE).0).at_least_two(),
        recent: Reg<Bits<8>>,
        in_request: Reg<Bit>,
        /// The number of bytes since the sync byte.
        count: Reg<Bits<4>>,
        body: Reg<Bits<64>>,
        is_intact: Reg<Bit>,
        whole: Reg<Bit>,
        ending: Signal<Local, Bit>,
    }
}

impl Logic for Receiver {
    #[hdl_gen]
    fn update(&mut self) {
        self.sampler.line.next = self.line.val();
        self.patience.start.next = self.sampler.byte_over.val();
        self.patience.ticks.next = self.silence.val();
        self.patience.pause.next = false;
        self.crc.clear.next = !self.in_request.q.val();
        self.crc.step.next = self.sampler.bit_valid.val();
        self.crc.bit_in.next = self.sampler.level.val();
        self.is_intact.d.next = self.crc.value.val() == self.residue.val();

        if self.sampler.bit_valid.val() {
            self.recent.d.next = (bit_cast::<8, 1>(self.sampler.level.val().into()) << 7)
                | (self.recent.q.val() >> 1);
        }
        if self.sampler.bit_valid.val() & self.in_request.q.val() & !self.count.q.val().get_bit(3) {
            self.body.d.next = (bit_cast::<64, 1>(self.sampler.level.val().into()) << 63)
                | (self.body.q.val() >> 1);
        }
        self.ending.next = self.count.q.val() == self.last_byte.val();
        if !self.in_request.q.val() {
            self.count.d.next = 0.into();
            self.in_request.d.next =
                self.sampler.byte_over.val() & (self.recent.q.val() == self.sync.val());
        } else if self.sampler.byte_over.val() {
            self.count.d.next = self.count.q.val() + 1;
            self.in_request.d.next = !self.ending.val();
        } else if self.patience.done.val() {
            self.in_request.d.next = false;
        }
        self.whole.d.next =
            self.sampler.byte_over.val() & self.ending.val() & self.is_intact.q.val();
        self.valid.next = self.whole.q.val();
        self.request.next = self.body.q.val();
    }
}
