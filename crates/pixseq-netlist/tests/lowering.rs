//! What the lowering refuses, and the shape of the Verilog that it leads to.

use pixseq_netlist::{
    About, CircuitBuilder, Domain, Part, Reg, comment, dff_setup, is_identifier, lower, ports,
    record,
};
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

record! {
    /// Three lengths.
    struct Lengths {
        /// The first length.
        short: Bits<4>,
        unused: Bits<100>,
        long: Bits<40>,
    }
}

record! {
    /// A value, and whether it is the long one.
    struct Chosen {
        is_long: Bit,
        value: Bits<4>,
    }
}

#[derive(LogicBlock)]
struct Chooser {
    about: About,
    clock: Signal<In, Domain>,
    lengths: Signal<In, Lengths>,
    chosen: Signal<Out, Chosen>,
    held: Reg<Chosen>,
}

impl Logic for Chooser {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, held);
        self.held.d.next.value = self.lengths.val().short;
        self.chosen.next = self.held.q.val();
    }
}

// It leaves `chosen` out, for the test of a circuit that notices.
ports!(Chooser { lengths });

#[test]
fn a_record_has_a_net_for_each_member_and_a_port_for_each_that_is_used() {
    #[derive(LogicBlock)]
    struct Parent {
        clock: Signal<In, Domain>,
        lengths: Signal<In, Lengths>,
        sum: Signal<Out, Bits<4>>,
        chooser: Chooser,
    }
    impl Logic for Parent {
        #[hdl_gen]
        fn update(&mut self) {
            clock!(self, clock, chooser);
            self.chooser.lengths.next = self.lengths.val();
            self.sum.next =
                self.chooser.chosen.val().value + self.lengths.val().long.get_bits::<4>(0);
        }
    }
    let (clock, lengths, chosen) = Default::default();
    let held = Reg::new(Chosen { is_long: true, value: 6.into() });
    let chooser = Chooser { about: About::new("chooser", ""), clock, lengths, chosen, held };
    let (clock, lengths, sum) = Default::default();
    let netlist = lower(&Parent { clock, lengths, sum, chooser }).unwrap();

    let ports: Vec<_> = netlist.ports().iter().map(|port| (&port.name[..], port.width)).collect();
    assert_eq!(ports, [("rst", 1), ("lengths_short", 4), ("lengths_long", 40), ("sum", 4)]);
    let verilog = netlist.verilog("core", "");
    let verilog = verilog.split_whitespace().collect::<Vec<_>>().join(" ");
    let child = verilog.split_once("module core_chooser").unwrap().1;
    assert!(!child.contains("lengths_long"), "{child}");
    for text in [
        "// The first length. input wire [3:0] lengths_short,",
        "assign chosen_is_long = 1'b1;",
        "reg [3:0] held_value = 4'd6;",
        "held_value <= lengths_short;",
    ] {
        assert!(child.contains(text), "{text} is not in\n{child}");
    }
}

#[test]
fn a_signal_can_accumulate_but_not_under_a_condition() {
    #[derive(LogicBlock, Default)]
    struct Sum {
        term: [Signal<In, Bits<4>>; 3],
        sum: Signal<Out, Bits<4>>,
    }
    impl Logic for Sum {
        #[hdl_gen]
        fn update(&mut self) {
            self.sum.next = self.term[0].val();
            for index in 1..3 {
                self.sum.next = self.sum.val() | self.term[index].val();
            }
        }
    }
    let verilog = lower(&Sum::default()).unwrap().verilog("core", "");
    assert!(verilog.contains("assign sum = term_0 | term_1 | term_2;"), "{verilog}");

    let problem = refusal! {
        #[hdl_gen]
        fn update(&mut self) {
            self.out.next = self.a.val();
            if self.flag.val() {
                self.out.next = self.out.val() + 1;
            }
        }
    };
    assert_eq!(problem, "`out` is assigned after it is read");
}

#[test]
fn a_circuit_with_a_mistake_is_refused() {
    let problem = |build: &dyn Fn(&mut CircuitBuilder)| {
        let mut circuit = CircuitBuilder::clocked("faulty", "", "");
        build(&mut circuit);
        circuit.finish().err().unwrap().problem
    };
    assert_eq!(problem(&|it| _ = it.input("rst", 1, "")), "two signals are named `rst`");
    assert_eq!(problem(&|it| _ = it.input("a", 129, "")), "`a` has 129 bits; a net has 1 to 128");
    assert_eq!(problem(&|it| _ = it.read("a")), "there is no signal `a`");
    assert_eq!(problem(&|it| _ = it.register("a", 2, 4, "")), "4 does not fit the 2 bits of `a`");
    let narrow = problem(&|it| {
        let (flop, reset) = (it.register("a", 2, 0, ""), it.read("rst"));
        it.add(flop.load(reset));
    });
    assert_eq!(narrow, "`a_d` has 2 bits, but is given 1");
    let unlisted = problem(&|it| {
        let (about, clock, lengths, chosen, held) = Default::default();
        let part = Part::new(Chooser { about, clock, lengths, chosen, held }).unwrap();
        it.add_part("chooser", part, &[]);
    });
    assert_eq!(unlisted, "`ports!` of `chooser` lacks `chosen_is_long`");
}
