//! The time that the sensor's answer takes to reach the core.

use pixseq_rtl::hdl::*;

use crate::plan::DELAY_BITS;

/// The length of a delay line for `ticks` cycles plus the longest delay that a board may add.
pub(super) const fn length(ticks: usize) -> usize {
    ticks + (1 << DELAY_BITS) - 1
}

design_block! {
    /// Delays a pulse by a fixed number of cycles, plus the board's delay.
    pub(crate) struct AnswerDelay<const TICKS: usize, const LENGTH: usize>() as "answer_delay" {
        /// The cycles that the board adds.
        pub capture_delay: Signal<In, Bits<DELAY_BITS>>,
        pub pulse: Signal<In, Bit>,
        pub delayed: Signal<Out, Bit>,
        /// A pulse is in the delay line.
        pub busy: Signal<Out, Bit>,
        first_tap: Constant<Bits<4>> = Constant::new((TICKS - 1).to_bits()),
        line: Reg<Bits<LENGTH>>,
    }
}

impl<const TICKS: usize, const LENGTH: usize> Logic for AnswerDelay<TICKS, LENGTH> {
    #[hdl_gen]
    fn update(&mut self) {
        self.line.d.next =
            (self.line.q.val() << 1) | bit_cast::<LENGTH, 1>(self.pulse.val().into());
        self.delayed.next = (self.line.q.val()
            >> (self.first_tap.val() + bit_cast::<4, DELAY_BITS>(self.capture_delay.val())))
        .get_bit(0);
        self.busy.next = self.line.q.val().any();
    }
}
