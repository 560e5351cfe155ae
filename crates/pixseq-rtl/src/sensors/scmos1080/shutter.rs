//! The pulse on EXT_TRIGGER.

use pixseq_plan::sensors::scmos1080::{LINE_BITS, ROW_BITS};
use pixseq_plan::{FRAME_BITS, Plan};

use super::sweep::Sweep;
use crate::blocks::timer_for;
use crate::hdl::*;

design_block! {
    /// Raises EXT_TRIGGER to begin a frame, and lowers it to have the frame read. Whatever the
    /// settings, it stays at each level for a line, and no edge cuts into a sweep that it would
    /// collide with. The sensor cannot drop a frame, so an aborted one is read all the same.
    pub(crate) struct Shutter(plan: &Plan) as "shutter" {
        pub clock: Signal<In, Domain>,
        pub global: Signal<In, Bit>,
        pub first_row: Signal<In, Bits<ROW_BITS>>,
        pub last_row: Signal<In, Bits<ROW_BITS>>,
        pub t_line: Signal<In, Bits<LINE_BITS>>,
        pub exposure: Signal<In, Bits<FRAME_BITS>>,
        pub period: Signal<In, Bits<FRAME_BITS>>,
        pub want: Signal<In, Bit>,
        pub abort: Signal<In, Bit>,
        /// The next frame need not wait for the period.
        pub unpaced: Signal<In, Bit>,
        pub started: Signal<Out, Bit>,
        /// The sensor is about to owe one more frame.
        pub asked: Signal<Out, Bit>,
        /// It is about to read a row of one.
        pub row_read: Signal<Out, Bit>,
        pub busy: Signal<Out, Bit>,
        pub ext_trigger: Signal<Out, Bit>,
        pub frame_start: Signal<Out, Bit>,
        pub exposing: Signal<Out, Bit>,
        /// After a rise: the rolling shutter's clear, or the global one's reset frame.
        first: Sweep = Sweep::new(plan),
        /// After a fall.
        second: Sweep = Sweep::new(plan),
        exposure_timer: Timer<FRAME_BITS> = timer_for(plan, &["exposure"]).at_least_two(),
        period_timer: Timer<FRAME_BITS> = timer_for(plan, &["frame_period"]).at_least_two(),
        level_timer: Timer<LINE_BITS> = timer_for(plan, &["t_line"]).at_least_two(),
        more_rows: Reg<Bits<ROW_BITS>>,
        high: Reg<Bit>,
        resetting: Reg<Bit>,
        paced: Reg<Bit>,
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
        clock!(self, clock, first, second, exposure_timer, period_timer, level_timer);
        dff_setup!(self, clock, more_rows, high, resetting, paced, delivering);
        dff_setup!(self, clock, trigger_pin, starting, all_open);
        self.rise.next = self.want.val()
            & !self.abort.val()
            & !self.high.q.val()
            & self.level_timer.done.val()
            & (!self.paced.q.val() | self.period_timer.done.val())
            & self.first.free.val()
            & (self.second.free.val() | !self.global.val());
        self.fall.next = self.high.q.val()
            & !self.resetting.q.val()
            & self.level_timer.done.val()
            & (self.exposure_timer.done.val() | self.abort.val())
            & self.second.free.val();
        self.reset_over.next = self.resetting.q.val() & self.first.free.val();
        self.high.d.next = self.rise.val() | (self.high.q.val() & !self.fall.val());
        self.resetting.d.next = (self.rise.val() & self.global.val())
            | (self.resetting.q.val() & !self.reset_over.val());
        self.paced.d.next = self.rise.val() | (self.paced.q.val() & !self.unpaced.val());

        self.more_rows.d.next = self.last_row.val() - self.first_row.val();
        self.first.t_line.next = self.t_line.val();
        self.first.more_rows.next = self.more_rows.q.val();
        self.first.start.next = self.rise.val();
        self.second.t_line.next = self.t_line.val();
        self.second.more_rows.next = self.more_rows.q.val();
        self.second.start.next = self.fall.val();
        self.exposure_timer.start.next = self.rise.val() | self.reset_over.val();
        self.exposure_timer.ticks.next = self.exposure.val();
        self.exposure_timer.pause.next = false;
        self.period_timer.start.next = self.rise.val();
        self.period_timer.ticks.next = self.period.val();
        self.period_timer.pause.next = false;
        self.level_timer.start.next = self.rise.val() | self.fall.val();
        self.level_timer.ticks.next = self.t_line.val();
        self.level_timer.pause.next = false;

        self.started.next = self.rise.val();
        self.asked.next = self.fall.val() | (self.rise.val() & self.global.val());
        self.row_read.next = self.second.step.val() | (self.first.step.val() & self.global.val());
        self.busy.next = self.high.q.val() | !self.second.free.val();

        self.delivering.d.next = self.fall.val() & !self.abort.val();
        self.trigger_pin.d.next = self.high.q.val();
        self.starting.d.next = self.delivering.q.val();
        self.all_open.d.next = self.high.q.val()
            & self.first.on_last.val()
            & !self.resetting.q.val()
            & !self.abort.val();
        self.ext_trigger.next = self.trigger_pin.q.val();
        self.frame_start.next = self.starting.q.val();
        self.exposing.next = self.all_open.q.val();
    }
}
