//! Where in a pixel the ideal ADC is strobed.

use pixseq_rtl::blocks::{MARGIN_BITS, margin_sign};
use pixseq_rtl::hdl::*;

use super::registers::Settings;
use crate::plan::INTERVAL_BITS;

record! {
    /// The one setting of that ADC which the readout looks at.
    pub(crate) struct StrobeSettings {
        sample_point: Bits<INTERVAL_BITS>,
    }
}

design_block! {
    /// Keeps the ADC's strobe between the fall of the sample strobe and its next rise. The result
    /// follows the inputs by a cycle.
    pub(crate) struct StrobeTime() as "strobe_time" {
        pub settings: Signal<In, Settings>,
        /// The setting adc_sample_point.
        pub asked: Signal<In, Bits<INTERVAL_BITS>>,
        /// The length of a pixel, in cycles.
        pub pixel_time: Signal<In, Bits<INTERVAL_BITS>>,
        /// What is asked for, or the pixel's end if that is out of range.
        pub sample_point: Signal<Out, Bits<INTERVAL_BITS>>,
        /// The sample point has been moved.
        pub limited: Signal<Out, Bit>,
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

impl Logic for StrobeTime {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("The pixel's end is always a safe sample point, since the sample strobe has");
        comment!("fallen by then whatever its setting.");
        self.point.next = bit_cast::<MARGIN_BITS, INTERVAL_BITS>(self.asked.val());
        self.to_sample.next =
            bit_cast::<MARGIN_BITS, INTERVAL_BITS>(self.settings.val().t_sample) - self.point.val();
        self.to_end.next =
            bit_cast::<MARGIN_BITS, INTERVAL_BITS>(self.pixel_time.val()) - self.point.val();
        self.too_soon.d.next = !(self.to_sample.val() & self.sign.val()).any();
        self.too_late.d.next = (self.to_end.val() & self.sign.val()).any();
        self.limited.next = self.too_soon.q.val() | self.too_late.q.val();
        self.sample_point.next = self.asked.val();
        if self.limited.val() {
            self.sample_point.next = self.pixel_time.val();
        }
    }
}
