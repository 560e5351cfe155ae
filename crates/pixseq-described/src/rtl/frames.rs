//! When the sequence takes frames, and what the rest of the core is told of them.

use pixseq_plan::FRAME_BITS;
use pixseq_rtl::blocks::{FrameOrders, FrameReport, Pacer, Start};
use pixseq_rtl::hdl::*;

record! {
    /// The settings that pace the frames.
    pub(super) struct Settings {
        edge_trigger: Bit,
        frame_period: Bits<FRAME_BITS>,
    }
}

record! {
    /// What the sequence is doing. A mark is high in the first cycle of its step.
    pub(super) struct Progress {
        /// The sequence leaves its rest with the next cycle.
        starting: Bit,
        /// No step is being played.
        resting: Bit,
        /// The start-up is over.
        flushed: Bit,
        /// A prime or a frame is being played.
        busy: Bit,
        /// The calls that a frame begins with have been worked out.
        prepared: Bit,
        /// The frame is waiting for a trigger.
        awaiting: Bit,
        /// The last cycle of a frame that an abort has ended.
        halted: Bit,
        /// A mark: a frame's last step has ended.
        frame_over: Bit,
        /// A mark: a line's readout begins.
        line: Bit,
        /// A mark: an exposure starts.
        opens: Bit,
        /// A mark: a frame's exposure ends.
        closes: Bit,
    }
}

/// What a sequence may do. The logic for the rest is left out.
pub(super) struct Features {
    pub many_lines: bool,
    pub looks_ahead: bool,
    pub awaits_triggers: bool,
    pub halts: bool,
}

design_block! {
    /// Decides when a frame starts, and makes frame_start and exposing with the same delay as the
    /// sensor's pins.
    pub(super) struct Frames(plan: &Plan, planned: &Settings, features: &Features) as "frames" {
        pub orders: Signal<In, FrameOrders>,
        pub report: Signal<Out, FrameReport>,
        pub settings: Signal<In, Settings>,
        pub progress: Signal<In, Progress>,
        /// Every train has stopped.
        pub trains_stopped: Signal<In, Bit>,
        /// A mark: a train starts an exposure.
        pub train_opens: Signal<In, Bit>,
        /// Pixels are still on their way to the stream.
        pub capturing: Signal<In, Bit>,
        /// A frame may start from rest.
        pub go: Signal<Out, Bit>,
        /// A frame may follow this one with no gap.
        pub follow: Signal<Out, Bit>,
        /// A mark: a line that is to be delivered begins.
        pub deliver: Signal<Out, Bit>,
        /// With that mark: it is a frame's first.
        pub first_line: Signal<Out, Bit>,
        pub frame_start: Signal<Out, Bit>,
        pub exposing: Signal<Out, Bit>,
        /// The trigger that the frame is waiting for has come.
        pub step: Signal<Out, Bit>,
        many_lines: Constant<Bit> = Constant::new(features.many_lines),
        looks_ahead: Constant<Bit> = Constant::new(features.looks_ahead),
        awaits_triggers: Constant<Bit> = Constant::new(features.awaits_triggers),
        halts: Constant<Bit> = Constant::new(features.halts),
        is_synced: Constant<Bit> = Constant::new(plan.timekeeping.sync.is_some()),
        /// There has been a commit, and the sequence has not yet been ready since.
        recovering: Reg<Bit>,
        was_awaiting: Reg<Bit>,
        was_running: Reg<Bit>,
        /// Keeps frames that start from rest frame_period apart.
        pacer: Pacer<FRAME_BITS> = Pacer::new(plan, planned.frame_period, Start::InTurn),
        /// frame_period is set, so each frame starts from rest.
        paced: Reg<Bit> = Reg::new(planned.frame_period.to_u64() > 1),
        /// A line of this frame has begun.
        reading: Reg<Bit>,
        /// An abort has kept a line of this frame from being delivered.
        spoilt: Reg<Bit>,
        /// This frame's exposure has ended, so the next to start is of use only if a frame follows.
        exposed: Reg<Bit>,
        open: Reg<Bit>,
        /// The marks of an exposure, on their way to being in step with the pins.
        opening: Reg<Bits<2>>,
        closing: Reg<Bits<2>>,
        beginning: Reg<Bit>,
        frame_start_pin: Reg<Bit>,
        exposing_pin: Reg<Bit>,
        is_ready: Signal<Local, Bit>,
        is_exposed: Signal<Local, Bit>,
        is_awaiting: Signal<Local, Bit>,
        is_followed: Signal<Local, Bit>,
    }
}

ports!(Frames {
    orders,
    report,
    settings,
    progress,
    trains_stopped,
    train_opens,
    capturing,
    go,
    follow,
    deliver,
    first_line,
    frame_start,
    exposing,
    step,
});

impl Logic for Frames {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("paced has no reset, so that it is right for the first frame.");
        self.paced.clock.next.rst = false;
        self.paced.d.next = (self.settings.val().frame_period >> 1).any();
        self.is_ready.next = self.progress.val().flushed
            & self.trains_stopped.val()
            & (self.progress.val().prepared | !self.looks_ahead.val());
        self.pacer.started.next =
            self.progress.val().starting & self.pacer.due.val() & self.paced.q.val();
        self.pacer.period.next = self.settings.val().frame_period;
        self.pacer.beat.next = self.orders.val().beat;
        comment!(
            "A sync pulse that finds the sequence unready takes no frame, and not a late one."
        );
        self.recovering.d.next =
            self.orders.val().hold | (self.recovering.q.val() & !self.is_ready.val());
        self.pacer.want.next = self.orders.val().want
            & (self.is_ready.val() | !self.recovering.q.val())
            & (!self.is_synced.val() | (self.is_ready.val() & !self.progress.val().busy));
        self.pacer.off_grid.next = self.orders.val().off_grid;
        comment!("The period applies only between frames that follow one another.");
        self.pacer.insists.next = self.progress.val().busy & !self.orders.val().abort;
        self.pacer.dropped.next = false;
        self.go.next = self.orders.val().want & self.is_ready.val() & self.pacer.due.val();
        self.follow.next =
            self.orders.val().want & !self.settings.val().edge_trigger & !self.paced.q.val();

        self.deliver.next = self.progress.val().line & !self.orders.val().abort;
        self.first_line.next = !self.reading.q.val() | self.progress.val().frame_over;
        self.reading.d.next =
            self.many_lines.val() & (self.progress.val().line | !self.first_line.val());
        self.spoilt.d.next = (self.progress.val().line & self.orders.val().abort)
            | (self.halts.val() & self.progress.val().halted)
            | (self.spoilt.q.val() & !self.progress.val().frame_over);
        self.beginning.d.next = self.deliver.val() & self.first_line.val();
        self.frame_start_pin.d.next = self.beginning.q.val();
        self.frame_start.next = self.frame_start_pin.q.val();

        // A waiting frame asks for a trigger as a triggered core does. From the second cycle of
        // that until one after it, `want` says only that the trigger has come.
        self.is_awaiting.next = self.awaits_triggers.val() & self.progress.val().awaiting;
        self.was_awaiting.d.next = self.is_awaiting.val();
        self.step.next =
            self.is_awaiting.val() & self.was_awaiting.q.val() & self.orders.val().want;
        self.was_running.d.next = self.orders.val().running;
        self.is_followed.next = self.follow.val();
        if self.awaits_triggers.val() & self.was_awaiting.q.val() {
            self.is_followed.next = self.was_running.q.val()
                & !self.orders.val().hold
                & !self.settings.val().edge_trigger
                & !self.paced.q.val();
        }

        self.is_exposed.next =
            self.progress.val().closes | (self.exposed.q.val() & !self.progress.val().frame_over);
        self.exposed.d.next = self.is_exposed.val();
        if self.orders.val().abort | !self.progress.val().busy {
            self.open.d.next = false;
        } else if self.progress.val().opens | self.train_opens.val() {
            self.open.d.next = !self.is_exposed.val() | self.is_followed.val();
        } else if self.progress.val().closes {
            self.open.d.next = false;
        }
        self.exposing_pin.d.next = self.open.q.val();
        self.exposing.next = self.exposing_pin.q.val();

        self.report.next.edge_trigger = self.settings.val().edge_trigger | self.is_awaiting.val();
        self.report.next.started = self.progress.val().starting | self.step.val();
        self.report.next.finished = self.progress.val().frame_over & !self.spoilt.q.val();
        self.opening.d.next = (self.opening.q.val() << 1)
            | bit_cast::<2, 1>((self.progress.val().opens | self.train_opens.val()).into());
        self.closing.d.next =
            (self.closing.q.val() << 1) | bit_cast::<2, 1>(self.progress.val().closes.into());
        self.report.next.opens = self.opening.q.val().get_bit(1);
        self.report.next.closes = self.closing.q.val().get_bit(1);
        self.report.next.lost = self.pacer.lost.val();
        self.report.next.has_news = false;
        self.report.next.flushed = self.progress.val().flushed;
        self.report.next.busy = self.progress.val().busy;
        self.report.next.receptive =
            (self.is_ready.val() & !self.progress.val().busy & !self.capturing.val())
                | self.is_awaiting.val();
        self.report.next.awaits_line = self.is_awaiting.val();
        self.report.next.defer = false;
        self.report.next.quiet =
            self.progress.val().resting & self.trains_stopped.val() & !self.capturing.val();
        self.report.next.parked = true;
    }
}
