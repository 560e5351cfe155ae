//! The shift register's clocks.

use pixseq_plan::Plan;
use pixseq_plan::sensors::kli2113::HALF_BITS;
use pixseq_spec::sensors::kli2113::CELLS;

use super::CELL_BITS;
use crate::blocks::timer_for;
use crate::hdl::*;

design_block! {
    /// Makes whole cells: PHI2 high and then low, for the same time. It stops only with PHI2 low,
    /// and when summing only after an even number of cells, so that the pairs keep their places.
    pub(crate) struct Shift(plan: &Plan) as "shift" {
        pub clock: Signal<In, Domain>,
        pub half_cell: Signal<In, Bits<HALF_BITS>>,
        pub summing: Signal<In, Bit>,
        /// A pair starts with an odd cell.
        pub odd_pairs: Signal<In, Bit>,
        /// With `free`: shift a line's 2128 cells from the next tick.
        pub read: Signal<In, Bit>,
        /// With `free`: shift one pixel, to keep the register empty.
        pub scrub: Signal<In, Bit>,
        /// The register is at rest, or in the last tick of a pixel.
        pub between_pixels: Signal<Out, Bit>,
        /// That, and no cell of a line is left.
        pub free: Signal<Out, Bit>,
        /// A line is being shifted.
        pub reading: Signal<Out, Bit>,
        /// Its cell, from 0.
        pub cell: Signal<Out, Bits<CELL_BITS>>,
        pub phi2: Signal<Out, Bit>,
        pub phi2s: Signal<Out, Bit>,
        /// phi2s is low from the next tick.
        pub dump: Signal<Out, Bit>,
        last_of_line: Constant<Bits<CELL_BITS>> = Constant::new((CELLS - 1).to_bits()),
        timer: Timer<HALF_BITS> = timer_for(plan, &["half_cell"]),
        high: Reg<Bit>,
        well_open: Reg<Bit>,
        /// When summing: an odd number of cells has begun.
        midway: Reg<Bit>,
        in_line: Reg<Bit>,
        count: Reg<Bits<CELL_BITS>>,
        at_end: Reg<Bit>,
        rise: Signal<Local, Bit>,
        fall: Signal<Local, Bit>,
        cell_over: Signal<Local, Bit>,
    }
}

impl Logic for Shift {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, timer);
        dff_setup!(self, clock, high, well_open, midway, in_line, count, at_end);
        self.cell_over.next = self.timer.done.val() & !self.high.q.val();
        self.between_pixels.next = self.cell_over.val() & !self.midway.q.val();
        self.free.next = self.between_pixels.val() & (!self.in_line.q.val() | self.at_end.q.val());
        self.rise.next =
            self.cell_over.val() & (!self.free.val() | self.read.val() | self.scrub.val());
        self.fall.next = self.timer.done.val() & self.high.q.val();
        self.dump.next =
            self.fall.val() & (!self.summing.val() | (self.midway.q.val() == self.odd_pairs.val()));

        self.timer.start.next = self.rise.val() | self.fall.val();
        self.timer.ticks.next = self.half_cell.val();
        self.timer.pause.next = false;
        self.high.d.next = self.rise.val() | (self.high.q.val() & !self.fall.val());
        self.well_open.d.next = self.rise.val() | (self.well_open.q.val() & !self.dump.val());
        if self.rise.val() {
            self.midway.d.next = self.summing.val() & !self.midway.q.val();
        }

        if self.free.val() {
            self.in_line.d.next = self.read.val();
            self.count.d.next = 0.into();
        } else if self.cell_over.val() {
            self.count.d.next = self.count.q.val() + 1;
        }
        comment!("The count passes no larger number, so only the ones of 2127 need be looked at.");
        self.at_end.d.next =
            (self.count.q.val() & self.last_of_line.val()) == self.last_of_line.val();

        self.reading.next = self.in_line.q.val();
        self.cell.next = self.count.q.val();
        self.phi2.next = self.high.q.val();
        self.phi2s.next = self.well_open.q.val();
    }
}
