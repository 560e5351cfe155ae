//! Decodes the mode and the schedule.

use pixseq_plan::Plan;
use pixseq_plan::sensors::cis113::Pipeline;
use pixseq_spec::sensors::cis113::FACTS;

use crate::hdl::*;
use crate::host::bank::code;

fn mode_code(name: &str) -> Constant<Bits<2>> {
    code(FACTS.modes.iter().map(|mode| mode.name.as_str()), name)
}

design_block! {
    /// Says what kind of slot to run. Codes that name nothing give a rolling, pipelined frame.
    pub(crate) struct Mode(plan: &Plan) as "mode" {
        pub clock: Signal<In, Domain>,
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
        // Reset to what they will compute, so that with fixed settings they are constants.
        is_global: Reg<Bit> = Reg::new(plan.mode == "global"),
        is_stepped: Reg<Bit> = Reg::new(plan.mode == "transfer"),
        is_simple: Reg<Bit> = Reg::new(plan.settings["schedule"] == Pipeline::Simple as u64),
        is_overlapped: Reg<Bit> = Reg::new(plan.settings["schedule"] == Pipeline::Overlapped as u64),
        is_interleaved: Reg<Bit> = Reg::new(plan.settings["interleave"] != 0),
    }
}

impl Logic for Mode {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, is_global, is_stepped, is_simple, is_overlapped, is_interleaved);
        self.is_global.d.next = self.mode.val() == self.mode_global.val();
        self.is_stepped.d.next = self.mode.val() == self.mode_transfer.val();
        self.is_simple.d.next = self.schedule.val() == self.schedule_simple.val();
        self.is_overlapped.d.next = self.schedule.val() == self.schedule_overlapped.val();
        self.is_interleaved.d.next = self.interleave_setting.val()
            & !(self.is_global.q.val()
                | self.is_stepped.q.val()
                | self.is_simple.q.val()
                | self.is_overlapped.q.val());
        self.global_shutter.next = self.is_global.q.val();
        self.stepped.next = self.is_stepped.q.val();
        self.simple.next = self.is_simple.q.val();
        self.overlapped.next = self.is_overlapped.q.val();
        self.interleave.next = self.is_interleaved.q.val();
    }
}
