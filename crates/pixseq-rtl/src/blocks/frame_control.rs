//! Decides when a frame may start, and when settings may change.

use super::synchroniser::Synchroniser;
use crate::hdl::*;

bundle! {
    /// Between the registers, or the constants that stand in for them, and [`FrameControl`].
    HostSide -> ControlSide;
    forward {
        /// Works like `run`; both must be high.
        enable: Bit,
        /// One tick.
        trigger: Bit,
        /// One tick.
        abort: Bit,
        /// Start nothing more: new settings, or a shutdown, are waiting.
        hold: Bit,
        /// The first step of a shutdown. Only after `safe`, and with `hold`.
        park: Bit,
        /// Its second step, which is like a loss of power.
        off: Bit,
    }
    back {
        /// While `hold` is high, the readout is at rest and the settings may change now.
        safe: Bit,
        parked: Bit,
        /// One tick for a trigger that took no frame.
        missed: Bit,
        /// One tick for a frame read to its end.
        finished: Bit,
        powered: Bit,
        flushed: Bit,
        busy: Bit,
        ready: Bit,
    }
}

bundle! {
    /// Between [`FrameControl`] and a sensor's readout.
    FrameLink -> FrameOrders;
    forward {
        /// `run` and the host's enable.
        running: Bit,
        /// A frame may start.
        want: Bit,
        /// End the frame at the next safe point. Stays high until nothing is `busy`.
        abort: Bit,
        /// Start nothing after this tick: the settings are about to change, or a shutdown is coming.
        hold: Bit,
        /// Take down the pins that go first in a shutdown. It comes only while `quiet`, with `hold`.
        park: Bit,
    }
    back {
        /// Frames start on a trigger.
        edge_trigger: Bit,
        /// One tick as a frame starts.
        started: Bit,
        /// One tick as a frame has been read to its end.
        finished: Bit,
        /// The power-up sequence is over.
        flushed: Bit,
        /// A frame is being exposed or read.
        busy: Bit,
        /// A trigger could be acted on.
        receptive: Bit,
        /// The frame needs a trigger for its next line, even if `run` is low or a commit waits.
        awaits_line: Bit,
        /// Something else goes first, so `want` is to be low.
        defer: Bit,
        /// No setting is in use.
        quiet: Bit,
        /// With `park`: those pins are down from the next tick.
        parked: Bit,
    }
}

design_block! {
    /// Turns power_good, run, abort, trigger and the host's commands into orders for the readout.
    pub(crate) struct FrameControl() as "frame_control" {
        pub clock: Signal<In, Domain>,
        pub power_good: Signal<In, Bit>,
        pub run: Signal<In, Bit>,
        pub abort: Signal<In, Bit>,
        pub trigger: Signal<In, Bit>,
        pub ready: Signal<Out, Bit>,
        /// power_good is high, and the host has not shut the sensor down.
        pub powered: Signal<Out, Bit>,
        pub host: ControlSide,
        pub frame: FrameLink,
        power_in: Synchroniser = Synchroniser::new(),
        run_in: Synchroniser = Synchroniser::new(),
        abort_in: Synchroniser = Synchroniser::new(),
        trigger_in: Synchroniser = Synchroniser::new(),
        ready_seen: Synchroniser = Synchroniser::new(),
        trigger_before: Reg<Bit>,
        armed: Reg<Bit>,
        triggered: Reg<Bit>,
        missed: Reg<Bit>,
        want: Reg<Bit>,
        aborting: Reg<Bit>,
        hold: Reg<Bit>,
        held: Reg<Bit>,
        safe: Reg<Bit>,
        settling: Reg<Bits<6>>,
        unsettled: Reg<Bit>,
        running: Signal<Local, Bit>,
        stopping: Signal<Local, Bit>,
        holding: Signal<Local, Bit>,
        rose: Signal<Local, Bit>,
        accept: Signal<Local, Bit>,
    }
}

impl Logic for FrameControl {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, power_in, run_in, abort_in, trigger_in, ready_seen);
        dff_setup!(
            self,
            clock,
            trigger_before,
            armed,
            triggered,
            missed,
            want,
            aborting,
            hold,
            held,
            safe,
            settling,
            unsettled
        );
        self.power_in.raw.next = self.power_good.val();
        self.run_in.raw.next = self.run.val();
        self.abort_in.raw.next = self.abort.val();
        self.trigger_in.raw.next = self.trigger.val();
        self.ready_seen.raw.next = self.armed.q.val();
        self.powered.next = self.power_in.level.val() & !self.host.off.val();
        self.running.next = self.run_in.level.val() & self.host.enable.val();

        comment!("An abort of one tick lasts until the frame has ended.");
        self.stopping.next = self.abort_in.level.val()
            | self.host.abort.val()
            | (self.aborting.q.val() & self.frame.busy.val());
        self.aborting.d.next = self.stopping.val();

        comment!(
            "The hold outlasts a change of settings by seven ticks, for what is derived from them."
        );
        self.settling.d.next =
            (self.settling.q.val() << 1) | bit_cast::<6, 1>(self.safe.q.val().into());
        self.unsettled.d.next = self.safe.q.val() | self.settling.q.val().any();
        self.holding.next = self.host.hold.val() | self.unsettled.q.val();
        self.hold.d.next = self.holding.val();
        self.held.d.next = self.hold.q.val();
        self.safe.d.next =
            self.host.hold.val() & self.hold.q.val() & self.held.q.val() & self.frame.quiet.val();

        comment!(
            "ready is delayed as much as trigger, so an edge is judged by what its sender saw."
        );
        self.trigger_before.d.next = self.trigger_in.level.val();
        self.rose.next = self.trigger_in.level.val() & !self.trigger_before.q.val();
        self.accept.next = ((self.rose.val() & self.ready_seen.level.val())
            | (self.host.trigger.val() & self.armed.q.val()))
            & !self.triggered.q.val()
            & self.frame.receptive.val();
        self.missed.d.next = (self.rose.val() | self.host.trigger.val())
            & self.frame.edge_trigger.val()
            & !self.accept.val();
        self.triggered.d.next = (self.triggered.q.val() | self.accept.val())
            & !self.frame.started.val()
            & !self.stopping.val()
            & self.powered.val();

        self.want.d.next = false;
        self.armed.d.next = false;
        if !self.stopping.val() & (!self.holding.val() | self.frame.awaits_line.val()) {
            self.want.d.next = !self.frame.defer.val()
                & (self.triggered.q.val() | (self.running.val() & !self.frame.edge_trigger.val()));
            self.armed.d.next = (self.running.val() | self.frame.awaits_line.val())
                & self.frame.edge_trigger.val()
                & self.frame.flushed.val()
                & self.frame.receptive.val()
                & !self.triggered.q.val()
                & !self.accept.val();
        }

        self.ready.next = self.armed.q.val();
        self.frame.running.next = self.running.val();
        self.frame.want.next = self.want.q.val();
        self.frame.abort.next = self.aborting.q.val();
        self.frame.hold.next = self.hold.q.val();
        self.frame.park.next = self.host.park.val();
        self.host.parked.next = self.frame.parked.val();
        self.host.safe.next = self.safe.q.val();
        self.host.missed.next = self.missed.q.val();
        self.host.finished.next = self.frame.finished.val();
        self.host.powered.next = self.power_in.level.val();
        self.host.flushed.next = self.frame.flushed.val();
        self.host.busy.next = self.frame.busy.val();
        self.host.ready.next = self.armed.q.val();
    }
}
