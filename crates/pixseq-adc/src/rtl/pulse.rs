//! One pulse of one of an ADC's clocks.

use anyhow::Result;
use pixseq_rtl::blocks::StepTimer;
use pixseq_rtl::hdl::*;

use super::TIME;

record! {
    /// The shape of a pulse, in cycles.
    pub(crate) struct PulseTimes {
        /// From its start to its rise.
        low: Bits<TIME>,
        /// From its rise to its fall.
        high: Bits<TIME>,
    }
}

impl PulseTimes {
    /// The plan's settings `<pin>_low` and `<pin>_high`.
    pub(super) fn planned(plan: &Plan, pin: &str) -> Result<Self> {
        let setting = |half| plan.setting(&format!("{pin}_{half}")).map(Bits::from);
        Ok(Self { low: setting("low")?, high: setting("high")? })
    }
}

design_block! {
    /// After each start, keeps its pin low for a time and then high for a time. Nothing cuts either
    /// short.
    pub(crate) struct Pulse(plan: &Plan, planned: PulseTimes) as "adc_pulse" {
        pub times: Signal<In, PulseTimes>,
        /// Starts a pulse if `free` is high.
        pub start: Signal<In, Bit>,
        /// No pulse is under way after this cycle.
        pub free: Signal<Out, Bit>,
        /// Straight from a flip-flop.
        pub pin: Signal<Out, Bit>,
        /// The pin is high from the next cycle.
        pub rising: Signal<Out, Bit>,
        /// The pin is low from the next cycle.
        pub falling: Signal<Out, Bit>,
        timer: StepTimer<TIME, 2> = StepTimer::named(plan, [("low_time", planned.low.to_u64()), ("high_time", planned.high.to_u64())]),
        low: Reg<Bit>,
        high: Reg<Bit>,
    }
}

impl Logic for Pulse {
    #[hdl_gen]
    fn update(&mut self) {
        self.timer.length[0].next = self.times.val().low;
        self.timer.is_next[0].next = !self.low.q.val();
        self.timer.length[1].next = self.times.val().high;
        self.timer.is_next[1].next = self.low.q.val();
        self.timer.start.next = self.start.val() & !self.low.q.val();
        self.timer.proceed.next = true;
        if self.timer.done.val() {
            self.low.d.next = self.start.val() & !self.low.q.val();
            self.high.d.next = self.low.q.val();
        }
        self.free.next = self.timer.done.val() & !self.low.q.val();
        self.pin.next = self.high.q.val();
        self.rising.next = self.timer.done.val() & self.low.q.val();
        self.falling.next = self.timer.done.val() & self.high.q.val();
    }
}
