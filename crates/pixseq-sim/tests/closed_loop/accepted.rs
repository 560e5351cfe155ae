//! Whatever the planner accepts must work, and whatever it is given must not upset it.

use pixseq_plan::{Document, Key, Kind, template};
use pixseq_sim::{Design, Options, simulate};
use rand::prelude::*;

use crate::bench::{name, on_both_sides, options, samples, seeds, sensors};

/// A value of `key`'s kind, often an extreme one.
fn any_value(key: &Key, rng: &mut StdRng) -> Option<String> {
    let size = 10_f64.powf(rng.random_range(0.0..1.0));
    Some(match &key.kind {
        Kind::Duration if rng.random() => format!("{} ticks", rng.random_range(0..12)),
        Kind::Duration => format!("{size}e{} s", rng.random_range(-9..-2)),
        Kind::Frequency => format!("{size}e{} Hz", rng.random_range(5..9)),
        Kind::Voltage => format!("{size}e{} V", rng.random_range(-3..1)),
        &Kind::Integer(least, most) => {
            [least, least + 1, most - 1, most, rng.random_range(least..=most)]
                .choose(rng)?
                .to_string()
        }
        &Kind::Number(least, most) => {
            [least, most, rng.random_range(least..=most)].choose(rng)?.to_string()
        }
        Kind::Choice(words) => (*words.choose(rng)?).to_owned(),
        Kind::Notation { .. } | Kind::Regions(_) => return None,
    })
}

/// Where a random walk from `sample` ends, through one accepted change after another.
pub fn random_walk(sample: &Design, rng: &mut StdRng) -> Design {
    // A sensor that does not answer, and one that bleeds, fail by design.
    let mut keys = sample.support.planner.keys();
    keys.retain(|key| !["model.answers", "anti_bleed"].contains(&&key.name[..]));
    // So do a core that is built for another part, and an ADC that cannot take a temperature.
    let is_sound = |design: &Design| {
        let mut warnings = design.plan.warnings.iter();
        design.remarks(None).mismatches.is_empty()
            && !warnings.any(|warning| warning.message.contains("temperature sensor"))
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

/// `text` with a few bytes cut, repeated or replaced.
fn damaged(text: &str, rng: &mut StdRng) -> Vec<u8> {
    let pieces = "0 1 9 99999999999999999999 - . , ; e e99 = \" ' [ ] ( ) { # \\ \n \r \t \0 \u{b5} \u{feff} ticks nan";
    let (mut bytes, pieces) = (text.as_bytes().to_vec(), pieces.split(' ').collect::<Vec<_>>());
    for _ in 0..rng.random_range(1..4) {
        let from = rng.random_range(0..bytes.len());
        let to = bytes.len().min(from + rng.random_range(0..3));
        let piece = match rng.random_range(0..8) {
            0 => vec![rng.random()],
            1 => bytes[from..].iter().take(30).copied().collect(),
            _ => pieces.choose(rng).unwrap().as_bytes().to_vec(),
        };
        bytes.splice(from..to, piece);
    }
    bytes
}

/// Plans `bytes`, and puts the outcome into words. True if it was accepted.
fn is_accepted(bytes: &[u8]) -> bool {
    let design = Document::parse("damaged.toml", bytes).and_then(|document| Design::new(&document));
    design.map(|design| design.plan.config.to_toml()).map_err(|refusal| refusal.to_string()).is_ok()
}

#[test]
fn no_damaged_configuration_or_region_list_causes_a_panic() {
    let mut rng = StdRng::seed_from_u64(7);
    let rounds = 100 * seeds(4);
    for support in sensors() {
        let whole = template(support.planner);
        let lines = whole.lines().map(|line| line.split(" #").next().unwrap().trim_end());
        let text = lines.filter(|line| !line.starts_with('#')).collect::<Vec<_>>().join("\n");
        let accepted = (0..rounds).filter(|_| is_accepted(&damaged(&text, &mut rng))).count();
        assert!((1..rounds / 2).contains(&accepted), "{accepted}");
    }

    let list = tempfile::NamedTempFile::new().unwrap();
    let config = format!("sensor = 'cis113'\nregions = {:?}", list.path());
    for text in [
        "Field 1\nname,x,y,width,height\n\"a, b\",957,1150,6,3\n# old\nc,1915,4603,5,5\n",
        "xc;yc;size\n100,5;200;4\n1917;2;5\n",
        "image\nbox(101,201,5,3,90) # text={a}\nimage; box 3 3 5 5\n",
    ] {
        let mut is_read = |_: &usize| {
            std::fs::write(&list, damaged(text, &mut rng)).unwrap();
            is_accepted(config.as_bytes())
        };
        assert!((1..rounds).contains(&(0..rounds).filter(&mut is_read).count()));
    }
}
