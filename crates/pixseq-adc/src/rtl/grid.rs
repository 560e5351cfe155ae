//! The beat that an ADC's cycles start on.

use pixseq_plan::Adc;
use pixseq_rtl::Marks;
use pixseq_rtl::blocks::{StepTimer, timer_up_to};
use pixseq_rtl::hdl::*;

use super::{Settings, TIME};

design_block! {
    /// Beats once in each pixel time, whether or not there are pixels, and keeps in step with the
    /// sensor's sync marks.
    ///
    /// A mark that is out of step starts the count again, so one beat comes late by less than a
    /// pixel. No beat is ever early, so no limit of the ADC is broken.
    pub(crate) struct Grid(plan: &Plan, planned: &Settings, adc: &Adc) as "pixel_grid" {
        pub marks: Signal<In, Marks>,
        pub settings: Signal<In, Settings>,
        /// Starts a cycle of the ADC. It comes adc_phase + 1 cycles after a mark that is in step.
        pub beat: Signal<Out, Bit>,
        /// Takes the place of the beat for a mark that is out of step.
        pub moved: Signal<Out, Bit>,
        phase: StepTimer<TIME, 1> = StepTimer::named(plan, [("phase", planned.adc_phase.to_u64())]),
        period: Timer<TIME> = timer_up_to(plan, adc.pixel.0).at_least_two(),
        /// A mark is waiting for adc_phase to pass.
        waiting: Reg<Bit>,
        on_time: Reg<Bit>,
        off_time: Reg<Bit>,
        marked: Signal<Local, Bit>,
    }
}

impl Logic for Grid {
    #[hdl_gen]
    fn update(&mut self) {
        self.phase.length[0].next = self.settings.val().adc_phase;
        self.phase.is_next[0].next = true;
        self.phase.start.next = self.marks.val().sync;
        self.phase.proceed.next = false;
        if self.phase.done.val() {
            self.waiting.d.next = self.marks.val().sync;
        }
        self.marked.next = self.waiting.q.val() & self.phase.done.val();

        self.period.start.next = self.marked.val() | self.period.done.val();
        self.period.ticks.next = self.marks.val().pixel_time;
        self.period.pause.next = false;
        self.on_time.d.next = self.period.done.val();
        self.off_time.d.next = self.marked.val() & !self.period.done.val();
        self.beat.next = self.on_time.q.val();
        self.moved.next = self.off_time.q.val();
    }
}
