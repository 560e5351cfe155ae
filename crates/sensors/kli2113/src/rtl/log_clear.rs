//! The wait between the last LOG's fall and TG1's rise (`t_log2` of Table 10).

use pixseq_rtl::hdl::*;

use crate::facts::T_LOG2_MIN;

/// Enough bits to count `t_log2` at the fastest clock.
const COUNT_BITS: usize = 9;

fn t_log2(plan: &Plan) -> u64 {
    plan.clock.at_least(T_LOG2_MIN).0
}

design_block! {
    /// Delays a transfer until every LOG has been low for the minimum of t_log2. If a colour's LOG
    /// is still high when the exposure time has passed, it also ends that colour's delay.
    pub(crate) struct LogClear(plan: &Plan) as "log_clear_wait" {
        /// Every LOG is low.
        pub all_open: Signal<In, Bit>,
        /// The exposure time has passed, so the transfer should start.
        pub transfer_due: Signal<In, Bit>,
        /// Every LOG has been low for long enough.
        pub may_transfer: Signal<Out, Bit>,
        /// Ends the colours' delays.
        pub end_delays: Signal<Out, Bit>,
        /// A transfer is being delayed.
        pub limited: Signal<Out, Bit>,
        is_one_tick: Constant<Bit> = Constant::new(t_log2(plan) == 1),
        /// t_log2 − 2, since the count starts one cycle after the fall and `cleared` adds another.
        last_count: Constant<Bits<COUNT_BITS>> = Constant::new(t_log2(plan).saturating_sub(2).to_bits()),
        /// A mask of the bits that the count needs at this clock. There is always at least one, since
        /// the proofs refer to the count.
        count_bits: Constant<Bits<COUNT_BITS>> = Constant::new((t_log2(plan).max(2).next_power_of_two() - 1).to_bits()),
        /// The number of cycles with every LOG low, until `cleared` is set.
        count: Reg<Bits<COUNT_BITS>>,
        cleared: Reg<Bit>,
        overdue: Reg<Bit>,
    }
}

impl Logic for LogClear {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("The count needs no reset: in a reset no LOG is open, which clears it.");
        self.count.clock.next.rst = false;
        self.count.d.next = 0.into();
        if self.all_open.val() & !self.cleared.q.val() {
            self.count.d.next = (self.count.q.val() + 1) & self.count_bits.val();
        }
        self.cleared.d.next = self.all_open.val()
            & (self.cleared.q.val() | (self.count.q.val() == self.last_count.val()));
        self.overdue.d.next = self.transfer_due.val() & !self.all_open.val();
        self.may_transfer.next =
            self.cleared.q.val() | (self.is_one_tick.val() & self.all_open.val());
        self.end_delays.next = self.overdue.q.val();
        self.limited.next = self.transfer_due.val() & !self.may_transfer.val();
    }
}
