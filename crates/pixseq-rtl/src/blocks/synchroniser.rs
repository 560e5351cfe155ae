//! Brings an asynchronous input into the clock domain.
//!
//! `templates/core.sdc` finds the first stage by its name, and by its instance's.

use crate::hdl::*;

design_block! {
    /// Two flip-flops for an asynchronous input. Their attributes are for Vivado, for Quartus, and
    /// for Synplify and its kin. A pulse shorter than a tick may be missed.
    pub struct Synchroniser() as "synchroniser" {
        pub raw: Signal<In, Bit>,
        pub level: Signal<Out, Bit>,
        metastable: Reg<Bit> = Reg::synchronising(),
        stable: Reg<Bit> = Reg::synchronising(),
    }
}

impl Logic for Synchroniser {
    #[hdl_gen]
    fn update(&mut self) {
        self.metastable.d.next = self.raw.val();
        self.stable.d.next = self.metastable.q.val();
        self.level.next = self.stable.q.val();
    }
}
