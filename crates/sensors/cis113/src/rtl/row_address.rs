//! The row addresses of the stitched array (Table 9).

use pixseq_rtl::hdl::*;

use crate::facts::SEGMENT_ROWS;
use crate::plan::ROW_BITS;

const SEGMENTS: usize = 4;
/// A segment is a whole number of groups of 128 rows, so only a row's top bits change.
const GROUP_BITS: usize = ROW_BITS - 7;
const SEGMENT_GROUPS: usize = SEGMENT_ROWS as usize >> 7;
const _: () = assert!(SEGMENT_ROWS.is_multiple_of(128));

/// The number to add to a group in `segment` to get its address: the segment's Gray code in the top
/// two bits, and below that the group's position within the segment.
fn jump(segment: usize) -> Constant<Bits<GROUP_BITS>> {
    let gray = segment ^ segment >> 1;
    Constant::new(((gray << (GROUP_BITS - 2)) - segment * SEGMENT_GROUPS).to_bits())
}

design_block! {
    /// Turns a row number into its address, one cycle later. A row that is off the array gets all
    /// ones, which selects nothing.
    pub(crate) struct RowAddress() as "row_address" {
        /// A row number, from zero.
        pub row: Signal<In, Bits<ROW_BITS>>,
        /// Its address on the sensor's row port.
        pub address: Signal<Out, Bits<ROW_BITS>>,
        /// The row exists.
        pub on_array: Signal<Out, Bit>,
        /// The first row of each segment, in groups of 128 rows.
        segment_start: [Constant<Bits<GROUP_BITS>>; SEGMENTS + 1] =
            std::array::from_fn(|segment| Constant::new((segment * SEGMENT_GROUPS).to_bits())),
        /// For each segment: its Gray code in the top two bits, minus its first group.
        segment_jump: [Constant<Bits<GROUP_BITS>>; SEGMENTS] = std::array::from_fn(jump),
        group: Signal<Local, Bits<GROUP_BITS>>,
        group_code: Reg<Bits<GROUP_BITS>>,
        place: Reg<Bits<7>>,
        exists: Reg<Bit>,
    }
}

impl Logic for RowAddress {
    #[hdl_gen]
    fn update(&mut self) {
        self.group.next = self.row.val().get_bits::<GROUP_BITS>(7);
        self.place.d.next = self.row.val().get_bits::<7>(0);
        self.group_code.d.next = self.group.val();
        for segment in 1..SEGMENTS {
            if self.group.val() >= self.segment_start[segment].val() {
                self.group_code.d.next = self.group.val() + self.segment_jump[segment].val();
            }
        }
        self.exists.d.next = self.group.val() < self.segment_start[4].val();
        self.address.next = 0x1fff.into();
        if self.exists.q.val() {
            self.address.next = (bit_cast::<ROW_BITS, GROUP_BITS>(self.group_code.q.val()) << 7)
                | bit_cast::<ROW_BITS, 7>(self.place.q.val());
        }
        self.on_array.next = self.exists.q.val();
    }
}
