//! The shift register's clocks.

use pixseq_rtl::blocks::StepTimer;
use pixseq_rtl::hdl::*;

use super::CELL_BITS;
use super::registers::Settings;
use crate::facts::CELLS;
use crate::plan::HALF_BITS;

design_block! {
    /// Makes whole cells: PHI2 is high and then low, for the same time. It stops only with PHI2
    /// low. When summing it stops only after an even number of cells, so that the same cells stay
    /// paired.
    pub(crate) struct Shift(plan: &Plan, planned: &Settings) as "shift_clocks" {
        /// Half the length of a cell, in cycles.
        pub half_cell: Signal<In, Bits<HALF_BITS>>,
        pub settings: Signal<In, Settings>,
        /// With `free`: shift a line's 2128 cells from the next cycle.
        pub read: Signal<In, Bit>,
        /// With `free`: shift one pixel, to keep the register empty.
        pub scrub: Signal<In, Bit>,
        /// The register is at rest, or in the last cycle of a pixel.
        pub between_pixels: Signal<Out, Bit>,
        /// The same, and no cell of a line is left.
        pub free: Signal<Out, Bit>,
        /// A line is being shifted.
        pub reading: Signal<Out, Bit>,
        /// The number of the cell in that line, from 0.
        pub cell: Signal<Out, Bits<CELL_BITS>>,
        /// The level for PHI2.
        pub phi2: Signal<Out, Bit>,
        /// The level for PHI2S.
        pub phi2s: Signal<Out, Bit>,
        /// PHI2S is low from the next cycle.
        pub dump: Signal<Out, Bit>,
        /// PHI2 is high from the next cycle, for the first cell of a pixel.
        pub pixel_begins: Signal<Out, Bit>,
        last_of_line: Constant<Bits<CELL_BITS>> = Constant::new((CELLS - 1).to_bits()),
        timer: StepTimer<HALF_BITS, 1> = StepTimer::named(plan, [("half_cell", planned.half_cell.to_u64())]),
        high: Reg<Bit>,
        well_open: Reg<Bit>,
        /// When summing: an odd number of cells has begun.
        midway: Reg<Bit>,
        in_line: Reg<Bit>,
        count: Reg<Bits<CELL_BITS>>,
        /// PHI2 is high, and PHI2S will fall with it.
        dumping: Reg<Bit>,
        /// PHI2 is low in a pixel's last cell, or the register is at rest.
        pixel_ends: Reg<Bit> = Reg::new(true),
        /// The same, and no cell of a line is left.
        may_stop: Reg<Bit> = Reg::new(true),
        /// PHI2 rises when the timer is done.
        rise: Signal<Local, Bit>,
        at_end: Signal<Local, Bit>,
    }
}

impl Logic for Shift {
    #[hdl_gen]
    fn update(&mut self) {
        self.between_pixels.next = self.timer.done.val() & self.pixel_ends.q.val();
        self.free.next = self.timer.done.val() & self.may_stop.q.val();
        self.dump.next = self.timer.done.val() & self.dumping.q.val();
        self.rise.next =
            !self.high.q.val() & (!self.may_stop.q.val() | self.read.val() | self.scrub.val());
        comment!("The count never exceeds 2127, so it is enough to test the bits that are 1 in");
        comment!("2127.");
        self.at_end.next =
            (self.count.q.val() & self.last_of_line.val()) == self.last_of_line.val();

        self.timer.start.next = self.rise.val() | self.high.q.val();
        self.timer.proceed.next = false;
        self.timer.length[0].next = self.half_cell.val();
        self.timer.is_next[0].next = true;
        if self.timer.done.val() {
            self.high.d.next = self.rise.val();
            self.well_open.d.next =
                self.rise.val() | (self.well_open.q.val() & !self.dumping.q.val());
            comment!("When summing, a pair starts with an odd cell if the window does.");
            self.dumping.d.next = self.rise.val()
                & (!self.settings.val().mode
                    | (self.midway.q.val() != self.settings.val().first_cell.get_bit(0)));
            self.midway.d.next = self.settings.val().mode & (self.midway.q.val() ^ self.rise.val());
            self.pixel_ends.d.next = !self.rise.val() & !self.midway.q.val();
            self.may_stop.d.next = !self.rise.val()
                & !self.midway.q.val()
                & (self.may_stop.q.val() | !self.in_line.q.val() | self.at_end.val());
            if self.may_stop.q.val() {
                self.in_line.d.next = self.read.val();
            }
        }
        comment!("The count is cleared while the register rests, so it needs no reset.");
        self.count.clock.next.rst = false;
        if self.timer.done.val() & !self.high.q.val() {
            self.count.d.next = self.count.q.val() + 1;
            if self.may_stop.q.val() {
                self.count.d.next = 0.into();
            }
        }

        self.pixel_begins.next = self.timer.done.val() & self.rise.val() & !self.midway.q.val();
        self.reading.next = self.in_line.q.val();
        self.cell.next = self.count.q.val();
        self.phi2.next = self.high.q.val();
        self.phi2s.next = self.well_open.q.val();
    }
}
