//! The ideal converter's strobe, and the moment at which each code is on its bus.

use anyhow::Result;
use pixseq_netlist::CircuitBuilder;
use pixseq_netlist::ir::Expr;
use pixseq_plan::Adc;
use pixseq_rtl::blocks::StepTimer;
use pixseq_rtl::hdl::*;
use pixseq_rtl::{Conversions, Marks, planned};

use super::{TIME, add_block, lanes};
use crate::facts::parallel::Coding;

record! {
    /// The ideal converter's settings.
    struct Settings {
        adc_latency: Bits<{ Adc::LATENCY_BITS }>,
        adc_sample_point: Bits<TIME>,
        adc_data_delay: Bits<TIME>,
    }
}

design_block! {
    /// Strobes the ADC once for each pixel, and `latency` more times after a line to empty its
    /// pipeline.
    ///
    /// If the sample point or the data delay is longer than a pixel, the next pixel cuts it short.
    struct Strobe(plan: &Plan, planned: &Settings, adc: &Adc) as "adc_strobe" {
        marks: Signal<In, Marks>,
        settings: Signal<In, Settings>,
        conversions: Signal<Out, Conversions>,
        /// The ADC's strobe. The ADC samples on the rising edge.
        adc_convert: Signal<Out, Bit>,
        sample_timer: StepTimer<TIME, 2> = StepTimer::named(plan, [("pixel_time", adc.pixel.0), ("sample_point", adc.sample_point.0)]),
        width_timer: StepTimer<TIME, 1> = StepTimer::named(plan, [("half_pixel", adc.pixel.0 / 2)]),
        data_timer: StepTimer<TIME, 1> = StepTimer::named(plan, [("data_delay", planned.adc_data_delay.to_u64())]),
        in_line: Reg<Bit>,
        /// A strobe is due when the sample timer ends.
        waiting: Reg<Bit>,
        /// The line's last pixel has come.
        closing: Reg<Bit>,
        /// The number of strobes still to come whose codes are from before the line.
        stale: Reg<Bits<{ Adc::LATENCY_BITS }>>,
        /// The number of strobes still to come after that of the last pixel.
        trailing: Reg<Bits<{ Adc::LATENCY_BITS }>>,
        strobe: Reg<Bit>,
        code_due: Reg<Bit>,
        code_last: Reg<Bit>,
        active: Reg<Bit>,
        /// The strobe rises with the next cycle.
        fire: Signal<Local, Bit>,
        /// With `fire`: another strobe follows, to empty the pipeline.
        again: Signal<Local, Bit>,
        stays_busy: Signal<Local, Bit>,
    }
}

ports!(Strobe { marks, settings, conversions, adc_convert });

impl Logic for Strobe {
    #[hdl_gen]
    fn update(&mut self) {
        self.fire.next =
            self.waiting.q.val() & (self.sample_timer.done.val() | self.marks.val().pixel);
        self.again.next = self.fire.val() & self.closing.q.val() & self.trailing.q.val().any();
        self.conversions.next.take =
            self.code_due.q.val() & (self.data_timer.done.val() | self.fire.val());

        self.sample_timer.start.next = self.again.val() & !self.marks.val().pixel;
        self.sample_timer.length[0].next = self.marks.val().pixel_time;
        self.sample_timer.is_next[0].next = !self.marks.val().pixel;
        self.sample_timer.proceed.next = true;
        self.sample_timer.length[1].next = self.settings.val().adc_sample_point;
        self.sample_timer.is_next[1].next = self.marks.val().pixel;
        self.width_timer.start.next = self.fire.val();
        self.width_timer.proceed.next = false;
        self.width_timer.length[0].next = self.marks.val().pixel_time >> 1;
        self.width_timer.is_next[0].next = true;
        self.data_timer.start.next = self.fire.val();
        self.data_timer.proceed.next = false;
        self.data_timer.length[0].next = self.settings.val().adc_data_delay;
        self.data_timer.is_next[0].next = true;

        if self.fire.val() {
            self.strobe.d.next = self.marks.val().live;
            self.code_due.d.next = self.marks.val().live & !self.stale.q.val().any();
            self.code_last.d.next = self.closing.q.val() & !self.again.val();
        } else {
            self.strobe.d.next = self.strobe.q.val() & !self.width_timer.done.val();
            self.code_due.d.next = self.code_due.q.val() & !self.data_timer.done.val();
        }

        if !self.in_line.q.val() {
            self.stale.d.next = self.settings.val().adc_latency;
            self.trailing.d.next = self.settings.val().adc_latency;
        } else if self.fire.val() {
            if self.stale.q.val().any() {
                self.stale.d.next = self.stale.q.val() - 1;
            }
            if self.again.val() {
                self.trailing.d.next = self.trailing.q.val() - 1;
            }
        }

        if self.marks.val().pixel {
            self.in_line.d.next = true;
            self.waiting.d.next = true;
            self.closing.d.next = self.marks.val().last;
        } else if self.fire.val() & !self.again.val() {
            self.in_line.d.next = !self.closing.q.val();
            self.waiting.d.next = false;
        }
        self.stays_busy.next = self.marks.val().pixel
            | self.in_line.q.val()
            | !self.width_timer.done.val()
            | !self.data_timer.done.val();
        self.active.d.next = self.stays_busy.val();
        self.conversions.next.must_wait = self.stays_busy.val();

        self.adc_convert.next = self.strobe.q.val();
        self.conversions.next.take_last = self.code_last.q.val();
        self.conversions.next.busy = self.active.q.val();
    }
}

/// Builds the front end into `module`, and gives each output's code.
pub(super) fn build(module: &mut CircuitBuilder, plan: &Plan, coding: Coding) -> Result<Vec<Expr>> {
    let adc = plan.converter()?;
    add_block(module, "strobe", Part::new(Strobe::new(plan, &planned(plan)?, adc))?, &[]);
    let bus = lanes::parallel_bus(module, plan.sensor.outputs, adc.bits);
    Ok(bus.iter().map(|code| lanes::decoded(module, code, coding)).collect())
}
