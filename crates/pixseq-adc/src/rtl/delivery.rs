//! Which of an ADC's conversions are pixels, and when their codes have arrived.

use pixseq_rtl::blocks::timer_for;
use pixseq_rtl::hdl::*;
use pixseq_rtl::{Conversions, Marks};

use super::Settings;
use super::delay_line::{DEPTH_BITS, DelayLine};
use crate::plan::WAIT_BITS;

/// Room for the longest latency, and for two more channels of the same chip.
const PIPELINE: usize = 18;
/// Room for the longest `adc_capture_delay`.
const ROUND_TRIP: usize = 16;

record! {
    /// What an ADC's clocks do with the next cycle.
    pub(crate) struct Edges {
        /// The ADC takes its sample.
        sample: Bit,
        /// Its pipeline moves on. This comes between one sample and the next.
        advance: Bit,
        /// It replaces the bits on its data pins, which are to be taken just before that.
        shift: Bit,
        /// With shift: those bits may be the last of a pixel.
        word_ends: Bit,
    }
}

design_block! {
    /// Follows each marked pixel through the ADC: to its sample, through the pipeline, and round the
    /// board's wires and I/O registers. The codes of all other conversions are dropped.
    pub(crate) struct Delivery(plan: &Plan, planned: &Settings, planned_depth: u64) as "adc_delivery" {
        pub marks: Signal<In, Marks>,
        pub settings: Signal<In, Settings>,
        pub edges: Signal<In, Edges>,
        /// How often the pipeline moves on after a sample, less one, until the pixel's last bits are
        /// on the data pins.
        pub depth: Signal<In, Bits<DEPTH_BITS>>,
        pub conversions: Signal<Out, Conversions>,
        /// The flip-flops behind the data pins hold bits that are to be shifted in.
        pub shift: Signal<Out, Bit>,
        /// A pixel has come before the one ahead of it was sampled.
        pub overrun: Signal<Out, Bit>,
        /// A pixel is waiting for its sample.
        marked: Reg<Bit>,
        marked_last: Reg<Bit>,
        /// A pixel has been sampled, and has not entered the pipeline.
        held: Reg<Bit>,
        held_last: Reg<Bit>,
        pipeline: DelayLine<PIPELINE> = DelayLine::new(planned_depth),
        pipeline_last: DelayLine<PIPELINE> = DelayLine::new(planned_depth),
        shifts: DelayLine<ROUND_TRIP> = DelayLine::new(planned.adc_capture_delay.to_u64()),
        takes: DelayLine<ROUND_TRIP> = DelayLine::new(planned.adc_capture_delay.to_u64()),
        takes_last: DelayLine<ROUND_TRIP> = DelayLine::new(planned.adc_capture_delay.to_u64()),
        take: Reg<Bit>,
        take_last: Reg<Bit>,
        /// Keeps the readout waiting for the planned time, so that a line's length does not depend
        /// on where in the ADC's cycle it ends.
        wait: Timer<WAIT_BITS> = timer_for(plan, planned.adc_wait).at_least_two(),
        waiting: Reg<Bit>,
        busy: Reg<Bit>,
        round_trip: Signal<Local, Bits<DEPTH_BITS>>,
    }
}

impl Logic for Delivery {
    #[hdl_gen]
    fn update(&mut self) {
        if self.marks.val().pixel {
            self.marked.d.next = self.marks.val().live;
            self.marked_last.d.next = self.marks.val().last;
        } else if self.edges.val().sample | (self.waiting.q.val() & self.wait.done.val()) {
            comment!("If the settings allow no sample, the line's last pixel is given up.");
            self.marked.d.next = false;
        }
        self.waiting.d.next = !self.wait.done.val();
        self.overrun.next = self.marks.val().pixel & self.marked.q.val() & !self.edges.val().sample;
        if self.edges.val().sample {
            self.held.d.next = self.marked.q.val();
            self.held_last.d.next = self.marked.q.val() & self.marked_last.q.val();
        } else if self.edges.val().advance {
            self.held.d.next = false;
            self.held_last.d.next = false;
        }

        self.pipeline.depth.next = self.depth.val();
        self.pipeline.advance.next = self.edges.val().advance;
        self.pipeline.enter.next = self.held.q.val();
        self.pipeline.consume.next = self.edges.val().word_ends;
        self.pipeline_last.depth.next = self.depth.val();
        self.pipeline_last.advance.next = self.edges.val().advance;
        self.pipeline_last.enter.next = self.held_last.q.val();
        self.pipeline_last.consume.next = self.edges.val().word_ends;

        self.round_trip.next = bit_cast::<DEPTH_BITS, 4>(self.settings.val().adc_capture_delay);
        self.shifts.depth.next = self.round_trip.val();
        self.shifts.advance.next = true;
        self.shifts.enter.next = self.edges.val().shift;
        self.shifts.consume.next = false;
        self.takes.depth.next = self.round_trip.val();
        self.takes.advance.next = true;
        self.takes.enter.next = self.edges.val().word_ends & self.pipeline.due.val();
        self.takes.consume.next = false;
        self.takes_last.depth.next = self.round_trip.val();
        self.takes_last.advance.next = true;
        self.takes_last.enter.next = self.edges.val().word_ends & self.pipeline_last.due.val();
        self.takes_last.consume.next = false;
        self.shift.next = self.shifts.due.val();
        self.take.d.next = self.takes.due.val();
        self.take_last.d.next = self.takes_last.due.val();

        self.wait.start.next =
            self.marks.val().pixel & self.marks.val().last & self.wait.done.val();
        self.wait.ticks.next = self.settings.val().adc_wait;
        self.wait.pause.next = false;
        self.busy.d.next = self.marks.val().pixel
            | self.marked.q.val()
            | self.held.q.val()
            | self.pipeline.occupied.val()
            | self.takes.occupied.val()
            | !self.wait.done.val();

        self.conversions.next.take = self.take.q.val();
        self.conversions.next.take_last = self.take_last.q.val();
        self.conversions.next.busy = self.busy.q.val();
        self.conversions.next.must_wait = !self.wait.done.val();
    }
}
