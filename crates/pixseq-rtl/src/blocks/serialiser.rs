//! A serial address port: a clock, data lines and a load strobe.

use super::StepTimer;
use crate::hdl::*;

design_block! {
    /// Shifts several addresses out side by side, top bit first. The data and the load strobe
    /// change only as the serial clock falls. That clock is low for the first half of its period,
    /// and for the extra cycle of an odd period.
    pub struct Serialiser<const WORD: usize, const TIME: usize>(plan: &Plan, planned_period: Bits<TIME>, clocks: u64) as "serialiser" {
        /// The serial clock's period, in cycles.
        pub period: Signal<In, Bits<TIME>>,
        /// Starts a word. Assert it only while `ready` is high.
        pub start: Signal<In, Bit>,
        /// With `start`: the addresses, end to end.
        pub word: Signal<In, Bits<WORD>>,
        /// With `start`: the word's first clock also loads the addresses that were sent before it.
        pub with_load: Signal<In, Bit>,
        /// With `start`: send only that first clock.
        pub brief: Signal<In, Bit>,
        /// Nothing is being sent after this cycle.
        pub ready: Signal<Out, Bit>,
        /// The serial clock is high from the next cycle.
        pub rising: Signal<Out, Bit>,
        /// The serial clock.
        pub serial_clock: Signal<Out, Bit>,
        /// The load strobe.
        pub load: Signal<Out, Bit>,
        /// The top bit of each address is the bit being sent. Between words all bits are 0.
        pub shifted: Signal<Out, Bits<WORD>>,
        more_clocks: Constant<Bits<4>> = Constant::new((clocks - 1).into()),
        timer: StepTimer<TIME, 2> = StepTimer::named(
            plan,
            [("low_time", planned_period.to_u64().div_ceil(2)), ("high_time", planned_period.to_u64() / 2)],
        ),
        low_time: Reg<Bits<TIME>> = Reg::new(planned_period.to_u64().div_ceil(2).into()),
        low: Reg<Bit>,
        high: Reg<Bit>,
        /// The word's last clock is high, or no word is being sent.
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
        comment!("The shift register takes a word whenever one could start, so that start has");
        comment!("few flip-flops to reach.");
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
