//! From the four ADC channels to beats of the pixel stream.

use pixseq_plan::Adc;
use pixseq_rtl::hdl::*;

use super::columns::ColumnCounter;
use super::window::block_starts;
use super::{Beat, COLUMN_BITS, DATA_BITS, ROW_BITS};
use crate::facts::OUTPUTS;

const LANE: usize = Adc::LANE_BITS;

design_block! {
    /// Makes one beat of each conversion. Lane j of a line's beat i holds the window's pixel i +
    /// 376 j, whichever output that pixel is on. tkeep is low for lanes past the window's width.
    pub(crate) struct Capture() as "capture" {
        pub codes: Signal<In, Bits<DATA_BITS>>,
        /// The output that the window's first column is on, from zero.
        pub first_output: Signal<In, Bits<2>>,
        /// That column's address within its output's block.
        pub first_address: Signal<In, Bits<COLUMN_BITS>>,
        /// The window's width, less one.
        pub span: Signal<In, Bits<ROW_BITS>>,
        /// A line's conversions come next.
        pub load: Signal<In, Bit>,
        /// With `load`: that line is a frame's first.
        pub opens_frame: Signal<In, Bit>,
        /// The line is the host's temperature reading, which goes to a register and not to the
        /// stream.
        pub aside: Signal<In, Bit>,
        /// The host asks for a new reading, so the old one is no longer valid.
        pub read_temperature: Signal<In, Bit>,
        /// The ADC's codes are to be taken at the next clock edge.
        pub take: Signal<In, Bit>,
        /// With `take`: these codes are the line's last.
        pub take_last: Signal<In, Bit>,
        pub beat: Signal<Out, Beat>,
        /// Output 1's code at the last temperature reading.
        pub temperature_code: Signal<Out, Bits<LANE>>,
        /// The reading that was last asked for has arrived.
        pub temperature_valid: Signal<Out, Bit>,
        block_start: [Constant<Bits<ROW_BITS>>; OUTPUTS] = block_starts(),
        column: ColumnCounter = ColumnCounter::new(),
        held: Reg<Bits<DATA_BITS>>,
        taken: Reg<Bit>,
        first: Reg<Bit>,
        last: Reg<Bit>,
        /// The output that lane 0 is on.
        source: Reg<Bits<2>>,
        /// The number of the line's pixels after the one in lane 0.
        remaining: Reg<Bits<ROW_BITS>>,
        reading: Reg<Bits<LANE>>,
        reading_valid: Reg<Bit>,
    }
}

impl Logic for Capture {
    #[hdl_gen]
    fn update(&mut self) {
        self.taken.d.next = self.take.val();
        if self.take.val() {
            self.held.d.next = self.codes.val();
            self.last.d.next = self.take_last.val();
        }

        self.column.first.next = self.first_address.val();
        self.column.load.next = self.load.val();
        self.column.advance.next = self.taken.q.val();
        if self.load.val() {
            self.first.d.next = self.opens_frame.val();
            self.source.d.next = self.first_output.val();
            self.remaining.d.next = self.span.val();
        } else if self.taken.q.val() {
            self.first.d.next = false;
            self.remaining.d.next = self.remaining.q.val() - 1;
            if self.column.at_block_end.val() {
                self.source.d.next = self.source.q.val() + 1;
            }
        }

        self.beat.next.valid = self.taken.q.val() & !self.aside.val();
        self.beat.next.user = self.first.q.val().into();
        self.beat.next.last = self.last.q.val();
        match self.source.q.val().index() {
            0 => self.beat.next.data = self.held.q.val(),
            1 => self.beat.next.data = self.held.q.val() >> 16,
            2 => self.beat.next.data = self.held.q.val() >> 32,
            _ => self.beat.next.data = self.held.q.val() >> 48,
        }
        if self.remaining.q.val() >= self.block_start[3].val() {
            self.beat.next.keep = 0xff.into();
        } else if self.remaining.q.val() >= self.block_start[2].val() {
            self.beat.next.keep = 0x3f.into();
        } else if self.remaining.q.val() >= self.block_start[1].val() {
            self.beat.next.keep = 0x0f.into();
        } else {
            self.beat.next.keep = 0x03.into();
        }

        if self.taken.q.val() & self.last.q.val() & self.aside.val() {
            self.reading.d.next = self.held.q.val().get_bits::<LANE>(0);
            self.reading_valid.d.next = true;
        } else if self.read_temperature.val() {
            self.reading_valid.d.next = false;
        }
        self.temperature_code.next = self.reading.q.val();
        self.temperature_valid.next = self.reading_valid.q.val();
    }
}
