//! The pulse on EXT_TRIGGER.

use pixseq_plan::FRAME_BITS;
use pixseq_rtl::blocks::{FrameOrders, Pacer, Start, timer_for};
use pixseq_rtl::hdl::*;

use super::bounds::Bounded;
use super::registers::Settings;
use super::sweep::Sweep;
use crate::plan::{LINE_BITS, ROW_BITS};

design_block! {
    /// Raises EXT_TRIGGER to begin a frame, and lowers it to have the frame read. Each edge starts
    /// a sweep of the sensor's rows. Whatever the settings, the pin stays at each level for at
    /// least a line, and no edge starts a sweep that would collide with one in progress. The sensor
    /// cannot drop a frame, so an aborted frame is still read.
    pub(crate) struct Shutter(plan: &Plan, planned: &Settings) as "trigger_pulse" {
        pub settings: Signal<In, Settings>,
        /// The window and the line time, within their limits.
        pub bounded: Signal<In, Bounded>,
        /// A frame is wanted.
        pub want: Signal<In, Bit>,
        /// The sensor still owes as many frames as can be kept track of.
        pub must_wait: Signal<In, Bit>,
        /// An abort ends the exposure as soon as the sensor allows.
        pub orders: Signal<In, FrameOrders>,
        /// The sensor is in standby, so the next frame need not wait for the period.
        pub unpaced: Signal<In, Bit>,
        /// This output and the next two are the members of those names in the readout's report.
        pub lost: Signal<Out, Bit>,
        pub opens: Signal<Out, Bit>,
        pub closes: Signal<Out, Bit>,
        /// High for one cycle as a frame starts.
        pub started: Signal<Out, Bit>,
        /// High for one cycle for each frame that the sensor will send.
        pub asked: Signal<Out, Bit>,
        /// High for one cycle as the sensor is about to read a row of such a frame.
        pub row_read: Signal<Out, Bit>,
        /// EXT_TRIGGER is high, or the sensor is reading a frame.
        pub busy: Signal<Out, Bit>,
        pub ext_trigger: Signal<Out, Bit>,
        pub frame_start: Signal<Out, Bit>,
        pub exposing: Signal<Out, Bit>,
        /// The sweep after a rising edge: the rolling shutter's clear, or the global shutter's
        /// reset frame.
        first: Sweep = Sweep::new(plan, planned),
        /// The sweep after a falling edge, which reads the image.
        second: Sweep = Sweep::new(plan, planned),
        exposure_timer: Timer<FRAME_BITS> = timer_for(plan, planned.exposure).at_least_two(),
        pacer: Pacer<FRAME_BITS> = Pacer::new(plan, planned.frame_period, Start::AtOnce),
        level_timer: Timer<LINE_BITS> = timer_for(plan, planned.t_line).at_least_two(),
        more_rows: Reg<Bits<ROW_BITS>>,
        high: Reg<Bit>,
        resetting: Reg<Bit>,
        /// The first row collects light. This is in step with the pin.
        first_open: Reg<Bit>,
        was_open: Reg<Bit>,
        delivering: Reg<Bit>,
        trigger_pin: Reg<Bit>,
        starting: Reg<Bit>,
        all_open: Reg<Bit>,
        rise: Signal<Local, Bit>,
        fall: Signal<Local, Bit>,
        reset_over: Signal<Local, Bit>,
    }
}

impl Logic for Shutter {
    #[hdl_gen]
    fn update(&mut self) {
        self.rise.next = self.want.val()
            & !self.orders.val().abort
            & !self.high.q.val()
            & self.level_timer.done.val()
            & self.pacer.due.val()
            & !self.must_wait.val()
            & self.first.free.val()
            & (self.second.free.val() | !self.settings.val().mode);
        self.fall.next = self.high.q.val()
            & !self.resetting.q.val()
            & self.level_timer.done.val()
            & ((self.exposure_timer.done.val() & self.orders.val().may_end)
                | self.orders.val().abort)
            & self.second.free.val();
        self.reset_over.next = self.resetting.q.val() & self.first.free.val();
        self.high.d.next = self.rise.val() | (self.high.q.val() & !self.fall.val());
        self.resetting.d.next = (self.rise.val() & self.settings.val().mode)
            | (self.resetting.q.val() & !self.reset_over.val());

        self.more_rows.d.next = self.bounded.val().last_row - self.bounded.val().first_row;
        self.first.t_line.next = self.bounded.val().t_line;
        self.first.more_rows.next = self.more_rows.q.val();
        self.first.start.next = self.rise.val();
        self.second.t_line.next = self.bounded.val().t_line;
        self.second.more_rows.next = self.more_rows.q.val();
        self.second.start.next = self.fall.val();
        self.exposure_timer.start.next = self.rise.val() | self.reset_over.val();
        self.exposure_timer.clock.next.rst = self.clock.val().rst | self.orders.val().untimed;
        self.exposure_timer.ticks.next = self.settings.val().exposure;
        self.exposure_timer.pause.next = false;
        self.pacer.period.next = self.settings.val().frame_period;
        self.pacer.beat.next = self.orders.val().beat;
        self.pacer.want.next = self.want.val();
        self.pacer.off_grid.next = self.orders.val().off_grid | self.unpaced.val();
        self.pacer.insists.next = false;
        self.pacer.started.next = self.rise.val();
        self.pacer.dropped.next = false;
        self.lost.next = self.pacer.lost.val();
        self.level_timer.start.next = self.rise.val() | self.fall.val();
        self.level_timer.ticks.next = self.bounded.val().t_line;
        self.level_timer.pause.next = false;

        self.started.next = self.rise.val();
        self.asked.next = self.fall.val() | (self.rise.val() & self.settings.val().mode);
        self.row_read.next =
            self.second.step.val() | (self.first.step.val() & self.settings.val().mode);
        self.busy.next = self.high.q.val() | !self.second.free.val();

        self.delivering.d.next = self.fall.val() & !self.orders.val().abort;
        self.trigger_pin.d.next = self.high.q.val();
        self.starting.d.next = self.delivering.q.val();
        self.all_open.d.next = self.high.q.val()
            & self.first.on_last.val()
            & !self.resetting.q.val()
            & !self.orders.val().abort;
        self.first_open.d.next = self.high.q.val() & !self.resetting.q.val();
        self.was_open.d.next = self.first_open.q.val();
        self.opens.next = self.first_open.q.val() & !self.was_open.q.val();
        self.closes.next = self.was_open.q.val() & !self.first_open.q.val();
        self.ext_trigger.next = self.trigger_pin.q.val();
        self.frame_start.next = self.starting.q.val();
        self.exposing.next = self.all_open.q.val();
    }
}
