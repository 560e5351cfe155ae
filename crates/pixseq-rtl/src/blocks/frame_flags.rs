//! The `frame_start` and `exposing` outputs.

use crate::hdl::*;

design_block! {
    /// Makes frame_start and exposing, with the same delay of one cycle as the sensor's pins.
    pub struct FrameFlags() as "frame_flags" {
        /// The slot ends the exposure of a frame's first row.
        pub first_row: Signal<In, Bit>,
        /// The slot starts the exposure of a frame's first row.
        pub first_clear: Signal<In, Bit>,
        /// The slot clears the last row of a frame whose read has not begun.
        pub last_clear: Signal<In, Bit>,
        /// A frame's exposure has started, and its read has not.
        pub exposed: Signal<In, Bit>,
        /// High during the first step of a frame's readout.
        pub row_opening: Signal<In, Bit>,
        /// High during the step that follows the transfer of a read.
        pub after_read: Signal<In, Bit>,
        /// High during the step that follows the transfer of a clear.
        pub after_clear: Signal<In, Bit>,
        /// High for one cycle as a frame's readout begins.
        pub frame_start: Signal<Out, Bit>,
        /// High while all rows collect light at the same time.
        pub exposing: Signal<Out, Bit>,
        /// High in the first cycle in which the pins have begun the first row's exposure.
        pub opens: Signal<Out, Bit>,
        /// High in the first cycle in which they have ended it.
        pub closes: Signal<Out, Bit>,
        first_open: Reg<Bit>,
        first_closed: Reg<Bit>,
        just_opened: Reg<Bit>,
        just_closed: Reg<Bit>,
        was_opening: Reg<Bit>,
        starting: Reg<Bit>,
        all_rows_open: Reg<Bit>,
    }
}

impl Logic for FrameFlags {
    #[hdl_gen]
    fn update(&mut self) {
        self.was_opening.d.next = self.row_opening.val();
        self.starting.d.next = self.row_opening.val() & !self.was_opening.q.val();
        if self.last_clear.val() & self.after_clear.val() {
            self.all_rows_open.d.next = true;
        } else if self.first_row.val() {
            self.all_rows_open.d.next = self.all_rows_open.q.val() & !self.after_read.val();
        } else if !self.exposed.val() {
            comment!("The frame was aborted or dropped.");
            self.all_rows_open.d.next = false;
        }
        self.first_open.d.next =
            self.first_clear.val() & (self.first_open.q.val() | self.after_clear.val());
        self.just_opened.d.next =
            self.first_clear.val() & self.after_clear.val() & !self.first_open.q.val();
        self.first_closed.d.next =
            self.first_row.val() & (self.first_closed.q.val() | self.after_read.val());
        self.just_closed.d.next =
            self.first_row.val() & self.after_read.val() & !self.first_closed.q.val();
        self.opens.next = self.just_opened.q.val();
        self.closes.next = self.just_closed.q.val();
        self.frame_start.next = self.starting.q.val();
        self.exposing.next = self.all_rows_open.q.val();
    }
}
