//! What the core's files tell an FPGA vendor's tools. Yosys reads the attributes, and OpenSTA the
//! constraints.

use serde_json::Value;

use crate::{Desk, sensors};

/// The modules of `core.v` as Yosys reads them.
fn modules(desk: &Desk) -> Value {
    desk.tool(&["yosys", "-q", "-e.", "-p", "read_verilog core.v; proc; write_json core.json"]);
    serde_json::from_str::<Value>(&desk.read("core.json")).unwrap()["modules"].take()
}

#[test]
fn synchronisers_and_interfaces_are_marked_and_every_tool_takes_that() {
    for (sensor, control) in sensors().map(|name| (name, "fixed")).chain([("kli2113", "axi")]) {
        let desk = Desk::new();
        let line = format!("generate {sensor} --set control={control} --set clock=50MHz");
        desk.ok(&format!("{line} -o . --name core"));
        desk.tool(&["iverilog", "-g2005", "-Wall", "-tnull", "core.v"]);
        desk.tool(&["verilator", "--lint-only", "-Wall", "-Wno-DECLFILENAME", "core.v"]);
        let modules = modules(&desk);

        for stage in ["metastable", "stable"] {
            let marks = &modules["core_synchroniser"]["netnames"][stage]["attributes"];
            assert_eq!(marks["ASYNC_REG"], "TRUE");
            assert!(marks["altera_attribute"].as_str().unwrap().contains("SYNCHRONIZER"));
            assert!(marks["syn_preserve"].as_str().unwrap().ends_with('1'));
        }
        assert_eq!(desk.read("core.v").matches("(* ASYNC_REG").count(), 2, "and nothing else is");

        let mark = |port: &str, name: &str| {
            let value =
                &modules["core"]["netnames"][port]["attributes"][format!("X_INTERFACE_{name}")];
            value.as_str().unwrap_or_default().to_owned()
        };
        let buses = if control == "axi" { "s_axi:m_axis" } else { "m_axis" };
        let clock = format!("ASSOCIATED_BUSIF {buses}, ASSOCIATED_RESET rst, FREQ_HZ 50000000");
        assert_eq!(
            [mark("clk", "PARAMETER"), mark("rst", "PARAMETER")],
            [&clock, "POLARITY ACTIVE_HIGH"]
        );
        assert_eq!(mark("m_axis_tlast", "INFO"), "xilinx.com:interface:axis:1.0 m_axis TLAST");
        if control == "axi" {
            assert_eq!(mark("s_axi_rdata", "INFO"), "xilinx.com:interface:aximm:1.0 s_axi RDATA");
        }
        for port in modules["core"]["ports"].as_object().unwrap().keys() {
            let is_interface = ["clk", "rst"].contains(&&port[..]) || port.contains("_axi");
            assert_eq!(!mark(port, "INFO").is_empty(), is_interface, "{port}");
        }
        if sensor == "cis113" {
            assert_eq!(["chip_rst", "col_clk"].map(|port| mark(port, "IGNORE")), ["true"; 2]);
        }
    }
}

/// Two cores below a top level that has a port `clk` and a flip-flop `metastable` of its own.
const HOST: &str = "
module host (input clk, input rst, input [4:0] asked, output [1:0] ready, output seen);
    reg metastable;
    always @(posedge clk) metastable <= asked[4];
    assign seen = metastable;
    camera left (.clk(clk), .rst(rst), .asked(asked[3:0]), .ready(ready[0]));
    camera right (.clk(clk), .rst(rst), .asked(asked[3:0]), .ready(ready[1]));
endmodule
module camera (input clk, input rst, input [3:0] asked, output ready);
    core u (.clk(clk), .rst(rst), .ready(ready),
        .power_good(asked[0]), .run(asked[1]), .abort(asked[2]), .trigger(asked[3]));
endmodule
";

/// A desk with the core, and with gates in `netlist.v`, where a flip-flop has its register's name.
fn synthesised() -> Desk {
    let desk = Desk::new();
    desk.ok("generate kli2113 --set control=fixed --set clock=40MHz -o . --name core");
    desk.write("host.v", HOST);
    desk.write("cells.lib", include_str!("cells.lib"));
    let script = "read_verilog core.v host.v; hierarchy -top host; proc; techmap; aigmap -nand; \
        opt_clean; rename -wire -suffix _reg t:$_DFF_P_; chtype -map $_DFF_P_ DFF; \
        chtype -map $_NAND_ NAND; chtype -map $_NOT_ NOT; write_verilog -noattr netlist.v";
    desk.tool(&["yosys", "-q", "-p", script]);
    // OpenSTA cannot read Yosys's constants, and no path from an input passes an assignment.
    let netlist = desk.read("netlist.v");
    let kept = netlist.lines().filter(|line| !line.trim_start().starts_with("assign "));
    desk.write("netlist.v", kept.collect::<Vec<_>>().join("\n"));
    desk
}

/// What OpenSTA has once it has run `commands` on the design `top`: any warning, the period of
/// each clock, and each flip-flop to which an asynchronous input is timed.
fn timed(desk: &Desk, top: &str, commands: &[&str]) -> Vec<String> {
    let inputs = if top == "host" { "asked*" } else { "power_good run abort trigger" };
    let script = format!(
        "read_liberty cells.lib\nread_verilog netlist.v\nlink_design {top}\n{}
        foreach clock [all_clocks] {{puts [format {{%.0f ns}} [get_property $clock period]]}}
        set_input_delay -clock [all_clocks] 0 [get_ports {{{inputs}}}]
        report_checks -format end -group_count 99\n",
        commands.join("\n")
    );
    desk.write("script.tcl", script);
    let said = desk.tool(&["sh", "-c", "sta -no_splash -exit script.tcl 2>&1"]);
    assert!(!said.contains("Error"), "{said}");
    let finding = |line: &str| match line.split_once("/D (DFF)") {
        Some((flip_flop, _)) => Some(flip_flop.to_owned()),
        None => (line.ends_with(" ns") || line.contains("core.sdc")).then(|| line.to_owned()),
    };
    said.lines().filter_map(finding).collect()
}

#[test]
fn the_constraints_hold_for_a_core_at_the_top_or_below_it() {
    let (desk, sdc) = (synthesised(), "read_sdc core.sdc");
    let own_clock = "create_clock -name mine -period 7 [get_ports clk]";
    assert_eq!(timed(&desk, "core", &[own_clock]).len(), 1 + 4);
    assert_eq!(timed(&desk, "core", &[sdc]), ["25 ns"]);
    assert_eq!(timed(&desk, "host", &[own_clock]).len(), 1 + 2 * 4 + 1);
    assert_eq!(timed(&desk, "host", &[own_clock, sdc]), ["7 ns", "metastable_reg"]);

    // Where synthesis has lost the names, the host's clock must still be left alone.
    desk.write("netlist.v", desk.read("netlist.v").replace("metastable", "lost"));
    let lost = timed(&desk, "host", &[own_clock, sdc]);
    assert!(lost[0].contains("set nothing") && lost[1] == "7 ns", "{lost:?}");
}

/// Neither tool is at hand, so Tcl stands in for each, with the names that it gives a flip-flop.
#[test]
fn the_constraints_have_a_way_for_vivado_and_for_quartus() {
    let vivado = "proc read_xdc {} {}
        proc get_property {property cell} {dict get [list NAME $cell] $property}
        proc get_cells {-quiet -hierarchical pattern} {lsearch -all -inline $::names $pattern}";
    let quartus = "proc get_collection_size {found} {llength $found}
        proc get_keepers {-nowarn pattern} {lsearch -all -inline $::names $pattern}";
    let desk = Desk::new();
    desk.ok("generate kli2113 -o . --name core");
    for (tool, parent, stage) in [
        (vivado, "u/", "u_control/u_run_in/metastable_reg"),
        (quartus, "core:u|", "core_frame_control:u_control|core_synchroniser:u_run_in|metastable"),
    ] {
        let set = |name: &str| {
            let commands = "proc get_ports {args} {lindex $args end}
                proc create_clock {args} {puts clock}
                proc set_false_path {way found} {puts \"$way $found\"}";
            desk.write("a.tcl", format!("set names {name}\n{tool}\n{commands}\nsource core.sdc"));
            desk.tool(&["tclsh", "a.tcl"])
        };
        assert_eq!(set(stage), "clock\n-from power_good run abort trigger\n");
        assert_eq!(set(&format!("{parent}{stage}")), format!("-to {parent}{stage}\n"));
    }
}

#[test]
fn fusesoc_hands_the_constraints_to_a_design_that_depends_on_the_core() {
    let desk = Desk::new();
    desk.ok("generate kli2113 -o rtl --name core");
    let host = "CAPI=2:\nname: ::host:1\nfilesets: {rtl: {depend: [\"pixseq:kli2113:core\"]}}\n\
        targets: {default: {filesets: [rtl], toplevel: host, flow: vivado, flow_options: {part: xc7a35t}}}";
    desk.write("rtl/host.core", host);
    for (flag, is_read) in [("--flag=other", true), ("--flag=pixseq_no_sdc", false)] {
        let set_up = ["run", "--setup", flag, "--work-root", "work", "host"];
        desk.tool(&[&["fusesoc", "--cores-root", "rtl"], &set_up[..]].concat());
        let script = desk.read("work/host_1.tcl");
        let reads = |it: &str| it.starts_with("read_xdc -unmanaged") && it.contains("core.sdc");
        assert_eq!(script.lines().any(reads), is_read, "{script}");
    }
}
