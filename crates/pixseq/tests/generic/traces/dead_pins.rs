//! Traces in which one bit is stuck.

use pixseq_sim::{Design, Run};
use pixseq_spec::{Role, Ticks};
use pixseq_testing::trace::Recording;
use pixseq_testing::verify::check;

use crate::bench::{first_samples, has_real_adc, name, samples, triggers, with};

/// Holds each bit that moves at each level, one at a time, but tries only every `step`th case. Gives
/// those that `verify` misjudges.
fn misjudged(design: &Design, step: usize) -> Vec<String> {
    let whole = Recording::of(design, 2);
    let (plan, mut cases) = (&design.plan, Vec::new());
    let [from, to] = [1, 2].map(|frames| {
        let readout = Run::length(plan, frames) - plan.frame.readout - plan.frame.drain;
        plan.clock.picoseconds(readout + Ticks(plan.frame.row.0 / 2)) as i64
    });
    let has_enable = plan.sensor.pins.iter().any(|pin| pin.role == Role::Enable);
    // A third frame keeps the end of the run out of the period that is looked at.
    for (index, wire) in Recording::of(design, 3).wires.iter().enumerate() {
        let edges = wire.edges.iter().filter(|&&edge| edge > 0).count();
        let [before, after] =
            [from, to].map(|time| wire.edges.partition_point(|&edge| edge < time));
        let (is_steady, working) = (after - before < 2, before % 2);
        let role = plan.sensor.pins.iter().find(|pin| pin.port == wire.port).map(|pin| pin.role);
        let shows_start_up = if role.is_some() { has_enable } else { has_real_adc(design) };
        let is_fault = match () {
            () if !is_steady => Some(true),
            () if role == Some(Role::Enable) || !shows_start_up => Some(false),
            // It must pulse at start-up. Whether a single edge is needed depends on when it comes.
            () => {
                (wire.edges[..before].iter().filter(|&&edge| edge > 0).count() > 1).then_some(true)
            }
        };
        if edges > 0 && !["rst", "power_good"].contains(&&*wire.port) {
            cases.push((index, 1 - working, true));
            cases.extend(is_fault.map(|is_fault| (index, working, is_fault)));
        }
    }
    assert!(cases.len() > 1);
    let is_misjudged = |&(index, level, is_fault): &(usize, usize, bool)| {
        let mut recording = whole.clone();
        recording.wires[index].edges = vec![0; level];
        let failures = check(design, recording.vcd(), &[]).unwrap().failures(false);
        failures.iter().filter(|failure| failure.contains(" never moves")).count()
            != usize::from(is_fault)
    };
    let words = |(index, level, _): (usize, _, _)| {
        format!("{} at {level}: {}", whole.wires[index].label, name(design))
    };
    cases.into_iter().step_by(step).filter(is_misjudged).map(words).collect()
}

#[test]
fn a_stuck_bit_is_named() {
    assert_eq!(Vec::from_iter(first_samples().flat_map(|design| misjudged(&design, 3))), [""; 0]);
}

#[test]
#[ignore = "slow"]
fn any_stuck_bit_is_named_in_every_mode() {
    assert_eq!(Vec::from_iter(samples().flat_map(|design| misjudged(&design, 1))), [""; 0]);
}

/// The configuration spaces triggers only for `sim`. On a board they come when they come.
#[test]
fn a_long_wait_for_a_trigger_is_no_fault() {
    for design in first_samples() {
        let Some(edge) = triggers(&design).into_iter().find(|it| it == "trigger=edge") else {
            continue;
        };
        let design = with(&design, &[edge]);
        let slow = with(&design, &[format!("frame_period={}", design.plan.pace().achieved * 5)]);
        let slow = slow.with(&Vec::from_iter(
            design.plan.frame.exposure.iter().map(|it| format!("exposure={}", it.achieved)),
        ));
        let mut recording = Recording::of(&slow.unwrap(), 2);
        // From the end of the first frame until before the second.
        let frame = design.plan.clock.picoseconds(design.plan.frame.period.achieved) as i64;
        let first_ends = design.plan.clock.picoseconds(Run::length(&design.plan, 1)) as i64;
        (recording.from, recording.to) = (first_ends - frame / 8, first_ends + 3 * frame);
        let outcome = check(&design, recording.vcd(), &[]).unwrap();
        assert_eq!(
            outcome.failures(false),
            Vec::from_iter(outcome.shortfall()),
            "{}",
            name(&design)
        );
    }
}
