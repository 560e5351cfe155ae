//! Decodes the mode and the schedule.

use pixseq_rtl::hdl::*;

use super::registers::Settings;
use crate::plan::Pipeline;

/// The codes of the `mode` register, other than that of the rolling shutter.
const GLOBAL: u64 = 1;
const TRANSFER: u64 = 2;

record! {
    /// The kind of slot that the mode and the schedule ask for.
    pub(crate) struct SlotKind {
        /// All rows are exposed at the same time.
        global_shutter: Bit,
        /// A second reset, with a step of VREFR, takes the place of the transfer.
        stepped: Bit,
        /// The simple schedule: a row is output before the next is sampled.
        simple: Bit,
        /// The overlapped schedule: a row's address is sent in the slot before its own.
        overlapped: Bit,
        /// Each slot that reads a row also clears another.
        interleaved: Bit,
    }
}

fn planned_kind(planned: &Settings) -> SlotKind {
    SlotKind {
        global_shutter: planned.mode == GLOBAL,
        stepped: planned.mode == TRANSFER,
        simple: planned.schedule == Pipeline::Simple as u64,
        overlapped: planned.schedule == Pipeline::Overlapped as u64,
        interleaved: planned.interleave,
    }
}

design_block! {
    /// Says what kind of slot to run. A code that names no mode or schedule gives a rolling,
    /// pipelined frame.
    pub(crate) struct Mode(planned: &Settings) as "mode_decoder" {
        pub settings: Signal<In, Settings>,
        pub kind: Signal<Out, SlotKind>,
        mode_global: Constant<Bits<2>> = Constant::new(GLOBAL.into()),
        mode_transfer: Constant<Bits<2>> = Constant::new(TRANSFER.into()),
        schedule_simple: Constant<Bits<2>> = Constant::new((Pipeline::Simple as u64).into()),
        schedule_overlapped: Constant<Bits<2>> = Constant::new((Pipeline::Overlapped as u64).into()),
        /// It resets to what it will compute, so that with fixed settings it is a constant.
        is: Reg<SlotKind> = Reg::new(planned_kind(planned)),
    }
}

impl Logic for Mode {
    #[hdl_gen]
    fn update(&mut self) {
        self.is.d.next.global_shutter = self.settings.val().mode == self.mode_global.val();
        self.is.d.next.stepped = self.settings.val().mode == self.mode_transfer.val();
        self.is.d.next.simple = self.settings.val().schedule == self.schedule_simple.val();
        self.is.d.next.overlapped = self.settings.val().schedule == self.schedule_overlapped.val();
        self.is.d.next.interleaved = self.settings.val().interleave
            & !(self.is.q.val().global_shutter
                | self.is.q.val().stepped
                | self.is.q.val().simple
                | self.is.q.val().overlapped);
        self.kind.next = self.is.q.val();
    }
}
