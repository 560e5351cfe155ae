//! Keeps a setting within limits that depend on other settings.

use crate::hdl::*;

/// Bits in the signed difference of two settings. Testing the sign of a difference takes fewer LUTs
/// than `<` or `>`.
pub const MARGIN_BITS: usize = 24;

/// A mask of the sign bit of such a difference.
pub fn margin_sign() -> Constant<Bits<MARGIN_BITS>> {
    Constant::new((1 << (MARGIN_BITS - 1)).into())
}

design_block! {
    /// Keeps a value between `least` and `most`. The comparisons are one cycle behind their inputs,
    /// so use it only for settings, which do not change while they are in use.
    pub struct Clamp<const N: usize>() as "clamp" {
        /// The value to limit.
        pub value: Signal<In, Bits<N>>,
        /// The smallest value allowed.
        pub least: Signal<In, Bits<N>>,
        /// The largest value allowed.
        pub most: Signal<In, Bits<N>>,
        /// `value`, or the limit that it is beyond.
        pub allowed: Signal<Out, Bits<N>>,
        /// `value` is beyond a limit.
        pub limited: Signal<Out, Bit>,
        sign: Constant<Bits<MARGIN_BITS>> = margin_sign(),
        /// value − least, which is negative if the value is too small.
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
