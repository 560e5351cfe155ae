//! An address port with a clock, data and a load strobe.

use super::StepTimer;
use crate::hdl::*;

design_block! {
    /// Shifts several addresses out side by side, top bit first. Data and load change only as the
    /// clock falls. The clock is low for the first half of its period, and for the odd tick.
    pub struct Serialiser<const WORD: usize, const TIME: usize>(plan: &Plan, planned_period: Bits<TIME>, clocks: u64) as "serialiser" {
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
        /// The bit being sent is at the top of each address's place. Between words all are 0.
        pub shifted: Signal<Out, Bits<WORD>>,
        more_clocks: Constant<Bits<4>> = Constant::new((clocks - 1).into()),
        timer: StepTimer<TIME, 2> = StepTimer::named(
            plan,
            [("low_time", planned_period.to_u64().div_ceil(2)), ("high_time", planned_period.to_u64() / 2)],
        ),
        low_time: Reg<Bits<TIME>> = Reg::new(planned_period.to_u64().div_ceil(2).into()),
        low: Reg<Bit>,
        high: Reg<Bit>,
        /// The last clock is high, or there is none.
        ending: Reg<Bit> = Reg::new(true),
        loading: Reg<Bit>,
        clocks_left: Reg<Bits<4>>,
        bits: Reg<Bits<WORD>>,
    }
}

impl<const WORD: usize, const TIME: usize> Logic for Serialiser<WORD, TIME> {
    #[hdl_gen]
    fn update(&mut self) {
        self.low_time.d.next = (self.period.val() >> 1) + (self.period.val() & 1);
        self.timer.length[0].next = self.low_time.q.val();
        self.timer.is_next[0].next = !self.low.q.val();
        self.timer.length[1].next = self.period.val() >> 1;
        self.timer.is_next[1].next = self.low.q.val();
        self.timer.start.next = self.start.val() | (self.high.q.val() & !self.ending.q.val());
        self.timer.proceed.next = true;

        if self.timer.done.val() {
            self.low.d.next = self.start.val() | (self.high.q.val() & !self.ending.q.val());
            self.high.d.next = self.low.q.val();
            self.ending.d.next = (self.ending.q.val() & !self.start.val())
                | (self.low.q.val() & !self.clocks_left.q.val().any());
            self.loading.d.next = (self.start.val() & self.with_load.val())
                | (self.loading.q.val() & self.low.q.val());
        }
        comment!("A word is taken whenever one could start, so that start reaches few flip-flops.");
        self.bits.clock.next.rst = false;
        if self.timer.done.val() & !self.low.q.val() {
            self.bits.d.next = self.bits.q.val() << 1;
            self.clocks_left.d.next = self.clocks_left.q.val() - 1;
            if self.ending.q.val() {
                self.bits.d.next = self.word.val();
                self.clocks_left.d.next = self.more_clocks.val();
                if self.brief.val() {
                    self.clocks_left.d.next = 0.into();
                }
            }
        }

        self.ready.next = self.timer.done.val() & self.ending.q.val();
        self.rising.next = self.timer.done.val() & self.low.q.val();
        self.serial_clock.next = self.high.q.val();
        self.load.next = self.loading.q.val();
        self.shifted.next = 0.into();
        if self.low.q.val() | self.high.q.val() {
            self.shifted.next = self.bits.q.val();
        }
    }
}
