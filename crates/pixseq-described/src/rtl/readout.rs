//! Joins the threads, the frames and the capture, and gives each pin its flip-flop.

use anyhow::Result;
use pixseq_netlist::ir::{Expr, Role};
use pixseq_netlist::{CircuitBuilder, Part};
use pixseq_plan::Adc;
use pixseq_rtl::hdl::Plan;
use pixseq_rtl::planned;

use super::bits::{all, any, bit};
use super::capture::{Alignment, CELL_BITS, Capture};
use super::frames::{Features, Frames};
use super::{clock, registers, sequence};
use crate::description::Description;
use crate::drive::{Edge, Item, Mode};
use crate::plan::Amounts;

const ABOUT: &str = "Joins the sequence to its clocks and trains, to the control of frames and to \
    the capture. Each pin has one more flip-flop, which nothing else reads.";

/// The ports of a part that are ports of the readout too.
const OUTER: [&str; 8] = [
    "orders_",
    "report_",
    "settings_",
    "conversions_",
    "marks_",
    "beat_",
    "frame_start",
    "exposing",
];

pub(super) fn build(description: &Description, amounts: &Amounts<'_>, plan: &Plan) -> Result<Part> {
    let (drive, array) = (amounts.drive, &description.array);
    let mut readout = CircuitBuilder::clocked("readout", ABOUT, "");
    let modes = sequence::modes(amounts, plan);
    let features = Features {
        many_lines: array.is_area() || array.row_count() > 1,
        looks_ahead: drive.shares_calls,
        awaits_triggers: modes.iter().any(Mode::awaits_trigger),
        halts: modes.iter().any(Mode::stops_on_abort),
    };
    let frames = Frames::new(plan, &planned(plan)?, &features);
    add(&mut readout, "frames", Part::new(frames)?);
    add(&mut readout, "sequence", sequence::build(amounts, plan)?);

    if drive.awaits_trigger() {
        let awaiting = readout.read("progress_awaiting");
        readout.output("status_awaits_trigger", awaiting, "A frame is waiting for a trigger.");
    }

    let steps = drive.sequences(modes).flat_map(Item::steps);
    let mut edges: Vec<&Edge> = steps.filter_map(|(_, step)| step.until.as_ref()).collect();
    edges.sort_by_key(|edge| &edge.name);
    edges.dedup();
    for (index, clock) in drive.clocks.iter().enumerate() {
        let name = format!("{}_steps", clock.name);
        add(&mut readout, &name, clock::build(amounts, plan, index, &edges)?);
    }
    let mut of_trains = |word| {
        let trains = drive.clocks.iter().filter(|clock| clock.is_train);
        Vec::from_iter(trains.map(|train| readout.read(&format!("{word}_{}", train.name))))
    };
    let (stopped, opens) = (of_trains("stopped"), of_trains("opens"));
    readout.wire("trains_stopped", all(&stopped), "");
    readout.wire("train_opens", any(&opens), "");

    for pin in &plan.sensor.pins {
        let flop = readout.register(&format!("pin_{}", pin.port), 1, pin.idle_value().into(), "");
        let level = readout.read(&format!("level_{}", pin.port));
        readout.add(flop.load(level));
        readout.output(&format!("pins_{}", pin.port), flop.value(), "");
    }
    add_capture(&mut readout, description, plan)?;
    Ok(Part::new(readout.finish()?)?)
}

fn add_capture(readout: &mut CircuitBuilder, description: &Description, plan: &Plan) -> Result<()> {
    let cell_bits = registers::cell_bits(&description.array);
    for name in ["first_cell", "last_cell"] {
        let setting = readout.input(&format!("settings_{name}"), cell_bits as u32, "");
        let widened = readout.slice(&setting, 0, CELL_BITS as u32);
        readout.wire(name, widened, "");
    }
    add(readout, "capture", Part::new(Capture::new(cell_bits))?);
    if plan.converter()?.runs_freely {
        add(readout, "alignment", Part::new(Alignment::new(plan, plan.setting("adc_alignment")?))?);
    } else {
        readout.output(
            "marks_sync",
            bit(false),
            "The ideal converter has no clock to keep in step.",
        );
    }
    let cell_time = readout.input("settings_cell_time", Adc::TIME_BITS as u32, "");
    readout.output("marks_pixel_time", cell_time, "");
    readout.output("marks_live", bit(true), "");

    // A net has up to 128 bits, so more lanes are numbered parts of one port.
    let bits = (Adc::LANE_BITS * plan.sensor.outputs) as u32;
    for (part, lsb) in (0..bits).step_by(u128::BITS as usize).enumerate() {
        let number = if bits > u128::BITS { format!("_{part}") } else { String::new() };
        let about = "The ADC's codes, with the first output's in the lowest bits.";
        let codes = readout.input(&format!("codes{number}"), u128::BITS.min(bits - lsb), about);
        readout.output(&format!("beat_data{number}"), codes, "");
    }
    readout.output("beat_keep", Expr::number(bits / 8, pixseq_netlist::mask(bits / 8)), "");
    Ok(())
}

/// Adds `part`, and those of its ports that lead outside and that the readout lacks.
fn add(readout: &mut CircuitBuilder, name: &str, part: Part) {
    for port in part.ports() {
        let is_outer = OUTER.iter().any(|start| port.name.starts_with(start));
        if is_outer && !(port.role == Role::Input && readout.has(&port.name)) {
            readout.port_like(port, &port.name, port.comment.as_deref().unwrap_or_default());
        }
    }
    readout.add_part(name, part, &[]);
}
