//! Which row each part of a slot converts.

use super::ROW_BITS;
use super::slot::Part;
use crate::hdl::*;

/// Bits in the shutter's pointers, which can step past the top row without wrapping.
pub(super) const POINTER_BITS: usize = ROW_BITS + 1;

design_block! {
    /// In ERS a slot converts the rows that the shutter points at. With the global shutter it
    /// converts the row that the shutter pointed at a slot earlier. That leaves a frame's first slot
    /// for TX_N, and lets it be the one that converts the last row of the frame before.
    pub(crate) struct Rows() as "rows" {
        pub clock: Signal<In, Domain>,
        pub rolling: Signal<In, Bit>,
        pub interleave: Signal<In, Bit>,
        pub part: Signal<In, Part>,
        pub boundary: Signal<In, Bit>,
        pub reading: Signal<In, Bit>,
        pub read_row: Signal<In, Bits<POINTER_BITS>>,
        pub opens_frame: Signal<In, Bit>,
        pub clearing: Signal<In, Bit>,
        pub scrubbing: Signal<In, Bit>,
        pub clear_row: Signal<In, Bits<POINTER_BITS>>,
        /// The slot converts a row of a frame.
        pub delivers: Signal<Out, Bit>,
        /// That row is the frame's first.
        pub first: Signal<Out, Bit>,
        /// The slot does so, and the shutter has moved on.
        pub trailing: Signal<Out, Bit>,
        /// This part of the slot converts `row`, for a frame or to clear it.
        pub converting: Signal<Out, Bit>,
        pub row: Signal<Out, Bits<ROW_BITS>>,
        was_reading: Reg<Bit>,
        was_first: Reg<Bit>,
        was_row: Reg<Bits<ROW_BITS>>,
    }
}

impl Logic for Rows {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, was_reading, was_first, was_row);
        if self.boundary.val() {
            self.was_reading.d.next = self.reading.val() & !self.rolling.val();
            self.was_first.d.next = self.opens_frame.val();
            self.was_row.d.next = self.read_row.val().get_bits::<ROW_BITS>(0);
        }
        self.trailing.next = self.was_reading.q.val() & !self.reading.val();

        if !self.rolling.val() {
            self.delivers.next = self.was_reading.q.val();
            self.first.next = self.was_first.q.val();
            self.converting.next = self.was_reading.q.val() & (self.part.val() == Part::Main);
            self.row.next = self.was_row.q.val();
        } else {
            self.delivers.next = self.reading.val();
            self.first.next = self.opens_frame.val();
            self.row.next = self.clear_row.val().get_bits::<ROW_BITS>(0);
            if self.part.val() != Part::Main {
                self.converting.next = (self.part.val() == Part::Clearing) & self.clearing.val();
            } else if self.reading.val() {
                self.converting.next = true;
                self.row.next = self.read_row.val().get_bits::<ROW_BITS>(0);
            } else {
                self.converting.next = self.scrubbing.val() | !self.interleave.val();
            }
        }
    }
}
