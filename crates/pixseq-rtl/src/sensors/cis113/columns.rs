//! The eight column addresses, step by step.

use pixseq_plan::Plan;
use pixseq_plan::sensors::cis113::RUN_WORD_BITS;
use pixseq_spec::sensors::cis113::{BLOCK_COLUMNS, OUTPUTS};

use super::window_runs::WindowRuns;
use super::{COLUMN_BITS, RUN_INDEX_BITS, WORD_BITS};
use crate::hdl::*;

design_block! {
    /// Gives each entry's column addresses, eight to a word, and then a word that only pre-charges.
    ///
    /// The channels go round a ring past one incrementer, two ticks each, so a word takes no longer
    /// than its eight clocks. A channel at the end of a run fetches the next one.
    pub(crate) struct Columns(plan: &Plan) as "columns" {
        pub clock: Signal<In, Domain>,
        pub first_column: Signal<In, Bits<COLUMN_BITS>>,
        pub last_column: Signal<In, Bits<COLUMN_BITS>>,
        pub from_table: Signal<In, Bit>,
        pub table_index: Signal<Out, Bits<RUN_INDEX_BITS>>,
        pub table_run: Signal<In, Bits<RUN_WORD_BITS>>,
        /// Go to the first entry's first word.
        pub restart: Signal<In, Bit>,
        /// Go to the next word, which is there 15 ticks later.
        pub take: Signal<In, Bit>,
        pub word: Signal<Out, Bits<WORD_BITS>>,
        /// Some channel of the word selects a column.
        pub selects: Signal<Out, Bit>,
        block: Constant<Bits<8>> = Constant::new(BLOCK_COLUMNS.to_bits()),
        block_end: Constant<Bits<8>> = Constant::new((BLOCK_COLUMNS - 1).to_bits()),
        precharge: Constant<Bits<8>> = Constant::new(255.into()),
        last_index: Constant<Bits<RUN_INDEX_BITS>> = Constant::new(plan.settings["run_capacity"].saturating_sub(1).into()),
        window: WindowRuns = WindowRuns::new(),
        index: Reg<Bits<RUN_INDEX_BITS>>,
        /// Until the ring has gone round. It moves when this is odd.
        ticks_left: Reg<Bits<5>>,
        new_entry: Reg<Bit>,
        /// Words of this entry so far. No table can make it pass the width of a block.
        words: Reg<Bits<8>>,
        any_selects: Reg<Bit>,
        addresses: Reg<Bits<WORD_BITS>>,
        run_ends: Reg<Bits<WORD_BITS>>,
        more_runs: Reg<Bits<OUTPUTS>>,
        run: Signal<Local, Bits<RUN_WORD_BITS>>,
        step: Signal<Local, Bit>,
        starting: Signal<Local, Bit>,
        address: Signal<Local, Bits<8>>,
        at_end: Signal<Local, Bit>,
        over: Signal<Local, Bit>,
        fetch: Signal<Local, Bit>,
        next_address: Signal<Local, Bits<8>>,
        next_end: Signal<Local, Bits<8>>,
        next_more: Signal<Local, Bits<1>>,
    }
}

impl Logic for Columns {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, window);
        dff_setup!(
            self,
            clock,
            index,
            ticks_left,
            new_entry,
            words,
            any_selects,
            addresses,
            run_ends,
            more_runs
        );
        if self.from_table.val() {
            self.run.next = self.table_run.val();
        } else {
            self.run.next = self.window.run.val();
        }

        self.step.next = self.take.val() | self.ticks_left.q.val().get_bit(0);
        if self.take.val() {
            self.starting.next = !self.any_selects.q.val();
        } else {
            self.starting.next = self.new_entry.q.val();
        }
        self.new_entry.d.next = self.restart.val() | self.starting.val();
        if self.restart.val() {
            self.ticks_left.d.next = 16.into();
        } else if self.take.val() {
            self.ticks_left.d.next = 14.into();
        } else if self.ticks_left.q.val().any() {
            self.ticks_left.d.next = self.ticks_left.q.val() - 1;
        }
        if self.starting.val() {
            self.words.d.next = 0.into();
        } else if self.take.val() {
            self.words.d.next = self.words.q.val() + 1;
        }

        comment!("The channel at the head of the ring.");
        self.address.next = self.addresses.q.val().get_bits::<8>(0);
        self.at_end.next = (self.address.val() == self.run_ends.q.val().get_bits::<8>(0))
            | (self.address.val() == self.block_end.val());
        self.over.next = self.address.val().all() | (self.words.q.val() >= self.block.val());
        self.fetch.next = self.starting.val()
            | (self.at_end.val() & self.more_runs.q.val().get_bit(0) & !self.over.val());
        if self.fetch.val() & (self.run.val().get_bits::<8>(0) < self.block.val()) {
            self.next_address.next = self.run.val().get_bits::<8>(0);
        } else if self.fetch.val() | self.at_end.val() | self.over.val() {
            self.next_address.next = self.precharge.val();
        } else {
            self.next_address.next = self.address.val() + 1;
        }
        if self.fetch.val() {
            self.next_end.next = self.run.val().get_bits::<8>(8);
            self.next_more.next = self.run.val().get_bits::<1>(16);
        } else {
            self.next_end.next = self.run_ends.q.val().get_bits::<8>(0);
            self.next_more.next = self.more_runs.q.val().get_bits::<1>(0);
        }
        if self.step.val() {
            self.addresses.d.next = (bit_cast::<WORD_BITS, 8>(self.next_address.val()) << 56)
                | (self.addresses.q.val() >> 8);
            self.run_ends.d.next = (bit_cast::<WORD_BITS, 8>(self.next_end.val()) << 56)
                | (self.run_ends.q.val() >> 8);
            self.more_runs.d.next =
                (bit_cast::<OUTPUTS, 1>(self.next_more.val()) << 7) | (self.more_runs.q.val() >> 1);
        }
        if self.restart.val() {
            self.any_selects.d.next = false;
        } else if self.step.val() {
            self.any_selects.d.next =
                (self.any_selects.q.val() & !self.take.val()) | !self.next_address.val().all();
        }

        comment!(
            "The ring runs a word ahead, and so past the last entry. It stays inside the table."
        );
        if self.restart.val() {
            self.index.d.next = 0.into();
        } else if self.step.val() & self.fetch.val() & (self.index.q.val() != self.last_index.val())
        {
            self.index.d.next = self.index.q.val() + 1;
        }
        self.window.first_column.next = self.first_column.val();
        self.window.last_column.next = self.last_column.val();
        self.window.restart.next = self.restart.val();
        self.window.fetch.next = self.step.val() & self.fetch.val();

        self.table_index.next = self.index.q.val();
        self.word.next = self.addresses.q.val();
        self.selects.next = self.any_selects.q.val();
    }
}
