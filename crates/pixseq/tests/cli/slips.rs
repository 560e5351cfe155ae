//! Slips that people make, and what they are told.

use std::io::{BufRead, BufReader};
use std::process::{Command, Stdio};

use crate::Desk;
use crate::process::Process;

#[test]
fn a_sensor_may_be_spelt_as_its_datasheet_has_it() {
    let desk = Desk::new();
    assert_eq!(desk.ok("init KLI-2113"), desk.ok("init kli2113"));
    desk.write("a.toml", "sensor = 'KAF-50100'");
    assert_eq!(desk.json("check a.toml")["sensor"], "kaf50100");
}

#[test]
fn an_unknown_key_gets_a_short_answer() {
    for (key, fix) in [
        ("shutter", "`pixseq sensors SENSOR` lists every key"),
        ("window.columns", "[window] has window.x, window.y, window.width, window.height"),
        ("roi.left", "the tables are adc, link, model,"),
    ] {
        let said = Desk::new().run(&format!("check cis115 --set {key}=1")).err;
        assert!(said.contains(fix) && said.lines().all(|line| line.len() < 130), "{said}");
    }
}

#[test]
fn an_exposure_just_short_of_the_period_is_refused_with_one_that_works() {
    let desk = Desk::new();
    desk.write("stars.csv", crate::stars(1000, 1));
    let line = "check cis113 --set regions=stars.csv --set frame_period=40ms --set exposure=";
    desk.refuses(&format!("{line}39.9ms"), 1, &["the interleaved sweep", "or exposure = 40 ms"]);
    desk.ok(&format!("{line}40ms"));
}

#[test]
fn a_rate_is_shown_as_one_and_a_line_is_not_a_frame() {
    let desk = Desk::new();
    let row = |sensor: &str| {
        let text = desk.ok(&format!("check {sensor}"));
        let row = text.lines().find(|row| row.starts_with("timing.pixel_rate")).unwrap();
        Vec::from_iter(row.split_whitespace().skip(1)).join(" ")
    };
    assert_eq!(row("kli2113"), "2 MHz 2 MHz 50 max. 20 MHz 18 MHz");
    assert_eq!(row("tcd1304"), "500 kHz 500 kHz 200 max. 1 MHz 500 kHz");
    desk.ok("report kli2113 --set window.height=1 --set realign=off -o r.html");
    let page = desk.read("r.html");
    assert_eq!(
        [">frame_period</td><td class=\"number\"", ">whole frame<"]
            .map(|cell| page.matches(cell).count()),
        [1, 1]
    );
}

#[test]
fn a_module_may_not_have_a_name_that_the_tools_keep() {
    for name in ["bool", "SB_IO", "TRELLIS_FF", "LUT4", "BUFG"] {
        Desk::new().refuses(&format!("generate cis115 -o . --name {name}"), 2, &[name, "--name"]);
    }
}

#[test]
fn one_key_of_a_bases_clock_can_be_changed() {
    let desk = Desk::new();
    desk.write("pin.toml", "format = 1\nbase = 'ice40-hx8k-breakout'\nclock.pin = 'K9'\n");
    desk.ok("generate kli2113 --board pin.toml -o . --name c");
    let constraints = desk.read("c_top.pcf");
    assert!(constraints.contains(" K9") && !constraints.contains(" J3"), "{constraints}");
    let clock =
        |board| desk.json(&format!("check kli2113 --board {board}"))["clock_hz"].as_f64().unwrap();
    assert_eq!(clock("pin.toml"), clock("ice40-hx8k-breakout"));
}

#[test]
fn photon_transfer_blames_a_long_exposure() {
    let outcome = Desk::new().run(
        "photon-transfer cis115 --set exposure=100s --set window.width=300 --set window.height=4",
    );
    assert_eq!(outcome.status, Some(1));
    assert!(
        outcome.out.contains("the exposure of 100 s") && outcome.out.contains("remove `exposure`")
    );
}

#[test]
fn a_large_waveform_is_announced_early() {
    let desk = Desk::new();
    let mut command = Command::new(env!("CARGO_BIN_EXE_pixseq"));
    command.args("sim kli2113 --frames 20 --vcd big.vcd".split(' ')).current_dir(desk.path(""));
    let mut process = Process(command.stderr(Stdio::piped()).spawn().unwrap());
    let said = BufReader::new(process.0.stderr.take().unwrap()).lines().next().unwrap().unwrap();
    assert!(said.starts_with("warning: the waveform will take about") && said.contains("--vcd-to"));
    assert!(desk.files().values().all(|file| file.len() < 200_000_000));
}
