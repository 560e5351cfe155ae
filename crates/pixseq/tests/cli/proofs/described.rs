//! The proofs that are made from a description's rules, on a made-up sensor at a slow clock.

use std::collections::BTreeSet;
use std::time::Duration;

use pixseq_plan::Document;
use pixseq_prove::{Patience, Verdict};

use super::{Verdicts, edited};
use crate::{Desk, REGISTRY, sim};

/// At 10 MHz, `t_gate` is 8 ticks and a line has 9 pulses: both are long enough for a leap. Each
/// limit is met with nothing to spare. `gap` depends on two registers, so no hardware holds it.
const TOY: &str = r#"
format = 1
name = "toy"
pins = { gate = {}, phi = {} }
array.cells = [{ active = 9 }]

[parameters]
t_gate = { default = "800 ns" }
pause = { default = "300 ns" }
rest = { default = "200 ns" }

[waveforms]
transfer = [{ gate = 1, for = "t_gate" }, { gate = 0, for = "pause" }, { for = "rest" }]
element = [{ phi = 1, for = "400 ns", sample = "video" }, { phi = 0, for = "400 ns" }]

[sequences]
line = [{ play = "transfer", line = true }, { name = "cells", play = "element", times = 9 }]

[signals]
has_read = { from = "gate falls" }

[rules]
t_gate = { pulse = "gate is high", min = "800 ns" }
gap = { from = "gate falls", to = "phi rises", min = "500 ns" }
overlap = { apart = ["gate", "phi"] }
pulses = { count = "phi rises", from = "gate falls", to = "gate rises", while = "has_read", min = 9, max = 9 }
"#;

const CONFIG: &str = "toy.toml --set clock=10MHz --time-limit 3600s";

fn desk_with(more_rules: &str) -> Desk {
    let desk = Desk::new();
    desk.write("toy.toml", TOY.to_owned() + more_rules);
    desk
}

fn names(words: &str) -> BTreeSet<String> {
    words.split_whitespace().map(str::to_owned).collect()
}

#[test]
fn each_rule_is_proved_or_said_to_need_checked_settings() {
    let verdicts = Verdicts::of(&desk_with(""), CONFIG);
    let common = "power_off shutdown timers settings_by_commit commit_at_rest whole_frames";
    let proved = names(&format!("t_gate overlap pulses {common}"));
    assert_eq!(verdicts.that_are("proved"), proved, "{verdicts:?}");
    assert_eq!(verdicts.that_are("checked"), names("gap"));
    let note = &verdicts.0["gap"].1;
    assert!(note.contains("pause = ") && note.contains("needs at least 500 ns"), "{note}");
}

#[test]
#[ignore = "slow"]
fn a_note_names_only_the_registers_that_break_its_rule() {
    // Of the 1.3 us, `pause` alone can take away 200 ns, and `rest` 100 ns.
    let rule = r#"loose = { from = "gate rises", to = "phi rises", min = "1.1 us" }"#;
    let note = &Verdicts::of(&desk_with(rule), CONFIG).0["loose"].1;
    assert_eq!(note, "with pause = 0, rest = 0: 1 us, but needs at least 1.1 us");
}

#[test]
#[ignore = "slow"]
fn a_rule_that_the_hardware_should_hold_is_broken_by_too_low_a_floor() {
    let unproved = unproved_with("axi", "", &[("T_GATE_MINIMUM = 4'd8", "T_GATE_MINIMUM = 4'd7")]);
    assert!(unproved.contains(&("t_gate".to_owned(), Verdict::Broken)), "{unproved:?}");
}

/// The longest `frame_period` would otherwise be simulated tick by tick.
#[test]
#[ignore = "slow"]
fn an_idle_loop_that_changes_no_pin_does_not_hold_the_search_up() {
    let desk = Desk::new();
    desk.write("toy.toml", edited(TOY, "element = [", "idle = [{ for = \"1 us\" }]\nelement = ["));
    assert_eq!(Verdicts::of(&desk, CONFIG).that_are("checked"), names("gap"));
}

#[test]
#[ignore = "slow"]
fn each_shipped_description_of_a_line_keeps_the_rules_that_check_lists_as_held() {
    let is_of_a_line = |name| REGISTRY.find(name).unwrap().facts().height == 1;
    let is_tried =
        |&name: &&'static str| pixseq_testing::description_of(name).is_some() && is_of_a_line(name);
    for sensor in crate::sensors().filter(is_tried) {
        let (design, verdicts) = (crate::design(sensor, &[]), Verdicts::of(&Desk::new(), sensor));
        let held = BTreeSet::from_iter(design.sensor.rules_held_in_hardware(&design.plan));
        assert!(!held.is_empty() && held.is_subset(&verdicts.that_are("proved")), "{verdicts:?}");
        assert_eq!(&verdicts.that_are("broken") | &verdicts.that_are("empty"), names(""));
    }
}

fn unproved(more_rules: &str, edits: &[(&str, &str)]) -> Vec<(String, Verdict)> {
    unproved_with("fixed", more_rules, edits)
}

/// The verdicts that are not `proved`, on the core with `edits` to its Verilog. The search
/// simulates the core as it was, so only ABC can find these faults.
fn unproved_with(
    control: &str,
    more_rules: &str,
    edits: &[(&str, &str)],
) -> Vec<(String, Verdict)> {
    let desk = desk_with(more_rules);
    let text =
        format!("sensor = {:?}\nclock = \"10 MHz\"\ncontrol = {control:?}", desk.path("toy.toml"));
    let document = Document::parse("camera.toml", text.as_bytes()).unwrap();
    let design = sim::Design::new(&REGISTRY, &document).unwrap();
    let verilog = design.netlist().unwrap().verilog("core", "A core.");
    let verilog =
        edits.iter().fold(verilog, |verilog, (right, wrong)| edited(&verilog, right, wrong));
    let patience = Patience { time: Duration::MAX, persists: true, is_interrupted: || false };
    let findings = pixseq_prove::prove(&design, &verilog, patience).unwrap();
    assert!(findings.iter().any(|finding| finding.rule == "gap"));
    findings
        .into_iter()
        .filter(|it| it.verdict != Verdict::Proved)
        .map(|it| (it.rule, it.verdict))
        .collect()
}

#[test]
fn with_fixed_settings_every_rule_that_comes_up_is_proved() {
    let never = r#"late = { at = "phi rises and gate is high", holds = "has_read is high" }"#;
    assert_eq!(unproved(never, &[]), [("late".to_owned(), Verdict::Empty)]);
}

#[test]
fn a_length_or_a_count_that_is_off_by_one_is_broken() {
    let edits = [("SIZE_T_GATE = 4'd8", "SIZE_T_GATE = 4'd7"), ("TIMES = 4'd9", "TIMES = 4'd10")];
    assert_eq!(
        unproved("", &edits),
        ["t_gate", "pulses"].map(|it| (it.to_owned(), Verdict::Broken))
    );
}

#[test]
fn nothing_is_proved_with_a_faulty_timer() {
    let unproved = unproved("", &[("!(|(low >> 2))", "!(|(low >> 3))")]);
    assert!(unproved.contains(&("timers".to_owned(), Verdict::Broken)), "{unproved:?}");
    assert!(unproved.contains(&("t_gate".to_owned(), Verdict::Undecided)), "{unproved:?}");
}

#[test]
fn a_description_takes_no_edited_core() {
    desk_with("").refuses(&format!("prove {CONFIG} --core core.v"), 2, &["leave out --core"]);
}
