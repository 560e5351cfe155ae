//! Decodes the mode, and slips a temperature reading in between frames.

use pixseq_plan::Plan;
use pixseq_plan::sensors::cis115::Sequence;
use pixseq_spec::sensors::cis115::{FACTS, TEST_ADDRESSES};

use crate::hdl::*;
use crate::host::bank::code;

fn mode_code(name: &str) -> Constant<Bits<2>> {
    code(FACTS.modes.iter().map(|mode| mode.name.as_str()), name)
}

fn is_stepped(plan: &Plan) -> bool {
    matches!(
        Sequence::of(&plan.config).expect("planned"),
        Sequence::Stepped | Sequence::ColumnBuffers
    )
}

design_block! {
    /// Says what kind of row to run. A temperature reading that the host asks for is a row of its
    /// own, outside any frame, whose result goes to a register and not to the stream.
    pub(crate) struct Mode(plan: &Plan) as "mode" {
        pub clock: Signal<In, Domain>,
        pub mode: Signal<In, Bits<2>>,
        pub test_address: Signal<In, Bits<3>>,
        pub interleave_setting: Signal<In, Bit>,
        pub read_temperature: Signal<In, Bit>,
        /// No frame or row is in progress.
        pub vacant: Signal<In, Bit>,
        /// The row in progress ends with this tick.
        pub boundary: Signal<In, Bit>,
        /// Frames collect light.
        pub integrate: Signal<Out, Bit>,
        pub interleave: Signal<Out, Bit>,
        /// A step of VREFR takes the place of the transfer.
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
        // Reset to what they will compute, so that with fixed settings they are constants.
        is_rolling: Reg<Bit> = Reg::new(plan.mode == "rolling"),
        is_interleaved: Reg<Bit> = Reg::new(plan.settings["interleave"] != 0),
        is_stepped: Reg<Bit> = Reg::new(is_stepped(plan)),
        is_held: Reg<Bit> = Reg::new(Sequence::of(&plan.config).expect("planned") == Sequence::Held),
        is_temperature: Reg<Bit> = Reg::new(plan.mode == "temperature"),
        is_test: Reg<Bit> = Reg::new(plan.mode == "test"),
        asked: Reg<Bit>,
        starting: Reg<Bit>,
        measuring: Reg<Bit>,
        /// It outlasts the reading by the tick in which the decoded mode comes back.
        yielding: Reg<Bit>,
        was_vacant: Reg<Bit>,
        start: Signal<Local, Bit>,
        stepping: Signal<Local, Bit>,
    }
}

impl Logic for Mode {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, is_rolling, is_interleaved, is_stepped, is_held, is_temperature);
        dff_setup!(self, clock, is_test, asked, starting, measuring, yielding, was_vacant);
        comment!("The shutter sees give_way a tick late, so the row must be vacant for two.");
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

        self.stepping.next = (self.mode.val() == self.mode_transfer.val())
            | ((self.mode.val() == self.mode_test.val())
                & (self.test_address.val() == self.column_buffers.val()));
        self.is_rolling.d.next = self.mode.val() == self.mode_rolling.val();
        self.is_interleaved.d.next = self.interleave_setting.val()
            & (self.mode.val() == self.mode_rolling.val())
            & !self.measuring.q.val();
        self.is_stepped.d.next = self.stepping.val();
        self.is_held.d.next = ((self.mode.val() != self.mode_rolling.val()) & !self.stepping.val())
            | self.start.val()
            | self.measuring.q.val();
        self.is_temperature.d.next =
            (self.mode.val() == self.mode_temperature.val()) | self.measuring.q.val();
        self.is_test.d.next = self.mode.val() == self.mode_test.val();
        self.integrate.next = self.is_rolling.q.val();
        self.interleave.next = self.is_interleaved.q.val();
        self.stepped.next = self.is_stepped.q.val();
        self.held.next = self.is_held.q.val();
        self.temperature.next = self.is_temperature.q.val();
        self.test.next = self.is_test.q.val();
    }
}
