//! When each line's exposure starts and ends, and which lines make a frame.

use pixseq_plan::sensors::kli2113::{INTERVAL_BITS, LINE_BITS};
use pixseq_plan::{FRAME_BITS, Plan};

use crate::blocks::{FrameOrders, timer_for};
use crate::hdl::*;

/// With a borrow on top.
const DIFFERENCE_BITS: usize = FRAME_BITS + 1;

design_block! {
    /// Starts exposures and transfers. Whatever the settings, a transfer waits until the register
    /// is empty and at rest, and an exposure starts only between pixels or as TG1 falls.
    pub(crate) struct Lines(plan: &Plan) as "lines" {
        pub clock: Signal<In, Domain>,
        pub frame: FrameOrders,
        pub edge_trigger: Signal<In, Bit>,
        pub line_trigger: Signal<In, Bit>,
        pub last_line: Signal<In, Bits<LINE_BITS>>,
        pub exposure: Signal<In, Bits<FRAME_BITS>>,
        pub period: Signal<In, Bits<FRAME_BITS>>,
        pub t_pd: Signal<In, Bits<INTERVAL_BITS>>,
        pub t_log1: Signal<In, Bits<INTERVAL_BITS>>,
        /// From the shift register.
        pub between_pixels: Signal<In, Bit>,
        pub free: Signal<In, Bit>,
        pub reading: Signal<In, Bit>,
        /// From the transfer.
        pub transferring: Signal<In, Bit>,
        pub closing: Signal<In, Bit>,
        pub ending: Signal<In, Bit>,
        /// Some LOG is low.
        pub any_open: Signal<In, Bit>,
        /// Pixels are still on their way to the stream.
        pub capturing: Signal<In, Bit>,
        /// The last pixel's reset and clamp are over.
        pub output_idle: Signal<In, Bit>,
        /// To the drains.
        pub start: Signal<Out, Bit>,
        pub may_open: Signal<Out, Bit>,
        pub close: Signal<Out, Bit>,
        pub transfer: Signal<Out, Bit>,
        /// To the shift register.
        pub read: Signal<Out, Bit>,
        pub scrub: Signal<Out, Bit>,
        /// An exposure has started, and its transfer has not.
        pub integrating: Signal<Out, Bit>,
        /// A line is being shifted, and is not the flush.
        pub delivering: Signal<Out, Bit>,
        /// The line that was last transferred is a frame's first.
        pub opens_frame: Signal<Out, Bit>,
        exposure_timer: Timer<FRAME_BITS> = timer_for(plan, &["exposure"]),
        period_timer: Timer<FRAME_BITS> = timer_for(plan, &["frame_period"]),
        log_timer: Timer<INTERVAL_BITS> = timer_for(plan, &["t_log1"]),
        /// The exposure less t_pd, since it goes on until TG1 falls.
        until_transfer: Reg<Bits<DIFFERENCE_BITS>>,
        /// The flush, which is a line with no transfer, has begun.
        begun: Reg<Bit>,
        flushed: Reg<Bit>,
        exposing: Reg<Bit>,
        /// The period since the last start counts.
        paced: Reg<Bit>,
        /// Lines of the frame whose exposure has not started.
        lines_left: Reg<Bits<LINE_BITS>>,
        in_frame: Reg<Bit>,
        first_exposed: Reg<Bit>,
        first_read: Reg<Bit>,
        last_read: Reg<Bit>,
        by_line: Signal<Local, Bit>,
        flush: Signal<Local, Bit>,
        wanted: Signal<Local, Bit>,
        due: Signal<Local, Bit>,
        log_may_fall: Signal<Local, Bit>,
        carrying: Signal<Local, Bit>,
        cancel: Signal<Local, Bit>,
        busy: Signal<Local, Bit>,
        following: Signal<Local, Bits<LINE_BITS>>,
    }
}

impl Logic for Lines {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, exposure_timer, period_timer, log_timer);
        dff_setup!(self, clock, until_transfer, begun, flushed, exposing, paced, lines_left);
        dff_setup!(self, clock, in_frame, first_exposed, first_read, last_read);
        self.by_line.next = self.edge_trigger.val() & self.line_trigger.val();
        self.flush.next = !self.begun.q.val() & !self.frame.hold.val();
        self.begun.d.next = self.begun.q.val() | self.flush.val();
        self.flushed.d.next = self.flushed.q.val() | (self.begun.q.val() & self.free.val());

        self.wanted.next = !self.frame.abort.val()
            & (self.frame.want.val() | (self.in_frame.q.val() & !self.by_line.val()));
        self.due.next = self.flushed.q.val()
            & !self.exposing.q.val()
            & (!self.paced.q.val() | self.period_timer.done.val());
        self.log_may_fall.next =
            self.log_timer.done.val() & self.between_pixels.val() & !self.transferring.val();
        self.may_open.next = self.exposing.q.val() & self.log_may_fall.val();
        comment!("An exposure that starts as TG1 falls needs no LOG pulse.");
        self.start.next = self.wanted.val()
            & self.due.val()
            & (self.closing.val() | (self.log_may_fall.val() & !self.any_open.val()));

        comment!(
            "A free-running frame that is no longer wanted is dropped while the last is read."
        );
        self.carrying.next = self.transferring.val() | self.reading.val();
        self.cancel.next = self.frame.abort.val()
            | (self.exposing.q.val()
                & self.first_exposed.q.val()
                & self.carrying.val()
                & !self.edge_trigger.val()
                & !self.frame.want.val());
        self.transfer.next = self.exposing.q.val()
            & self.exposure_timer.done.val()
            & self.free.val()
            & !self.transferring.val()
            & !self.cancel.val();
        self.exposing.d.next =
            self.start.val() | (self.exposing.q.val() & !self.transfer.val() & !self.cancel.val());
        comment!("After a cancelled exposure LOG waits too, since its rise would mark a pixel.");
        self.close.next = self.closing.val()
            | (self.any_open.val() & !self.exposing.q.val() & !self.carrying.val());

        self.until_transfer.d.next = bit_cast::<DIFFERENCE_BITS, FRAME_BITS>(self.exposure.val())
            - bit_cast::<DIFFERENCE_BITS, INTERVAL_BITS>(self.t_pd.val());
        self.exposure_timer.ticks.next = self.until_transfer.q.val().get_bits::<FRAME_BITS>(0);
        if self.until_transfer.q.val().get_bit(40) {
            self.exposure_timer.ticks.next = 0.into();
        }
        self.exposure_timer.start.next = self.start.val();
        self.exposure_timer.pause.next = false;
        self.period_timer.start.next = self.start.val();
        self.period_timer.ticks.next = self.period.val();
        self.period_timer.pause.next = false;
        self.log_timer.start.next = self.close.val() | self.flush.val();
        self.log_timer.ticks.next = self.t_log1.val();
        self.log_timer.pause.next = false;

        if self.in_frame.q.val() {
            self.following.next = self.lines_left.q.val() - 1;
        } else {
            self.following.next = self.last_line.val();
        }
        if self.start.val() {
            self.lines_left.d.next = self.following.val();
            self.in_frame.d.next = self.following.val().any();
            self.first_exposed.d.next = !self.in_frame.q.val();
        } else if self.cancel.val() {
            self.in_frame.d.next = false;
        }
        if self.transfer.val() {
            self.first_read.d.next = self.first_exposed.q.val();
            self.last_read.d.next = !self.in_frame.q.val();
        }

        self.busy.next = self.exposing.q.val()
            | self.in_frame.q.val()
            | self.capturing.val()
            | (self.carrying.val() & self.flushed.q.val());
        if self.start.val() {
            self.paced.d.next = true;
        } else if !self.busy.val()
            & (self.frame.abort.val()
                | self.frame.hold.val()
                | !self.frame.running.val()
                | (self.edge_trigger.val() & !self.line_trigger.val()))
        {
            self.paced.d.next = false;
        }
        self.read.next = self.ending.val() | self.flush.val();
        self.scrub.next = self.flushed.q.val()
            & !self.exposing.q.val()
            & !self.transferring.val()
            & !self.wanted.val()
            & (!self.frame.hold.val() | self.in_frame.q.val());
        self.integrating.next = self.exposing.q.val();
        self.delivering.next = self.reading.val() & self.flushed.q.val();
        self.opens_frame.next = self.first_read.q.val();

        self.frame.edge_trigger.next = self.edge_trigger.val();
        self.frame.started.next = self.start.val();
        self.frame.finished.next = self.reading.val() & self.free.val() & self.last_read.q.val();
        self.frame.flushed.next = self.flushed.q.val();
        self.frame.busy.next = self.busy.val();
        self.frame.awaits_line.next = self.by_line.val() & self.in_frame.q.val();
        self.frame.receptive.next = self.due.val()
            & !self.any_open.val()
            & self.log_timer.done.val()
            & !self.transferring.val()
            & (self.line_trigger.val() | !self.busy.val());
        self.frame.quiet.next =
            !self.busy.val() & self.free.val() & !self.reading.val() & self.output_idle.val();
    }
}

#[cfg(test)]
mod tests {
    use pixseq_plan::Document;
    use pixseq_plan::sensors::kli2113::PLANNER;

    use super::*;

    /// The block on its own, since so many whole lines would take minutes.
    #[test]
    fn the_longest_frame_has_all_its_lines() {
        let mut lines = Lines::new(&PLANNER.plan(&Document::of_sensor("kli2113")).unwrap());
        lines.last_line.next = 16_383.into();
        (lines.free.next, lines.closing.next, lines.frame.want.next) = (true, true, true);
        let (mut started, mut firsts) = (0, Vec::new());
        while started <= 16_384 {
            for clk in [false, true] {
                lines.clock.next.clk = clk;
                assert!(simulate(&mut lines, 20));
            }
            if lines.start.val() {
                firsts.extend((!lines.in_frame.q.val()).then_some(started));
                started += 1;
            }
        }
        assert_eq!(firsts, [0, 16_384]);
    }
}
