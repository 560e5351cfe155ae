//! The flip-flops behind the sensor's pins.

use crate::hdl::*;

bundle! {
    /// The sensor's levels, a tick before they reach the pins.
    LevelSource -> Levels;
    forward {
        phi2: Bit,
        phi2s: Bit,
        phi_r: Bit,
        tg1: Bit,
        tg2: Bit,
        open_r: Bit,
        open_g: Bit,
        open_b: Bit,
        clamp: Bit,
        sample: Bit,
    }
    back {}
}

design_block! {
    /// One flip-flop for each pin, which nothing else reads. All are low in reset.
    pub(crate) struct Pins() as "pins" {
        pub clock: Signal<In, Domain>,
        pub level: Levels,
        pub phi1: Signal<Out, Bit>,
        pub phi2: Signal<Out, Bit>,
        pub phi2s: Signal<Out, Bit>,
        pub phi_r: Signal<Out, Bit>,
        pub tg1: Signal<Out, Bit>,
        pub tg2: Signal<Out, Bit>,
        pub log_r: Signal<Out, Bit>,
        pub log_g: Signal<Out, Bit>,
        pub log_b: Signal<Out, Bit>,
        pub adc_clamp: Signal<Out, Bit>,
        pub adc_sample: Signal<Out, Bit>,
        phi1_pin: Reg<Bit>,
        phi2_pin: Reg<Bit>,
        phi2s_pin: Reg<Bit>,
        phi_r_pin: Reg<Bit>,
        tg1_pin: Reg<Bit>,
        tg2_pin: Reg<Bit>,
        log_r_pin: Reg<Bit>,
        log_g_pin: Reg<Bit>,
        log_b_pin: Reg<Bit>,
        adc_clamp_pin: Reg<Bit>,
        adc_sample_pin: Reg<Bit>,
    }
}

impl Logic for Pins {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, phi1_pin, phi2_pin, phi2s_pin, phi_r_pin, tg1_pin, tg2_pin);
        dff_setup!(self, clock, log_r_pin, log_g_pin, log_b_pin, adc_clamp_pin, adc_sample_pin);
        self.phi1_pin.d.next = !self.level.phi2.val();
        self.phi2_pin.d.next = self.level.phi2.val();
        self.phi2s_pin.d.next = self.level.phi2s.val();
        self.phi_r_pin.d.next = self.level.phi_r.val();
        self.tg1_pin.d.next = self.level.tg1.val();
        self.tg2_pin.d.next = self.level.tg2.val();
        self.log_r_pin.d.next = !self.level.open_r.val();
        self.log_g_pin.d.next = !self.level.open_g.val();
        self.log_b_pin.d.next = !self.level.open_b.val();
        self.adc_clamp_pin.d.next = self.level.clamp.val();
        self.adc_sample_pin.d.next = self.level.sample.val();
        self.phi1.next = self.phi1_pin.q.val();
        self.phi2.next = self.phi2_pin.q.val();
        self.phi2s.next = self.phi2s_pin.q.val();
        self.phi_r.next = self.phi_r_pin.q.val();
        self.tg1.next = self.tg1_pin.q.val();
        self.tg2.next = self.tg2_pin.q.val();
        self.log_r.next = self.log_r_pin.q.val();
        self.log_g.next = self.log_g_pin.q.val();
        self.log_b.next = self.log_b_pin.q.val();
        self.adc_clamp.next = self.adc_clamp_pin.q.val();
        self.adc_sample.next = self.adc_sample_pin.q.val();
    }
}
