//! The order and length of a row's phases (Figure 6, Table 4 and the power-up sequence).

use pixseq_plan::sensors::cis115::{INTERVAL_BITS, Sequence, WAIT_BITS};
use pixseq_plan::{Control, Plan};
use pixseq_spec::Ticks;

use super::COLUMN_BITS;
use crate::blocks::{PhaseTimer, phase_timer, timer_for};
use crate::hdl::*;

phases! {
    /// A row's phases. Each lasts the interval that it is named after.
    as "phases";
    off,
    /// Until a row starts: after `t_enable`, or `t3` after a clear, or at once.
    rest,
    t1,
    t2,
    t3,
    shr,
    t4,
    tra,
    t5,
    shs,
    t6,
    t7,
    t9,
    /// In place of `t1` to `t9` when an address is only held.
    settle,
    /// `t_data`, for each column address.
    column,
    /// Beside the last of those.
    last_column,
    /// Beside the start of `draining`.
    t10,
    /// Until t8 has passed and the ADC has finished.
    draining,
    clear_t1,
    clear_tra,
    clear_t2,
}

const LENGTHS: [&str; 13] =
    ["t1", "t2", "t3", "t_shr", "t4", "t_tra", "t5", "t_shs", "t6", "t7", "t9", "t_data", "t10"];

design_block! {
    /// Steps through a row. Each phase hands over to the next when one timer ends it, so no setting
    /// can make pulses overlap or stop the sequence.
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
        /// The settings are about to change, so the power-up must not begin.
        pub hold: Signal<In, Bit>,
        /// Only at rest, with `held`, and with neither of those.
        pub start_reading: Signal<In, Bit>,
        pub adc_stays_busy: Signal<In, Bit>,
        pub phase: Phase,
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
        adc_may_be_late: Constant<Bit> = Constant::new(adc_may_be_late(plan)),
        phases: Phases = Phases::new(),
        timer: PhaseTimer<INTERVAL_BITS, 13> = phase_timer(plan, LENGTHS),
        wait: PhaseTimer<WAIT_BITS, 2> = PhaseTimer::new(plan, [settling(plan), plan.settings["t_enable"]]),
        t8_timer: Timer<INTERVAL_BITS> = timer_for(plan, &["t8"]).at_least_two(),
        /// t8 less the tick that the next two take. The top bit is its sign.
        t8_less_one: Reg<Bits<17>> = Reg::new((plan.settings["t8"] - 1).into()),
        /// t8 has passed and the ADC has finished, and a clear follows or the row ends.
        may_clear: Reg<Bit>,
        may_end: Reg<Bit>,
        settled: Signal<Local, Bit>,
        steps_left: Reg<Bits<COLUMN_BITS>>,
        one_column: Reg<Bit> = Reg::new(plan.window.width == 1),
        new_pixel: Reg<Bit>,
        transferred: Reg<Bit>,
        /// These five hold when the timer is done.
        clear_next: Signal<Local, Bit>,
        free: Signal<Local, Bit>,
        opening: Signal<Local, Bit>,
        stepping: Signal<Local, Bit>,
        last_next: Signal<Local, Bit>,
    }
}

/// False if the ADC will always have finished by the end of `t10`.
fn adc_may_be_late(plan: &Plan) -> bool {
    let [t_data, t10] = ["t_data", "t10"].map(|name| Ticks(plan.settings[name]));
    plan.control == Control::Axi || plan.converter().expect("planned").drain(t_data) > t_data + t10
}

/// `t_start`, if the plan has any use for it.
fn settling(plan: &Plan) -> u64 {
    if Sequence::of(&plan.config).expect("planned") == Sequence::Held {
        plan.settings["t_start"]
    } else {
        0
    }
}

impl Logic for Row {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, phases, timer, wait, t8_timer);
        dff_setup!(self, clock, steps_left, one_column, new_pixel, transferred);
        dff_setup!(self, clock, t8_less_one, may_clear, may_end);
        Phase::link(&mut self.phase, &mut self.phases.now);
        self.settled.next =
            self.t8_timer.done.val() & !(self.adc_stays_busy.val() & self.adc_may_be_late.val());
        self.may_clear.d.next = self.settled.val() & self.interleave.val();
        self.may_end.d.next = self.settled.val() & !self.interleave.val();
        self.clear_next.next = self.phase.draining.val() & self.may_clear.q.val();
        self.free.next = (self.phase.rest.val() & self.wait.done.val())
            | (self.phase.draining.val() & self.may_end.q.val());
        self.opening.next = self.phase.t9.val() | (self.phase.settle.val() & self.wait.done.val());
        self.boundary.next = self.timer.done.val() & self.free.val();
        self.before_columns.next = self.phase.t9.val() | self.phase.settle.val();
        self.stepping.next = self.phase.column.val() & !self.phase.last_column.val();
        self.last_next.next = (self.opening.val() & self.one_column.q.val())
            | (self.stepping.val() & (self.steps_left.q.val() == 1));

        self.phases.advance.next = self.timer.done.val();
        self.phases.following.off.next = self.phase.off.val() & self.hold.val();
        self.phases.following.rest.next = (self.phase.off.val() & !self.hold.val())
            | self.phase.clear_t2.val()
            | (self.phase.rest.val() & !self.wait.done.val())
            | (self.free.val()
                & !self.start_row.val()
                & !self.start_scrub.val()
                & !self.start_reading.val());
        self.phases.following.t1.next = self.free.val() & self.start_row.val() & !self.held.val();
        self.phases.following.t2.next = self.phase.t1.val();
        self.phases.following.t3.next = self.phase.t2.val();
        self.phases.following.shr.next = self.phase.t3.val();
        self.phases.following.t4.next = self.phase.shr.val();
        self.phases.following.tra.next = self.phase.t4.val();
        self.phases.following.t5.next = self.phase.tra.val();
        self.phases.following.shs.next = self.phase.t5.val();
        self.phases.following.t6.next = self.phase.shs.val();
        self.phases.following.t7.next = self.phase.t6.val();
        self.phases.following.t9.next = self.phase.t7.val();
        self.phases.following.settle.next =
            (self.free.val() & self.start_row.val() & self.held.val())
                | self.start_reading.val()
                | (self.phase.settle.val() & !self.wait.done.val());
        self.phases.following.column.next = self.opening.val() | self.stepping.val();
        self.phases.following.last_column.next = self.last_next.val();
        self.phases.following.t10.next = self.phase.last_column.val();
        self.phases.following.draining.next = self.phase.last_column.val()
            | (self.phase.draining.val() & !self.may_clear.q.val() & !self.may_end.q.val());
        self.phases.following.clear_t1.next =
            (self.free.val() & self.start_scrub.val()) | self.clear_next.val();
        self.phases.following.clear_tra.next = self.phase.clear_t1.val();
        self.phases.following.clear_t2.next = self.phase.clear_tra.val();

        comment!("Each length is chosen in the phase before its own.");
        self.timer.length[0].next = self.t1.val();
        self.timer.chosen[0].next = self.phase.rest.val() | self.phase.draining.val();
        self.timer.length[1].next = self.t2.val();
        self.timer.chosen[1].next = self.phase.t1.val() | self.phase.clear_tra.val();
        self.timer.length[2].next = self.t3.val();
        self.timer.chosen[2].next = self.phase.t2.val() | self.phase.clear_t2.val();
        self.timer.length[3].next = self.t_shr.val();
        self.timer.chosen[3].next = self.phase.t3.val();
        self.timer.length[4].next = self.t4.val();
        self.timer.chosen[4].next = self.phase.shr.val();
        self.timer.length[5].next = self.t_tra.val();
        self.timer.chosen[5].next = self.phase.t4.val() | self.phase.clear_t1.val();
        self.timer.length[6].next = self.t5.val();
        self.timer.chosen[6].next = self.phase.tra.val();
        self.timer.length[7].next = self.t_shs.val();
        self.timer.chosen[7].next = self.phase.t5.val();
        self.timer.length[8].next = self.t6.val();
        self.timer.chosen[8].next = self.phase.shs.val();
        self.timer.length[9].next = self.t7.val();
        self.timer.chosen[9].next = self.phase.t6.val();
        self.timer.length[10].next = self.t9.val();
        self.timer.chosen[10].next = self.phase.t7.val();
        self.timer.length[11].next = self.t_data.val();
        self.timer.chosen[11].next = self.before_columns.val() | self.stepping.val();
        self.timer.length[12].next = self.t10.val();
        self.timer.chosen[12].next = self.phase.last_column.val();
        self.timer.proceed.next = self.wait.done.val();
        self.timer.start.next = self.clear_next.val()
            | (self.free.val()
                & (self.start_scrub.val() | (self.start_row.val() & !self.held.val())));
        self.wait.length[0].next = self.t_start.val();
        self.wait.chosen[0].next = !self.phase.off.val() & self.held.val();
        self.wait.start.next = self.start_reading.val()
            | (self.boundary.val() & self.start_row.val() & self.held.val());
        self.wait.length[1].next = self.t_enable.val();
        self.wait.chosen[1].next = self.phase.off.val();
        self.wait.proceed.next = !self.hold.val();

        comment!("t8 runs beside the columns, and matters only if it is longer than they are.");
        self.t8_timer.start.next = self.timer.done.val()
            & self.phase.t6.val()
            & self.t8_timer.done.val()
            & !self.t8_less_one.q.val().get_bit(16);
        self.t8_less_one.d.next = bit_cast::<17, INTERVAL_BITS>(self.t8.val()) - 1;
        self.t8_timer.ticks.next = self.t8_less_one.q.val().get_bits::<INTERVAL_BITS>(0);
        self.t8_timer.pause.next = false;

        self.advance.next = self.timer.done.val() & self.stepping.val();
        self.new_pixel.d.next = self.timer.done.val() & (self.opening.val() | self.stepping.val());
        self.one_column.d.next = !self.steps.val().any();
        if self.before_columns.val() {
            self.steps_left.d.next = self.steps.val();
        } else if self.advance.val() {
            self.steps_left.d.next = self.steps_left.q.val() - 1;
        }

        if self.timer.done.val() & self.phase.tra.val() {
            self.transferred.d.next = self.interleave.val();
        } else if self.timer.done.val() & self.phase.clear_tra.val() {
            self.transferred.d.next = false;
        }

        self.between_transfers.next = self.transferred.q.val();
        self.pixel.next = self.new_pixel.q.val();
        self.last_pixel.next = self.phase.last_column.val();
    }
}
