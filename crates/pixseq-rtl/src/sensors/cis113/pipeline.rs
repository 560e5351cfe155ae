//! Which half rows are being addressed, and which are being pulsed.

use super::PAIR_BITS;
use super::stage::{Pair, Stage};
use crate::hdl::*;

design_block! {
    /// Carries each pair of half rows from its lookup to its pulses. That takes a slot longer when
    /// addressing is overlapped. An abort lets no more rows in, and those in flight are output.
    pub(crate) struct RowPipeline() as "pipeline" {
        pub clock: Signal<In, Domain>,
        pub overlapped: Signal<In, Bit>,
        pub global_shutter: Signal<In, Bit>,
        pub reading: Signal<In, Bit>,
        pub is_entry: Signal<In, Bit>,
        pub is_first: Signal<In, Bit>,
        pub is_last: Signal<In, Bit>,
        pub is_spare: Signal<In, Bit>,
        pub rows: Signal<In, Bits<PAIR_BITS>>,
        pub has_left: Signal<In, Bit>,
        pub has_right: Signal<In, Bit>,
        /// The lookup is done, and every pair moves on.
        pub advance: Signal<In, Bit>,
        /// The slots of frames have stopped.
        pub stopping: Signal<In, Bit>,
        pub abort: Signal<In, Bit>,
        pub busy: Signal<In, Bit>,
        pub pulsed: Pair,
        /// A rolling read's first pair is on its way or being pulsed.
        pub opening: Signal<Out, Bit>,
        /// The frame has lost a line.
        pub cut_short: Signal<Out, Bit>,
        /// An entry's rows are both off the array, and it is left out.
        pub skipping: Signal<Out, Bit>,
        sent: Stage = Stage::new(),
        loaded: Stage = Stage::new(),
        cut: Reg<Bit>,
        has_rows: Signal<Local, Bit>,
        refusing: Signal<Local, Bit>,
    }
}

impl Logic for RowPipeline {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, sent, loaded);
        dff_setup!(self, clock, cut);
        self.sent.offered.rows.next = self.rows.val();
        self.sent.offered.left.next = self.has_left.val();
        self.sent.offered.right.next = self.has_right.val();
        comment!("With no row on the array, the columns would come from an older read's bank.");
        self.has_rows.next = self.is_entry.val() & (self.has_left.val() | self.has_right.val());
        self.skipping.next = self.advance.val() & self.is_entry.val() & !self.has_rows.val();
        self.sent.offered.scanned.next = self.has_rows.val();
        self.sent.offered.read.next = self.has_rows.val() & self.reading.val();
        self.sent.offered.cleared.next =
            (self.is_entry.val() & !self.reading.val()) | self.is_spare.val();
        self.sent.offered.first.next =
            self.is_first.val() & self.reading.val() & !self.global_shutter.val();
        self.sent.offered.last.next = self.is_last.val();
        self.sent.take.next = self.advance.val();
        self.sent.empty.next = self.stopping.val();
        self.sent.bypass.next = !self.overlapped.val();

        self.refusing.next = self.advance.val() & self.abort.val();
        Pair::join(&mut self.sent.pair, &mut self.loaded.offered);
        self.loaded.take.next = self.advance.val();
        self.loaded.empty.next = self.stopping.val() | self.refusing.val();
        self.loaded.bypass.next = false;
        Pair::link(&mut self.pulsed, &mut self.loaded.pair);

        self.cut.d.next = self.busy.val()
            & (self.cut.q.val() | (self.refusing.val() & self.sent.pair.read.val()));
        self.cut_short.next = self.cut.q.val();
        self.opening.next = self.sent.pair.first.val() | self.loaded.pair.first.val();
    }
}
