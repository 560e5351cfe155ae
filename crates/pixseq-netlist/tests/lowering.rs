//! What the lowering refuses, and the shape of the Verilog that it leads to.

use pixseq_netlist::{About, Domain, Reg, comment, dff_setup, is_identifier, lower};
use rust_hdl::prelude::*;

/// Lowers a block with these ports and the given logic, and gives the error.
macro_rules! refusal {
    ($($update:tt)*) => {{
        #[derive(LogicBlock, Default)]
        struct Faulty {
            clock: Signal<In, Domain>,
            a: Signal<In, Bits<4>>,
            flag: Signal<In, Bit>,
            out: Signal<Out, Bits<4>>,
            local: Signal<Local, Bits<4>>,
        }
        impl Logic for Faulty {
            $($update)*
        }
        lower(&Faulty::default()).unwrap_err().problem
    }};
}

#[test]
fn a_latch_is_refused() {
    let problem = refusal! {
        #[hdl_gen]
        fn update(&mut self) {
            self.local.next = self.a.val();
            if self.flag.val() {
                self.out.next = self.a.val();
            }
        }
    };
    assert_eq!(problem, "`out` is not assigned on every path");
}

#[test]
fn a_read_between_two_assignments_is_refused() {
    let problem = refusal! {
        #[hdl_gen]
        fn update(&mut self) {
            self.local.next = self.a.val();
            self.out.next = self.local.val();
            self.local.next = 0.into();
        }
    };
    assert_eq!(problem, "`local` is assigned after it is read");
}

#[test]
fn constructs_that_are_not_known_are_refused() {
    let problem = refusal! {
        #[hdl_gen]
        fn update(&mut self) {
            self.out.next = self.a.val().replace_bit(1, self.flag.val());
        }
    };
    assert_eq!(problem, "`replace_bit` is not supported");
    let problem = refusal! {
        #[hdl_gen]
        fn update(&mut self) {
            self.out.next = bit_cast::<4, 1>(self.clock.val().clk.into());
        }
    };
    assert_eq!(problem, "the clock is used as data");
    let problem = refusal! {
        #[hdl_gen]
        fn update(&mut self) {
            self.out.next = self.a.val() + 16;
        }
    };
    assert_eq!(problem, "16 does not fit 4 bits");
    const STEP: u64 = 1;
    let problem = refusal! {
        #[hdl_gen]
        fn update(&mut self) {
            self.out.next = self.a.val() + STEP;
        }
    };
    assert_eq!(problem, "`STEP` is not a signal, a `Constant` or a state");
}

#[test]
fn a_block_that_brings_its_own_verilog_is_refused() {
    #[derive(Default, LogicBlock)]
    struct Foreign {
        pub out: Signal<Out, Bit>,
    }

    impl Logic for Foreign {
        fn update(&mut self) {}

        fn hdl(&self) -> Verilog {
            Verilog::Custom("assign out = 1'b0;".to_owned())
        }
    }

    assert!(lower(&Foreign::default()).is_err());
}

#[derive(Copy, Clone, Debug, PartialEq, LogicState)]
enum Lamp {
    Off,
    WarmingUp,
    On,
}

#[derive(LogicBlock)]
struct Switch {
    about: About,
    clock: Signal<In, Domain>,
    press: Signal<In, Bit>,
    lit: Signal<Out, Bit>,
    state: Reg<Lamp>,
}

impl Logic for Switch {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, state);
        comment!("It never goes out.");
        match self.state.q.val() {
            Lamp::Off => self.state.d.next = Lamp::WarmingUp,
            Lamp::WarmingUp => self.state.d.next = Lamp::On,
            Lamp::On => {}
        }
        self.lit.next = (self.state.q.val() == Lamp::On) & self.press.val();
    }
}

#[derive(LogicBlock)]
struct Pair {
    clock: Signal<In, Domain>,
    press: Signal<In, Bit>,
    lit: Signal<Out, Bit>,
    switch: [Switch; 2],
}

impl Pair {
    fn new(second_starts: Lamp) -> Self {
        let switch = [Lamp::Off, second_starts].map(|initial| Switch {
            about: About::new("switch", "A lamp."),
            clock: Signal::default(),
            press: Signal::default(),
            lit: Signal::default(),
            state: Reg::new(initial),
        });
        Self { clock: Signal::default(), press: Signal::default(), lit: Signal::default(), switch }
    }
}

impl Logic for Pair {
    #[hdl_gen]
    fn update(&mut self) {
        for index in 0..2 {
            self.switch[index].clock.next = self.clock.val();
        }
        self.switch[0].press.next = self.press.val();
        self.switch[1].press.next = self.switch[0].lit.val();
        self.lit.next = self.switch[1].lit.val();
    }
}

#[test]
fn each_distinct_block_is_defined_once_with_its_states_named() {
    let verilog = |second| lower(&Pair::new(second)).unwrap().verilog("hall", "");
    let modules = |text: &str| -> Vec<String> {
        text.lines()
            .filter_map(|line| Some(line.strip_prefix("module ")?.replace(" (", "")))
            .collect()
    };
    let alike = verilog(Lamp::Off);
    assert_eq!(modules(&alike), ["hall", "hall_switch"]);
    assert_eq!(modules(&verilog(Lamp::On)), ["hall", "hall_switch_0", "hall_switch_1"]);
    for line in [
        "// A lamp.",
        "    reg [1:0] state = LAMP_OFF;",
        "    // It never goes out.",
        "                LAMP_OFF: state <= LAMP_WARMING_UP;",
        "    assign lit = state == LAMP_ON && press;",
    ] {
        assert!(alike.lines().any(|written| written == line), "{line} is not in\n{alike}");
    }
    assert_eq!(alike, verilog(Lamp::Off));
}

#[test]
fn a_loop_through_a_child_is_refused() {
    #[derive(LogicBlock)]
    struct Ring {
        clock: Signal<In, Domain>,
        pair: Pair,
    }
    impl Logic for Ring {
        #[hdl_gen]
        fn update(&mut self) {
            clock!(self, clock, pair);
            self.pair.press.next = self.pair.lit.val();
        }
    }
    let error = lower(&Ring { clock: Signal::default(), pair: Pair::new(Lamp::Off) }).unwrap_err();
    assert!(error.problem.ends_with("depends on itself with no register between"), "{error}");
}

#[test]
fn a_header_stays_a_comment() {
    let verilog =
        lower(&Pair::new(Lamp::Off)).unwrap().verilog("hall", "a\nmodule b;\rmodule c;\u{1}");
    assert!(verilog.starts_with("// a\n// module b; module c;\n\n`timescale"), "{verilog}");
}

#[test]
fn only_plain_names_are_identifiers() {
    assert!(is_identifier("left_camera2"));
    for name in ["", "2nd", "a-b", "a b", "wire", "logic", "größe", "a$b"] {
        assert!(!is_identifier(name), "{name}");
    }
}
