//! The AXI4-Stream output.

use crate::hdl::*;

/// A beat on its way to [`StreamOutput`], with the widths of `tdata`, `tkeep` and `tuser`.
#[derive(LogicInterface, Default)]
#[join = "BeatSink"]
pub(crate) struct BeatSource<const DATA: usize, const KEEP: usize, const USER: usize> {
    pub valid: Signal<Out, Bit>,
    pub data: Signal<Out, Bits<DATA>>,
    pub keep: Signal<Out, Bits<KEEP>>,
    /// Bit 0 starts a frame.
    pub user: Signal<Out, Bits<USER>>,
    /// It ends a line.
    pub last: Signal<Out, Bit>,
}

/// The other end of [`BeatSource`].
#[derive(LogicInterface, Default)]
pub(crate) struct BeatSink<const DATA: usize, const KEEP: usize, const USER: usize> {
    pub valid: Signal<In, Bit>,
    pub data: Signal<In, Bits<DATA>>,
    pub keep: Signal<In, Bits<KEEP>>,
    pub user: Signal<In, Bits<USER>>,
    pub last: Signal<In, Bit>,
}

/// An AXI4-Stream transmitter's ports.
#[derive(LogicInterface, Default)]
pub(crate) struct AxiStream<const DATA: usize, const KEEP: usize, const USER: usize> {
    pub tvalid: Signal<Out, Bit>,
    pub tready: Signal<In, Bit>,
    pub tdata: Signal<Out, Bits<DATA>>,
    pub tkeep: Signal<Out, Bits<KEEP>>,
    pub tuser: Signal<Out, Bits<USER>>,
    pub tlast: Signal<Out, Bit>,
}

design_block! {
    /// Holds one beat for the receiver. A sensor cannot wait, so a beat that arrives while the one
    /// before is still held is dropped, and overflow stays high until it is cleared. The rest of
    /// that frame is dropped too, so the receiver never joins the parts of two frames.
    pub(crate) struct StreamOutput<const DATA: usize, const KEEP: usize, const USER: usize>(dependent_bits: u32) as "stream_output" {
        pub clock: Signal<In, Domain>,
        pub beat: BeatSink<DATA, KEEP, USER>,
        pub m_axis: AxiStream<DATA, KEEP, USER>,
        pub clear_overflow: Signal<In, Bit>,
        pub overflow: Signal<Out, Bit>,
        /// The bits of tuser that mark a frame which is of no use without the one before it.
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
        starts_afresh: Signal<Local, Bit>,
        dropping: Signal<Local, Bit>,
    }
}

impl<const DATA: usize, const KEEP: usize, const USER: usize> Logic
    for StreamOutput<DATA, KEEP, USER>
{
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, valid, data, keep, user, last, lost, skipping);
        self.stalled.next = self.valid.q.val() & !self.m_axis.tready.val();
        self.starts_afresh.next =
            self.beat.user.val().get_bit(0) & !(self.beat.user.val() & self.dependent.val()).any();
        self.dropping.next =
            self.stalled.val() | (self.skipping.q.val() & !self.starts_afresh.val());
        if self.beat.valid.val() {
            self.skipping.d.next = self.dropping.val();
        }
        self.valid.d.next = self.stalled.val() | (self.beat.valid.val() & !self.dropping.val());
        self.lost.d.next = (self.beat.valid.val() & self.dropping.val())
            | (self.lost.q.val() & !self.clear_overflow.val());
        if self.beat.valid.val() & !self.stalled.val() {
            self.data.d.next = self.beat.data.val();
            self.keep.d.next = self.beat.keep.val();
            self.user.d.next = self.beat.user.val();
            self.last.d.next = self.beat.last.val();
        }
        self.m_axis.tvalid.next = self.valid.q.val();
        self.m_axis.tdata.next = self.data.q.val();
        self.m_axis.tkeep.next = self.keep.q.val();
        self.m_axis.tuser.next = self.user.q.val();
        self.m_axis.tlast.next = self.last.q.val();
        self.overflow.next = self.lost.q.val();
    }
}
