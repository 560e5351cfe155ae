//! Which half rows are being addressed, and which are being pulsed.

use pixseq_rtl::hdl::*;

use super::lookup::Found;
use super::mode::SlotKind;
use super::stage::{Pair, Stage};

design_block! {
    /// Carries each pair of half rows from its lookup to the slot that pulses it. With the
    /// overlapped schedule that takes one slot longer. After an abort no more rows enter, and those
    /// already inside are still output.
    pub(crate) struct RowPipeline() as "row_pipeline" {
        pub kind: Signal<In, SlotKind>,
        /// The pair that was looked up belongs to the read sweep.
        pub reading: Signal<In, Bit>,
        pub found: Signal<In, Found>,
        /// The lookup is done, so every pair moves on by one stage.
        pub advance: Signal<In, Bit>,
        /// The last slot was not followed by a slot of a frame.
        pub stopping: Signal<In, Bit>,
        /// No more rows may enter.
        pub abort: Signal<In, Bit>,
        /// A frame is being exposed or read.
        pub busy: Signal<In, Bit>,
        /// The pair that the slot in progress acts on.
        pub pulsed: Signal<Out, Pair>,
        /// The first pair of a rolling read is in the pipeline.
        pub opening: Signal<Out, Bit>,
        /// An abort has cost the frame a line.
        pub cut_short: Signal<Out, Bit>,
        /// Both rows of an entry are off the array, so the entry is left out.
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
        self.sent.offered.next.rows = self.found.val().rows;
        self.sent.offered.next.left = self.found.val().has_left;
        self.sent.offered.next.right = self.found.val().has_right;
        comment!("An entry with no row on the array is not scanned, since its pixels would be");
        comment!("those that an earlier read left in the sample bank.");
        self.has_rows.next =
            self.found.val().is_entry & (self.found.val().has_left | self.found.val().has_right);
        self.skipping.next = self.advance.val() & self.found.val().is_entry & !self.has_rows.val();
        self.sent.offered.next.scanned = self.has_rows.val();
        self.sent.offered.next.read = self.has_rows.val() & self.reading.val();
        self.sent.offered.next.cleared =
            (self.found.val().is_entry & !self.reading.val()) | self.found.val().is_spare;
        self.sent.offered.next.first =
            self.found.val().is_first & self.reading.val() & !self.kind.val().global_shutter;
        self.sent.offered.next.leads = self.found.val().is_first;
        self.sent.offered.next.last = self.found.val().is_last;
        self.sent.take.next = self.advance.val();
        self.sent.empty.next = self.stopping.val();
        self.sent.bypass.next = !self.kind.val().overlapped;

        self.refusing.next = self.advance.val() & self.abort.val();
        self.loaded.offered.next = self.sent.pair.val();
        self.loaded.take.next = self.advance.val();
        self.loaded.empty.next = self.stopping.val() | self.refusing.val();
        self.loaded.bypass.next = false;
        self.pulsed.next = self.loaded.pair.val();

        self.cut.d.next = self.busy.val()
            & (self.cut.q.val() | (self.refusing.val() & self.sent.pair.val().read));
        self.cut_short.next = self.cut.q.val();
        self.opening.next = self.sent.pair.val().first | self.loaded.pair.val().first;
    }
}
