//! Traces of other people's designs.

use serde_json::Value;

use super::{desk, gzip};
use crate::Desk;

const MT9M413: &str = "mt9m413 --set clock=50MHz";
const ILA: &str = "--sample-rate 50MHz";

fn passes(desk: &Desk, arguments: &str) -> Value {
    desk.json(&format!("verify {MT9M413} {arguments}"))
}

#[track_caller]
fn failures(desk: &Desk, arguments: &str) -> Vec<String> {
    let outcome = desk.run(&format!("verify {arguments} --json"));
    assert_eq!(outcome.status, Some(1), "{}", outcome.err);
    let mut json: Value = serde_json::from_str(&outcome.out).unwrap();
    serde_json::from_value(json["failures"].take()).unwrap()
}

#[test]
fn a_legal_design_passes_however_it_is_written() {
    let desk = desk();
    // Its pins change as SYSCLK falls, which is 10 ns from a rise. Table 4 asks for 3.
    let legal = passes(&desk, "control-legal.vcd --require setup,hold,row_strt");
    assert_eq!(legal["rules_checked"], 14 + 2);
    assert_eq!(legal["rules"]["hold"]["worst_margin_s"], 7e-9);
    gzip(&desk, "control-legal.vcd");
    assert_eq!(passes(&desk, "control-legal.vcd.gz"), legal);
    assert_eq!(
        passes(&desk, "escaped-name.vcd --map pg_n=bench.top/gen[1].cam/shutter")["rules"],
        legal["rules"]
    );

    let unclocked = passes(&desk, "declared-twice.vcd");
    assert_eq!(unclocked["rules"]["setup"]["not_checked"], "needs SYSCLK");
    desk.refuses(&format!("verify {MT9M413} no-timescale.vcd"), 2, &["--time-unit 1ns"]);
    assert_eq!(passes(&desk, "no-timescale.vcd --time-unit 1ns"), unclocked);
    assert_eq!(
        passes(&desk, "address-to-clock-67.vcd")["rules"]["row_addr"]["worst_margin_s"],
        0.0
    );
}

#[test]
fn a_dead_pin_fails() {
    let desk = desk();
    let cis113 = "cis113 --set window.height=4 --set window.width=8 --set scrub=global";
    for (arguments, pin) in [
        ("mt9m413 --set window.height=4 dead-row-strt.vcd".to_owned(), "ROW_STRT_N"),
        (format!("{cis113} dead-row-clk.vcd"), "ROW_CLK_L"),
    ] {
        let failures = failures(&desk, &arguments);
        assert!(
            matches!(&failures[..], [only] if only.starts_with(&format!("{pin} never moves"))),
            "{failures:?}"
        );
    }
}

#[test]
fn near_misses_come_with_their_maps() {
    let desk = desk();
    let line = format!("{MT9M413} names-without-n.vcd");
    let maps =
        ["lrst", "row_strt", "ld_shft", "data_read_en"].map(|it| format!("--map {it}_n={it}"));
    let unmapped = failures(&desk, &line).concat();
    assert!(unmapped.starts_with("only a clock was checked"), "{unmapped}");
    assert!(maps.iter().all(|map| unmapped.contains(map)), "{unmapped}");
    let mapped = failures(&desk, &format!("{line} {}", maps.join(" ")));
    assert!(mapped[0].starts_with("row_strt at") && mapped[0].contains("1 tick"), "{mapped:?}");
}

#[test]
fn too_short_a_hold_time_fails_and_is_drawn() {
    let desk = desk();
    let failures = failures(&desk, &format!("{MT9M413} no-hold-time.vcd --diagrams drawn"));
    assert_eq!(
        failures[0],
        "hold at 81 ns: LRST_N changes 1 ns after SYSCLK rises, but needs at least 3 ns (Table 4)"
    );
    assert_eq!(std::fs::read_dir(desk.path("drawn")).unwrap().count(), failures.len());
    let svg = desk.read("drawn/0001-hold.svg");
    assert!(
        [">LRST_N<", ">SYSCLK<", ">1 ns<", "broken at 81 ns"].iter().all(|it| svg.contains(it)),
        "{svg}"
    );

    // A simulation without delays shows neither time.
    desk.write("rtl.vcd", desk.read("no-hold-time.vcd").replace("1000\n", "0000\n"));
    let hold = &passes(&desk, "rtl.vcd")["rules"]["hold"];
    assert_eq!(hold["not_checked"], "the trace has no delays within a cycle of the clock");
    desk.write(
        "late.vcd",
        desk.read("control-legal.vcd").replace("#80\n0k\n0a", "#80\n0k\n#88\n0a"),
    );
    let late = self::failures(&desk, &format!("{MT9M413} late.vcd")).concat();
    assert!(late.contains("setup at 90 ns: LRST_N changes 2 ns before SYSCLK rises"), "{late}");
}

#[test]
fn a_rule_can_be_required() {
    let desk = desk();
    let unmet = failures(&desk, &format!("{MT9M413} declared-twice.vcd --require row_strt,sysclk"));
    assert_eq!(unmet, ["sysclk is required, but was not checked: needs SYSCLK"]);
    assert!(failures(&desk, &format!("{MT9M413} declared-twice.vcd --require all")).len() > 3);
    let line = format!("verify {MT9M413} declared-twice.vcd --require row_start");
    desk.refuses(&line, 2, &["no rule \"row_start\"", "row_strt"]);
}

#[test]
fn a_wrong_clock_is_said_first() {
    let desk = desk();
    for arguments in ["control-legal.vcd", "declared-twice.vcd", "ila.csv --sample-rate 50MHz"] {
        let failures = failures(&desk, &format!("mt9m413 {arguments}"));
        assert!(
            failures.len() > 1 && failures[0].ends_with("give --set clock=50.000MHz"),
            "{failures:?}"
        );
    }
}

#[test]
fn a_trimmed_export_has_the_period_of_its_edges() {
    assert_eq!(desk().json("verify kli2113 saleae-trimmed.csv")["sample_period_s"], 40e-9);
}

#[test]
fn captures_from_inside_an_fpga_count_clocks_exactly() {
    let desk = desk();
    let simulated = passes(&desk, "declared-twice.vcd");
    let counts =
        |json: &Value| (json["rules_checked"].clone(), json["pins"]["ROW_ADDR"]["changes"].clone());
    desk.write("mac.vcd", desk.read("ila.vcd").replace('\n', "\r"));
    for file in ["ila.csv", "ila.vcd", "mac.vcd", "signaltap.csv"] {
        desk.refuses(&format!("verify {MT9M413} {file}"), 2, &["--sample-rate"]);
        let capture = passes(&desk, &format!("{file} {ILA}"));
        assert_eq!(counts(&capture), counts(&simulated), "{file}");
        assert!((capture["end_s"].as_f64().unwrap() - 10.6e-6).abs() < 21e-9, "{file}");
    }
    let plain = desk.read("ila.csv").replace("Sample in Buffer", "Sample").replace(",00f,", ",15,");
    let plain = plain.replace(",010,", ",16,").replace(",011,", ",17,");
    desk.write(
        "plain.csv",
        Vec::from_iter(plain.lines().filter(|it| !it.starts_with("Radix"))).join("\n"),
    );
    assert_eq!(
        failures(&desk, &format!("{MT9M413} plain.csv {ILA}")),
        ["no rule could be checked"]
    );
    assert_eq!(
        counts(&passes(&desk, &format!("plain.csv {ILA} --synchronous"))),
        counts(&simulated)
    );
}

/// Rows 15, 16 and 17 move bit 4 once and bit 0 twice. Rows 1008 and up have bit 9.
#[test]
fn an_ilas_bus_is_read_in_any_radix() {
    let desk = desk();
    let changes = |radix: &str, rows: [&str; 3], bit: u32| {
        let file =
            desk.read("ila.csv").replace("UNSIGNED,HEX,HEX", &format!("UNSIGNED,HEX,{radix}"));
        let rewritten = ["00f", "010", "011"]
            .into_iter()
            .zip(rows)
            .fold(file, |file, (old, new)| file.replace(&format!(",{old},"), &format!(", {new},")));
        let lines =
            rewritten.lines().filter(|line| !radix.is_empty() || !line.starts_with("Radix"));
        desk.write("a.csv", lines.map(|line| format!("{line}\n")).collect::<String>());
        let maps = format!("--map row_addr= --map standby_n=cam/row_addr[{bit}]");
        let outcome = desk.run(&format!("verify {MT9M413} a.csv {ILA} {maps} --json"));
        let json: Value = serde_json::from_str(&outcome.out).unwrap();
        json["pins"]["STANDBY_N"]["changes"].as_u64().ok_or(outcome.err)
    };
    for (radix, rows) in [
        ("HEX", ["00f", "010", "011"]),
        ("", ["00f", "010", "011"]),
        ("", ["0000001111", "0000010000", "0000010001"]),
        ("OCTAL", ["0017", "0020", "0021"]),
        ("UNSIGNED", ["15", "16", "17"]),
    ] {
        assert_eq!([0, 3, 4].map(|bit| changes(radix, rows, bit)), [2, 1, 1].map(Ok), "{radix}");
    }
    assert_eq!([0, 9].map(|bit| changes("SIGNED", ["15", "-16", "-15"], bit)), [2, 1].map(Ok));
    let unknown = changes("", ["115", "116", "117"], 0).unwrap_err();
    assert!(unknown.contains("in a radix that the file does not give"), "{unknown}");
}

#[test]
fn time_passes_unseen_between_an_ilas_windows() {
    let desk = desk();
    // The second window starts in the middle of a pulse of ROW_STRT_N, which so seems too short.
    let file = desk.read("ila.csv");
    let rows = file.lines().skip(2).map(|row| row.splitn(3, ',').nth(2).unwrap());
    let rows = rows.enumerate().filter(|(index, _)| !(200..265).contains(index)).zip(0..);
    let rows: Vec<_> = rows.map(|((_, levels), number): (_, usize)| (number, levels)).collect();
    for (first_of_second, status) in [(200, 0), (usize::MAX, 1)] {
        let mut text: String = file.split_inclusive('\n').take(2).collect();
        for (number, levels) in &rows {
            text += &format!(
                "{number},{},{levels}\n",
                number.checked_sub(first_of_second).unwrap_or(*number)
            );
        }
        desk.write("windows.csv", text);
        assert_eq!(desk.run(&format!("verify {MT9M413} windows.csv {ILA}")).status, Some(status));
    }
}

#[test]
fn the_leftmost_bit_of_an_ascending_bus_is_bit_0() {
    let desk = desk();
    let changes = |bit: u32| {
        let outcome =
            desk.run(&format!("verify cis115 ascending-bus.vcd --map sel=bus[{bit}] --json"));
        serde_json::from_str::<Value>(&outcome.out).unwrap()["pins"]["SEL"]["changes"].clone()
    };
    assert_eq!([changes(0), changes(7)], [6, 0]);
}

#[cfg(feature = "outside-tools")]
#[test]
fn a_sigrok_session_is_read_whole_and_refused_when_damaged() {
    let desk = desk();
    // sigrok takes no vectors. With nine channels, a sample has two bytes.
    let spare = "$var wire 1 y idle $end\n$var wire 1 z spare $end\n$var wire 1 k";
    let file = desk.read("control-legal.vcd").replace("$var wire 1 k", spare);
    let lines =
        file.split_inclusive('\n').filter(|it| !it.starts_with('b') && !it.contains("row_addr"));
    desk.write("nine.vcd", lines.collect::<String>());
    desk.tool(&["sigrok-cli", "-I", "vcd", "-i", "nine.vcd", "-o", "a.sr"]);
    gzip(&desk, "a.sr");
    let dump = passes(&desk, "control-legal.vcd --map row_addr=");
    for file in ["a.sr", "a.sr.gz"] {
        let session = passes(&desk, file);
        assert_eq!(
            (&session["format"], &session["sample_period_s"]),
            (&"sigrok session".into(), &1e-9.into())
        );
        assert_eq!(session["rules"]["row_strt"], dump["rules"]["row_strt"]);
        assert_eq!(session["pins"]["SYSCLK"]["changes"], 1060 - 1);
    }
    let whole = std::fs::read(desk.path("a.sr")).unwrap();
    for at in (0..whole.len()).step_by(29) {
        let mut damaged = whole.clone();
        damaged[at] ^= 0x10;
        desk.write("b.sr", damaged);
        let outcome = desk.run(&format!("verify {MT9M413} b.sr"));
        assert!(
            outcome.status == Some(2) || outcome.out == desk.ok(&format!("verify {MT9M413} a.sr")),
            "{at}"
        );
    }
}
