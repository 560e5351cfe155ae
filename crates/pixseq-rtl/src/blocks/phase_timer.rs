//! One timer for the phases of a sequence.

use pixseq_plan::Plan;

use super::timer_up_to;
use crate::hdl::*;

design_block! {
    /// Times one of several lengths, and 0 lasts as long as 1. Which of them last a single tick is
    /// worked out beforehand, so the lengths must have been steady for a tick.
    pub(crate) struct PhaseTimer<const N: usize, const LENGTHS: usize>(plan: &Plan, planned: [u64; LENGTHS]) as "phase_timer" {
        pub clock: Signal<In, Domain>,
        pub length: [Signal<In, Bits<N>>; LENGTHS] = std::array::from_fn(|_| Signal::default()),
        pub chosen: [Signal<In, Bit>; LENGTHS] = std::array::from_fn(|_| Signal::default()),
        /// With `done`: begins the first length, which must be chosen. It may come late in the tick.
        pub start: Signal<In, Bit>,
        /// With `done`: begins any other length that is chosen.
        pub proceed: Signal<In, Bit>,
        pub done: Signal<Out, Bit>,
        timer: Timer<N> = timer_up_to(plan, planned.into_iter().fold(0, u64::max)).at_least_two(),
        is_long: [Reg<Bit>; LENGTHS] = planned.map(|ticks| Reg::new(ticks > 1)),
        /// is_long follows the lengths through a reset too.
        steady_clock: Signal<Local, Domain>,
        share: [Signal<Local, Bits<N>>; LENGTHS] = std::array::from_fn(|_| Signal::default()),
        ticks: [Signal<Local, Bits<N>>; LENGTHS] = std::array::from_fn(|_| Signal::default()),
        counts: [Signal<Local, Bit>; LENGTHS] = std::array::from_fn(|_| Signal::default()),
    }
}

impl<const N: usize, const LENGTHS: usize> Logic for PhaseTimer<N, LENGTHS> {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, timer);
        self.steady_clock.next = self.clock.val();
        self.steady_clock.next.rst = false;
        for index in 0..LENGTHS {
            self.is_long[index].clock.next = self.steady_clock.val();
            self.is_long[index].d.next = (self.length[index].val() >> 1).any();
            self.share[index].next = 0.into();
            if self.chosen[index].val() {
                self.share[index].next = self.length[index].val();
            }
        }
        self.ticks[0].next = self.share[0].val();
        self.counts[0].next = false;
        for index in 1..LENGTHS {
            self.ticks[index].next = self.ticks[index - 1].val() | self.share[index].val();
            self.counts[index].next = self.counts[index - 1].val()
                | (self.chosen[index].val() & self.is_long[index].q.val());
        }
        for last in (LENGTHS - 1)..LENGTHS {
            self.timer.ticks.next = self.ticks[last].val();
            self.timer.start.next = self.timer.done.val()
                & ((self.start.val() & self.is_long[0].q.val())
                    | (self.proceed.val() & self.counts[last].val()));
        }
        self.timer.pause.next = false;
        self.done.next = self.timer.done.val();
    }
}
