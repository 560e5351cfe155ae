//! Follows a sweep of the sensor's row decoder, which the core cannot see.

use pixseq_rtl::blocks::timer_for;
use pixseq_rtl::hdl::*;

use super::registers::Settings;
use crate::plan::{LINE_BITS, ROW_BITS};

design_block! {
    /// Counts through the window's rows, one line time each, as the sensor does after an edge of
    /// EXT_TRIGGER.
    pub(crate) struct Sweep(plan: &Plan, planned: &Settings) as "row_sweep" {
        /// The line time, in cycles.
        pub t_line: Signal<In, Bits<LINE_BITS>>,
        /// The number of rows, less one.
        pub more_rows: Signal<In, Bits<ROW_BITS>>,
        /// Starts a sweep.
        pub start: Signal<In, Bit>,
        /// A row starts with the next cycle.
        pub step: Signal<Out, Bit>,
        /// The last row has started.
        pub on_last: Signal<Out, Bit>,
        /// The last row ends with this cycle, or has ended.
        pub free: Signal<Out, Bit>,
        timer: Timer<LINE_BITS> = timer_for(plan, planned.t_line).at_least_two(),
        rows_left: Reg<Bits<ROW_BITS>>,
    }
}

impl Logic for Sweep {
    #[hdl_gen]
    fn update(&mut self) {
        self.on_last.next = !self.rows_left.q.val().any();
        self.free.next = self.timer.done.val() & self.on_last.val();
        self.step.next = self.start.val() | (self.timer.done.val() & !self.on_last.val());
        self.timer.start.next = self.step.val();
        self.timer.ticks.next = self.t_line.val();
        self.timer.pause.next = false;
        if self.start.val() {
            self.rows_left.d.next = self.more_rows.val();
        } else if self.step.val() {
            self.rows_left.d.next = self.rows_left.q.val() - 1;
        }
    }
}
