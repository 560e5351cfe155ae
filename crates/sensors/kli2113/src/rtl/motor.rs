//! Step and direction outputs that move the object with the lines.

use pixseq_plan::FRAME_BITS;
use pixseq_rtl::blocks::timer_for;
use pixseq_rtl::hdl::*;

use crate::plan::{INTERVAL_BITS, STEP_BITS};

record! {
    /// The motor's settings. `registers` describes each.
    pub(crate) struct MotorSettings {
        steps: Bits<STEP_BITS>,
        forward: Bit,
        t_step: Bits<INTERVAL_BITS>,
        t_gap: Bits<FRAME_BITS>,
    }
}

design_block! {
    /// Gives a line's steps, evenly spaced, from the end of its exposure. So the object moves by the
    /// same distance for each line that is read, and stands still while none is.
    pub(crate) struct Motor(plan: &Plan, planned: &MotorSettings) as "motor_steps" {
        pub settings: Signal<In, MotorSettings>,
        /// High in the last cycle of a line's exposure.
        pub line_ends: Signal<In, Bit>,
        pub step: Signal<Out, Bit>,
        pub direction: Signal<Out, Bit>,
        /// A step is being given, or is still to come.
        pub busy: Signal<Out, Bit>,
        /// A line has ended before the last one's steps, and gets none.
        pub limited: Signal<Out, Bit>,
        step_timer: Timer<INTERVAL_BITS> = timer_for(plan, planned.t_step),
        gap_timer: Timer<FRAME_BITS> = timer_for(plan, planned.t_gap),
        /// The steps of this line that have not begun.
        left: Reg<Bits<STEP_BITS>>,
        high: Reg<Bit>,
        step_pin: Reg<Bit>,
        direction_pin: Reg<Bit>,
        rises: Signal<Local, Bit>,
        falls: Signal<Local, Bit>,
    }
}

impl Logic for Motor {
    #[hdl_gen]
    fn update(&mut self) {
        self.rises.next = self.left.q.val().any() & !self.high.q.val() & self.gap_timer.done.val();
        self.falls.next = self.high.q.val() & self.step_timer.done.val();
        self.high.d.next = self.rises.val() | (self.high.q.val() & !self.falls.val());
        self.step_timer.start.next = self.rises.val() & self.step_timer.done.val();
        self.step_timer.ticks.next = self.settings.val().t_step;
        self.step_timer.pause.next = false;
        self.gap_timer.start.next = self.falls.val() & self.gap_timer.done.val();
        self.gap_timer.ticks.next = self.settings.val().t_gap;
        self.gap_timer.pause.next = false;
        if self.rises.val() {
            self.left.d.next = self.left.q.val() - 1;
        } else if self.line_ends.val() & !self.left.q.val().any() {
            self.left.d.next = self.settings.val().steps;
        }

        self.step_pin.d.next = self.high.q.val();
        self.direction_pin.d.next = self.settings.val().forward;
        self.step.next = self.step_pin.q.val();
        self.direction.next = self.direction_pin.q.val();
        self.busy.next = self.left.q.val().any() | self.high.q.val();
        self.limited.next = self.line_ends.val() & self.left.q.val().any();
    }
}
