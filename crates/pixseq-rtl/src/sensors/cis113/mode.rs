//! Decodes the mode and the schedule.

use pixseq_plan::sensors::cis113::Pipeline;
use pixseq_spec::sensors::cis113::SENSOR;

use crate::hdl::*;
use crate::host::bank::code;

fn mode_code(name: &str) -> Constant<Bits<2>> {
    code(SENSOR.modes.iter().map(|mode| mode.name), name)
}

design_block! {
    /// Says what kind of slot to run. Codes that name nothing give a rolling, pipelined frame.
    pub(crate) struct Mode() as "mode" {
        pub mode: Signal<In, Bits<2>>,
        pub schedule: Signal<In, Bits<2>>,
        pub interleave_setting: Signal<In, Bit>,
        pub global_shutter: Signal<Out, Bit>,
        /// A second reset takes the place of the transfer.
        pub stepped: Signal<Out, Bit>,
        pub simple: Signal<Out, Bit>,
        pub overlapped: Signal<Out, Bit>,
        pub interleave: Signal<Out, Bit>,
        mode_global: Constant<Bits<2>> = mode_code("global"),
        mode_transfer: Constant<Bits<2>> = mode_code("transfer"),
        schedule_simple: Constant<Bits<2>> = code(Pipeline::NAMES, "simple"),
        schedule_overlapped: Constant<Bits<2>> = code(Pipeline::NAMES, "overlapped"),
    }
}

impl Logic for Mode {
    #[hdl_gen]
    fn update(&mut self) {
        self.global_shutter.next = self.mode.val() == self.mode_global.val();
        self.stepped.next = self.mode.val() == self.mode_transfer.val();
        self.simple.next = self.schedule.val() == self.schedule_simple.val();
        self.overlapped.next = self.schedule.val() == self.schedule_overlapped.val();
        self.interleave.next = self.interleave_setting.val()
            & !(self.global_shutter.val()
                | self.stepped.val()
                | self.simple.val()
                | self.overlapped.val());
    }
}
