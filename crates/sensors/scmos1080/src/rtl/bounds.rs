//! Keeps the window and the line time within what the sensor can do.

use pixseq_rtl::blocks::Clamp;
use pixseq_rtl::hdl::*;

use super::registers::Settings;
use crate::facts::{BLOCK_COLUMNS, COLUMNS, Field, Interface, LANES, LINE_GAP_MIN, ROWS};
use crate::plan::{BLOCK_BITS, LINE_BITS, ROW_BITS, Table};

const BLOCKS: u32 = COLUMNS / BLOCK_COLUMNS;
/// The cycles that one block of columns takes on the data port.
const BLOCK_TICKS: u64 = BLOCK_COLUMNS as u64 / LANES as u64;
const _: () = assert!(BLOCK_TICKS == 4, "the shift below is for this");

/// `most`, or the largest value of the sensor's register for `field` if that is smaller.
fn within_map(interface: &Interface, field: Field, most: u32) -> u32 {
    let bits: u32 = interface.pieces(field).iter().map(|piece| piece.bits).sum();
    if bits == 0 { most } else { most.min(!u32::MAX.unbounded_shl(bits)) }
}

/// The largest values that the two `fields` of a window's side may have.
fn highest<const N: usize>(
    interface: &Interface,
    fields: [Field; 2],
    last_on_array: u32,
) -> [Constant<Bits<N>>; 2] {
    fields.map(|field| Constant::new(within_map(interface, field, last_on_array).to_bits()))
}

fn longest_line(interface: &Interface) -> u32 {
    let lanes = LANES as u32;
    within_map(interface, Field::LineClocks, (lanes << LINE_BITS) - 1) / lanes
}

design_block! {
    /// Limits the window in one direction: its last row or block is kept on the array, and its
    /// first is kept at or before the last.
    pub(crate) struct Side<const N: usize>(interface: &Interface, fields: [Field; 2], origin: u32, size: u32) as "window_side" {
        /// The first row or block, as the host wrote it.
        pub first_setting: Signal<In, Bits<N>>,
        /// The last row or block, as the host wrote it.
        pub last_setting: Signal<In, Bits<N>>,
        /// The first, within its limits.
        pub first: Signal<Out, Bits<N>>,
        /// The last, within its limits.
        pub last: Signal<Out, Bits<N>>,
        /// Either value has been moved.
        pub limited: Signal<Out, Bit>,
        lowest: Constant<Bits<N>> = Constant::new(origin.to_bits()),
        /// The largest first value, and the largest last value.
        highest: [Constant<Bits<N>>; 2] = highest(interface, fields, origin + size - 1),
        first_clamp: Clamp<N> = Clamp::new(),
        last_clamp: Clamp<N> = Clamp::new(),
    }
}

impl<const N: usize> Logic for Side<N> {
    #[hdl_gen]
    fn update(&mut self) {
        self.last_clamp.value.next = self.last_setting.val();
        self.last_clamp.least.next = self.lowest.val();
        self.last_clamp.most.next = self.highest[1].val();
        self.first_clamp.value.next = self.first_setting.val();
        self.first_clamp.least.next = self.lowest.val();
        self.first_clamp.most.next = self.last_clamp.allowed.val();
        if (self.highest[0].val() != self.highest[1].val())
            & (self.last_clamp.allowed.val() > self.highest[0].val())
        {
            self.first_clamp.most.next = self.highest[0].val();
        }
        self.first.next = self.first_clamp.allowed.val();
        self.last.next = self.last_clamp.allowed.val();
        self.limited.next = self.first_clamp.limited.val() | self.last_clamp.limited.val();
    }
}

record! {
    /// The settings of the same names, brought within what the sensor can do.
    pub(crate) struct Bounded {
        first_row: Bits<ROW_BITS>,
        last_row: Bits<ROW_BITS>,
        first_block: Bits<BLOCK_BITS>,
        last_block: Bits<BLOCK_BITS>,
        t_line: Bits<LINE_BITS>,
    }
}

design_block! {
    /// Keeps the window on the array, and the line time long enough for the window's pixels. The
    /// results follow the settings within four cycles.
    pub(crate) struct Bounds(plan: &Plan, table: &Table) as "window_bounds" {
        pub settings: Signal<In, Settings>,
        /// Each line leaves twice, once for each gain.
        pub is_raw: Signal<In, Bit>,
        pub bounded: Signal<Out, Bounded>,
        /// The window has been moved.
        pub window_limited: Signal<Out, Bit>,
        /// The line time has been changed.
        pub line_limited: Signal<Out, Bit>,
        /// The shortest line for a window of one block, in units of one block's time.
        one_block_line: Constant<Bits<BLOCK_BITS>> = Constant::new((1 + LINE_GAP_MIN.0 / BLOCK_TICKS).to_bits()),
        longest_line: Constant<Bits<LINE_BITS>> = Constant::new(longest_line(&table.interface).to_bits()),
        rows: Side<ROW_BITS> = Side::new(&table.interface, [Field::FirstRow, Field::LastRow], table.interface.row_origin, ROWS),
        blocks: Side<BLOCK_BITS> = Side::new(&table.interface, [Field::FirstBlock, Field::LastBlock], table.interface.block_origin, BLOCKS),
        line: Clamp<LINE_BITS> = Clamp::new(),
        /// The shortest line for this window, in the same units. It resets to what it will compute,
        /// so that with fixed settings it is a constant.
        needed: Reg<Bits<BLOCK_BITS>> = Reg::new(((u64::from(plan.window.width) / LANES as u64 + LINE_GAP_MIN.0) / BLOCK_TICKS).to_bits()),
    }
}

const _: () = assert!(LINE_GAP_MIN.0.is_multiple_of(BLOCK_TICKS));

impl Logic for Bounds {
    #[hdl_gen]
    fn update(&mut self) {
        self.rows.first_setting.next = self.settings.val().first_row;
        self.rows.last_setting.next = self.settings.val().last_row;
        self.blocks.first_setting.next = self.settings.val().first_block;
        self.blocks.last_setting.next = self.settings.val().last_block;
        self.needed.d.next =
            self.blocks.last.val() - self.blocks.first.val() + self.one_block_line.val();
        self.line.value.next = self.settings.val().t_line;
        self.line.least.next = bit_cast::<LINE_BITS, BLOCK_BITS>(self.needed.q.val()) << 2;
        if self.is_raw.val() {
            self.line.least.next = bit_cast::<LINE_BITS, BLOCK_BITS>(self.needed.q.val()) << 3;
        }
        self.line.most.next = self.longest_line.val();

        self.bounded.next.first_row = self.rows.first.val();
        self.bounded.next.last_row = self.rows.last.val();
        self.bounded.next.first_block = self.blocks.first.val();
        self.bounded.next.last_block = self.blocks.last.val();
        self.bounded.next.t_line = self.line.allowed.val();
        self.window_limited.next = self.rows.limited.val() | self.blocks.limited.val();
        self.line_limited.next = self.line.limited.val();
    }
}
