//! Which row each part of a slot converts.

use pixseq_rtl::blocks::Slot;
use pixseq_rtl::hdl::*;

use super::ROW_BITS;
use super::slot::Part;

/// Bits in the shutter's pointers. The extra bit lets them step past the top row without wrapping.
pub(super) const POINTER_BITS: usize = ROW_BITS + 1;

design_block! {
    /// Chooses the row to convert. In ERS that is the row that the shutter points at. With the
    /// global shutter it is the row that the shutter pointed at one slot earlier. This leaves a
    /// frame's first slot free for TX_N, and lets that slot convert the last row of the previous
    /// frame.
    pub(crate) struct Rows() as "row_choice" {
        /// The mode is ERS.
        pub rolling: Signal<In, Bit>,
        /// In ERS, each slot that reads a row also clears another.
        pub interleave: Signal<In, Bit>,
        /// The part of the slot that is in progress.
        pub part: Signal<In, Part>,
        /// A slot can start after this cycle.
        pub boundary: Signal<In, Bit>,
        pub slot: Signal<In, Slot<POINTER_BITS>>,
        /// The slot converts a row of a frame.
        pub delivers: Signal<Out, Bit>,
        /// That row is the frame's first.
        pub first: Signal<Out, Bit>,
        /// The slot converts a frame's last row, and the shutter has finished with that frame.
        pub trailing: Signal<Out, Bit>,
        /// This part of the slot converts `row`, either for a frame or to clear the row.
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
        if self.boundary.val() {
            self.was_reading.d.next = self.slot.val().reading & !self.rolling.val();
            self.was_first.d.next = self.slot.val().opens_frame;
            self.was_row.d.next = self.slot.val().read_row.get_bits::<ROW_BITS>(0);
        }
        self.trailing.next = self.was_reading.q.val() & !self.slot.val().reading;

        if !self.rolling.val() {
            self.delivers.next = self.was_reading.q.val();
            self.first.next = self.was_first.q.val();
            self.converting.next = self.was_reading.q.val() & (self.part.val() == Part::Main);
            self.row.next = self.was_row.q.val();
        } else {
            self.delivers.next = self.slot.val().reading;
            self.first.next = self.slot.val().opens_frame;
            self.row.next = self.slot.val().clear_row.get_bits::<ROW_BITS>(0);
            if self.part.val() != Part::Main {
                self.converting.next =
                    (self.part.val() == Part::Clearing) & self.slot.val().clearing;
            } else if self.slot.val().reading {
                self.converting.next = true;
                self.row.next = self.slot.val().read_row.get_bits::<ROW_BITS>(0);
            } else {
                self.converting.next = self.slot.val().scrubbing | !self.interleave.val();
            }
        }
    }
}
