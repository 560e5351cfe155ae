//! The pins that convert a row and shift it out, and the check of ROW_DONE_N.

use pixseq_rtl::hdl::*;

use super::answer_delay::{AnswerDelay, length};
use super::registers::Settings;
use super::slot::Clocks;
use super::{ROW_BITS, clocks};
use crate::facts::SHIFT_PULSE;

design_block! {
    /// Drives the pins that convert a row and shift it out, and checks that ROW_DONE_N answers in
    /// time.
    pub(crate) struct RowPins() as "row_pins" {
        /// This part of the slot converts `row`.
        pub converting: Signal<In, Bit>,
        pub row: Signal<In, Bits<ROW_BITS>>,
        pub at: Signal<In, Clocks>,
        /// The row that was last converted is shifted out from the next cycle on.
        pub shift: Signal<In, Bit>,
        pub settings: Signal<In, Settings>,
        /// Clears `timed_out`.
        pub clear_timeout: Signal<In, Bit>,
        pub row_done_n: Signal<In, Bit>,
        /// A row has had no answer on ROW_DONE_N.
        pub timed_out: Signal<Out, Bit>,
        pub dark_off_en_n: Signal<Out, Bit>,
        pub row_addr: Signal<Out, Bits<ROW_BITS>>,
        pub row_strt_n: Signal<Out, Bit>,
        pub ld_shft_n: Signal<Out, Bit>,
        pub data_read_en_n: Signal<Out, Bit>,
        /// One more than the pulse's length, since the timer is done in its last cycle and that
        /// cycle ends the pulse.
        shift_ticks: Constant<Bits<8>> = clocks(SHIFT_PULSE + pixseq_spec::Ticks(1)),
        shifting: Timer<8>,
        /// The fixed delay is one cycle for the pin's flip-flop and one for the input's.
        answer: AnswerDelay<2, { length(2) }> = AnswerDelay::new(),
        /// ROW_DONE_N in the last three cycles, with the oldest in the top bit.
        done_n: Reg<Bits<3>>,
        unanswered: Reg<Bit>,
        dark_pin: Reg<Bit>,
        address_pins: Reg<Bits<ROW_BITS>>,
        start_pin: Reg<Bit>,
        load_pin: Reg<Bit>,
        read_pin: Reg<Bit>,
    }
}

impl Logic for RowPins {
    #[hdl_gen]
    fn update(&mut self) {
        self.shifting.start.next = self.shift.val();
        self.shifting.ticks.next = self.shift_ticks.val();
        self.shifting.pause.next = false;

        self.dark_pin.d.next = !self.settings.val().dark_offset;
        if self.converting.val() {
            self.address_pins.d.next = self.row.val();
        }
        self.start_pin.d.next = !(self.converting.val() & self.at.val().row_start);
        self.load_pin.d.next = self.shifting.done.val();
        self.read_pin.d.next = self.shifting.done.val();
        self.dark_off_en_n.next = self.dark_pin.q.val();
        self.row_addr.next = self.address_pins.q.val();
        self.row_strt_n.next = self.start_pin.q.val();
        self.ld_shft_n.next = self.load_pin.q.val();
        self.data_read_en_n.next = self.read_pin.q.val();

        comment!("The sensor answers after 128 or 129 clocks. Either way, ROW_DONE_N is high in");
        comment!("clock 129 and low in clock 131.");
        self.answer.pulse.next = self.converting.val() & self.at.val().last;
        self.answer.capture_delay.next = self.settings.val().capture_delay;
        self.done_n.d.next =
            (self.done_n.q.val() << 1) | bit_cast::<3, 1>(self.row_done_n.val().into());
        self.unanswered.d.next = (self.unanswered.q.val() & !self.clear_timeout.val())
            | (self.answer.delayed.val()
                & (self.done_n.q.val().get_bit(0) | !self.done_n.q.val().get_bit(2)));
        self.timed_out.next = self.unanswered.q.val();
    }
}
