//! The shutdown that the host asks for, and the restart after it.

use pixseq_spec::Seconds;

use crate::blocks::timer_of;
use crate::hdl::*;

/// The time between a shutdown's two steps, and the least time from its end to a restart. No
/// datasheet gives a figure. This one is far longer than the skew between level shifters.
const STEP: Seconds = Seconds::us(1);

design_block! {
    /// Shuts the sensor down in two steps. When the sensor is at rest, the readout first parks it:
    /// it takes down the pins that the datasheet wants first. One microsecond later the readout is
    /// reset, which puts every pin at its idle level. Once parking has begun, the shutdown runs to
    /// its end.
    pub(crate) struct Shutdown(plan: &Plan) as "shutdown" {
        /// The host asks for a shutdown.
        pub power_off: Signal<In, Bit>,
        pub power_good: Signal<In, Bit>,
        /// No frame or sequence is in progress, and none will start while `closing` is high.
        pub at_rest: Signal<In, Bit>,
        /// The readout has taken the first step.
        pub parked: Signal<In, Bit>,
        /// Nothing new may start.
        pub closing: Signal<Out, Bit>,
        /// Orders the first step.
        pub park: Signal<Out, Bit>,
        /// Orders the second step.
        pub off: Signal<Out, Bit>,
        step_ticks: Constant<Bits<9>> = Constant::new(plan.clock.at_least(STEP).0.to_bits()),
        timer: Timer<9> = timer_of(plan.clock.at_least(STEP).0),
        stopping: Reg<Bit>,
        parking: Reg<Bit>,
        /// The sensor is parked, and the timer counts the gap before the second step.
        pausing: Reg<Bit>,
        is_off: Reg<Bit>,
        start_pause: Signal<Local, Bit>,
        turn_off: Signal<Local, Bit>,
    }
}

impl Logic for Shutdown {
    #[hdl_gen]
    fn update(&mut self) {
        self.stopping.d.next = self.power_off.val()
            | (self.stopping.q.val() & self.at_rest.val() & !self.is_off.q.val())
            | self.parking.q.val();
        self.start_pause.next = self.parking.q.val() & self.parked.val() & !self.pausing.q.val();
        comment!("Without power_good the pins are idle already, so there is nothing to wait for.");
        self.turn_off.next = (self.pausing.q.val() & self.timer.done.val())
            | (self.stopping.q.val() & !self.power_good.val() & !self.is_off.q.val());
        self.timer.start.next =
            self.timer.done.val() & (self.start_pause.val() | self.turn_off.val());
        self.timer.ticks.next = self.step_ticks.val();
        self.timer.pause.next = false;

        if self.turn_off.val() {
            self.parking.d.next = false;
            self.pausing.d.next = false;
            self.is_off.d.next = true;
        } else if self.is_off.q.val() {
            self.is_off.d.next = self.stopping.q.val() | !self.timer.done.val();
        } else if self.start_pause.val() {
            self.pausing.d.next = true;
        } else if self.stopping.q.val() & self.at_rest.val() {
            self.parking.d.next = true;
        }

        self.closing.next = self.stopping.q.val();
        self.park.next = self.parking.q.val();
        self.off.next = self.is_off.q.val();
    }
}
