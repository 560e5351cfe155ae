//! One conversion of a serial ADC, and the clocks that bring its code out.

use pixseq_rtl::hdl::*;

use crate::rtl::TIME;
use crate::rtl::delivery::Edges;

record! {
    /// The lengths of a conversion's steps.
    pub(crate) struct BurstTimes {
        adc_before_sample: Bits<TIME>,
        adc_before_clock: Bits<TIME>,
        adc_half_clock: Bits<TIME>,
    }
}

sequence! {
    /// The steps of a conversion.
    pub(crate) struct BurstSteps as "burst_steps";
    steps Step {
        /// Waits for the next conversion.
        idle,
        /// The ADC follows its input, and samples as this step ends.
        tracking,
        /// The serial clock's first edge comes as this step ends.
        converting,
        /// Half a period of the serial clock.
        clocking,
    }
    conditions {
        /// A conversion is wanted.
        go,
        /// The serial clock has made its last edge.
        finished,
    }
    transitions {
        idle & !go => idle;
        idle & go => tracking;
        tracking => converting;
        converting => clocking;
        clocking & !finished => clocking;
        clocking & finished => idle;
    }
    lengths BurstTimes, TIME {
        adc_before_sample after idle;
        adc_before_clock after tracking;
        adc_half_clock after converting, clocking & !finished;
    }
}

design_block! {
    /// Runs one conversion for each start, and always clocks out all 16 bits. Each bit is taken at
    /// the edge that shifts it out, when it has had longest to arrive.
    pub(crate) struct Burst(plan: &Plan, planned: &BurstTimes, is_ddr: bool) as "serial_burst" {
        pub times: Signal<In, BurstTimes>,
        /// Starts a conversion, unless one is under way.
        pub start: Signal<In, Bit>,
        /// The pins are to follow the steps one cycle later.
        pub step: Signal<Out, Step>,
        /// The serial clock, straight from a flip-flop. It rests low.
        pub serial_clock: Signal<Out, Bit>,
        pub edges: Signal<Out, Edges>,
        /// The clock's rises shift, as well as its falls.
        is_ddr: Constant<Bit> = Constant::new(is_ddr),
        last_edge: Constant<Bits<5>> = Constant::new(if is_ddr { 15.into() } else { 31.into() }),
        steps: BurstSteps = BurstSteps::new(plan, planned),
        /// The edges so far. Bit 0 is the clock's level.
        count: Reg<Bits<5>>,
        finished: Reg<Bit>,
        clock_pin: Reg<Bit>,
        due: Reg<Edges>,
        toggles: Signal<Local, Bit>,
        at_last: Signal<Local, Bit>,
    }
}

impl Logic for Burst {
    #[hdl_gen]
    fn update(&mut self) {
        self.steps.settings.next = self.times.val();
        self.steps.go.next = self.start.val();
        self.steps.finished.next = self.finished.q.val();
        self.steps.start.next = self.start.val() & self.steps.step.val().idle;
        self.steps.proceed.next = true;
        self.step.next = self.steps.step.val();

        self.toggles.next = self.steps.done.val()
            & (self.steps.step.val().converting
                | (self.steps.step.val().clocking & !self.finished.q.val()));
        self.at_last.next = self.count.q.val() == self.last_edge.val();
        if self.toggles.val() {
            self.count.d.next = (self.count.q.val() + 1) & self.last_edge.val();
            self.finished.d.next = self.at_last.val();
        }
        self.clock_pin.d.next = self.count.q.val().get_bit(0);
        self.serial_clock.next = self.clock_pin.q.val();

        self.due.d.next.sample = self.steps.done.val() & self.steps.step.val().tracking;
        self.due.d.next.advance = self.due.q.val().sample;
        self.due.d.next.shift =
            self.toggles.val() & (self.is_ddr.val() | self.count.q.val().get_bit(0));
        self.due.d.next.word_ends = self.toggles.val() & self.at_last.val();
        self.edges.next = self.due.q.val();
    }
}
