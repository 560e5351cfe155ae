//! One colour's LOG gate.

use pixseq_plan::{FRAME_BITS, Plan};

use crate::blocks::timer_for;
use crate::hdl::*;

design_block! {
    /// Lets one array collect light, from its own delay after the start of the line's exposure.
    pub(crate) struct Drain(plan: &Plan, delay_setting: &str) as "drain" {
        pub clock: Signal<In, Domain>,
        pub delay: Signal<In, Bits<FRAME_BITS>>,
        /// The line's exposure starts with the next tick.
        pub start: Signal<In, Bit>,
        /// It has started, and LOG may fall now.
        pub may_open: Signal<In, Bit>,
        /// LOG rises, unless `start` keeps it low.
        pub close: Signal<In, Bit>,
        /// LOG is low.
        pub open: Signal<Out, Bit>,
        timer: Timer<FRAME_BITS> = timer_for(plan, &[delay_setting]),
        delayed: Reg<Bit>,
        collecting: Reg<Bit>,
    }
}

impl Logic for Drain {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, timer);
        dff_setup!(self, clock, delayed, collecting);
        self.delayed.d.next = self.delay.val().any();
        self.timer.start.next = self.start.val() & self.delayed.q.val();
        self.timer.ticks.next = self.delay.val();
        self.timer.pause.next = false;
        if self.start.val() {
            self.collecting.d.next = !self.delayed.q.val();
        } else if self.close.val() {
            self.collecting.d.next = false;
        } else if self.may_open.val() & self.timer.done.val() {
            self.collecting.d.next = true;
        }
        self.open.next = self.collecting.q.val();
    }
}
