//! Keeps a pixel's pulses inside the pixel, whatever their registers hold.

use pixseq_rtl::hdl::*;

use super::pixel_ticks;
use super::registers::Settings;
use crate::facts::{T_CD_MIN, T_RST_MIN, T_SD_MIN};
use crate::plan::INTERVAL_BITS;

/// Enough bits for the minima of `t_sd` and `t_rst` together, one for each cycle at the fastest
/// clock.
const LATE_BITS: usize = 5;

/// The minima of `t_sd`, `t_rst` and `t_cd`, in cycles.
fn minima(plan: &Plan) -> [u64; 3] {
    [T_SD_MIN, T_RST_MIN, T_CD_MIN].map(|least| plan.clock.at_least(least).0)
}

fn tail(plan: &Plan) -> u64 {
    minima(plan).iter().sum()
}

design_block! {
    /// Marks the latest moment at which each step of a pixel may end, if t_sd, t_rst and t_cd are
    /// still to have their minima before PHI2S falls again. Those three minima together are the
    /// pixel's tail.
    pub(crate) struct Deadlines(plan: &Plan, planned: &Settings) as "pixel_deadlines" {
        /// The length of a pixel, in cycles.
        pub pixel_time: Signal<In, Bits<INTERVAL_BITS>>,
        /// PHI2S is low from the next cycle.
        pub dump: Signal<In, Bit>,
        /// The pixel's pulses are over.
        pub idle: Signal<In, Bit>,
        /// A LOG may fall with the next cycle.
        pub between_pixels: Signal<In, Bit>,
        /// The clamp is high.
        pub clamp: Signal<In, Bit>,
        /// The sample strobe must be low, because a LOG may have fallen or because t_sd has to
        /// begin.
        pub sample_over: Signal<Out, Bit>,
        /// PHIR must be high by now.
        pub reset_due: Signal<Out, Bit>,
        /// PHIR and the clamp must be low from the next cycle.
        pub time_up: Signal<Out, Bit>,
        /// The clamp must stay high, because a LOG that fell after the clamp would disturb the next
        /// pixel.
        pub keep_clamp: Signal<Out, Bit>,
        /// The minima of t_sd, t_rst and t_cd together.
        tail: Constant<Bits<INTERVAL_BITS>> = Constant::new(tail(plan).to_bits()),
        reset_due_bit: Constant<Bits<LATE_BITS>> = Constant::new((1_u64 << minima(plan)[0]).to_bits()),
        time_up_bit: Constant<Bits<LATE_BITS>> = Constant::new((1_u64 << (minima(plan)[0] + minima(plan)[1] - 1)).to_bits()),
        /// Runs from the fall of PHI2S until only the tail is left of the pixel.
        timer: Timer<INTERVAL_BITS>,
        until_tail: Reg<Bits<INTERVAL_BITS>> = Reg::new((pixel_ticks(plan, planned) - tail(plan)).to_bits()),
        /// Bit n is high if the tail began more than n cycles ago.
        late: Reg<Bits<LATE_BITS>>,
        /// High from the fall of PHI2S to the first clock edge at which a LOG may fall.
        early: Reg<Bit>,
        lingering: Reg<Bit>,
    }
}

impl Logic for Deadlines {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("until_tail has no reset, so that it is right for the first pixel.");
        self.until_tail.clock.next.rst = false;
        self.until_tail.d.next = self.pixel_time.val() - self.tail.val();
        self.timer.clock.next.rst =
            self.clock.val().rst | (self.idle.val() & !self.timer.done.val());
        self.timer.start.next = self.dump.val() & self.timer.done.val();
        self.timer.ticks.next = self.until_tail.q.val();
        self.timer.pause.next = false;

        self.time_up.next = (self.late.q.val() & self.time_up_bit.val()).any();
        self.late.d.next =
            (self.late.q.val() << 1) | bit_cast::<LATE_BITS, 1>(self.timer.done.val().into());
        if self.idle.val() | self.time_up.val() {
            self.late.d.next = 0.into();
        }
        self.early.d.next = self.dump.val() | (self.early.q.val() & !self.between_pixels.val());
        self.lingering.d.next = self.clamp.val()
            & self.early.q.val()
            & !self.between_pixels.val()
            & !self.time_up.val();

        self.sample_over.next = !self.early.q.val() | self.late.q.val().get_bit(0);
        self.reset_due.next = (self.late.q.val() & self.reset_due_bit.val()).any();
        self.keep_clamp.next = self.lingering.q.val();
    }
}
