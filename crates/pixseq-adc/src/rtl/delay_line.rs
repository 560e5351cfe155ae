//! A flag that is delayed by a number of steps.

use pixseq_rtl::hdl::*;

/// Bits in a number of steps.
pub(super) const DEPTH_BITS: usize = 5;

design_block! {
    /// A shift register of adjustable length. A flag enters at the chosen stage and moves down to
    /// stage 0, so the output needs no multiplexer.
    pub(crate) struct DelayLine<const STAGES: usize>(planned_depth: u64) as "delay_line" {
        /// The stage at which flags enter.
        pub depth: Signal<In, Bits<DEPTH_BITS>>,
        /// Moves every flag on by one stage.
        pub advance: Signal<In, Bit>,
        /// With `advance`: a flag enters.
        pub enter: Signal<In, Bit>,
        /// Without `advance`: empties stage 0.
        pub consume: Signal<In, Bit>,
        /// Stage 0 holds a flag.
        pub due: Signal<Out, Bit>,
        /// Some stage holds a flag.
        pub occupied: Signal<Out, Bit>,
        first_stage: Pattern<STAGES> = Pattern::new(1.into()),
        /// The chosen stage's bit.
        entry: Reg<Bits<STAGES>> = Reg::new((1_u64 << planned_depth).into()),
        stages: Reg<Bits<STAGES>>,
    }
}

impl<const STAGES: usize> Logic for DelayLine<STAGES> {
    #[hdl_gen]
    fn update(&mut self) {
        self.entry.d.next = self.first_stage.val() << self.depth.val();
        if self.advance.val() & self.enter.val() {
            self.stages.d.next = (self.stages.q.val() >> 1) | self.entry.q.val();
        } else if self.advance.val() {
            self.stages.d.next = self.stages.q.val() >> 1;
        } else if self.consume.val() {
            self.stages.d.next = self.stages.q.val() & !self.first_stage.val();
        }
        self.due.next = self.stages.q.val().get_bit(0);
        self.occupied.next = self.stages.q.val().any();
    }
}
