//! The length of a pixel, and the ADC's sample point within it.

use pixseq_rtl::blocks::{MARGIN_BITS, margin_sign};
use pixseq_rtl::hdl::*;

use super::registers::Settings;
use super::{least_half_cell, pixel_ticks};
use crate::plan::{HALF_BITS, INTERVAL_BITS};

design_block! {
    /// Works out the length of a pixel, and keeps the ADC's strobe between the fall of the sample
    /// strobe and its next rise. The results follow the settings within three cycles.
    pub(crate) struct PixelTime(plan: &Plan, planned: &Settings) as "pixel_time" {
        pub settings: Signal<In, Settings>,
        /// The setting of that name, raised if a pixel would be too short.
        pub half_cell: Signal<Out, Bits<HALF_BITS>>,
        /// The length of a pixel, in cycles.
        pub ticks: Signal<Out, Bits<INTERVAL_BITS>>,
        /// The setting adc_sample_point, or the pixel's end if the setting is out of range.
        pub sample_point: Signal<Out, Bits<INTERVAL_BITS>>,
        /// half_cell has been raised.
        pub cell_limited: Signal<Out, Bit>,
        /// The sample point has been moved.
        pub sample_point_limited: Signal<Out, Bit>,
        /// The clock is so slow that the minimum of half_cell is one cycle.
        half_may_be_one: Constant<Bit> = Constant::new(least_half_cell(plan).0 == 1),
        /// A pixel would be two cycles, but its pulses need four. So half_cell is changed from 1 to
        /// 2.
        too_short: Reg<Bit>,
        length: Reg<Bits<INTERVAL_BITS>> = Reg::new(pixel_ticks(plan, planned).into()),
        sign: Constant<Bits<MARGIN_BITS>> = margin_sign(),
        point: Signal<Local, Bits<MARGIN_BITS>>,
        /// The signed distance from the sample point to the fall of the sample strobe.
        to_sample: Signal<Local, Bits<MARGIN_BITS>>,
        /// The signed distance from the sample point to the pixel's end.
        to_end: Signal<Local, Bits<MARGIN_BITS>>,
        too_soon: Reg<Bit>,
        too_late: Reg<Bit>,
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

        comment!("The pixel's end is always a safe sample point, since the sample strobe has");
        comment!("fallen by then whatever its setting.");
        self.point.next =
            bit_cast::<MARGIN_BITS, INTERVAL_BITS>(self.settings.val().adc_sample_point);
        self.to_sample.next =
            bit_cast::<MARGIN_BITS, INTERVAL_BITS>(self.settings.val().t_sample) - self.point.val();
        self.to_end.next =
            bit_cast::<MARGIN_BITS, INTERVAL_BITS>(self.length.q.val()) - self.point.val();
        self.too_soon.d.next = !(self.to_sample.val() & self.sign.val()).any();
        self.too_late.d.next = (self.to_end.val() & self.sign.val()).any();
        self.sample_point_limited.next = self.too_soon.q.val() | self.too_late.q.val();
        self.sample_point.next = self.settings.val().adc_sample_point;
        if self.sample_point_limited.val() {
            self.sample_point.next = self.length.q.val();
        }
    }
}
