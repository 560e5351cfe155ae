//! Carrying a commit out, or finding that there is no need.

use super::axi::{ADDRESS_BITS, Bus};
use crate::hdl::*;

design_block! {
    /// Holds a commit until the readout has come to rest, and then applies it. A commit that
    /// changes nothing is complete at once, so that it costs no frame.
    pub(crate) struct Commits(period_address: u32) as "commits" {
        pub bus: Signal<In, Bus>,
        /// What the addressed setting held before the write.
        pub word: Signal<In, Bits<32>>,
        /// A setting is being written.
        pub touched: Signal<In, Bit>,
        /// High for one cycle when the host commits.
        pub commit: Signal<In, Bit>,
        /// A commit must be carried out, even if it changes no setting.
        pub needed: Signal<In, Bit>,
        /// The readout is at rest and is being kept there, so the settings may change.
        pub safe: Signal<In, Bit>,
        /// A commit is waiting for that.
        pub waiting: Signal<Out, Bit>,
        /// High for one cycle to make every shadowed setting active.
        pub apply: Signal<Out, Bit>,
        /// With that: frame_period changes.
        pub retimed: Signal<Out, Bit>,
        /// High for one cycle as a commit of either kind is complete.
        pub committed: Signal<Out, Bit>,
        /// The address of the high word of frame_period.
        period_high: Pattern<ADDRESS_BITS> = Pattern::new(u64::from(period_address | 4).into()),
        /// This register and the next two describe the previous cycle's write.
        wrote: Reg<Bit>,
        differed: Reg<Bit>,
        at_period: Reg<Bit>,
        /// A write since the last commit has changed a setting.
        changed: Reg<Bit>,
        period_changed: Reg<Bit>,
        /// A commit would have something to do.
        has_work: Reg<Bit>,
        pending: Reg<Bit>,
        applying: Reg<Bit>,
        complete: Reg<Bit>,
        changes: Signal<Local, Bit>,
        goes_ahead: Signal<Local, Bit>,
    }
}

impl Logic for Commits {
    #[hdl_gen]
    fn update(&mut self) {
        self.wrote.d.next = self.touched.val();
        self.differed.d.next = self.bus.val().data != self.word.val();
        self.at_period.d.next = (self.bus.val().address | 4) == self.period_high.val();
        self.changes.next = self.wrote.q.val() & self.differed.q.val();
        self.changed.d.next = self.changes.val() | (self.changed.q.val() & !self.applying.q.val());
        self.period_changed.d.next = (self.changes.val() & self.at_period.q.val())
            | (self.period_changed.q.val() & !self.applying.q.val());
        self.has_work.d.next = self.changed.q.val() | self.needed.val();

        comment!(
            "Writing a setting withdraws a waiting commit, so half a change is never applied."
        );
        self.goes_ahead.next = self.pending.q.val() & self.safe.val() & !self.touched.val();
        self.pending.d.next = (self.commit.val() & self.has_work.q.val())
            | (self.pending.q.val() & !self.safe.val() & !self.touched.val());
        self.applying.d.next = self.goes_ahead.val();
        self.complete.d.next = self.goes_ahead.val()
            | (self.commit.val() & !self.has_work.q.val() & !self.pending.q.val());

        self.waiting.next = self.pending.q.val();
        self.apply.next = self.applying.q.val();
        self.retimed.next = self.applying.q.val() & self.period_changed.q.val();
        self.committed.next = self.complete.q.val();
    }
}
