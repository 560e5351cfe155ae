//! The optional hardware by which a core keeps time with the world outside.

mod follower;
mod leader;
mod shaper;
mod stamps;

use anyhow::Result;
use pixseq_netlist::ir::Expr;
use pixseq_netlist::{CircuitBuilder, Part, Value};
use pixseq_plan::timekeeping::{Role, Shaping, Stamps, Sync};
use pixseq_plan::{FRAME_BITS, Plan};

use crate::blocks::Cues;
use crate::{Field, Register, planned};
use follower::Follower;
use leader::Leader;
use shaper::Shaper;
use stamps::{PpsLatch, Stamper};

/// The nets of the top level that ports of these parts join, where the names differ.
pub(crate) const JOINS: [(&str, &str); 4] = [
    ("period", "settings_frame_period"),
    ("joined", "settings_sync_joined"),
    ("now", "stamp_now"),
    ("losses", "status_sync_losses"),
];

/// The name of an instance, its module, and those of its ports that are ports of the core.
type Addition = (&'static str, Part, &'static [&'static str]);

/// The parts that `plan` asks for.
pub(crate) fn parts(plan: &Plan) -> Result<Vec<Addition>> {
    let (time, mut parts) = (plan.timekeeping, Vec::<Addition>::new());
    if time.shaping.is_some() {
        parts.push(("shaper", Part::new(Shaper::new(plan, &planned(plan)?))?, &[]));
    }
    match time.sync.map(|sync| (sync.role, sync.period)) {
        Some((Role::Leader, period)) => {
            parts.push(("sync", Part::new(Leader::new(plan, period))?, &["sync_out"]));
        }
        Some((Role::Follower, _)) => {
            let follower = Follower::new(plan, &planned(plan)?);
            parts.push(("sync", Part::new(follower)?, &["sync_in", "in_sync"]));
        }
        None => {}
    }
    if time.stamps != Stamps::Off {
        parts.push((
            "stamps",
            Part::new(Stamper::new())?,
            &["stamped", "stamp_start", "stamp_end"],
        ));
    }
    if time.stamps == Stamps::Pps {
        let ports = &["pps", "stamp_pps", "pps_interval"];
        parts.push(("stamps_of_pps", Part::new(PpsLatch::new())?, ports));
    }
    Ok(parts)
}

/// Holds each cue low that no part drives.
pub(crate) fn tie_off(top: &mut CircuitBuilder) {
    for name in Cues::MEMBERS.iter().map(|member| format!("cues_{}", member.name)) {
        if !top.has(&name) {
            top.wire(&name, Expr::number(1, 0), "");
        }
    }
}

/// The registers of the parts that `plan` asks for. An address, once given, is never changed.
#[rustfmt::skip]
pub(crate) fn registers(plan: &Plan) -> Vec<Register> {
    let (time, mut registers) = (plan.timekeeping, Vec::new());
    if time.shaping.is_some() {
        registers.extend([
            Register::setting(0x380, "trigger_falling", 1, "1: a falling edge triggers. 0: a rising edge"),
            Register::setting(0x384, "trigger_level", 1, "1: the exposure lasts as long as the trigger's pulse. A trigger by command still gets `exposure`"),
            Register::setting(0x388, "trigger_width", Shaping::WIDTH_BITS, "The shortest pulse or gap on trigger that counts, in ticks"),
            Register::setting(0x390, "trigger_delay", Shaping::DELAY_BITS, "Added between a trigger and its frame, in ticks"),
            Register::setting(0x398, "trigger_end_delay", FRAME_BITS, "With trigger_level: the same for the pulse's end. It is longer by what a frame does before its exposure counts"),
        ]);
    }
    if time.sync.is_some() {
        registers.push(Register::setting(0x3a0, "sync_joined", 1, "1: each exposure ends on the sync pulse that starts the next, whatever `exposure` is"));
    }
    if time.sync.is_some_and(|sync| sync.role == Role::Follower) {
        registers.extend([
            Register::setting(0x3a4, "sync_window", Sync::WINDOW_BITS, "How long after sync_earliest a pulse may still come, in ticks"),
            Register::setting(0x3a8, "sync_earliest", FRAME_BITS, "The least time from one sync pulse to the next, in ticks. An earlier one is ignored"),
            Register::read(0x3b0, "sync_status", vec![
                Field::bit(0, "in_sync", "The last two sync pulses were one period apart, and the next is not overdue"),
                Field::new(16, "sync_losses", 16, "The number of times that in_sync has fallen; wraps"),
            ]),
        ]);
    }
    if time.stamps == Stamps::Pps {
        registers.push(Register::read(0x3c0, "pps_interval", vec![
            Field::new(0, "pps_interval", 32, "The ticks between the last two rising edges of pps, or 0 until there have been two"),
        ]));
    }
    registers
}
