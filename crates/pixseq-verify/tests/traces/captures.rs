//! Captures that start anywhere, lack pins and are sampled slowly, of right and of wrong pins.

use std::collections::BTreeSet;
use std::io::Cursor;

use pixseq_sim::{Design, SENSORS, Support};
use pixseq_spec::{Hertz, Seconds};
use pixseq_verify::{Options, Outcome, Time, Trace, Unchecked, verify};
use rand::prelude::*;

use crate::recording::{Recording, Wire};
use crate::{check, design, rule};

fn samples(support: &Support) -> impl Iterator<Item = Design> {
    support.samples.iter().map(|sample| design(support.planner.sensor.name, sample))
}

/// With probes whose delays differ by up to a nanosecond.
fn analysed(design: &Design, recording: &Recording, megahertz: u64, rng: &mut StdRng) -> Outcome {
    let ppm = rng.random_range(-90.0..90.0);
    let file =
        recording.clone().sampled(megahertz as f64, ppm, || rng.random_range(0.0..1000.0)).vcd();
    // The second nanosecond is for the rounding of the times.
    let options = Options { maps: vec![], skew: Some(Seconds::ns(2)) };
    let trace = Trace::open(Cursor::new(file), Some(Hertz::mhz(megahertz))).unwrap();
    verify(design, trace, &options).unwrap()
}

#[test]
fn whole_traces_pass_and_between_them_meet_every_rule() {
    for support in SENSORS {
        let mut unmet: BTreeSet<_> = support.rules.iter().map(|rule| rule.name).collect();
        for design in samples(support) {
            let outcome = check(&design, Recording::of(&design, 2).vcd(), &[]).unwrap();
            assert_eq!(outcome.failures(true), [""; 0], "{}", design.plan.config.to_toml());
            unmet.retain(|name| rule(&outcome, name).unchecked.is_some());
        }
        // The clock is not recorded, the samples never recalibrate, and none changes a setting.
        let expected: &[&str] = match support.planner.sensor.name {
            "mt9m413" => &["cal_strt", "sysclk"],
            "scmos1080" => &["pixel_clock"],
            _ => &[],
        };
        assert_eq!(Vec::from_iter(unmet), expected);
    }
}

#[test]
fn a_right_design_passes_however_little_of_it_is_captured() {
    let rounds = std::env::var("PIXSEQ_SEEDS").map_or(3, |count| count.parse().unwrap());
    let (mut rng, mut checked, mut captures) = (StdRng::seed_from_u64(8), 0, 0);
    for design in SENSORS.iter().flat_map(|support| samples(support)) {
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
            recording.from *= i64::from(rng.random_bool(0.8));
            let share = [1.0, 0.8, 0.5][round % 3];
            let ports: BTreeSet<_> = recording.wires.iter().map(|wire| wire.port.clone()).collect();
            let lost: Vec<_> =
                ports.into_iter().skip(1).filter(|_| !rng.random_bool(share)).collect();
            recording.wires.retain(|wire| !lost.contains(&wire.port));
            let rate =
                rng.random_bool(0.5).then(|| *[12, 24, 100, 200, 500].choose(&mut rng).unwrap());
            let outcome = match rate {
                Some(megahertz) => analysed(&design, &recording, megahertz, &mut rng),
                None => check(&design, recording.vcd(), &[]).unwrap(),
            };
            let expected = &["no rule could be checked"][..usize::from(outcome.checked() == 0)];
            let (config, from) = (design.plan.config.to_toml(), recording.from);
            assert_eq!(
                outcome.failures(true),
                expected,
                "from {from} without {lost:?} at {rate:?}: {config}"
            );
            (checked, captures) = (checked + outcome.checked(), captures + 1);
        }
    }
    assert!(checked > 4 * captures, "{checked} rules in {captures} captures");
}

/// Makes the last pulse but one of `label` last `nanoseconds`, and gives its end.
fn shorten(recording: &mut Recording, label: &str, is_low: bool, nanoseconds: i64) -> i64 {
    let edges = recording.edges(label);
    let start = (edges.len() / 2 - 3) * 2 + usize::from(is_low);
    edges[start + 1] = edges[start] + nanoseconds * 1000;
    edges[start + 1]
}

#[test]
fn one_short_pulse_is_found_with_its_time_on_few_pins_in_mid_frame() {
    let mut rng = StdRng::seed_from_u64(9);
    let left = "row_clk_l row_ser_in_l row_load_l pix_sel_l pix_rst_l pix_tra_l pix_shr pix_shs";
    for (sensor, pins, (label, is_low, nanoseconds), megahertz, name) in [
        ("cis113", left, ("pix_shr", false, 300), 500, "t_shr"),
        ("cis115", "pix_rst sel shr tra shs", ("shs", false, 300), 24, "t_shs"),
        ("kli2113", "tg1 tg2", ("tg1", false, 800), 24, "t_pd"),
        ("mt9m413", "row_strt_n", ("row_strt_n", true, 15), 500, "row_strt"),
        ("scmos1080", "ext_trigger", ("ext_trigger", false, 3000), 12, "trigger_width"),
    ] {
        let support = SENSORS.iter().find(|support| support.planner.sensor.name == sensor).unwrap();
        let design = samples(support).next().unwrap();
        let mut recording = Recording::of(&design, 6);
        recording.wires.retain(|wire| pins.split(' ').any(|pin| pin == wire.port));
        recording.from = recording.edges(label)[2] + 5000;
        assert_eq!(
            analysed(&design, &recording, megahertz, &mut rng).failures(true),
            [""; 0],
            "{sensor}"
        );

        let end = shorten(&mut recording, label, is_low, nanoseconds);
        let outcome = analysed(&design, &recording, megahertz, &mut rng);
        let runts = outcome.intervals.iter().filter(|interval| interval.name == name);
        let breaches = outcome.breaches().into_iter().filter(|(rule, _)| rule.name == name);
        let times: Vec<_> = runts
            .flat_map(|runts| runts.short.iter().map(|short| short.0))
            .chain(breaches.map(|(_, breach)| breach.at))
            .collect();
        let is_near = |time: &Time| (time.0 - end).abs() <= end / 10_000 + 100_000;
        assert!(!times.is_empty() && times.iter().all(is_near), "{sensor}: {end}, {times:?}");
        assert!(
            outcome
                .failures(false)
                .iter()
                .any(|failure| failure.starts_with(&format!("{name} at")))
        );
    }
}

fn wires(wires: &[(&str, &[i64])], to: i64) -> Recording {
    let wire = |&(label, edges): &(&str, &[i64])| Wire {
        port: label.to_owned(),
        label: label.to_owned(),
        edges: edges.iter().map(|edge| edge * 1000).collect(),
    };
    Recording { wires: wires.iter().map(wire).collect(), from: 0, to: to * 1000 }
}

/// Table 10 asks for 1 us of TG1 and TG2 together.
#[test]
fn a_limit_is_broken_only_beyond_the_sample_period() {
    let design = design("kli2113", &["window.height=1", "realign=off"]);
    for (rate, width, violations) in
        [(None, 1000, 0), (None, 999, 1), (Some(25), 960, 0), (Some(25), 920, 1)]
    {
        let file = wires(&[("tg1", &[1000, 1000 + width]), ("tg2", &[1000, 3000])], 4000).vcd();
        let trace = Trace::open(Cursor::new(file), rate.map(Hertz::mhz)).unwrap();
        let outcome = verify(&design, trace, &Options::default()).unwrap();
        let t_pd = rule(&outcome, "t_pd");
        let margin = (Time((width - 1000) * 1000), Time((1000 + width) * 1000));
        assert_eq!((t_pd.violations, t_pd.margin), (violations, Some(margin)));
        assert_eq!(outcome.failures(false).len() as u64, violations);
        assert_eq!(rule(&outcome, "t_tg2").unchecked, Some(Unchecked::Lacks(vec!["PHI2"])));
        assert_eq!(rule(&outcome, "line").unchecked, Some(Unchecked::NoOccasion));
    }
}

#[test]
fn other_legal_timing_fails_only_when_strict() {
    let window = ["window.width=4", "window.height=4"];
    let other = design("cis115", &[&window[..], &["timing.t_shr=700ns"]].concat());
    let outcome = check(&design("cis115", &window), Recording::of(&other, 1).vcd(), &[]).unwrap();
    assert_eq!(outcome.failures(false), [""; 0]);
    assert!(
        outcome.failures(true).contains(&"t_shr is not as configured in 4 of 4 cases".to_owned())
    );
}

#[test]
fn a_trace_in_which_nothing_was_checked_fails() {
    for support in SENSORS {
        let design = samples(support).next().unwrap();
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

/// Table 3 allows 66 MHz.
#[test]
fn a_clock_in_the_trace_is_measured() {
    for (configured, period, expected) in [
        ("50MHz", 20, None),
        ("66MHz", 20, Some("give --set clock=50.000MHz")),
        ("66MHz", 14, Some("71.429 MHz, but needs at most 66.000 MHz")),
    ] {
        let edges: Vec<_> = (1..200).map(|edge| edge * period / 2).collect();
        let design = design("mt9m413", &[&format!("clock={configured}")]);
        let failures =
            check(&design, wires(&[("SYSCLK", &edges)], 3000).vcd(), &[]).unwrap().failures(false);
        assert_eq!(failures.is_empty(), expected.is_none());
        assert!(expected.is_none_or(|words| failures[0].contains(words)), "{failures:?}");
    }
}

#[test]
fn random_pins_break_rules_and_nothing_else() {
    let mut rng = StdRng::seed_from_u64(10);
    for design in SENSORS.iter().map(|support| samples(support).next().unwrap()) {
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
