//! A count of ticks, latched at the ends of each exposure and at each second.

use crate::blocks::{FrameReport, Synchroniser};
use crate::hdl::*;

design_block! {
    /// Notes when the pins start and end the exposure of each frame's first row. A time is the
    /// number of clock edges since the last one with rst high.
    ///
    /// The count runs two cycles behind, and the exposure's edges are delayed to match, since that
    /// is what a synchroniser does to pps.
    pub(super) struct Stamper() as "time_stamps" {
        pub report: Signal<In, FrameReport>,
        /// The time two cycles ago.
        pub now: Signal<Out, Bits<64>>,
        /// High for one cycle when stamp_start and stamp_end have changed. That is before the first
        /// beat of the exposure's pixels.
        pub stamped: Signal<Out, Bit>,
        /// When the newest whole exposure of a first row began, in ticks since the reset.
        pub stamp_start: Signal<Out, Bits<64>>,
        /// When it ended.
        pub stamp_end: Signal<Out, Bits<64>>,
        awake: Reg<Bits<2>>,
        opening: Reg<Bits<2>>,
        closing: Reg<Bits<2>>,
        /// The count has three parts, to keep its carry chains short.
        low: Reg<Bits<16>>,
        middle: Reg<Bits<24>>,
        high: Reg<Bits<24>>,
        low_is_full: Reg<Bit>,
        middle_is_full: Reg<Bit>,
        /// When the exposure in progress began.
        opened: Reg<Bits<64>>,
        start: Reg<Bits<64>>,
        end: Reg<Bits<64>>,
        is_new: Reg<Bit>,
    }
}

ports!(Stamper { report, now, stamped, stamp_start, stamp_end });

impl Logic for Stamper {
    #[hdl_gen]
    fn update(&mut self) {
        self.awake.d.next = (self.awake.q.val() << 1) | 1;
        if self.awake.q.val().get_bit(1) {
            self.low.d.next = self.low.q.val() + 1;
        }
        self.low_is_full.d.next = self.low.q.val() == 0xfffe;
        self.middle_is_full.d.next = self.middle.q.val().all();
        if self.low_is_full.q.val() {
            self.middle.d.next = self.middle.q.val() + 1;
            if self.middle_is_full.q.val() {
                self.high.d.next = self.high.q.val() + 1;
            }
        }
        self.now.next = (bit_cast::<64, 24>(self.high.q.val()) << 40)
            | (bit_cast::<64, 24>(self.middle.q.val()) << 16)
            | bit_cast::<64, 16>(self.low.q.val());

        self.opening.d.next =
            (self.opening.q.val() << 1) | bit_cast::<2, 1>(self.report.val().opens.into());
        self.closing.d.next =
            (self.closing.q.val() << 1) | bit_cast::<2, 1>(self.report.val().closes.into());
        if self.opening.q.val().get_bit(1) {
            self.opened.d.next = self.now.val();
        }
        if self.closing.q.val().get_bit(1) {
            self.start.d.next = self.opened.q.val();
            self.end.d.next = self.now.val();
        }
        self.is_new.d.next = self.closing.q.val().get_bit(1);

        self.stamped.next = self.is_new.q.val();
        self.stamp_start.next = self.start.q.val();
        self.stamp_end.next = self.end.q.val();
    }
}

design_block! {
    /// Notes when pps last rose, and how long a second is by the core's clock.
    pub(super) struct PpsLatch() as "pps_latch" {
        /// The time two cycles ago.
        pub now: Signal<In, Bits<64>>,
        /// Rises at the start of each second, as from a GNSS receiver. May be asynchronous.
        pub pps: Signal<In, Bit>,
        /// The time of the last clock edge before pps last rose, or 0 until it has.
        pub stamp_pps: Signal<Out, Bits<64>>,
        /// The ticks between its last two rising edges, or 0 until there have been two.
        pub pps_interval: Signal<Out, Bits<32>>,
        pub status_pps_interval: Signal<Out, Bits<32>>,
        pps_in: Synchroniser = Synchroniser::new(),
        /// pps was high in each of the last cycles. A pulse that is on at a reset is no edge.
        was_high: Reg<Bits<3>> = Reg::new(7.into()),
        has_risen: Reg<Bit>,
        latest: Reg<Bits<64>>,
        interval: Reg<Bits<32>>,
    }
}

ports!(PpsLatch { now, pps, stamp_pps, pps_interval, status_pps_interval });

impl Logic for PpsLatch {
    #[hdl_gen]
    fn update(&mut self) {
        self.pps_in.raw.next = self.pps.val();
        self.was_high.d.next =
            (self.was_high.q.val() << 1) | bit_cast::<3, 1>(self.pps_in.level.val().into());
        if self.pps_in.level.val() & !self.was_high.q.val().any() {
            self.has_risen.d.next = true;
            self.latest.d.next = self.now.val();
            if self.has_risen.q.val() {
                self.interval.d.next =
                    self.now.val().get_bits::<32>(0) - self.latest.q.val().get_bits::<32>(0);
            }
        }
        self.stamp_pps.next = self.latest.q.val();
        self.pps_interval.next = self.interval.q.val();
        self.status_pps_interval.next = self.interval.q.val();
    }
}
