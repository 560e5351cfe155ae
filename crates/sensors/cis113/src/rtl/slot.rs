//! The timing of a slot: what starts and ends its steps, and when it uses the row port.

use pixseq_rtl::blocks::timer_for;
use pixseq_rtl::hdl::*;

use super::mode::SlotKind;
use super::registers::Settings;
use super::steps::{SlotSteps, Step};
use crate::plan::{FETCH_TICKS, SLOT_BITS};

design_block! {
    /// Runs the steps of a slot, and starts the row port when they need an address.
    pub(crate) struct SlotTiming(plan: &Plan, planned: &Settings) as "slot_timing" {
        pub settings: Signal<In, Settings>,
        pub kind: Signal<In, SlotKind>,
        /// With `boundary`: start a slot of a frame.
        pub start_row: Signal<In, Bit>,
        /// With `boundary`: start a scrub.
        pub start_scrub: Signal<In, Bit>,
        /// The settings are about to change, so the power-up must not begin.
        pub hold: Signal<In, Bit>,
        /// The slot is a scrub.
        pub scrubbing: Signal<In, Bit>,
        /// The slot acts on every row, and needs no address.
        pub whole: Signal<In, Bit>,
        /// The row port is sending nothing after this cycle.
        pub port_ready: Signal<In, Bit>,
        /// The row port's clock is high from the next cycle.
        pub port_rising: Signal<In, Bit>,
        /// PIX_LOAD_BUF has toggled by the next cycle, if it is going to.
        pub scan_opened: Signal<In, Bit>,
        /// The column scan is over after this cycle.
        pub scan_done: Signal<In, Bit>,
        /// The ADC's pipeline is still being emptied.
        pub adc_draining: Signal<In, Bit>,
        pub step: Signal<Out, Step>,
        /// Another slot can start after this cycle.
        pub boundary: Signal<Out, Bit>,
        /// This is a scrub, or the second part of an interleaved slot.
        pub only_clears: Signal<Out, Bit>,
        /// The lookup for the slot's first part ended in the previous cycle.
        pub fetched: Signal<Out, Bit>,
        /// High from the end of the read's transfer to the end of the clear.
        pub between_transfers: Signal<Out, Bit>,
        /// This output and the next two drive the row port's start, with_load and brief.
        pub port_start: Signal<Out, Bit>,
        pub port_with_load: Signal<Out, Bit>,
        pub port_brief: Signal<Out, Bit>,
        fetch_ticks: Constant<Bits<3>> = Constant::new(FETCH_TICKS.into()),
        steps: SlotSteps = SlotSteps::new(plan, planned),
        fetch_timer: Timer<3>,
        slot_timer: Timer<SLOT_BITS> = timer_for(plan, planned.slot_time).at_least_two(),
        second_part: Reg<Bit>,
        /// `only_clears`, one cycle later.
        clear_next: Reg<Bit>,
        /// The slot's address was sent in the previous slot.
        ahead: Reg<Bit>,
        looked_up: Reg<Bit>,
        transferred: Reg<Bit>,
        /// The sensor's shift registers hold the addresses that this slot is to load.
        primed: Reg<Bit>,
        /// This signal and the next four say what happens when the step's timer is done.
        free: Signal<Local, Bit>,
        starting: Signal<Local, Bit>,
        fetch_next: Signal<Local, Bit>,
        fetch_over: Signal<Local, Bit>,
        shift_over: Signal<Local, Bit>,
    }
}

impl Logic for SlotTiming {
    #[hdl_gen]
    fn update(&mut self) {
        self.steps.settings.next = self.settings.val();
        self.step.next = self.steps.step.val();
        self.only_clears.next = self.scrubbing.val() | self.second_part.q.val();
        self.clear_next.d.next = self.only_clears.val();
        self.ahead.d.next = self.kind.val().overlapped & !self.only_clears.val();

        self.free.next = self.step.val().closing
            & self.scan_done.val()
            & self.port_ready.val()
            & self.slot_timer.done.val()
            & !self.adc_draining.val();
        self.boundary.next = self.steps.done.val() & self.free.val();
        self.starting.next = self.free.val() & (self.start_row.val() | self.start_scrub.val());
        self.fetch_next.next =
            self.starting.val() | (self.step.val().shs & self.kind.val().interleaved);
        self.fetch_over.next =
            self.step.val().fetch & self.fetch_timer.done.val() & self.port_ready.val();
        self.shift_over.next = self.step.val().shift
            & self.port_ready.val()
            & (self.scan_done.val() | !self.kind.val().simple);

        self.steps.hold.next = self.hold.val();
        self.steps.whole.next = self.whole.val();
        self.steps.interleaved.next = self.kind.val().interleaved;
        self.steps.ahead.next = self.ahead.q.val();
        self.steps.clear_next.next = self.clear_next.q.val();
        self.steps.fetch_over.next = self.fetch_over.val();
        self.steps.shift_over.next = self.shift_over.val();
        self.steps.port_rising.next = self.port_rising.val();
        self.steps.scan_opened.next = self.scan_opened.val();
        self.steps.free.next = self.free.val();
        self.steps.starting.next = self.starting.val();
        comment!("The next step is t1.");
        self.steps.start.next = (self.fetch_over.val() & self.whole.val())
            | (self.step.val().load & self.port_rising.val());
        self.steps.proceed.next = self.scan_opened.val() | !self.step.val().t1;

        self.fetch_timer.start.next =
            self.steps.done.val() & self.fetch_next.val() & self.fetch_timer.done.val();
        self.fetch_timer.ticks.next = self.fetch_ticks.val();
        self.fetch_timer.pause.next = false;
        self.slot_timer.start.next = self.boundary.val() & self.start_row.val();
        self.slot_timer.ticks.next = self.settings.val().slot_time;
        self.slot_timer.pause.next = false;

        if self.boundary.val() {
            self.second_part.d.next = false;
        } else if self.steps.done.val() & self.step.val().shs {
            self.second_part.d.next = self.kind.val().interleaved;
        }
        if self.steps.done.val() & self.step.val().tra {
            self.transferred.d.next = self.kind.val().interleaved | self.whole.val();
        } else if self.steps.done.val() & (self.step.val().clear_tra | self.step.val().drain) {
            self.transferred.d.next = false;
        }

        comment!("An address takes 13 clocks to send and one more to load. With the overlapped");
        comment!("schedule, the next address's first clock loads it.");
        self.port_start.next = (self.fetch_over.val() & !self.whole.val()) | self.shift_over.val();
        self.port_brief.next = self.step.val().shift;
        self.port_with_load.next = self.port_brief.val() | self.primed.q.val();
        if self.step.val().idle | self.clear_next.q.val() {
            self.primed.d.next = false;
        } else if self.step.val().load {
            self.primed.d.next = self.ahead.q.val();
        }

        self.looked_up.d.next = self.fetch_over.val() & !self.clear_next.q.val();
        self.fetched.next = self.looked_up.q.val();
        self.between_transfers.next = self.transferred.q.val();
    }
}
