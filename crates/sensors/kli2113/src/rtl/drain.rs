//! One colour's LOG gate.

use pixseq_plan::FRAME_BITS;
use pixseq_rtl::blocks::timer_for;
use pixseq_rtl::hdl::*;

record! {
    /// What the lines ask of all three LOG gates.
    pub(crate) struct GateOrders {
        /// The line's exposure starts with the next cycle.
        start: Bit,
        /// The exposure has started, and LOG may fall now.
        may_open: Bit,
        /// LOG rises, unless start keeps it low.
        close: Bit,
    }
}

design_block! {
    /// Drives one colour's LOG gate. That colour collects light from its own delay after the start
    /// of the line's exposure.
    pub(crate) struct Drain(plan: &Plan, planned_delay: Bits<FRAME_BITS>) as "log_gate" {
        /// That delay, in cycles.
        pub delay: Signal<In, Bits<FRAME_BITS>>,
        pub gates: Signal<In, GateOrders>,
        /// Ends the delay early. Never assert it together with `gates_start`.
        pub stop: Signal<In, Bit>,
        /// LOG is low, so the photodiodes collect light.
        pub open: Signal<Out, Bit>,
        timer: Timer<FRAME_BITS> = timer_for(plan, planned_delay).at_least_two(),
        is_long: Reg<Bit> = Reg::new(planned_delay.to_u64() > 1),
        delayed: Reg<Bit> = Reg::new(planned_delay.to_u64() > 0),
        collecting: Reg<Bit>,
    }
}

impl Logic for Drain {
    #[hdl_gen]
    fn update(&mut self) {
        self.is_long.d.next = (self.delay.val() >> 1).any();
        self.delayed.d.next = self.is_long.q.val() | self.delay.val().get_bit(0);
        self.timer.clock.next.rst = self.clock.val().rst | self.stop.val();
        self.timer.start.next =
            self.gates.val().start & self.timer.done.val() & self.is_long.q.val();
        self.timer.ticks.next = self.delay.val();
        self.timer.pause.next = false;
        self.collecting.d.next = (self.gates.val().start & !self.delayed.q.val())
            | (self.collecting.q.val() & !self.gates.val().close)
            | (self.gates.val().may_open & self.timer.done.val() & self.delayed.q.val());
        self.open.next = self.collecting.q.val();
    }
}
