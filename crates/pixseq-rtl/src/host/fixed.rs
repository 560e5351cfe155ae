//! What stands in for the host when there are no registers.

use crate::blocks::HostSide;
use crate::hdl::*;

design_block! {
    /// With no registers there are no commands.
    pub(crate) struct FixedHost() as "no_host" {
        pub control: HostSide,
        pub clear_overflow: Signal<Out, Bit>,
    }
}

impl Logic for FixedHost {
    #[hdl_gen]
    fn update(&mut self) {
        self.control.enable.next = true;
        self.control.trigger.next = false;
        self.control.abort.next = false;
        self.control.hold.next = false;
        self.control.park.next = false;
        self.control.off.next = false;
        self.clear_overflow.next = false;
    }
}
