//! `sensors`, `init`, `set` and `check`.

use crate::{Desk, sensors};

#[test]
fn sensors_lists_each_sensor_and_describes_it() {
    let desk = Desk::new();
    for sensor in sensors() {
        assert!(desk.ok("sensors").contains(sensor));
        let described = desk.json(&format!("sensors {sensor}"));
        assert!(
            ["modes", "keys", "rules", "pins"]
                .iter()
                .all(|part| described[part][0]["name"].is_string())
        );
    }
    assert!(desk.ok("sensors cis115").contains("minimum 500 ns, Table 4"));
    desk.refuses("sensors cis116", 2, &["cis116", "cis115"]);
}

#[test]
fn a_new_configuration_is_the_defaults_and_replaces_nothing() {
    for sensor in sensors() {
        let desk = Desk::new();
        desk.ok(&format!("init {sensor} -o a.toml"));
        assert_eq!(desk.read("a.toml"), desk.ok(&format!("init {sensor}")));
        assert_eq!(desk.json("check a.toml"), desk.json(&format!("check {sensor}")));
        desk.refuses(&format!("init {sensor} -o a.toml"), 2, &["exists", "--force"]);
        desk.ok(&format!("init {sensor} -o a.toml --force"));
    }
}

#[test]
fn set_keeps_comments_and_refuses_a_bad_change() {
    let desk = Desk::new();
    desk.write("a.toml", "# mine\r\nsensor = \"cis115\"\r\nexposure = \"1 s\"\r\n[timing]\r\nt_tra = \"1 us\" # lag\r\n");
    desk.ok("set a.toml timing.t_tra=2us window.height=10 exposure=");
    assert_eq!(
        desk.read("a.toml"),
        "# mine\r\nsensor = \"cis115\"\r\n[timing]\r\nt_tra = \"2us\" # lag\r\n\r\n[window]\r\nheight = 10\r\n"
    );
    desk.refuses("set a.toml timing.t2=1us timing.t1=400ns", 1, &["timing.t1=400ns", "500 ns"]);
    desk.refuses("set a.toml t_tra", 2, &["KEY=VALUE"]);
}

#[test]
fn check_shows_asked_and_achieved() {
    let desk = Desk::new();
    let plan = desk.json("check cis115");
    // Table 4: 6 us of pixel timing, t9, 376 columns of 160 ns and t10, for 2000 rows.
    assert_eq!(plan["frame_period_s"], 0.13272);
    assert_eq!((&plan["exposure_s"], &plan["limited_by"]), (&0.13272.into(), &"readout".into()));

    let text = desk.ok("check cis115 --set clock=66MHz --set timing.t1=510ns --set exposure=1s");
    let row = text.lines().find(|line| line.starts_with("timing.t1 ")).unwrap();
    assert_eq!(
        row.split("  ").map(str::trim).filter(|cell| !cell.is_empty()).collect::<Vec<_>>(),
        ["timing.t1", "510 ns", "515.151515 ns", "34", "500 ns", "15.151515 ns"]
    );
    assert!(text.contains("1.000 frames/s, limited by exposure"), "{text}");
}

#[test]
fn going_below_a_typical_value_is_a_warning_with_its_cost() {
    let outcome = Desk::new().run("check cis115 --set timing.t_tra=500ns");
    assert_eq!(outcome.status, Some(0));
    assert!(
        outcome.err.starts_with("warning:") && outcome.err.contains("lag rises"),
        "{}",
        outcome.err
    );
}

#[test]
fn a_mistake_is_refused_with_its_place_and_its_fix_and_nothing_is_written() {
    let desk = Desk::new();
    desk.ok("generate cis115 -o out");
    desk.write("frame.png", "an earlier image");
    let cases: [(&str, i32, &[&str]); 12] = [
        (
            "[timing]\nt_trb = \"1 us\"",
            2,
            &["a.toml:3:1", "unknown key `timing.t_trb`", "did you mean `timing.t_tra`"],
        ),
        ("t_tra = \"1 us\"", 2, &["a.toml:2:1", "did you mean `timing.t_tra`"]),
        ("exposure = 20", 2, &["a.toml:2:12", "unit", "\"20 ms\""]),
        ("exposure = 20 ms", 2, &["a.toml:2:", "quotes"]),
        ("clock = \"100 ms\"", 2, &["a.toml:2:9", "MHz"]),
        ("mode = \"roling\"", 2, &["a.toml:2:8", "did you mean `rolling`"]),
        ("format = 2", 2, &["a.toml:2:10", "upgrade pixseq"]),
        (
            "[window]\nx = 1500\nwidth = 5",
            1,
            &["a.toml:4:9", "column 1504", "1503", "window.width = 4 or less"],
        ),
        ("[window]\ny = -1", 1, &["a.toml:3:5", "0 to 1999"]),
        (
            "[timing]\nt8 = \"490 ns\"",
            1,
            &["a.toml:3:6", "490 ns", "minimum of 500 ns (Table 4)", "use 500 ns or more"],
        ),
        ("frame_period = \"100 ms\"", 1, &["a.toml:2:16", "100 ms", "132.72 ms"]),
        ("clock = \"1 GHz\"", 1, &["a.toml:2:9", "300 MHz"]),
    ];
    for (text, status, words) in cases {
        desk.write("a.toml", format!("sensor = \"cis115\"\n{text}\n"));
        for line in [
            "check a.toml",
            "generate a.toml -o out",
            "sim a.toml --image frame.png",
            "set a.toml control=fixed",
        ] {
            desk.refuses(line, status, words);
        }
    }
    desk.refuses("check missing.toml", 2, &["missing.toml", "cis115"]);
    desk.refuses("check out", 2, &["cannot read \"out\""]);
}

#[test]
fn with_json_an_error_is_an_object_too() {
    let outcome = Desk::new().run("check cis115 --set timing.t1=1ns --json");
    let json: serde_json::Value = serde_json::from_str(&outcome.out).unwrap();
    assert_eq!(
        (outcome.status, &json["errors"][0]["fix"]),
        (Some(1), &"use 500 ns or more".into())
    );
}
