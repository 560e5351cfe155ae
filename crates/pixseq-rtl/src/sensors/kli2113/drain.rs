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
        /// The delay no longer counts. Never with `start`.
        pub stop: Signal<In, Bit>,
        /// LOG is low.
        pub open: Signal<Out, Bit>,
        timer: Timer<FRAME_BITS> = timer_for(plan, &[delay_setting]).at_least_two(),
        is_long: Reg<Bit> = Reg::new(plan.settings[delay_setting] > 1),
        delayed: Reg<Bit> = Reg::new(plan.settings[delay_setting] > 0),
        collecting: Reg<Bit>,
    }
}

impl Logic for Drain {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, timer);
        dff_setup!(self, clock, is_long, delayed, collecting);
        self.is_long.d.next = (self.delay.val() >> 1).any();
        self.delayed.d.next = self.is_long.q.val() | self.delay.val().get_bit(0);
        self.timer.clock.next.rst = self.clock.val().rst | self.stop.val();
        self.timer.start.next = self.start.val() & self.timer.done.val() & self.is_long.q.val();
        self.timer.ticks.next = self.delay.val();
        self.timer.pause.next = false;
        self.collecting.d.next = (self.start.val() & !self.delayed.q.val())
            | (self.collecting.q.val() & !self.close.val())
            | (self.may_open.val() & self.timer.done.val() & self.delayed.q.val());
        self.open.next = self.collecting.q.val();
    }
}
