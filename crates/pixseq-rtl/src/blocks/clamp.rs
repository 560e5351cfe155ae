//! A setting's limits, where they depend on other settings.

use crate::hdl::*;

design_block! {
    /// Keeps a value from `least` to `most`. The comparisons lag their inputs by a tick, so it is for
    /// settings, which stand still while they are in use.
    pub(crate) struct Clamp<const N: usize>() as "clamp" {
        pub clock: Signal<In, Domain>,
        pub value: Signal<In, Bits<N>>,
        pub least: Signal<In, Bits<N>>,
        pub most: Signal<In, Bits<N>>,
        pub allowed: Signal<Out, Bits<N>>,
        /// `allowed` is one of the limits, in place of `value`.
        pub limited: Signal<Out, Bit>,
        below: Reg<Bit>,
        above: Reg<Bit>,
    }
}

impl<const N: usize> Logic for Clamp<N> {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, below, above);
        self.below.d.next = self.value.val() < self.least.val();
        self.above.d.next = self.value.val() > self.most.val();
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
