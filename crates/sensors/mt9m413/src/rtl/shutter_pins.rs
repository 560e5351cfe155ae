//! PG_N and TX_N in each mode (Figures 9 to 11, and "ERS Mode").

use pixseq_rtl::hdl::*;

use super::clocks;
use super::slot::Clocks;
use crate::facts::CLEAR_MIN;

design_block! {
    /// Drives PG_N and TX_N.
    ///
    /// With nothing to expose or read, both are held low, which keeps the photodiodes and the pixel
    /// memories empty. The slot that opens the shutter releases TX_N first and then PG_N, or both
    /// together for a single frame. In ERS, PG_N is high and TX_N is low while the sensor is awake.
    pub(crate) struct ShutterPins() as "shutter_pins" {
        /// The mode is the simultaneous one.
        pub simultaneous: Signal<In, Bit>,
        /// The mode is the one for a single frame.
        pub single: Signal<In, Bit>,
        /// The mode is ERS and the sensor is awake.
        pub rolling: Signal<In, Bit>,
        /// No slot is in progress.
        pub idle: Signal<In, Bit>,
        /// An exposure has started, and has not ended.
        pub exposed: Signal<In, Bit>,
        /// High in the main part of a slot that starts an exposure.
        pub opening: Signal<In, Bit>,
        /// High in the main part of a slot that ends an exposure.
        pub transferring: Signal<In, Bit>,
        /// High in the main part of a slot that reads a row.
        pub reading: Signal<In, Bit>,
        pub at: Signal<In, Clocks>,
        /// The pins have been at rest for long enough to take another mode's levels.
        pub settled: Signal<Out, Bit>,
        pub pg_n: Signal<Out, Bit>,
        pub tx_n: Signal<Out, Bit>,
        clear_ticks: Constant<Bits<4>> = clocks(CLEAR_MIN),
        clearing: Timer<4>,
        pg_held: Reg<Bit> = Reg::new(true),
        tx_held: Reg<Bit> = Reg::new(true),
        pg_pin: Reg<Bit>,
        tx_pin: Reg<Bit>,
        hold_pg: Signal<Local, Bit>,
        hold_tx: Signal<Local, Bit>,
    }
}

impl Logic for ShutterPins {
    #[hdl_gen]
    fn update(&mut self) {
        self.hold_pg.next = self.pg_held.q.val();
        self.hold_tx.next = self.tx_held.q.val();
        if self.rolling.val() | (self.opening.val() & self.at.val().short_pulse) {
            self.hold_pg.next = false;
            self.hold_tx.next = false;
        } else if (self.idle.val() & !self.exposed.val())
            | (self.opening.val() & self.at.val().first & self.single.val())
        {
            self.hold_pg.next = true;
            self.hold_tx.next = true;
        } else if self.opening.val() & self.at.val().long_pulse {
            self.hold_pg.next = true;
            self.hold_tx.next = self.single.val();
        } else if self.reading.val() & !self.simultaneous.val() {
            self.hold_pg.next = true;
        }
        self.pg_held.d.next = self.hold_pg.val();
        self.tx_held.d.next = self.hold_tx.val();

        comment!("Between exposures, each row that is read has a PG_N pulse of one clock.");
        self.pg_pin.d.next = !self.hold_pg.val()
            & !(self.reading.val()
                & self.simultaneous.val()
                & self.at.val().short_pulse
                & !self.exposed.val()
                & !self.transferring.val());
        self.tx_pin.d.next = !self.hold_tx.val()
            & !self.rolling.val()
            & !(self.transferring.val() & self.at.val().long_pulse);
        self.pg_n.next = self.pg_pin.q.val();
        self.tx_n.next = self.tx_pin.q.val();

        self.clearing.start.next = self.hold_tx.val() & !self.tx_held.q.val();
        self.clearing.ticks.next = self.clear_ticks.val();
        self.clearing.pause.next = false;
        self.settled.next = self.rolling.val() | (self.tx_held.q.val() & self.clearing.done.val());
    }
}
