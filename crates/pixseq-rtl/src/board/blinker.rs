//! A status LED.

use pixseq_spec::Ticks;

use crate::blocks::timer_of;
use crate::hdl::*;

design_block! {
    /// Lights an LED for a while after a pulse, and then keeps it dark for as long.
    pub(crate) struct Blinker(flash: Ticks) as "blinker" {
        pub pulse: Signal<In, Bit>,
        pub lit: Signal<Out, Bit>,
        flash: Constant<Bits<32>> = Constant::new(flash.0.into()),
        timer: Timer<32> = timer_of(flash.0).at_least_two(),
        on: Reg<Bit>,
    }
}

impl Logic for Blinker {
    #[hdl_gen]
    fn update(&mut self) {
        self.timer.start.next = self.timer.done.val() & (self.pulse.val() | self.on.q.val());
        self.timer.ticks.next = self.flash.val();
        self.timer.pause.next = false;
        if self.timer.done.val() {
            self.on.d.next = self.pulse.val() & !self.on.q.val();
        }
        self.lit.next = self.on.q.val();
    }
}
