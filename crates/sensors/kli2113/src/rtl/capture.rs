//! From the ADC's codes to beats of the pixel stream.

use pixseq_rtl::Conversions;
use pixseq_rtl::hdl::*;

use super::registers::Settings;
use super::{Beat, CELL_BITS, DATA_BITS};
use crate::facts::CELLS;

design_block! {
    /// Marks the pixels that are in the window for the ADC, and makes a beat of each.
    pub(crate) struct Capture() as "capture" {
        pub settings: Signal<In, Settings>,
        /// A line that is to be delivered is being shifted.
        pub reading: Signal<In, Bit>,
        /// That line is a frame's first.
        pub opens_frame: Signal<In, Bit>,
        /// The number of the cell that is being shifted out.
        pub cell: Signal<In, Bits<CELL_BITS>>,
        /// PHI2S is low from the next cycle.
        pub dump: Signal<In, Bit>,
        pub codes: Signal<In, Bits<DATA_BITS>>,
        pub conversions: Signal<In, Conversions>,
        /// PHI2S falls for a pixel of the window with the next cycle.
        pub wanted: Signal<Out, Bit>,
        /// With `wanted`: that pixel is the line's last.
        pub last: Signal<Out, Bit>,
        pub beat: Signal<Out, Beat>,
        /// Pixels are still on their way to the stream.
        pub busy: Signal<Out, Bit>,
        last_but_one: Constant<Bits<CELL_BITS>> = Constant::new((CELLS - 2).to_bits()),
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

        self.wanted.next = self.pixel.q.val();
        self.last.next = self.at_last.val();
        self.busy.next = self.pixel.q.val() | self.conversions.val().busy;

        if self.pixel.q.val() {
            self.first_line.d.next = self.opens_frame.val();
        }
        if self.conversions.val().take {
            self.mid_line.d.next = !self.conversions.val().take_last;
        }
        self.beat.next.valid = self.conversions.val().take;
        self.beat.next.data = self.codes.val();
        self.beat.next.keep = 0b11_1111.into();
        self.beat.next.user = (self.first_line.q.val() & !self.mid_line.q.val()).into();
        self.beat.next.last = self.conversions.val().take_last;
    }
}
