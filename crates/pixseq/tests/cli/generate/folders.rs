//! A folder that holds earlier output, a user's edits, or another run.

use std::collections::BTreeSet;
use std::process::{Child, Command, Stdio};

use pixseq::Sequencer;
use serde_json::json;

use crate::{Desk, files_under};

const ON_BOARD: &str = "generate kli2113 --board icebreaker -o out --name core";
const RECORD: &str = "out/.core.sha256";

/// Adds a line to the file `name`, and gives its new text.
fn edit(desk: &Desk, name: &str) -> String {
    let text = desk.read(name) + "// mine\n";
    desk.write(name, &text);
    text
}

#[test]
fn an_edit_to_any_file_stops_the_run_and_force_keeps_a_copy() {
    let desk = Desk::new();
    let files = desk.json(ON_BOARD)["files"].as_array().unwrap().clone();
    let names = files.iter().map(|name| name.as_str().unwrap());
    for name in names.filter(|name| !name.ends_with("_receiver.v")) {
        let (generated, edited) = (desk.read(name), edit(&desk, name));
        desk.refuses(&format!("{ON_BOARD} --set exposure=1ms"), 2, &[name, "edited", "--force"]);
        let backup = format!("{name}.orig");
        assert_eq!(desk.json(&format!("{ON_BOARD} --force"))["backups"], json!([backup]));
        assert_eq!([desk.read(name), desk.read(&backup)], [generated, edited]);
    }

    let first = desk.read("out/core.v.orig");
    desk.write("out/core.v", "second");
    desk.ok(&format!("{ON_BOARD} --force"));
    assert_eq!([desk.read("out/core.v.orig"), desk.read("out/core.v.2.orig")], [&first, "second"]);
}

#[test]
fn a_file_that_a_run_left_out_is_still_protected() {
    let desk = Desk::new();
    desk.ok(ON_BOARD);
    edit(&desk, "out/core_top.v");
    desk.ok("generate kli2113 -o out --name core");
    desk.refuses(ON_BOARD, 2, &["core_top.v", "edited"]);
}

#[test]
fn build_refuses_an_edit_before_it_needs_any_tool() {
    let desk = Desk::new();
    desk.ok(ON_BOARD);
    let edited = edit(&desk, "out/core_top.v");
    let mut build = desk.command(&ON_BOARD.replace("generate", "build"));
    let said = String::from_utf8(build.env("PATH", "").output().unwrap().stderr).unwrap();
    assert!(said.contains("core_top.v\" has been edited"), "{said}");
    assert_eq!(desk.read("out/core_top.v"), edited);
}

#[test]
fn the_library_refuses_an_edit_until_the_file_is_deleted() {
    let (desk, camera) = (Desk::new(), Sequencer::load("kli2113").unwrap());
    let generate = || camera.generate("core", desk.path("out"));
    generate().unwrap();
    let edited = edit(&desk, "out/core_tb.v");
    assert!(generate().unwrap_err().to_string().contains("core_tb.v\" has been edited"));
    assert_eq!(desk.read("out/core_tb.v"), edited);
    std::fs::remove_file(desk.path("out/core_tb.v")).unwrap();
    generate().unwrap();
}

#[test]
fn untouched_files_are_renewed_in_silence_whatever_their_line_endings() {
    let desk = Desk::new();
    desk.ok(&format!("{ON_BOARD} --set exposure=1ms"));
    for name in ["out/core.v", RECORD] {
        desk.write(name, desk.read(name).replace('\n', "\r\n"));
    }
    assert_eq!(desk.run(ON_BOARD).err, "");
    desk.ok(&ON_BOARD.replace("out", "fresh"));
    assert!(files_under(&desk.path("out")) == files_under(&desk.path("fresh")));
}

/// Version 0.1.0 wrote no record.
#[test]
fn output_without_a_record_is_renewed_and_kept() {
    let desk = Desk::new();
    desk.ok(&format!("{ON_BOARD} --set exposure=1ms"));
    std::fs::remove_file(desk.path(RECORD)).unwrap();
    let edited = edit(&desk, "out/core_top.v");
    let outcome = desk.run(ON_BOARD);
    assert!(
        outcome.status == Some(0) && outcome.err.contains("core_top.v.orig"),
        "{}",
        outcome.err
    );
    assert_eq!(desk.read("out/core_top.v.orig"), edited);
    assert!(!desk.path("out/core.sdc.orig").exists(), "that file did not change");
    assert_eq!(desk.json(&format!("{ON_BOARD} --set exposure=1ms"))["backups"], json!([]));

    desk.write(RECORD, b"\xff<<<<<<< HEAD\n0  core.v\n");
    assert_eq!(desk.json(ON_BOARD)["backups"][0], "out/core.v.2.orig");
}

#[test]
fn a_users_own_file_of_the_same_name_is_not_replaced() {
    let desk = Desk::new();
    desk.write("core_top.v", "module core_top; endmodule\n");
    desk.refuses(&ON_BOARD.replace("out", "."), 2, &["core_top.v", "not written by pixseq"]);
}

#[test]
fn every_stale_companion_is_named() {
    let desk = Desk::new();
    desk.write("stars.csv", "xc,yc,size\n100,200,5\n");
    desk.ok("generate cis113 --set regions=stars.csv --board ulx3s-85f -o out --name core");
    for board in ["icebreaker", "arty-a7-35"] {
        desk.ok(&ON_BOARD.replace("icebreaker", board));
    }
    for built in ["top.bin", "top.bit", "build.log", "failed.log"] {
        desk.write(&format!("out/core_{built}"), "from a build");
    }
    let line = "generate kli2113 --set control=fixed -o out --name core";
    let (result, said) = (desk.json(line), desk.run(line).err);
    let names = |field: &str| -> BTreeSet<_> {
        result[field].as_array().unwrap().iter().map(|name| name.as_str().unwrap().into()).collect()
    };
    let left = desk.files().into_keys().filter(|name| {
        name.starts_with("out/core")
            && !name.ends_with("_receiver.v")
            && !names("files").contains(name)
    });
    let left: BTreeSet<String> = left.collect();
    assert_eq!((names("stale"), said.lines().count()), (left.clone(), 15));
    left.iter().for_each(|name| assert!(said.contains(&format!("warning: {name:?}")), "{name}"));
}

fn start(desk: &Desk, line: &str) -> Child {
    let mut command = Command::new(env!("CARGO_BIN_EXE_pixseq"));
    command.args(line.split(' ')).current_dir(desk.path(""));
    command.stdout(Stdio::null()).stderr(Stdio::piped()).spawn().unwrap()
}

/// Runs `lines` at once, and counts those that succeed.
fn together(desk: &Desk, lines: impl Iterator<Item = String>) -> usize {
    let runs: Vec<_> = lines.map(|line| start(desk, &line)).collect();
    let statuses = runs.into_iter().map(|run| run.wait_with_output().unwrap().status);
    statuses.filter(|status| status.success()).count()
}

#[test]
fn of_many_inits_one_wins_and_of_many_sets_none_is_lost() {
    let desk = Desk::new();
    assert_eq!(together(&desk, (0..8).map(|_| "init cis115 -o new/a.toml".to_owned())), 1);
    let keys = ["t1", "t2", "t3", "t4", "t5", "t6", "t7", "t8", "t9", "t10", "t_shr", "t_shs"];
    let sets = keys.iter().map(|key| format!("set new/a.toml timing.{key}=1230ns"));
    assert_eq!(together(&desk, sets), keys.len());
    assert_eq!(desk.read("new/a.toml").matches("1230").count(), keys.len());
}

#[test]
fn runs_at_once_leave_the_files_of_one() {
    let desk = Desk::new();
    let line = |mhz, folder: &str| format!("generate kli2113 --set clock={mhz}MHz -o {folder}");
    assert_eq!(together(&desk, (100..106).map(|mhz| line(mhz, "out"))), 6);
    let verilog = desk.read("out/kli2113_sequencer.v");
    let last = (100..106).find(|mhz| verilog.contains(&format!("clock {mhz} MHz"))).unwrap();
    desk.ok(&line(last, "alone"));
    assert!(files_under(&desk.path("out")) == files_under(&desk.path("alone")));
}

/// The test is the other run: it holds the folder, and changes it while the commands wait.
#[cfg(unix)]
#[test]
fn a_run_looks_at_the_folder_only_once_the_other_is_done() {
    use std::io::{BufRead, BufReader};

    let desk = Desk::new();
    desk.ok("generate kli2113 -o . --name core");
    desk.write("a.toml", "sensor = 'cis115'\n");
    let folder = std::fs::File::open(desk.path("")).unwrap();
    folder.lock().unwrap();
    let lines = ["set a.toml window.y=3", "generate kli2113 -o . --name core", "man -o ."];
    let mut runs = lines.map(|line| start(&desk, line));
    for run in &mut runs {
        let said = BufReader::new(run.stderr.as_mut().unwrap()).lines().next();
        assert!(said.is_some_and(|line| line.unwrap().starts_with("waiting for another")));
    }
    desk.write("a.toml", "sensor = 'cis115'\nexposure = '1 s'\n");
    let edited = edit(&desk, "core.v");
    folder.unlock().unwrap();

    assert_eq!(runs.map(|mut run| run.wait().unwrap().code()), [0, 2, 0].map(Some));
    assert_eq!(desk.read("core.v"), edited);
    let plan = desk.json("check a.toml");
    assert!(plan["window"]["y"] == 3 && plan["exposure_s"].as_f64() > Some(0.99), "{plan}");
}
