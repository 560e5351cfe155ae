//! Keeps each of a scan's lines in the place that the encoder gave it.

use pixseq_rtl::blocks::{FrameOrders, FrameReport};
use pixseq_rtl::hdl::*;

use crate::plan::LINE_BITS;

record! {
    /// Where a line belongs.
    pub(crate) struct Place {
        /// Its number in the frame, from 0.
        number: Bits<LINE_BITS>,
        /// It was exposed after the object had left that place.
        late: Bit,
    }
}

design_block! {
    /// Asks for each line that the encoder calls for, and numbers it. A line that comes while the
    /// sensor is busy is missed, and its number is left out. A frame's first and last lines carry
    /// its start and its end, so they are taken in any case, and are marked if that is late.
    pub(crate) struct Places() as "line_places" {
        pub orders: Signal<In, FrameOrders>,
        pub report: Signal<In, FrameReport>,
        /// Lines wait for the encoder. Otherwise they are only numbered.
        pub by_encoder: Signal<In, Bit>,
        /// High for one cycle when the encoder calls for a line.
        pub line_due: Signal<In, Bit>,
        /// The frame has lines whose exposure has not started.
        pub in_frame: Signal<In, Bit>,
        /// With that: only one is left.
        pub last_is_next: Signal<In, Bit>,
        /// High for one cycle as a line's transfer starts.
        pub transfer: Signal<In, Bit>,
        /// A scan is running, so the object's position matters.
        pub scanning: Signal<Out, Bit>,
        /// With `by_encoder`, this takes the place of `orders_want`.
        pub want: Signal<Out, Bit>,
        /// High for one cycle when a line is left out.
        pub skipped: Signal<Out, Bit>,
        /// Of the line that was last transferred.
        pub place: Signal<Out, Place>,
        /// The lines that were left out or late. It wraps.
        pub missed: Signal<Out, Bits<16>>,
        active: Reg<Bit>,
        asking: Reg<Bit>,
        is_late: Reg<Bit>,
        /// The lines that have been called for, and neither asked for nor left out.
        backlog: Reg<Bits<LINE_BITS>>,
        /// A line has just started or been left out, and `last_is_next` does not show that yet.
        settling: Reg<Bits<3>>,
        skipping: Reg<Bit>,
        next_number: Reg<Bits<LINE_BITS>>,
        exposing: Reg<Place>,
        transferred: Reg<Place>,
        missed_count: Reg<Bits<16>>,
        may_start: Signal<Local, Bit>,
        is_idle: Signal<Local, Bit>,
        on_time: Signal<Local, Bit>,
        is_behind: Signal<Local, Bit>,
        leaves_out: Signal<Local, Bit>,
        takes_late: Signal<Local, Bit>,
    }
}

impl Logic for Places {
    #[hdl_gen]
    fn update(&mut self) {
        self.active.d.next = self.by_encoder.val()
            & self.report.val().flushed
            & !self.orders.val().abort
            & (self.orders.val().running | self.in_frame.val());
        self.may_start.next = !self.orders.val().hold | self.in_frame.val();
        self.is_idle.next = !self.asking.q.val() & !self.settling.q.val().any();
        self.on_time.next = self.line_due.val()
            & self.is_idle.val()
            & !self.backlog.q.val().any()
            & self.report.val().receptive
            & self.may_start.val();
        self.is_behind.next =
            self.is_idle.val() & self.backlog.q.val().any() & !self.line_due.val();
        self.leaves_out.next =
            self.is_behind.val() & self.in_frame.val() & !self.last_is_next.val();
        self.takes_late.next = self.is_behind.val()
            & !self.leaves_out.val()
            & self.report.val().receptive
            & self.may_start.val();

        if !self.active.q.val() {
            self.backlog.d.next = 0.into();
        } else if self.line_due.val() & !self.on_time.val() & !self.backlog.q.val().all() {
            self.backlog.d.next = self.backlog.q.val() + 1;
        } else if self.leaves_out.val() | self.takes_late.val() {
            self.backlog.d.next = self.backlog.q.val() - 1;
        }
        self.asking.d.next = self.active.q.val()
            & !self.report.val().started
            & (self.asking.q.val() | self.on_time.val() | self.takes_late.val());
        comment!("A commit that comes between the request and the line makes that late too.");
        self.is_late.d.next = self.takes_late.val()
            | (self.asking.q.val() & (self.is_late.q.val() | !self.may_start.val()));
        self.skipping.d.next = self.leaves_out.val();
        self.settling.d.next = (self.settling.q.val() << 1)
            | bit_cast::<3, 1>((self.report.val().started | self.leaves_out.val()).into());
        if self.skipping.q.val() | (self.report.val().started & self.is_late.q.val()) {
            self.missed_count.d.next = self.missed_count.q.val() + 1;
        }

        if self.report.val().started {
            self.exposing.d.next.number = 0.into();
            self.next_number.d.next = 1.into();
            if self.in_frame.val() {
                self.exposing.d.next.number = self.next_number.q.val();
                self.next_number.d.next = self.next_number.q.val() + 1;
            }
            self.exposing.d.next.late = self.is_late.q.val();
        } else if self.skipping.q.val() {
            self.next_number.d.next = self.next_number.q.val() + 1;
        }
        if self.transfer.val() {
            self.transferred.d.next = self.exposing.q.val();
        }

        self.scanning.next = self.active.q.val();
        self.want.next = self.asking.q.val() & self.may_start.val() & !self.orders.val().abort;
        self.skipped.next = self.skipping.q.val();
        self.place.next = self.transferred.q.val();
        self.missed.next = self.missed_count.q.val();
    }
}
