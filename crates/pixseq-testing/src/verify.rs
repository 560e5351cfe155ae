//! Runs `verify` on traces that tests have made.

use std::io::Cursor;

use anyhow::Result;
use pixseq_sim::Design;
use pixseq_spec::{Hertz, Seconds};
use pixseq_verify::{Hints, Options, Outcome, RuleOutcome, Time, Trace, verify};
use rand::prelude::*;

use crate::trace::{Recording, Wire};

/// Verifies the trace in `file`, with these `--map`s.
pub fn check(design: &Design, file: impl AsRef<[u8]>, maps: &[&str]) -> Result<Outcome> {
    let options =
        Options { maps: maps.iter().map(ToString::to_string).collect(), ..Options::default() };
    verify(design, Trace::open(Cursor::new(file), Hints::default())?, &options)
}

/// What `outcome` says of the rule `name`.
pub fn rule<'a>(outcome: &'a Outcome, name: &str) -> &'a RuleOutcome {
    outcome.rules.iter().find(|outcome| outcome.rule.name == name).expect(name)
}

/// `outcome` must be an error that has `words`.
#[track_caller]
pub fn assert_refused(outcome: Result<Outcome>, words: &str) {
    let error = format!("{:#}", outcome.expect_err(words));
    assert!(error.contains(words), "{error}");
}

/// Verifies `recording` as a logic analyser would capture it, with probes whose delays differ by up to a nanosecond.
pub fn analysed(
    design: &Design,
    recording: &Recording,
    megahertz: u64,
    rng: &mut StdRng,
) -> Outcome {
    let ppm = rng.random_range(-90.0..90.0);
    let file =
        recording.clone().sampled(megahertz as f64, ppm, || rng.random_range(0.0..1000.0)).vcd();
    // The second nanosecond is for the rounding of the times.
    let options = Options { skew: Some(Seconds::ns(2)), ..Options::default() };
    let trace = Trace::open(Cursor::new(file), Hints::at(Some(Hertz::mhz(megahertz)))).unwrap();
    verify(design, trace, &options).unwrap()
}

/// A recording of `to` nanoseconds, in which each wire has these edges.
pub fn wires(wires: &[(&str, &[i64])], to: i64) -> Recording {
    let wire = |&(label, edges): &(&str, &[i64])| Wire {
        port: label.to_owned(),
        label: label.to_owned(),
        edges: edges.iter().map(|edge| edge * 1000).collect(),
    };
    Recording { wires: wires.iter().map(wire).collect(), from: 0, to: to * 1000 }
}

/// Makes the last pulse but one of `label` last `nanoseconds`, and gives its end.
fn shorten(recording: &mut Recording, label: &str, is_low: bool, nanoseconds: i64) -> i64 {
    let edges = recording.edges(label);
    let start = (edges.len() / 2 - 3) * 2 + usize::from(is_low);
    edges[start + 1] = edges[start] + nanoseconds * 1000;
    edges[start + 1]
}

/// Captures only `pins` of `design` in mid-frame, at `megahertz`. That must pass. With one high or
/// low pulse of the wire `label` cut to `nanoseconds`, it must fail as `name`, at that pulse's time.
#[track_caller]
pub fn finds_a_short_pulse(
    design: &Design,
    pins: &str,
    (label, is_low, nanoseconds): (&str, bool, i64),
    megahertz: u64,
    name: &str,
) {
    let (mut rng, sensor) = (StdRng::seed_from_u64(9), &design.plan.sensor.name);
    let mut recording = Recording::of(design, 6);
    recording.wires.retain(|wire| pins.split(' ').any(|pin| pin == wire.port));
    recording.from = recording.edges(label)[2] + 5000;
    assert_eq!(
        analysed(design, &recording, megahertz, &mut rng).failures(true),
        [""; 0],
        "{sensor}"
    );

    let end = shorten(&mut recording, label, is_low, nanoseconds);
    let outcome = analysed(design, &recording, megahertz, &mut rng);
    let runts = outcome.intervals.iter().filter(|interval| interval.name == name);
    let breaches = outcome.breaches().into_iter().filter(|(rule, _)| rule.name == name);
    let times: Vec<_> = runts
        .flat_map(|runts| runts.short.iter().map(|short| short.0))
        .chain(breaches.map(|(_, breach)| breach.at))
        .collect();
    let is_near = |time: &Time| (time.0 - end).abs() <= end / 10_000 + 100_000;
    assert!(!times.is_empty() && times.iter().all(is_near), "{sensor}: {end}, {times:?}");
    assert!(
        outcome.failures(false).iter().any(|failure| failure.starts_with(&format!("{name} at")))
    );
}
