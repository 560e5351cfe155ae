//! The timing of a row: what starts its steps, and the waits that run beside them.

use pixseq_plan::{Adc, Control};
use pixseq_rtl::blocks::{StepTimer, timer_for};
use pixseq_rtl::hdl::*;
use pixseq_spec::Ticks;

use super::COLUMN_BITS;
use super::mode::RowKind;
use super::registers::Settings;
use super::steps::{RowSteps, Step};
use crate::plan::{INTERVAL_BITS, Sequence, WAIT_BITS};

design_block! {
    /// Runs the steps of a row. It counts the columns, and times the waits that are too long for
    /// the steps' own timer or that run beside the steps.
    pub(crate) struct Row(plan: &Plan, planned: &Settings, adc: &Adc, sequence: Sequence) as "row_timing" {
        pub settings: Signal<In, Settings>,
        /// The number of column addresses after the first.
        pub further_columns: Signal<In, Bits<COLUMN_BITS>>,
        pub kind: Signal<In, RowKind>,
        /// With `boundary`: start a row of a frame.
        pub start_row: Signal<In, Bit>,
        /// With `boundary`: start a scrub.
        pub start_scrub: Signal<In, Bit>,
        /// The settings are about to change, so the power-up must not begin.
        pub hold: Signal<In, Bit>,
        /// Starts a temperature reading. Assert it only in the step `rest` with `kind_held` high,
        /// and never with `start_row` or `start_scrub`.
        pub start_reading: Signal<In, Bit>,
        /// The ADC will still be busy in the next cycle.
        pub adc_stays_busy: Signal<In, Bit>,
        pub step: Signal<Out, Step>,
        /// Another row can start after this cycle.
        pub boundary: Signal<Out, Bit>,
        /// High from the end of the read's transfer to the end of the clear's.
        pub between_transfers: Signal<Out, Bit>,
        /// The columns come next.
        pub before_columns: Signal<Out, Bit>,
        /// The next cycle is the first of the next column.
        pub advance: Signal<Out, Bit>,
        /// High in the first cycle of each column.
        pub pixel: Signal<Out, Bit>,
        /// The column is the row's last.
        pub last_pixel: Signal<Out, Bit>,
        adc_may_be_late: Constant<Bit> = Constant::new(adc_may_be_late(plan, planned, adc)),
        steps: RowSteps = RowSteps::new(plan, planned),
        /// Times t_enable at power-up, and t_start for a held address.
        wait: StepTimer<WAIT_BITS, 2> = StepTimer::named(
            plan,
            [("t_start", settling(planned, sequence)), ("t_enable", planned.t_enable.to_u64())],
        ),
        t8_timer: Timer<INTERVAL_BITS> = timer_for(plan, planned.t8).at_least_two(),
        /// t8 − 1, since `may_clear` and `may_end` add one cycle. The top bit is the sign.
        t8_less_one: Reg<Bits<17>> = Reg::new((planned.t8.to_u64() - 1).into()),
        /// t8 has passed and the ADC has finished, and a clear follows.
        may_clear: Reg<Bit>,
        /// t8 has passed and the ADC has finished, and the row ends.
        may_end: Reg<Bit>,
        settled: Signal<Local, Bit>,
        columns_left: Reg<Bits<COLUMN_BITS>>,
        one_column: Reg<Bit> = Reg::new(plan.window.width == 1),
        new_pixel: Reg<Bit>,
        transferred: Reg<Bit>,
        /// When the step ends, another row can start.
        free: Signal<Local, Bit>,
        /// When the step ends, the first column follows.
        opening: Signal<Local, Bit>,
        /// When the step ends, another column follows.
        stepping: Signal<Local, Bit>,
    }
}

/// False if the ADC will always have finished by the end of `t10`.
fn adc_may_be_late(plan: &Plan, planned: &Settings, adc: &Adc) -> bool {
    let [t_data, t10] = [planned.t_data, planned.t10].map(|ticks| Ticks(ticks.to_u64()));
    plan.control == Control::Axi || adc.runs_freely || adc.drain > t_data + t10
}

/// `t_start`, or 0 if the planned mode does not use it.
fn settling(planned: &Settings, sequence: Sequence) -> u64 {
    if sequence == Sequence::Held { planned.t_start.to_u64() } else { 0 }
}

impl Logic for Row {
    #[hdl_gen]
    fn update(&mut self) {
        self.steps.settings.next = self.settings.val();
        self.step.next = self.steps.step.val();
        self.settled.next =
            self.t8_timer.done.val() & !(self.adc_stays_busy.val() & self.adc_may_be_late.val());
        self.may_clear.d.next = self.settled.val() & self.kind.val().interleaved;
        self.may_end.d.next = self.settled.val() & !self.kind.val().interleaved;
        self.free.next = (self.step.val().rest & self.wait.done.val())
            | (self.step.val().draining & self.may_end.q.val());
        self.opening.next = self.step.val().t9 | (self.step.val().settle & self.wait.done.val());
        self.boundary.next = self.steps.done.val() & self.free.val();
        self.before_columns.next = self.step.val().t9 | self.step.val().settle;
        self.stepping.next = self.step.val().column & !self.step.val().last_column;

        self.steps.hold.next = self.hold.val();
        self.steps.waited.next = self.wait.done.val();
        self.steps.start_row.next = self.start_row.val();
        self.steps.start_scrub.next = self.start_scrub.val();
        self.steps.start_reading.next = self.start_reading.val();
        self.steps.held.next = self.kind.val().held;
        self.steps.one_column.next = self.one_column.q.val();
        self.steps.more_columns.next = !self.step.val().last_column;
        self.steps.one_left.next = self.columns_left.q.val() == 1;
        self.steps.may_clear.next = self.may_clear.q.val();
        self.steps.may_end.next = self.may_end.q.val();
        comment!("The next step is t1 or clear_t1.");
        self.steps.start.next = (self.step.val().draining & self.may_clear.q.val())
            | (self.free.val()
                & (self.start_scrub.val() | (self.start_row.val() & !self.kind.val().held)));
        self.steps.proceed.next = self.wait.done.val();

        self.wait.length[0].next = self.settings.val().t_start;
        self.wait.is_next[0].next = !self.step.val().off & self.kind.val().held;
        self.wait.start.next = self.start_reading.val()
            | (self.boundary.val() & self.start_row.val() & self.kind.val().held);
        self.wait.length[1].next = self.settings.val().t_enable;
        self.wait.is_next[1].next = self.step.val().off;
        self.wait.proceed.next = !self.hold.val();

        comment!("t8 runs at the same time as the columns, so it delays the row only if it is");
        comment!("longer than they are.");
        self.t8_timer.start.next = self.steps.done.val()
            & self.step.val().t6
            & self.t8_timer.done.val()
            & !self.t8_less_one.q.val().get_bit(16);
        self.t8_less_one.d.next = bit_cast::<17, INTERVAL_BITS>(self.settings.val().t8) - 1;
        self.t8_timer.ticks.next = self.t8_less_one.q.val().get_bits::<INTERVAL_BITS>(0);
        self.t8_timer.pause.next = false;

        self.advance.next = self.steps.done.val() & self.stepping.val();
        self.new_pixel.d.next = self.steps.done.val() & (self.opening.val() | self.stepping.val());
        self.one_column.d.next = !self.further_columns.val().any();
        if self.before_columns.val() {
            self.columns_left.d.next = self.further_columns.val();
        } else if self.advance.val() {
            self.columns_left.d.next = self.columns_left.q.val() - 1;
        }

        if self.steps.done.val() & self.step.val().tra {
            self.transferred.d.next = self.kind.val().interleaved;
        } else if self.steps.done.val() & self.step.val().clear_tra {
            self.transferred.d.next = false;
        }

        self.between_transfers.next = self.transferred.q.val();
        self.pixel.next = self.new_pixel.q.val();
        self.last_pixel.next = self.step.val().last_column;
    }
}
