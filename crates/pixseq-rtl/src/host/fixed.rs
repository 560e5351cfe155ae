//! What stands in for the host in a core without registers.

use crate::blocks::HostOrders;
use crate::hdl::*;

design_block! {
    /// Without registers there are no commands, and frames are always enabled.
    pub(crate) struct FixedHost() as "no_host" {
        pub host: Signal<Out, HostOrders>,
        pub retimed: Signal<Out, Bit>,
        pub commands_clear_overflow: Signal<Out, Bit>,
    }
}

ports!(FixedHost { host, retimed, commands_clear_overflow });

impl Logic for FixedHost {
    #[hdl_gen]
    fn update(&mut self) {
        self.host.next.enable = true;
        self.host.next.trigger = false;
        self.host.next.abort = false;
        self.host.next.hold = false;
        self.host.next.park = false;
        self.host.next.off = false;
        self.host.next.off_grid = false;
        self.retimed.next = false;
        self.commands_clear_overflow.next = false;
    }
}
