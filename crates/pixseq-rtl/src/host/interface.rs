//! The part of the register interface that is the same for every sensor.

use super::axi::{AxiLite, AxiPort, Bus};
use super::commits::Commits;
use super::common::{Commands, Status};
use super::shutdown::Shutdown;
use crate::blocks::{Counter, FrameReport, HostOrders};
use crate::hdl::*;

design_block! {
    /// Connects AXI4-Lite to the two banks of registers, and carries out what the common registers
    /// ask for: commits, the shutdown, and the counts of frames and missed triggers.
    pub(crate) struct AxiHost(plan: &Plan, period_address: u32) as "host_interface" {
        pub s_axi: AxiLite,
        pub bus: Signal<Out, Bus>,
        /// The answer of the common registers: their word at the address, and whether they have one.
        pub common_word: Signal<In, Bits<32>>,
        pub common_mapped: Signal<In, Bit>,
        /// The answer of the sensor's registers.
        pub sensor_word: Signal<In, Bits<32>>,
        pub sensor_mapped: Signal<In, Bit>,
        /// From the common registers.
        pub commands: Signal<In, Commands>,
        /// To the common registers.
        pub status: Signal<Out, Status>,
        /// High for one cycle to make every shadowed setting active.
        pub apply: Signal<Out, Bit>,
        /// With that: the commit changes the period.
        pub retimed: Signal<Out, Bit>,
        /// High for one cycle as a commit is complete. Every frame that starts later has its settings.
        pub committed: Signal<Out, Bit>,
        /// The next commit must be carried out, even if it changes no setting.
        pub needs_commit: Signal<In, Bit>,
        /// A setting is being written.
        pub touched: Signal<In, Bit>,
        /// Some setting has been held at a limit since the last commit.
        pub limited: Signal<In, Bit>,
        pub host: Signal<Out, HostOrders>,
        pub report: Signal<In, FrameReport>,
        /// The readout is at rest and `host_hold` keeps it there, so the settings may change.
        pub safe: Signal<In, Bit>,
        /// High for one cycle after a trigger that took no frame.
        pub missed_trigger: Signal<In, Bit>,
        /// power_good, after its synchroniser.
        pub has_supply: Signal<In, Bit>,
        /// A trigger would be accepted.
        pub ready: Signal<In, Bit>,
        /// The pixel stream has dropped a beat.
        pub overflow: Signal<In, Bit>,

        port: AxiPort = AxiPort::new(),
        shutdown: Shutdown = Shutdown::new(plan),
        commits: Commits = Commits::new(period_address),
        frames: Counter = Counter::new(),
        missed: Counter = Counter::new(),
        lost: Reg<Bits<16>>,
    }
}

ports!(AxiHost {
    s_axi.awvalid, s_axi.awready, s_axi.awaddr, s_axi.awprot, s_axi.wvalid, s_axi.wready,
    s_axi.wdata, s_axi.wstrb, s_axi.bvalid, s_axi.bready, s_axi.bresp, s_axi.arvalid,
    s_axi.arready, s_axi.araddr, s_axi.arprot, s_axi.rvalid, s_axi.rready, s_axi.rdata,
    s_axi.rresp, bus, common_word, common_mapped, sensor_word, sensor_mapped, commands, status,
    apply, retimed, committed, needs_commit, touched, limited, host, report, safe, missed_trigger, has_supply, ready, overflow,
});

impl Logic for AxiHost {
    #[hdl_gen]
    fn update(&mut self) {
        AxiLite::link(&mut self.s_axi, &mut self.port.s_axi);
        self.bus.next = self.port.bus.val();
        self.port.word.next = self.common_word.val() | self.sensor_word.val();
        self.port.mapped.next = self.common_mapped.val() | self.sensor_mapped.val();

        self.commits.bus.next = self.port.bus.val();
        self.commits.word.next = self.sensor_word.val();
        self.commits.touched.next = self.touched.val();
        self.commits.commit.next = self.commands.val().commit;
        self.commits.needed.next = self.needs_commit.val();
        self.commits.safe.next = self.safe.val();
        self.apply.next = self.commits.apply.val();
        self.retimed.next = self.commits.retimed.val();
        self.committed.next = self.commits.committed.val();

        self.frames.count.next = self.report.val().finished;
        self.missed.count.next = self.missed_trigger.val();
        if self.report.val().lost {
            self.lost.d.next = self.lost.q.val() + 1;
        }

        self.shutdown.power_off.next = self.commands.val().power_off;
        self.shutdown.power_good.next = self.has_supply.val();
        self.shutdown.at_rest.next = self.safe.val();
        self.shutdown.parked.next = self.report.val().parked;

        self.host.next.enable = self.commands.val().enable;
        self.host.next.trigger = self.commands.val().trigger;
        self.host.next.abort = self.commands.val().abort;
        self.host.next.hold = self.commits.waiting.val() | self.shutdown.closing.val();
        self.host.next.off_grid = self.retimed.val() | self.shutdown.closing.val();
        self.host.next.park = self.shutdown.park.val();
        self.host.next.off = self.shutdown.off.val();

        self.status.next.powered = self.has_supply.val();
        self.status.next.flushed = self.report.val().flushed;
        self.status.next.busy = self.report.val().busy;
        self.status.next.ready = self.ready.val();
        self.status.next.commit_pending = self.commits.waiting.val();
        self.status.next.overflow = self.overflow.val();
        self.status.next.off = self.shutdown.off.val() & self.has_supply.val();
        self.status.next.limited = self.limited.val();
        self.status.next.frames = self.frames.total.val();
        self.status.next.lost_frames = self.lost.q.val();
        self.status.next.missed_triggers = self.missed.total.val();
    }
}
