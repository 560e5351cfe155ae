//! The generated core, used by tools that were written elsewhere.

use crate::{Desk, repository, sensors};

fn cocotb(tests: &[&str]) -> Vec<String> {
    let script = repository("testbenches/test_axi.py").display().to_string();
    ["python3", "-B", &script, "."].iter().chain(tests).map(|word| word.to_string()).collect()
}

fn passes(desk: &Desk, tests: &[&str]) {
    desk.tool(&cocotb(tests).iter().map(String::as_str).collect::<Vec<_>>());
}

#[test]
fn cocotbext_axi_reads_and_writes_every_register() {
    for sensor in sensors() {
        let desk = Desk::new();
        desk.ok(&format!("generate {sensor} -o . --name core"));
        passes(&desk, &["every_register"]);
    }
}

#[test]
fn cocotbext_axi_receives_a_frame_and_notices_a_wrong_core() {
    let desk = Desk::new();
    desk.ok("generate cis115 -o . --name core --set clock=2MHz --set timing.t_data=4us --set adc.sample_point=1us");
    passes(&desk, &["a_cis115_frame"]);

    let core = desk.read("core.v");
    for (test, right, wrong) in [
        ("every_register", "12'h084;", "12'h080;"),
        ("a_cis115_frame", "{16'd0, held[63:16]}", "{32'd0, held[63:32]}"),
    ] {
        assert!(core.contains(right), "{right}");
        desk.write("core.v", core.replace(right, wrong));
        let command = cocotb(&[test]);
        let output = std::process::Command::new(&command[0])
            .args(&command[1..])
            .current_dir(desk.path(""))
            .output()
            .unwrap();
        assert!(
            !output.status.success()
                && String::from_utf8_lossy(&output.stdout).contains("AssertionError"),
            "{test}"
        );
    }
}

#[test]
fn fusesoc_runs_the_bench() {
    let desk = Desk::new();
    desk.ok("generate mt9m413 -o rtl --name left");
    let said = desk.tool(&[
        "fusesoc",
        "--cores-root",
        "rtl",
        "run",
        "--target",
        "sim",
        "pixseq:mt9m413:left",
    ]);
    assert!(said.contains("\nPASS"), "{said}");
}
