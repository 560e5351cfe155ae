//! The reset and the two strobes of correlated double sampling (Figure 9).

use pixseq_rtl::blocks::with_registers;
use pixseq_rtl::hdl::*;

use super::deadlines::Deadlines;
use super::output_steps::OutputSteps;
use super::registers::Settings;
use crate::plan::INTERVAL_BITS;

design_block! {
    /// After each fall of PHI2S, samples the video level, resets the output, and clamps its level
    /// for the next pixel. This runs to its end even if the shift register stops. If the settings
    /// ask for more time than a pixel has, each edge comes at its deadline.
    pub(crate) struct OutputTiming(plan: &Plan, planned: &Settings) as "output_timing" {
        pub settings: Signal<In, Settings>,
        /// The length of a pixel, in cycles.
        pub pixel_time: Signal<In, Bits<INTERVAL_BITS>>,
        /// A LOG may fall with the next cycle.
        pub between_pixels: Signal<In, Bit>,
        /// PHI2S is low from the next cycle.
        pub dump: Signal<In, Bit>,
        /// The level for the sample strobe.
        pub sample: Signal<Out, Bit>,
        /// The level for PHIR.
        pub phi_r: Signal<Out, Bit>,
        /// The level for the clamp strobe.
        pub clamp: Signal<Out, Bit>,
        /// The pixel's pulses are over.
        pub idle: Signal<Out, Bit>,
        /// A deadline has moved an edge.
        pub limited: Signal<Out, Bit>,
        deadlines: Vec<Deadlines> = with_registers(plan, || Deadlines::new(plan, planned)),
        steps: OutputSteps = OutputSteps::new(plan, planned),
        has_reference: Reg<Bit> = Reg::new(planned.t_ref.to_u64() > 0),
        /// The step in progress is the pixel's last.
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
        self.has_reference.d.next = self.settings.val().t_ref.any();

        comment!("At the last deadline the steps go back to waiting, whichever they are in.");
        self.steps.clock.next.rst = self.clock.val().rst | self.time_up.val();
        self.steps.settings.next = self.settings.val();
        self.steps.dump.next = self.dump.val();
        self.steps.has_reference.next = self.has_reference.q.val();
        self.steps.start.next = self.dump.val() & self.steps.step.val().waiting;
        self.steps.proceed.next = true;
        self.ending.next = (self.steps.step.val().reset & !self.has_reference.q.val())
            | self.steps.step.val().reference;

        self.sample.next = self.steps.step.val().video & !self.sample_over.val();
        self.phi_r.next = self.steps.step.val().reset
            | (self.reset_due.val() & (self.steps.step.val().video | self.steps.step.val().held));
        self.clamp.next =
            self.phi_r.val() | self.steps.step.val().reference | self.keep_clamp.val();
        self.idle.next = self.steps.step.val().waiting;
        self.limited.next = (self.steps.step.val().video & self.sample_over.val())
            | (self.steps.step.val().waiting & self.keep_clamp.val())
            | (self.time_up.val()
                & !self.steps.step.val().waiting
                & !(self.steps.done.val() & self.ending.val()));

        for guard in 0..self.deadlines.len() {
            self.deadlines[guard].pixel_time.next = self.pixel_time.val();
            self.deadlines[guard].dump.next = self.dump.val() & self.steps.step.val().waiting;
            self.deadlines[guard].idle.next = self.steps.step.val().waiting;
            self.deadlines[guard].between_pixels.next = self.between_pixels.val();
            self.deadlines[guard].clamp.next = self.clamp.val();
        }
    }
}
