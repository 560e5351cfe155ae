//! The ADC's convert strobe, and the moment at which each code is on its bus.

use pixseq_plan::Adc;

use super::StepTimer;
use crate::hdl::*;

/// A mask of the bits that `adc` drives, in a bus of any number of lanes.
pub fn code_bits<const N: usize>(adc: &Adc) -> Constant<Bits<N>> {
    let driven = (0..N).filter(|bit| bit % Adc::LANE_BITS < adc.bits as usize);
    Constant::new(driven.fold(Bits::default(), |mask, bit| mask.replace_bit(bit, true)))
}

design_block! {
    /// Strobes the ADC once for each pixel, and `latency` more times after a line to empty its
    /// pipeline.
    ///
    /// If the sample point or the data delay is longer than a pixel, the next pixel cuts it short.
    pub struct AdcStrobe<const TIME: usize>(plan: &Plan, adc: &Adc, pixel_ticks: u64) as "adc_strobe" {
        /// The length of a pixel, in cycles.
        pub pixel_time: Signal<In, Bits<TIME>>,
        /// Cycles from a pixel's address at the pins to the strobe's rising edge.
        pub sample_point: Signal<In, Bits<TIME>>,
        /// Cycles from that edge to the clock edge that takes the ADC's code.
        pub data_delay: Signal<In, Bits<TIME>>,
        /// The number of conversions between a sample and its code.
        pub latency: Signal<In, Bits<{ Adc::LATENCY_BITS }>>,
        /// While this is low, a line takes its usual time but the ADC is not strobed.
        pub live: Signal<In, Bit>,
        /// High in the cycle before a pixel's address reaches the pins.
        pub pixel: Signal<In, Bit>,
        /// With `pixel`: this pixel is the last of its line.
        pub last_pixel: Signal<In, Bit>,
        /// The ADC's strobe, straight from a flip-flop. The ADC samples on its rising edge.
        pub convert: Signal<Out, Bit>,
        /// A pixel's code is to be taken from the ADC's bus at the next clock edge.
        pub take: Signal<Out, Bit>,
        /// With `take`: this code is the last of its line.
        pub take_last: Signal<Out, Bit>,
        /// A line's conversions are not yet over.
        pub busy: Signal<Out, Bit>,
        /// The value that `busy` will have in the next cycle.
        pub stays_busy: Signal<Out, Bit>,
        sample_timer: StepTimer<TIME, 2> = StepTimer::named(plan, [("pixel_time", pixel_ticks), ("sample_point", adc.sample_point.0)]),
        width_timer: StepTimer<TIME, 1> = StepTimer::named(plan, [("half_pixel", pixel_ticks / 2)]),
        data_timer: StepTimer<TIME, 1> = StepTimer::named(plan, [("data_delay", adc.data_delay.0)]),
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
    }
}

impl<const TIME: usize> Logic for AdcStrobe<TIME> {
    #[hdl_gen]
    fn update(&mut self) {
        self.fire.next = self.waiting.q.val() & (self.sample_timer.done.val() | self.pixel.val());
        self.again.next = self.fire.val() & self.closing.q.val() & self.trailing.q.val().any();
        self.take.next = self.code_due.q.val() & (self.data_timer.done.val() | self.fire.val());

        self.sample_timer.start.next = self.again.val() & !self.pixel.val();
        self.sample_timer.length[0].next = self.pixel_time.val();
        self.sample_timer.is_next[0].next = !self.pixel.val();
        self.sample_timer.proceed.next = true;
        self.sample_timer.length[1].next = self.sample_point.val();
        self.sample_timer.is_next[1].next = self.pixel.val();
        self.width_timer.start.next = self.fire.val();
        self.width_timer.proceed.next = false;
        self.width_timer.length[0].next = self.pixel_time.val() >> 1;
        self.width_timer.is_next[0].next = true;
        self.data_timer.start.next = self.fire.val();
        self.data_timer.proceed.next = false;
        self.data_timer.length[0].next = self.data_delay.val();
        self.data_timer.is_next[0].next = true;

        if self.fire.val() {
            self.strobe.d.next = self.live.val();
            self.code_due.d.next = self.live.val() & !self.stale.q.val().any();
            self.code_last.d.next = self.closing.q.val() & !self.again.val();
        } else {
            self.strobe.d.next = self.strobe.q.val() & !self.width_timer.done.val();
            self.code_due.d.next = self.code_due.q.val() & !self.data_timer.done.val();
        }

        if !self.in_line.q.val() {
            self.stale.d.next = self.latency.val();
            self.trailing.d.next = self.latency.val();
        } else if self.fire.val() {
            if self.stale.q.val().any() {
                self.stale.d.next = self.stale.q.val() - 1;
            }
            if self.again.val() {
                self.trailing.d.next = self.trailing.q.val() - 1;
            }
        }

        if self.pixel.val() {
            self.in_line.d.next = true;
            self.waiting.d.next = true;
            self.closing.d.next = self.last_pixel.val();
        } else if self.fire.val() & !self.again.val() {
            self.in_line.d.next = !self.closing.q.val();
            self.waiting.d.next = false;
        }
        self.stays_busy.next = self.pixel.val()
            | self.in_line.q.val()
            | !self.width_timer.done.val()
            | !self.data_timer.done.val();
        self.active.d.next = self.stays_busy.val();

        self.convert.next = self.strobe.q.val();
        self.take_last.next = self.code_last.q.val();
        self.busy.next = self.active.q.val();
    }
}
