//! One timer for all the steps of a sequence.

use super::timer_up_to;
use crate::hdl::*;

design_block! {
    /// Times one of several lengths. A length of 0 lasts one cycle, as a length of 1 does.
    ///
    /// A step of one cycle needs no count, so the timer only starts for a length that is long: 2 or
    /// more. That is worked out beforehand, so each length must have been steady for a cycle.
    pub struct StepTimer<const N: usize, const LENGTHS: usize>(plan: &Plan, planned: [u64; LENGTHS]) as "step_timer" {
        /// The lengths, in clock cycles.
        pub length: [Signal<In, Bits<N>>; LENGTHS] = std::array::from_fn(|_| default_field()),
        /// For each length: it is the one that the next step lasts. At most one may be high.
        pub is_next: [Signal<In, Bit>; LENGTHS] = std::array::from_fn(|_| default_field()),
        /// With `done`: begins the first length, which must be next. It may come late in the cycle.
        pub start: Signal<In, Bit>,
        /// With `done`: begins any other length that is next.
        pub proceed: Signal<In, Bit>,
        /// This is the step's last cycle, or no step is being timed.
        pub done: Signal<Out, Bit>,

        timer: Timer<N> = timer_up_to(plan, planned.into_iter().fold(0, u64::max)).at_least_two(),
        is_long: [Reg<Bit>; LENGTHS] = planned.map(|ticks| Reg::new(ticks > 1)),
        /// is_long is never reset, so that it is right for the first step after a reset.
        steady_clock: Signal<Local, Domain>,
        /// Each length if it is next, and otherwise 0.
        if_next: [Signal<Local, Bits<N>>; LENGTHS] = std::array::from_fn(|_| default_field()),
        next_length: Signal<Local, Bits<N>>,
        /// A length other than the first is next, and it needs the timer.
        other_counts: Signal<Local, Bit>,
    }
}

impl<const N: usize, const LENGTHS: usize> StepTimer<N, LENGTHS> {
    /// A timer for `lengths`: the name that each has in the Verilog, and its planned value.
    pub fn named(plan: &Plan, lengths: [(&str, u64); LENGTHS]) -> Self {
        let mut timer = Self::new(plan, lengths.map(|(_, ticks)| ticks));
        name_lengths(&mut timer.about, &lengths);
        timer
    }
}

fn name_lengths(about: &mut About, lengths: &[(&str, u64)]) {
    for (index, (name, _)) in lengths.iter().enumerate() {
        about.name_element("length", index, name);
        for field in ["is_next", "is_long", "if_next"] {
            about.name_element(field, index, &format!("{name}_{field}"));
        }
    }
}

impl<const N: usize, const LENGTHS: usize> Logic for StepTimer<N, LENGTHS> {
    #[hdl_gen]
    fn update(&mut self) {
        self.steady_clock.next = self.clock.val();
        self.steady_clock.next.rst = false;
        for index in 0..LENGTHS {
            self.is_long[index].clock.next = self.steady_clock.val();
            self.is_long[index].d.next = (self.length[index].val() >> 1).any();
            self.if_next[index].next = 0.into();
            if self.is_next[index].val() {
                self.if_next[index].next = self.length[index].val();
            }
        }
        self.next_length.next = self.if_next[0].val();
        self.other_counts.next = false;
        for index in 1..LENGTHS {
            self.next_length.next = self.next_length.val() | self.if_next[index].val();
            self.other_counts.next =
                self.other_counts.val() | (self.is_next[index].val() & self.is_long[index].q.val());
        }
        self.timer.ticks.next = self.next_length.val();
        self.timer.start.next = self.timer.done.val()
            & ((self.start.val() & self.is_long[0].q.val())
                | (self.proceed.val() & self.other_counts.val()));
        self.timer.pause.next = false;
        self.done.next = self.timer.done.val();
    }
}
