//! The two row pointers of a rolling shutter. `pixseq-plan` describes how their sweeps combine.

use super::timer_for;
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
        /// That row is the last of a frame whose read has not begun, so all rows now collect light.
        opens_shutter: Bit,
        /// A frame's exposure has started, and its read has not.
        exposed: Bit,
    }
}

design_block! {
    /// Moves a clear pointer and a read pointer over the window, one row per slot.
    ///
    /// Both timers start with a frame's clear sweep. The exposure timer then starts its read sweep,
    /// and the period timer the next frame. A sweep that is due while it cannot start waits, so no
    /// setting can tear a frame. Between frames, single rows of the whole array are scrubbed.
    pub struct RollingShutter<const ROW: usize, const TIME: usize>(plan: &Plan, planned_exposure: Bits<TIME>, planned_period: Bits<TIME>) as "rolling_shutter" {
        pub first_row: Signal<In, Bits<ROW>>,
        pub last_row: Signal<In, Bits<ROW>>,
        /// From one row of a sweep to the next; not zero.
        pub stride: Signal<In, Bits<ROW>>,
        /// Where the clear sweep ends. A global shutter clears all rows in its first slot.
        pub last_cleared: Signal<In, Bits<ROW>>,
        pub exposure: Signal<In, Bits<TIME>>,
        pub period: Signal<In, Bits<TIME>>,
        /// Low for frames that collect no light, and so have no clear sweep.
        pub integrate: Signal<In, Bit>,
        /// A slot can serve both pointers.
        pub interleave: Signal<In, Bit>,
        pub want: Signal<In, Bit>,
        /// Low puts off a frame that is wanted.
        pub may_start: Signal<In, Bit>,
        pub abort: Signal<In, Bit>,
        /// The next frame need not wait out the period.
        pub unpaced: Signal<In, Bit>,
        pub may_scrub: Signal<In, Bit>,
        /// One scrub clears the whole array.
        pub scrub_at_once: Signal<In, Bit>,
        /// A slot can start after this tick. Slots last four ticks or more.
        pub boundary: Signal<In, Bit>,
        /// An interleaved slot is between the end of its read's transfer and the end of its clear's.
        pub between_transfers: Signal<In, Bit>,
        /// With `boundary`: start a slot of a frame.
        pub start_row: Signal<Out, Bit>,
        /// With `boundary`: start a slot that only clears.
        pub start_scrub: Signal<Out, Bit>,
        pub started: Signal<Out, Bit>,
        pub finished: Signal<Out, Bit>,
        pub slot: Signal<Out, Slot<ROW>>,
        pub flushed: Signal<Out, Bit>,
        pub busy: Signal<Out, Bit>,
        top_row: Constant<Bits<ROW>> = Constant::new((plan.sensor.height - 1).to_bits()),
        exposure_timer: Timer<TIME> = timer_for(plan, planned_exposure).at_least_two(),
        period_timer: Timer<TIME> = timer_for(plan, planned_period).at_least_two(),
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
        /// The slot reads or clears for a frame, or one is being exposed.
        in_frame: Reg<Bit>,
        /// These six hold at a slot's end: what is left of each sweep, and what that rules out.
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
        /// The exposure has had its time.
        ripe: Signal<Local, Bit>,
        cancel: Signal<Local, Bit>,
        read_more: Signal<Local, Bit>,
        clear_more: Signal<Local, Bit>,
        due: Signal<Local, Bit>,
        read_due: Signal<Local, Bit>,
        start_read: Signal<Local, Bit>,
        start_clear: Signal<Local, Bit>,
    }
}

impl<const ROW: usize, const TIME: usize> Logic for RollingShutter<ROW, TIME> {
    #[hdl_gen]
    fn update(&mut self) {
        comment!(
            "These lag their pointers by a tick, and the next group by two: less than a slot."
        );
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
        comment!("Without interleaving, two sweeps can only run together as one.");
        self.read_must_wait.d.next = !self.boundary.val()
            & (self.more_to_read.val() | (self.more_to_clear.val() & !self.interleave.val()));
        self.frame_must_wait.d.next = !self.all_cleared.q.val()
            | (!self.boundary.val()
                & (self.more_to_clear.val()
                    | (self.more_to_read.val() & (self.exposed.q.val() | !self.interleave.val()))));

        comment!(
            "If no more frames are wanted when a read ends, the exposure behind it is dropped."
        );
        self.cancel.next = self.abort.val() | (self.read_ends.q.val() & !self.want.val());
        self.read_more.next = self.rows_to_read.q.val() & !self.abort.val();
        self.clear_more.next = self.rows_to_clear.q.val() & !self.cancel.val();
        self.ripe.next = self.exposed.q.val() & self.exposure_timer.done.val();
        self.read_due.next = self.ripe.val() & !self.read_must_wait.q.val() & !self.cancel.val();
        self.due.next = self.want.val()
            & self.may_start.val()
            & self.period_timer.done.val()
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

        comment!(
            "An exposure that has been dropped, or a period that no longer counts, ends at once."
        );
        self.exposure_timer.clock.next.rst =
            self.clock.val().rst | (!self.exposed.q.val() & !self.exposure_timer.done.val());
        self.period_timer.clock.next.rst = self.clock.val().rst | self.unpaced.val();
        self.exposure_timer.start.next = self.started.val();
        self.exposure_timer.ticks.next = self.exposure.val();
        comment!(
            "The exposure counts from the clear's transfer, which comes later in a slot than the read's."
        );
        self.exposure_timer.pause.next = self.clear_first.q.val() & self.between_transfers.val();
        self.period_timer.start.next = self.started.val();
        self.period_timer.ticks.next = self.period.val();
        self.period_timer.pause.next = false;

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
            comment!("Each pointer goes where it would be needed, whether or not it is.");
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
        self.slot.next.opens_shutter =
            self.clearing.q.val() & self.clear_last.q.val() & self.exposed.q.val();
        self.slot.next.exposed = self.exposed.q.val();
    }
}
