//! The part of the register interface that is the same for every sensor.

use pixseq_plan::Plan;

use super::axi::{AxiLite, AxiPort, Bus};
use super::common::Bank;
use super::shutdown::Shutdown;
use crate::blocks::{Counter, HostSide};
use crate::hdl::*;

design_block! {
    /// The AXI4-Lite port, the common registers and their counters, the commit and the shutdown.
    pub(crate) struct AxiHost(plan: &Plan, values: &dyn Fn(&str) -> u64) as "host" {
        pub clock: Signal<In, Domain>,
        pub s_axi: AxiLite,
        /// To the sensor's bank.
        pub bus: Bus,
        pub apply: Signal<Out, Bit>,
        pub touched: Signal<In, Bit>,
        pub limited: Signal<In, Bit>,
        pub control: HostSide,
        pub overflow: Signal<In, Bit>,
        pub clear_overflow: Signal<Out, Bit>,
        id: Constant<Bits<32>> = Constant::new(values("id").into()),
        sensor: Constant<Bits<32>> = Constant::new(values("sensor").into()),
        map_version: Constant<Bits<32>> = Constant::new(values("map_version").into()),
        clock_hz: Constant<Bits<32>> = Constant::new(values("clock_hz").into()),
        port: AxiPort = AxiPort::new(),
        common: Bank = Bank::new(values),
        shutdown: Shutdown = Shutdown::new(plan),
        pending: Reg<Bit>,
        applying: Reg<Bit>,
        frames: Counter = Counter::new(),
        missed: Counter = Counter::new(),
    }
}

impl Logic for AxiHost {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, port, common, shutdown, frames, missed);
        dff_setup!(self, clock, pending, applying);
        AxiLite::link(&mut self.s_axi, &mut self.port.s_axi);
        self.bus.address.next = self.port.bus.address.val();
        self.bus.write.next = self.port.bus.write.val();
        self.bus.data.next = self.port.bus.data.val();
        self.common.bus.address.next = self.port.bus.address.val();
        self.common.bus.write.next = self.port.bus.write.val();
        self.common.bus.data.next = self.port.bus.data.val();
        self.port.bus.word.next = self.common.bus.word.val() | self.bus.word.val();
        self.port.bus.mapped.next = self.common.bus.mapped.val() | self.bus.mapped.val();

        comment!(
            "Writing a setting withdraws a waiting commit, so half a change is never applied."
        );
        self.applying.d.next = self.pending.q.val() & self.control.safe.val() & !self.touched.val();
        self.pending.d.next = self.common.field.commit.val()
            | (self.pending.q.val() & !self.control.safe.val() & !self.touched.val());
        self.apply.next = self.applying.q.val();
        self.frames.count.next = self.control.finished.val();
        self.missed.count.next = self.control.missed.val();

        self.shutdown.power_off.next = self.common.field.power_off.val();
        self.shutdown.power_good.next = self.control.powered.val();
        self.shutdown.at_rest.next = self.control.safe.val();
        self.shutdown.parked.next = self.control.parked.val();
        self.control.park.next = self.shutdown.park.val();
        self.control.off.next = self.shutdown.off.val();

        self.control.enable.next = self.common.field.enable.val();
        self.control.trigger.next = self.common.field.trigger.val();
        self.control.abort.next = self.common.field.abort.val();
        self.control.hold.next = self.pending.q.val() | self.shutdown.closing.val();
        self.clear_overflow.next = self.common.field.clear_overflow.val();
        self.common.field.id.next = self.id.val();
        self.common.field.sensor.next = self.sensor.val();
        self.common.field.map_version.next = self.map_version.val();
        self.common.field.clock_hz.next = self.clock_hz.val();
        self.common.field.powered.next = self.control.powered.val();
        self.common.field.flushed.next = self.control.flushed.val();
        self.common.field.busy.next = self.control.busy.val();
        self.common.field.ready.next = self.control.ready.val();
        self.common.field.commit_pending.next = self.pending.q.val();
        self.common.field.overflow.next = self.overflow.val();
        self.common.field.off.next = self.shutdown.off.val() & self.control.powered.val();
        self.common.field.limited.next = self.limited.val();
        self.common.field.frames.next = self.frames.total.val();
        self.common.field.missed_triggers.next = self.missed.total.val();
    }
}
