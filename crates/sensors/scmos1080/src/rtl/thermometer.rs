//! Collects the bits of the sensor's temperature as the player reads them.

use pixseq_rtl::hdl::*;

use crate::plan::TEMPERATURE_BITS;

design_block! {
    /// Shows a temperature only once all of its bits have come.
    pub(crate) struct Thermometer() as "thermometer" {
        /// High for one cycle as `level` arrives.
        pub take: Signal<In, Bit>,
        pub level: Signal<In, Bit>,
        /// Which bit of the temperature that is. A larger number means none.
        pub position: Signal<In, Bits<6>>,
        /// The player is between two runs of its script.
        pub idle: Signal<In, Bit>,
        /// The code that was last read.
        pub temperature: Signal<Out, Bits<TEMPERATURE_BITS>>,
        one: Constant<Bits<TEMPERATURE_BITS>> = Constant::new(1.into()),
        arriving: Reg<Bits<TEMPERATURE_BITS>>,
        complete: Reg<Bits<TEMPERATURE_BITS>>,
        place: Signal<Local, Bits<TEMPERATURE_BITS>>,
    }
}

impl Logic for Thermometer {
    #[hdl_gen]
    fn update(&mut self) {
        self.place.next = self.one.val() << self.position.val();
        if self.take.val() & self.level.val() {
            self.arriving.d.next = self.arriving.q.val() | self.place.val();
        } else if self.take.val() {
            self.arriving.d.next = self.arriving.q.val() & !self.place.val();
        }
        if self.idle.val() {
            self.complete.d.next = self.arriving.q.val();
        }
        self.temperature.next = self.complete.q.val();
    }
}
