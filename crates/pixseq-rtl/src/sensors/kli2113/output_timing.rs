//! The reset and the two strobes of correlated double sampling (Figure 9).

use pixseq_plan::Plan;
use pixseq_plan::sensors::kli2113::INTERVAL_BITS;

use crate::blocks::timer_for;
use crate::hdl::*;

#[derive(Clone, Copy, Debug, PartialEq, LogicState)]
enum Phase {
    Waiting,
    Video,
    Held,
    Reset,
    Reference,
}

design_block! {
    /// After each fall of PHI2S: samples the video, resets the output and clamps its level for the
    /// next pixel. It runs to its end even if the register stops, and the next fall cuts it short.
    pub(crate) struct OutputTiming(plan: &Plan) as "output_timing" {
        pub clock: Signal<In, Domain>,
        pub t_sample: Signal<In, Bits<INTERVAL_BITS>>,
        pub t_sd: Signal<In, Bits<INTERVAL_BITS>>,
        pub t_rst: Signal<In, Bits<INTERVAL_BITS>>,
        pub t_ref: Signal<In, Bits<INTERVAL_BITS>>,
        /// PHI2S is low from the next tick.
        pub dump: Signal<In, Bit>,
        pub sample: Signal<Out, Bit>,
        pub phi_r: Signal<Out, Bit>,
        pub clamp: Signal<Out, Bit>,
        pub idle: Signal<Out, Bit>,
        timer: Timer<INTERVAL_BITS> = timer_for(plan, &["t_sample", "t_sd", "t_rst", "t_ref"]),
        phase: Reg<Phase>,
        following: Signal<Local, Phase>,
    }
}

impl Logic for OutputTiming {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, timer);
        dff_setup!(self, clock, phase);
        self.following.next = Phase::Waiting;
        self.timer.ticks.next = self.t_ref.val();
        if self.dump.val() {
            self.following.next = Phase::Video;
            self.timer.ticks.next = self.t_sample.val();
        } else if self.phase.q.val() == Phase::Video {
            self.following.next = Phase::Held;
            self.timer.ticks.next = self.t_sd.val();
        } else if self.phase.q.val() == Phase::Held {
            self.following.next = Phase::Reset;
            self.timer.ticks.next = self.t_rst.val();
        } else if (self.phase.q.val() == Phase::Reset) & self.t_ref.val().any() {
            self.following.next = Phase::Reference;
        }
        self.timer.start.next =
            self.dump.val() | (self.timer.done.val() & (self.following.val() != Phase::Waiting));
        self.timer.pause.next = false;
        if self.dump.val() | self.timer.done.val() {
            self.phase.d.next = self.following.val();
        }

        self.sample.next = self.phase.q.val() == Phase::Video;
        self.phi_r.next = self.phase.q.val() == Phase::Reset;
        self.clamp.next = self.phi_r.val() | (self.phase.q.val() == Phase::Reference);
        self.idle.next = self.phase.q.val() == Phase::Waiting;
    }
}
