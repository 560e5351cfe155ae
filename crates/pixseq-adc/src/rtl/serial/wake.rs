//! The LTC2324's start-up.

use pixseq_rtl::blocks::timer_up_to;
use pixseq_rtl::hdl::*;

use crate::plan::START_UP_BITS;

record! {
    /// The setting that the start-up needs.
    pub(crate) struct WakeSettings {
        start_up: Bits<START_UP_BITS>,
    }
}

design_block! {
    /// Pulses on CNV while the FPGA was being configured may have put the chip to sleep. So this
    /// first has a burst of clocks sent, which wakes it, and then lets the start-up time pass.
    pub(crate) struct Wake(plan: &Plan, planned: u64) as "adc_wake" {
        pub settings: Signal<In, WakeSettings>,
        /// No burst is under way.
        pub idle: Signal<In, Bit>,
        /// A conversion is due.
        pub beat: Signal<In, Bit>,
        /// Starts a burst.
        pub start: Signal<Out, Bit>,
        /// Conversions may begin.
        pub awake: Signal<Out, Bit>,
        timer: Timer<START_UP_BITS> = timer_up_to(plan, planned).at_least_two(),
        /// The burst that wakes the chip has begun.
        sent: Reg<Bit>,
        /// That burst is over, and the timer has started.
        waiting: Reg<Bit>,
        ready: Reg<Bit>,
    }
}

impl Logic for Wake {
    #[hdl_gen]
    fn update(&mut self) {
        self.sent.d.next = true;
        self.start.next = !self.sent.q.val() | (self.ready.q.val() & self.beat.val());
        self.timer.start.next =
            self.sent.q.val() & self.idle.val() & !self.waiting.q.val() & self.timer.done.val();
        self.timer.ticks.next = self.settings.val().start_up;
        self.timer.pause.next = false;
        self.waiting.d.next = self.waiting.q.val() | (self.sent.q.val() & self.idle.val());
        self.ready.d.next = self.waiting.q.val() & self.timer.done.val();
        self.awake.next = self.ready.q.val();
    }
}
