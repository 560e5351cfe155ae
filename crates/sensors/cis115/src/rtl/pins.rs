//! The level of each sensor pin in each step, and the flip-flops that drive the pins.

use pixseq_rtl::blocks::Slot;
use pixseq_rtl::hdl::*;

use super::mode::RowKind;
use super::registers::Settings;
use super::steps::Step;
use super::{COLUMN_BITS, ROW_BITS};
use crate::facts::BLOCK_COLUMNS;

record! {
    /// The sensor's pins, except ENABLE.
    pub(crate) struct Pins {
        r_addr_en: Bit,
        r_addr: Bits<ROW_BITS>,
        pix_rst: Bit,
        sel: Bit,
        shr: Bit,
        tra: Bit,
        shs: Bit,
        c_addr_en: Bit,
        c_addr: Bits<COLUMN_BITS>,
        vrefr_sel: Bit,
    }
}

design_block! {
    /// Drives the pins, all one cycle behind the steps. A slot that has nothing to read or clear
    /// goes through the same steps with the pins at rest.
    pub(crate) struct PinDrivers(idle: Pins) as "pin_drivers" {
        pub step: Signal<In, Step>,
        /// The first step of a shutdown: lowers every pin but ENABLE.
        pub park: Signal<In, Bit>,
        pub slot: Signal<In, Slot<ROW_BITS>>,
        /// The column address, not yet Gray coded.
        pub column: Signal<In, Bits<COLUMN_BITS>>,
        pub kind: Signal<In, RowKind>,
        pub settings: Signal<In, Settings>,
        pub enable: Signal<Out, Bit>,
        pub pins: Signal<Out, Pins>,
        /// The first address past a block's columns. It pre-charges the outputs.
        no_column: Constant<Bits<COLUMN_BITS>> = Constant::new((BLOCK_COLUMNS + 1).to_bits()),
        enable_pin: Reg<Bit>,
        pin: Reg<Pins> = Reg::new(idle),
        /// The slot only clears a row. It does so in the step in which a read would transfer, so
        /// that a clear and a read take the same time.
        wiping: Signal<Local, Bit>,
        scanning: Signal<Local, Bit>,
        /// High from the start of the transfer until SEL falls.
        signalling: Signal<Local, Bit>,
        selecting: Signal<Local, Bit>,
        /// The column-buffer test is running. Its row has no source followers, so VREFR reaches the
        /// columns only while RST is high.
        buffer_test: Signal<Local, Bit>,
        row: Signal<Local, Bits<ROW_BITS>>,
    }
}

impl Logic for PinDrivers {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("In a shutdown ENABLE falls last, so that no pin is high while it is low.");
        self.pin.clock.next.rst = self.clock.val().rst | self.park.val();
        self.wiping.next =
            self.slot.val().clearing & !self.slot.val().reading & !self.kind.val().interleaved;
        self.scanning.next =
            self.kind.val().temperature | (self.slot.val().reading & !self.kind.val().held);

        if self.kind.val().test & self.slot.val().reading {
            comment!("The test addresses of Table 8 count down from the highest row address.");
            self.row.next = !bit_cast::<ROW_BITS, 3>(self.settings.val().test_address);
        } else if self.step.val().clear_t1 | self.wiping.val() {
            self.row.next = self.slot.val().clear_row;
        } else {
            self.row.next = self.slot.val().read_row;
        }
        if (self.step.val().t1 & (self.slot.val().reading | self.wiping.val()))
            | (self.step.val().clear_t1 & self.slot.val().clearing)
            | self.step.val().settle
        {
            self.pin.d.next.r_addr = self.row.val() ^ (self.row.val() >> 1);
        }

        comment!("The address first moves past the last column. The first column is then a");
        comment!("change of address, t9 after C_ADDR_EN rises.");
        if self.step.val().settle & self.kind.val().temperature {
            self.pin.d.next.c_addr = 0.into();
        } else if self.step.val().t7 & self.slot.val().reading {
            self.pin.d.next.c_addr = self.no_column.val() ^ (self.no_column.val() >> 1);
        } else if self.step.val().column & self.slot.val().reading & !self.kind.val().held {
            self.pin.d.next.c_addr = self.column.val() ^ (self.column.val() >> 1);
        }

        self.enable_pin.d.next = !self.step.val().off;
        self.pin.d.next.r_addr_en = !self.step.val().off;
        self.signalling.next =
            self.step.val().tra | self.step.val().t5 | self.step.val().shs | self.step.val().t6;
        self.selecting.next = self.slot.val().reading
            & (self.step.val().t2
                | self.step.val().t3
                | self.step.val().shr
                | self.step.val().t4
                | self.signalling.val());
        self.buffer_test.next = self.kind.val().test & self.kind.val().stepped;
        self.pin.d.next.pix_rst = (self.slot.val().reading
            & (self.step.val().t1 | self.step.val().t2))
            | (self.kind.val().stepped & self.step.val().tra)
            | (self.buffer_test.val() & self.selecting.val())
            | (self.wiping.val()
                & (self.step.val().t1
                    | self.step.val().t2
                    | self.step.val().t3
                    | self.step.val().shr
                    | self.step.val().t4
                    | self.step.val().tra
                    | self.step.val().t5))
            | (self.slot.val().clearing
                & (self.step.val().clear_t1
                    | self.step.val().clear_tra
                    | self.step.val().clear_t2));
        self.pin.d.next.sel = self.selecting.val();
        self.pin.d.next.shr = self.slot.val().reading & self.step.val().shr;
        self.pin.d.next.tra = (self.step.val().tra
            & (self.wiping.val() | (self.slot.val().reading & !self.kind.val().stepped)))
            | (self.step.val().clear_tra & self.slot.val().clearing);
        self.pin.d.next.shs = self.slot.val().reading & self.step.val().shs;
        self.pin.d.next.c_addr_en = self.scanning.val()
            & (self.step.val().t9
                | self.step.val().settle
                | self.step.val().column
                | self.step.val().t10);
        comment!("In the buffer test the columns follow VREFR, so it is held for t4 after SHR.");
        self.pin.d.next.vrefr_sel = self.kind.val().stepped
            & (self.signalling.val() | (self.step.val().t4 & !self.kind.val().test));

        self.enable.next = self.enable_pin.q.val();
        self.pins.next = self.pin.q.val();
    }
}
