//! The table of regions, and the loading of the next one. `docs/regions.md` gives the format.

use anyhow::Result;
use pixseq_rtl::blocks::{DeepMemory, TableBanks, bank_bits, banked};
use pixseq_rtl::hdl::*;
use pixseq_rtl::planned;

use super::registers::Commands;
use super::{PAIR_BITS, POSITION_BITS, RUN_INDEX_BITS};
use crate::plan::{ROW_WORD_BITS, RUN_WORD_BITS};

record! {
    /// The words that a table may have.
    pub(crate) struct Capacity {
        row_capacity: Bits<POSITION_BITS>,
        run_capacity: Bits<RUN_INDEX_BITS>,
    }
}

/// The table that the core powers on with, and the room for it.
pub(crate) struct Tables<'a> {
    pub capacity: Capacity,
    rows: &'a [u32],
    runs: &'a [u32],
}

impl<'a> Tables<'a> {
    pub fn of(plan: &'a Plan) -> Result<Self> {
        let words = |name| if plan.tables.is_empty() { Ok(&[][..]) } else { plan.table(name) };
        Ok(Self { capacity: planned(plan)?, rows: words("rows")?, runs: words("runs")? })
    }
}

/// A memory with room for `capacity` words in each bank. The first bank holds the low `D` bits of `words`.
fn memory<const A: usize, const D: usize>(
    plan: &Plan,
    capacity: Bits<A>,
    words: &[u32],
) -> DeepMemory<A, D> {
    let words = words.iter().map(|&word| u128::from(word) % (1 << D));
    DeepMemory::new(&banked(plan, capacity.index(), words))
}

design_block! {
    /// Holds the table that is in use. In a core with registers, a second bank takes the next table
    /// word by word, and a commit swaps the banks. Nothing here has a reset, since a reset could
    /// not restore the memory's first contents.
    pub(crate) struct Table(plan: &Plan, tables: &Tables<'_>) as "region_table" {
        pub commands: Signal<In, Commands>,
        /// A whole table has been loaded, and the next commit switches to it.
        pub is_staged: Signal<Out, Bit>,
        /// That table differs from the one in use.
        pub is_new: Signal<Out, Bit>,
        /// The CRC-32 of the table in use.
        pub checksum: Signal<Out, Bits<32>>,
        /// The table that is being loaded does not fit.
        pub has_overflowed: Signal<Out, Bit>,
        /// The number of row words up to the last one that is read.
        pub entries: Signal<Out, Bits<POSITION_BITS>>,
        /// The number of all row words.
        pub length: Signal<Out, Bits<POSITION_BITS>>,
        /// The address of the row word to read.
        pub row_index: Signal<In, Bits<POSITION_BITS>>,
        /// The rows at `row_index`, two cycles later.
        pub pair: Signal<Out, Bits<PAIR_BITS>>,
        /// The address of the run word to read.
        pub run_index: Signal<In, Bits<RUN_INDEX_BITS>>,
        /// Two cycles after this is high, `run` is the word whose address was on `run_index` one
        /// cycle before it.
        pub run_advance: Signal<In, Bit>,
        /// A run word.
        pub run: Signal<Out, Bits<RUN_WORD_BITS>>,
        bank_bits: Constant<Bits<1>> = Constant::new(bank_bits(plan).to_bits()),
        row_capacity: Constant<Bits<POSITION_BITS>> = Constant::new(tables.capacity.row_capacity),
        run_capacity: Constant<Bits<RUN_INDEX_BITS>> = Constant::new(tables.capacity.run_capacity),
        rows: DeepMemory<POSITION_BITS, PAIR_BITS> = memory(plan, tables.capacity.row_capacity, tables.rows),
        runs: DeepMemory<RUN_INDEX_BITS, RUN_WORD_BITS> = memory(plan, tables.capacity.run_capacity, tables.runs),
        advancing: Reg<Bit>,
        next_run: Reg<Bits<RUN_WORD_BITS>>,
        banks: TableBanks = TableBanks::new(plan),
        active_entries: Reg<Bits<POSITION_BITS>> = Reg::new(if plan.tables.is_empty() { 0 } else { plan.lines }.to_bits()),
        active_rows: Reg<Bits<POSITION_BITS>> = Reg::new(tables.rows.len().to_bits()),
        new_entries: Reg<Bits<POSITION_BITS>>,
        new_rows: Reg<Bits<POSITION_BITS>>,
        new_runs: Reg<Bits<RUN_INDEX_BITS>>,
        take_row: Signal<Local, Bit>,
        take_run: Signal<Local, Bit>,
    }
}

impl Logic for Table {
    #[hdl_gen]
    fn update(&mut self) {
        self.take_row.next = self.commands.val().table_row_written
            & (self.new_rows.q.val() != self.row_capacity.val());
        self.take_run.next = self.commands.val().table_run_written
            & (self.new_runs.q.val() != self.run_capacity.val());
        self.banks.begun.next = self.commands.val().table_begin;
        self.banks.done.next = self.commands.val().table_done;
        self.banks.applied.next = self.commands.val().applied;
        self.banks.written.next =
            self.commands.val().table_row_written | self.commands.val().table_run_written;
        self.banks.fits.next = self.take_row.val() | self.take_run.val();
        self.banks.word.next = bit_cast::<32, RUN_WORD_BITS>(self.commands.val().table_run);
        if self.commands.val().table_row_written {
            self.banks.word.next = bit_cast::<32, ROW_WORD_BITS>(self.commands.val().table_row);
        }
        if self.banks.switching.val() {
            self.active_entries.d.next = self.new_entries.q.val();
            self.active_rows.d.next = self.new_rows.q.val();
        }
        if self.banks.emptying.val() {
            self.new_entries.d.next = 0.into();
            self.new_rows.d.next = 0.into();
            self.new_runs.d.next = 0.into();
        } else if self.take_run.val() {
            self.new_runs.d.next = self.new_runs.q.val() + 1;
        } else if self.take_row.val() {
            self.new_rows.d.next = self.new_rows.q.val() + 1;
            if !self.commands.val().table_row.get_bit(26) {
                self.new_entries.d.next = self.new_rows.q.val() + 1;
            }
        }

        self.rows.write.next = self.take_row.val();
        self.rows.write_address.next = (self.new_rows.q.val() << self.bank_bits.val())
            | bit_cast::<POSITION_BITS, 1>((!self.banks.bank.val()).into());
        self.rows.write_data.next = self.commands.val().table_row.get_bits::<PAIR_BITS>(0);
        self.rows.read_address.next = (self.row_index.val() << self.bank_bits.val())
            | bit_cast::<POSITION_BITS, 1>(self.banks.bank.val().into());
        self.runs.write.next = self.take_run.val();
        self.runs.write_address.next = (self.new_runs.q.val() << self.bank_bits.val())
            | bit_cast::<RUN_INDEX_BITS, 1>((!self.banks.bank.val()).into());
        self.runs.write_data.next = self.commands.val().table_run;
        self.runs.read_address.next = (self.run_index.val() << self.bank_bits.val())
            | bit_cast::<RUN_INDEX_BITS, 1>(self.banks.bank.val().into());

        self.is_staged.next = self.banks.is_staged.val();
        self.is_new.next = self.banks.is_new.val();
        self.checksum.next = self.banks.checksum.val();
        self.has_overflowed.next = self.banks.has_overflowed.val();
        self.entries.next = self.active_entries.q.val();
        self.length.next = self.active_rows.q.val();
        self.pair.next = self.rows.read_data.val();
        self.advancing.d.next = self.run_advance.val();
        if self.advancing.q.val() {
            self.next_run.d.next = self.runs.read_data.val();
        }
        self.run.next = self.next_run.q.val();
    }
}
