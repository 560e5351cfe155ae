//! Captures that start anywhere, lack pins and are sampled slowly, of right and of wrong pins.

mod adc;
mod adc_drivers;
mod dead_pins;
mod pictures;

use std::collections::BTreeSet;

use pixseq_testing::trace::Recording;
use pixseq_testing::verify::{analysed, check, rule};
use pixseq_verify::Unchecked;
use rand::prelude::*;

use crate::bench::{Trials, first_samples, is_described, samples, samples_of, seeds, sensors};

#[test]
fn whole_traces_pass_and_between_them_meet_every_rule() {
    for sensor in sensors() {
        let mut unmet: BTreeSet<_> =
            sensor.rules().unwrap().rules.into_iter().map(|rule| rule.name).collect();
        for design in samples_of(&sensor) {
            let outcome = check(&design, Recording::of(&design, 2).vcd(), &[]).unwrap();
            assert_eq!(outcome.failures(true), [""; 0], "{}", design.plan.config.to_toml());
            unmet.retain(|name| rule(&outcome, name).unchecked.is_some());
        }
        assert_eq!(Vec::from_iter(unmet), Trials::named(&sensor.facts().name).untried_rules);
    }
}

#[test]
fn a_right_design_passes_however_little_of_it_is_captured() {
    let rounds = seeds(3);
    let (mut rng, mut checked, mut captures) = (StdRng::seed_from_u64(8), 0, 0);
    for design in samples() {
        let whole = Recording::of(&design, 3);
        for round in 0..rounds {
            let mut recording = whole.clone();
            // Just before an edge of any pin, so that rare pulses are cut as often as clocks.
            let edges = &recording
                .wires
                .iter()
                .filter(|wire| !wire.edges.is_empty())
                .choose(&mut rng)
                .unwrap()
                .edges;
            recording.from =
                edges[edges.len() - 1 - rng.random_range(0..edges.len().min(5000))] - 1;
            // A pin that rests high has an edge at 0.
            recording.from = recording.from.max(0) * i64::from(rng.random_bool(0.8));
            let share = [1.0, 0.8, 0.5][round % 3];
            let ports: BTreeSet<_> = recording.wires.iter().map(|wire| wire.port.clone()).collect();
            let lost: Vec<_> =
                ports.into_iter().skip(1).filter(|_| !rng.random_bool(share)).collect();
            // Without `power_good` beside it, a channel `rst` stands for a sensor's pin of that name.
            let is_lost = |port: &str| {
                lost.iter().any(|it| it == port || port == "rst" && it == "power_good")
            };
            recording.wires.retain(|wire| !is_lost(&wire.port));
            let rate =
                rng.random_bool(0.5).then(|| *[12, 24, 100, 200, 500].choose(&mut rng).unwrap());
            let outcome = match rate {
                Some(megahertz) => analysed(&design, &recording, megahertz, &mut rng),
                None => check(&design, recording.vcd(), &[]).unwrap(),
            };
            let expected = Vec::from_iter(outcome.shortfall());
            let (config, from) = (design.plan.config.to_toml(), recording.from);
            assert_eq!(
                outcome.failures(true),
                expected,
                "from {from} without {lost:?} at {rate:?}: {config}"
            );
            (checked, captures) = (checked + outcome.checked(), captures + 1);
        }
    }
    // A description alone has too few rules.
    let least = if samples().all(|design| is_described(&design)) { 2 } else { 4 };
    assert!(checked > least * captures, "{checked} rules in {captures} captures");
}

#[test]
fn a_trace_in_which_nothing_was_checked_fails() {
    for design in first_samples() {
        let mut recording = Recording::of(&design, 1);
        let too_slow = analysed(&design, &recording, 1, &mut StdRng::seed_from_u64(0));
        assert!(
            too_slow
                .rules
                .iter()
                .any(|rule| matches!(rule.unchecked, Some(Unchecked::TooCoarse(_))))
        );
        recording.wires.iter_mut().for_each(|wire| wire.edges.clear());
        let outcome = check(&design, recording.vcd(), &[]).unwrap();
        assert_eq!(outcome.failures(false), ["no rule could be checked"]);
    }
}

#[test]
fn random_pins_break_rules_and_nothing_else() {
    let mut rng = StdRng::seed_from_u64(10);
    for design in first_samples() {
        let mut recording = Recording::of(&design, 1);
        for _ in 0..20 {
            for wire in &mut recording.wires {
                let count = 1 << rng.random_range(0..10);
                wire.edges = (0..count).map(|_| rng.random_range(0..5000) * 10_000).collect();
                wire.edges.sort();
            }
            recording.from = rng.random_range(0..10_000_000);
            assert!(!check(&design, recording.vcd(), &[]).unwrap().failures(true).is_empty());
        }
    }
}
