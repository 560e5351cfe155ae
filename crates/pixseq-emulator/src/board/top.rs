//! The board's top level, as one circuit for each clock.
//!
//! Each circuit shows its ends of the FIFOs through registers: `NAME_wrote` and `NAME_took` toggle
//! in the cycle after a write or a read, and `NAME_entry` holds what was written. So the engine
//! stops once for each entry, and the FIFO's model needs no strobe to be steady between clock edges.

use anyhow::{Context, Result, ensure};
use pixseq_link::{Kind, LinkSetup, Side};
use pixseq_netlist::flat::Op;
use pixseq_netlist::ir::{Binary, Expr, Net, Role};
use pixseq_netlist::{Circuit, CircuitBuilder, Direction, Netlist, Part};
use pixseq_rtl::POWER_PROBE;
use pixseq_sim::Design;

/// Each of a part's ports, with its place among the parts of a wide one.
fn ports_of(part: &Part) -> Vec<(Net, usize)> {
    let ports: Vec<_> = part.ports().cloned().collect();
    let groups = ports.chunk_by(|a, b| a.name == b.name);
    groups.flat_map(|parts| parts.iter().cloned().zip(0..)).collect()
}

/// Makes a part's `port` the port `name` of `top`.
fn export(top: &mut CircuitBuilder, (port, index): &(Net, usize), name: &str) {
    let net = CircuitBuilder::part_name(name, *index);
    top.port_like(port, &net, "");
    top.merge_port(&net, name);
}

/// A register that takes `value` at every clock edge.
fn delayed(top: &mut CircuitBuilder, name: &str, value: Expr, initial: u128) -> Expr {
    let flop = top.register(name, value.width, initial, "");
    top.add(flop.load(value));
    flop.value()
}

/// Adds `part`, whose ports are joined to the nets that `net_of` names.
fn add(top: &mut CircuitBuilder, name: &str, part: Part, net_of: impl Fn(&str) -> String) {
    let names = part.ports().map(|port| &port.name[..]).chain(["rst"]);
    let pairs: Vec<_> = names.map(|port| (port.to_owned(), net_of(port))).collect();
    top.add_part(name, part, &Vec::from_iter(pairs.iter().map(|(a, b)| (&a[..], &b[..]))));
}

/// The name of the top level's net or port for a `port` of the link's netlists. The prefix keeps it
/// apart from a sensor's pins.
pub(super) fn own(port: &str) -> String {
    format!("link__{port}")
}

/// Adds the ports for the ends of the FIFOs on this `side`, whose netlist has been added.
fn add_fifo_ends(top: &mut CircuitBuilder, setup: &LinkSetup, side: Side) {
    for crossing in setup.crossings() {
        let name = |ending: &str| own(&format!("{}_{ending}", crossing.name));
        for (owner, strobe, toggle) in
            [(crossing.writer, "write", "wrote"), (crossing.reader, "read", "took")]
        {
            if owner == side {
                let flop = top.register(&name(&format!("{toggle}_q")), 1, 0, "");
                let next = flop.value().binary(Binary::Xor, top.read(&name(strobe)));
                top.add(flop.load(next));
                top.output(&name(toggle), flop.value(), "");
            }
        }
        let parts = if crossing.writer == side { crossing.width.div_ceil(u128::BITS) } else { 0 };
        for index in 0..parts as usize {
            let part = |ending| CircuitBuilder::part_name(&name(ending), index);
            let (write, data) = (top.read(&name("write")), top.read(&part("write_data")));
            let held = top.register(&part("held"), data.width, 0, "");
            top.when(write, vec![held.load(data)]);
            top.output(&part("entry"), held.value(), "");
            top.merge_port(&part("entry"), &name("entry"));
        }
    }
}

/// Whether a FIFO's model takes this output of a link's netlist through [`add_fifo_ends`].
fn is_fifo_output(setup: &LinkSetup, port: &str) -> bool {
    let ending = setup.crossings().into_iter().find_map(|it| port.strip_prefix(it.name));
    matches!(ending, Some("_write" | "_write_data" | "_read"))
}

/// What the meter tells the bridge.
const METERED: [&str; 4] = ["lines", "beats", "signature", "newest"];

/// The net of the core or the meter that a `port` of the bridge is joined to, if there is one.
fn neighbour(port: &str) -> Option<String> {
    match port {
        _ if port == "rst" || LinkSetup::FROM_CORE.contains(&port) => Some(port.to_owned()),
        "tdata" | "tkeep" | "tuser" | "tlast" => Some(format!("m_axis_{port}")),
        "tvalid" => Some("meter__tvalid".to_owned()),
        _ if METERED.contains(&port) => Some(format!("meter__{port}")),
        _ => port.strip_prefix("m_axi_").map(|signal| format!("s_axi_{signal}")),
    }
}

/// The port `name`, cut into slices of `width` bits that are combined by XOR, as a board has it.
fn folded(top: &mut CircuitBuilder, name: &str, width: u32) -> Expr {
    let parts = (0..).map(|index| CircuitBuilder::part_name(name, index));
    let mut slices = Vec::new();
    for part in Vec::from_iter(parts.take_while(|part| top.has(part))) {
        let value = top.read(&part);
        let starts = (0..value.width).step_by(width as usize);
        slices.extend(starts.map(|lsb| top.slice(&value, lsb, width)));
    }
    let all = slices.into_iter().reduce(|all, slice| all.binary(Binary::Xor, slice));
    all.unwrap_or(Expr::number(width, 0))
}

/// The net at the core's [`POWER_PROBE`].
const PROBED: &str = "core__power";

/// The core, the meter and the bridge.
pub(super) fn core_side(design: &Design, setup: &LinkSetup) -> Result<Circuit> {
    let mut top = CircuitBuilder::clocked("board", "", "");
    let (core, bridge) = (Part::new(design.simulated_circuit()?)?, Part::new(setup.bridge()?)?);
    let mut core_ports = ports_of(&core);
    let probe = core_ports.pop_if(|port| port.0.name == POWER_PROBE);
    for port in core_ports.iter().filter(|port| !port.0.name.starts_with("s_axi_")) {
        export(&mut top, port, &port.0.name);
    }
    for port in ports_of(&bridge) {
        if neighbour(&port.0.name).is_none() && !is_fifo_output(setup, &port.0.name) {
            export(&mut top, &port, &own(&port.0.name));
        }
    }
    top.add_part("core", core, &[(POWER_PROBE, PROBED)]);
    add(&mut top, "bridge", bridge, |port| neighbour(port).unwrap_or_else(|| own(port)));
    add_fifo_ends(&mut top, setup, Side::Bridge);

    let meter = pixseq_rtl::board::meter_part()?;
    for port in meter.ports().filter(|port| port.role == Role::Input) {
        let value = match &port.name[..] {
            "tvalid" => top.read("m_axis_tvalid") & top.read("m_axis_tready"),
            name => folded(&mut top, &format!("m_axis_{name}"), port.width),
        };
        top.wire(&format!("meter__{}", port.name), value, "");
    }
    add(&mut top, "meter", meter, |port| match port {
        "rst" => port.to_owned(),
        _ => format!("meter__{port}"),
    });
    if probe.is_some() {
        let level = top.read(PROBED);
        top.output(POWER_PROBE, level, "");
    }
    Ok(top.finish()?)
}

/// The ports of the link's netlist that have a register at their pad, each with its idle level.
const REGISTERED: [(&str, u128); 11] = [
    ("rxf_n", 1),
    ("data_in", 0),
    ("rd_n", 1),
    ("oe_n", 1),
    ("wr_n", 1),
    ("data_out", 0),
    ("data_drive", 0),
    ("rx_data", 0),
    ("rx_ctl", 0),
    ("tx_data", 0),
    ("tx_ctl", 0),
];

/// The name of the port for the pad behind the register at `port`.
pub(super) fn pad(port: &str) -> String {
    format!("pad__{port}")
}

/// The hardware on the clock of the link's chip, with its reset's synchroniser and the registers in
/// its I/O cells.
pub(super) fn port_side(setup: &LinkSetup) -> Result<Circuit> {
    let port = Part::new(setup.port()?.context("the link has no clock of its own")?)?;
    let mut top = CircuitBuilder::clocked("board_port", "", "");
    let asked = top.input(&own("link_rst"), 1, "");
    let first = delayed(&mut top, "reset_0", asked, 1);
    let reset = delayed(&mut top, "reset_1", first, 1);
    top.output(&own("in_reset"), reset, "");

    let mut registered = Vec::new();
    for net in ports_of(&port) {
        match REGISTERED.iter().find(|(name, _)| *name == net.0.name) {
            Some(&(name, idle)) => registered.push((name, idle, net.0)),
            None if is_fifo_output(setup, &net.0.name) => {}
            None => export(&mut top, &net, &own(&net.0.name)),
        }
    }
    add(&mut top, "port", port, |port| if port == "rst" { "reset_1".into() } else { own(port) });
    for (name, idle, net) in registered {
        if net.role == Role::Input {
            let level = top.input(&pad(name), net.width, "");
            delayed(&mut top, &own(name), level, idle);
            continue;
        }
        let mut next = top.read(&own(name));
        if setup.kind == Kind::Ft232h && name == "wr_n" {
            next = next | top.read(&own("txe_n"));
        }
        let level = delayed(&mut top, &format!("{name}_q"), next, idle);
        top.output(&pad(name), level, "");
    }
    add_fifo_ends(&mut top, setup, Side::Port);
    Ok(top.finish()?)
}

/// Checks that every output of `netlist` comes straight from a flip-flop. A chip's flags come late
/// in the cycle and it wants its strobes early, so no logic fits in between.
pub(super) fn check_pads(netlist: &Netlist) -> Result<()> {
    let flat = netlist.flat();
    for (port, &node) in netlist.ports().iter().zip(&flat.ports) {
        let is_pad = port.direction == Direction::Output && port.name.starts_with(&pad(""));
        ensure!(
            !is_pad || matches!(flat.nodes[node].op, Op::Register(_) | Op::Number(_)),
            "`{}` does not come straight from a flip-flop, so it would miss its setup time",
            port.name
        );
    }
    Ok(())
}

/// Finds the link's ports in a netlist, and notes the outputs among them.
pub(super) struct Finder<'a> {
    netlist: &'a Netlist,
    /// The outputs that [`Finder::watch`] has found.
    pub watched: pixseq_engine::PortSet,
}

impl<'a> Finder<'a> {
    pub fn new(netlist: &'a Netlist) -> Self {
        Self { netlist, watched: Default::default() }
    }

    /// The position of the port `name`, or of its lowest part.
    pub fn find(&self, name: &str) -> Result<usize> {
        let position = self.netlist.ports().iter().position(|port| port.name == name);
        position.with_context(|| format!("the board has no port {name}"))
    }

    /// The same for an output at whose changes the engine must stop.
    pub fn watch(&mut self, name: &str) -> Result<usize> {
        self.find(name).inspect(|&port| self.watched.insert(port))
    }
}

#[cfg(test)]
mod tests {
    use pixseq_netlist::Ports;

    use super::*;

    #[test]
    fn a_pad_that_follows_a_flag_within_the_cycle_is_refused() {
        let check = |is_gate_last: bool| {
            let mut top = CircuitBuilder::clocked("top", "", "");
            let (flag, wish) = (top.input("txe_n", 1, ""), top.input("wish", 1, ""));
            let strobe = match is_gate_last {
                true => delayed(&mut top, "held", wish, 1) | flag,
                false => delayed(&mut top, "held", wish | flag, 1),
            };
            top.output(&pad("wr_n"), strobe, "");
            check_pads(&top.finish().unwrap().netlist().unwrap())
        };
        check(false).unwrap();
        assert!(check(true).unwrap_err().to_string().contains("wr_n` does not come straight"));
    }
}
