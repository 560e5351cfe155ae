//! `pixseq model`, in benches under Icarus Verilog.

use std::process::Command;

use super::{EXAMPLES, desk, exchanged, failing, share_unlike_the_cores};

fn in_cocotb((sensor, pins): (&str, [&str; 2]), keys: &str) {
    let desk = desk();
    desk.ok(&format!("model {sensor}/camera.toml -o build"));
    let keys = Vec::from_iter(keys.split(' ').map(|key| format!("--set {key}"))).join(" ");
    let source = format!("{sensor}/camera.toml {keys} --scene noise");
    for (maps, is_right) in [(String::new(), true), (exchanged(pins), false)] {
        let mut bench = Command::new("python3");
        bench
            .args(["-B", "bench.py", sensor, "--scene", "noise", "--image", "own.fits"])
            .args(maps.split_whitespace());
        bench.current_dir(desk.path("")).env("PYTHONPATH", desk.path("build"));
        let output = bench.env("PIXSEQ", env!("CARGO_BIN_EXE_pixseq")).output().unwrap();
        let said = String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into_owned();
        assert!(
            output.status.success() == is_right && said.contains("pixels are wrong") != is_right,
            "{said}"
        );
        let share = share_unlike_the_cores(&desk, &source, "own.fits");
        assert!(if is_right { share == 0.0 } else { share > 0.9 }, "{share}");
    }
}

#[test]
fn the_kli2113_example_in_cocotb() {
    in_cocotb(EXAMPLES[0], "window.x=1000 window.width=64 window.height=2 realign=off");
}

#[test]
fn the_tcd1304_example_in_cocotb() {
    in_cocotb(EXAMPLES[1], "window.x=1800 window.width=64");
}

#[test]
fn a_plain_verilog_bench() {
    let desk = desk();
    desk.ok("model tcd1304/camera.toml -o .");
    desk.tool(&[
        "iverilog",
        "-g2005",
        "-o",
        "bench",
        "tcd1304/bench.v",
        "tcd1304/tcd1304_reader.v",
        "tcd1304_model.v",
    ]);
    let report = desk.ok("model tcd1304/camera.toml --image own.fits -- vvp -n bench");
    assert!(report.contains("3648 of 3648 pixels are as in the scene"), "{report}");
    assert_eq!(share_unlike_the_cores(&desk, "tcd1304/camera.toml", "own.fits"), 0.0);
    desk.refuses("model tcd1304 -- true", 2, &["the bench ended before it started the model"]);
    desk.refuses("model tcd1304 -- no-such-simulator", 2, &["cannot run \"no-such-simulator\""]);
}

#[test]
fn every_sensors_module_compiles() {
    let desk = desk();
    for sensor in crate::sensors() {
        desk.ok(&format!("model {sensor} -o ."));
        desk.tool(&["iverilog", "-g2005", "-o", "model", &format!("{sensor}_model.v")]);
    }
}

#[test]
fn a_wrong_message_is_named() {
    let desk = desk();
    let start = "@pixseq output sh 1\n@pixseq begin\n";
    for (said, words) in [
        ("@pixseq output sh 0\n".to_owned(), "\"sh\" has \"0\" bits, and not 1 to 4096"),
        (format!("{start}@pixseq at 5 sh=11\n"), "\"sh=11\" is not a port and its binary digits"),
        (format!("{start}@pixseq at -5 sh=1\n"), "with no time in picoseconds"),
        (format!("{start}@pixseq jump 5\n"), "and not `at`, `wake`, `beat` or `end`"),
    ] {
        desk.write("said", said);
        desk.refuses("model tcd1304 -- cat said", 2, &[words]);
    }
    desk.write("said", format!("{start}@pixseq at 5 sh=0\n@pixseq end 100\n"));
    let failures = failing(&desk, "model tcd1304 -- cat said")["failures"].to_string();
    assert!(
        failures.contains("no pixel of the window came") && failures.contains("PHIM, ICG"),
        "{failures}"
    );
}
