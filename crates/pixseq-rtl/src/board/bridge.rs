//! The bridge from a serial port to the core's registers.

use super::BridgeSetup;
use super::receiver::Receiver;
use super::sender::Sender;
use crate::hdl::*;
use crate::host::axi::ADDRESS_BITS;

/// An AXI4-Lite manager's ports.
#[derive(LogicInterface, Default)]
struct AxiManager {
    awvalid: Signal<Out, Bit>,
    awready: Signal<In, Bit>,
    awaddr: Signal<Out, Bits<ADDRESS_BITS>>,
    awprot: Signal<Out, Bits<3>>,
    wvalid: Signal<Out, Bit>,
    wready: Signal<In, Bit>,
    wdata: Signal<Out, Bits<32>>,
    wstrb: Signal<Out, Bits<4>>,
    bvalid: Signal<In, Bit>,
    bready: Signal<Out, Bit>,
    bresp: Signal<In, Bits<2>>,
    arvalid: Signal<Out, Bit>,
    arready: Signal<In, Bit>,
    araddr: Signal<Out, Bits<ADDRESS_BITS>>,
    arprot: Signal<Out, Bits<3>>,
    rvalid: Signal<In, Bit>,
    rready: Signal<Out, Bit>,
    rdata: Signal<In, Bits<32>>,
    rresp: Signal<In, Bits<2>>,
}

impl Clocked for AxiManager {}

design_block! {
    /// Carries out requests from a serial line on AXI4-Lite, and answers each. Writes are numbered
    /// by their tags. A write is carried out only if its tag is the next one, so a write that is
    /// repeated, or that follows a lost one, does nothing.
    pub(crate) struct Bridge(setup: BridgeSetup) as "bridge" {
        /// The serial line from the host.
        pub rx: Signal<In, Bit>,
        /// The serial line to the host.
        pub tx: Signal<Out, Bit>,
        m_axi: AxiManager,
        /// This input and the next three are the meter's summary of the newest frame.
        pub lines: Signal<In, Bits<16>>,
        pub beats: Signal<In, Bits<32>>,
        pub signature: Signal<In, Bits<32>>,
        pub newest: Signal<In, Bits<16>>,
        fingerprint: Pattern<32> = Pattern::new(setup.fingerprint.to_bits()),
        capture_delay: Constant<Bits<32>> = Constant::new(setup.capture_delay.to_bits()),
        receiver: Receiver = Receiver::new(setup.clock, setup.bit),
        sender: Sender = Sender::new(setup.bit),
        /// The tag that the next write must have.
        turn: Reg<Bits<16>>,
        /// This register and the next two decode the request, which is steady long before its CRC
        /// has arrived.
        in_turn: Reg<Bit>,
        for_core: Reg<Bit>,
        for_bridge: Reg<Bit>,
        own_word: Reg<Bits<32>>,
        accepted: Reg<Bit>,
        awvalid: Reg<Bit>,
        wvalid: Reg<Bit>,
        arvalid: Reg<Bit>,
        answered: Reg<Bit>,
        unmapped: Reg<Bit>,
        word: Reg<Bits<32>>,
        address: Signal<Local, Bits<16>>,
        tag: Signal<Local, Bits<16>>,
        is_write: Signal<Local, Bit>,
        out_of_turn: Signal<Local, Bit>,
        status: Signal<Local, Bits<3>>,
    }
}

impl Logic for Bridge {
    #[hdl_gen]
    fn update(&mut self) {
        self.receiver.line.next = self.rx.val();
        self.tx.next = self.sender.line.val();
        self.address.next = self.receiver.request.val().get_bits::<16>(0);
        self.tag.next = self.receiver.request.val().get_bits::<16>(16);
        self.is_write.next = self.address.val().get_bit(15);
        self.in_turn.d.next = self.tag.val() == self.turn.q.val();
        self.for_core.d.next = self.address.val().get_bits::<3>(12) == 0;
        self.for_bridge.d.next = (self.address.val() >> 5) == 0x80;
        match self.address.val().get_bits::<3>(2).index() {
            0 => self.own_word.d.next = bit_cast::<32, 16>(self.turn.q.val()),
            1 => self.own_word.d.next = self.fingerprint.val(),
            2 => self.own_word.d.next = self.capture_delay.val(),
            4 => self.own_word.d.next = bit_cast::<32, 16>(self.lines.val()),
            5 => self.own_word.d.next = self.beats.val(),
            6 => self.own_word.d.next = self.signature.val(),
            7 => self.own_word.d.next = bit_cast::<32, 16>(self.newest.val()),
            _ => self.own_word.d.next = 0.into(),
        }

        comment!("A request that arrives while a reply is being sent is ignored, since it could");
        comment!("not be answered.");
        self.accepted.d.next = self.receiver.valid.val() & !self.sender.busy.val();
        self.out_of_turn.next = self.is_write.val() & !self.in_turn.q.val();
        self.awvalid.d.next = self.awvalid.q.val() & !self.m_axi.awready.val();
        self.wvalid.d.next = self.wvalid.q.val() & !self.m_axi.wready.val();
        self.arvalid.d.next = self.arvalid.q.val() & !self.m_axi.arready.val();
        self.answered.d.next = self.m_axi.bvalid.val() | self.m_axi.rvalid.val();
        if self.accepted.q.val() {
            if !self.for_core.q.val() | self.out_of_turn.val() {
                self.answered.d.next = true;
            } else if self.is_write.val() {
                self.awvalid.d.next = true;
                self.wvalid.d.next = true;
            } else {
                self.arvalid.d.next = true;
            }
        }
        self.unmapped.d.next = (self.m_axi.bvalid.val() & self.m_axi.bresp.val().any())
            | (self.m_axi.rvalid.val() & self.m_axi.rresp.val().any())
            | (!self.for_core.q.val() & !self.for_bridge.q.val());
        self.word.d.next = 0.into();
        if self.for_bridge.q.val() {
            self.word.d.next = self.own_word.q.val();
        } else if self.for_core.q.val() & !self.is_write.val() {
            self.word.d.next = self.m_axi.rdata.val();
        }
        if self.answered.q.val() & self.is_write.val() & self.in_turn.q.val() {
            self.turn.d.next = self.turn.q.val() + 1;
        }

        self.status.next = bit_cast::<3, 1>(self.unmapped.q.val().into())
            | (bit_cast::<3, 1>(self.out_of_turn.val().into()) << 1)
            | (bit_cast::<3, 1>(self.is_write.val().into()) << 2);
        self.sender.start.next = self.answered.q.val();
        self.sender.reply.next = bit_cast::<56, 3>(self.status.val())
            | (bit_cast::<56, 16>(self.tag.val()) << 8)
            | (bit_cast::<56, 32>(self.word.q.val()) << 24);

        self.m_axi.awvalid.next = self.awvalid.q.val();
        self.m_axi.awaddr.next = self.address.val().get_bits::<ADDRESS_BITS>(0);
        self.m_axi.awprot.next = 0.into();
        self.m_axi.wvalid.next = self.wvalid.q.val();
        self.m_axi.wdata.next = self.receiver.request.val().get_bits::<32>(32);
        self.m_axi.wstrb.next = 0xf.into();
        self.m_axi.bready.next = true;
        self.m_axi.arvalid.next = self.arvalid.q.val();
        self.m_axi.araddr.next = self.address.val().get_bits::<ADDRESS_BITS>(0);
        self.m_axi.arprot.next = 0.into();
        self.m_axi.rready.next = true;
    }
}
