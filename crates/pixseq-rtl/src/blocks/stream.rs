//! The AXI4-Stream output.

use crate::hdl::*;

bundle! {
    /// Four pixels on their way to [`StreamOutput`].
    BeatSource -> BeatSink;
    forward {
        valid: Bit,
        data: Bits<64>,
        keep: Bits<8>,
        /// It starts a frame.
        first: Bit,
        /// It ends a line.
        last: Bit,
    }
    back {}
}

/// An AXI4-Stream transmitter's ports.
#[derive(LogicInterface, Default)]
pub(crate) struct AxiStream {
    pub tvalid: Signal<Out, Bit>,
    pub tready: Signal<In, Bit>,
    pub tdata: Signal<Out, Bits<64>>,
    pub tkeep: Signal<Out, Bits<8>>,
    pub tuser: Signal<Out, Bits<1>>,
    pub tlast: Signal<Out, Bit>,
}

design_block! {
    /// Holds one beat for the receiver. A sensor cannot wait, so a beat that arrives while the one
    /// before is still held is dropped, and overflow stays high until it is cleared.
    pub(crate) struct StreamOutput() as "stream_output" {
        pub clock: Signal<In, Domain>,
        pub beat: BeatSink,
        pub m_axis: AxiStream,
        pub clear_overflow: Signal<In, Bit>,
        pub overflow: Signal<Out, Bit>,
        valid: Reg<Bit>,
        data: Reg<Bits<64>>,
        keep: Reg<Bits<8>>,
        first: Reg<Bit>,
        last: Reg<Bit>,
        lost: Reg<Bit>,
        stalled: Signal<Local, Bit>,
    }
}

impl Logic for StreamOutput {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, valid, data, keep, first, last, lost);
        self.stalled.next = self.valid.q.val() & !self.m_axis.tready.val();
        self.valid.d.next = self.stalled.val() | self.beat.valid.val();
        self.lost.d.next = (self.stalled.val() & self.beat.valid.val())
            | (self.lost.q.val() & !self.clear_overflow.val());
        if self.beat.valid.val() & !self.stalled.val() {
            self.data.d.next = self.beat.data.val();
            self.keep.d.next = self.beat.keep.val();
            self.first.d.next = self.beat.first.val();
            self.last.d.next = self.beat.last.val();
        }
        self.m_axis.tvalid.next = self.valid.q.val();
        self.m_axis.tdata.next = self.data.q.val();
        self.m_axis.tkeep.next = self.keep.q.val();
        self.m_axis.tuser.next = self.first.q.val().into();
        self.m_axis.tlast.next = self.last.q.val();
        self.overflow.next = self.lost.q.val();
    }
}
