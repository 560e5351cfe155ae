//! The column addresses of the eight channels.

use pixseq_rtl::hdl::*;

use super::registers::Settings;
use super::window_runs::WindowRuns;
use super::{RUN_INDEX_BITS, WORD_BITS};
use crate::facts::{BLOCK_COLUMNS, OUTPUTS};
use crate::plan::RUN_WORD_BITS;

design_block! {
    /// Gives each entry's column addresses as words of eight, one address for each channel. An
    /// entry's last word selects no column, and only pre-charges the outputs.
    ///
    /// The channels share one incrementer. They rotate past it in a ring, two cycles for each
    /// channel, so a word is ready within the eight serial clocks of the word before. A channel
    /// that reaches the end of a run of columns fetches its next run.
    pub(crate) struct Columns(run_capacity: Bits<RUN_INDEX_BITS>) as "column_addresses" {
        pub settings: Signal<In, Settings>,
        /// The runs come from the table of regions, and not from the window.
        pub from_table: Signal<In, Bit>,
        /// The address of a run in the table.
        pub table_index: Signal<Out, Bits<RUN_INDEX_BITS>>,
        /// A run is being fetched.
        pub table_advance: Signal<Out, Bit>,
        /// A run word from the table, as its `run` output gives it.
        pub table_run: Signal<In, Bits<RUN_WORD_BITS>>,
        /// Goes to the first entry's first word, which is ready 21 cycles later.
        pub restart: Signal<In, Bit>,
        /// Goes to the next word, which is ready 15 cycles later.
        pub take: Signal<In, Bit>,
        /// The eight addresses, with channel 0 in the lowest bits.
        pub word: Signal<Out, Bits<WORD_BITS>>,
        /// At least one channel of the word selects a column.
        pub selects: Signal<Out, Bit>,
        block_end: Constant<Bits<8>> = Constant::new((BLOCK_COLUMNS - 1).to_bits()),
        precharge: Constant<Bits<8>> = Constant::new(255.into()),
        last_index: Constant<Bits<RUN_INDEX_BITS>> = Constant::new(run_capacity.to_u64().saturating_sub(1).into()),
        window: WindowRuns = WindowRuns::new(),
        /// The run that the next fetch gets.
        run: Reg<Bits<RUN_WORD_BITS>>,
        /// The address of the run that comes two after `run`.
        index: Reg<Bits<RUN_INDEX_BITS>>,
        index_is_last: Reg<Bit>,
        /// The next step of the ring, one-hot: bit 7 for a word's first step and bit 0 for its
        /// last. After a restart, bits 9 and 8 are two extra steps that only fill `run`.
        turn: Reg<Bits<10>> = Reg::new(0x80.into()),
        /// The first cycle of a step.
        looking: Reg<Bit>,
        /// The second cycle of a step.
        stepping: Reg<Bit>,
        new_entry: Reg<Bit>,
        /// The number of this entry's words so far. No table can make it exceed the width of a
        /// block.
        words: Reg<Bits<8>>,
        any_selects: Reg<Bit>,
        addresses: Reg<Bits<WORD_BITS>>,
        run_ends: Reg<Bits<WORD_BITS>>,
        more_runs: Reg<Bits<OUTPUTS>>,
        /// This register and the next four hold what the first cycle of a step finds.
        at_end: Reg<Bit>,
        over: Reg<Bit>,
        goes_on: Reg<Bit>,
        run_is_empty: Reg<Bit>,
        next_column: Reg<Bits<8>>,
        step: Signal<Local, Bit>,
        address: Signal<Local, Bits<8>>,
        spent: Signal<Local, Bit>,
        fetch: Signal<Local, Bit>,
        selecting: Signal<Local, Bit>,
        next_address: Signal<Local, Bits<8>>,
        next_end: Signal<Local, Bits<8>>,
        next_more: Signal<Local, Bits<1>>,
    }
}

const _: () = assert!(BLOCK_COLUMNS == 0xf0, "the top four bits tell what is past a block");

impl Logic for Columns {
    #[hdl_gen]
    fn update(&mut self) {
        self.step.next = self.take.val() | self.stepping.q.val();
        self.looking.d.next =
            self.restart.val() | (self.step.val() & !self.turn.q.val().get_bit(0));
        self.stepping.d.next = self.looking.q.val() & !self.restart.val();
        if self.restart.val() {
            self.turn.d.next = 0x200.into();
        } else if self.step.val() {
            self.turn.d.next = (self.turn.q.val() >> 1) | ((self.turn.q.val() & 1) << 7);
        }
        if self.restart.val() {
            self.new_entry.d.next = true;
        } else if self.turn.q.val().get_bit(7) & !self.looking.q.val() & !self.stepping.q.val() {
            self.new_entry.d.next = !self.any_selects.q.val();
        }
        if self.new_entry.q.val() {
            self.words.d.next = 0.into();
        } else if self.take.val() {
            self.words.d.next = self.words.q.val() + 1;
        }

        comment!("The first cycle of a step examines the channel at the head of the ring.");
        self.address.next = self.addresses.q.val().get_bits::<8>(0);
        self.spent.next =
            self.address.val().get_bits::<4>(4).all() | self.words.q.val().get_bits::<4>(4).all();
        self.at_end.d.next = (self.address.val() == self.run_ends.q.val().get_bits::<8>(0))
            | (self.address.val() == self.block_end.val());
        self.over.d.next = self.spent.val();
        self.goes_on.d.next = self.more_runs.q.val().get_bit(0) & !self.spent.val();
        self.run_is_empty.d.next = self.run.q.val().get_bits::<4>(4).all();
        self.next_column.d.next = self.address.val() + 1;

        comment!("The second cycle moves that channel to the tail, with its next address.");
        self.fetch.next = self.new_entry.q.val() | (self.at_end.q.val() & self.goes_on.q.val());
        if self.fetch.val() {
            self.selecting.next = !self.run_is_empty.q.val();
            self.next_end.next = self.run.q.val().get_bits::<8>(8);
            self.next_more.next = self.run.q.val().get_bits::<1>(16);
        } else {
            self.selecting.next = !self.at_end.q.val() & !self.over.q.val();
            self.next_end.next = self.run_ends.q.val().get_bits::<8>(0);
            self.next_more.next = self.more_runs.q.val().get_bits::<1>(0);
        }
        if !self.selecting.val() {
            self.next_address.next = self.precharge.val();
        } else if self.fetch.val() {
            self.next_address.next = self.run.q.val().get_bits::<8>(0);
        } else {
            self.next_address.next = self.next_column.q.val();
        }
        if self.step.val() {
            self.addresses.d.next = (bit_cast::<WORD_BITS, 8>(self.next_address.val()) << 56)
                | (self.addresses.q.val() >> 8);
            self.run_ends.d.next = (bit_cast::<WORD_BITS, 8>(self.next_end.val()) << 56)
                | (self.run_ends.q.val() >> 8);
            self.more_runs.d.next =
                (bit_cast::<OUTPUTS, 1>(self.next_more.val()) << 7) | (self.more_runs.q.val() >> 1);
            self.any_selects.d.next =
                (self.any_selects.q.val() & !self.turn.q.val().get_bit(7)) | self.selecting.val();
        }

        self.table_advance.next = self.step.val() & self.fetch.val();
        if self.table_advance.val() {
            self.run.d.next = self.window.run.val();
            if self.from_table.val() {
                self.run.d.next = self.table_run.val();
            }
        }
        comment!("The ring works ahead, so it reads past the last entry. The index stops at the");
        comment!("end of the table.");
        self.index_is_last.d.next = self.index.q.val() == self.last_index.val();
        if self.restart.val() {
            self.index.d.next = 0.into();
        } else if self.table_advance.val() & !self.index_is_last.q.val() {
            self.index.d.next = self.index.q.val() + 1;
        }
        self.window.settings.next = self.settings.val();
        self.window.restart.next = self.restart.val();
        self.window.fetch.next = self.table_advance.val();

        self.table_index.next = self.index.q.val();
        self.word.next = self.addresses.q.val();
        self.selects.next = self.any_selects.q.val();
    }
}
