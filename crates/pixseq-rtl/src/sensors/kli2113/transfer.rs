//! The transfer from the photodiodes to the shift register (Figure 9).

use pixseq_plan::Plan;
use pixseq_plan::sensors::kli2113::INTERVAL_BITS;

use crate::blocks::{PhaseTimer, phase_timer};
use crate::hdl::*;

design_block! {
    /// Opens both transfer gates, closes TG1, closes TG2 and waits.
    pub(crate) struct Transfer(plan: &Plan) as "transfer" {
        pub clock: Signal<In, Domain>,
        pub t_pd: Signal<In, Bits<INTERVAL_BITS>>,
        pub t_tg1: Signal<In, Bits<INTERVAL_BITS>>,
        pub t_tg2: Signal<In, Bits<INTERVAL_BITS>>,
        /// Only while not `active`.
        pub start: Signal<In, Bit>,
        pub active: Signal<Out, Bit>,
        pub tg1: Signal<Out, Bit>,
        pub tg2: Signal<Out, Bit>,
        /// The last tick of tg1, and so of the exposure.
        pub closing: Signal<Out, Bit>,
        /// The last tick of all.
        pub ending: Signal<Out, Bit>,
        timer: PhaseTimer<INTERVAL_BITS, 3> = phase_timer(plan, ["t_pd", "t_tg1", "t_tg2"]),
        running: Reg<Bit>,
        inner: Reg<Bit>,
        outer: Reg<Bit>,
    }
}

impl Logic for Transfer {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, timer);
        dff_setup!(self, clock, running, inner, outer);
        self.timer.start.next = self.start.val();
        self.timer.proceed.next = true;
        self.timer.length[0].next = self.t_pd.val();
        self.timer.chosen[0].next = !self.outer.q.val();
        self.timer.length[1].next = self.t_tg1.val();
        self.timer.chosen[1].next = self.inner.q.val();
        self.timer.length[2].next = self.t_tg2.val();
        self.timer.chosen[2].next = self.outer.q.val() & !self.inner.q.val();
        if self.timer.done.val() {
            self.inner.d.next = self.start.val();
            self.outer.d.next = self.start.val() | self.inner.q.val();
            self.running.d.next = self.start.val() | self.outer.q.val();
        }

        self.active.next = self.running.q.val();
        self.tg1.next = self.inner.q.val();
        self.tg2.next = self.outer.q.val();
        self.closing.next = self.timer.done.val() & self.inner.q.val();
        self.ending.next = self.timer.done.val() & self.running.q.val() & !self.outer.q.val();
    }
}
