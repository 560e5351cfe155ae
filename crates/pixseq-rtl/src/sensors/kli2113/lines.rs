//! When each line's exposure starts and ends, and which lines make a frame.

use pixseq_plan::sensors::kli2113::{INTERVAL_BITS, LINE_BITS};
use pixseq_plan::{Control, FRAME_BITS, Plan, Trigger};

use crate::blocks::{FrameOrders, timer_for};
use crate::hdl::*;

/// The two halves of a difference are parts with a borrow on top.
const HALF: usize = FRAME_BITS / 2;
const PART_BITS: usize = HALF + 1;
const _: () = assert!(HALF == 20, "the bit numbers below are for this");

/// Those parts for `plan`, so that with fixed settings they are constants.
fn until_transfer(plan: &Plan) -> (u64, u64) {
    let [exposure, t_pd] = ["exposure", "t_pd"].map(|name| plan.settings[name]);
    let low = (exposure % (1 << HALF)).wrapping_sub(t_pd) % (1 << PART_BITS);
    (low, (exposure - t_pd) >> HALF)
}

/// False if each exposure will always start as the last one ends, which alone keeps the period.
fn needs_period(plan: &Plan) -> bool {
    plan.control == Control::Axi
        || plan.trigger != Trigger::Free
        || plan.settings["exposure"] != plan.settings["frame_period"]
}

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
        /// Every LOG has been low for long enough.
        pub may_transfer: Signal<In, Bit>,
        /// Pixels are still on their way to the stream.
        pub capturing: Signal<In, Bit>,
        /// The last pixel's reset and clamp are over.
        pub output_idle: Signal<In, Bit>,
        /// To the drains.
        pub start: Signal<Out, Bit>,
        pub may_open: Signal<Out, Bit>,
        pub close: Signal<Out, Bit>,
        pub stop: Signal<Out, Bit>,
        /// The exposure's time is up, and its transfer has not started.
        pub transfer_due: Signal<Out, Bit>,
        pub transfer: Signal<Out, Bit>,
        /// To the shift register.
        pub read: Signal<Out, Bit>,
        pub scrub: Signal<Out, Bit>,
        /// The flush has begun.
        pub awake: Signal<Out, Bit>,
        /// An exposure has started, and its transfer has not.
        pub integrating: Signal<Out, Bit>,
        /// A line is being shifted, and is not the flush.
        pub delivering: Signal<Out, Bit>,
        /// The line that was last transferred is a frame's first.
        pub opens_frame: Signal<Out, Bit>,
        exposure_timer: Timer<FRAME_BITS> = timer_for(plan, &["exposure"]).at_least_two(),
        period_timer: Timer<FRAME_BITS> = timer_for(plan, &["frame_period"]).at_least_two(),
        log_timer: Timer<INTERVAL_BITS> = timer_for(plan, &["t_log1"]),
        /// The exposure less t_pd, since it goes on until TG1 falls.
        until_low: Reg<Bits<PART_BITS>> = Reg::new(until_transfer(plan).0.into()),
        until_high: Reg<Bits<PART_BITS>> = Reg::new(until_transfer(plan).1.into()),
        until_is_long: Reg<Bit> = Reg::new(plan.settings["exposure"] > plan.settings["t_pd"] + 1),
        until_transfer: Signal<Local, Bits<FRAME_BITS>>,
        needs_period: Constant<Bit> = Constant::new(needs_period(plan)),
        /// The flush, which is a line with no transfer, has begun.
        begun: Reg<Bit>,
        flushed: Reg<Bit>,
        exposing: Reg<Bit>,
        /// `flushed`, and neither `exposing` nor `stopping`, in one flip-flop.
        vacant: Reg<Bit>,
        started: Reg<Bit>,
        /// The exposure's timers are being cleared, after it was cancelled or for new settings.
        stopping: Reg<Bit>,
        /// It counts a frame's lines, and is done when the next is the last.
        line_timer: Timer<LINE_BITS> = timer_for(plan, &["last_line"]),
        many_lines: Reg<Bit> = Reg::new(plan.settings["last_line"] > 0),
        /// The frame has lines whose exposure has not started.
        in_frame: Reg<Bit>,
        /// They need no trigger.
        continuing: Reg<Bit>,
        /// There was nothing to do in the last tick.
        idle: Reg<Bit>,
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
    }
}

impl Logic for Lines {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, exposure_timer, period_timer, log_timer, line_timer);
        dff_setup!(self, clock, until_low, until_high, begun, flushed, exposing, started, stopping);
        dff_setup!(self, clock, until_is_long, many_lines, in_frame, continuing, idle);
        dff_setup!(self, clock, vacant, first_exposed, first_read, last_read);
        self.by_line.next = self.edge_trigger.val() & self.line_trigger.val();
        self.flush.next = !self.begun.q.val() & !self.frame.hold.val();
        self.begun.d.next = self.begun.q.val() | self.flush.val();
        self.awake.next = self.begun.q.val();
        self.flushed.d.next = self.flushed.q.val() | (self.begun.q.val() & self.free.val());

        self.wanted.next =
            self.frame.want.val() | (self.continuing.q.val() & !self.frame.abort.val());
        self.due.next = self.vacant.q.val() & self.period_timer.done.val();
        self.log_may_fall.next =
            self.log_timer.done.val() & self.between_pixels.val() & !self.transferring.val();
        self.may_open.next = self.exposing.q.val() & self.log_may_fall.val();
        comment!("An exposure that starts as TG1 falls needs no LOG pulse.");
        self.start.next = (self.wanted.val() & self.vacant.q.val())
            & ((self.closing.val() & self.period_timer.done.val())
                | ((self.between_pixels.val()
                    & self.log_timer.done.val()
                    & self.period_timer.done.val())
                    & (!self.transferring.val() & !self.any_open.val())));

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
        self.transfer_due.next = self.exposing.q.val() & self.exposure_timer.done.val();
        self.transfer.next = self.transfer_due.val()
            & self.may_transfer.val()
            & self.free.val()
            & !self.transferring.val()
            & !self.cancel.val();
        self.exposing.d.next =
            self.start.val() | (self.exposing.q.val() & !self.transfer.val() & !self.cancel.val());
        comment!("After a cancelled exposure LOG waits too, since its rise would mark a pixel.");
        self.close.next = self.closing.val()
            | (self.any_open.val() & !self.exposing.q.val() & !self.carrying.val());

        self.until_low.d.next =
            bit_cast::<PART_BITS, HALF>(self.exposure.val().get_bits::<HALF>(0))
                - bit_cast::<PART_BITS, INTERVAL_BITS>(self.t_pd.val());
        self.until_high.d.next =
            bit_cast::<PART_BITS, HALF>(self.exposure.val().get_bits::<HALF>(20))
                - bit_cast::<PART_BITS, 1>(self.until_low.q.val().get_bits::<1>(20));
        self.until_transfer.next =
            (bit_cast::<FRAME_BITS, HALF>(self.until_high.q.val().get_bits::<HALF>(0)) << 20)
                | bit_cast::<FRAME_BITS, HALF>(self.until_low.q.val().get_bits::<HALF>(0));
        self.until_is_long.d.next =
            (self.until_transfer.val() >> 1).any() & !self.until_high.q.val().get_bit(20);
        self.exposure_timer.ticks.next = self.until_transfer.val();
        self.exposure_timer.clock.next.rst = self.clock.val().rst | self.stopping.q.val();
        self.exposure_timer.start.next =
            self.start.val() & self.exposure_timer.done.val() & self.until_is_long.q.val();
        self.exposure_timer.pause.next = false;
        self.period_timer.start.next = self.start.val() & self.needs_period.val();
        self.period_timer.ticks.next = self.period.val();
        self.period_timer.pause.next = false;
        self.log_timer.start.next = self.close.val() | self.flush.val();
        self.log_timer.ticks.next = self.t_log1.val();
        self.log_timer.pause.next = false;

        self.started.d.next = self.start.val();
        self.many_lines.d.next = self.last_line.val().any();
        self.line_timer.start.next = self.started.q.val() & self.first_exposed.q.val();
        self.line_timer.ticks.next = self.last_line.val();
        self.line_timer.pause.next = !self.started.q.val();
        if self.start.val() {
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
            | (self.frame.hold.val() & !self.busy.val());
        self.vacant.d.next = (self.flushed.q.val() | (self.begun.q.val() & self.free.val()))
            & !self.start.val()
            & (!self.exposing.q.val() | self.transfer.val())
            & (!self.frame.hold.val() | self.busy.val());
        self.stop.next = self.stopping.q.val();
        comment!("The period counts only between lines that follow one another.");
        self.period_timer.clock.next.rst = self.clock.val().rst
            | (!self.period_timer.done.val()
                & !self.busy.val()
                & (self.frame.abort.val()
                    | self.frame.hold.val()
                    | !self.frame.running.val()
                    | (self.edge_trigger.val() & !self.line_trigger.val())));
        self.read.next = self.ending.val() | self.flush.val();
        self.idle.d.next = self.flushed.q.val()
            & !self.exposing.q.val()
            & !self.transferring.val()
            & !self.wanted.val();
        self.scrub.next = self.idle.q.val()
            & !self.frame.want.val()
            & (!self.frame.hold.val() | self.in_frame.q.val());
        self.integrating.next = self.exposing.q.val();
        self.delivering.next = self.reading.val() & self.flushed.q.val();
        self.opens_frame.next = self.first_read.q.val();

        self.frame.edge_trigger.next = self.edge_trigger.val();
        self.frame.started.next = self.start.val();
        self.frame.finished.next = self.reading.val() & self.free.val() & self.last_read.q.val();
        self.frame.flushed.next = self.flushed.q.val();
        self.frame.busy.next = self.busy.val();
        self.frame.defer.next = false;
        self.frame.parked.next = true;
        self.frame.awaits_line.next = self.by_line.val() & self.in_frame.q.val();
        self.frame.receptive.next = self.due.val()
            & !self.any_open.val()
            & self.log_timer.done.val()
            & !self.transferring.val()
            & (self.line_trigger.val() | (!self.busy.val() & !self.capturing.val()));
        self.frame.quiet.next = !self.busy.val()
            & !self.capturing.val()
            & self.free.val()
            & !self.reading.val()
            & self.output_idle.val();
    }
}

#[cfg(test)]
mod tests {
    use pixseq_plan::sensors::kli2113::{own_keys, plan};
    use pixseq_plan::{Document, Schema};
    use pixseq_spec::sensors::kli2113::FACTS;

    use super::*;

    /// The block on its own, since so many whole lines would take minutes.
    #[test]
    fn the_longest_frame_has_all_its_lines() {
        let config = Schema::new(&FACTS, own_keys()).read(&Document::of_sensor("kli2113"));
        let mut lines = Lines::new(&plan(config.unwrap()).unwrap());
        (lines.last_line.next, lines.exposure.next) = (16_383.into(), 2.into());
        (lines.free.next, lines.closing.next, lines.frame.want.next) = (true, true, true);
        lines.may_transfer.next = true;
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
