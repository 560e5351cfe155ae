//! From an encoder's two channels to the places at which lines are due.

use pixseq_rtl::blocks::Synchroniser;
use pixseq_rtl::hdl::*;

use crate::plan::DIVIDER_BITS;

/// Bits in the counts that are left until the next line. Backing up adds to them.
const DISTANCE_BITS: usize = 24;

record! {
    /// The encoder's settings. `registers` describes each.
    pub(crate) struct EncoderSettings {
        divider: Bits<DIVIDER_BITS>,
        reverse: Bit,
    }
}

design_block! {
    /// Counts the edges of both channels, up or down, and calls for a line each time that the object
    /// gets one line further than it has ever been. So jitter and backing up take no line twice.
    pub(crate) struct Quadrature() as "quadrature" {
        pub settings: Signal<In, EncoderSettings>,
        pub a: Signal<In, Bit>,
        pub b: Signal<In, Bit>,
        /// While this is low, the next line stays a whole line away from where the object is.
        pub scanning: Signal<In, Bit>,
        /// High for one cycle when a line is due.
        pub line_due: Signal<Out, Bit>,
        /// The times that both channels changed in one cycle, so that two counts were lost.
        pub errors: Signal<Out, Bits<8>>,
        a_in: Synchroniser = Synchroniser::new(),
        b_in: Synchroniser = Synchroniser::new(),
        a_before: Reg<Bit>,
        b_before: Reg<Bit>,
        onward: Reg<Bit>,
        backward: Reg<Bit>,
        distance: Reg<Bits<DISTANCE_BITS>>,
        due: Reg<Bit>,
        /// It stays at its highest.
        error_count: Reg<Bits<8>>,
        a_moved: Signal<Local, Bit>,
        b_moved: Signal<Local, Bit>,
        is_onward: Signal<Local, Bit>,
        arrives: Signal<Local, Bit>,
    }
}

impl Logic for Quadrature {
    #[hdl_gen]
    fn update(&mut self) {
        self.a_in.raw.next = self.a.val();
        self.b_in.raw.next = self.b.val();
        self.a_before.d.next = self.a_in.level.val();
        self.b_before.d.next = self.b_in.level.val();
        self.a_moved.next = self.a_in.level.val() ^ self.a_before.q.val();
        self.b_moved.next = self.b_in.level.val() ^ self.b_before.q.val();
        comment!("While A leads, each edge leaves A unlike what B was.");
        self.is_onward.next =
            self.a_in.level.val() ^ self.b_before.q.val() ^ self.settings.val().reverse;
        self.onward.d.next = (self.a_moved.val() ^ self.b_moved.val()) & self.is_onward.val();
        self.backward.d.next = (self.a_moved.val() ^ self.b_moved.val()) & !self.is_onward.val();
        if self.a_moved.val()
            & self.b_moved.val()
            & self.scanning.val()
            & !self.error_count.q.val().all()
        {
            self.error_count.d.next = self.error_count.q.val() + 1;
        }

        self.arrives.next = self.onward.q.val() & !(self.distance.q.val() >> 1).any();
        self.due.d.next = self.arrives.val() & self.scanning.val();
        if self.arrives.val() | !self.scanning.val() {
            self.distance.d.next =
                bit_cast::<DISTANCE_BITS, DIVIDER_BITS>(self.settings.val().divider);
        } else if self.onward.q.val() {
            self.distance.d.next = self.distance.q.val() - 1;
        } else if self.backward.q.val() & !self.distance.q.val().get_bit(23) {
            self.distance.d.next = self.distance.q.val() + 1;
        }
        self.line_due.next = self.due.q.val();
        self.errors.next = self.error_count.q.val();
    }
}
