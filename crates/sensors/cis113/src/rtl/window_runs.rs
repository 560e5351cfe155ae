//! A window's columns as runs, in the format of the table.

use pixseq_rtl::hdl::*;

use super::COLUMN_BITS;
use super::registers::Settings;
use crate::facts::BLOCK_COLUMNS;
use crate::plan::RUN_WORD_BITS;

design_block! {
    /// Gives the one run of columns that each channel has in the window, for one channel after
    /// another.
    pub(crate) struct WindowRuns() as "window_runs" {
        pub settings: Signal<In, Settings>,
        /// The next fetch is for channel 0.
        pub restart: Signal<In, Bit>,
        /// Goes to the next channel.
        pub fetch: Signal<In, Bit>,
        /// That channel's run, from two cycles after `fetch`.
        pub run: Signal<Out, Bits<RUN_WORD_BITS>>,
        block: Constant<Bits<12>> = Constant::new(BLOCK_COLUMNS.to_bits()),
        channel: Reg<Bits<3>>,
        /// The distance from the channel's first column to the window's first. The top bit is the
        /// sign.
        to_first: Reg<Bits<12>>,
        /// The same to the window's last column.
        to_last: Reg<Bits<12>>,
        first: Reg<Bits<8>>,
        last: Reg<Bits<8>>,
    }
}

impl Logic for WindowRuns {
    #[hdl_gen]
    fn update(&mut self) {
        if self.restart.val() {
            self.channel.d.next = 7.into();
        } else if self.fetch.val() {
            self.channel.d.next = self.channel.q.val() + 1;
        }
        if self.fetch.val() {
            if self.channel.q.val().all() {
                self.to_first.d.next =
                    bit_cast::<12, COLUMN_BITS>(self.settings.val().first_column);
                self.to_last.d.next = bit_cast::<12, COLUMN_BITS>(self.settings.val().last_column);
            } else {
                self.to_first.d.next = self.to_first.q.val() - self.block.val();
                self.to_last.d.next = self.to_last.q.val() - self.block.val();
            }
        }

        comment!("A block has 240 columns. A run that starts past them is empty, and a run that");
        comment!("ends past them stops at the block's end.");
        if self.to_last.q.val().get_bit(11) {
            self.first.d.next = 255.into();
        } else if self.to_first.q.val().get_bit(11) {
            self.first.d.next = 0.into();
        } else if self.to_first.q.val().get_bits::<3>(8).any() {
            self.first.d.next = 255.into();
        } else {
            self.first.d.next = self.to_first.q.val().get_bits::<8>(0);
        }
        self.last.d.next = self.to_last.q.val().get_bits::<8>(0);
        if self.to_last.q.val().get_bits::<4>(8).any() {
            self.last.d.next = 255.into();
        }
        self.run.next = (bit_cast::<RUN_WORD_BITS, 8>(self.last.q.val()) << 8)
            | bit_cast::<RUN_WORD_BITS, 8>(self.first.q.val());
    }
}
