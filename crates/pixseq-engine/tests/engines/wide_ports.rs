//! Ports of more than 128 bits, which are made of several nets.

use pixseq_engine::{Engine, PortSet};
use pixseq_netlist::Netlist;
use pixseq_netlist::ir::{Action, Module, Register, Role, Unary};

use crate::evaluator::Evaluator;
use crate::with_all_engines;

const PARTS: [u32; 3] = [128, 128, 1];

/// `held` is `data` one cycle later, with the middle part inverted.
fn wide_register() -> Module {
    let mut module = Module { name: "wide".into(), clocked: true, ..Module::default() };
    let reset = module.add_net("rst", 1, Role::Input);
    let inputs = PARTS.map(|width| module.add_net("data", width, Role::Input));
    for (index, input) in inputs.into_iter().enumerate() {
        let [q, d] = ["q", "d"].map(|name| module.add_net(name, PARTS[index], Role::Internal));
        let output = module.add_net("held", PARTS[index], Role::Output);
        let value = module.read(input);
        let value = if index == 1 { value.unary(Unary::Not) } else { value };
        module.logic.push(Action::Assign(d, value).into());
        module.logic.push(Action::Assign(output, module.read(q)).into());
        module.registers.push(Register { q, d, reset, initial: 0 });
    }
    module
}

#[test]
fn the_parts_of_a_wide_port_are_one_port_in_verilog_and_several_in_the_engines() {
    let netlist = Netlist::new(vec![wide_register()]).unwrap();
    let verilog = netlist.verilog("core", "");
    for text in ["input  wire [256:0] data,\n", "output wire [256:0] held\n", "~data[255:128]"] {
        assert!(verilog.contains(text), "{text} is not in\n{verilog}");
    }

    let watched = PortSet::outputs(netlist.ports());
    let original = Evaluator::new(wide_register(), watched.clone());
    let mut engines = with_all_engines(original, &netlist, &watched, true);
    for (port, value) in [(1, 5 << 120 | 6), (2, u128::MAX - 7), (3, 1)] {
        engines.set(port, value);
    }
    assert_eq!(engines.run(10).changed, watched);
    assert_eq!([4, 5, 6].map(|port| engines.get(port)), [5 << 120 | 6, 7, 1]);
}
