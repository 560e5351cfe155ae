//! An address port with a clock, data and a load strobe.

use pixseq_plan::Plan;

use super::PhaseTimer;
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
        /// The bit being sent is at the top of each address's place. Between words all are 0.
        pub shifted: Signal<Out, Bits<WORD>>,
        more_clocks: Constant<Bits<4>> = Constant::new((clocks - 1).into()),
        timer: PhaseTimer<TIME, 2> = PhaseTimer::new(plan, halves(plan, period_setting)),
        low_time: Reg<Bits<TIME>> = Reg::new(halves(plan, period_setting)[0].into()),
        low: Reg<Bit>,
        high: Reg<Bit>,
        /// The last clock is high, or there is none.
        ending: Reg<Bit> = Reg::new(true),
        loading: Reg<Bit>,
        clocks_left: Reg<Bits<4>>,
        bits: Reg<Bits<WORD>>,
    }
}

fn halves(plan: &Plan, period_setting: &str) -> [u64; 2] {
    let period = plan.settings[period_setting];
    [period.div_ceil(2), period / 2]
}

impl<const WORD: usize, const TIME: usize> Logic for Serialiser<WORD, TIME> {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, timer);
        dff_setup!(self, clock, low_time, low, high, ending, loading, clocks_left, bits);
        self.low_time.d.next = (self.period.val() >> 1) + (self.period.val() & 1);
        self.timer.length[0].next = self.low_time.q.val();
        self.timer.chosen[0].next = !self.low.q.val();
        self.timer.length[1].next = self.period.val() >> 1;
        self.timer.chosen[1].next = self.low.q.val();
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
