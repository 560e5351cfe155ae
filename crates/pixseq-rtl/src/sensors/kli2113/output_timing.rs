//! The reset and the two strobes of correlated double sampling (Figure 9).

use pixseq_plan::Plan;
use pixseq_plan::sensors::kli2113::INTERVAL_BITS;

use super::deadlines::Deadlines;
use crate::blocks::{PhaseTimer, phase_timer, with_registers};
use crate::hdl::*;

design_block! {
    /// After each fall of PHI2S: samples the video, resets the output and clamps its level for the
    /// next pixel. It runs to its end even if the register stops. Where the registers ask for more
    /// than a pixel holds, each edge comes at its deadline.
    pub(crate) struct OutputTiming(plan: &Plan) as "output_timing" {
        pub clock: Signal<In, Domain>,
        pub t_sample: Signal<In, Bits<INTERVAL_BITS>>,
        pub t_sd: Signal<In, Bits<INTERVAL_BITS>>,
        pub t_rst: Signal<In, Bits<INTERVAL_BITS>>,
        pub t_ref: Signal<In, Bits<INTERVAL_BITS>>,
        pub pixel_time: Signal<In, Bits<INTERVAL_BITS>>,
        pub between_pixels: Signal<In, Bit>,
        /// PHI2S is low from the next tick.
        pub dump: Signal<In, Bit>,
        pub sample: Signal<Out, Bit>,
        pub phi_r: Signal<Out, Bit>,
        pub clamp: Signal<Out, Bit>,
        pub idle: Signal<Out, Bit>,
        /// A deadline has moved an edge.
        pub limited: Signal<Out, Bit>,
        deadlines: Vec<Deadlines> = with_registers(plan, Deadlines::new),
        timer: PhaseTimer<INTERVAL_BITS, 4> = phase_timer(plan, ["t_sample", "t_sd", "t_rst", "t_ref"]),
        has_reference: Reg<Bit> = Reg::new(plan.settings["t_ref"] > 0),
        /// The phases, in their order.
        waiting: Reg<Bit> = Reg::new(true),
        video: Reg<Bit>,
        held: Reg<Bit>,
        reset: Reg<Bit>,
        reference: Reg<Bit>,
        /// The clock of the phases. Its reset returns them to waiting at the last deadline.
        phase_clock: Signal<Local, Domain>,
        /// The phase in progress is the pixel's last.
        ending: Signal<Local, Bit>,
        sample_over: Signal<Local, Bit>,
        reset_due: Signal<Local, Bit>,
        time_up: Signal<Local, Bit>,
        keep_clamp: Signal<Local, Bit>,
    }
}

impl Logic for OutputTiming {
    #[hdl_gen]
    fn update(&mut self) {
        self.sample_over.next = false;
        self.reset_due.next = false;
        self.time_up.next = false;
        self.keep_clamp.next = false;
        for guard in 0..self.deadlines.len() {
            self.sample_over.next = self.deadlines[guard].sample_over.val();
            self.reset_due.next = self.deadlines[guard].reset_due.val();
            self.time_up.next = self.deadlines[guard].time_up.val();
            self.keep_clamp.next = self.deadlines[guard].keep_clamp.val();
        }
        self.phase_clock.next = self.clock.val();
        self.phase_clock.next.rst = self.clock.val().rst | self.time_up.val();
        clock!(self, phase_clock, timer);
        dff_setup!(self, phase_clock, waiting, video, held, reset, reference);
        dff_setup!(self, clock, has_reference);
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
        self.ending.next =
            (self.reset.q.val() & !self.has_reference.q.val()) | self.reference.q.val();
        if self.timer.done.val() {
            self.video.d.next = self.waiting.q.val() & self.dump.val();
            self.held.d.next = self.video.q.val();
            self.reset.d.next = self.held.q.val();
            self.reference.d.next = self.reset.q.val() & self.has_reference.q.val();
            self.waiting.d.next = self.ending.val() | (self.waiting.q.val() & !self.dump.val());
        }

        self.sample.next = self.video.q.val() & !self.sample_over.val();
        self.phi_r.next =
            self.reset.q.val() | (self.reset_due.val() & (self.video.q.val() | self.held.q.val()));
        self.clamp.next = self.phi_r.val() | self.reference.q.val() | self.keep_clamp.val();
        self.idle.next = self.waiting.q.val();
        self.limited.next = (self.video.q.val() & self.sample_over.val())
            | (self.waiting.q.val() & self.keep_clamp.val())
            | (self.time_up.val()
                & !self.waiting.q.val()
                & !(self.timer.done.val() & self.ending.val()));

        for guard in 0..self.deadlines.len() {
            self.deadlines[guard].clock.next = self.clock.val();
            self.deadlines[guard].pixel_time.next = self.pixel_time.val();
            self.deadlines[guard].dump.next = self.dump.val() & self.waiting.q.val();
            self.deadlines[guard].idle.next = self.waiting.q.val();
            self.deadlines[guard].between_pixels.next = self.between_pixels.val();
            self.deadlines[guard].clamp.next = self.clamp.val();
        }
    }
}
