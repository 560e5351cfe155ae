//! The source of a group's sync pulses.

use pixseq_plan::FRAME_BITS;
use pixseq_plan::timekeeping::Sync;
use pixseq_spec::Ticks;

use crate::blocks::{timer_of, timer_up_to};
use crate::hdl::*;

/// Enough bits for a pulse at the fastest clock.
const PULSE_BITS: usize = 9;

design_block! {
    /// Sends a pulse in each period, from the reset on and whatever the sensor is doing. So the
    /// followers go on while the leader is stopped, or loses a frame to a commit.
    pub(super) struct Leader(plan: &Plan, planned_period: Ticks) as "sync_leader" {
        /// Cycles from one pulse to the next.
        pub period: Signal<In, Bits<FRAME_BITS>>,
        /// High for one cycle when that has changed.
        pub retimed: Signal<In, Bit>,
        /// Each exposure lasts until the next pulse.
        pub joined: Signal<In, Bit>,
        /// Rises once in each frame period, for the followers' sync_in.
        pub sync_out: Signal<Out, Bit>,
        /// High for one cycle at each pulse, in the cycle in which a follower's is.
        pub cues_beat: Signal<Out, Bit>,
        pub cues_by_beat: Signal<Out, Bit>,
        pulse_length: Constant<Bits<PULSE_BITS>> = Constant::new(Sync::pulse(plan.clock).0.into()),
        period_timer: Timer<FRAME_BITS> = timer_up_to(plan, planned_period.0).at_least_two(),
        pulse_timer: Timer<PULSE_BITS> = timer_of(Sync::pulse(plan.clock).0),
        sending: Reg<Bit>,
        /// The start of a pulse, delayed by the three flip-flops that it passes in a follower.
        on_its_way: Reg<Bits<4>>,
    }
}

ports!(Leader { period, retimed, joined, sync_out, cues_beat, cues_by_beat });

impl Logic for Leader {
    #[hdl_gen]
    fn update(&mut self) {
        self.period_timer.clock.next.rst = self.clock.val().rst | self.retimed.val();
        self.period_timer.start.next = self.period_timer.done.val();
        self.period_timer.ticks.next = self.period.val();
        self.period_timer.pause.next = false;
        self.pulse_timer.start.next = self.period_timer.done.val() & self.pulse_timer.done.val();
        self.pulse_timer.ticks.next = self.pulse_length.val();
        self.pulse_timer.pause.next = false;
        if self.pulse_timer.done.val() {
            self.sending.d.next = self.period_timer.done.val();
        }
        self.on_its_way.d.next =
            (self.on_its_way.q.val() << 1) | bit_cast::<4, 1>(self.period_timer.done.val().into());

        self.sync_out.next = self.sending.q.val();
        self.cues_beat.next = self.on_its_way.q.val().get_bit(3);
        self.cues_by_beat.next = self.joined.val();
    }
}
