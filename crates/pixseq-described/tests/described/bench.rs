//! The generated bench passes its own core and fails any other, and the cores pass Verilator's lint.

use std::path::Path;
use std::process::Command;

use pixseq_sim::Design;

use crate::oracle::{LAVISH, random_design};
use crate::{LINEAR, design};

fn linear(changes: &[&str]) -> Design {
    design(LINEAR, changes).unwrap_or_else(|refusal| panic!("{refusal}"))
}

/// Some of each kind, from the seed `first` on.
fn random_designs(first: usize) -> impl Iterator<Item = Design> {
    let seeds =
        (first..first + pixseq_testing::seeds(80) / 10).flat_map(|seed| [seed, LAVISH + seed]);
    seeds.map(|seed| random_design(seed as u64))
}

fn verilog(design: &Design) -> String {
    design.netlist().unwrap().verilog("core", "")
}

/// Whether `command` succeeds in `folder`, and all that it prints.
fn run(folder: &Path, command: &str) -> (bool, String) {
    let mut words = command.split(' ');
    let output = Command::new(words.next().unwrap())
        .args(words)
        .current_dir(folder)
        .output()
        .expect(command);
    (
        output.status.success(),
        String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into_owned(),
    )
}

/// What the bench of `design` says of the Verilog `core` in Icarus.
fn verdict(design: &Design, core: &str) -> String {
    let folder = tempfile::tempdir().unwrap();
    let bench = design.testbench("core", &design.netlist().unwrap()).unwrap();
    std::fs::write(folder.path().join("core.v"), core).unwrap();
    std::fs::write(folder.path().join("bench.v"), &bench).unwrap();
    assert_eq!(
        run(folder.path(), "iverilog -g2005 -o bench bench.v core.v"),
        (true, String::new())
    );
    let (passed, text) = run(folder.path(), "vvp bench");
    assert_eq!(passed, text.starts_with("PASS"), "{text}");
    text
}

fn passes(design: &Design) {
    let text = verdict(design, &verilog(design));
    assert!(text.starts_with("PASS"), "{text}\n{}", design.plan.config.to_toml());
}

#[test]
fn the_bench_passes_for_random_descriptions() {
    random_designs(100).for_each(|design| passes(&design));
}

#[test]
fn the_bench_passes_with_sync_and_shaped_triggers() {
    let shaped = ["trigger=edge", "trigger_width=30 ticks", "trigger_delay=9 ticks"];
    let falling = ["trigger_edge=falling", "trigger_width=3 ticks"];
    for changes in [&["sync=leader"][..], &["sync=follower"], &shaped, &falling] {
        passes(&linear(changes));
        // A description's own period or trigger may rule the change out.
        let allowed = random_designs(200).filter_map(|design| design.with(changes).ok());
        assert_ne!(allowed.inspect(passes).count(), 0, "{changes:?}");
    }
}

#[test]
fn the_bench_notices_another_trigger_delay() {
    let [design, other] = ["trigger_delay=9 ticks", "trigger_delay=900 ticks"]
        .map(|delay| linear(&["control=fixed", "trigger=edge", delay]));
    assert!(verdict(&design, &verilog(&other)).contains("FAIL"));
}

#[test]
fn the_bench_passes_with_each_adc() {
    passes(&linear(&["adc.latency=3"]));
    passes(&linear(&["adc.part=ad9826", "trigger=edge"]));
    for part in ["ad9826", "ad7476a", "ad9226"] {
        passes(&linear(&[&format!("adc.part={part}"), "control=fixed", "dark_cells=keep"]));
    }
}

#[test]
fn the_bench_names_the_step_in_which_a_core_differs() {
    let design = linear(&["control=fixed"]);
    let other = verdict(&design, &verilog(&linear(&["control=fixed", "timing.t_gate=3990 ns"])));
    assert!(other.contains("gate is 0, not 1\n    in the step gate_open\n"), "{other}");

    let dead = crate::design(&LINEAR.replace("reset = 1", "reset = 0"), &["control=fixed"]);
    let text = verdict(&design, &verilog(&dead.unwrap()));
    assert!(text.contains("reset is 0, not 1\n    in the step resetting\n"), "{text}");

    let early =
        verdict(&design, &verilog(&linear(&["control=fixed", "window.x=2", "window.width=6"])));
    assert!(early.contains("a pixel is") && early.contains("FAIL"), "{early}");
}

#[test]
fn the_cores_pass_verilator_s_lint() {
    let random = random_designs(0);
    for design in
        [linear(&[]), linear(&["control=fixed", "adc.part=ad9826"])].into_iter().chain(random)
    {
        let folder = tempfile::tempdir().unwrap();
        std::fs::write(folder.path().join("core.v"), verilog(&design)).unwrap();
        let lint = run(folder.path(), "verilator --lint-only -Wall -Wno-DECLFILENAME core.v");
        assert_eq!(lint, (true, String::new()), "{}", design.plan.config.to_toml());
    }
}
