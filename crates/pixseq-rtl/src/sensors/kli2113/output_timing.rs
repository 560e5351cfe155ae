//! The reset and the two strobes of correlated double sampling (Figure 9).

use pixseq_plan::Plan;
use pixseq_plan::sensors::kli2113::INTERVAL_BITS;

use crate::blocks::{PhaseTimer, phase_timer};
use crate::hdl::*;

design_block! {
    /// After each fall of PHI2S: samples the video, resets the output and clamps its level for the
    /// next pixel. It runs to its end even if the register stops, and ignores a fall before then.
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
        timer: PhaseTimer<INTERVAL_BITS, 4> = phase_timer(plan, ["t_sample", "t_sd", "t_rst", "t_ref"]),
        has_reference: Reg<Bit> = Reg::new(plan.settings["t_ref"] > 0),
        /// The phases, in their order.
        waiting: Reg<Bit> = Reg::new(true),
        video: Reg<Bit>,
        held: Reg<Bit>,
        reset: Reg<Bit>,
        reference: Reg<Bit>,
    }
}

impl Logic for OutputTiming {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, timer);
        dff_setup!(self, clock, has_reference, waiting, video, held, reset, reference);
        self.has_reference.d.next = self.t_ref.val().any();
        self.timer.start.next = self.dump.val() & self.waiting.q.val();
        self.timer.proceed.next = true;
        self.timer.length[0].next = self.t_sample.val();
        self.timer.chosen[0].next = self.waiting.q.val();
        self.timer.length[1].next = self.t_sd.val();
        self.timer.chosen[1].next = self.video.q.val();
        self.timer.length[2].next = self.t_rst.val();
        self.timer.chosen[2].next = self.held.q.val();
        self.timer.length[3].next = self.t_ref.val();
        self.timer.chosen[3].next = self.reset.q.val();
        if self.timer.done.val() {
            self.video.d.next = self.waiting.q.val() & self.dump.val();
            self.held.d.next = self.video.q.val();
            self.reset.d.next = self.held.q.val();
            self.reference.d.next = self.reset.q.val() & self.has_reference.q.val();
            self.waiting.d.next = (self.reset.q.val() & !self.has_reference.q.val())
                | self.reference.q.val()
                | (self.waiting.q.val() & !self.dump.val());
        }

        self.sample.next = self.video.q.val();
        self.phi_r.next = self.reset.q.val();
        self.clamp.next = self.reset.q.val() | self.reference.q.val();
        self.idle.next = self.waiting.q.val();
    }
}
