//! A setting's minimum, applied as the setting is committed.

use pixseq_spec::Ticks;

use crate::blocks::{MARGIN_BITS, margin_sign};
use crate::hdl::*;

design_block! {
    /// Stands between a shadow register and its active one, so that the sequencer never sees a value
    /// below the minimum.
    pub(crate) struct Floor<const N: usize>(minimum: Ticks) as "floor" {
        pub clock: Signal<In, Domain>,
        pub written: Signal<In, Bits<N>>,
        pub apply: Signal<In, Bit>,
        /// The larger of `written` and the minimum.
        pub allowed: Signal<Out, Bits<N>>,
        /// The last commit applied the minimum in place of a smaller value.
        pub limited: Signal<Out, Bit>,
        least: Constant<Bits<N>> = Constant::new(minimum.0.to_bits()),
        /// The bits that the minimum spans. In a smaller value the others are 0 already.
        low_bits: Constant<Bits<N>> = Constant::new(((minimum.0 + 1).next_power_of_two() - 1).to_bits()),
        raised: Reg<Bit>,
        upper: Signal<Local, Bits<N>>,
        sign: Constant<Bits<MARGIN_BITS>> = margin_sign(),
        margin: Signal<Local, Bits<MARGIN_BITS>>,
        too_small: Signal<Local, Bit>,
    }
}

impl<const N: usize> Logic for Floor<N> {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, raised);
        self.upper.next = self.written.val() & !self.low_bits.val();
        self.margin.next = bit_cast::<MARGIN_BITS, N>(self.written.val() & self.low_bits.val())
            - bit_cast::<MARGIN_BITS, N>(self.least.val());
        self.too_small.next = !self.upper.val().any() & (self.margin.val() & self.sign.val()).any();
        self.allowed.next = self.written.val();
        if self.too_small.val() {
            self.allowed.next = self.upper.val() | self.least.val();
        }
        if self.apply.val() {
            self.raised.d.next = self.too_small.val();
        }
        self.limited.next = self.raised.q.val();
    }
}
