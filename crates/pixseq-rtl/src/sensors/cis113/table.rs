//! The region table, and the loading of its successor. `docs/regions.md` gives the format.

use pixseq_plan::sensors::cis113::{ROW_WORD_BITS, RUN_WORD_BITS};
use pixseq_plan::{Control, Plan};

use super::{PAIR_BITS, POSITION_BITS, RUN_INDEX_BITS};
use crate::blocks::DeepMemory;
use crate::hdl::*;

/// With registers there are two banks, whose words alternate in memory.
fn bank_bits(plan: &Plan) -> usize {
    usize::from(plan.control == Control::Axi)
}

fn first_table<'a>(plan: &'a Plan, name: &str) -> &'a [u32] {
    if plan.tables.is_empty() { &[] } else { plan.table(name).expect("planned") }
}

fn contents(plan: &Plan, capacity: &str, words: &[u32]) -> Vec<Option<u128>> {
    let mut contents = vec![None; (plan.settings[capacity] as usize) << bank_bits(plan)];
    for (index, word) in words.iter().enumerate() {
        contents[index << bank_bits(plan)] = Some(u128::from(*word));
    }
    contents
}

design_block! {
    /// Holds the table in use. With registers, a second bank takes the next one word by word, and
    /// the two change places at a commit. Since no reset could bring the memory's first contents
    /// back, nothing here has one.
    pub(crate) struct Table(plan: &Plan) as "table" {
        pub clock: Signal<In, Domain>,
        pub begin_load: Signal<In, Bit>,
        pub row_word: Signal<In, Bits<ROW_WORD_BITS>>,
        pub row_written: Signal<In, Bit>,
        pub run_word: Signal<In, Bits<RUN_WORD_BITS>>,
        pub run_written: Signal<In, Bit>,
        pub end_load: Signal<In, Bit>,
        pub applied: Signal<In, Bit>,
        pub is_staged: Signal<Out, Bit>,
        pub has_overflowed: Signal<Out, Bit>,
        /// Row words up to the last that is read.
        pub entries: Signal<Out, Bits<POSITION_BITS>>,
        /// Row words in all.
        pub length: Signal<Out, Bits<POSITION_BITS>>,
        pub row_index: Signal<In, Bits<POSITION_BITS>>,
        /// Two ticks after its index.
        pub pair: Signal<Out, Bits<PAIR_BITS>>,
        pub run_index: Signal<In, Bits<RUN_INDEX_BITS>>,
        /// Two ticks later, `run` is the word whose index was there a tick before this.
        pub run_advance: Signal<In, Bit>,
        pub run: Signal<Out, Bits<RUN_WORD_BITS>>,
        bank_bits: Constant<Bits<1>> = Constant::new(bank_bits(plan).to_bits()),
        row_capacity: Constant<Bits<POSITION_BITS>> = Constant::new(plan.settings["row_capacity"].into()),
        run_capacity: Constant<Bits<RUN_INDEX_BITS>> = Constant::new(plan.settings["run_capacity"].into()),
        rows: DeepMemory<POSITION_BITS, PAIR_BITS> = DeepMemory::new(&contents(
            plan,
            "row_capacity",
            &first_table(plan, "rows").iter().map(|word| word % (1 << PAIR_BITS)).collect::<Vec<_>>(),
        )),
        runs: DeepMemory<RUN_INDEX_BITS, RUN_WORD_BITS> = DeepMemory::new(&contents(plan, "run_capacity", first_table(plan, "runs"))),
        advancing: Reg<Bit>,
        next_run: Reg<Bits<RUN_WORD_BITS>>,
        bank: Reg<Bit>,
        active_entries: Reg<Bits<POSITION_BITS>> = Reg::new(if plan.tables.is_empty() { 0 } else { plan.lines }.to_bits()),
        active_rows: Reg<Bits<POSITION_BITS>> = Reg::new(first_table(plan, "rows").len().to_bits()),
        new_entries: Reg<Bits<POSITION_BITS>>,
        new_rows: Reg<Bits<POSITION_BITS>>,
        new_runs: Reg<Bits<RUN_INDEX_BITS>>,
        staged: Reg<Bit>,
        overflow: Reg<Bit>,
        switching: Signal<Local, Bit>,
        take_row: Signal<Local, Bit>,
        take_run: Signal<Local, Bit>,
    }
}

impl Logic for Table {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, rows, runs);
        dff_setup!(
            self,
            clock,
            bank,
            active_entries,
            active_rows,
            new_entries,
            new_rows,
            new_runs,
            staged,
            overflow
        );
        dff_setup!(self, clock, advancing, next_run);
        self.switching.next = self.applied.val() & self.staged.q.val();
        if self.switching.val() {
            self.bank.d.next = !self.bank.q.val();
            self.active_entries.d.next = self.new_entries.q.val();
            self.active_rows.d.next = self.new_rows.q.val();
        }

        self.take_row.next =
            self.row_written.val() & (self.new_rows.q.val() != self.row_capacity.val());
        self.take_run.next =
            self.run_written.val() & (self.new_runs.q.val() != self.run_capacity.val());
        if self.begin_load.val() | self.switching.val() {
            self.new_entries.d.next = 0.into();
            self.new_rows.d.next = 0.into();
            self.new_runs.d.next = 0.into();
            self.overflow.d.next = false;
            self.staged.d.next = false;
        } else if self.row_written.val() | self.run_written.val() {
            self.staged.d.next = false;
            if self.take_run.val() {
                self.new_runs.d.next = self.new_runs.q.val() + 1;
            } else if self.take_row.val() {
                self.new_rows.d.next = self.new_rows.q.val() + 1;
                if !self.row_word.val().get_bit(26) {
                    self.new_entries.d.next = self.new_rows.q.val() + 1;
                }
            } else {
                self.overflow.d.next = true;
            }
        } else if self.end_load.val() {
            self.staged.d.next = !self.overflow.q.val();
        }

        self.rows.write.next = self.take_row.val();
        self.rows.write_address.next = (self.new_rows.q.val() << self.bank_bits.val())
            | bit_cast::<POSITION_BITS, 1>((!self.bank.q.val()).into());
        self.rows.write_data.next = self.row_word.val().get_bits::<PAIR_BITS>(0);
        self.rows.read_address.next = (self.row_index.val() << self.bank_bits.val())
            | bit_cast::<POSITION_BITS, 1>(self.bank.q.val().into());
        self.runs.write.next = self.take_run.val();
        self.runs.write_address.next = (self.new_runs.q.val() << self.bank_bits.val())
            | bit_cast::<RUN_INDEX_BITS, 1>((!self.bank.q.val()).into());
        self.runs.write_data.next = self.run_word.val();
        self.runs.read_address.next = (self.run_index.val() << self.bank_bits.val())
            | bit_cast::<RUN_INDEX_BITS, 1>(self.bank.q.val().into());

        self.is_staged.next = self.staged.q.val();
        self.has_overflowed.next = self.overflow.q.val();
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
