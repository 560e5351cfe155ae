//! Decodes the mode, and slips a temperature reading in between frames.

use pixseq_spec::sensors::cis115::{SENSOR, TEST_ADDRESSES};

use crate::hdl::*;
use crate::host::bank::code;

fn mode_code(name: &str) -> Constant<Bits<2>> {
    code(SENSOR.modes.iter().map(|mode| mode.name), name)
}

design_block! {
    /// Says what kind of row to run. A temperature reading that the host asks for is a row of its
    /// own, outside any frame, whose result goes to a register and not to the stream.
    pub(crate) struct Mode() as "mode" {
        pub clock: Signal<In, Domain>,
        pub mode: Signal<In, Bits<2>>,
        pub test_address: Signal<In, Bits<3>>,
        pub interleave_setting: Signal<In, Bit>,
        pub read_temperature: Signal<In, Bit>,
        /// No frame or row is in progress, and none is about to be.
        pub vacant: Signal<In, Bit>,
        /// The row in progress ends with this tick.
        pub boundary: Signal<In, Bit>,
        /// Frames collect light.
        pub integrate: Signal<Out, Bit>,
        pub interleave: Signal<Out, Bit>,
        /// A second reset takes the place of the transfer.
        pub stepped: Signal<Out, Bit>,
        /// The row only holds an address and converts.
        pub held: Signal<Out, Bit>,
        pub temperature: Signal<Out, Bit>,
        /// The row address is from Table 8.
        pub test: Signal<Out, Bit>,
        /// Frames must give way to a reading.
        pub give_way: Signal<Out, Bit>,
        pub start_reading: Signal<Out, Bit>,
        /// The row in progress is the host's reading.
        pub aside: Signal<Out, Bit>,
        mode_rolling: Constant<Bits<2>> = mode_code("rolling"),
        mode_transfer: Constant<Bits<2>> = mode_code("transfer"),
        mode_temperature: Constant<Bits<2>> = mode_code("temperature"),
        mode_test: Constant<Bits<2>> = mode_code("test"),
        column_buffers: Constant<Bits<3>> = code(TEST_ADDRESSES, "column_buffers"),
        asked: Reg<Bit>,
        measuring: Reg<Bit>,
    }
}

impl Logic for Mode {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, asked, measuring);
        self.start_reading.next = self.asked.q.val() & self.vacant.val();
        self.asked.d.next = (self.asked.q.val() | self.read_temperature.val())
            & !(self.measuring.q.val() & self.boundary.val());
        self.measuring.d.next =
            self.start_reading.val() | (self.measuring.q.val() & !self.boundary.val());
        self.give_way.next = self.asked.q.val();
        self.aside.next = self.measuring.q.val();

        self.integrate.next = self.mode.val() == self.mode_rolling.val();
        self.interleave.next =
            self.interleave_setting.val() & self.integrate.val() & !self.measuring.q.val();
        self.temperature.next =
            (self.mode.val() == self.mode_temperature.val()) | self.measuring.q.val();
        self.test.next = (self.mode.val() == self.mode_test.val()) & !self.measuring.q.val();
        self.stepped.next = (self.mode.val() == self.mode_transfer.val())
            | (self.test.val() & (self.test_address.val() == self.column_buffers.val()));
        self.held.next = self.start_reading.val()
            | self.temperature.val()
            | (self.test.val() & !self.stepped.val());
    }
}
