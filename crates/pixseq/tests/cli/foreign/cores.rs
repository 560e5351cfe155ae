//! pixseq's own cores, taken as anyone's Verilog.

use pixseq_testing::Trials;

use crate::{Desk, sensors};

/// Generates `core.v` for the first sample of `sensor` with `changes`, and gives the start of the command.
fn generated(desk: &Desk, sensor: &str, changes: &[String]) -> String {
    let short = Trials::short_description(sensor).inspect(|text| desk.write("short.toml", text));
    let source = if short.is_some() { "short.toml" } else { sensor };
    desk.write("core.toml", format!("sensor = {source:?}\ncontrol = \"fixed\"\n"));
    let mut set = desk.command("set core.toml");
    set.args(&Trials::named(sensor).samples[0])
        .args(short.map(|_| "window.x=0"))
        .args(changes)
        .assert()
        .success();
    desk.ok("generate core.toml -o . --name core");
    "sim core.toml --scene noise --verilog core.v".to_owned()
}

#[track_caller]
fn is_exact(desk: &Desk, line: &str) {
    for maps in ["", " --map tdata="] {
        let report = desk.json(&format!("{line}{maps}"));
        assert!(
            report["differing_pixels"] == 0 && report["pixels"].as_u64() > Some(0),
            "{report:#}"
        );
    }
}

/// The window then tells which lanes of a beat hold a pixel.
#[test]
#[ignore = "slow"]
fn a_stream_of_several_lanes_needs_no_tkeep() {
    for (sensor, window) in [("cis115", "window.width=400"), ("scmos1080", "window.width=32")] {
        let desk = Desk::new();
        let line = generated(&desk, sensor, &[window.to_owned()]);
        is_exact(&desk, &format!("{line} --top core --map tkeep= --map tlast="));
    }
}

#[test]
#[ignore = "slow"]
fn every_core_passes_with_every_adc_and_a_trigger() {
    for sensor in sensors() {
        let others = [vec![], vec!["trigger=edge".to_owned()]];
        for changes in Trials::named(sensor).front_ends.iter().chain(&others) {
            let desk = Desk::new();
            is_exact(&desk, &format!("{} --top core", generated(&desk, sensor, changes)));
        }
    }
}

/// The sensor then counts the edges of its own pin.
#[test]
fn a_digital_sensor_follows_a_forwarded_clock() {
    let desk = Desk::new();
    let line = generated(&desk, "mt9m413", &[]);
    let core = desk.read("core.v");
    let (before, after) = core.split_once("module core (").unwrap();
    let (ports, body) = after.split_once(");").unwrap();
    desk.write(
        "core.v",
        format!("{before}module core (output wire sysclk,{ports});\nassign sysclk = !clk;{body}"),
    );
    is_exact(&desk, &format!("{line} --top core"));
    assert!(
        desk.json(&format!("{line} --top core"))["rules"]["hold"]["checked"].as_u64() > Some(0)
    );
}
