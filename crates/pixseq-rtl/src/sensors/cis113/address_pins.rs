//! The flip-flops that drive the sensor's address ports.

use pixseq_spec::sensors::cis113::OUTPUTS;

use super::{PAIR_BITS, WORD_BITS};
use crate::hdl::*;

design_block! {
    /// Gives each address pin a flip-flop of its own, and so the control pins' one tick of delay.
    pub(crate) struct AddressPins() as "address_pins" {
        pub clock: Signal<In, Domain>,
        pub row_clock: Signal<In, Bit>,
        pub row_load: Signal<In, Bit>,
        pub row_bits: Signal<In, Bits<PAIR_BITS>>,
        pub column_clock: Signal<In, Bit>,
        pub column_load: Signal<In, Bit>,
        pub column_bits: Signal<In, Bits<WORD_BITS>>,
        pub row_clk_l: Signal<Out, Bit>,
        pub row_ser_in_l: Signal<Out, Bit>,
        pub row_load_l: Signal<Out, Bit>,
        pub row_clk_r: Signal<Out, Bit>,
        pub row_ser_in_r: Signal<Out, Bit>,
        pub row_load_r: Signal<Out, Bit>,
        pub col_clk: Signal<Out, Bit>,
        pub col_ser_in: Signal<Out, Bits<OUTPUTS>>,
        pub col_load: Signal<Out, Bit>,
        row_clk_l_q: Reg<Bit>,
        row_ser_in_l_q: Reg<Bit>,
        row_load_l_q: Reg<Bit>,
        row_clk_r_q: Reg<Bit>,
        row_ser_in_r_q: Reg<Bit>,
        row_load_r_q: Reg<Bit>,
        col_clk_q: Reg<Bit>,
        col_ser_in_q: Reg<Bits<OUTPUTS>>,
        col_load_q: Reg<Bit>,
    }
}

impl Logic for AddressPins {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(
            self,
            clock,
            row_clk_l_q,
            row_ser_in_l_q,
            row_load_l_q,
            row_clk_r_q,
            row_ser_in_r_q
        );
        dff_setup!(self, clock, row_load_r_q, col_clk_q, col_ser_in_q, col_load_q);
        self.row_clk_l_q.d.next = self.row_clock.val();
        self.row_ser_in_l_q.d.next = self.row_bits.val().get_bit(12);
        self.row_load_l_q.d.next = self.row_load.val();
        self.row_clk_r_q.d.next = self.row_clock.val();
        self.row_ser_in_r_q.d.next = self.row_bits.val().get_bit(25);
        self.row_load_r_q.d.next = self.row_load.val();
        self.col_clk_q.d.next = self.column_clock.val();
        self.col_ser_in_q.d.next = bit_cast::<OUTPUTS, 1>(self.column_bits.val().get_bits::<1>(7))
            | (bit_cast::<OUTPUTS, 1>(self.column_bits.val().get_bits::<1>(15)) << 1)
            | (bit_cast::<OUTPUTS, 1>(self.column_bits.val().get_bits::<1>(23)) << 2)
            | (bit_cast::<OUTPUTS, 1>(self.column_bits.val().get_bits::<1>(31)) << 3)
            | (bit_cast::<OUTPUTS, 1>(self.column_bits.val().get_bits::<1>(39)) << 4)
            | (bit_cast::<OUTPUTS, 1>(self.column_bits.val().get_bits::<1>(47)) << 5)
            | (bit_cast::<OUTPUTS, 1>(self.column_bits.val().get_bits::<1>(55)) << 6)
            | (bit_cast::<OUTPUTS, 1>(self.column_bits.val().get_bits::<1>(63)) << 7);
        self.col_load_q.d.next = self.column_load.val();

        self.row_clk_l.next = self.row_clk_l_q.q.val();
        self.row_ser_in_l.next = self.row_ser_in_l_q.q.val();
        self.row_load_l.next = self.row_load_l_q.q.val();
        self.row_clk_r.next = self.row_clk_r_q.q.val();
        self.row_ser_in_r.next = self.row_ser_in_r_q.q.val();
        self.row_load_r.next = self.row_load_r_q.q.val();
        self.col_clk.next = self.col_clk_q.q.val();
        self.col_ser_in.next = self.col_ser_in_q.q.val();
        self.col_load.next = self.col_load_q.q.val();
    }
}
