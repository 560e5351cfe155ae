//! The checksum of the serial messages.

use super::protocol::POLYNOMIAL;
use crate::hdl::*;

design_block! {
    /// The CRC-32 of Ethernet and zlib, one bit at a time.
    pub(crate) struct Crc() as "crc" {
        /// Starts a new message.
        pub clear: Signal<In, Bit>,
        /// Adds `bit_in` to the message.
        pub step: Signal<In, Bit>,
        pub bit_in: Signal<In, Bit>,
        /// The CRC register, without the final inversion.
        pub value: Signal<Out, Bits<32>>,
        polynomial: Pattern<32> = Pattern::new(POLYNOMIAL.into()),
        remainder: Reg<Bits<32>> = Reg::new(!Bits::default()),
    }
}

impl Logic for Crc {
    #[hdl_gen]
    fn update(&mut self) {
        self.remainder.clock.next.rst = self.clock.val().rst | self.clear.val();
        if self.step.val() {
            self.remainder.d.next = self.remainder.q.val() >> 1;
            if self.remainder.q.val().get_bit(0) != self.bit_in.val() {
                self.remainder.d.next = (self.remainder.q.val() >> 1) ^ self.polynomial.val();
            }
        }
        self.value.next = self.remainder.q.val();
    }
}
