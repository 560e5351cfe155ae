//! The stitched address map (Table 9).

use pixseq_plan::sensors::cis113::ROW_BITS;
use pixseq_spec::sensors::cis113::SEGMENT_ROWS;

use crate::hdl::*;

const SEGMENTS: usize = 4;

/// What to add to a row of `segment`, so that its segment's Gray code stands above its place there.
fn jump(segment: usize) -> Constant<Bits<ROW_BITS>> {
    let gray = (segment ^ segment >> 1) as u32;
    Constant::new(((gray << (ROW_BITS - 2)) - segment as u32 * SEGMENT_ROWS).to_bits())
}

design_block! {
    /// Turns a row number into its address, a tick later. A row off the array gets all ones,
    /// which selects nothing.
    pub(crate) struct RowAddress() as "row_address" {
        pub clock: Signal<In, Domain>,
        pub row: Signal<In, Bits<ROW_BITS>>,
        pub address: Signal<Out, Bits<ROW_BITS>>,
        pub on_array: Signal<Out, Bit>,
        segment_start: [Constant<Bits<ROW_BITS>>; SEGMENTS + 1] =
            std::array::from_fn(|segment| Constant::new((segment as u32 * SEGMENT_ROWS).to_bits())),
        /// A segment's Gray code in the top two bits, less its first row.
        segment_jump: [Constant<Bits<ROW_BITS>>; SEGMENTS] = std::array::from_fn(jump),
        code: Reg<Bits<ROW_BITS>>,
        exists: Reg<Bit>,
    }
}

impl Logic for RowAddress {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, code, exists);
        self.code.d.next = self.row.val();
        for segment in 1..SEGMENTS {
            if self.row.val() >= self.segment_start[segment].val() {
                self.code.d.next = self.row.val() + self.segment_jump[segment].val();
            }
        }
        if self.row.val() >= self.segment_start[4].val() {
            self.code.d.next = 0x1fff.into();
        }
        self.exists.d.next = self.row.val() < self.segment_start[4].val();
        self.address.next = self.code.q.val();
        self.on_array.next = self.exists.q.val();
    }
}
