//! The table of each column's trims, and the loading of the next one. `docs/scmos1080.md` gives the
//! format.

use pixseq_rtl::blocks::{TableBanks, bank_bits, banked};
use pixseq_rtl::hdl::*;

use super::registers::Commands;
use super::{COLUMN_BITS, WORD_INDEX_BITS};
use crate::facts::{COLUMNS, LANES};

/// Bits in a memory's address: a word of the port, and a bank.
const ADDRESS_BITS: usize = WORD_INDEX_BITS + 1;

/// The memory for the columns that come by `lane`. Without a table its trims change nothing.
fn memory(plan: &Plan, lane: usize) -> Memory<ADDRESS_BITS, 32> {
    let planned = plan.tables.iter().flat_map(|table| &table.words).skip(lane).step_by(LANES);
    let words = planned.map(|&word| word.into()).chain(std::iter::repeat(0));
    Memory::new(banked(plan, 1 << WORD_INDEX_BITS, words))
}

design_block! {
    /// Holds a word for each column. In a core with registers, a second bank takes the next table,
    /// and a commit swaps the banks if that has a word for every column. Nothing here has a reset,
    /// since a reset could not restore the memory's first contents.
    pub(crate) struct ColumnTable(plan: &Plan) as "column_table" {
        pub commands: Signal<In, Commands>,
        /// This output and the next three are those of the banks.
        pub is_staged: Signal<Out, Bit>,
        pub is_new: Signal<Out, Bit>,
        pub has_overflowed: Signal<Out, Bit>,
        pub checksum: Signal<Out, Bits<32>>,
        /// The first of four columns, divided by 4.
        pub index: Signal<In, Bits<WORD_INDEX_BITS>>,
        /// Their words, one cycle later. The first column's is the lowest.
        pub words: Signal<Out, Bits<128>>,
        bank_bits: Constant<Bits<1>> = Constant::new(bank_bits(plan).to_bits()),
        columns: Constant<Bits<COLUMN_BITS>> = Constant::new(COLUMNS.to_bits()),
        number: [Constant<Bits<2>>; LANES] = std::array::from_fn(|lane| Constant::new(lane.to_bits())),
        lanes: [Memory<ADDRESS_BITS, 32>; LANES] = std::array::from_fn(|lane| memory(plan, lane)),
        banks: TableBanks = TableBanks::new(plan),
        /// The words of the next table so far.
        loaded: Reg<Bits<COLUMN_BITS>>,
        is_full: Signal<Local, Bit>,
        take: Signal<Local, Bit>,
    }
}

impl Logic for ColumnTable {
    #[hdl_gen]
    fn update(&mut self) {
        self.is_full.next = self.loaded.q.val() == self.columns.val();
        self.take.next = self.commands.val().table_column_written & !self.is_full.val();
        self.banks.begun.next = self.commands.val().table_begin;
        self.banks.done.next = self.commands.val().table_done & self.is_full.val();
        self.banks.applied.next = self.commands.val().applied;
        self.banks.written.next = self.commands.val().table_column_written;
        self.banks.word.next = self.commands.val().table_column;
        self.banks.fits.next = self.take.val();
        if self.banks.emptying.val() {
            self.loaded.d.next = 0.into();
        } else if self.take.val() {
            self.loaded.d.next = self.loaded.q.val() + 1;
        }

        for lane in 0..LANES {
            self.lanes[lane].write.next =
                self.take.val() & (self.loaded.q.val().get_bits::<2>(0) == self.number[lane].val());
            self.lanes[lane].write_address.next = (bit_cast::<ADDRESS_BITS, WORD_INDEX_BITS>(
                self.loaded.q.val().get_bits::<WORD_INDEX_BITS>(2),
            ) << self.bank_bits.val())
                | bit_cast::<ADDRESS_BITS, 1>((!self.banks.bank.val()).into());
            self.lanes[lane].write_data.next = self.commands.val().table_column;
            self.lanes[lane].read_address.next =
                (bit_cast::<ADDRESS_BITS, WORD_INDEX_BITS>(self.index.val())
                    << self.bank_bits.val())
                    | bit_cast::<ADDRESS_BITS, 1>(self.banks.bank.val().into());
        }
        self.words.next = bit_cast::<128, 32>(self.lanes[0].read_data.val())
            | (bit_cast::<128, 32>(self.lanes[1].read_data.val()) << 32)
            | (bit_cast::<128, 32>(self.lanes[2].read_data.val()) << 64)
            | (bit_cast::<128, 32>(self.lanes[3].read_data.val()) << 96);
        self.is_staged.next = self.banks.is_staged.val();
        self.is_new.next = self.banks.is_new.val();
        self.has_overflowed.next = self.banks.has_overflowed.val();
        self.checksum.next = self.banks.checksum.val();
    }
}
