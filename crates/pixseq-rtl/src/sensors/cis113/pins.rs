//! The flip-flops that drive the sensor's control pins.

use super::slot::PhaseInput;
use crate::hdl::*;

design_block! {
    /// Turns the slot's phase into the pixel pins.
    pub(crate) struct Pins() as "pins" {
        pub clock: Signal<In, Domain>,
        pub phase: PhaseInput,
        /// Lowers every pin but CHIP_ENABLE.
        pub park: Signal<In, Bit>,
        pub global_shutter: Signal<In, Bit>,
        pub stepped: Signal<In, Bit>,
        pub direct_clear: Signal<In, Bit>,
        /// The slot is part of a read sweep.
        pub reading: Signal<In, Bit>,
        /// It is part of a clear sweep.
        pub clearing: Signal<In, Bit>,
        /// It acts on every row.
        pub whole: Signal<In, Bit>,
        /// The rows that are loaded are to be read.
        pub read: Signal<In, Bit>,
        /// They are to be cleared, in the time of a read.
        pub cleared: Signal<In, Bit>,
        pub has_left: Signal<In, Bit>,
        pub has_right: Signal<In, Bit>,
        pub bank: Signal<In, Bit>,
        pub chip_enable: Signal<Out, Bit>,
        pub chip_rst: Signal<Out, Bit>,
        pub pix_sel_l: Signal<Out, Bit>,
        pub pix_sel_r: Signal<Out, Bit>,
        pub pix_rst_l: Signal<Out, Bit>,
        pub pix_rst_r: Signal<Out, Bit>,
        pub pix_tra_l: Signal<Out, Bit>,
        pub pix_tra_r: Signal<Out, Bit>,
        pub pix_shr: Signal<Out, Bit>,
        pub pix_shs: Signal<Out, Bit>,
        pub pix_rst_global: Signal<Out, Bit>,
        pub pix_glb_shutter: Signal<Out, Bit>,
        pub pix_load_buf: Signal<Out, Bit>,
        pub vrefr_sel: Signal<Out, Bit>,
        chip_enable_q: Reg<Bit>,
        chip_rst_q: Reg<Bit>,
        pix_sel_l_q: Reg<Bit>,
        pix_sel_r_q: Reg<Bit>,
        pix_rst_l_q: Reg<Bit>,
        pix_rst_r_q: Reg<Bit>,
        pix_tra_l_q: Reg<Bit>,
        pix_tra_r_q: Reg<Bit>,
        pix_shr_q: Reg<Bit>,
        pix_shs_q: Reg<Bit>,
        pix_rst_global_q: Reg<Bit>,
        pix_glb_shutter_q: Reg<Bit>,
        pix_load_buf_q: Reg<Bit>,
        vrefr_sel_q: Reg<Bit>,
        control_clock: Signal<Local, Domain>,
        /// The sense nodes are reset before the transfer or its stand-in.
        measuring: Signal<Local, Bit>,
        emptying: Signal<Local, Bit>,
        around_emptying: Signal<Local, Bit>,
        reset: Signal<Local, Bit>,
        transfer: Signal<Local, Bit>,
    }
}

impl Logic for Pins {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("A shutdown lowers the controls, and only then CHIP_ENABLE (power-down step 13).");
        self.control_clock.next = self.clock.val();
        self.control_clock.next.rst = self.clock.val().rst | self.park.val();
        dff_setup!(self, clock, chip_enable_q);
        dff_setup!(self, control_clock, chip_rst_q, pix_sel_l_q, pix_sel_r_q, pix_rst_l_q);
        dff_setup!(self, control_clock, pix_rst_r_q, pix_tra_l_q, pix_tra_r_q, pix_shr_q);
        dff_setup!(self, control_clock, pix_shs_q, pix_rst_global_q, pix_glb_shutter_q);
        dff_setup!(self, control_clock, pix_load_buf_q, vrefr_sel_q);
        self.chip_enable_q.d.next = !self.phase.off.val();
        self.chip_rst_q.d.next = !self.phase.off.val() & !self.phase.enable.val();

        comment!(
            "With a global shutter, all rows are reset and transferred at once, and only sampled in turn."
        );
        if self.global_shutter.val() {
            self.measuring.next = self.whole.val() & self.reading.val();
        } else {
            self.measuring.next = self.read.val();
        }
        self.emptying.next =
            self.phase.clear_tra.val() | (self.cleared.val() & self.phase.tra.val());
        self.around_emptying.next = self.phase.clear_t2.val()
            | (self.cleared.val()
                & (self.phase.t2.val()
                    | self.phase.t3.val()
                    | self.phase.shr.val()
                    | self.phase.t4.val()
                    | self.phase.t5.val()));
        self.reset.next = (self.measuring.val() & self.phase.t2.val())
            | (self.measuring.val() & self.stepped.val() & self.phase.tra.val())
            | (!self.direct_clear.val() & (self.emptying.val() | self.around_emptying.val()));
        self.transfer.next = (self.measuring.val() & !self.stepped.val() & self.phase.tra.val())
            | (!self.direct_clear.val() & self.emptying.val());
        self.pix_rst_l_q.d.next = self.reset.val() & (self.has_left.val() | self.whole.val());
        self.pix_rst_r_q.d.next = self.reset.val() & (self.has_right.val() | self.whole.val());
        self.pix_tra_l_q.d.next = self.transfer.val() & (self.has_left.val() | self.whole.val());
        self.pix_tra_r_q.d.next = self.transfer.val() & (self.has_right.val() | self.whole.val());
        self.pix_rst_global_q.d.next = (self.clearing.val() & self.phase.drain.val())
            | (self.direct_clear.val()
                & self.emptying.val()
                & (self.has_left.val() | self.has_right.val() | self.whole.val()));
        self.pix_glb_shutter_q.d.next = self.whole.val() & !self.phase.fetch.val();
        self.pix_sel_l_q.d.next = self.reading.val();
        self.pix_sel_r_q.d.next = self.reading.val();
        self.pix_shr_q.d.next = self.measuring.val() & self.phase.shr.val();
        self.pix_shs_q.d.next = self.read.val() & self.phase.shs.val();
        self.vrefr_sel_q.d.next = self.read.val()
            & self.stepped.val()
            & (self.phase.t4.val()
                | self.phase.tra.val()
                | self.phase.t5.val()
                | self.phase.shs.val());

        self.pix_load_buf_q.d.next = self.bank.val();

        self.chip_enable.next = self.chip_enable_q.q.val();
        self.chip_rst.next = self.chip_rst_q.q.val();
        self.pix_sel_l.next = self.pix_sel_l_q.q.val();
        self.pix_sel_r.next = self.pix_sel_r_q.q.val();
        self.pix_rst_l.next = self.pix_rst_l_q.q.val();
        self.pix_rst_r.next = self.pix_rst_r_q.q.val();
        self.pix_tra_l.next = self.pix_tra_l_q.q.val();
        self.pix_tra_r.next = self.pix_tra_r_q.q.val();
        self.pix_shr.next = self.pix_shr_q.q.val();
        self.pix_shs.next = self.pix_shs_q.q.val();
        self.pix_rst_global.next = self.pix_rst_global_q.q.val();
        self.pix_glb_shutter.next = self.pix_glb_shutter_q.q.val();
        self.pix_load_buf.next = self.pix_load_buf_q.q.val();
        self.vrefr_sel.next = self.vrefr_sel_q.q.val();
    }
}
