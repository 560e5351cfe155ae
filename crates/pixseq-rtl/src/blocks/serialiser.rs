//! An address port with a clock, data and a load strobe.

use pixseq_plan::Plan;

use super::timer_for;
use crate::hdl::*;

design_block! {
    /// Shifts several addresses out side by side, top bit first. Data and load change only as the
    /// clock falls. The clock is low for the first half of its period, and for the odd tick.
    pub(crate) struct Serialiser<const WORD: usize, const TIME: usize>(plan: &Plan, period_setting: &str, clocks: u64) as "serialiser" {
        pub clock: Signal<In, Domain>,
        pub period: Signal<In, Bits<TIME>>,
        /// Only with `ready`.
        pub start: Signal<In, Bit>,
        /// With `start`: the addresses, end to end.
        pub word: Signal<In, Bits<WORD>>,
        /// With `start`: the first clock also loads the addresses that were sent before.
        pub with_load: Signal<In, Bit>,
        /// With `start`: there is only that clock.
        pub brief: Signal<In, Bit>,
        /// Nothing is being sent after this tick.
        pub ready: Signal<Out, Bit>,
        /// The serial clock is high from the next tick.
        pub rising: Signal<Out, Bit>,
        pub serial_clock: Signal<Out, Bit>,
        pub load: Signal<Out, Bit>,
        /// The bit being sent is at the top of each address's place.
        pub shifted: Signal<Out, Bits<WORD>>,
        more_clocks: Constant<Bits<4>> = Constant::new((clocks - 1).into()),
        timer: Timer<TIME> = timer_for(plan, &[period_setting]),
        active: Reg<Bit>,
        high: Reg<Bit>,
        loading: Reg<Bit>,
        clocks_left: Reg<Bits<4>>,
        bits: Reg<Bits<WORD>>,
        falling: Signal<Local, Bit>,
        next_bit: Signal<Local, Bit>,
    }
}

impl<const WORD: usize, const TIME: usize> Logic for Serialiser<WORD, TIME> {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, timer);
        dff_setup!(self, clock, active, high, loading, clocks_left, bits);
        self.rising.next = self.timer.done.val() & self.active.q.val() & !self.high.q.val();
        self.falling.next = self.timer.done.val() & self.high.q.val();
        self.next_bit.next = self.falling.val() & self.clocks_left.q.val().any();
        self.ready.next = !self.active.q.val() | (self.falling.val() & !self.next_bit.val());

        self.timer.start.next = self.start.val() | self.rising.val() | self.next_bit.val();
        self.timer.pause.next = false;
        if self.rising.val() {
            self.timer.ticks.next = self.period.val() >> 1;
        } else {
            self.timer.ticks.next = self.period.val() - (self.period.val() >> 1);
        }

        self.active.d.next = self.start.val() | !self.ready.val();
        self.high.d.next = self.rising.val() | (self.high.q.val() & !self.falling.val());
        self.loading.d.next = (self.start.val() & self.with_load.val())
            | (self.loading.q.val() & !self.falling.val());
        if self.start.val() {
            self.bits.d.next = self.word.val();
            if self.brief.val() {
                self.clocks_left.d.next = 0.into();
            } else {
                self.clocks_left.d.next = self.more_clocks.val();
            }
        } else if self.next_bit.val() {
            self.bits.d.next = self.bits.q.val() << 1;
            self.clocks_left.d.next = self.clocks_left.q.val() - 1;
        }

        self.serial_clock.next = self.high.q.val();
        self.load.next = self.loading.q.val();
        self.shifted.next = self.bits.q.val();
    }
}
