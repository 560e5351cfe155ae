//! A description's part of the generated bench: `bench.v`, with the user's steps filled in.

mod steps;

use pixseq_plan::Plan;
use pixseq_plan::timekeeping::{Role as SyncRole, Timekeeping};
use pixseq_rtl::Testbench;
use pixseq_spec::Ticks;

use crate::drive::Item;
use crate::plan::Amounts;
use crate::plan::cycles::CUT_DELAY;
use crate::plan::timeline::{LEAST_WAIT, LOOK_AHEAD, Role};
use crate::quantities::{EXPOSURE, Parameter, Quantities, Quantity};
use steps::Writer;

/// The ticks from each of these until the first step that it lets begin is at the pins.
const FROM_POWER_GOOD: u64 = 5;
const FROM_TRIGGER: u64 = 7;
const FROM_COMMITTED: u64 = 12;
/// Likewise for a trigger that ends a wait. `ready` rises a tick before the wait is at the pins.
const FROM_STEP: u64 = LEAST_WAIT + 1;
/// The ticks from a trigger or a sync pulse until the core first acts on it.
const TO_DECISION: u64 = 4;

/// The changes that shorten the bench's run: the fastest pixel rate and the shortest exposure.
pub(crate) fn brief(quantities: &Quantities) -> Vec<String> {
    let change = |(_, quantity, parameter): (_, &Quantity, &Parameter)| {
        let limit = match &*quantity.name {
            "pixel_rate" => &parameter.max,
            EXPOSURE => &parameter.min,
            _ => &None,
        };
        Some(format!("{}={}", parameter.key, limit.as_ref().filter(|it| it.is_literal())?.text()))
    };
    quantities.parameters().filter_map(change).collect()
}

/// `lines` as text, `depth` levels in.
fn indented(depth: usize, lines: impl IntoIterator<Item = String>) -> String {
    lines.into_iter().map(|line| format!("{}{line}\n", "    ".repeat(depth))).collect()
}

/// The statements by which a trigger or a sync pulse lets a frame start, or a waiting one go on.
fn cues(plan: &Plan) -> Vec<String> {
    let Timekeeping { shaping, sync, .. } = &plan.timekeeping;
    let latency = shaping.map_or(0, |it| it.latency().0);
    let cue = match shaping.is_some_and(|it| it.is_falling) {
        true => "always @(negedge trigger) if (power_good)",
        false => "always @(posedge trigger)",
    };
    let starts = format!("may_start__at = now + {};", FROM_TRIGGER + latency);
    let mut text = match (plan.waits, shaping) {
        (None, _) => format!("{cue} {starts}"),
        (Some(_), None) => format!("{cue} if (!core.report_busy) {starts}"),
        (Some(_), Some(_)) => format!(
            "{cue} begin
    if (!core.report_busy) {starts}
    else begin
        // The wait before this one may still be at the pins.
        repeat ({TO_DECISION}) @(posedge clk);
        @(negedge clk) stepped__at = now + {};
    end
end",
            FROM_STEP + latency - TO_DECISION
        ),
    };
    if let Some(sync) = sync {
        let pulse = if sync.role == SyncRole::Leader { "sync_out" } else { "sync_in" };
        text += &format!(
            "
// No pin tells which sync pulse first finds the core ready. Each later one starts a frame.
reg has__joined = 1'b0;
always @(posedge {pulse}) begin
    repeat ({TO_DECISION}) @(posedge clk);
    @(negedge clk) if (core.orders_beat && core.orders_want && core.report_receptive) has__joined = 1'b1;
    if (has__joined) may_start__at = now + {};
end",
            FROM_TRIGGER - TO_DECISION
        );
    }
    text.lines().map(str::to_owned).collect()
}

/// The statements that keep `released__at`, before which the sequence does not start.
fn holds(plan: &Plan, has_registers: bool) -> Vec<String> {
    let mut lines = Vec::new();
    if has_registers {
        lines.push(format!("always @(posedge committed) released__at = now + {FROM_COMMITTED};"));
    }
    if plan.adc.as_ref().is_some_and(|adc| adc.start_up > Ticks(0)) {
        lines.push("// No pin tells when the core has finished setting the ADC up.".to_owned());
        lines.push(format!(
            "always @(negedge clk) if (core.on_hold) released__at = now + 1 + {FROM_COMMITTED};"
        ));
    }
    lines
}

pub(super) fn part(amounts: &Amounts<'_>, bench: &Testbench<'_>) -> String {
    let plan = bench.full;
    let (drive, mode, pins) = (amounts.drive, amounts.mode, &plan.sensor.pins);
    let steps = drive.sequences(std::slice::from_ref(mode)).flat_map(Item::steps);
    let mut edges = Vec::from_iter(steps.filter_map(|(_, step)| step.until.as_ref()));
    edges.sort_by_key(|edge| &edge.name);
    edges.dedup();
    let mut declarations = Vec::from_iter(
        pins.iter().map(|pin| format!("reg want__{} = 1'b{};", pin.port, pin.idle_value())),
    );
    declarations
        .extend(edges.iter().map(|edge| format!("reg [63:0] edge__{} = NEVER__;", edge.name)));

    let has_waits = plan.waits.is_some();
    declarations.extend(has_waits.then(|| "reg [63:0] stepped__at = NEVER__;".to_owned()));
    let looking_ahead =
        format!(" || now < rest__at + {LOOK_AHEAD} || now + 1 < released__at + {LOOK_AHEAD}");

    let ports = pins.iter().map(|pin| &*pin.port).collect();
    let writer = Writer { amounts, ports, edges, is_shaped: plan.timekeeping.shaping.is_some() };
    let clocks = drive.clocks.iter().enumerate().map(|(index, clock)| writer.process(index, clock));
    let mut tasks = vec![
        writer.task("idle", drive.idle.as_ref(), Role::Rest),
        writer.task("prime", mode.prime.as_ref(), Role::Prime),
        writer.task("frame", Some(&mode.frame), Role::Frame),
    ];
    let mut start_up = Vec::new();
    if let Some(tree) = &drive.start_up {
        tasks.insert(0, writer.task("start_up", Some(tree), Role::StartUp));
        start_up = vec!["play__start_up;".to_owned(), "rest__at = now;".to_owned()];
    }
    let steps = clocks.chain(tasks).map(|lines| format!("\n{}", indented(1, lines)));
    let counting =
        plan.pixel_rate.is_none().then(|| "frames = frames + 1;  // It has no pixels.".to_owned());

    let mut compared = Vec::from_iter(
        writer.ports.iter().chain(&["exposing"]).map(|&port| (port, format!("want__{port}"))),
    );
    compared.push(("frame_start", "frame_start__at == now".to_owned()));
    let checks =
        compared.iter().map(|(port, wanted)| format!("check(\"{port:.24}\", {port}, {wanted});"));
    let checks = indented(3, checks);
    let (given, wanted): (Vec<_>, Vec<_>) = compared.into_iter().unzip();

    // A register's name is in capitals too, so the steps go in last.
    let fillings = [
        ("CUT_DELAY", CUT_DELAY.to_string()),
        ("IS_CUED", if plan.timekeeping.sync.is_some() { "1" } else { "EDGE_TRIGGER" }.to_owned()),
        ("POWER_DELAY", FROM_POWER_GOOD.to_string()),
        ("LOOKING_AHEAD", if drive.shares_calls { looking_ahead } else { String::new() }),
        ("PIN_COUNT", given.len().to_string()),
        ("GIVEN", given.join(", ")),
        ("WANTED", wanted.join(", ")),
        ("CHECKS", checks),
        ("DECLARATIONS", indented(1, declarations)),
        ("COUNTING", indented(3, counting)),
        ("CUES", indented(1, cues(plan))),
        ("HOLDS", indented(1, holds(plan, bench.registers.is_some()))),
        ("START_UP", indented(2, start_up)),
        ("STEPS", steps.collect()),
    ];
    let template = include_str!("bench.v").to_owned();
    let text = fillings.iter().fold(template, |text, (slot, filling)| text.replace(slot, filling));
    text.replacen("TOP_MODULE", &format!("{}_tb", bench.name), 1)
}
