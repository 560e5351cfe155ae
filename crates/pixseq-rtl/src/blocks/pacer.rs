//! The grid on which free-running frames start.

use pixseq_plan::Control;

use super::timer_for;
use crate::hdl::*;

/// How soon a readout at rest can start a frame that is due.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Start {
    /// In the same cycle.
    AtOnce,
    /// When what it does between frames has come to the end of a pass.
    InTurn,
}

design_block! {
    /// Says when a frame is due: one period after the last, or at a sync pulse. If a commit keeps a
    /// frame from starting, its place is left empty, so that later frames are where they would have
    /// been. A frame that is late for any other reason starts as soon as it can, and moves the grid.
    pub struct Pacer<const TIME: usize>(plan: &Plan, planned_period: Bits<TIME>, start: Start) as "pacer" {
        /// Cycles from the start of one frame to the start of the next.
        pub period: Signal<In, Bits<TIME>>,
        /// High for one cycle at each sync pulse.
        pub beat: Signal<In, Bit>,
        /// A frame is wanted, and the settings allow one.
        pub want: Signal<In, Bit>,
        /// The frames so far set no pace for the next.
        pub off_grid: Signal<In, Bit>,
        /// The period that is running still has to pass, even with `off_grid`.
        pub insists: Signal<In, Bit>,
        /// High for one cycle as a frame starts. Assert it only with `due`.
        pub started: Signal<In, Bit>,
        /// High for one cycle when an exposure is given up.
        pub dropped: Signal<In, Bit>,
        /// A frame may start.
        pub due: Signal<Out, Bit>,
        /// High for one cycle for each place on the grid that gives no frame.
        pub lost: Signal<Out, Bit>,
        is_synced: Constant<Bit> = Constant::new(plan.timekeeping.sync.is_some()),
        has_commits: Constant<Bit> = Constant::new(plan.control == Control::Axi),
        in_turn: Constant<Bit> = Constant::new(start == Start::InTurn),
        timer: Timer<TIME> = timer_for(plan, planned_period).at_least_two(),
        /// A frame has started, and the later ones have kept its pace.
        on_grid: Reg<Bit>,
        /// There has been a commit since the last place, so the readout may not be ready for the
        /// next although a frame is wanted.
        rejoining: Reg<Bit>,
        /// A sync pulse has come, and its frame is waiting for its turn.
        called: Reg<Bit>,
        losing: Reg<Bit>,
        /// Two losses came in one cycle, and the second is still to be reported.
        owed: Reg<Bit>,
        keeps_grid: Signal<Local, Bit>,
        may_skip: Signal<Local, Bit>,
        skipped: Signal<Local, Bit>,
        given_up: Signal<Local, Bit>,
    }
}

impl<const TIME: usize> Logic for Pacer<TIME> {
    #[hdl_gen]
    fn update(&mut self) {
        self.keeps_grid.next = self.has_commits.val() & self.on_grid.q.val() & !self.off_grid.val();
        self.may_skip.next = self.keeps_grid.val()
            & (!self.want.val()
                | (!self.in_turn.val() & (self.rejoining.q.val() | self.is_synced.val())));
        if self.is_synced.val() {
            self.due.next = self.beat.val() | self.called.q.val();
        } else {
            self.due.next = self.timer.done.val();
        }
        self.called.d.next = self.is_synced.val()
            & self.in_turn.val()
            & self.due.val()
            & self.want.val()
            & !self.started.val();

        self.timer.start.next = self.started.val() | (self.timer.done.val() & self.may_skip.val());
        self.timer.ticks.next = self.period.val();
        self.timer.pause.next = false;
        self.timer.clock.next.rst = self.clock.val().rst
            | (self.off_grid.val() & !self.insists.val() & !self.timer.done.val());
        self.on_grid.d.next = self.started.val()
            | (self.keeps_grid.val()
                & (!self.due.val() | self.may_skip.val() | self.in_turn.val()));
        self.rejoining.d.next =
            self.keeps_grid.val() & (!self.want.val() | (self.rejoining.q.val() & !self.due.val()));

        self.skipped.next = self.due.val() & self.may_skip.val() & !self.started.val();
        self.given_up.next = self.dropped.val() & self.keeps_grid.val();
        self.losing.d.next = self.skipped.val() | self.given_up.val() | self.owed.q.val();
        self.owed.d.next = self.skipped.val() & self.given_up.val();
        self.lost.next = self.losing.q.val();
    }
}
