//! The trigger input's filter, polarity and delay, and the end of a level trigger's exposure.

use pixseq_plan::FRAME_BITS;
use pixseq_plan::timekeeping::Shaping;

use crate::blocks::{FrameReport, timer_for};
use crate::hdl::*;

const WIDTH_BITS: usize = Shaping::WIDTH_BITS;
const DELAY_BITS: usize = Shaping::DELAY_BITS;
/// Enough bits for the longest clear that a trigger may have to wait for.
const LAG_BITS: usize = 20;

record! {
    /// The settings of the trigger input. `registers` describes each.
    pub(super) struct Settings {
        trigger_falling: Bit,
        trigger_level: Bit,
        trigger_width: Bits<WIDTH_BITS>,
        trigger_delay: Bits<DELAY_BITS>,
        trigger_end_delay: Bits<FRAME_BITS>,
    }
}

design_block! {
    /// Ignores pulses and gaps that are too short, picks the edge that triggers, and delays the
    /// frame. With a level trigger it delays the pulse's end by just as long as its start has been
    /// delayed, so that the exposure is the pulse's length.
    pub(super) struct Shaper(plan: &Plan, planned: &Settings) as "trigger_shaper" {
        pub settings: Signal<In, Settings>,
        pub report: Signal<In, FrameReport>,
        /// The trigger input, after its synchroniser.
        pub trigger_level: Signal<In, Bit>,
        /// High for one cycle when a pulse has begun.
        pub trigger_shaped: Signal<Out, Bit>,
        /// A trigger has been accepted, and its frame has not started.
        pub trigger_waits: Signal<In, Bit>,
        /// The delay of that trigger is not over.
        pub cues_delaying: Signal<Out, Bit>,
        /// The exposure lasts as long as the pulse.
        pub cues_by_level: Signal<Out, Bit>,
        /// That time is up.
        pub cues_released: Signal<Out, Bit>,
        width_timer: Timer<WIDTH_BITS> = timer_for(plan, planned.trigger_width),
        delay_timer: Timer<DELAY_BITS> = timer_for(plan, planned.trigger_delay),
        end_timer: Timer<FRAME_BITS> = timer_for(plan, planned.trigger_end_delay),
        /// The last level that has lasted long enough.
        filtered: Reg<Bit> = Reg::new(planned.trigger_falling),
        /// The synchroniser shows the input only from the third cycle after a reset.
        awake: Reg<Bits<2>>,
        /// The input differed from that in the previous cycle.
        differed: Reg<Bit>,
        began: Reg<Bit>,
        just_began: Reg<Bit>,
        ended: Reg<Bit>,
        was_waiting: Reg<Bit>,
        /// The frame has been asked for.
        asking: Reg<Bit>,
        by_level: Reg<Bit>,
        /// The pulse of the accepted trigger is still on.
        in_pulse: Reg<Bit>,
        /// It is over, and the end timer has been started.
        ending: Reg<Bit>,
        /// The cycles for which the readout kept the frame waiting, less those that have been made
        /// up for.
        lag: Reg<Bits<LAG_BITS>>,
        released: Reg<Bit>,
        lasted: Signal<Local, Bit>,
        settled: Signal<Local, Bit>,
        differs: Signal<Local, Bit>,
        accepted: Signal<Local, Bit>,
        is_on: Signal<Local, Bit>,
        is_over: Signal<Local, Bit>,
    }
}

ports!(Shaper {
    settings,
    report,
    trigger_level,
    trigger_shaped,
    trigger_waits,
    cues_delaying,
    cues_by_level,
    cues_released,
});

impl Logic for Shaper {
    #[hdl_gen]
    fn update(&mut self) {
        self.lasted.next = self.differed.q.val() & self.width_timer.done.val();
        self.settled.next = self.filtered.q.val() ^ self.lasted.val();
        self.awake.d.next = (self.awake.q.val() << 1) | 1;
        self.differs.next =
            self.awake.q.val().get_bit(1) & (self.trigger_level.val() ^ self.settled.val());
        self.filtered.d.next = self.settled.val();
        self.differed.d.next = self.differs.val();
        self.width_timer.clock.next.rst = self.clock.val().rst | !self.differs.val();
        self.width_timer.start.next = self.width_timer.done.val();
        self.width_timer.ticks.next = self.settings.val().trigger_width;
        self.width_timer.pause.next = false;
        self.began.d.next =
            self.lasted.val() & (self.settled.val() ^ self.settings.val().trigger_falling);
        self.ended.d.next =
            self.lasted.val() & !(self.settled.val() ^ self.settings.val().trigger_falling);
        self.trigger_shaped.next = self.began.q.val();

        self.was_waiting.d.next = self.trigger_waits.val();
        self.accepted.next = self.trigger_waits.val() & !self.was_waiting.q.val();
        self.delay_timer.clock.next.rst = self.clock.val().rst | !self.trigger_waits.val();
        self.delay_timer.start.next = self.accepted.val() & self.delay_timer.done.val();
        self.delay_timer.ticks.next = self.settings.val().trigger_delay;
        self.delay_timer.pause.next = false;
        self.cues_delaying.next = !self.was_waiting.q.val() | !self.delay_timer.done.val();
        self.asking.d.next = self.trigger_waits.val() & !self.cues_delaying.val();

        comment!("A trigger by command has no pulse, so its exposure is timed.");
        self.just_began.d.next = self.began.q.val();
        self.is_on.next = self.in_pulse.q.val();
        if self.accepted.val() {
            self.is_on.next = self.just_began.q.val() & self.settings.val().trigger_level;
        }
        self.by_level.d.next = self.settings.val().trigger_level
            & self.report.val().edge_trigger
            & (self.is_on.val() | (self.by_level.q.val() & !self.accepted.val()));
        self.in_pulse.d.next = self.is_on.val() & !self.ended.q.val();
        self.end_timer.start.next = self.is_on.val() & self.ended.q.val();
        self.end_timer.ticks.next = self.settings.val().trigger_end_delay;
        self.end_timer.pause.next = false;
        self.ending.d.next =
            (self.is_on.val() & self.ended.q.val()) | (self.ending.q.val() & !self.accepted.val());
        self.is_over.next = self.ending.q.val() & self.end_timer.done.val() & !self.accepted.val();

        comment!("The lag grows until the frame starts, and shrinks once the pulse is over.");
        if self.accepted.val() {
            self.lag.d.next = 0.into();
        } else if self.trigger_waits.val() & !self.report.val().started {
            if self.asking.q.val() & !self.is_over.val() & !self.lag.q.val().all() {
                self.lag.d.next = self.lag.q.val() + 1;
            }
        } else if self.is_over.val() & self.lag.q.val().any() {
            self.lag.d.next = self.lag.q.val() - 1;
        }
        self.released.d.next = self.is_over.val() & !self.lag.q.val().any();
        self.cues_by_level.next = self.by_level.q.val();
        self.cues_released.next = self.released.q.val();
    }
}
