//! From the ADC's codes to beats of the pixel stream.

use pixseq_plan::Adc;
use pixseq_rtl::blocks::{AdcStrobe, code_bits};
use pixseq_rtl::hdl::*;

use super::registers::Settings;
use super::{Beat, CELL_BITS, DATA_BITS, pixel_ticks};
use crate::facts::CELLS;
use crate::plan::INTERVAL_BITS;

design_block! {
    /// Converts the pixels that are in the window, and makes a beat of each.
    pub(crate) struct Capture(plan: &Plan, planned: &Settings, adc: &Adc) as "capture" {
        /// The length of a pixel, in cycles.
        pub pixel_time: Signal<In, Bits<INTERVAL_BITS>>,
        pub settings: Signal<In, Settings>,
        /// Cycles from PHI2S falling to the ADC's strobe.
        pub sample_point: Signal<In, Bits<INTERVAL_BITS>>,
        /// A line that is to be delivered is being shifted.
        pub reading: Signal<In, Bit>,
        /// That line is a frame's first.
        pub opens_frame: Signal<In, Bit>,
        /// The number of the cell that is being shifted out.
        pub cell: Signal<In, Bits<CELL_BITS>>,
        /// PHI2S is low from the next cycle.
        pub dump: Signal<In, Bit>,
        pub adc_data: Signal<In, Bits<DATA_BITS>>,
        pub adc_convert: Signal<Out, Bit>,
        pub beat: Signal<Out, Beat>,
        /// Pixels are still on their way to the stream.
        pub busy: Signal<Out, Bit>,
        /// A mask of the bits that the ADC drives.
        code_bits: Constant<Bits<DATA_BITS>> = code_bits(adc),
        last_but_one: Constant<Bits<CELL_BITS>> = Constant::new((CELLS - 2).to_bits()),
        strobe: AdcStrobe<INTERVAL_BITS> = AdcStrobe::new(plan, adc, pixel_ticks(plan, planned)),
        past_last: Reg<Bit>,
        /// The line has reached the window. This stays high to the end of the line.
        entered: Reg<Bit>,
        /// The line has passed the window. This stays high to the end of the line.
        left: Reg<Bit>,
        at_end: Reg<Bit>,
        at_last: Signal<Local, Bit>,
        pixel: Reg<Bit>,
        first_line: Reg<Bit>,
        mid_line: Reg<Bit>,
    }
}

impl Logic for Capture {
    #[hdl_gen]
    fn update(&mut self) {
        self.entered.d.next = self.reading.val()
            & (self.entered.q.val() | (self.cell.val() == self.settings.val().first_cell));
        self.past_last.d.next = self.cell.val() >= self.settings.val().last_cell;
        comment!("A window that runs past the end of the register ends with the line's last");
        comment!("pixel.");
        self.at_end.d.next = ((self.cell.val() & self.last_but_one.val())
            == self.last_but_one.val())
            & (self.settings.val().mode | self.cell.val().get_bit(0));
        self.at_last.next = self.past_last.q.val() | self.at_end.q.val();
        self.pixel.d.next = self.dump.val() & self.entered.q.val() & !self.left.q.val();
        self.left.d.next =
            self.reading.val() & (self.left.q.val() | (self.pixel.q.val() & self.at_last.val()));

        self.strobe.sample_point.next = self.sample_point.val();
        self.strobe.data_delay.next = self.settings.val().adc_data_delay;
        self.strobe.latency.next = self.settings.val().adc_latency;
        self.strobe.live.next = true;
        self.strobe.pixel.next = self.pixel.q.val();
        self.strobe.last_pixel.next = self.at_last.val();
        self.strobe.pixel_time.next = self.pixel_time.val();
        self.adc_convert.next = self.strobe.convert.val();
        self.busy.next = self.pixel.q.val() | self.strobe.busy.val();

        if self.pixel.q.val() {
            self.first_line.d.next = self.opens_frame.val();
        }
        if self.strobe.take.val() {
            self.mid_line.d.next = !self.strobe.take_last.val();
        }
        self.beat.next.valid = self.strobe.take.val();
        self.beat.next.data = self.adc_data.val() & self.code_bits.val();
        self.beat.next.keep = 0b11_1111.into();
        self.beat.next.user = (self.first_line.q.val() & !self.mid_line.q.val()).into();
        self.beat.next.last = self.strobe.take_last.val();
    }
}
