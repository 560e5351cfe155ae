//! The two row pointers of a rolling shutter. `pixseq-plan` describes how their sweeps combine.

use super::{FrameOrders, Pacer, Start, timer_for};
use crate::hdl::*;

record! {
    /// What the slot in progress is to do. A slot is the time in which the sensor handles one row.
    pub struct Slot<const ROW: usize> {
        /// The slot reads a row.
        reading: Bit,
        /// The row that it reads.
        read_row: Bits<ROW>,
        /// That row is a frame's first.
        opens_frame: Bit,
        /// The slot clears a row, either to start its exposure or as a scrub.
        clearing: Bit,
        /// The slot is a scrub: it clears a row between frames, to keep the array empty.
        scrubbing: Bit,
        /// The row that it clears.
        clear_row: Bits<ROW>,
        /// That row is the first of a clear sweep.
        opens_sweep: Bit,
        /// That row is the last of a frame whose read has not begun, so all rows now collect light.
        opens_shutter: Bit,
        /// A frame's exposure has started, and its read has not.
        exposed: Bit,
    }
}

design_block! {
    /// Moves a clear pointer and a read pointer over the window, one row in each slot. One pass of
    /// a pointer over the window is a sweep.
    ///
    /// The exposure and the period start with a frame's clear sweep. The exposure timer then starts
    /// the frame's read sweep, and the pacer starts the next frame. A sweep that is due when it cannot
    /// start waits, so no setting can tear a frame. Between frames, the rows of the whole array are
    /// cleared one by one. Each of those slots is a scrub.
    pub struct RollingShutter<const ROW: usize, const TIME: usize>(plan: &Plan, planned_exposure: Bits<TIME>, planned_period: Bits<TIME>) as "rolling_shutter" {
        /// The first row of each sweep.
        pub first_row: Signal<In, Bits<ROW>>,
        /// The last row of the read sweep.
        pub last_row: Signal<In, Bits<ROW>>,
        /// The distance from one row of a sweep to the next. It must not be 0.
        pub stride: Signal<In, Bits<ROW>>,
        /// The last row of the clear sweep. A global shutter clears all rows in the sweep's first
        /// slot.
        pub last_cleared: Signal<In, Bits<ROW>>,
        /// Cycles from a row's clear to its read.
        pub exposure: Signal<In, Bits<TIME>>,
        /// The fewest cycles from the start of one frame to the start of the next.
        pub period: Signal<In, Bits<TIME>>,
        /// Frames collect light. If this is low, they have no clear sweep.
        pub integrate: Signal<In, Bit>,
        /// One slot can both read a row and clear another.
        pub interleave: Signal<In, Bit>,
        /// The pace of the frames, and what ends an exposure. `want` and `abort` have ports of their own.
        pub orders: Signal<In, FrameOrders>,
        /// A frame is wanted.
        pub want: Signal<In, Bit>,
        /// While this is low, a frame that is wanted has to wait.
        pub may_start: Signal<In, Bit>,
        /// Ends both sweeps with the slot in progress.
        pub abort: Signal<In, Bit>,
        /// The readout has its own reason why the next frame need not wait for the period.
        pub unpaced: Signal<In, Bit>,
        /// Scrubs may run while no frame is wanted.
        pub may_scrub: Signal<In, Bit>,
        /// A single scrub clears the whole array.
        pub scrub_at_once: Signal<In, Bit>,
        /// A slot can start after this cycle. Every slot must last four cycles or more.
        pub boundary: Signal<In, Bit>,
        /// In an interleaved slot, high from the end of the read's transfer to the end of the
        /// clear's.
        pub between_transfers: Signal<In, Bit>,
        /// With `boundary`: start a slot that belongs to a frame.
        pub start_row: Signal<Out, Bit>,
        /// With `boundary`: start a scrub.
        pub start_scrub: Signal<Out, Bit>,
        /// High for one cycle as a frame starts.
        pub started: Signal<Out, Bit>,
        /// High for one cycle when a frame's read sweep has reached its end.
        pub finished: Signal<Out, Bit>,
        /// High for one cycle for each frame that was due and has not been taken.
        pub lost: Signal<Out, Bit>,
        /// What the slot in progress is to do.
        pub slot: Signal<Out, Slot<ROW>>,
        /// Every row has been cleared once since the reset.
        pub flushed: Signal<Out, Bit>,
        /// A frame is being exposed or read.
        pub busy: Signal<Out, Bit>,
        top_row: Constant<Bits<ROW>> = Constant::new((plan.sensor.height - 1).to_bits()),
        exposure_timer: Timer<TIME> = timer_for(plan, planned_exposure).at_least_two(),
        pacer: Pacer<TIME> = Pacer::new(plan, planned_period, Start::AtOnce),
        reading: Reg<Bit>,
        read_row: Reg<Bits<ROW>>,
        read_first: Reg<Bit>,
        read_last: Reg<Bit>,
        clearing: Reg<Bit>,
        scrubbing: Reg<Bit>,
        clear_row: Reg<Bits<ROW>> = Reg::new((plan.sensor.height - 1).to_bits()),
        clear_first: Reg<Bit>,
        clear_last: Reg<Bit>,
        clear_at_top: Reg<Bit> = Reg::new(true),
        /// A frame's clear sweep has started and its read sweep has not.
        exposed: Reg<Bit>,
        /// The slot reads or clears a row of a frame, or a frame is being exposed.
        in_frame: Reg<Bit>,
        /// This register and the next five are valid at the end of a slot. They say what is left of
        /// each sweep, and what has to wait because of it.
        rows_to_read: Reg<Bit>,
        rows_to_clear: Reg<Bit>,
        rows_left: Reg<Bit>,
        read_ends: Reg<Bit>,
        read_must_wait: Reg<Bit>,
        frame_must_wait: Reg<Bit> = Reg::new(true),
        all_cleared: Reg<Bit>,
        read_done: Reg<Bit>,
        more_to_read: Signal<Local, Bit>,
        more_to_clear: Signal<Local, Bit>,
        /// The exposure time has passed.
        ripe: Signal<Local, Bit>,
        /// The exposure in progress is dropped.
        cancel: Signal<Local, Bit>,
        read_more: Signal<Local, Bit>,
        clear_more: Signal<Local, Bit>,
        /// A new frame can start.
        due: Signal<Local, Bit>,
        read_due: Signal<Local, Bit>,
        start_read: Signal<Local, Bit>,
        start_clear: Signal<Local, Bit>,
    }
}

impl<const ROW: usize, const TIME: usize> Logic for RollingShutter<ROW, TIME> {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("These comparisons are one cycle behind the pointers, and the registers that");
        comment!("use them are two. A slot is longer than that.");
        self.read_last.d.next = self.read_row.q.val() >= self.last_row.val();
        self.clear_last.d.next = self.clear_row.q.val() >= self.last_cleared.val();
        self.clear_at_top.d.next = self.clear_row.q.val() >= self.top_row.val();

        self.more_to_read.next = self.reading.q.val() & !self.read_last.q.val();
        self.more_to_clear.next = self.clearing.q.val() & !self.clear_last.q.val();
        self.rows_to_read.d.next = self.more_to_read.val() & !self.boundary.val();
        self.rows_to_clear.d.next = self.more_to_clear.val() & !self.boundary.val();
        self.rows_left.d.next =
            (self.more_to_read.val() | self.more_to_clear.val()) & !self.boundary.val();
        self.read_ends.d.next =
            self.reading.q.val() & self.read_last.q.val() & !self.boundary.val();
        comment!("Without interleaving, a read cannot start until the clear sweep has ended.");
        self.read_must_wait.d.next = !self.boundary.val()
            & (self.more_to_read.val() | (self.more_to_clear.val() & !self.interleave.val()));
        self.frame_must_wait.d.next = !self.all_cleared.q.val()
            | (!self.boundary.val()
                & (self.more_to_clear.val()
                    | (self.more_to_read.val() & (self.exposed.q.val() | !self.interleave.val()))));

        comment!("If no more frames are wanted when a read ends, the exposure that has already");
        comment!("started for the next frame is dropped.");
        self.cancel.next = self.abort.val() | (self.read_ends.q.val() & !self.want.val());
        self.read_more.next = self.rows_to_read.q.val() & !self.abort.val();
        self.clear_more.next = self.rows_to_clear.q.val() & !self.cancel.val();
        self.ripe.next =
            self.exposed.q.val() & self.exposure_timer.done.val() & self.orders.val().may_end;
        self.read_due.next = self.ripe.val() & !self.read_must_wait.q.val() & !self.cancel.val();
        self.due.next = self.want.val()
            & self.may_start.val()
            & self.pacer.due.val()
            & self.exposure_timer.done.val()
            & !self.frame_must_wait.q.val();
        self.start_clear.next = self.due.val() & self.integrate.val();
        self.start_read.next = self.read_due.val() | (self.due.val() & !self.integrate.val());
        self.start_row.next =
            self.due.val() | (!self.cancel.val() & (self.rows_left.q.val() | self.ripe.val()));
        self.busy.next = self.in_frame.q.val();
        self.start_scrub.next = !self.all_cleared.q.val()
            | (self.may_scrub.val() & !self.want.val() & !self.busy.val());
        self.started.next = self.boundary.val() & self.due.val();

        comment!("The exposure timer is stopped by its reset when the exposure has been dropped.");
        self.exposure_timer.clock.next.rst =
            self.clock.val().rst | (!self.exposed.q.val() & !self.exposure_timer.done.val());
        self.exposure_timer.start.next = self.started.val() & !self.orders.val().untimed;
        self.exposure_timer.ticks.next = self.exposure.val();
        comment!("The exposure counts from the clear's transfer, which comes later in a slot");
        comment!("than the read's. The timer pauses for the difference.");
        self.exposure_timer.pause.next = self.clear_first.q.val() & self.between_transfers.val();
        self.pacer.period.next = self.period.val();
        self.pacer.beat.next = self.orders.val().beat;
        self.pacer.want.next = self.want.val();
        self.pacer.off_grid.next = self.orders.val().off_grid | self.unpaced.val();
        self.pacer.insists.next = false;
        self.pacer.started.next = self.started.val();
        self.pacer.dropped.next = self.boundary.val() & self.exposed.q.val() & self.cancel.val();
        self.lost.next = self.pacer.lost.val();

        self.read_row.clock.next.rst = false;
        self.read_done.d.next = self.boundary.val() & self.read_ends.q.val();
        if self.scrubbing.q.val()
            & (self.scrub_at_once.val() | (self.clear_row.q.val() == self.top_row.val()))
        {
            self.all_cleared.d.next = true;
        }
        if self.boundary.val() {
            self.in_frame.d.next =
                self.start_row.val() | (self.exposed.q.val() & !self.cancel.val());
            self.reading.d.next = self.read_more.val() | self.start_read.val();
            self.read_first.d.next = self.start_read.val();
            self.clearing.d.next = self.clear_more.val() | self.start_clear.val();
            self.clear_first.d.next = self.start_clear.val();
            self.scrubbing.d.next = self.start_scrub.val();
            self.exposed.d.next = self.start_clear.val()
                | (self.exposed.q.val() & !self.read_due.val() & !self.cancel.val());
            comment!("Each pointer moves to the row that the next slot would need, whether or");
            comment!("not that slot uses it.");
            if self.rows_to_read.q.val() {
                self.read_row.d.next = self.read_row.q.val() + self.stride.val();
            } else {
                self.read_row.d.next = self.first_row.val();
            }
        }
        if self.boundary.val()
            & (self.rows_to_clear.q.val() | self.want.val() | self.start_scrub.val())
        {
            if !self.rows_to_clear.q.val() & self.want.val() & self.all_cleared.q.val() {
                self.clear_row.d.next = self.first_row.val();
            } else if self.rows_to_clear.q.val() {
                self.clear_row.d.next = self.clear_row.q.val() + self.stride.val();
            } else if self.clear_at_top.q.val() {
                self.clear_row.d.next = 0.into();
            } else {
                self.clear_row.d.next = self.clear_row.q.val() + 1;
            }
        }

        self.finished.next = self.read_done.q.val();
        self.flushed.next = self.all_cleared.q.val();
        self.slot.next.reading = self.reading.q.val();
        self.slot.next.read_row = self.read_row.q.val();
        self.slot.next.opens_frame = self.read_first.q.val();
        self.slot.next.clearing = self.clearing.q.val() | self.scrubbing.q.val();
        self.slot.next.scrubbing = self.scrubbing.q.val();
        self.slot.next.clear_row = self.clear_row.q.val();
        self.slot.next.opens_sweep = self.clear_first.q.val();
        self.slot.next.opens_shutter =
            self.clearing.q.val() & self.clear_last.q.val() & self.exposed.q.val();
        self.slot.next.exposed = self.exposed.q.val();
    }
}
