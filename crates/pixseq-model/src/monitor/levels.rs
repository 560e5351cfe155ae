//! Checks of which pins may be high together.

use pixseq_spec::Facts;

use super::{Findings, Rule};
use crate::step::Step;

/// The levels of `sensor`'s inputs when only those in `high` are.
pub(crate) fn high_only(sensor: &Facts, high: &[usize]) -> Vec<u32> {
    (0..sensor.pins.len()).map(|pin| high.contains(&pin).into()).collect()
}

/// For a step that leaves `enable` low: no pin may rise or be left high.
pub(crate) fn check_all_low<const N: usize>(
    sensor: &Facts,
    rule: &Rule,
    enable: usize,
    step: &Step<N>,
    findings: &mut Findings,
) {
    let name = |pin: usize| &sensor.pins[pin].name;
    if step.fell(enable) {
        findings.meet(rule);
    }
    for pin in (0..N).filter(|&pin| step.rose(pin) || step.fell(enable) && step.is_high(pin)) {
        let measured = format_args!("{} high with {} low", name(pin), name(enable));
        findings.violate(rule, step.now, measured, "every pin low");
    }
}

/// Reports each pair of pins that began to overlap in this step, and returns whether any did.
pub(crate) fn check_apart<const N: usize>(
    sensor: &Facts,
    rule: &Rule,
    pairs: &[(usize, usize)],
    step: &Step<N>,
    findings: &mut Findings,
) -> bool {
    let name = |pin: usize| &sensor.pins[pin].name;
    if pairs.iter().any(|&(first, second)| step.rose(first) || step.rose(second)) {
        findings.meet(rule);
    }
    let mut overlapped = false;
    for &(first, second) in pairs {
        if step.began(|pins| pins[first] != 0 && pins[second] != 0) {
            let measured = format_args!("{} and {} both high", name(first), name(second));
            findings.violate(rule, step.now, measured, "one at a time");
            overlapped = true;
        }
    }
    overlapped
}
