//! The top level of a core: the sensor's readout, joined to the parts that every core has.
//!
//! Ports that have the same name are connected.
//!
//! ```text
//! s_axi ◄─► host ◄─bus─► common, settings ──settings, commands─► readout ─► the sensor's pins
//!            │                           ◄─status──────────────
//!            └─host─► control ─────────────orders──────────────►
//!                             ◄────────────report──────────────  ├─beat─► stream ─► m_axis
//!             shaper, sync ─cues─► control                       ├─report─► stamps
//!                                                                └─marks, codes─► adc ◄─► its pins
//! ```

use anyhow::{Context, Result, ensure};
use pixseq_netlist::ir::{Expr, Role};
use pixseq_netlist::{CircuitBuilder, Part};
use pixseq_plan::{Control, Plan};
use pixseq_spec::{Facts, Idle};

use crate::blocks::FrameControl;
use crate::host::axi::AXI_LITE_PORTS;
use crate::host::{AxiHost, FixedHost};
use crate::{Bank, timekeeping};

const ABOUT: &str = "The sequencer. Every sensor pin comes straight from a flip-flop.";

/// The ports of the frame control that are also ports of the core.
const CONTROL_PORTS: [&str; 5] = ["power_good", "run", "abort", "trigger", "ready"];

const FLAG_PORTS: [(&str, &str); 2] = [
    ("frame_start", "High for one cycle as a frame's readout begins."),
    ("exposing", "High while all rows collect light at the same time."),
];

/// The records by which a readout talks to the rest of the core.
const INNER_RECORDS: [&str; 9] = [
    "orders_",
    "report_",
    "settings_",
    "commands_",
    "status_",
    "beat_",
    "marks_",
    "conversions_",
    "codes",
];

/// The last port of [`Core::probed_circuit`](crate::Core::probed_circuit). It falls at the clock edge
/// at which a reset, a loss of power or a shutdown cuts the sensor's pins off, and rises at the first
/// at which they may move again.
pub const POWER_PROBE: &str = "probe__power";

/// The core for `plan`, still to be finished. `banks` are the common registers and the sensor's own.
/// `unused` is [`Hardware::unused_ports`](crate::Hardware::unused_ports).
pub(crate) fn core(
    plan: &Plan,
    banks: [Bank; 2],
    (readout, unused): (Part, &[&str]),
    front_end: Option<Part>,
    stream: Part,
) -> Result<CircuitBuilder> {
    let mut top = CircuitBuilder::clocked("top", ABOUT, "Synchronous reset, active high.");
    let control = Part::new(FrameControl::new())?;
    export_some(&mut top, &control, |port| CONTROL_PORTS.contains(&port));
    export(&mut top, &readout, &FLAG_PORTS)?;
    export_some(&mut top, &stream, |port| port == "overflow");
    let is_unused = |name: &str| unused.iter().any(|start| name.starts_with(start));
    for port in readout.ports().filter(|port| port.role == Role::Input && is_unused(&port.name)) {
        top.wire(&port.name, Expr::number(port.width, 0), "");
    }
    let pins = export_pins(&mut top, &readout, &plan.sensor, is_unused)?;
    if let Some(front_end) = &front_end {
        export_some(&mut top, front_end, |port| port.starts_with("adc_"));
    }
    export_some(&mut top, &stream, |port| port.starts_with("m_axis_"));

    let [common, own] = banks;
    match plan.control {
        Control::Axi => {
            let period = own.registers().iter().find(|it| it.name == "frame_period");
            let host = Part::new(AxiHost::new(plan, period.map_or(0, |it| it.address)))?;
            export(&mut top, &host, &AXI_LITE_PORTS)?;
            export_some(&mut top, &host, |port| port == "committed");
            top.add_part("host", host, &[]);
            let answer = [("word", "common_word"), ("mapped", "common_mapped")];
            top.add_part("common", Part::new(common.circuit()?)?, &answer);
            let answer = [("word", "sensor_word"), ("mapped", "sensor_mapped")];
            top.add_part("settings", Part::new(own.circuit()?)?, &answer);
        }
        Control::Fixed => {
            top.add_part("host", Part::new(FixedHost::new())?, &[]);
            top.add_part("settings", Part::new(own.constants()?)?, &[]);
        }
    }
    let has = |name| front_end.iter().flat_map(Part::ports).any(|port| port.name == name);
    let (prepares, rests) = (has("preparing"), has("resting"));
    let joins = [
        prepares.then_some(("host_hold", "on_hold")),
        rests.then_some(("report_quiet", "all_quiet")),
        plan.timekeeping.shaping.is_none().then_some(("trigger_shaped", "trigger_level")),
    ];
    top.add_part("control", control, &Vec::from_iter(joins.into_iter().flatten()));

    let unpowered = top.read("rst") | !top.read("powered");
    let why = "Without power, or after a shutdown, the readout is in reset and its pins are idle.";
    top.wire("readout_rst", unpowered, why);
    let pins = pins.iter().map(|(inner, outer)| (&inner[..], &outer[..]));
    top.add_part("readout", readout, &Vec::from_iter(pins.chain([("rst", "readout_rst")])));
    if let Some(front_end) = front_end {
        add_front_end(&mut top, plan, front_end);
    }
    if prepares {
        let on_hold = top.read("host_hold") | top.read("preparing");
        top.wire("on_hold", on_hold, "Nothing starts until the ADC is ready.");
    }
    if rests {
        let all_quiet = top.read("report_quiet") & top.read("resting");
        top.wire("all_quiet", all_quiet, "Neither the readout nor the ADC is using a setting.");
    }
    top.add_part("stream", stream, &[]);
    if plan.control == Control::Axi {
        let mut needed = top.read("report_has_news") | !top.read("report_flushed");
        if top.has("adc_fault") {
            needed = needed | top.read("adc_fault");
        }
        let why = "A commit also switches tables, and sets up a part that has failed afresh.";
        top.wire("needs_commit", needed, why);
    }
    for (name, part, ports) in timekeeping::parts(plan)? {
        export_some(&mut top, &part, |port| ports.contains(&port));
        top.add_part(name, part, &timekeeping::JOINS);
    }
    timekeeping::tie_off(&mut top);
    Ok(top)
}

/// Adds [`POWER_PROBE`].
pub(crate) fn add_power_probe(top: &mut CircuitBuilder) {
    let (flop, powered) = (top.register("probe__powered", 1, 0, ""), top.read("powered"));
    top.add(flop.load(powered));
    top.output(POWER_PROBE, flop.value(), "");
}

/// Adds the ADC's front end, with its reset.
fn add_front_end(top: &mut CircuitBuilder, plan: &Plan, front_end: Part) {
    let mut joins = vec![("rst", "readout_rst")];
    // A readout may hold the sample point within limits of its own.
    if top.has("marks_sample_point") {
        joins.push(("settings_adc_sample_point", "marks_sample_point"));
    }
    if plan.adc.as_ref().is_some_and(|adc| adc.runs_freely) {
        let unpowered = top.read("rst") | !top.read("has_supply");
        top.wire("adc_rst", unpowered, "The ADC's clocks run for as long as there is power.");
        joins[0].1 = "adc_rst";
    }
    top.add_part("adc", front_end, &joins);
}

/// Makes the named `ports` of `part` ports of the core, each with the comment that it is given.
fn export(top: &mut CircuitBuilder, part: &Part, ports: &[(&str, &str)]) -> Result<()> {
    for &(name, comment) in ports {
        let port = part.ports().find(|port| port.name == name);
        top.port_like(
            port.with_context(|| format!("the port `{name}` is missing"))?,
            name,
            comment,
        );
    }
    Ok(())
}

/// Makes the ports of `part` that `is_chosen` accepts ports of the core, with their own comments.
fn export_some(top: &mut CircuitBuilder, part: &Part, is_chosen: impl Fn(&str) -> bool) {
    for port in part.ports().filter(|port| is_chosen(&port.name)) {
        top.port_like(port, &port.name, port.comment.as_deref().unwrap_or_default());
        merge_if_numbered(top, &port.name);
    }
}

/// Makes a port such as `adc_data_1` a part of the wide port `adc_data`.
fn merge_if_numbered(top: &mut CircuitBuilder, port: &str) {
    if let Some((whole, number)) = port.rsplit_once('_')
        && number.parse::<u32>().is_ok()
    {
        top.merge_port(port, whole);
    }
}

/// Makes the readout's remaining ports those of the core, and gives the inner and outer name of each.
/// Every pin of the sensor must be among them.
fn export_pins(
    top: &mut CircuitBuilder,
    readout: &Part,
    sensor: &Facts,
    is_unused: impl Fn(&str) -> bool,
) -> Result<Vec<(String, String)>> {
    let is_outer = |name: &str| {
        !INNER_RECORDS.iter().any(|record| name.starts_with(record))
            && !FLAG_PORTS.iter().any(|flag| flag.0 == name)
            && !is_unused(name)
    };
    let mut missing: Vec<_> = sensor.pins.iter().chain(&sensor.answers).collect();
    let mut names = Vec::new();
    for port in readout.ports().filter(|port| is_outer(&port.name)) {
        let name = port.name.strip_prefix("pins_").unwrap_or(&port.name);
        let mut comment = Vec::new();
        let position = missing.iter().position(|pin| pin.port == name);
        if let Some(position) = position {
            let pin = missing.remove(position);
            let (wanted, given) = (pin.width, port.width);
            ensure!(
                wanted == given,
                "the pin `{name}` has {wanted} bits, but its port has {given}"
            );
            comment.push(format!("{}: {}.", pin.name, pin.about));
            comment.extend((pin.idle == Idle::High).then(|| "High without power.".to_owned()));
        }
        comment.extend(port.comment.clone());
        top.port_like(port, name, &comment.join(" "));
        if position.is_none() {
            merge_if_numbered(top, name);
        }
        names.push((port.name.clone(), name.to_owned()));
    }
    ensure!(missing.is_empty(), "the readout has no port for the pin `{}`", missing[0].port);
    Ok(names)
}
