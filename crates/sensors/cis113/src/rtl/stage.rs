//! One stage of the pipeline between a row's lookup and its pulses.

use pixseq_rtl::hdl::*;

use super::PAIR_BITS;

record! {
    /// A pair of half rows, and what is to be done with it.
    pub(crate) struct Pair {
        /// The row of each half, with the left half's in the low bits.
        rows: Bits<PAIR_BITS>,
        /// The left half has a row.
        left: Bit,
        /// The right half has a row.
        right: Bit,
        /// The pair's columns take their time, even in a sweep that only clears.
        scanned: Bit,
        /// The pair is read.
        read: Bit,
        /// The pair is cleared, in the time that a read would take.
        cleared: Bit,
        /// It is the first pair of a rolling read.
        first: Bit,
        /// It is the first pair of its sweep.
        leads: Bit,
        /// It is the last pair of its sweep.
        last: Bit,
    }
}

design_block! {
    /// Holds a pair of half rows for one slot.
    pub(crate) struct Stage() as "row_stage" {
        /// The pair from the stage before.
        pub offered: Signal<In, Pair>,
        /// Takes the pair that is offered.
        pub take: Signal<In, Bit>,
        /// Drops the pair that is held. This has priority over `take`.
        pub empty: Signal<In, Bit>,
        /// Shows the pair that is offered, in place of the one that is held.
        pub bypass: Signal<In, Bit>,
        pub pair: Signal<Out, Pair>,
        held: Reg<Pair>,
    }
}

impl Logic for Stage {
    #[hdl_gen]
    fn update(&mut self) {
        if self.empty.val() {
            self.held.d.next.scanned = false;
            self.held.d.next.read = false;
            self.held.d.next.cleared = false;
            self.held.d.next.first = false;
            self.held.d.next.leads = false;
            self.held.d.next.last = false;
        } else if self.take.val() {
            self.held.d.next = self.offered.val();
        }
        if self.bypass.val() {
            self.pair.next = self.offered.val();
        } else {
            self.pair.next = self.held.q.val();
        }
    }
}
