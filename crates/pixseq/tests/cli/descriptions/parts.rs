//! The starts of `init --describe`, and what each command does without a part.

use pixseq::{Sequencer, Simulation};
use serde_json::json;

use super::{desk, extend};

#[test]
fn each_start_works_as_its_comments_say() {
    let desk = desk();
    let run = desk.json("sim parts/linear.toml --vcd pins.vcd");
    assert_eq!([&run["passed"], &run["plan"]["warnings"]], [&json!(true), &json!([])]);
    for rules in ["linear", "rules"] {
        let found = desk.json(&format!("verify parts/{rules}.toml pins.vcd"));
        assert_eq!(found["rules_checked"], found["rules"].as_object().unwrap().len());
    }
    // 192 rows of 272 cells, with 8 us between.
    let plan = desk.json("check parts/area.toml");
    assert!((plan["readout_s"].as_f64().unwrap() - 192.0 * 144e-6).abs() < 1e-9);
    desk.ok("generate parts/area.toml -o rtl");
    assert!(desk.read("rtl/my_area_sequencer.v").contains("at_closing"));
}

#[test]
fn a_command_names_the_part_that_it_lacks_before_anything_else() {
    let desk = desk();
    desk.write("parts/area.toml", desk.read("parts/area.toml").split("[charge]").next().unwrap());
    let parts = |kind| desk.json(&format!("sensors parts/{kind}.toml"))["parts"].clone();
    assert_eq!(parts("linear"), json!(["rules", "drive", "charge"]));
    assert_eq!(parts("area"), json!(["rules", "drive"]));
    assert_eq!(parts("rules"), json!(["rules"]));
    assert!(desk.ok("sensors parts/rules.toml").contains("pins, rules; no drive; no charge"));

    // No such board, port or trace exists.
    desk.write("camera.toml", "sensor = 'parts/rules.toml'");
    for line in [
        "check camera.toml --board none",
        "set camera.toml clock=50MHz",
        "init parts/rules.toml",
        "generate camera.toml --board none",
        "build camera.toml --board none",
        "sim camera.toml",
        "device --port ./none apply camera.toml",
        "device --port ./none --sensor camera.toml status",
        "grab camera.toml --port ./none",
        "verify camera.toml none.vcd --strict",
    ] {
        desk.refuses(line, 2, &["parts/rules.toml: the description has no drive"]);
    }
    for command in ["sim", "report -o a.html", "photon-transfer", "emulate --board none"] {
        let words = ["parts/area.toml: the description has no charge"];
        desk.refuses(&format!("{command} parts/area.toml --set clock=none"), 2, &words);
    }
    extend(&desk, "rules = false");
    desk.refuses("verify parts/mine.toml none.vcd", 2, &["the description has no rules"]);

    let load = |kind| Sequencer::load(desk.path(&format!("parts/{kind}.toml")));
    assert!(load("rules").unwrap_err().to_string().contains("has no drive"));
    let error = load("area").unwrap().simulate(Simulation::default()).unwrap_err();
    assert!(error.to_string().contains("has no charge"));
}

/// An analyser's capture of TG and P1 alone, with a TG pulse of `width` nanoseconds.
fn capture(width: u32) -> String {
    let changes = [(0, 0, 1), (1000, 1, 1), (1000 + width, 0, 1), (4000, 0, 0), (4500, 0, 1)];
    let rows = changes.map(|(ns, tg, p1)| format!("0.{ns:09},{tg},{p1}\n"));
    format!("Time [s],D0,D1\n{}", rows.concat())
}

#[test]
fn rules_alone_judge_a_capture_of_some_pins_and_mention_no_plan() {
    let desk = desk();
    extend(&desk, "charge = false");
    for (rules, width, status) in [("rules", 1500, 0), ("rules", 900, 1), ("mine", 900, 1)] {
        desk.write("a.csv", capture(width));
        let maps = "--map tg=D0 --map p1=D1 --sample-rate 100MHz";
        let found = desk.run(&format!("verify parts/{rules}.toml a.csv {maps}"));
        let all = found.out + &found.err;
        assert_eq!(found.status, Some(status), "{all}");
        assert_eq!(all.contains("failed: t_tg at 1.9 us"), status == 1, "{all}");
        assert!(all.contains("needs RG"), "{all}");
        if rules == "rules" {
            assert!(all.contains("edges within 10 ns"), "{all}");
            assert!(!all.contains("plan") && !all.contains("configur"), "{all}");
        }
    }
}
