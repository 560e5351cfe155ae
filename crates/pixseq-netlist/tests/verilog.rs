//! How the simplifier and the writer word small modules. The engines' tests show that the wording
//! keeps the behaviour.

use pixseq_netlist::Netlist;
use pixseq_netlist::ir::Binary::{And, Eq, Ge, Lt, Or, Shl, Shr};
use pixseq_netlist::ir::{
    Action, Binary, Definition, Expr, Instance, Module, Notation, Register, Role, Statement, Unary,
};

fn named(name: &str) -> Module {
    Module { name: name.to_owned(), ..Module::default() }
}

fn add(module: &mut Module, name: &str, width: u32, role: Role) -> Expr {
    let net = module.add_net(name, width, role);
    module.read(net)
}

/// `left op right`, where `right` is as wide as `left`.
fn with(left: &Expr, op: Binary, right: u128) -> Expr {
    left.clone().binary(op, Expr::number(left.width, right))
}

fn verilog(modules: Vec<Module>) -> String {
    Netlist::new(modules).unwrap().verilog("core", "")
}

/// How the value that `build` makes of the 8-bit inputs `a` and `b` is written.
fn written(build: impl FnOnce(&mut Module, Expr, Expr) -> Expr) -> String {
    let mut module = named("top");
    let [a, b] = ["a", "b"].map(|name| add(&mut module, name, 8, Role::Input));
    let value = build(&mut module, a, b);
    let out = module.add_net("out", value.width, Role::Output);
    module.logic.push(Action::Assign(out, value).into());
    let text = verilog(vec![module]);
    let value = text.lines().find_map(|line| line.strip_prefix("    assign out = "));
    value.unwrap().trim_end_matches(';').to_owned()
}

#[test]
fn shifts_and_masks_become_concatenations_and_selects() {
    assert_eq!(written(|_, a, _| with(&a, Shl, 3)), "{a[4:0], 3'd0}");
    assert_eq!(written(|_, a, _| with(&a, And, 0x3c)), "{2'd0, a[5:2], 2'd0}");
    assert_eq!(written(|_, a, _| with(&a, Shr, 1).unary(Unary::Any)), "|a[7:1]");
    assert_eq!(written(|_, a, _| with(&with(&a, And, 0xf0), Eq, 0x50)), "a[7:4] == 4'd5");
    assert_eq!(
        written(|_, a, _| with(&a, Shr, 2).binary(Or, with(&a, Shl, 6))),
        "{a[1:0], a[7:2]}"
    );
    let word = |module: &mut Module, a, b| {
        with(&module.slice(a, 0, 16), Shl, 8).binary(Or, module.slice(b, 0, 16))
    };
    assert_eq!(written(word), "{a, b}");
    assert_eq!(written(|_, a, _| Expr::concat(vec![a; 3])), "{3{a}}");
}

#[test]
fn what_selects_would_obscure_or_cannot_say_is_left_alone() {
    assert_eq!(written(|_, a, _| with(&a, And, 0x55)), "a & 8'h55");
    assert_eq!(written(|_, a, b| with(&a.binary(Binary::Add, b), Shr, 1)), "(a + b) >> 1");
    let after_last = |module: &mut Module, a: Expr, _| {
        a.binary(Lt, with(&add(module, "last", 8, Role::Constant(9)), Binary::Add, 1))
    };
    assert_eq!(written(after_last), "a < (LAST + 8'd1)");
}

#[test]
fn tests_are_written_directly_and_those_with_one_answer_are_folded() {
    assert_eq!(written(|_, a, _| a.unary(Unary::Any).unary(Unary::Not)), "a == 8'd0");
    assert_eq!(written(|_, a, b| a.binary(Lt, b).unary(Unary::Not)), "a >= b");
    assert_eq!(written(|_, a, _| with(&a, Ge, 0)), "1'b1");
    assert_eq!(written(|_, a, _| with(&with(&a, Shr, 4), Lt, 16)), "1'b1");
    assert_eq!(written(|_, a, _| with(&with(&a, Shr, 4), Lt, 15)), "{4'd0, a[7:4]} < 8'd15");
}

#[test]
fn counts_are_decimal_and_patterns_of_bits_are_hex() {
    for (width, value, text) in [
        (11, 1920, "11'd1920"),
        (10, 1023, "10'd1023"),
        (32, 100_000_000, "32'd100_000_000"),
        (40, (1 << 40) - 1, "{40{1'b1}}"),
        (32, 0xff00, "32'h0000_ff00"),
    ] {
        assert_eq!(written(|_, _, _| Expr::number(width, value)), text);
    }
    let mut module = named("top");
    let id = add(&mut module, "id", 32, Role::Constant(0x5058_5351));
    module.nets[0].notation = Notation::Hex;
    let out = module.add_net("out", 32, Role::Output);
    module.logic.push(Action::Assign(out, id).into());
    assert!(verilog(vec![module]).contains("localparam [31:0] ID = 32'h5058_5351;"));
}

/// `out` is `data`, or `data` one cycle later if the constant `is_delayed` is set.
fn optional_delay(is_delayed: bool) -> Module {
    let mut module = Module { clocked: true, ..named("delay") };
    let reset = module.add_net("rst", 1, Role::Input);
    let data = add(&mut module, "data", 8, Role::Input);
    let out = module.add_net("out", 8, Role::Output);
    let option = add(&mut module, "is_delayed", 1, Role::Constant(is_delayed.into()));
    let [q, d] = ["held", "held_d"].map(|name| module.add_net(name, 8, Role::Internal));
    module.registers.push(Register { q, d, reset, initial: 0 });
    let assign = |net, value| vec![Statement::from(Action::Assign(net, value))];
    module.logic = assign(d, data.clone());
    module.logic.push(Action::If(option, assign(out, module.read(q)), assign(out, data)).into());
    module
}

#[test]
fn an_option_that_is_off_leaves_no_trace_but_can_still_be_mutated() {
    let netlist = Netlist::new(vec![optional_delay(false)]).unwrap();
    let off = netlist.verilog("core", "");
    assert!(off.contains("assign out = data;"), "{off}");
    assert!(!off.contains("held") && !off.contains("IS_DELAYED"), "{off}");

    let on = verilog(vec![optional_delay(true)]);
    assert!(on.contains("assign out = held;"), "{on}");
    assert_eq!(netlist.mutated("top: is_delayed plus one").unwrap().verilog("core", ""), on);
}

#[test]
fn an_error_is_found_even_in_logic_that_is_simplified_away() {
    let mut module = optional_delay(false);
    module.logic.remove(0);
    let error = Netlist::new(vec![module]).unwrap_err();
    assert_eq!(error.problem, "`held_d` is not assigned on every path");
}

#[test]
fn a_default_becomes_an_else_and_arms_that_agree_share_a_test() {
    let mut module = optional_delay(true);
    let (data, d) = (module.read(1), module.registers[0].d);
    let assign = |net, value| vec![Statement::from(Action::Assign(net, Expr::number(8, value)))];
    let arms = vec![(1, assign(2, 7)), (2, assign(2, 8)), (3, assign(2, 7))];
    module.logic.insert(1, Action::If(with(&data, Eq, 5), assign(d, 0), Vec::new()).into());
    module.logic.push(Action::Case(data, arms, Vec::new()).into());
    let text = verilog(vec![module]);
    for line in [
        "else if (data == 8'd5) held <= 8'd0;\n        else held <= data;\n",
        "assign out = (data == 8'd1 || data == 8'd3) ? 8'd7 : (data == 8'd2) ? 8'd8 : held;",
    ] {
        assert!(text.contains(line), "{line} is not in\n{text}");
    }
}

/// A module whose instances, each a name and a module's position, all have the ports of a delay.
fn parent(name: &str, instances: &[(&str, usize)]) -> Module {
    let mut module = Module { clocked: true, ..named(name) };
    let reset = module.add_net("rst", 1, Role::Input);
    let mut data = module.add_net("data", 8, Role::Input);
    for &(name, child) in instances {
        let out = module.add_net(&format!("{name}_out"), 8, Role::Internal);
        let (of, nets) = (Definition::Module(child), vec![reset, data, out]);
        module.instances.push(Instance { name: name.to_owned(), comment: None, of, nets });
        data = out;
    }
    let out = module.add_net("out", 8, Role::Output);
    module.logic.push(Action::Assign(out, module.read(data)).into());
    module
}

#[test]
fn variants_of_a_block_are_named_after_their_jobs_in_the_order_of_their_use() {
    let names = |rows: &[(&str, usize)], columns: &[(&str, usize)]| {
        let top = parent("top", &[("rows", 2), ("columns", 3)]);
        let delays = [false, true].map(optional_delay).to_vec();
        let text =
            verilog([delays, vec![parent("rows", rows), parent("columns", columns), top]].concat());
        let modules = text.lines().filter_map(|line| line.strip_prefix("module core_"));
        modules.map(|name| name.replace(" (", "")).collect::<Vec<_>>()
    };
    assert_eq!(names(&[("a", 1)], &[("b", 1)]), ["rows", "delay", "columns"]);
    assert_eq!(names(&[("a", 1)], &[("b", 0)]), ["rows", "rows_delay", "columns", "columns_delay"]);
    assert_eq!(
        names(&[("select", 1), ("reset", 0), ("gate", 0)], &[]),
        ["rows", "rows_select_delay", "rows_reset_and_gate_delay", "columns"]
    );
}

#[test]
fn a_child_that_drives_two_outputs_leaves_each_its_name() {
    let mut top = parent("top", &[("only", 0)]);
    let shown = top.nets.iter().position(|net| net.name == "only_out").unwrap();
    top.nets[shown].role = Role::Output;
    let text = verilog(vec![optional_delay(true), top]);
    assert!(text.contains("[7:0] only_out,") && text.contains("assign out = only_out;"), "{text}");
}
