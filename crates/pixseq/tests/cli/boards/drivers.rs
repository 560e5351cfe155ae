//! A driver's delay, skew and rise time, in every command that takes `--board`.

use serde_json::Value;

use crate::Desk;

const CLOCKS: &str = "'phi1', 'phi2', 'phi2s', 'phi_r', 'tg1', 'tg2', 'log_r', 'log_g', 'log_b'";
/// At 48 MHz, with Table 10's times at their minima.
const KLI2113: &str = "kli2113 --board mine.toml --set window.height=2 --set window.width=8 \
                       --set realign=off --set exposure=100us";
/// 1.125 us and 625 ns.
const ROOMY: &str = "--set timing.t_pd=1.125us --set timing.t_tg1=625ns --set timing.t_tg2=625ns \
                     --set timing.t_log1=1.125us --set timing.t_log2=1.125us";

/// A desk with `board`, on which `sensor` has these drivers, each with its ports and other keys.
fn with_drivers(board: &str, sensor: &str, drivers: &[(&str, &str)]) -> Desk {
    let (desk, level) = (
        Desk::new(),
        match sensor {
            "kli2113" => "5 V",
            "cis113" | "scmos1080" => "1.8 V",
            _ => "3.3 V",
        },
    );
    let tables = drivers.iter().map(|(ports, keys)| {
        format!("[[sensors.{sensor}.drivers]]\npart = 'U1'\nlevel = '{level}'\nports = [{ports}]\n{keys}\n")
    });
    desk.write("mine.toml", format!("base = '{board}'\n{}", tables.collect::<String>()));
    desk
}

fn clock_driver(keys: &str) -> Desk {
    with_drivers("icebreaker", "kli2113", &[(CLOCKS, keys)])
}

/// The JSON of a command that must fail, and its failures as one text.
#[track_caller]
fn fails(desk: &Desk, line: &str) -> (Value, String) {
    let outcome = desk.run(&format!("{line} --json"));
    assert_eq!(outcome.status, Some(1), "{line}: {}{}", outcome.out, outcome.err);
    let json: Value = serde_json::from_str(&outcome.out).unwrap();
    let failures = json["failures"].to_string();
    (json, failures)
}

fn nanoseconds(seconds: &Value) -> f64 {
    (seconds.as_f64().unwrap() * 1e11).round() / 100.0
}

#[test]
fn margins_count_delay_skew_and_rise_time() {
    let desk = clock_driver("delay = '20 ns'\nskew = '4 ns'\nrise_time = '10 ns'");
    let plan = desk.json(&format!("check {KLI2113} {ROOMY}"));
    let figures = |key: &str| {
        let timing = &plan["timing"][format!("timing.{key}")];
        [&timing["drivers_s"], &timing["margin_s"]].map(nanoseconds)
    };
    // Between two pins of the driver: its skew, and half of each edge.
    assert_eq!(figures("t_tg1"), [14.0, 111.0]);
    // A pulse on one pin loses only its edges. PHIR is high for 62.5 ns, against 9.
    assert_eq!([figures("t_log1"), figures("t_rst")], [[10.0, 115.0], [10.0, 43.5]]);
    // adc_clamp has no driver, and PHI2S starts to fall 20 - 2 - 5 ns late at the earliest.
    assert_eq!(figures("t_cd")[0], -13.0);
    // A period loses nothing.
    assert_eq!(nanoseconds(&plan["timing"]["timing.pixel_rate"]["margin_s"]), 450.0);
    assert_eq!((&plan["clock_hz"], &plan["warnings"][0]), (&48e6.into(), &Value::Null));

    desk.ok(&format!("sim {KLI2113} {ROOMY} --vcd pins.vcd"));
    let verified = desk.json(&format!("verify {KLI2113} {ROOMY} pins.vcd --strict"));
    assert_eq!(nanoseconds(&verified["rules"]["t_tg1"]["worst_margin_s"]), 111.0);
    desk.ok(&format!("generate {KLI2113} {ROOMY} -o out --name core"));
    assert!(desk.read("out/core_wiring.md").contains("delay 20 ns, skew 4 ns, rise time 10 ns"));
}

#[test]
fn a_skew_that_breaks_a_minimum_fails_in_every_command() {
    let desk = clock_driver("skew = '4 ns'");
    let (plan, failures) = fails(&desk, &format!("check {KLI2113}"));
    assert_eq!(nanoseconds(&plan["timing"]["timing.t_tg1"]["margin_s"]), -4.0);
    assert!(failures.contains("t_tg1: a margin of 0 ns at the FPGA, but needs 4 ns"), "{failures}");
    // This exposure is far longer than t_log2, but the shortest is not.
    assert!(failures.contains("timing.t_log2 has a margin of -4 ns"), "{failures}");
    assert!(!failures.contains("t_log1") && !failures.contains("phases"), "{failures}");
    assert!(
        desk.run(&format!("check {KLI2113}")).out.contains("set timing.t_tg1 to 504 ns or more")
    );

    let (verdict, failures) = fails(&desk, &format!("sim {KLI2113} --vcd pins.vcd"));
    assert!(failures.contains("t_tg1 at ") && verdict["violation_count"].as_u64() > Some(0));
    assert!(fails(&desk, &format!("verify {KLI2113} pins.vcd")).1.contains("t_tg1 at "));
    // In a trace from the socket, the drivers have had their effect already.
    desk.ok(&format!("verify {KLI2113} pins.vcd --probes socket"));
    desk.refuses(&format!("generate {KLI2113}"), 1, &["t_tg1", "4 ns"]);
    desk.refuses(&format!("build {KLI2113}"), 1, &["t_tg1", "4 ns"]);
}

#[test]
fn edges_that_come_apart_or_change_places_break_their_rule() {
    let in_each_command = |desk: &Desk, design: &str, words: &[&str]| {
        let commands = ["check {}", "sim {} --vcd pins.vcd", "verify {} pins.vcd"];
        for command in commands.map(|command| command.replace("{}", design)) {
            let failures = fails(desk, &command).1;
            assert!(words.iter().all(|word| failures.contains(word)), "{command}: {failures}");
        }
    };
    let roomy = format!("{KLI2113} {ROOMY}");
    in_each_command(&clock_driver("skew = '15 ns'"), &roomy, &["phases", "15 ns late"]);
    // Slower edges still cross.
    clock_driver("skew = '15 ns'\nrise_time = '16 ns'").ok(&format!("check {roomy}"));
    // The sampler's strobes have no driver, so they come before the charge does.
    let early = format!("{roomy} --set timing.t_sample=62ns");
    in_each_command(&clock_driver("delay = '70 ns'"), &early, &["reset_low"]);
    clock_driver("delay = '55 ns'").ok(&format!("check {early}"));

    // The CIS113's address data changes 30 ns before its clock rises.
    let rest = "'row_clk_l', 'row_ser_in_l', 'row_load_l', 'row_clk_r', 'row_ser_in_r', 'row_load_r', 'col_clk', 'col_load'";
    let shifters =
        |keys| with_drivers("ulx3s-85f", "cis113", &[(rest, ""), ("'col_ser_in'", keys)]);
    let cis113 = "check cis113 --board mine.toml";
    shifters("delay = '25 ns'").ok(cis113);
    assert!(fails(&shifters("delay = '35 ns'"), cis113).1.contains("column_setup"));
}

#[test]
fn slow_edges_and_a_late_strobe_are_noticed() {
    let check = format!("check {KLI2113} {ROOMY}");
    let failures = fails(&clock_driver("rise_time = '70 ns'"), &check).1;
    assert!(failures.contains("PHIR changes again after 62.5 ns"), "{failures}");
    let desk = clock_driver("delay = '55 ns'\nrise_time = '20 ns'");
    let warnings =
        desk.json(&format!("{check} --set timing.t_sample=62ns"))["warnings"].to_string();
    assert!(warnings.contains("t_sample is 62.5 ns and the drivers take 65 ns"), "{warnings}");

    // The CIS115 is sampled as its 160 ns pixel ends.
    let desk = with_drivers("ulx3s-85f", "cis115", &[("'adc_convert'", "delay = '12 ns'")]);
    let check = "check cis115 --board mine.toml";
    assert!(fails(&desk, check).1.contains("after the next column's address"));
    desk.ok(&format!("{check} --set adc.sample_point=140ns"));
}

#[test]
fn the_mt9m413s_setup_hold_and_round_trip_are_counted() {
    let design = "mt9m413 --board mine.toml --set clock=50MHz --set window.height=2";
    let buffer = |keys| with_drivers("ulx3s-85f", "mt9m413", &[("'sysclk'", keys)]);
    let plan = buffer("delay = '2 ns'").json(&format!("check {design}"));
    let margin = |name: &str| nanoseconds(&plan["sensor_clock"][name]["margin_s"]);
    // Table 4: 4 ns each way of the 10 that there are, and 3 ns of a period for the answer.
    assert_eq!(["setup", "hold", "round_trip"].map(margin), [8.0, 4.0, 15.0]);
    for command in ["check", "sim"] {
        let failures = fails(&buffer("delay = '7 ns'"), &format!("{command} {design}")).1;
        assert!(failures.contains("hold has 10 ns") && !failures.contains("setup"), "{failures}");
    }
}

#[test]
fn a_trace_is_read_by_the_boards_header_pins_and_inversions() {
    let desk = Desk::new();
    desk.write("mine.toml", "base = 'icebreaker'\nsensors.kli2113.invert = ['phi_r']\n");
    // On the header, PHIR is low for 5 ns, against Table 10's 9, and high in between.
    let capture = |name| format!("Time [ns],{name}\n0,1\n101,0\n106,1\n600,0\n660,1\n999,1\n");
    let broken = |name, flags: &str| {
        desk.write("capture.csv", capture(name));
        let outcome = desk.run(&format!("verify {KLI2113} capture.csv --json{flags}"));
        let json: Value = serde_json::from_str(&outcome.out).unwrap();
        json["rules"]["t_rst"]["violation_count"].as_u64().unwrap()
    };
    assert_eq!(broken("PMOD1A.4", ""), 1);
    assert_eq!([broken("phi_r", " --probes header"), broken("phi_r", "")], [1, 0]);
    assert_eq!(broken("D0", " --probes header --map phi_r=D0"), 1);
}

#[test]
fn a_drivers_wrong_time_is_refused_with_its_place() {
    for (keys, words) in [
        ("delay = '20'", &["mine.toml:6:9", "has no unit"][..]),
        ("skew = '2 ms'", &["mine.toml:6:8", "above the limit of 10 us"]),
        ("rise_time = '-3 ns'", &["mine.toml:6:13"]),
        ("rise = '3 ns'", &["unknown field `rise`", "rise_time"]),
    ] {
        clock_driver(keys).refuses(&format!("check {KLI2113}"), 2, words);
    }
    let desk = clock_driver("");
    desk.refuses(&format!("sim {KLI2113} --vcd mine.toml"), 2, &["is also --board"]);
}
