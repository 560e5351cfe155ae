//! The AXI4-Stream output.

use crate::hdl::*;

record! {
    /// A beat on its way to [`StreamOutput`], with the widths of `tdata`, `tkeep` and `tuser`.
    pub struct Beat<const DATA: usize, const KEEP: usize, const USER: usize> {
        /// There is a beat in this cycle.
        valid: Bit,
        /// Its pixels, with the first in the lowest bits.
        data: Bits<DATA>,
        /// One bit for each byte of the data: high if the byte holds part of a pixel.
        keep: Bits<KEEP>,
        /// Bit 0 marks a frame's first beat.
        user: Bits<USER>,
        /// The beat ends a line.
        last: Bit,
    }
}

/// An AXI4-Stream transmitter's ports.
#[derive(LogicInterface, Default)]
#[allow(missing_docs, reason = "the AXI4-Stream standard defines these")]
pub struct AxiStream<const DATA: usize, const KEEP: usize, const USER: usize> {
    pub tvalid: Signal<Out, Bit>,
    pub tready: Signal<In, Bit>,
    pub tdata: Signal<Out, Bits<DATA>>,
    pub tkeep: Signal<Out, Bits<KEEP>>,
    pub tuser: Signal<Out, Bits<USER>>,
    pub tlast: Signal<Out, Bit>,
}

impl<const DATA: usize, const KEEP: usize, const USER: usize> Clocked
    for AxiStream<DATA, KEEP, USER>
{
}

design_block! {
    /// Holds one beat for the receiver. A sensor cannot wait, so a beat that arrives while the
    /// previous one is still held is dropped. The rest of that frame is dropped too, so that the
    /// receiver never joins parts of two frames.
    pub struct StreamOutput<const DATA: usize, const KEEP: usize, const USER: usize>(dependent_bits: u32) as "stream_output" {
        /// From the readout.
        pub beat: Signal<In, Beat<DATA, KEEP, USER>>,
        /// To the receiver.
        pub m_axis: AxiStream<DATA, KEEP, USER>,
        /// Clears `overflow`.
        pub commands_clear_overflow: Signal<In, Bit>,
        /// The pixel stream has dropped a beat. It stays high until a reset or the host clears it.
        pub overflow: Signal<Out, Bit>,
        /// The bits of tuser that mark a frame which is of no use without the frame before it.
        dependent: Constant<Bits<USER>> = Constant::new(dependent_bits.to_bits()),
        valid: Reg<Bit>,
        data: Reg<Bits<DATA>>,
        keep: Reg<Bits<KEEP>>,
        user: Reg<Bits<USER>>,
        last: Reg<Bit>,
        lost: Reg<Bit>,
        /// A beat has been dropped, and no frame has started since.
        skipping: Reg<Bit>,
        stalled: Signal<Local, Bit>,
        /// The beat starts a frame that the receiver can use on its own.
        starts_afresh: Signal<Local, Bit>,
        dropping: Signal<Local, Bit>,
    }
}

ports!(StreamOutput<DATA, KEEP, USER> {
    beat, m_axis.tvalid, m_axis.tready, m_axis.tdata, m_axis.tkeep, m_axis.tuser, m_axis.tlast,
    commands_clear_overflow, overflow,
});

impl<const DATA: usize, const KEEP: usize, const USER: usize> Logic
    for StreamOutput<DATA, KEEP, USER>
{
    #[hdl_gen]
    fn update(&mut self) {
        self.stalled.next = self.valid.q.val() & !self.m_axis.tready.val();
        self.starts_afresh.next =
            self.beat.val().user.get_bit(0) & !(self.beat.val().user & self.dependent.val()).any();
        self.dropping.next =
            self.stalled.val() | (self.skipping.q.val() & !self.starts_afresh.val());
        if self.beat.val().valid {
            self.skipping.d.next = self.dropping.val();
        }
        self.valid.d.next = self.stalled.val() | (self.beat.val().valid & !self.dropping.val());
        self.lost.d.next = (self.beat.val().valid & self.dropping.val())
            | (self.lost.q.val() & !self.commands_clear_overflow.val());
        if self.beat.val().valid & !self.stalled.val() {
            self.data.d.next = self.beat.val().data;
            self.keep.d.next = self.beat.val().keep;
            self.user.d.next = self.beat.val().user;
            self.last.d.next = self.beat.val().last;
        }
        self.m_axis.tvalid.next = self.valid.q.val();
        self.m_axis.tdata.next = self.data.q.val();
        self.m_axis.tkeep.next = self.keep.q.val();
        self.m_axis.tuser.next = self.user.q.val();
        self.m_axis.tlast.next = self.last.q.val();
        self.overflow.next = self.lost.q.val();
    }
}
