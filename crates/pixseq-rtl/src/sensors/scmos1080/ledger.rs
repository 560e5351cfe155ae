//! The frames that the sensor owes.

use pixseq_plan::sensors::scmos1080::LINE_BITS;

use super::registers::Settings;
use crate::blocks::timer_up_to;
use crate::hdl::*;

/// Eight lines: a row is out after three.
const PATIENCE_BITS: usize = LINE_BITS + 3;

design_block! {
    /// Counts the frames that have been asked for and have not ended, and gives up on them eight
    /// lines after the last row was read. With the global shutter, every other one is a reset frame.
    pub(crate) struct Ledger(plan: &Plan, planned: &Settings) as "frame_ledger" {
        pub t_line: Signal<In, Bits<LINE_BITS>>,
        pub settings: Signal<In, Settings>,
        pub asked: Signal<In, Bit>,
        pub row_read: Signal<In, Bit>,
        /// FRAME_VALID has fallen.
        pub arrived: Signal<In, Bit>,
        pub clear_timeout: Signal<In, Bit>,
        pub owed: Signal<Out, Bit>,
        /// More are owed than a working sensor ever does.
        pub full: Signal<Out, Bit>,
        /// The oldest that is owed is a reset frame.
        pub reset_frame: Signal<Out, Bit>,
        pub timed_out: Signal<Out, Bit>,
        patience: Timer<PATIENCE_BITS> = timer_up_to(plan, 8 * planned.t_line.to_u64()).at_least_two(),
        count: Reg<Bits<3>>,
        odd: Reg<Bit>,
        late: Reg<Bit>,
        paid: Signal<Local, Bit>,
        give_up: Signal<Local, Bit>,
    }
}

impl Logic for Ledger {
    #[hdl_gen]
    fn update(&mut self) {
        self.patience.start.next = self.row_read.val();
        self.patience.ticks.next = bit_cast::<PATIENCE_BITS, LINE_BITS>(self.t_line.val()) << 3;
        self.patience.pause.next = false;
        self.owed.next = self.count.q.val().any();
        self.full.next = self.count.q.val().get_bit(2);
        self.give_up.next = self.owed.val() & self.patience.done.val();

        comment!("Frames that are given up are written off one a tick, which keeps the pairs.");
        self.paid.next = self.owed.val() & (self.arrived.val() | self.give_up.val());
        if self.asked.val() & !self.paid.val() {
            self.count.d.next = self.count.q.val() + 1;
        } else if self.paid.val() & !self.asked.val() {
            self.count.d.next = self.count.q.val() - 1;
        }
        self.odd.d.next = self.settings.val().mode & (self.odd.q.val() ^ self.paid.val());
        self.late.d.next = self.give_up.val() | (self.late.q.val() & !self.clear_timeout.val());
        self.reset_frame.next = self.settings.val().mode & !self.odd.q.val();
        self.timed_out.next = self.late.q.val();
    }
}
