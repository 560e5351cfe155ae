//! When each line's exposure starts and ends, and which lines make a frame.

use pixseq_plan::{Control, FRAME_BITS, Trigger};
use pixseq_rtl::blocks::{FrameOrders, FrameReport, Pacer, Start, timer_for};
use pixseq_rtl::hdl::*;

use super::drain::GateOrders;
use super::registers::Settings;
use crate::plan::{INTERVAL_BITS, LINE_BITS};

/// The exposure less `t_pd` is subtracted in two halves, to keep the carry chains short.
const HALF: usize = FRAME_BITS / 2;
/// Bits in one half, with its borrow on top.
const PART_BITS: usize = HALF + 1;
const _: () = assert!(HALF == 20, "the bit numbers below are for this");

/// The two halves for the planned settings. They are the reset values, so that with fixed settings
/// the registers are constants.
fn until_transfer(planned: &Settings) -> (u64, u64) {
    let [exposure, t_pd] = [planned.exposure.to_u64(), planned.t_pd.to_u64()];
    let low = (exposure % (1 << HALF)).wrapping_sub(t_pd) % (1 << PART_BITS);
    (low, (exposure - t_pd) >> HALF)
}

/// False if each exposure always starts as the previous one ends. That keeps the period without a
/// timer.
fn needs_period(plan: &Plan, planned: &Settings) -> bool {
    plan.control == Control::Axi
        || plan.trigger != Trigger::Free
        || planned.exposure != planned.frame_period
}

design_block! {
    /// Starts exposures and transfers. Whatever the settings, a transfer waits until the shift
    /// register is empty and at rest, and an exposure starts only between pixels or as TG1 falls.
    pub(crate) struct Lines(plan: &Plan, planned: &Settings) as "line_control" {
        pub orders: Signal<In, FrameOrders>,
        pub report: Signal<Out, FrameReport>,
        pub settings: Signal<In, Settings>,
        /// The shift register is at rest, or in the last cycle of a pixel.
        pub between_pixels: Signal<In, Bit>,
        /// The same, and no cell of a line is left to shift.
        pub free: Signal<In, Bit>,
        /// A line is being shifted out.
        pub reading: Signal<In, Bit>,
        /// A transfer is in progress.
        pub transferring: Signal<In, Bit>,
        /// High in the last cycle of TG1.
        pub closing: Signal<In, Bit>,
        /// High in the last cycle of the transfer.
        pub ending: Signal<In, Bit>,
        /// At least one LOG is low.
        pub any_open: Signal<In, Bit>,
        /// Every LOG has been low for long enough.
        pub may_transfer: Signal<In, Bit>,
        /// High for one cycle to leave out a line that is neither the frame's first nor its last.
        pub skipped: Signal<In, Bit>,
        /// Pixels are still on their way to the stream.
        pub capturing: Signal<In, Bit>,
        /// The last pixel's reset and clamp are over.
        pub output_idle: Signal<In, Bit>,
        pub gates: Signal<Out, GateOrders>,
        /// Ends the colours' delays.
        pub stop: Signal<Out, Bit>,
        /// The exposure time has passed, and the transfer has not started.
        pub transfer_due: Signal<Out, Bit>,
        /// Starts the transfer.
        pub transfer: Signal<Out, Bit>,
        /// Has the shift register shift a whole line.
        pub read: Signal<Out, Bit>,
        /// Has it shift one pixel, to keep it empty.
        pub scrub: Signal<Out, Bit>,
        /// The flush after power-up has begun.
        pub awake: Signal<Out, Bit>,
        /// An exposure has started, and its transfer has not.
        pub integrating: Signal<Out, Bit>,
        /// A line other than the flush is being shifted out.
        pub delivering: Signal<Out, Bit>,
        /// The line that was last transferred is a frame's first.
        pub opens_frame: Signal<Out, Bit>,
        /// The frame has lines whose exposure has not started.
        pub has_more: Signal<Out, Bit>,
        /// With that: only one is left.
        pub last_is_next: Signal<Out, Bit>,
        exposure_timer: Timer<FRAME_BITS> = timer_for(plan, planned.exposure).at_least_two(),
        pacer: Pacer<FRAME_BITS> = Pacer::new(plan, planned.frame_period, Start::AtOnce),
        log_timer: Timer<INTERVAL_BITS> = timer_for(plan, planned.t_log1),
        /// The exposure less t_pd, in two halves. The transfer starts that early, since the
        /// exposure lasts until TG1 falls.
        until_low: Reg<Bits<PART_BITS>> = Reg::new(until_transfer(planned).0.into()),
        until_high: Reg<Bits<PART_BITS>> = Reg::new(until_transfer(planned).1.into()),
        until_is_long: Reg<Bit> = Reg::new(planned.exposure.to_u64() > planned.t_pd.to_u64() + 1),
        until_transfer: Signal<Local, Bits<FRAME_BITS>>,
        needs_period: Constant<Bit> = Constant::new(needs_period(plan, planned)),
        /// The flush has begun. The flush is a line without a transfer.
        begun: Reg<Bit>,
        flushed: Reg<Bit>,
        exposing: Reg<Bit>,
        /// `flushed`, and neither `exposing` nor `stopping`, in one flip-flop for speed.
        vacant: Reg<Bit>,
        started: Reg<Bit>,
        /// The exposure's timers are being reset, because it was cancelled or the settings are
        /// changing.
        stopping: Reg<Bit>,
        /// Counts the lines of a frame. It is done when the next line is the last.
        line_timer: Timer<LINE_BITS> = timer_for(plan, planned.last_line),
        many_lines: Reg<Bit> = Reg::new(planned.last_line.to_u64() > 0),
        in_frame: Reg<Bit>,
        /// `in_frame`, and its lines need no trigger.
        continuing: Reg<Bit>,
        /// There was nothing to do in the previous cycle.
        idle: Reg<Bit>,
        first_exposed: Reg<Bit>,
        first_read: Reg<Bit>,
        last_read: Reg<Bit>,
        /// The ends of a frame's first exposure, on their way to being in step with the pins.
        opened: Reg<Bit>,
        closing_first: Reg<Bit>,
        closed: Reg<Bit>,
        by_line: Signal<Local, Bit>,
        flush: Signal<Local, Bit>,
        wanted: Signal<Local, Bit>,
        due: Signal<Local, Bit>,
        log_may_fall: Signal<Local, Bit>,
        carrying: Signal<Local, Bit>,
        cancel: Signal<Local, Bit>,
        busy: Signal<Local, Bit>,
    }
}

impl Logic for Lines {
    #[hdl_gen]
    fn update(&mut self) {
        self.by_line.next = self.settings.val().edge_trigger & self.settings.val().line_trigger;
        self.flush.next = !self.begun.q.val() & !self.orders.val().hold;
        self.begun.d.next = self.begun.q.val() | self.flush.val();
        self.awake.next = self.begun.q.val();
        self.flushed.d.next = self.flushed.q.val() | (self.begun.q.val() & self.free.val());

        self.wanted.next =
            self.orders.val().want | (self.continuing.q.val() & !self.orders.val().abort);
        self.due.next = self.vacant.q.val() & self.pacer.due.val();
        self.log_may_fall.next =
            self.log_timer.done.val() & self.between_pixels.val() & !self.transferring.val();
        self.gates.next.may_open = self.exposing.q.val() & self.log_may_fall.val();
        comment!("An exposure that starts as TG1 falls needs no LOG pulse.");
        self.gates.next.start = (self.wanted.val() & self.vacant.q.val())
            & ((self.closing.val() & self.pacer.due.val())
                | ((self.between_pixels.val() & self.log_timer.done.val() & self.pacer.due.val())
                    & (!self.transferring.val() & !self.any_open.val())));

        comment!("If a free-running frame is no longer wanted while the previous one is being");
        comment!("read, its exposure is dropped.");
        self.carrying.next = self.transferring.val() | self.reading.val();
        self.cancel.next = self.orders.val().abort
            | (self.exposing.q.val()
                & self.first_exposed.q.val()
                & self.carrying.val()
                & !self.settings.val().edge_trigger
                & !self.orders.val().want);
        self.transfer_due.next = self.exposing.q.val() & self.exposure_timer.done.val();
        self.transfer.next = self.transfer_due.val()
            & self.may_transfer.val()
            & self.free.val()
            & !self.transferring.val()
            & !self.cancel.val();
        self.exposing.d.next = self.gates.val().start
            | (self.exposing.q.val() & !self.transfer.val() & !self.cancel.val());
        comment!("After a cancelled exposure, LOG does not rise until the line has been read,");
        comment!("since the edge would disturb a pixel.");
        self.gates.next.close = self.closing.val()
            | (self.any_open.val() & !self.exposing.q.val() & !self.carrying.val());

        self.until_low.d.next =
            bit_cast::<PART_BITS, HALF>(self.settings.val().exposure.get_bits::<HALF>(0))
                - bit_cast::<PART_BITS, INTERVAL_BITS>(self.settings.val().t_pd);
        self.until_high.d.next =
            bit_cast::<PART_BITS, HALF>(self.settings.val().exposure.get_bits::<HALF>(20))
                - bit_cast::<PART_BITS, 1>(self.until_low.q.val().get_bits::<1>(20));
        self.until_transfer.next =
            (bit_cast::<FRAME_BITS, HALF>(self.until_high.q.val().get_bits::<HALF>(0)) << 20)
                | bit_cast::<FRAME_BITS, HALF>(self.until_low.q.val().get_bits::<HALF>(0));
        self.until_is_long.d.next =
            (self.until_transfer.val() >> 1).any() & !self.until_high.q.val().get_bit(20);
        self.exposure_timer.ticks.next = self.until_transfer.val();
        self.exposure_timer.clock.next.rst = self.clock.val().rst | self.stopping.q.val();
        self.exposure_timer.start.next =
            self.gates.val().start & self.exposure_timer.done.val() & self.until_is_long.q.val();
        self.exposure_timer.pause.next = false;
        self.pacer.started.next = self.gates.val().start & self.needs_period.val();
        self.pacer.period.next = self.settings.val().frame_period;
        self.pacer.beat.next = false;
        self.pacer.want.next = self.wanted.val();
        self.pacer.off_grid.next = self.orders.val().off_grid;
        self.pacer.dropped.next = self.exposing.q.val() & self.cancel.val();
        self.log_timer.start.next = self.gates.val().close | self.flush.val();
        self.log_timer.ticks.next = self.settings.val().t_log1;
        self.log_timer.pause.next = false;

        self.started.d.next = self.gates.val().start;
        self.many_lines.d.next = self.settings.val().last_line.any();
        self.line_timer.start.next = self.started.q.val() & self.first_exposed.q.val();
        self.line_timer.ticks.next = self.settings.val().last_line;
        self.line_timer.pause.next = !self.started.q.val() & !self.skipped.val();
        self.has_more.next = self.in_frame.q.val();
        self.last_is_next.next = self.line_timer.done.val();
        if self.gates.val().start {
            self.in_frame.d.next = (self.in_frame.q.val() & !self.line_timer.done.val())
                | (!self.in_frame.q.val() & self.many_lines.q.val());
        } else if self.cancel.val() {
            self.in_frame.d.next = false;
        }
        self.continuing.d.next = self.in_frame.q.val() & !self.by_line.val() & !self.cancel.val();
        if !self.exposing.q.val() {
            self.first_exposed.d.next = !self.in_frame.q.val();
        }
        if self.transfer.val() {
            self.first_read.d.next = self.first_exposed.q.val();
            self.last_read.d.next = !self.in_frame.q.val();
        }

        self.busy.next = self.exposing.q.val()
            | self.in_frame.q.val()
            | (self.carrying.val() & self.flushed.q.val());
        self.stopping.d.next = (self.exposing.q.val() & self.cancel.val())
            | (self.orders.val().hold & !self.busy.val());
        self.vacant.d.next = (self.flushed.q.val() | (self.begun.q.val() & self.free.val()))
            & !self.gates.val().start
            & (!self.exposing.q.val() | self.transfer.val())
            & (!self.orders.val().hold | self.busy.val());
        self.stop.next = self.stopping.q.val();
        comment!("The period applies only between lines that follow one another.");
        self.pacer.insists.next = self.busy.val()
            | (self.by_line.val()
                & self.orders.val().running
                & !self.orders.val().abort
                & !self.orders.val().hold);
        self.read.next = self.ending.val() | self.flush.val();
        self.idle.d.next = self.flushed.q.val()
            & !self.exposing.q.val()
            & !self.transferring.val()
            & !self.wanted.val();
        self.scrub.next = self.idle.q.val()
            & !self.orders.val().want
            & (!self.orders.val().hold | self.in_frame.q.val());
        self.integrating.next = self.exposing.q.val();
        self.delivering.next = self.reading.val() & self.flushed.q.val();
        self.opens_frame.next = self.first_read.q.val();

        self.report.next.edge_trigger = self.settings.val().edge_trigger;
        self.report.next.started = self.gates.val().start;
        self.report.next.finished = self.reading.val() & self.free.val() & self.last_read.q.val();
        self.opened.d.next = self.started.q.val() & self.first_exposed.q.val();
        self.closing_first.d.next = self.closing.val() & self.first_read.q.val();
        self.closed.d.next = self.closing_first.q.val();
        self.report.next.opens = self.opened.q.val();
        self.report.next.closes = self.closed.q.val();
        self.report.next.lost = self.pacer.lost.val();
        self.report.next.has_news = false;
        self.report.next.flushed = self.flushed.q.val();
        self.report.next.busy = self.busy.val();
        self.report.next.defer = false;
        self.report.next.parked = true;
        self.report.next.awaits_line = self.by_line.val() & self.in_frame.q.val();
        self.report.next.receptive = self.due.val()
            & !self.any_open.val()
            & self.log_timer.done.val()
            & !self.transferring.val()
            & (self.settings.val().line_trigger | (!self.busy.val() & !self.capturing.val()));
        self.report.next.quiet = !self.busy.val()
            & !self.capturing.val()
            & self.free.val()
            & !self.reading.val()
            & self.output_idle.val();
    }
}

#[cfg(test)]
mod tests {
    use crate::facts::FACTS;
    use crate::plan::{own_keys, plan};
    use pixseq_plan::{Document, Schema};

    use super::*;

    /// This runs the block on its own, since so many whole lines would take minutes.
    #[test]
    fn the_longest_frame_has_all_its_lines() {
        let config = Schema::new(&FACTS, own_keys()).read(&Document::of_sensor("kli2113"));
        let plan = plan(config.unwrap()).unwrap();
        let mut lines = Lines::new(&plan, &pixseq_rtl::planned(&plan).unwrap());
        (lines.settings.next.last_line, lines.settings.next.exposure) = (16_383.into(), 2.into());
        (lines.free.next, lines.closing.next, lines.orders.next.want) = (true, true, true);
        lines.may_transfer.next = true;
        let (mut started, mut firsts) = (0, Vec::new());
        while started <= 16_384 {
            for clk in [false, true] {
                lines.clock.next.clk = clk;
                assert!(simulate(&mut lines, 20));
            }
            if lines.gates.val().start {
                firsts.extend((!lines.in_frame.q.val()).then_some(started));
                started += 1;
            }
        }
        assert_eq!(firsts, [0, 16_384]);
    }
}
