//! A window's columns in the table's terms.

use pixseq_plan::sensors::cis113::RUN_WORD_BITS;
use pixseq_spec::sensors::cis113::BLOCK_COLUMNS;

use super::COLUMN_BITS;
use super::registers::Settings;
use crate::hdl::*;

design_block! {
    /// Gives the one run that each channel has in the window, channel after channel.
    pub(crate) struct WindowRuns() as "window_runs" {
        pub settings: Signal<In, Settings>,
        pub restart: Signal<In, Bit>,
        pub fetch: Signal<In, Bit>,
        /// The next channel's from two ticks after `fetch`. After `restart` that is the first.
        pub run: Signal<Out, Bits<RUN_WORD_BITS>>,
        block: Constant<Bits<12>> = Constant::new(BLOCK_COLUMNS.to_bits()),
        channel: Reg<Bits<3>>,
        /// From the channel's first column to each end of the window. The top bit is the sign.
        to_first: Reg<Bits<12>>,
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

        comment!(
            "A run that starts at 240 or above is empty, and one that ends there ends at 239."
        );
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
