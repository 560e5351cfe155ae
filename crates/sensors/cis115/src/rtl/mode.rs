//! Decodes the mode, and fits a temperature reading in between frames.

use pixseq_rtl::hdl::*;

use super::registers::Settings;
use crate::plan::Sequence;

/// The codes of the `mode` register.
const ROLLING: u64 = 0;
const TRANSFER: u64 = 1;
const TEMPERATURE: u64 = 2;
const TEST: u64 = 3;
/// The code of the column-buffer test in the `test_address` register.
const COLUMN_BUFFERS: u64 = 6;

record! {
    /// The kind of row that the mode asks for.
    pub(crate) struct RowKind {
        /// Frames collect light.
        rolling: Bit,
        /// Each row that is read also clears another.
        interleaved: Bit,
        /// A step of VREFR takes the place of the transfer.
        stepped: Bit,
        /// The row only holds an address and converts the outputs.
        held: Bit,
        /// The row reads the temperature sensor.
        temperature: Bit,
        /// The row address is one of the test addresses of Table 8.
        test: Bit,
    }
}

fn planned_kind(planned: &Settings, sequence: Sequence) -> RowKind {
    RowKind {
        rolling: planned.mode == ROLLING,
        interleaved: planned.interleave,
        stepped: matches!(sequence, Sequence::Stepped | Sequence::ColumnBuffers),
        held: sequence == Sequence::Held,
        temperature: planned.mode == TEMPERATURE,
        test: planned.mode == TEST,
    }
}

design_block! {
    /// Says what kind of row to run. A temperature reading that the host asks for is a row of its
    /// own, outside any frame. Its result goes to a register and not to the stream.
    pub(crate) struct Mode(planned: &Settings, sequence: Sequence) as "mode_decoder" {
        pub settings: Signal<In, Settings>,
        /// High for one cycle when the host asks for a reading.
        pub read_temperature: Signal<In, Bit>,
        /// No frame or row is in progress.
        pub vacant: Signal<In, Bit>,
        /// The row in progress ends with this cycle.
        pub boundary: Signal<In, Bit>,
        pub kind: Signal<Out, RowKind>,
        /// No frame or scrub may start, because a reading is waiting or in progress.
        pub give_way: Signal<Out, Bit>,
        /// High for one cycle to start the reading's row.
        pub start_reading: Signal<Out, Bit>,
        /// The row in progress is the host's reading.
        pub aside: Signal<Out, Bit>,
        mode_rolling: Constant<Bits<2>> = Constant::new(ROLLING.into()),
        mode_transfer: Constant<Bits<2>> = Constant::new(TRANSFER.into()),
        mode_temperature: Constant<Bits<2>> = Constant::new(TEMPERATURE.into()),
        mode_test: Constant<Bits<2>> = Constant::new(TEST.into()),
        column_buffers: Constant<Bits<3>> = Constant::new(COLUMN_BUFFERS.into()),
        /// It resets to what it will compute, so that with fixed settings it is a constant.
        is: Reg<RowKind> = Reg::new(planned_kind(planned, sequence)),
        asked: Reg<Bit>,
        starting: Reg<Bit>,
        measuring: Reg<Bit>,
        /// This stays high for one cycle after the reading, while the decoded mode returns.
        yielding: Reg<Bit>,
        was_vacant: Reg<Bit>,
        start: Signal<Local, Bit>,
        stepping: Signal<Local, Bit>,
    }
}

impl Logic for Mode {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("The shutter sees give_way one cycle late, so the row must be vacant for two");
        comment!("cycles.");
        self.yielding.d.next = self.asked.q.val() | self.measuring.q.val();
        self.was_vacant.d.next = self.asked.q.val() & self.yielding.q.val() & self.vacant.val();
        self.start.next = self.was_vacant.q.val() & self.vacant.val();
        self.starting.d.next = self.start.val();
        if self.measuring.q.val() & !self.starting.q.val() & self.boundary.val() {
            self.asked.d.next = false;
            self.measuring.d.next = false;
        } else {
            if self.read_temperature.val() {
                self.asked.d.next = true;
            }
            if self.start.val() {
                self.measuring.d.next = true;
            }
        }
        self.start_reading.next = self.starting.q.val();
        self.give_way.next = self.yielding.q.val();
        self.aside.next = self.measuring.q.val();

        self.stepping.next = (self.settings.val().mode == self.mode_transfer.val())
            | ((self.settings.val().mode == self.mode_test.val())
                & (self.settings.val().test_address == self.column_buffers.val()));
        self.is.d.next.rolling = self.settings.val().mode == self.mode_rolling.val();
        self.is.d.next.interleaved = self.settings.val().interleave
            & (self.settings.val().mode == self.mode_rolling.val())
            & !self.measuring.q.val();
        self.is.d.next.stepped = self.stepping.val();
        self.is.d.next.held = ((self.settings.val().mode != self.mode_rolling.val())
            & !self.stepping.val())
            | self.start.val()
            | self.measuring.q.val();
        self.is.d.next.temperature =
            (self.settings.val().mode == self.mode_temperature.val()) | self.measuring.q.val();
        self.is.d.next.test = self.settings.val().mode == self.mode_test.val();
        self.kind.next = self.is.q.val();
    }
}
