//! The transfer from the photodiodes to the shift register (Figure 9).

use pixseq_rtl::blocks::StepTimer;
use pixseq_rtl::hdl::*;

use super::registers::Settings;
use crate::plan::INTERVAL_BITS;

design_block! {
    /// Opens both transfer gates for t_pd, closes TG1 and waits t_tg1, then closes TG2 and waits
    /// t_tg2.
    pub(crate) struct Transfer(plan: &Plan, planned: &Settings) as "transfer_gates" {
        pub settings: Signal<In, Settings>,
        /// Starts a transfer. Assert it only while `active` is low.
        pub start: Signal<In, Bit>,
        /// A transfer is in progress.
        pub active: Signal<Out, Bit>,
        /// The level for TG1.
        pub tg1: Signal<Out, Bit>,
        /// The level for TG2.
        pub tg2: Signal<Out, Bit>,
        /// High in the last cycle of TG1, which is also the last of the exposure.
        pub closing: Signal<Out, Bit>,
        /// High in the last cycle of the transfer.
        pub ending: Signal<Out, Bit>,
        timer: StepTimer<INTERVAL_BITS, 3> = StepTimer::named(
            plan,
            [("t_pd", planned.t_pd.to_u64()), ("t_tg1", planned.t_tg1.to_u64()), ("t_tg2", planned.t_tg2.to_u64())],
        ),
        running: Reg<Bit>,
        /// TG1 is open.
        inner: Reg<Bit>,
        /// TG2 is open.
        outer: Reg<Bit>,
    }
}

impl Logic for Transfer {
    #[hdl_gen]
    fn update(&mut self) {
        self.timer.start.next = self.start.val();
        self.timer.proceed.next = true;
        self.timer.length[0].next = self.settings.val().t_pd;
        self.timer.is_next[0].next = !self.outer.q.val();
        self.timer.length[1].next = self.settings.val().t_tg1;
        self.timer.is_next[1].next = self.inner.q.val();
        self.timer.length[2].next = self.settings.val().t_tg2;
        self.timer.is_next[2].next = self.outer.q.val() & !self.inner.q.val();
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
