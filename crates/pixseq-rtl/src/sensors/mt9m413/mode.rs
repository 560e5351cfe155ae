//! Decodes the mode.

use pixseq_spec::sensors::mt9m413::FACTS;

use crate::hdl::*;
use crate::host::bank::code;

design_block! {
    /// One line for each mode that differs from sequential.
    pub(crate) struct Mode() as "mode" {
        pub mode: Signal<In, Bits<2>>,
        pub simultaneous: Signal<Out, Bit>,
        pub single: Signal<Out, Bit>,
        pub rolling: Signal<Out, Bit>,
        mode_simultaneous: Constant<Bits<2>> = named("simultaneous"),
        mode_single: Constant<Bits<2>> = named("single"),
        mode_ers: Constant<Bits<2>> = named("ers"),
    }
}

fn named(name: &str) -> Constant<Bits<2>> {
    code(FACTS.modes.iter().map(|mode| mode.name.as_str()), name)
}

impl Logic for Mode {
    #[hdl_gen]
    fn update(&mut self) {
        self.simultaneous.next = self.mode.val() == self.mode_simultaneous.val();
        self.single.next = self.mode.val() == self.mode_single.val();
        self.rolling.next = self.mode.val() == self.mode_ers.val();
    }
}
