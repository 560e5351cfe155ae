//! The receiver of a group's sync pulses.

use pixseq_plan::FRAME_BITS;
use pixseq_plan::timekeeping::Sync;

use crate::blocks::{Synchroniser, timer_for};
use crate::hdl::*;

const WINDOW_BITS: usize = Sync::WINDOW_BITS;

record! {
    /// When a pulse may come. `registers` describes each.
    pub(super) struct Settings {
        sync_earliest: Bits<FRAME_BITS>,
        sync_window: Bits<WINDOW_BITS>,
    }
}

design_block! {
    /// Passes on each pulse that comes one period after another, and no other. So a spike on the
    /// line takes no frame, and neither does a leader with another period.
    pub(super) struct Follower(plan: &Plan, planned: &Settings) as "sync_follower" {
        pub settings: Signal<In, Settings>,
        /// High for one cycle when the period has changed.
        pub retimed: Signal<In, Bit>,
        /// Each exposure lasts until the next pulse.
        pub joined: Signal<In, Bit>,
        /// The leader's sync_out. May be asynchronous.
        pub sync_in: Signal<In, Bit>,
        /// The leader's pulses are coming one period apart. No frame starts while this is low.
        pub in_sync: Signal<Out, Bit>,
        pub status_in_sync: Signal<Out, Bit>,
        /// The number of times that a pulse was overdue.
        pub losses: Signal<Out, Bits<16>>,
        /// High for one cycle at each pulse that is in step.
        pub cues_beat: Signal<Out, Bit>,
        /// High for one cycle when such a pulse is overdue.
        pub cues_beat_missing: Signal<Out, Bit>,
        pub cues_by_beat: Signal<Out, Bit>,
        line_in: Synchroniser = Synchroniser::new(),
        early_timer: Timer<FRAME_BITS> = timer_for(plan, planned.sync_earliest).at_least_two(),
        window_timer: Timer<WINDOW_BITS> = timer_for(plan, planned.sync_window).at_least_two(),
        line_before: Reg<Bit>,
        /// A pulse has come, and the next is not overdue.
        expecting: Reg<Bit>,
        /// The time in which the next may come has begun.
        window_open: Reg<Bit>,
        locked: Reg<Bit>,
        beat: Reg<Bit>,
        missing: Reg<Bit>,
        lost: Reg<Bits<16>>,
        heard: Signal<Local, Bit>,
        overdue: Signal<Local, Bit>,
    }
}

ports!(Follower {
    settings,
    retimed,
    joined,
    sync_in,
    in_sync,
    status_in_sync,
    losses,
    cues_beat,
    cues_beat_missing,
    cues_by_beat,
});

impl Logic for Follower {
    #[hdl_gen]
    fn update(&mut self) {
        self.line_in.raw.next = self.sync_in.val();
        self.line_before.d.next = self.line_in.level.val();
        self.heard.next =
            self.line_in.level.val() & !self.line_before.q.val() & self.early_timer.done.val();
        self.early_timer.clock.next.rst = self.clock.val().rst | self.retimed.val();
        self.early_timer.start.next = self.heard.val();
        self.early_timer.ticks.next = self.settings.val().sync_earliest;
        self.early_timer.pause.next = false;

        self.window_open.d.next = self.expecting.q.val() & self.early_timer.done.val();
        self.window_timer.clock.next.rst = self.clock.val().rst | !self.early_timer.done.val();
        self.window_timer.start.next =
            self.expecting.q.val() & !self.window_open.q.val() & self.window_timer.done.val();
        self.window_timer.ticks.next = self.settings.val().sync_window;
        self.window_timer.pause.next = false;
        self.overdue.next = self.window_open.q.val()
            & self.early_timer.done.val()
            & self.window_timer.done.val()
            & !self.heard.val();

        self.beat.d.next = self.heard.val() & self.expecting.q.val();
        self.missing.d.next = self.overdue.val() & self.locked.q.val();
        if self.overdue.val() | self.retimed.val() {
            self.expecting.d.next = false;
            self.locked.d.next = false;
        } else if self.heard.val() {
            self.expecting.d.next = true;
            self.locked.d.next = self.expecting.q.val();
        }
        if self.missing.q.val() {
            self.lost.d.next = self.lost.q.val() + 1;
        }

        self.in_sync.next = self.locked.q.val();
        self.status_in_sync.next = self.locked.q.val();
        self.losses.next = self.lost.q.val();
        self.cues_beat.next = self.beat.q.val();
        self.cues_beat_missing.next = self.missing.q.val();
        self.cues_by_beat.next = self.joined.val();
    }
}
