//! The level of each sensor pin in each phase, and the flip-flops that drive them.

use pixseq_spec::sensors::cis115::BLOCK_COLUMNS;

use super::row::PhaseInput;
use super::{COLUMN_BITS, ROW_BITS};
use crate::hdl::*;

design_block! {
    /// Drives the pins, all one tick behind the phase. A slot that has nothing to read or clear
    /// passes through the same phases with the pins at rest.
    pub(crate) struct Pins() as "pins" {
        pub clock: Signal<In, Domain>,
        pub phase: PhaseInput,
        /// Lowers every pin but ENABLE.
        pub park: Signal<In, Bit>,
        pub reading: Signal<In, Bit>,
        pub read_row: Signal<In, Bits<ROW_BITS>>,
        pub clearing: Signal<In, Bit>,
        pub clear_row: Signal<In, Bits<ROW_BITS>>,
        pub column: Signal<In, Bits<COLUMN_BITS>>,
        pub interleave: Signal<In, Bit>,
        pub stepped: Signal<In, Bit>,
        pub held: Signal<In, Bit>,
        pub temperature: Signal<In, Bit>,
        pub test: Signal<In, Bit>,
        pub test_address: Signal<In, Bits<3>>,
        pub enable: Signal<Out, Bit>,
        pub r_addr_en: Signal<Out, Bit>,
        pub r_addr: Signal<Out, Bits<ROW_BITS>>,
        pub pix_rst: Signal<Out, Bit>,
        pub sel: Signal<Out, Bit>,
        pub shr: Signal<Out, Bit>,
        pub tra: Signal<Out, Bit>,
        pub shs: Signal<Out, Bit>,
        pub c_addr_en: Signal<Out, Bit>,
        pub c_addr: Signal<Out, Bits<COLUMN_BITS>>,
        pub vrefr_sel: Signal<Out, Bit>,
        /// The first address past a block's columns, which pre-charges the outputs.
        no_column: Constant<Bits<COLUMN_BITS>> = Constant::new((BLOCK_COLUMNS + 1).to_bits()),
        pin: PinRegisters,
        control_clock: Signal<Local, Domain>,
        /// The slot clears its row where a read would transfer, so the two take the same time.
        wiping: Signal<Local, Bit>,
        scanning: Signal<Local, Bit>,
        /// From the start of the transfer to SEL falling.
        signalling: Signal<Local, Bit>,
        selecting: Signal<Local, Bit>,
        /// The column-buffer test. Its row has no source followers, so VREFR reaches the columns
        /// only while RST is high.
        buffer_test: Signal<Local, Bit>,
        row: Signal<Local, Bits<ROW_BITS>>,
    }
}

#[derive(LogicBlock, Default)]
struct PinRegisters {
    enable: Reg<Bit>,
    r_addr_en: Reg<Bit>,
    r_addr: Reg<Bits<ROW_BITS>>,
    pix_rst: Reg<Bit>,
    sel: Reg<Bit>,
    shr: Reg<Bit>,
    tra: Reg<Bit>,
    shs: Reg<Bit>,
    c_addr_en: Reg<Bit>,
    c_addr: Reg<Bits<COLUMN_BITS>>,
    vrefr_sel: Reg<Bit>,
}

impl Logic for PinRegisters {
    fn update(&mut self) {}
}

impl Logic for Pins {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("In a shutdown ENABLE falls last, so that no pin is high without it.");
        self.control_clock.next = self.clock.val();
        self.control_clock.next.rst = self.clock.val().rst | self.park.val();
        self.pin.enable.clock.next = self.clock.val();
        self.pin.r_addr_en.clock.next = self.control_clock.val();
        self.pin.r_addr.clock.next = self.control_clock.val();
        self.pin.pix_rst.clock.next = self.control_clock.val();
        self.pin.sel.clock.next = self.control_clock.val();
        self.pin.shr.clock.next = self.control_clock.val();
        self.pin.tra.clock.next = self.control_clock.val();
        self.pin.shs.clock.next = self.control_clock.val();
        self.pin.c_addr_en.clock.next = self.control_clock.val();
        self.pin.c_addr.clock.next = self.control_clock.val();
        self.pin.vrefr_sel.clock.next = self.control_clock.val();
        self.wiping.next = self.clearing.val() & !self.reading.val() & !self.interleave.val();
        self.scanning.next = self.temperature.val() | (self.reading.val() & !self.held.val());

        if self.test.val() & self.reading.val() {
            comment!("Table 8 counts down from the last address.");
            self.row.next = !bit_cast::<ROW_BITS, 3>(self.test_address.val());
        } else if self.phase.clear_t1.val() | self.wiping.val() {
            self.row.next = self.clear_row.val();
        } else {
            self.row.next = self.read_row.val();
        }
        self.pin.r_addr.d.next = self.pin.r_addr.q.val();
        if (self.phase.t1.val() & (self.reading.val() | self.wiping.val()))
            | (self.phase.clear_t1.val() & self.clearing.val())
            | self.phase.settle.val()
        {
            self.pin.r_addr.d.next = self.row.val() ^ (self.row.val() >> 1);
        }

        comment!(
            "Parking the address makes the first column a change of address, t9 after the enable."
        );
        self.pin.c_addr.d.next = self.pin.c_addr.q.val();
        if self.phase.settle.val() & self.temperature.val() {
            self.pin.c_addr.d.next = 0.into();
        } else if self.phase.t7.val() & self.reading.val() {
            self.pin.c_addr.d.next = self.no_column.val() ^ (self.no_column.val() >> 1);
        } else if self.phase.column.val() & self.reading.val() & !self.held.val() {
            self.pin.c_addr.d.next = self.column.val() ^ (self.column.val() >> 1);
        }

        self.pin.enable.d.next = !self.phase.off.val();
        self.pin.r_addr_en.d.next = !self.phase.off.val();
        self.signalling.next =
            self.phase.tra.val() | self.phase.t5.val() | self.phase.shs.val() | self.phase.t6.val();
        self.selecting.next = self.reading.val()
            & (self.phase.t2.val()
                | self.phase.t3.val()
                | self.phase.shr.val()
                | self.phase.t4.val()
                | self.signalling.val());
        self.buffer_test.next = self.test.val() & self.stepped.val();
        self.pin.pix_rst.d.next = (self.reading.val()
            & (self.phase.t1.val() | self.phase.t2.val()))
            | (self.stepped.val() & self.phase.tra.val())
            | (self.buffer_test.val() & self.selecting.val())
            | (self.wiping.val()
                & (self.phase.t1.val()
                    | self.phase.t2.val()
                    | self.phase.t3.val()
                    | self.phase.shr.val()
                    | self.phase.t4.val()
                    | self.phase.tra.val()
                    | self.phase.t5.val()))
            | (self.clearing.val()
                & (self.phase.clear_t1.val()
                    | self.phase.clear_tra.val()
                    | self.phase.clear_t2.val()));
        self.pin.sel.d.next = self.selecting.val();
        self.pin.shr.d.next = self.reading.val() & self.phase.shr.val();
        self.pin.tra.d.next = (self.phase.tra.val()
            & (self.wiping.val() | (self.reading.val() & !self.stepped.val())))
            | (self.phase.clear_tra.val() & self.clearing.val());
        self.pin.shs.d.next = self.reading.val() & self.phase.shs.val();
        self.pin.c_addr_en.d.next = self.scanning.val()
            & (self.phase.t9.val()
                | self.phase.settle.val()
                | self.phase.column.val()
                | self.phase.t10.val());
        comment!("In the buffer test the columns follow VREFR, so it is held for t4 after SHR.");
        self.pin.vrefr_sel.d.next =
            self.stepped.val() & (self.signalling.val() | (self.phase.t4.val() & !self.test.val()));

        self.enable.next = self.pin.enable.q.val();
        self.r_addr_en.next = self.pin.r_addr_en.q.val();
        self.r_addr.next = self.pin.r_addr.q.val();
        self.pix_rst.next = self.pin.pix_rst.q.val();
        self.sel.next = self.pin.sel.q.val();
        self.shr.next = self.pin.shr.q.val();
        self.tra.next = self.pin.tra.q.val();
        self.shs.next = self.pin.shs.q.val();
        self.c_addr_en.next = self.pin.c_addr_en.q.val();
        self.c_addr.next = self.pin.c_addr.q.val();
        self.vrefr_sel.next = self.pin.vrefr_sel.q.val();
    }
}
