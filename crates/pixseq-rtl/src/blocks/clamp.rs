//! A setting's limits, where they depend on other settings.

use crate::hdl::*;

/// Bits in the signed difference of two settings. Testing its sign takes fewer LUTs than `<` or `>`.
pub const MARGIN_BITS: usize = 24;

/// The mask of that difference's sign bit.
pub fn margin_sign() -> Constant<Bits<MARGIN_BITS>> {
    Constant::new((1 << (MARGIN_BITS - 1)).into())
}

design_block! {
    /// Keeps a value from `least` to `most`. The comparisons lag their inputs by a tick, so it is for
    /// settings, which stand still while they are in use.
    pub struct Clamp<const N: usize>() as "clamp" {
        pub value: Signal<In, Bits<N>>,
        pub least: Signal<In, Bits<N>>,
        pub most: Signal<In, Bits<N>>,
        pub allowed: Signal<Out, Bits<N>>,
        /// `allowed` is one of the limits, in place of `value`.
        pub limited: Signal<Out, Bit>,
        sign: Constant<Bits<MARGIN_BITS>> = margin_sign(),
        margin: Signal<Local, Bits<MARGIN_BITS>>,
        /// value − most − 1, written so that a constant `most` needs no inverters.
        excess: Signal<Local, Bits<MARGIN_BITS>>,
        below: Reg<Bit>,
        above: Reg<Bit>,
    }
}

impl<const N: usize> Logic for Clamp<N> {
    #[hdl_gen]
    fn update(&mut self) {
        self.margin.next = bit_cast::<MARGIN_BITS, N>(self.value.val())
            - bit_cast::<MARGIN_BITS, N>(self.least.val());
        self.excess.next = bit_cast::<MARGIN_BITS, N>(self.value.val())
            + !bit_cast::<MARGIN_BITS, N>(self.most.val());
        self.below.d.next = (self.margin.val() & self.sign.val()).any();
        self.above.d.next = !(self.excess.val() & self.sign.val()).any();
        if self.below.q.val() {
            self.allowed.next = self.least.val();
        } else if self.above.q.val() {
            self.allowed.next = self.most.val();
        } else {
            self.allowed.next = self.value.val();
        }
        self.limited.next = self.below.q.val() | self.above.q.val();
    }
}
