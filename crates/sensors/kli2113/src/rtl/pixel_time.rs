//! The length of a pixel.

use pixseq_rtl::hdl::*;

use super::registers::Settings;
use super::{least_half_cell, pixel_ticks};
use crate::plan::{HALF_BITS, INTERVAL_BITS};

design_block! {
    /// Works out the length of a pixel. The result follows the settings within two cycles.
    pub(crate) struct PixelTime(plan: &Plan, planned: &Settings) as "pixel_time" {
        pub settings: Signal<In, Settings>,
        /// The setting of that name, raised if a pixel would be too short.
        pub half_cell: Signal<Out, Bits<HALF_BITS>>,
        /// The length of a pixel, in cycles.
        pub ticks: Signal<Out, Bits<INTERVAL_BITS>>,
        /// half_cell has been raised.
        pub cell_limited: Signal<Out, Bit>,
        /// The clock is so slow that the minimum of half_cell is one cycle.
        half_may_be_one: Constant<Bit> = Constant::new(least_half_cell(plan).0 == 1),
        /// A pixel would be two cycles, but its pulses need four. So half_cell is changed from 1 to
        /// 2.
        too_short: Reg<Bit>,
        length: Reg<Bits<INTERVAL_BITS>> = Reg::new(pixel_ticks(plan, planned).into()),
    }
}

impl Logic for PixelTime {
    #[hdl_gen]
    fn update(&mut self) {
        self.too_short.d.next = self.half_may_be_one.val()
            & !self.settings.val().mode
            & (self.settings.val().half_cell == 1);
        self.half_cell.next = self.settings.val().half_cell;
        if self.too_short.q.val() {
            self.half_cell.next = self.settings.val().half_cell ^ 0b11;
        }
        self.length.d.next = bit_cast::<INTERVAL_BITS, HALF_BITS>(self.half_cell.val()) << 1;
        if self.settings.val().mode {
            self.length.d.next = bit_cast::<INTERVAL_BITS, HALF_BITS>(self.half_cell.val()) << 2;
        }
        self.ticks.next = self.length.q.val();
        self.cell_limited.next = self.too_short.q.val();
    }
}
