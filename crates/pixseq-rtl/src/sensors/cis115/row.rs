//! The order and length of a row's phases (Figure 6, Table 4 and the power-up sequence).

use pixseq_plan::Plan;
use pixseq_plan::sensors::cis115::{INTERVAL_BITS, WAIT_BITS};
use pixseq_spec::sensors::cis115::SENSOR;

use super::COLUMN_BITS;
use crate::blocks::timer_for;
use crate::hdl::*;

/// Each phase lasts the interval that it is named after.
#[derive(Copy, Clone, Debug, PartialEq, LogicState)]
pub(crate) enum Phase {
    Off,
    Enable,
    Idle,
    T1,
    T2,
    T3,
    Shr,
    T4,
    Tra,
    T5,
    Shs,
    T6,
    T7,
    T9,
    /// In place of `T1` to `T9` when an address is only held.
    Start,
    /// Once per column address.
    Data,
    T10,
    /// Until t8 has passed and the ADC has finished.
    Drain,
    ClearT1,
    ClearTra,
    ClearT2,
    ClearT3,
}

design_block! {
    /// Steps through a row. The pins are decoded from the one phase that is active and one timer
    /// ends every phase, so no setting can make pulses overlap or stop the sequence.
    pub(crate) struct Row(plan: &Plan) as "row" {
        pub clock: Signal<In, Domain>,
        pub t1: Signal<In, Bits<INTERVAL_BITS>>,
        pub t2: Signal<In, Bits<INTERVAL_BITS>>,
        pub t3: Signal<In, Bits<INTERVAL_BITS>>,
        pub t_shr: Signal<In, Bits<INTERVAL_BITS>>,
        pub t4: Signal<In, Bits<INTERVAL_BITS>>,
        pub t_tra: Signal<In, Bits<INTERVAL_BITS>>,
        pub t5: Signal<In, Bits<INTERVAL_BITS>>,
        pub t_shs: Signal<In, Bits<INTERVAL_BITS>>,
        pub t6: Signal<In, Bits<INTERVAL_BITS>>,
        pub t7: Signal<In, Bits<INTERVAL_BITS>>,
        pub t8: Signal<In, Bits<INTERVAL_BITS>>,
        pub t9: Signal<In, Bits<INTERVAL_BITS>>,
        pub t_data: Signal<In, Bits<INTERVAL_BITS>>,
        pub t10: Signal<In, Bits<INTERVAL_BITS>>,
        pub t_enable: Signal<In, Bits<WAIT_BITS>>,
        pub t_start: Signal<In, Bits<WAIT_BITS>>,
        /// Column addresses after the first.
        pub steps: Signal<In, Bits<COLUMN_BITS>>,
        pub held: Signal<In, Bit>,
        pub interleave: Signal<In, Bit>,
        pub start_row: Signal<In, Bit>,
        pub start_scrub: Signal<In, Bit>,
        pub adc_busy: Signal<In, Bit>,
        pub phase: Signal<Out, Phase>,
        /// Another row can start after this tick.
        pub boundary: Signal<Out, Bit>,
        /// From the end of the read's transfer to the end of the clear's.
        pub between_transfers: Signal<Out, Bit>,
        /// The columns come next.
        pub before_columns: Signal<Out, Bit>,
        /// The next tick is on the next column.
        pub advance: Signal<Out, Bit>,
        /// A column's first tick.
        pub pixel: Signal<Out, Bit>,
        pub last_pixel: Signal<Out, Bit>,
        timer: Timer<WAIT_BITS> = timer_for(plan, &SENSOR.intervals.iter().map(|interval| interval.key).collect::<Vec<_>>()),
        t8_timer: Timer<INTERVAL_BITS> = timer_for(plan, &["t8"]),
        state: Reg<Phase>,
        steps_left: Reg<Bits<COLUMN_BITS>>,
        last_step: Reg<Bit>,
        new_pixel: Reg<Bit>,
        transferred: Reg<Bit>,
        draining: Signal<Local, Bit>,
        drained: Signal<Local, Bit>,
        /// The length of the phase that comes next, unless that is `Enable` or `Start`.
        interval: Signal<Local, Bits<INTERVAL_BITS>>,
        following: Signal<Local, Phase>,
    }
}

impl Logic for Row {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, timer, t8_timer);
        dff_setup!(self, clock, state, steps_left, last_step, new_pixel, transferred);

        comment!("The phase that follows each, and how long it lasts.");
        self.following.next = Phase::Idle;
        self.interval.next = self.t1.val();
        match self.state.q.val() {
            Phase::Off => self.following.next = Phase::Enable,
            Phase::T1 => {
                self.following.next = Phase::T2;
                self.interval.next = self.t2.val();
            }
            Phase::T2 => {
                self.following.next = Phase::T3;
                self.interval.next = self.t3.val();
            }
            Phase::T3 => {
                self.following.next = Phase::Shr;
                self.interval.next = self.t_shr.val();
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
                self.following.next = Phase::Shs;
                self.interval.next = self.t_shs.val();
            }
            Phase::Shs => {
                self.following.next = Phase::T6;
                self.interval.next = self.t6.val();
            }
            Phase::T6 => {
                self.following.next = Phase::T7;
                self.interval.next = self.t7.val();
            }
            Phase::T7 => {
                self.following.next = Phase::T9;
                self.interval.next = self.t9.val();
            }
            Phase::T9 => {
                self.following.next = Phase::Data;
                self.interval.next = self.t_data.val();
            }
            Phase::Start => {
                self.following.next = Phase::Data;
                self.interval.next = self.t_data.val();
            }
            Phase::Data => {
                if self.last_step.q.val() {
                    self.following.next = Phase::T10;
                    self.interval.next = self.t10.val();
                } else {
                    self.following.next = Phase::Data;
                    self.interval.next = self.t_data.val();
                }
            }
            Phase::T10 => self.following.next = Phase::Drain,
            Phase::Drain => self.following.next = Phase::Drain,
            Phase::ClearT1 => {
                self.following.next = Phase::ClearTra;
                self.interval.next = self.t_tra.val();
            }
            Phase::ClearTra => {
                self.following.next = Phase::ClearT2;
                self.interval.next = self.t2.val();
            }
            Phase::ClearT2 => {
                self.following.next = Phase::ClearT3;
                self.interval.next = self.t3.val();
            }
            _ => {}
        }

        self.draining.next =
            (self.state.q.val() == Phase::T10) | (self.state.q.val() == Phase::Drain);
        self.drained.next = self.draining.val() & self.t8_timer.done.val() & !self.adc_busy.val();
        self.boundary.next = self.timer.done.val()
            & ((self.state.q.val() == Phase::Enable)
                | (self.state.q.val() == Phase::Idle)
                | (self.state.q.val() == Phase::ClearT3)
                | (self.drained.val() & !self.interleave.val()));

        self.timer.pause.next = false;
        comment!("Idle and Drain have no length of their own: in them the timer stays done.");
        self.timer.start.next = false;
        if self.boundary.val() {
            self.timer.start.next = self.start_row.val() | self.start_scrub.val();
            if self.start_scrub.val() {
                self.state.d.next = Phase::ClearT1;
            } else if !self.start_row.val() {
                self.state.d.next = Phase::Idle;
            } else if self.held.val() {
                self.state.d.next = Phase::Start;
            } else {
                self.state.d.next = Phase::T1;
            }
        } else if self.timer.done.val() & self.drained.val() {
            self.timer.start.next = true;
            self.state.d.next = Phase::ClearT1;
        } else if self.timer.done.val() {
            self.timer.start.next = !self.draining.val();
            self.state.d.next = self.following.val();
        }
        if self.state.q.val() == Phase::Off {
            self.timer.ticks.next = self.t_enable.val();
        } else if self.boundary.val() & self.held.val() & !self.start_scrub.val() {
            self.timer.ticks.next = self.t_start.val();
        } else {
            self.timer.ticks.next = bit_cast::<WAIT_BITS, INTERVAL_BITS>(self.interval.val());
        }

        comment!("t8 runs beside the columns, and matters only if it is longer than they are.");
        self.t8_timer.start.next = self.timer.done.val() & (self.state.q.val() == Phase::T6);
        self.t8_timer.ticks.next = self.t8.val();
        self.t8_timer.pause.next = false;

        self.before_columns.next =
            (self.state.q.val() == Phase::T9) | (self.state.q.val() == Phase::Start);
        self.advance.next =
            self.timer.done.val() & (self.state.q.val() == Phase::Data) & !self.last_step.q.val();
        self.new_pixel.d.next =
            self.advance.val() | (self.timer.done.val() & self.before_columns.val());
        if self.before_columns.val() {
            self.steps_left.d.next = self.steps.val();
            self.last_step.d.next = self.steps.val() == 0;
        } else if self.advance.val() {
            self.steps_left.d.next = self.steps_left.q.val() - 1;
            self.last_step.d.next = self.steps_left.q.val() == 1;
        }

        if self.timer.done.val() & (self.state.q.val() == Phase::Tra) {
            self.transferred.d.next = self.interleave.val();
        } else if self.timer.done.val() & (self.state.q.val() == Phase::ClearTra) {
            self.transferred.d.next = false;
        }

        self.phase.next = self.state.q.val();
        self.between_transfers.next = self.transferred.q.val();
        self.pixel.next = self.new_pixel.q.val();
        self.last_pixel.next = self.last_step.q.val();
    }
}
