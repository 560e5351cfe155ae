//! Keeps count of the frames that the sensor still has to send.

use pixseq_rtl::blocks::timer_up_to;
use pixseq_rtl::hdl::*;

use super::registers::Settings;
use crate::plan::LINE_BITS;

/// Bits in the time of eight lines. A working sensor has sent a row three lines after reading it.
const PATIENCE_BITS: usize = LINE_BITS + 3;

design_block! {
    /// Counts the frames that have been asked for and have not ended. It gives up on them eight
    /// lines after the last row was read. With the global shutter, every other frame is a reset
    /// frame.
    pub(crate) struct Ledger(plan: &Plan, planned: &Settings) as "frame_ledger" {
        /// The line time, in cycles.
        pub t_line: Signal<In, Bits<LINE_BITS>>,
        pub settings: Signal<In, Settings>,
        /// High for one cycle for each frame that is asked for.
        pub asked: Signal<In, Bit>,
        /// High for one cycle as the sensor starts to read a row.
        pub row_read: Signal<In, Bit>,
        /// FRAME_VALID has fallen.
        pub arrived: Signal<In, Bit>,
        /// Clears `timed_out`.
        pub clear_timeout: Signal<In, Bit>,
        /// At least one frame is outstanding.
        pub owed: Signal<Out, Bit>,
        /// More frames are outstanding than with any working sensor.
        pub full: Signal<Out, Bit>,
        /// The oldest outstanding frame is a reset frame.
        pub reset_frame: Signal<Out, Bit>,
        /// A frame has been given up.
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

        comment!("Frames that are given up leave the count one in each cycle, so that reset");
        comment!("frames and data frames stay paired.");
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
