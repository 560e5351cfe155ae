//! The netlist on the core's clock.

use anyhow::Result;
use pixseq_netlist::ir::{Expr, Role};
use pixseq_netlist::{Circuit, Part, Value};
use pixseq_plan::timekeeping;
use pixseq_rtl::blocks::Synchroniser;
use pixseq_sim::Beat;

use super::assembly::Assembly;
use super::entry::Entry;
use super::frames::{Counters, Gate, Lease, TestPattern, tap};
use super::messages::{Chooser, Header, Labels, MESSAGE_FIELDS, Piece, Replier, Sealer, Stamps};
use super::nets::joined;
use super::requests::{Dispatcher, Intake, OwnRegisters, Parser};
use super::time::{Metronome, millisecond};
use super::uart::{LENGTH_BITS, PacketSender, Rate, Receiver, Transmitter};
use super::watchdog::{PhyReset, Watchdog};
use crate::{Kind, LinkSetup};

const ABOUT: &str = "Carries out a host's requests on the core's registers. With a link, it also \
    puts the frames that the host asks for into the buffer, and makes their headers.";

/// The cycles by which a UART link's reset outlasts the core's, so that it clears the FIFOs.
const RESET_CYCLES: u32 = 16;

/// The bridge of `setup`.
pub(crate) fn bridge(setup: &LinkSetup) -> Result<Circuit> {
    let mut bridge = Assembly::new(setup, "bridge", ABOUT);
    bridge.add(
        "metronome",
        Metronome::new(millisecond(setup.clock)),
        &[("pulse", "millisecond")],
    )?;
    add_requests(&mut bridge)?;
    if setup.kind != Kind::None {
        add_link_state(&mut bridge)?;
        // Frames are counted while the link is down. The lease's reset then closes the gate.
        add_frames(&mut bridge)?;
        bridge.reset = "link_rst";
        bridge.add("lease", Lease::new(), &[])?;
        bridge.add("pattern", TestPattern::new(), &[])?;
        add_messages(&mut bridge)?;
    }
    if setup.kind == Kind::Uart {
        bridge.alias("is_watched", "streaming");
        bridge.add_packets(setup.clock)?;
        bridge.add("sender", PacketSender::new(), &[])?;
    }
    bridge.reset = "rst";
    add_uart(&mut bridge)?;
    bridge.finish()
}

fn add_requests(bridge: &mut Assembly<'_>) -> Result<()> {
    let setup = bridge.setup;
    let dispatcher = Part::new(Dispatcher::new(setup.has_registers))?;
    for port in dispatcher.ports().filter(|port| port.name.starts_with("m_axi_")) {
        if setup.has_registers {
            bridge.top.port_like(port, &port.name, "");
        } else if port.role == Role::Input {
            bridge.tie(&port.name, port.width);
        }
    }
    for (name, width) in [("lines", 16), ("beats", 32), ("signature", 32), ("newest", 16)] {
        bridge.top.input(name, width, "From the meter.");
    }
    if setup.kind.clock().is_some() {
        bridge.read_from("requests");
        bridge.top.input("requests_read_data", setup.crossings()[2].width, "");
    } else {
        bridge.tie("requests_available", 1);
        bridge.tie("requests_read_data", 9);
    }
    if setup.kind == Kind::None {
        bridge.tie("reply_offered", 1);
    }
    bridge.add("intake", Intake::new(), &[])?;
    bridge.add("parser", Parser::new(setup.kind != Kind::None), &[])?;
    bridge.add_part("dispatcher", dispatcher, &[]);
    bridge.add_part("registers", OwnRegisters::part(setup)?, &[]);
    Ok(())
}

/// Adds the link's reset, and what must outlast it.
fn add_link_state(bridge: &mut Assembly<'_>) -> Result<()> {
    let (setup, about) = (bridge.setup, "Resets the link and its FIFOs.");
    if let Some(clock) = setup.kind.clock() {
        bridge.top.input(
            "heartbeat",
            1,
            "Changes once in 1000 of the link's cycles. It is asynchronous.",
        );
        bridge.export("link_rst", about);
        bridge.add("watchdog", Watchdog::new(clock), &[])?;
        bridge.export("streaming", "A host is watching.");
    } else {
        let top = &mut bridge.top;
        let left = top.register("reset_left", RESET_CYCLES, (1 << RESET_CYCLES) - 1, "");
        let [now, later] =
            [(0, 1), (1, RESET_CYCLES)].map(|(lsb, width)| top.slice(&left.value(), lsb, width));
        top.add(left.load(later));
        top.output("link_rst", now, about);
        bridge.tie("link_mhz", 8);
    }
    if setup.kind == Kind::Ethernet {
        bridge.export("phy_reset_n", "For the PHY's reset pin.");
        bridge.add("phy_reset", PhyReset::new(), &[])?;
    }
    for (input, level) in [("power_good", "has_power"), ("run", "has_run")] {
        bridge.top.input(input, 1, "As the core gets it. May be asynchronous.");
        bridge.add(
            &format!("{input}_in"),
            Synchroniser::new(),
            &[("raw", input), ("level", level)],
        )?;
    }
    if setup.has_registers {
        bridge.top.input("committed", 1, "High for one cycle as the core applies its settings.");
    } else {
        bridge.tie("committed", 1);
    }
    bridge.add("counters", Counters::new(), &[])?;
    bridge.add("labels", Labels::new(&setup.label), &[])
}

fn add_frames(bridge: &mut Assembly<'_>) -> Result<()> {
    let setup = bridge.setup;
    bridge.top.input("tvalid", 1, "The core's stream gives a beat, and its receiver takes it.");
    setup.stream.add_inputs(&mut bridge.top);
    let fill = bridge.watch_fill(setup.crossings()[0], "has_room");
    let level = bridge.top.slice(&fill, fill.width - 9, 9);
    bridge.top.wire("fill_level", level, "The 256ths of the buffer that are in use.");
    bridge.export("pixels_write", "Adds an entry to the buffer.");
    let parts = Entry::of(setup.format).parts("pixels_write_data");
    parts.iter().for_each(|(part, _)| bridge.export(part, ""));
    bridge.add_part("tap", tap(setup)?, &[]);
    bridge.merge("pixels_write_data", &parts);
    bridge.add("gate", Gate::new(), &[])
}

fn add_messages(bridge: &mut Assembly<'_>) -> Result<()> {
    let is_serial = Expr::number(1, (bridge.setup.kind == Kind::Uart).into());
    let for_link =
        bridge.top.read("answer_valid") & (bridge.top.read("request_by_fifo") | is_serial);
    bridge.top.wire("answers_link", for_link, "");
    bridge.watch_fill(bridge.setup.crossings()[1], "room");
    bridge.add("replier", Replier::new(), &[("answer_valid", "answers_link")])?;
    add_header_and_stamps(bridge)?;
    bridge.add("chooser", Chooser::new(), &[])?;
    bridge.add("sealer", Sealer::new(), &[])?;

    let top = &mut bridge.top;
    let fields = MESSAGE_FIELDS.map(|(field, _)| top.read(&format!("sealed_{field}")));
    let valid = top.read("sealed_valid");
    top.output("messages_write", valid, "Adds a byte of a reply or a header to the FIFO.");
    top.output("messages_write_data", joined(fields.to_vec()), "");
    Ok(())
}

fn add_header_and_stamps(bridge: &mut Assembly<'_>) -> Result<()> {
    let stamps = bridge.setup.label.stamps;
    if stamps == timekeeping::Stamps::Off {
        for member in Piece::MEMBERS {
            bridge.tie(&format!("stamps_{}", member.name), member.bits as u32);
        }
        return bridge.add("header", Header::new(), &[]);
    }
    let has_pps = stamps == timekeeping::Stamps::Pps;
    for (name, width, exists) in [
        ("stamp_start", 64, true),
        ("stamp_end", 64, true),
        ("stamp_pps", 64, has_pps),
        ("pps_interval", 32, has_pps),
    ] {
        match exists {
            true => drop(bridge.top.input(name, width, "The core's output of that name.")),
            false => bridge.tie(name, width),
        }
    }
    let top = &mut bridge.top;
    let in_reset_frame = top.register("in_reset_frame", 1, 0, "");
    if bridge.setup.stream.dependent != 0 {
        let (valid, user) = (top.read("tvalid"), top.read("tuser"));
        let is_reset = top.slice(&user, Beat::RESET.ilog2(), 1);
        top.when(valid, vec![in_reset_frame.load(is_reset)]);
    }
    bridge.add("header", Header::new(), &[("header_busy", "own_header_busy")])?;
    bridge.add("stamp_message", Stamps::new(), &[])?;
    let is_busy = bridge.top.read("own_header_busy") | bridge.top.read("stamps_busy");
    bridge.top.wire("header_busy", is_busy, "");
    Ok(())
}

fn add_uart(bridge: &mut Assembly<'_>) -> Result<()> {
    let setup = bridge.setup;
    let Some(length) = setup.bit_length() else {
        [("uart_valid", 1), ("uart_value", 8), ("cannot_reply", 1)]
            .into_iter()
            .for_each(|(name, width)| bridge.tie(name, width));
        return Ok(());
    };
    bridge.top.input("rx", 1, "The serial line from the host. May be asynchronous.");
    bridge.export("tx", "The serial line to the host.");
    bridge.add("uart_receiver", Receiver::new(length), &[])?;
    if setup.kind == Kind::Uart {
        bridge.alias("cannot_reply", "reply_offered");
        bridge.add("uart_rate", Rate::new(length), &[])?;
        return bridge.add(
            "uart_transmitter",
            Transmitter::new(length),
            &[("tx_value", "packet_value")],
        );
    }

    // The UART is not the link, so its replies have a way of their own.
    bridge.top.constant("bit_length", LENGTH_BITS as u32, length.into(), "In eighths of a tick.");
    let by_uart = !bridge.top.read("request_by_fifo");
    let for_uart = bridge.top.read("answer_valid") & by_uart.clone();
    bridge.top.wire("answers_uart", for_uart, "");
    bridge.tie("uart_grants", 1);
    let own =
        [("answer_valid", "answers_uart"), ("grants", "uart_grants"), ("reply", "uart_reply")];
    bridge.add("uart_replier", Replier::new(), &own)?;
    let is_blocked = bridge.top.read("uart_reply_offered") & by_uart;
    bridge.top.wire("cannot_reply", is_blocked, "");
    let own = [("piece", "uart_reply"), ("room", "tx_room"), ("sealed", "uart_sealed")];
    bridge.add("uart_sealer", Sealer::new(), &own)?;
    let own = [("tx_write", "uart_sealed_valid"), ("tx_value", "uart_sealed_value")];
    bridge.add("uart_transmitter", Transmitter::new(length), &own)
}
