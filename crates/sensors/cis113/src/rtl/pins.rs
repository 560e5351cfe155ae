//! The level of each sensor pin in each step, and the flip-flops that drive the pins.

use pixseq_rtl::hdl::*;

use super::mode::SlotKind;
use super::registers::Settings;
use super::steps::Step;
use super::{PAIR_BITS, WORD_BITS};
use crate::facts::OUTPUTS;

record! {
    /// The sensor's pins, except CHIP_ENABLE.
    pub(crate) struct Pins {
        chip_rst: Bit,
        row_clk_l: Bit,
        row_ser_in_l: Bit,
        row_load_l: Bit,
        row_clk_r: Bit,
        row_ser_in_r: Bit,
        row_load_r: Bit,
        pix_sel_l: Bit,
        pix_sel_r: Bit,
        pix_rst_l: Bit,
        pix_rst_r: Bit,
        pix_tra_l: Bit,
        pix_tra_r: Bit,
        pix_shr: Bit,
        pix_shs: Bit,
        pix_rst_global: Bit,
        pix_glb_shutter: Bit,
        pix_load_buf: Bit,
        col_clk: Bit,
        col_ser_in: Bits<OUTPUTS>,
        col_load: Bit,
        vrefr_sel: Bit,
    }
}

design_block! {
    /// Drives the pins, all one cycle behind the slot's steps and the two address ports.
    pub(crate) struct PinDrivers(idle: Pins) as "pin_drivers" {
        pub step: Signal<In, Step>,
        /// The first step of a shutdown: lowers every pin but CHIP_ENABLE.
        pub park: Signal<In, Bit>,
        pub kind: Signal<In, SlotKind>,
        pub settings: Signal<In, Settings>,
        /// The slot is part of a read sweep.
        pub reading: Signal<In, Bit>,
        /// The slot is part of a clear sweep.
        pub clearing: Signal<In, Bit>,
        /// The slot acts on every row.
        pub whole: Signal<In, Bit>,
        /// The rows whose addresses are loaded are to be read.
        pub read: Signal<In, Bit>,
        /// Those rows are to be cleared, in the time that a read would take.
        pub cleared: Signal<In, Bit>,
        /// The left half has a row to act on.
        pub has_left: Signal<In, Bit>,
        /// The right half has a row to act on.
        pub has_right: Signal<In, Bit>,
        /// The level for PIX_LOAD_BUF.
        pub bank: Signal<In, Bit>,
        /// This input and the next two are the outputs of the row port.
        pub row_clock: Signal<In, Bit>,
        pub row_load: Signal<In, Bit>,
        pub row_bits: Signal<In, Bits<PAIR_BITS>>,
        /// This input and the next two are the outputs of the column port.
        pub column_clock: Signal<In, Bit>,
        pub column_load: Signal<In, Bit>,
        pub column_bits: Signal<In, Bits<WORD_BITS>>,

        pub chip_enable: Signal<Out, Bit>,
        pub pins: Signal<Out, Pins>,
        enable_pin: Reg<Bit>,
        pin: Reg<Pins> = Reg::new(idle),
        /// The slot resets the sense nodes, and then transfers the charge or steps VREFR.
        measuring: Signal<Local, Bit>,
        /// A clear is emptying the photodiodes.
        emptying: Signal<Local, Bit>,
        /// The steps before and after that, in which a clear holds PIX_RST high.
        around_emptying: Signal<Local, Bit>,
        reset: Signal<Local, Bit>,
        transfer: Signal<Local, Bit>,
    }
}

impl Logic for PinDrivers {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("A shutdown lowers the other pins first, and only then CHIP_ENABLE (power-down");
        comment!("step 13).");
        self.pin.clock.next.rst = self.clock.val().rst | self.park.val();
        self.enable_pin.d.next = !self.step.val().off;
        self.pin.d.next.chip_rst = !self.step.val().off & !self.step.val().enable;

        comment!("With a global shutter, all rows are reset and transferred at once. The later");
        comment!("slots only sample them.");
        if self.kind.val().global_shutter {
            self.measuring.next = self.whole.val() & self.reading.val();
        } else {
            self.measuring.next = self.read.val();
        }
        self.emptying.next = self.step.val().clear_tra | (self.cleared.val() & self.step.val().tra);
        self.around_emptying.next = self.step.val().clear_t2
            | (self.cleared.val()
                & (self.step.val().t2
                    | self.step.val().t3
                    | self.step.val().shr
                    | self.step.val().t4
                    | self.step.val().t5));
        self.reset.next = (self.measuring.val() & self.step.val().t2)
            | (self.measuring.val() & self.kind.val().stepped & self.step.val().tra)
            | (!self.settings.val().direct_clear
                & (self.emptying.val() | self.around_emptying.val()));
        self.transfer.next =
            (self.measuring.val() & !self.kind.val().stepped & self.step.val().tra)
                | (!self.settings.val().direct_clear & self.emptying.val());
        self.pin.d.next.pix_rst_l = self.reset.val() & (self.has_left.val() | self.whole.val());
        self.pin.d.next.pix_rst_r = self.reset.val() & (self.has_right.val() | self.whole.val());
        self.pin.d.next.pix_tra_l = self.transfer.val() & (self.has_left.val() | self.whole.val());
        self.pin.d.next.pix_tra_r = self.transfer.val() & (self.has_right.val() | self.whole.val());
        self.pin.d.next.pix_rst_global = (self.clearing.val() & self.step.val().drain)
            | (self.settings.val().direct_clear
                & self.emptying.val()
                & (self.has_left.val() | self.has_right.val() | self.whole.val()));
        self.pin.d.next.pix_glb_shutter = self.whole.val() & !self.step.val().fetch;
        self.pin.d.next.pix_sel_l = self.reading.val();
        self.pin.d.next.pix_sel_r = self.reading.val();
        self.pin.d.next.pix_shr = self.measuring.val() & self.step.val().shr;
        self.pin.d.next.pix_shs = self.read.val() & self.step.val().shs;
        self.pin.d.next.vrefr_sel = self.read.val()
            & self.kind.val().stepped
            & (self.step.val().t4 | self.step.val().tra | self.step.val().t5 | self.step.val().shs);

        self.pin.d.next.pix_load_buf = self.bank.val();

        self.pin.d.next.row_clk_l = self.row_clock.val();
        self.pin.d.next.row_ser_in_l = self.row_bits.val().get_bit(12);
        self.pin.d.next.row_load_l = self.row_load.val();
        self.pin.d.next.row_clk_r = self.row_clock.val();
        self.pin.d.next.row_ser_in_r = self.row_bits.val().get_bit(25);
        self.pin.d.next.row_load_r = self.row_load.val();
        self.pin.d.next.col_clk = self.column_clock.val();
        self.pin.d.next.col_ser_in =
            bit_cast::<OUTPUTS, 1>(self.column_bits.val().get_bits::<1>(7))
                | (bit_cast::<OUTPUTS, 1>(self.column_bits.val().get_bits::<1>(15)) << 1)
                | (bit_cast::<OUTPUTS, 1>(self.column_bits.val().get_bits::<1>(23)) << 2)
                | (bit_cast::<OUTPUTS, 1>(self.column_bits.val().get_bits::<1>(31)) << 3)
                | (bit_cast::<OUTPUTS, 1>(self.column_bits.val().get_bits::<1>(39)) << 4)
                | (bit_cast::<OUTPUTS, 1>(self.column_bits.val().get_bits::<1>(47)) << 5)
                | (bit_cast::<OUTPUTS, 1>(self.column_bits.val().get_bits::<1>(55)) << 6)
                | (bit_cast::<OUTPUTS, 1>(self.column_bits.val().get_bits::<1>(63)) << 7);
        self.pin.d.next.col_load = self.column_load.val();

        self.chip_enable.next = self.enable_pin.q.val();
        self.pins.next = self.pin.q.val();
    }
}
