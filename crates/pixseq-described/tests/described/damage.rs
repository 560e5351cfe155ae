//! Damaged descriptions are refused or built, with no panic and no hang.

use pixseq_testing::{damaged, seeds};
use rand::prelude::*;

use crate::oracle::random;
use crate::{LINEAR, design};

/// Values that may replace any other.
#[rustfmt::skip]
const VALUES: &[&str] = &[
    "0", "1", "-1", "65535", "1099511627775", "9223372036854775807", "1.5", "nan", "true", "false", "[]", "{}", "[[]]", "\"\"",
    "\"0 ticks\"", "\"1 ps\"", "\"1 h\"", "\"1099511627775 ticks\"", "\"1e17 s\"", "\"1e-15 s\"", "\"0 Hz\"", "\"1 Hz\"", "\"300 MHz\"",
    "\"frame_period\"", "\"1 / clock\"", "\"1 / k0\"", "\"k0 * k1\"", "\"-k0\"", "\"idle\"", "\"start_up\"", "\"list0\"", "\"line\"", "\"video\"", "\"reference\"",
];
/// Keys that may be added to any step or call.
#[rustfmt::skip]
const KEYS: &[&str] = &[
    "times = 0", "times = 3", "times = 1099511627775", "count = 0", "count = 1099511627775", "line = true", "sample = \"video\"",
    "sample = \"reference\"", "exposure = \"starts\"", "exposure = \"ends\"", "exposure = \"restarts\"", "name = \"idle\"", "name = \"timer\"", "name = \"loop_1\"",
];
#[rustfmt::skip]
const CHANGES: &[&str] = &[
    "control=fixed", "trigger=edge", "dark_cells=keep", "clock=1MHz", "clock=299.999999MHz", "frame_period=1h", "frame_period=20us",
    "adc.part=ad9826", "adc.part=ad7476a", "adc.part=ltc2324", "adc.part=ad9226", "adc.latency=15",
];

/// `text` with a line dropped, repeated or moved, a value replaced, or a key added.
fn rearranged(text: &str, rng: &mut StdRng) -> String {
    let mut lines = Vec::from_iter(text.lines().map(str::to_owned));
    let [at, other] = [(); 2].map(|()| rng.random_range(2..lines.len()));
    let line = lines[at].clone();
    match rng.random_range(0..9) {
        0 => drop(lines.remove(at)),
        1 => lines.insert(other, line),
        2 => lines.swap(at, other),
        3..6 => {
            if let Some((start, _)) = line.match_indices("= ").choose(rng) {
                let end = line[start..].find([',', '}']).map_or(line.len(), |end| start + end);
                lines[at].replace_range(start + 2..end, VALUES.choose(rng).unwrap());
            }
        }
        _ => {
            if let Some((start, _)) = line.match_indices("{ ").choose(rng) {
                lines[at].insert_str(start + 2, &format!("{}, ", KEYS.choose(rng).unwrap()));
            }
        }
    }
    lines.join("\n")
}

/// Whether `text` is accepted. If it is and `builds`, it must also give a core and a bench.
fn survives(text: &str, changes: &[&str], builds: bool) -> bool {
    let attempt = || match design(text, changes) {
        Ok(design) => {
            if builds {
                design.testbench("core", &design.netlist().unwrap()).unwrap();
            }
            true
        }
        Err(refusal) => {
            assert!(!refusal.to_string().contains("fault in pixseq"), "{refusal}");
            false
        }
    };
    std::panic::catch_unwind(attempt).unwrap_or_else(|_| panic!("with {changes:?}:\n{text}"))
}

#[test]
fn damaged_descriptions_are_refused_or_built() {
    let (cases, mut accepted) = (seeds(80) * 25, 0);
    for seed in 0..cases {
        let rng = &mut StdRng::seed_from_u64(seed as u64);
        let mut text = if seed % 2 == 0 {
            LINEAR.to_owned()
        } else {
            random::script(rng, seed % 4 == 1).toml()
        };
        for _ in 0..rng.random_range(1..3) {
            text = match seed % 5 {
                0 => String::from_utf8_lossy(&damaged(&text, rng)).into_owned(),
                _ => rearranged(&text, rng),
            };
        }
        let count = rng.random_range(0..3);
        let changes = Vec::from_iter(CHANGES.sample(rng, count).copied());
        // Building takes far longer than planning.
        accepted += usize::from(survives(&text, &changes, accepted % 5 == 0));
    }
    assert!((cases / 10..cases * 9 / 10).contains(&accepted), "{accepted} of {cases}");
}

#[test]
fn deep_nesting_is_refused() {
    for (open, close) in [("[", "]"), ("{ a = ", " }"), ("[{ a = ", " }]")] {
        let nested = format!("{}1{}", open.repeat(50_000), close.repeat(50_000));
        assert!(!survives(&format!("{LINEAR}deep = {nested}"), &[], false));
    }
    assert!(!survives(&format!("{LINEAR}[{}a]", "a.".repeat(50_000)), &[], false));
    // Sixteen calls, each of which plays the next a thousand times over.
    let calls = (0..16)
        .map(|depth| format!("s{depth} = [{}]\n", format!("\"s{}\", ", depth + 1).repeat(1000)));
    let calls = String::from_iter(calls);
    assert!(!survives(&format!("{LINEAR}{calls}s16 = [\"element\"]"), &[], false));
}
