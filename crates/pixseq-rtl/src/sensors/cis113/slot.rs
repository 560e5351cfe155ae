//! The order and length of a slot's row phases (Figures 10, 12 and 14, and the power-up sequence).

use pixseq_plan::Plan;
use pixseq_plan::sensors::cis113::{FETCH_TICKS, INTERVAL_BITS, SLOT_BITS, WAIT_BITS};

use crate::blocks::{PhaseTimer, phase_timer, timer_for};
use crate::hdl::*;

phases! {
    /// A slot's phases. One that is named after an interval lasts that long.
    as "phases";
    off,
    enable,
    idle,
    /// The rows are looked up.
    fetch,
    /// The 13 clocks of their addresses.
    shift,
    /// Until the clock edge that loads them.
    load,
    /// Also until PIX_LOAD_BUF has toggled.
    t1,
    t2,
    t3,
    shr,
    t4,
    tra,
    t5,
    shs,
    /// `t_rst_global`.
    drain,
    clear_tra,
    clear_t2,
    /// `t5`, after a clear.
    rest,
    /// Beside a slot's last phase, and then until the next slot starts.
    closing,
}

const LENGTHS: [&str; 10] =
    ["t1", "t2", "t3", "t_shr", "t4", "t_tra", "t5", "t_shs", "t_rst_global", "t_enable"];

design_block! {
    /// Steps through a slot. Each phase ends by itself and hands over to the next, so no setting can
    /// make pulses overlap or stop the sequence.
    pub(crate) struct Slot(plan: &Plan) as "slot" {
        pub clock: Signal<In, Domain>,
        pub t1: Signal<In, Bits<INTERVAL_BITS>>,
        pub t2: Signal<In, Bits<INTERVAL_BITS>>,
        pub t3: Signal<In, Bits<INTERVAL_BITS>>,
        pub t_shr: Signal<In, Bits<INTERVAL_BITS>>,
        pub t4: Signal<In, Bits<INTERVAL_BITS>>,
        pub t_tra: Signal<In, Bits<INTERVAL_BITS>>,
        pub t5: Signal<In, Bits<INTERVAL_BITS>>,
        pub t_shs: Signal<In, Bits<INTERVAL_BITS>>,
        pub t_rst_global: Signal<In, Bits<INTERVAL_BITS>>,
        pub t_enable: Signal<In, Bits<WAIT_BITS>>,
        pub slot_time: Signal<In, Bits<SLOT_BITS>>,
        pub simple: Signal<In, Bit>,
        pub overlapped: Signal<In, Bit>,
        pub interleave: Signal<In, Bit>,
        pub start_row: Signal<In, Bit>,
        pub start_scrub: Signal<In, Bit>,
        /// The settings are about to change, so the power-up must not begin.
        pub hold: Signal<In, Bit>,
        pub scrubbing: Signal<In, Bit>,
        /// The slot acts on every row, and needs no address.
        pub whole: Signal<In, Bit>,
        pub port_ready: Signal<In, Bit>,
        pub port_rising: Signal<In, Bit>,
        /// PIX_LOAD_BUF has toggled by the next tick, if it is going to.
        pub scan_opened: Signal<In, Bit>,
        pub scan_done: Signal<In, Bit>,
        pub adc_draining: Signal<In, Bit>,
        pub phase: Phase,
        /// Another slot can start after this tick.
        pub boundary: Signal<Out, Bit>,
        /// A scrub, or the second part of an interleaved slot.
        pub only_clears: Signal<Out, Bit>,
        /// The lookup for a slot's first part was done in the last tick.
        pub fetched: Signal<Out, Bit>,
        /// From the end of the read's transfer to the end of the clear.
        pub between_transfers: Signal<Out, Bit>,
        pub port_start: Signal<Out, Bit>,
        pub port_with_load: Signal<Out, Bit>,
        pub port_brief: Signal<Out, Bit>,
        fetch_ticks: Constant<Bits<3>> = Constant::new(FETCH_TICKS.into()),
        phases: Phases = Phases::new(),
        timer: PhaseTimer<WAIT_BITS, 10> = phase_timer(plan, LENGTHS),
        fetch_timer: Timer<3>,
        slot_timer: Timer<SLOT_BITS> = timer_for(plan, &["slot_time"]).at_least_two(),
        second_part: Reg<Bit>,
        /// `only_clears`, a tick late.
        clear_next: Reg<Bit>,
        /// The address has been sent in the slot before.
        ahead: Reg<Bit>,
        looked_up: Reg<Bit>,
        transferred: Reg<Bit>,
        /// The sensor's shift registers hold the addresses that this slot is to load.
        primed: Reg<Bit>,
        /// These hold when the timer is done.
        free: Signal<Local, Bit>,
        waking: Signal<Local, Bit>,
        starting: Signal<Local, Bit>,
        fetch_next: Signal<Local, Bit>,
        fetch_over: Signal<Local, Bit>,
        shift_over: Signal<Local, Bit>,
        t1_next: Signal<Local, Bit>,
        t1_over: Signal<Local, Bit>,
    }
}

impl Logic for Slot {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, phases, timer, fetch_timer, slot_timer);
        dff_setup!(self, clock, second_part, clear_next, ahead, looked_up, transferred, primed);
        Phase::link(&mut self.phase, &mut self.phases.now);
        self.only_clears.next = self.scrubbing.val() | self.second_part.q.val();
        self.clear_next.d.next = self.only_clears.val();
        self.ahead.d.next = self.overlapped.val() & !self.only_clears.val();

        self.free.next = self.phase.closing.val()
            & self.scan_done.val()
            & self.port_ready.val()
            & self.slot_timer.done.val()
            & !self.adc_draining.val();
        self.boundary.next = self.timer.done.val() & self.free.val();
        self.starting.next = self.free.val() & (self.start_row.val() | self.start_scrub.val());
        self.fetch_next.next = self.starting.val() | (self.phase.shs.val() & self.interleave.val());
        self.fetch_over.next =
            self.phase.fetch.val() & self.fetch_timer.done.val() & self.port_ready.val();
        self.shift_over.next = self.phase.shift.val()
            & self.port_ready.val()
            & (self.scan_done.val() | !self.simple.val());
        self.t1_next.next = (self.fetch_over.val() & self.whole.val())
            | (self.phase.load.val() & self.port_rising.val());
        self.t1_over.next = self.phase.t1.val() & self.scan_opened.val();

        self.waking.next = self.phase.off.val() & !self.hold.val();
        self.phases.advance.next = self.timer.done.val();
        self.phases.following.off.next = self.phase.off.val() & self.hold.val();
        self.phases.following.enable.next = self.waking.val();
        self.phases.following.idle.next = self.free.val() & !self.starting.val();
        self.phases.following.fetch.next =
            self.fetch_next.val() | (self.phase.fetch.val() & !self.fetch_over.val());
        self.phases.following.shift.next =
            (self.fetch_over.val() & !self.whole.val() & !self.ahead.q.val())
                | (self.phase.shift.val() & !self.shift_over.val());
        self.phases.following.load.next =
            (self.fetch_over.val() & !self.whole.val() & self.ahead.q.val())
                | self.shift_over.val()
                | (self.phase.load.val() & !self.port_rising.val());
        self.phases.following.t1.next =
            self.t1_next.val() | (self.phase.t1.val() & !self.scan_opened.val());
        self.phases.following.t2.next = self.t1_over.val() & !self.clear_next.q.val();
        self.phases.following.t3.next = self.phase.t2.val();
        self.phases.following.shr.next = self.phase.t3.val() & !self.whole.val();
        self.phases.following.t4.next = self.phase.shr.val();
        self.phases.following.tra.next =
            self.phase.t4.val() | (self.phase.t3.val() & self.whole.val());
        self.phases.following.t5.next = self.phase.tra.val();
        self.phases.following.shs.next = self.phase.t5.val() & !self.whole.val();
        self.phases.following.drain.next = self.phase.t5.val() & self.whole.val();
        self.phases.following.clear_tra.next = self.t1_over.val() & self.clear_next.q.val();
        self.phases.following.clear_t2.next = self.phase.clear_tra.val();
        self.phases.following.rest.next = self.phase.drain.val() | self.phase.clear_t2.val();
        self.phases.following.closing.next = self.waking.val()
            | self.phase.drain.val()
            | self.phase.clear_t2.val()
            | (self.phase.t5.val() & !self.whole.val() & !self.interleave.val())
            | (self.phase.closing.val() & !self.starting.val());

        comment!("Each length is chosen in the phase before its own.");
        self.timer.length[0].next = bit_cast::<WAIT_BITS, INTERVAL_BITS>(self.t1.val());
        self.timer.chosen[0].next = self.phase.fetch.val() | self.phase.load.val();
        self.timer.length[1].next = bit_cast::<WAIT_BITS, INTERVAL_BITS>(self.t2.val());
        self.timer.chosen[1].next =
            (self.phase.t1.val() & !self.clear_next.q.val()) | self.phase.clear_tra.val();
        self.timer.length[2].next = bit_cast::<WAIT_BITS, INTERVAL_BITS>(self.t3.val());
        self.timer.chosen[2].next = self.phase.t2.val();
        self.timer.length[3].next = bit_cast::<WAIT_BITS, INTERVAL_BITS>(self.t_shr.val());
        self.timer.chosen[3].next = self.phase.t3.val() & !self.whole.val();
        self.timer.length[4].next = bit_cast::<WAIT_BITS, INTERVAL_BITS>(self.t4.val());
        self.timer.chosen[4].next = self.phase.shr.val();
        self.timer.length[5].next = bit_cast::<WAIT_BITS, INTERVAL_BITS>(self.t_tra.val());
        self.timer.chosen[5].next = (self.phase.t1.val() & self.clear_next.q.val())
            | (self.phase.t3.val() & self.whole.val())
            | self.phase.t4.val();
        self.timer.length[6].next = bit_cast::<WAIT_BITS, INTERVAL_BITS>(self.t5.val());
        self.timer.chosen[6].next =
            self.phase.tra.val() | self.phase.drain.val() | self.phase.clear_t2.val();
        self.timer.length[7].next = bit_cast::<WAIT_BITS, INTERVAL_BITS>(self.t_shs.val());
        self.timer.chosen[7].next = self.phase.t5.val() & !self.whole.val();
        self.timer.length[8].next = bit_cast::<WAIT_BITS, INTERVAL_BITS>(self.t_rst_global.val());
        self.timer.chosen[8].next = self.phase.t5.val() & self.whole.val();
        self.timer.length[9].next = self.t_enable.val();
        self.timer.chosen[9].next = self.waking.val();
        self.timer.start.next = self.t1_next.val();
        self.timer.proceed.next = self.scan_opened.val() | !self.phase.t1.val();
        self.fetch_timer.start.next =
            self.timer.done.val() & self.fetch_next.val() & self.fetch_timer.done.val();
        self.fetch_timer.ticks.next = self.fetch_ticks.val();
        self.fetch_timer.pause.next = false;
        self.slot_timer.start.next = self.boundary.val() & self.start_row.val();
        self.slot_timer.ticks.next = self.slot_time.val();
        self.slot_timer.pause.next = false;

        if self.boundary.val() {
            self.second_part.d.next = false;
        } else if self.timer.done.val() & self.phase.shs.val() {
            self.second_part.d.next = self.interleave.val();
        }
        if self.timer.done.val() & self.phase.tra.val() {
            self.transferred.d.next = self.interleave.val() | self.whole.val();
        } else if self.timer.done.val() & (self.phase.clear_tra.val() | self.phase.drain.val()) {
            self.transferred.d.next = false;
        }

        comment!(
            "An address takes 13 clocks and one to load it, unless that is the next one's first."
        );
        self.port_start.next = (self.fetch_over.val() & !self.whole.val()) | self.shift_over.val();
        self.port_brief.next = self.phase.shift.val();
        self.port_with_load.next = self.port_brief.val() | self.primed.q.val();
        if self.phase.idle.val() | self.clear_next.q.val() {
            self.primed.d.next = false;
        } else if self.phase.load.val() {
            self.primed.d.next = self.ahead.q.val();
        }

        self.looked_up.d.next = self.fetch_over.val() & !self.clear_next.q.val();
        self.fetched.next = self.looked_up.q.val();
        self.between_transfers.next = self.transferred.q.val();
    }
}
