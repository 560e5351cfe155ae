//! The window, in the form that the address counters need.

use pixseq_rtl::hdl::*;

use super::registers::Settings;
use super::{COLUMN_BITS, ROW_BITS};
use crate::facts::{BLOCK_COLUMNS, OUTPUTS};

design_block! {
    /// Splits the window's first column into an output and an address, and keeps the window on the
    /// array whatever the registers hold. The results follow the settings within six cycles.
    pub(crate) struct Window(plan: &Plan) as "window_decoder" {
        pub settings: Signal<In, Settings>,
        /// The window's first row.
        pub bottom: Signal<Out, Bits<ROW_BITS>>,
        /// The window's last row.
        pub top: Signal<Out, Bits<ROW_BITS>>,
        /// The output that the first column is on, from zero.
        pub first_output: Signal<Out, Bits<2>>,
        /// That column's address within its output's block, from 1 and not Gray coded.
        pub first_address: Signal<Out, Bits<COLUMN_BITS>>,
        /// The window's width, less one.
        pub span: Signal<Out, Bits<ROW_BITS>>,
        /// The number of column addresses after the first.
        pub steps: Signal<Out, Bits<COLUMN_BITS>>,
        /// Part of the window has been moved onto the array.
        pub limited: Signal<Out, Bit>,
        top_row: Constant<Bits<ROW_BITS>> = Constant::new((plan.sensor.height - 1).to_bits()),
        block_start: [Constant<Bits<ROW_BITS>>; OUTPUTS] = block_starts(),
        block_steps: Constant<Bits<ROW_BITS>> = Constant::new((BLOCK_COLUMNS - 1).to_bits()),
        // Reset to what they will compute, so that with fixed settings they are constants.
        /// This register and those below reset to what they will compute, so that with fixed
        /// settings they are constants.
        low: Reg<Bits<ROW_BITS>> = Reg::new(plan.window.y.to_bits()),
        high: Reg<Bits<ROW_BITS>> = Reg::new((plan.window.y + plan.window.height - 1).to_bits()),
        /// For each block after the first: the window's first column is in that block or a later
        /// one.
        reaches: [Reg<Bit>; OUTPUTS - 1] = [1, 2, 3].map(|block| Reg::new(plan.window.x >= block * BLOCK_COLUMNS)),
        block_number: Reg<Bits<2>> = Reg::new((plan.window.x / BLOCK_COLUMNS).to_bits()),
        low_is_off: Reg<Bit>,
        high_is_off: Reg<Bit>,
        first_start: Reg<Bits<ROW_BITS>> = Reg::new((plan.window.x / BLOCK_COLUMNS * BLOCK_COLUMNS).to_bits()),
        offset_is_off: Reg<Bit>,
        is_wide: Reg<Bit> = Reg::new(plan.window.width > BLOCK_COLUMNS),
        offset: Reg<Bits<ROW_BITS>> = Reg::new((plan.window.x % BLOCK_COLUMNS).to_bits()),
        address: Reg<Bits<COLUMN_BITS>> = Reg::new((plan.window.x % BLOCK_COLUMNS + 1).to_bits()),
        columns: Reg<Bits<ROW_BITS>> = Reg::new((plan.window.width - 1).to_bits()),
        addresses: Reg<Bits<COLUMN_BITS>> = Reg::new((plan.window.width.min(BLOCK_COLUMNS) - 1).to_bits()),
    }
}

/// The first column of each output's block.
pub(super) fn block_starts() -> [Constant<Bits<ROW_BITS>>; OUTPUTS] {
    std::array::from_fn(|output| Constant::new((output as u32 * BLOCK_COLUMNS).to_bits()))
}

impl Logic for Window {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("Above the top row lie the test addresses, and TRA must not pulse at some of");
        comment!("those.");
        self.low_is_off.d.next = self.settings.val().first_row > self.top_row.val();
        self.low.d.next = self.settings.val().first_row;
        if self.low_is_off.q.val() {
            self.low.d.next = self.top_row.val();
        }
        self.high_is_off.d.next = self.settings.val().last_row > self.top_row.val();
        self.high.d.next = self.settings.val().last_row;
        if self.high_is_off.q.val() {
            self.high.d.next = self.top_row.val();
        }

        self.block_number.d.next = 0.into();
        self.first_start.d.next = 0.into();
        for index in 1..OUTPUTS {
            self.reaches[index - 1].d.next =
                self.settings.val().first_column >= self.block_start[index].val();
            if self.reaches[index - 1].q.val() {
                self.block_number.d.next = index.to_bits();
            }
            if self.block_number.q.val() == index.to_bits::<2>() {
                self.first_start.d.next = self.block_start[index].val();
            }
        }
        self.offset.d.next = self.settings.val().first_column - self.first_start.q.val();
        self.offset_is_off.d.next = self.offset.q.val() > self.block_steps.val();
        comment!("Address 0 is the temperature sensor.");
        self.address.d.next = self.offset.q.val().get_bits::<COLUMN_BITS>(0) + 1;
        if self.offset_is_off.q.val() {
            self.address.d.next = 1.into();
        }

        self.columns.d.next = self.settings.val().last_column - self.settings.val().first_column;
        self.is_wide.d.next = self.columns.q.val() > self.block_steps.val();
        self.addresses.d.next = self.columns.q.val().get_bits::<COLUMN_BITS>(0);
        if self.is_wide.q.val() {
            self.addresses.d.next = self.block_steps.val().get_bits::<COLUMN_BITS>(0);
        }

        self.limited.next =
            self.low_is_off.q.val() | self.high_is_off.q.val() | self.offset_is_off.q.val();
        self.bottom.next = self.low.q.val();
        self.top.next = self.high.q.val();
        self.first_output.next = self.block_number.q.val();
        self.first_address.next = self.address.q.val();
        self.span.next = self.columns.q.val();
        self.steps.next = self.addresses.q.val();
    }
}
