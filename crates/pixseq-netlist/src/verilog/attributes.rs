//! Attributes for the vendors' tools. A tool ignores the attributes that it does not know.

use crate::ir::Module;

/// For each flip-flop of a synchroniser: do not merge, copy or retime it, and place it beside the
/// next stage. The lines are for Vivado, for Quartus, and for Synplify and the tools of Lattice,
/// Microchip and Gowin that accept its attributes.
pub(super) const SYNCHRONISER: [&str; 3] = [
    r#"(* ASYNC_REG = "TRUE" *)"#,
    r#"(* preserve, altera_attribute = "-name SYNCHRONIZER_IDENTIFICATION FORCED_IF_ASYNCHRONOUS" *)"#,
    "(* syn_preserve = 1, syn_replicate = 0 *)",
];

/// The buses that a top module may have: how their ports begin, and Vivado's name for their type.
const BUSES: [(&str, &str); 2] = [("s_axi", "aximm"), ("m_axis", "axis")];

/// The bus of `port`, that bus's type, and the port's signal in it.
fn bus_of(port: &str) -> Option<(&'static str, &'static str, &str)> {
    BUSES
        .iter()
        .find_map(|&(bus, kind)| Some((bus, kind, port.strip_prefix(bus)?.strip_prefix('_')?)))
}

/// The attributes that tell Vivado's block designs what `port` of `top` is for.
pub(super) fn interface(port: &str, top: &Module, clock_hz: u64) -> Vec<String> {
    let info = |value: &str| format!(r#"(* X_INTERFACE_INFO = "xilinx.com:{value}" *)"#);
    let parameter = |value: &str| format!(r#"(* X_INTERFACE_PARAMETER = "{value}" *)"#);
    if let Some((bus, kind, signal)) = bus_of(port) {
        let info = info(&format!("interface:{kind}:1.0 {bus} {}", signal.to_uppercase()));
        // Any one port of a bus may carry its parameters.
        let protocol = (signal == "awvalid").then(|| parameter("PROTOCOL AXI4LITE"));
        return [info].into_iter().chain(protocol).collect();
    }
    match port {
        "clk" => {
            let has = |bus: &&str| {
                top.ports().any(|(_, net)| bus_of(&net.name).is_some_and(|found| found.0 == *bus))
            };
            let buses: Vec<_> = BUSES.iter().map(|(bus, _)| *bus).filter(has).collect();
            let buses = buses.join(":");
            let parameters =
                format!("ASSOCIATED_BUSIF {buses}, ASSOCIATED_RESET rst, FREQ_HZ {clock_hz}");
            vec![info("signal:clock:1.0 clk CLK"), parameter(&parameters)]
        }
        "rst" => vec![info("signal:reset:1.0 rst RST"), parameter("POLARITY ACTIVE_HIGH")],
        // From the name alone, Vivado would take this port for a clock or a reset.
        _ if port.contains("clk") || port.contains("rst") => {
            vec![r#"(* X_INTERFACE_IGNORE = "true" *)"#.to_owned()]
        }
        _ => Vec::new(),
    }
}
