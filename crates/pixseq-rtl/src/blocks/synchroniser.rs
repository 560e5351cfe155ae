//! Brings an asynchronous input into the clock domain.

use crate::hdl::*;

design_block! {
    /// Two flip-flops for an asynchronous input.
    pub(crate) struct Synchroniser() as "synchroniser" {
        pub clock: Signal<In, Domain>,
        pub raw: Signal<In, Bit>,
        pub level: Signal<Out, Bit>,
        metastable: Reg<Bit>,
        stable: Reg<Bit>,
    }
}

impl Logic for Synchroniser {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, metastable, stable);
        self.metastable.d.next = self.raw.val();
        self.stable.d.next = self.metastable.q.val();
        self.level.next = self.stable.q.val();
    }
}
