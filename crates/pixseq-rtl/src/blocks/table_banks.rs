//! The two banks of a table that a host can replace while the core runs.

use pixseq_plan::Control;

use super::Checksum;
use crate::hdl::*;

/// Bits in the number of a bank. With registers there are two banks, whose words alternate in
/// memory.
pub fn bank_bits(plan: &Plan) -> usize {
    usize::from(plan.control == Control::Axi)
}

/// The first contents of a memory with room for `capacity` words in each bank. The first bank holds
/// `words`.
pub fn banked(
    plan: &Plan,
    capacity: usize,
    words: impl IntoIterator<Item = u128>,
) -> Vec<Option<u128>> {
    let mut contents = vec![None; capacity << bank_bits(plan)];
    for (place, word) in contents.iter_mut().step_by(1 << bank_bits(plan)).zip(words) {
        *place = Some(word);
    }
    contents
}

design_block! {
    /// Follows the loading of the next table into the bank that is not in use, and swaps the banks
    /// at the commit after it is complete.
    pub struct TableBanks(plan: &Plan) as "table_banks" {
        /// The command table_begin.
        pub begun: Signal<In, Bit>,
        /// The command table_done, for a table that may be used.
        pub done: Signal<In, Bit>,
        /// High for one cycle as a commit is applied.
        pub applied: Signal<In, Bit>,
        /// High for one cycle as `word` is added to the next table.
        pub written: Signal<In, Bit>,
        /// A word of that table.
        pub word: Signal<In, Bits<32>>,
        /// With `written`: the memory has room for the word.
        pub fits: Signal<In, Bit>,
        /// The bank in use.
        pub bank: Signal<Out, Bit>,
        /// The banks are swapped at the next clock edge.
        pub switching: Signal<Out, Bit>,
        /// The next table is emptied at the next clock edge.
        pub emptying: Signal<Out, Bit>,
        /// A whole table has been loaded, and the next commit switches to it.
        pub is_staged: Signal<Out, Bit>,
        /// That table differs from the one in use.
        pub is_new: Signal<Out, Bit>,
        /// The table that is being loaded does not fit.
        pub has_overflowed: Signal<Out, Bit>,
        /// The CRC-32 of the table in use.
        pub checksum: Signal<Out, Bits<32>>,
        in_use: Reg<Bit>,
        active_checksum: Reg<Bits<32>> = Reg::new(u64::from(plan.table_checksum()).into()),
        new_checksum: Checksum = Checksum::new(),
        differs: Reg<Bit>,
        staged: Reg<Bit>,
        overflow: Reg<Bit>,
    }
}

impl Logic for TableBanks {
    #[hdl_gen]
    fn update(&mut self) {
        self.switching.next = self.applied.val() & self.staged.q.val();
        self.emptying.next = self.begun.val() | self.switching.val();
        if self.switching.val() {
            self.in_use.d.next = !self.in_use.q.val();
            self.active_checksum.d.next = self.new_checksum.crc.val();
        }
        if self.emptying.val() {
            self.overflow.d.next = false;
            self.staged.d.next = false;
        } else if self.written.val() {
            self.overflow.d.next = self.overflow.q.val() | !self.fits.val();
            self.staged.d.next = false;
        } else if self.done.val() {
            self.staged.d.next = !self.overflow.q.val();
        }

        self.new_checksum.restart.next = self.emptying.val();
        self.new_checksum.take.next = self.written.val();
        self.new_checksum.word.next = self.word.val();
        self.differs.d.next = self.new_checksum.crc.val() != self.active_checksum.q.val();

        self.bank.next = self.in_use.q.val();
        self.is_staged.next = self.staged.q.val();
        self.is_new.next = self.staged.q.val() & self.differs.q.val();
        self.has_overflowed.next = self.overflow.q.val();
        self.checksum.next = self.active_checksum.q.val();
    }
}
