//! The column address counter (Table 10).

use pixseq_rtl::hdl::*;

use super::COLUMN_BITS;
use crate::facts::BLOCK_COLUMNS;

design_block! {
    /// Counts column addresses, starting at the window's first. After a block's last address it
    /// goes back to 1, since the window continues in the next block.
    pub(crate) struct ColumnCounter() as "column_counter" {
        /// The address that `load` goes to.
        pub first: Signal<In, Bits<COLUMN_BITS>>,
        /// Goes to the address `first`.
        pub load: Signal<In, Bit>,
        /// Goes to the next address.
        pub advance: Signal<In, Bit>,
        /// The column address, from 1 and not Gray coded.
        pub address: Signal<Out, Bits<COLUMN_BITS>>,
        /// The address is a block's last.
        pub at_block_end: Signal<Out, Bit>,
        last_address: Constant<Bits<COLUMN_BITS>> = Constant::new(BLOCK_COLUMNS.to_bits()),
        count: Reg<Bits<COLUMN_BITS>>,
    }
}

impl Logic for ColumnCounter {
    #[hdl_gen]
    fn update(&mut self) {
        self.at_block_end.next = self.count.q.val() == self.last_address.val();
        if self.load.val() {
            self.count.d.next = self.first.val();
        } else if self.advance.val() & self.at_block_end.val() {
            self.count.d.next = 1.into();
        } else if self.advance.val() {
            self.count.d.next = self.count.q.val() + 1;
        }
        self.address.next = self.count.q.val();
    }
}
