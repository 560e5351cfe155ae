//! The order and length of a slot's row phases (Figures 10, 12 and 14, and the power-up sequence).

use pixseq_plan::Plan;
use pixseq_plan::sensors::cis113::{FETCH_TICKS, INTERVAL_BITS, SLOT_BITS, WAIT_BITS};
use pixseq_spec::sensors::cis113::SENSOR;

use crate::blocks::timer_for;
use crate::hdl::*;

/// A phase that is named after an interval lasts that long.
#[derive(Copy, Clone, Debug, PartialEq, LogicState)]
pub(crate) enum Phase {
    Off,
    Enable,
    Idle,
    /// The rows are looked up.
    Fetch,
    /// The 13 clocks of their addresses.
    Shift,
    /// Until the clock edge that loads them.
    Load,
    /// Also until PIX_LOAD_BUF has toggled.
    T1,
    T2,
    T3,
    Shr,
    T4,
    Tra,
    T5,
    Shs,
    /// `t_rst_global`.
    Drain,
    ClearTra,
    ClearT2,
    /// `t5`, after a clear.
    Rest,
    /// Until the columns, the address port and the ADC have finished.
    Wait,
}

design_block! {
    /// Steps through a slot. The pixel pins are decoded from the one phase that is active, and each
    /// phase ends by itself, so no setting can make pulses overlap or stop the sequence.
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
        pub scrubbing: Signal<In, Bit>,
        /// The slot acts on every row, and needs no address.
        pub whole: Signal<In, Bit>,
        pub port_ready: Signal<In, Bit>,
        pub port_rising: Signal<In, Bit>,
        /// PIX_LOAD_BUF has toggled by the next tick, if it is going to.
        pub scan_opened: Signal<In, Bit>,
        pub scan_done: Signal<In, Bit>,
        pub adc_draining: Signal<In, Bit>,
        pub phase: Signal<Out, Phase>,
        /// Another slot can start after this tick.
        pub boundary: Signal<Out, Bit>,
        /// A scrub, or the second part of an interleaved slot.
        pub only_clears: Signal<Out, Bit>,
        /// The lookup for a slot's first part is done.
        pub fetched: Signal<Out, Bit>,
        /// From the end of the read's transfer to the end of the clear.
        pub between_transfers: Signal<Out, Bit>,
        pub port_start: Signal<Out, Bit>,
        pub port_with_load: Signal<Out, Bit>,
        pub port_brief: Signal<Out, Bit>,
        fetch_ticks: Constant<Bits<INTERVAL_BITS>> = Constant::new(FETCH_TICKS.into()),
        timer: Timer<WAIT_BITS> = timer_for(plan, &SENSOR.intervals.iter().map(|interval| interval.key).collect::<Vec<_>>()),
        slot_timer: Timer<SLOT_BITS> = timer_for(plan, &["slot_time"]),
        state: Reg<Phase>,
        second_part: Reg<Bit>,
        transferred: Reg<Bit>,
        /// The sensor's shift registers hold the addresses that this slot is to load.
        primed: Reg<Bit>,
        following: Signal<Local, Phase>,
        /// The length of the phase that comes next. Those that wait for something else take 0.
        interval: Signal<Local, Bits<INTERVAL_BITS>>,
        /// What the phase waits for besides its time.
        allowed: Signal<Local, Bit>,
        ending: Signal<Local, Bit>,
    }
}

impl Logic for Slot {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, timer, slot_timer);
        dff_setup!(self, clock, state, second_part, transferred, primed);
        self.only_clears.next = self.scrubbing.val() | self.second_part.q.val();

        comment!(
            "The phase that follows each, and how long it lasts. Wait stands for the slot's end."
        );
        self.following.next = Phase::Wait;
        self.interval.next = 0.into();
        self.allowed.next = true;
        match self.state.q.val() {
            Phase::Off => self.following.next = Phase::Enable,
            Phase::Fetch => {
                self.allowed.next = self.port_ready.val();
                if self.whole.val() {
                    self.following.next = Phase::T1;
                    self.interval.next = self.t1.val();
                } else if self.overlapped.val() & !self.only_clears.val() {
                    self.following.next = Phase::Load;
                } else {
                    self.following.next = Phase::Shift;
                }
            }
            Phase::Shift => {
                self.allowed.next =
                    self.port_ready.val() & (self.scan_done.val() | !self.simple.val());
                self.following.next = Phase::Load;
            }
            Phase::Load => {
                self.allowed.next = self.port_rising.val();
                self.following.next = Phase::T1;
                self.interval.next = self.t1.val();
            }
            Phase::T1 => {
                self.allowed.next = self.scan_opened.val();
                if self.only_clears.val() {
                    self.following.next = Phase::ClearTra;
                    self.interval.next = self.t_tra.val();
                } else {
                    self.following.next = Phase::T2;
                    self.interval.next = self.t2.val();
                }
            }
            Phase::T2 => {
                self.following.next = Phase::T3;
                self.interval.next = self.t3.val();
            }
            Phase::T3 => {
                if self.whole.val() {
                    self.following.next = Phase::Tra;
                    self.interval.next = self.t_tra.val();
                } else {
                    self.following.next = Phase::Shr;
                    self.interval.next = self.t_shr.val();
                }
            }
            Phase::Shr => {
                self.following.next = Phase::T4;
                self.interval.next = self.t4.val();
            }
            Phase::T4 => {
                self.following.next = Phase::Tra;
                self.interval.next = self.t_tra.val();
            }
            Phase::Tra => {
                self.following.next = Phase::T5;
                self.interval.next = self.t5.val();
            }
            Phase::T5 => {
                if self.whole.val() {
                    self.following.next = Phase::Drain;
                    self.interval.next = self.t_rst_global.val();
                } else {
                    self.following.next = Phase::Shs;
                    self.interval.next = self.t_shs.val();
                }
            }
            Phase::Shs => {
                if self.interleave.val() {
                    self.following.next = Phase::Fetch;
                    self.interval.next = self.fetch_ticks.val();
                }
            }
            Phase::Drain => {
                self.following.next = Phase::Rest;
                self.interval.next = self.t5.val();
            }
            Phase::ClearTra => {
                self.following.next = Phase::ClearT2;
                self.interval.next = self.t2.val();
            }
            Phase::ClearT2 => {
                self.following.next = Phase::Rest;
                self.interval.next = self.t5.val();
            }
            _ => {}
        }
        self.ending.next = self.timer.done.val() & self.allowed.val();
        self.boundary.next = self.timer.done.val()
            & (self.following.val() == Phase::Wait)
            & self.scan_done.val()
            & self.port_ready.val()
            & self.slot_timer.done.val()
            & !self.adc_draining.val();

        self.timer.pause.next = false;
        if self.boundary.val() {
            self.timer.start.next = self.start_row.val() | self.start_scrub.val();
            self.timer.ticks.next = bit_cast::<WAIT_BITS, INTERVAL_BITS>(self.fetch_ticks.val());
        } else if self.state.q.val() == Phase::Off {
            self.timer.start.next = true;
            self.timer.ticks.next = self.t_enable.val();
        } else {
            self.timer.start.next = self.ending.val();
            self.timer.ticks.next = bit_cast::<WAIT_BITS, INTERVAL_BITS>(self.interval.val());
        }
        if self.boundary.val() & (self.start_row.val() | self.start_scrub.val()) {
            self.state.d.next = Phase::Fetch;
        } else if self.boundary.val() {
            self.state.d.next = Phase::Idle;
        } else if self.ending.val() {
            self.state.d.next = self.following.val();
        }
        self.slot_timer.start.next = self.boundary.val() & self.start_row.val();
        self.slot_timer.ticks.next = self.slot_time.val();
        self.slot_timer.pause.next = false;

        if self.boundary.val() {
            self.second_part.d.next = false;
        } else if self.ending.val() & (self.state.q.val() == Phase::Shs) {
            self.second_part.d.next = self.interleave.val();
        }
        if self.ending.val() & (self.state.q.val() == Phase::Tra) {
            self.transferred.d.next = self.interleave.val() | self.whole.val();
        } else if self.ending.val()
            & ((self.state.q.val() == Phase::ClearTra) | (self.state.q.val() == Phase::Drain))
        {
            self.transferred.d.next = false;
        }

        comment!(
            "An address takes 13 clocks and one to load it, unless that is the next one's first."
        );
        self.port_start.next = self.ending.val()
            & ((self.following.val() == Phase::Shift) | (self.following.val() == Phase::Load));
        self.port_brief.next = self.state.q.val() == Phase::Shift;
        self.port_with_load.next = self.port_brief.val() | self.primed.q.val();
        if self.boundary.val() & !self.start_row.val() {
            self.primed.d.next = false;
        } else if self.port_start.val() {
            self.primed.d.next = self.overlapped.val() & !self.only_clears.val();
        }

        self.phase.next = self.state.q.val();
        self.fetched.next =
            self.ending.val() & (self.state.q.val() == Phase::Fetch) & !self.only_clears.val();
        self.between_transfers.next = self.transferred.q.val();
    }
}
