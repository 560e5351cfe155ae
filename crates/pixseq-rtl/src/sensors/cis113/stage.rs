//! One step of the way from a row's address to its pulses.

use super::PAIR_BITS;
use crate::hdl::*;

bundle! {
    /// A pair of half rows, and what is to be done with it.
    Pair -> PairInput;
    forward {
        rows: Bits<PAIR_BITS>,
        /// That half has a row.
        left: Bit,
        right: Bit,
        /// Its columns take their time, even in a sweep that only clears.
        scanned: Bit,
        read: Bit,
        cleared: Bit,
        /// It is the first of a rolling read.
        first: Bit,
        /// It is the last of its sweep.
        last: Bit,
    }
    back {}
}

design_block! {
    /// Holds a pair of half rows for a slot.
    pub(crate) struct Stage() as "stage" {
        pub clock: Signal<In, Domain>,
        pub offered: PairInput,
        pub take: Signal<In, Bit>,
        /// Hold nothing. This wins over `take`.
        pub empty: Signal<In, Bit>,
        /// Show what is offered, and not what is held.
        pub bypass: Signal<In, Bit>,
        pub pair: Pair,
        rows: Reg<Bits<PAIR_BITS>>,
        left: Reg<Bit>,
        right: Reg<Bit>,
        scanned: Reg<Bit>,
        read: Reg<Bit>,
        cleared: Reg<Bit>,
        first: Reg<Bit>,
        last: Reg<Bit>,
    }
}

impl Logic for Stage {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, rows, left, right, scanned, read, cleared, first, last);
        if self.empty.val() {
            self.scanned.d.next = false;
            self.read.d.next = false;
            self.cleared.d.next = false;
            self.first.d.next = false;
            self.last.d.next = false;
        } else if self.take.val() {
            self.rows.d.next = self.offered.rows.val();
            self.left.d.next = self.offered.left.val();
            self.right.d.next = self.offered.right.val();
            self.scanned.d.next = self.offered.scanned.val();
            self.read.d.next = self.offered.read.val();
            self.cleared.d.next = self.offered.cleared.val();
            self.first.d.next = self.offered.first.val();
            self.last.d.next = self.offered.last.val();
        }
        if self.bypass.val() {
            self.pair.rows.next = self.offered.rows.val();
            self.pair.left.next = self.offered.left.val();
            self.pair.right.next = self.offered.right.val();
            self.pair.scanned.next = self.offered.scanned.val();
            self.pair.read.next = self.offered.read.val();
            self.pair.cleared.next = self.offered.cleared.val();
            self.pair.first.next = self.offered.first.val();
            self.pair.last.next = self.offered.last.val();
        } else {
            self.pair.rows.next = self.rows.q.val();
            self.pair.left.next = self.left.q.val();
            self.pair.right.next = self.right.q.val();
            self.pair.scanned.next = self.scanned.q.val();
            self.pair.read.next = self.read.q.val();
            self.pair.cleared.next = self.cleared.q.val();
            self.pair.first.next = self.first.q.val();
            self.pair.last.next = self.last.q.val();
        }
    }
}
