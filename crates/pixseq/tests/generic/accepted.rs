//! Whatever the planner accepts must work, and whatever it is given must not upset it.

use pixseq_plan::{Key, Kind, template};
use pixseq_sim::{Design, Options, Registry, simulate};
use rand::prelude::*;

use crate::bench::{
    Trials, damaged, has_real_adc, is_accepted, is_spoilt_by_sampling, name, on_both_sides,
    options, samples, seeds, sensors,
};

/// A value of `key`'s kind, often an extreme one.
fn any_value(key: &Key, rng: &mut StdRng) -> Option<String> {
    let size = 10_f64.powf(rng.random_range(0.0..1.0));
    Some(match &key.kind {
        Kind::Duration if rng.random() => format!("{} ticks", rng.random_range(0..12)),
        Kind::Duration => format!("{size}e{} s", rng.random_range(-9..-2)),
        Kind::Frequency => format!("{size}e{} Hz", rng.random_range(5..9)),
        Kind::Voltage | Kind::SignedVoltage => format!("{size}e{} V", rng.random_range(-3..1)),
        &Kind::Integer(least, most) => {
            [least, least + 1, most - 1, most, rng.random_range(least..=most)]
                .choose(rng)?
                .to_string()
        }
        &Kind::Number(least, most) => {
            [least, most, rng.random_range(least..=most)].choose(rng)?.to_string()
        }
        Kind::Choice(words) => (*words.choose(rng)?).to_owned(),
        Kind::Notation { .. } | Kind::File { .. } => return None,
    })
}

/// Where a random walk from `sample` ends, through one accepted change after another.
pub fn random_walk(sample: &Design, rng: &mut StdRng) -> Design {
    let Trials { unsound_keys, unsound_warnings, .. } = Trials::of(sample);
    let mut keys = sample.sensor.schema().keys;
    keys.retain(|key| !unsound_keys.contains(&key.name));
    // A core that is built for another part than the model fails by design.
    let is_sound = |design: &Design| {
        let mut warnings = design.plan.warnings.iter();
        // So does an ADC that samples too early, or a real one whose latency is not the chip's.
        let is_shifted =
            warnings.clone().any(|warning| warning.message.contains("neighbours' codes"));
        !(is_spoilt_by_sampling(design) || has_real_adc(design) && is_shifted)
            && design.sensor.remarks(&design.plan, None).unwrap().mismatches.is_empty()
            && !warnings
                .any(|warning| unsound_warnings.iter().any(|words| warning.message.contains(words)))
    };
    let mut design = sample.clone();
    for _ in 0..rng.random_range(1..40) {
        let key = keys.choose(rng).unwrap();
        let changed =
            any_value(key, rng).map(|value| design.with(&on_both_sides(&design, &key.name, value)));
        let is_small = |design: &Design| design.plan.lines <= 40;
        let accepted = changed.and_then(Result::ok).filter(is_small).filter(is_sound);
        design = accepted.unwrap_or(design);
    }
    design
}

#[test]
fn every_configuration_that_is_accepted_simulates_with_no_violation() {
    let (mut rng, mut judged, mut all) = (StdRng::seed_from_u64(6), 0, 0);
    for sample in samples() {
        for _ in 0..seeds(4) {
            let design = random_walk(&sample, &mut rng);
            // Progress is told after so many events, so this bounds the work and not the time.
            let mut told = 0;
            let mut is_brief = |_| {
                told += 1;
                told < 100
            };
            match simulate(
                &design,
                Options { progress: Some(&mut is_brief), ..options(&design) },
                2,
            ) {
                Ok(verdict) => {
                    assert_eq!(verdict.failures(), [""; 0], "{}", name(&design));
                    judged += 1;
                }
                Err(error) => assert_eq!(error.to_string(), "interrupted"),
            }
            all += 1;
        }
    }
    assert!(4 * judged > 3 * all, "{judged} of {all}");
}

#[test]
fn no_damaged_configuration_causes_a_panic() {
    let mut rng = StdRng::seed_from_u64(7);
    let rounds = 100 * seeds(4);
    for sensor in sensors() {
        let whole = template(&sensor.schema());
        let lines = whole.lines().map(|line| line.split(" #").next().unwrap().trim_end());
        let text = lines.filter(|line| !line.starts_with('#')).collect::<Vec<_>>().join("\n");
        let registry = Registry::new(vec![sensor]);
        let accepted =
            (0..rounds).filter(|_| is_accepted(&registry, &damaged(&text, &mut rng))).count();
        assert!((1..rounds / 2).contains(&accepted), "{accepted}");
    }
}
