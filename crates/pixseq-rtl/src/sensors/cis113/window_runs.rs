//! A window's columns in the table's terms.

use pixseq_plan::sensors::cis113::RUN_WORD_BITS;
use pixseq_spec::sensors::cis113::{BLOCK_COLUMNS, SENSOR};

use super::COLUMN_BITS;
use crate::hdl::*;

design_block! {
    /// Gives the one run that each channel has in the window, channel after channel.
    pub(crate) struct WindowRuns() as "window_runs" {
        pub clock: Signal<In, Domain>,
        pub first_column: Signal<In, Bits<COLUMN_BITS>>,
        pub last_column: Signal<In, Bits<COLUMN_BITS>>,
        pub restart: Signal<In, Bit>,
        pub fetch: Signal<In, Bit>,
        /// The next channel's from two ticks after `fetch`, as the table's is.
        pub run: Signal<Out, Bits<RUN_WORD_BITS>>,
        block: Constant<Bits<COLUMN_BITS>> = Constant::new(BLOCK_COLUMNS.to_bits()),
        last_block: Constant<Bits<COLUMN_BITS>> = Constant::new((SENSOR.width - BLOCK_COLUMNS).to_bits()),
        /// The channel's first column.
        base: Reg<Bits<COLUMN_BITS>>,
        first: Reg<Bits<8>>,
        last: Reg<Bits<8>>,
        to_first: Signal<Local, Bits<COLUMN_BITS>>,
        to_last: Signal<Local, Bits<COLUMN_BITS>>,
    }
}

impl Logic for WindowRuns {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, base, first, last);
        if self.restart.val() | (self.fetch.val() & (self.base.q.val() == self.last_block.val())) {
            self.base.d.next = 0.into();
        } else if self.fetch.val() {
            self.base.d.next = self.base.q.val() + self.block.val();
        }

        self.to_first.next = self.first_column.val() - self.base.q.val();
        self.to_last.next = self.last_column.val() - self.base.q.val();
        if self.last_column.val() < self.base.q.val() {
            self.first.d.next = 255.into();
        } else if self.first_column.val() < self.base.q.val() {
            self.first.d.next = 0.into();
        } else if self.to_first.val() < self.block.val() {
            self.first.d.next = self.to_first.val().get_bits::<8>(0);
        } else {
            self.first.d.next = 255.into();
        }
        if self.to_last.val() < self.block.val() {
            self.last.d.next = self.to_last.val().get_bits::<8>(0);
        } else {
            self.last.d.next = 239.into();
        }
        self.run.next = (bit_cast::<RUN_WORD_BITS, 8>(self.last.q.val()) << 8)
            | bit_cast::<RUN_WORD_BITS, 8>(self.first.q.val());
    }
}
