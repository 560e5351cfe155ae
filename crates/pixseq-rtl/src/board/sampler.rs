//! Samples the bits of the serial line.

use pixseq_spec::Ticks;

use super::BIT_BITS;
use crate::blocks::{Synchroniser, timer_of};
use crate::hdl::*;

design_block! {
    /// Receives bytes of eight bits, with no parity and one stop bit. It samples each bit in its
    /// middle.
    pub(crate) struct Sampler(bit: Ticks) as "sampler" {
        /// The serial line. May be asynchronous.
        pub line: Signal<In, Bit>,
        /// High for one cycle for each data bit, lowest bit first.
        pub bit_valid: Signal<Out, Bit>,
        /// With `bit_valid`: the bit.
        pub level: Signal<Out, Bit>,
        /// High for one cycle in the stop bit.
        pub byte_over: Signal<Out, Bit>,
        whole: Constant<Bits<BIT_BITS>> = Constant::new(bit.0.into()),
        half: Constant<Bits<BIT_BITS>> = Constant::new((bit.0 / 2).into()),
        space: Synchroniser = Synchroniser::new(),
        timer: Timer<BIT_BITS> = timer_of(bit.0).at_least_two(),
        /// One-hot: the bit whose middle comes next, from the start bit to the stop bit.
        place: Reg<Bits<10>>,
        receiving: Reg<Bit>,
        valid: Reg<Bit>,
        mark: Reg<Bit>,
        over: Reg<Bit>,
        goes_on: Signal<Local, Bit>,
    }
}

impl Logic for Sampler {
    #[hdl_gen]
    fn update(&mut self) {
        self.space.raw.next = !self.line.val();
        comment!("A start bit that has ended by its middle was a glitch.");
        if !self.receiving.q.val() | self.place.q.val().get_bit(0) {
            self.goes_on.next = self.space.level.val();
        } else {
            self.goes_on.next = !self.place.q.val().get_bit(9);
        }
        self.timer.start.next = self.timer.done.val() & self.goes_on.val();
        self.timer.pause.next = false;
        self.timer.ticks.next = self.half.val();
        if self.receiving.q.val() {
            self.timer.ticks.next = self.whole.val();
        }
        if self.timer.done.val() {
            self.receiving.d.next = self.goes_on.val();
            self.place.d.next = 1.into();
            if self.receiving.q.val() {
                self.place.d.next = self.place.q.val() << 1;
            }
        }
        self.mark.d.next = !self.space.level.val();
        self.over.d.next =
            self.timer.done.val() & self.receiving.q.val() & self.place.q.val().get_bit(9);
        self.valid.d.next = self.timer.done.val()
            & self.receiving.q.val()
            & !self.place.q.val().get_bit(0)
            & !self.place.q.val().get_bit(9);
        self.bit_valid.next = self.valid.q.val();
        self.level.next = self.mark.q.val();
        self.byte_over.next = self.over.q.val();
    }
}
