//! The AD9826's clamp, which takes each pixel's reset level.

use pixseq_plan::Adc;
use pixseq_rtl::Marks;
use pixseq_rtl::blocks::timer_up_to;
use pixseq_rtl::hdl::*;

use crate::rtl::TIME;
use crate::rtl::pulse::{Pulse, PulseTimes};

design_block! {
    /// Drives CDSCLK1. It is timed from the sensor's own marks and not from the ADC's cycle, so it
    /// cannot meet the sensor's reset pulse. A mark that is out of step gets no pulse, because
    /// ADCCLK's edges are not yet where the plan has them.
    pub(crate) struct Clamp(plan: &Plan, adc: &Adc, planned: PulseTimes) as "ad9826_clamp" {
        pub marks: Signal<In, Marks>,
        pub times: Signal<In, PulseTimes>,
        /// The settings may change, so the next mark is out of step.
        pub paused: Signal<In, Bit>,
        pub pin: Signal<Out, Bit>,
        /// No pulse is under way after this cycle.
        pub free: Signal<Out, Bit>,
        period: Timer<TIME> = timer_up_to(plan, adc.pixel.0).at_least_two(),
        /// There has been a mark since the pause.
        locked: Reg<Bit>,
        pulse: Pulse = Pulse::new(plan, planned),
    }
}

impl Logic for Clamp {
    #[hdl_gen]
    fn update(&mut self) {
        self.period.start.next = self.marks.val().sync | self.period.done.val();
        self.period.ticks.next = self.marks.val().pixel_time;
        self.period.pause.next = false;
        self.locked.d.next = !self.paused.val() & (self.locked.q.val() | self.marks.val().sync);
        self.pulse.times.next = self.times.val();
        self.pulse.start.next =
            self.marks.val().sync & self.period.done.val() & self.locked.q.val();
        self.pin.next = self.pulse.pin.val();
        self.free.next = self.pulse.free.val();
    }
}
