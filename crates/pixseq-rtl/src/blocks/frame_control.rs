//! Decides when a frame may start, and when settings may change.

use super::synchroniser::Synchroniser;
use crate::hdl::*;

record! {
    /// What the host asks of [`FrameControl`].
    pub(crate) struct HostOrders {
        /// Frames are taken only while this and run are both high.
        enable: Bit,
        /// High for one cycle: acts as a rising edge of the trigger input.
        trigger: Bit,
        /// High for one cycle: acts as a pulse on the abort input.
        abort: Bit,
        /// Start nothing more, because a commit or a shutdown is waiting.
        hold: Bit,
        /// The first step of a shutdown. It comes only after `safe`, and with hold.
        park: Bit,
        /// The second step of a shutdown, which has the same effect as a loss of power.
        off: Bit,
        /// The frames so far set no pace for those to come: the period has changed, or a shutdown
        /// is coming.
        off_grid: Bit,
    }
}

record! {
    /// What a shaped trigger input and a sync line tell [`FrameControl`]. In a core without them
    /// every member is low.
    pub(crate) struct Cues {
        /// The accepted trigger's delay is not over.
        delaying: Bit,
        /// The exposure lasts as long as the trigger's pulse.
        by_level: Bit,
        /// That pulse is over.
        released: Bit,
        /// High for one cycle at each sync pulse.
        beat: Bit,
        /// The exposure lasts until the next sync pulse.
        by_beat: Bit,
        /// High for one cycle when a sync pulse is overdue.
        beat_missing: Bit,
    }
}

record! {
    /// What the core's frame control tells a sensor's readout to do.
    pub struct FrameOrders {
        /// The run input and the host's enable bit are both high.
        running: Bit,
        /// A frame may start.
        want: Bit,
        /// End the frame at the next safe point. It stays high until the readout is no longer busy.
        abort: Bit,
        /// Start nothing after this cycle, because the settings are about to change or a shutdown
        /// is coming.
        hold: Bit,
        /// Take the first step of a shutdown. It comes only with hold, and while the readout is
        /// quiet.
        park: Bit,
        /// The next frame need not start a whole number of periods after the last.
        off_grid: Bit,
        /// High for one cycle at each sync pulse.
        beat: Bit,
        /// The exposure that starts next is not to be timed.
        untimed: Bit,
        /// The exposure may end, once any time that it was given is up.
        may_end: Bit,
    }
}

record! {
    /// What a sensor's readout tells the core's frame control.
    pub struct FrameReport {
        /// Each frame waits for a trigger.
        edge_trigger: Bit,
        /// High for one cycle as a frame's exposure starts.
        started: Bit,
        /// High for one cycle when a frame has been read to its end.
        finished: Bit,
        /// High for one cycle for each frame that was due and has not been taken.
        lost: Bit,
        /// High in the first cycle in which the pins have begun the first row's exposure.
        opens: Bit,
        /// High in the first cycle in which they have ended it.
        closes: Bit,
        /// Besides the settings, the next commit has something to apply.
        has_news: Bit,
        /// The power-up sequence is over.
        flushed: Bit,
        /// A frame is being exposed or read.
        busy: Bit,
        /// The readout could act on a trigger now.
        receptive: Bit,
        /// The frame needs a trigger for its next line, even if run is low or a commit is waiting.
        awaits_line: Bit,
        /// The readout has something else to do first, so no frame may start.
        defer: Bit,
        /// The readout is using no setting, so the settings could change.
        quiet: Bit,
        /// The first step of the shutdown is complete from the next cycle.
        parked: Bit,
    }
}

design_block! {
    /// Turns power_good, run, abort, trigger and the host's commands into orders for the readout.
    pub(crate) struct FrameControl() as "frame_control" {
        /// High when the sensor's supplies are up. Rising starts its power-up sequence. Within
        /// three cycles of falling, every sensor pin is at its idle level. May be asynchronous.
        pub power_good: Signal<In, Bit>,
        /// Frames are taken while this is high. May be asynchronous.
        pub run: Signal<In, Bit>,
        /// Ends the frame at the next safe point. One cycle is enough. May be asynchronous.
        pub abort: Signal<In, Bit>,
        /// If the core is set to wait for triggers, a pulse that starts while ready is high takes
        /// one frame. May be asynchronous.
        pub trigger: Signal<In, Bit>,
        /// trigger, after its synchroniser.
        pub trigger_level: Signal<Out, Bit>,
        /// The same, after any shaping. Each rising edge is a trigger.
        pub trigger_shaped: Signal<In, Bit>,
        /// A trigger has been accepted, and its frame has not started.
        pub trigger_waits: Signal<Out, Bit>,
        pub cues: Signal<In, Cues>,
        /// A trigger would be accepted.
        pub ready: Signal<Out, Bit>,
        /// power_good is high, and the host has not shut the sensor down.
        pub powered: Signal<Out, Bit>,
        /// power_good, after its synchroniser.
        pub has_supply: Signal<Out, Bit>,
        /// The readout is at rest and `host_hold` keeps it there, so the settings may change.
        pub safe: Signal<Out, Bit>,
        /// High for one cycle after a trigger that took no frame.
        pub missed_trigger: Signal<Out, Bit>,
        pub host: Signal<In, HostOrders>,
        pub orders: Signal<Out, FrameOrders>,
        pub report: Signal<In, FrameReport>,
        power_in: Synchroniser = Synchroniser::new(),
        run_in: Synchroniser = Synchroniser::new(),
        abort_in: Synchroniser = Synchroniser::new(),
        trigger_in: Synchroniser = Synchroniser::new(),
        /// `ready`, delayed as much as the trigger input is.
        ready_seen: Synchroniser = Synchroniser::new(),
        trigger_before: Reg<Bit>,
        armed: Reg<Bit>,
        triggered: Reg<Bit>,
        missed: Reg<Bit>,
        want: Reg<Bit>,
        aborting: Reg<Bit>,
        hold: Reg<Bit>,
        /// `hold`, one cycle later.
        held: Reg<Bit>,
        at_rest: Reg<Bit>,
        /// One bit for each of the last six cycles in which the settings could have changed.
        settling: Reg<Bits<6>>,
        unsettled: Reg<Bit>,
        off_grid: Reg<Bit> = Reg::new(true),
        beat: Reg<Bit>,
        must_wait: Reg<Bit>,
        running: Signal<Local, Bit>,
        stopping: Signal<Local, Bit>,
        holding: Signal<Local, Bit>,
        rose: Signal<Local, Bit>,
        accept: Signal<Local, Bit>,
    }
}

ports!(FrameControl {
    power_good,
    run,
    abort,
    trigger,
    trigger_level,
    trigger_shaped,
    trigger_waits,
    cues,
    ready,
    powered,
    has_supply,
    safe,
    missed_trigger,
    host,
    orders,
    report,
});

impl Logic for FrameControl {
    #[hdl_gen]
    fn update(&mut self) {
        self.power_in.raw.next = self.power_good.val();
        self.run_in.raw.next = self.run.val();
        self.abort_in.raw.next = self.abort.val();
        self.trigger_in.raw.next = self.trigger.val();
        self.ready_seen.raw.next = self.armed.q.val();
        self.powered.next = self.power_in.level.val() & !self.host.val().off;
        self.running.next = self.run_in.level.val() & self.host.val().enable;

        comment!("An abort of a single cycle is stretched until the frame has ended.");
        self.stopping.next = self.abort_in.level.val()
            | self.host.val().abort
            | (self.cues.val().beat_missing & self.cues.val().by_beat)
            | (self.aborting.q.val() & self.report.val().busy);
        self.aborting.d.next = self.stopping.val();

        comment!("The hold lasts seven cycles longer than a change of settings, so that values");
        comment!("derived from the settings have time to follow.");
        self.settling.d.next =
            (self.settling.q.val() << 1) | bit_cast::<6, 1>(self.at_rest.q.val().into());
        self.unsettled.d.next = self.at_rest.q.val() | self.settling.q.val().any();
        self.holding.next = self.host.val().hold | self.unsettled.q.val();
        self.hold.d.next = self.holding.val();
        self.held.d.next = self.hold.q.val();
        self.at_rest.d.next =
            self.host.val().hold & self.hold.q.val() & self.held.q.val() & self.report.val().quiet;

        comment!("ready is delayed as much as trigger, so an edge is accepted if its sender saw");
        comment!("ready high.");
        self.trigger_level.next = self.trigger_in.level.val();
        self.trigger_before.d.next = self.trigger_shaped.val();
        self.rose.next = self.trigger_shaped.val() & !self.trigger_before.q.val();
        self.accept.next = ((self.rose.val() & self.ready_seen.level.val())
            | (self.host.val().trigger & self.armed.q.val()))
            & !self.triggered.q.val()
            & self.report.val().receptive;
        self.missed.d.next = (self.rose.val() | self.host.val().trigger)
            & self.report.val().edge_trigger
            & !self.accept.val();
        self.triggered.d.next = (self.triggered.q.val() | self.accept.val())
            & !self.report.val().started
            & !self.stopping.val()
            & self.powered.val();

        self.want.d.next = false;
        self.armed.d.next = false;
        if !self.stopping.val() & (!self.holding.val() | self.report.val().awaits_line) {
            self.want.d.next = !self.report.val().defer
                & ((self.triggered.q.val() & !self.cues.val().delaying)
                    | (self.running.val() & !self.report.val().edge_trigger));
            self.armed.d.next = (self.running.val() | self.report.val().awaits_line)
                & self.report.val().edge_trigger
                & self.report.val().flushed
                & self.report.val().receptive
                & !self.triggered.q.val()
                & !self.accept.val();
        }

        self.off_grid.d.next = !self.running.val()
            | self.stopping.val()
            | self.report.val().edge_trigger
            | self.host.val().off_grid;
        self.beat.d.next = self.cues.val().beat;
        self.must_wait.d.next = (self.cues.val().by_beat & !self.cues.val().beat)
            | (self.cues.val().by_level & !self.cues.val().released);

        self.trigger_waits.next = self.triggered.q.val();
        self.orders.next.off_grid = self.off_grid.q.val();
        self.orders.next.beat = self.beat.q.val();
        self.orders.next.untimed = self.cues.val().by_beat | self.cues.val().by_level;
        self.orders.next.may_end = !self.must_wait.q.val();
        self.ready.next = self.armed.q.val();
        self.orders.next.running = self.running.val();
        self.orders.next.want = self.want.q.val();
        self.orders.next.abort = self.aborting.q.val();
        self.orders.next.hold = self.hold.q.val();
        self.orders.next.park = self.host.val().park;
        self.safe.next = self.at_rest.q.val();
        self.missed_trigger.next = self.missed.q.val();
        self.has_supply.next = self.power_in.level.val();
    }
}
