//! The pins equal the written slices to the tick, for random files as large as Rubin's largest.
//!
//! `PIXSEQ_SEEDS` asks for more files.

use pixseq_sim::Design;
use pixseq_testing::rubin;
use rand::prelude::*;

use crate::interpreter::{Host, Program};
use crate::session::{Session, Start, compiled};
use crate::{SMALL, changed, design, import};

/// The most slices of a main that is tried, if each endless call is stepped at once.
const LONGEST: usize = 5000;

/// The choices that `description` gives the pointer `name`.
fn choices(description: &toml::Table, name: &str) -> Vec<String> {
    let choices = description["parameters"][name]["plays"].as_array().unwrap();
    choices.iter().map(|choice| choice.as_str().unwrap().to_owned()).collect()
}

/// `program` with other constants and pointers, and the changes that give a core those.
fn vary(program: &Program, description: &toml::Table, rng: &mut StdRng) -> (Program, Vec<String>) {
    let (mut program, mut changes) = (program.clone(), Vec::new());
    for (word, value) in &mut program.values {
        let name = word.trim_start_matches('@');
        if description["parameters"].get(name).is_none() || rng.random_ratio(1, 5) {
            continue;
        }
        *value = match name.trim_end_matches(char::is_numeric) {
            "Time" => format!("{}ns", 10 * rubin::ticks(rng)),
            "Function" | "Subroutine" => choices(description, name).choose(rng).unwrap().clone(),
            _ => rubin::count(rng).to_string(),
        };
        changes.push(format!("timing.{name}={value}"));
    }
    (program, changes)
}

/// Whether `main` is short enough, and then whether it ends without a step.
fn ends_alone(program: &Program, main: &str) -> Option<bool> {
    program.run(main, &Host { steps: vec![0; 100], stop: None }, LONGEST).ok()?;
    Some(program.run(main, &Host::default(), LONGEST).is_ok())
}

/// How much has been compared.
#[derive(Debug, Default)]
struct Tally {
    mains: usize,
    slices: usize,
    stepped: usize,
    stopped: usize,
}

/// Runs every main of the file of `seed` on one core, with new pointers for each.
fn try_file(seed: u64, start: Start, mains: usize, tally: &mut Tally) {
    let rng = &mut StdRng::seed_from_u64(seed);
    let text = rubin::file(rng);
    let description = import(&text).unwrap().description.parse().unwrap();
    let (usual, built) = (Program::new(&text), design(&text, &["trigger=edge"]));
    let mut session = Session::new(&built, &usual, start);
    for main in (0..mains).map(|index| format!("Main{index}")) {
        let (program, changes) = vary(&usual, &description, rng);
        let Some(ends) = ends_alone(&program, &main) else { continue };
        let is_free = ends && rng.random_ratio(1, 4);
        let trigger = format!("trigger={}", if is_free { "free" } else { "edge" });
        let changes = [changes, vec![format!("mode={main}"), trigger]].concat();
        let design =
            built.with(&changes).unwrap_or_else(|refusal| panic!("seed {seed}: {refusal}"));
        session.commit(&design);
        let outcome = match is_free {
            true => expect_period(&design, &program, &main)
                .and_then(|()| session.take_two(&program, &main)),
            false => session.take(&program, &main, rng).map(|played| {
                tally.slices += played.slices.len();
                tally.stopped += usize::from(played.is_stopped);
                tally.stepped += usize::from(!ends && !played.is_stopped);
            }),
        };
        outcome.unwrap_or_else(|fault| panic!("seed {seed}: {fault}\n{changes:?}\n{text}"));
        tally.mains += 1;
    }
}

fn expect_period(design: &Design, program: &Program, main: &str) -> Result<(), String> {
    let ticks = program.run(main, &Host::default(), LONGEST).ok().unwrap().ticks;
    let period = design.plan.frame.period.achieved.0;
    (period == ticks).then_some(()).ok_or(format!("the plan has {period} ticks, and not {ticks}"))
}

#[test]
fn a_core_with_registers_plays_each_main_of_large_files() {
    let (files, mut tally) = (pixseq_testing::seeds(80).div_ceil(10), Tally::default());
    (0..files as u64).for_each(|seed| try_file(seed, compiled, rubin::MAINS, &mut tally));
    println!("{tally:?}");
    let Tally { mains, slices, stepped, stopped } = tally;
    assert!(mains > 12 * files && slices > 1000 * files && stepped > files && stopped > 0);
}

#[cfg(feature = "outside-tools")]
#[test]
fn icarus_plays_them_alike() {
    let icarus: Start =
        |netlist, watched| Box::new(pixseq_engine::Icarus::new(netlist, watched).unwrap());
    let (text, rng) = (changed("Light     50", "Light     1"), &mut StdRng::seed_from_u64(0));
    let (program, built) =
        (Program::new(&text), design(&text, &["trigger=edge", "mode=Integrate"]));
    let mut session = Session::new(&built, &program, icarus);
    session.take(&program, "Integrate", rng).unwrap();
    session.commit(&built.with(&["mode=Acquire"]).unwrap());
    session.take(&program, "Acquire", rng).unwrap();
}

#[test]
fn a_core_with_fixed_settings_plays_its_main() {
    let mut tried = 0;
    for seed in 0..pixseq_testing::seeds(80) as u64 / 2 {
        let rng = &mut StdRng::seed_from_u64(1000 + seed);
        let (text, main) = (rubin::file(rng), format!("Main{}", seed as usize % rubin::MAINS));
        let program = Program::new(&text);
        if ends_alone(&program, &main).is_some() {
            let design = design(&text, &["trigger=edge", "control=fixed", &format!("mode={main}")]);
            let outcome = Session::new(&design, &program, compiled).take(&program, &main, rng);
            outcome.unwrap_or_else(|fault| panic!("seed {seed}: {fault}\n{main}\n{text}"));
            tried += 1;
        }
    }
    assert!(tried > 0);
}

#[test]
fn the_firmware_s_deepest_calls_cost_nothing_either() {
    let mut text = "[constants]\n[clocks]\nA: 0\nB: 1\n[pointers]\nREP_FUNC Inner 0\n[functions]\n\
        Default:\nclocks: A\nslices:\n10 ns = 0\nOn:\nclocks: A\nslices:\n10 ns = 1\n\
        Other:\nclocks: B\nslices:\n10 ns = 1\n[subroutines]\nSub15:\nCALL On repeat(@Inner)\nRTS\n"
        .to_owned();
    for depth in 1..15 {
        let more = if depth % 5 == 0 { " repeat(2)\nCALL Other repeat(@Inner)" } else { "" };
        text += &format!("Sub{depth}:\nJSR Sub{}{more}\nRTS\n", depth + 1);
    }
    text += "[mains]\nDeep:\nJSR Sub1\nCALL Other\nJSR Sub1 repeat(2)\nEND";
    let (mut program, built) = (Program::new(&text), design(&text, &["trigger=edge"]));
    let mut session = Session::new(&built, &program, compiled);
    for (inner, slices) in [(1, 3 * 6 + 2), (0, 2), (2, 3 * 12 + 2)] {
        program.values.insert("@Inner".to_owned(), inner.to_string());
        session.commit(&built.with(&[format!("timing.Inner={inner}")]).unwrap());
        let played = session.take(&program, "Deep", &mut StdRng::seed_from_u64(0)).unwrap();
        assert!(played.slices.len() >= slices);
    }
}

#[test]
fn one_tick_one_pass_or_one_level_of_difference_is_noticed() {
    let built = design(SMALL, &["trigger=edge"]);
    let take = |text: &str| {
        let program = Program::new(text);
        Session::new(&built, &program, compiled).take(
            &program,
            "Acquire",
            &mut StdRng::seed_from_u64(0),
        )
    };
    // Two frames of six rows, 5 cells outside the image, the light, SOI, EOI and Default.
    assert_eq!(
        take(SMALL).unwrap().ticks,
        12 * (1200 + 16 * 110) + 5 * 110 + 50 * 2000 + 2 * 20 + 15
    );
    for (old, new) in
        [("300 ns", "310 ns"), ("WarmUp:       3", "WarmUp:       4"), ("RST=0", "RST=1")]
    {
        assert!(take(&changed(old, new)).is_err_and(|fault| fault.starts_with("change ")), "{new}");
    }
}
