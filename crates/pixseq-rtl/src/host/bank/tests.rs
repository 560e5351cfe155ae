//! Banks that are built from lists made at run time, and run in rust-hdl's simulator.

use pixseq_netlist::{Circuit, Ports};
use pixseq_spec::Ticks;
use rust_hdl::prelude::simulate;

use super::*;

/// Drives a bank's bus as the AXI4-Lite port does.
struct Host(Circuit);

impl Host {
    fn set(&mut self, port: &str, value: u64) {
        self.0.set(self.0.find(port, 0).unwrap(), value.into());
    }

    fn get(&self, port: &str) -> u64 {
        self.0.get(self.0.find(port, 0).unwrap()) as u64
    }

    fn cycle(&mut self) {
        for clk in [false, true] {
            self.0.clock().next.clk = clk;
            assert!(simulate(&mut self.0, 10));
        }
    }

    fn pulse(&mut self, port: &str) {
        self.set(port, 1);
        self.cycle();
        self.set(port, 0);
    }

    fn read(&mut self, address: u32) -> Option<u64> {
        self.set("bus_address", address.into());
        self.cycle();
        self.cycle();
        (self.get("mapped") == 1).then(|| self.get("word"))
    }

    fn write(&mut self, address: u32, word: u32) {
        self.read(address);
        self.set("bus_data", word.into());
        self.pulse("bus_write");
    }
}

fn planned(values: &[(&str, u64)]) -> BTreeMap<String, u64> {
    values.iter().map(|&(name, value)| (name.to_owned(), value)).collect()
}

fn host(registers: Vec<Register>, values: &[(&str, u64)]) -> Host {
    let circuit = Bank::new("bank", registers, &planned(values)).unwrap().circuit().unwrap();
    circuit.netlist().unwrap();
    Host(circuit)
}

#[test]
fn a_setting_of_every_width_resets_to_the_plan_and_changes_only_at_a_commit() {
    let name = |bits| format!("t{bits}");
    let ones = |bits| u64::MAX >> (64 - bits);
    let list = (1..=64).map(|bits| Register::setting(8 * bits as u32, &name(bits), bits, ""));
    let values = (1..=64).map(|bits| (name(bits), ones(bits) / 3)).collect();
    let bank = Bank::new("bank", list.collect(), &values).unwrap();
    let (mut host, constants) = (Host(bank.circuit().unwrap()), bank.constants().unwrap());
    let mut fixed = Host(constants);
    fixed.cycle();

    for register in bank.registers() {
        let (bits, port) = (register.fields[0].bits, format!("settings_{}", register.name));
        for (address, word) in register.words(ones(bits) / 3) {
            assert_eq!(host.read(address), Some(word.into()), "{port}");
            host.write(address, !word);
        }
        assert_eq!(host.read(register.address + 4).is_some(), bits > 32, "{port}");
        assert_eq!([host.get(&port), fixed.get(&port)], [ones(bits) / 3; 2], "{port}");
        host.pulse("apply");
        assert_eq!(host.get(&port), ones(bits) - ones(bits) / 3, "{port}");
    }
    host.0.clock().next.rst = true;
    host.cycle();
    assert_eq!(host.get("settings_t64"), u64::MAX / 3);
}

#[test]
fn a_commit_raises_a_setting_to_its_floor_and_flags_it() {
    for least in [0, 1, 2, 5, 8, 31, 32, 63] {
        let floor = Field::floor(3, "t1", Ticks(least));
        let list =
            vec![Register::setting(0, "t1", 6, ""), Register::read(4, "limits", vec![floor])];
        let mut host = host(list, &[("t1", 63)]);
        for value in 0..64 {
            host.write(0, value as u32);
            host.pulse("apply");
            let is_low = u64::from(value < least);
            assert_eq!((host.get("settings_t1"), host.get("limited")), (value.max(least), is_low));
            assert_eq!([host.read(0), host.read(4)], [Some(value), Some(is_low << 3)]);
        }
    }
}

#[test]
fn each_other_kind_of_register_does_what_it_says() {
    let shown = vec![
        Field::new(4, "level", 8, ""),
        Field::new(0, "room", 3, "").planned(),
        Field::limit(31, "late", ""),
    ];
    let list = vec![
        Register::read(0x10, "state", shown),
        Register::pulse(0x14, "orders", vec![Field::bit(0, "go", ""), Field::bit(5, "stop", "")]),
        Register::live(0x18, "gain", vec![Field::new(8, "code", 4, "").resetting_to(9)]),
        Register::queue(0x1c, "list", 12, ""),
    ];
    let mut host = host(list, &[("room", 5)]);
    host.set("status_level", 0xab);
    host.pulse("status_late");
    assert_eq!((host.read(0x10), host.get("limited")), (Some(0x8000_0ab5), 1));
    host.pulse("apply");
    assert_eq!((host.read(0x10), host.get("limited")), (Some(0xab5), 0));

    host.write(0x14, 1 << 5);
    assert_eq!([host.get("commands_go"), host.get("commands_stop")], [0, 1]);
    assert_eq!((host.read(0x14), host.get("commands_stop")), (Some(0), 0));

    assert_eq!(host.get("commands_code"), 9);
    host.write(0x18, 0xffff_f6ff);
    assert_eq!((host.get("commands_code"), host.read(0x18)), (6, Some(0x600)));

    host.write(0x1c, 0xf123);
    assert_eq!([host.get("commands_list"), host.get("commands_list_written")], [0x123, 1]);
    assert_eq!([host.read(0x1c), host.read(0x20)], [Some(0), None]);
    assert_eq!(host.get("commands_list_written"), 0);
}

#[test]
fn a_list_that_does_not_match_the_plan_or_itself_is_refused() {
    let t1 = || Register::setting(0x40, "t1", 4, "");
    let read = |fields| Register::read(0x44, "state", fields);
    let floor = |name, least| read(vec![Field::floor(0, name, Ticks(least))]);
    let bit = |bit, name| Field::bit(bit, name, "");
    let refusal = |list, values: &[(&str, u64)]| {
        format!("{:#}", Bank::new("bank", list, &planned(values)).unwrap_err())
    };
    for (values, words) in [
        (&[("t_1", 3)][..], "the register `t1` has no planned value"),
        (&[("t1", 3), ("t2", 7)], "the plan sets `t2` to 7, but there is no such register"),
        (&[("t1", 16)], "`t1` is 16, but its 4 bits hold at most 15"),
    ] {
        let refusal = refusal(vec![t1()], values);
        assert!(refusal.contains(words), "{refusal}");
    }
    for (second, words) in [
        (
            Register { address: 0x40, ..read(vec![bit(0, "a")]) },
            "`t1` and `state` are both at 0x040",
        ),
        (Register { address: 0x46, ..read(vec![bit(0, "a")]) }, "is at 0x046"),
        (Register { address: 0x1000, ..read(vec![bit(0, "a")]) }, "below 0x1000"),
        (Register::read(0x44, "t1", vec![bit(0, "a")]), "two registers are named `t1`"),
        (read(vec![bit(0, "t1")]), "two fields are named `t1`"),
        (read(vec![bit(0, "a b")]), "`a b` is not a name"),
        (read(vec![]), "in the register `state`: there is no field"),
        (read(vec![bit(2, "a"), Field::new(0, "b", 3, "")]), "`b` overlaps"),
        (read(vec![bit(32, "a")]), "must fit in 32"),
        (read(vec![Field::new(0, "a", 0, "")]), "`a` has 0 bits"),
        (floor("t2", 1), "there is no setting `t2`"),
        (floor("t1", 16), "`the minimum of t1` is 16"),
        (floor("t1", 4), "`t1` is 3, below its minimum of 4"),
        (Register::pulse(0x44, "go", vec![Field::new(0, "a", 2, "")]), "a command or a flag has 1"),
        (Register::live(0x44, "go", vec![bit(0, "a").constant(1)]), "only a read-only register"),
        (Register { access: Access::Queue, ..read(vec![bit(0, "a")]) }, "has one field"),
    ] {
        let refusal = refusal(vec![t1(), second], &[("t1", 3)]);
        assert!(refusal.contains(words), "{refusal}");
    }
}
