//! The emitted text in outside tools.

use std::process::Command;

use pixseq_sim::Design;
use tempfile::TempDir;

use crate::bench::{
    Share, Trials, defaults_of, each_core, first_samples, front_ends, has_real_adc, hurried,
    is_described, known, name, optioned, samples, shared_out, windowed, with,
};

/// A folder with `design` in `core.v`.
fn folder(design: &Design) -> TempDir {
    let folder = TempDir::new().unwrap();
    write(&folder, "core.v", &design.netlist().unwrap().verilog("core", ""));
    folder
}

fn write(folder: &TempDir, file: &str, text: &str) {
    std::fs::write(folder.path().join(file), text).unwrap();
}

/// Runs `command`, and gives all that it printed, after a line with its status if it failed.
fn run(folder: &TempDir, command: &[&str]) -> String {
    let output = Command::new(command[0]).args(&command[1..]).current_dir(folder).output();
    let output = output.unwrap_or_else(|error| panic!("{}: {error}", command[0]));
    let status =
        if output.status.success() { String::new() } else { format!("{}\n", output.status) };
    status + &String::from_utf8_lossy(&[output.stdout, output.stderr].concat())
}

const LINT: [&str; 5] = ["verilator", "--lint-only", "-Wall", "-Wno-DECLFILENAME", "core.v"];

fn both_controls(design: Design) -> [Design; 2] {
    [with(&design, &["control=fixed"]), design]
}

#[test]
fn verilator_and_icarus_have_no_warning() {
    let whole = first_samples().map(|sample| defaults_of(&sample.sensor));
    for design in samples().chain(whole).chain(optioned()).flat_map(both_controls) {
        let folder = folder(&design);
        assert_eq!(run(&folder, &LINT), "", "{}", name(&design));
        assert_eq!(
            run(&folder, &["iverilog", "-g2005", "-Wall", "core.v"]),
            "",
            "{}",
            name(&design)
        );
    }
}

/// The interface names a port `abort`, and Verilator objects to that at the top level.
#[test]
fn the_one_lint_comment_hides_nothing_but_the_name_abort() {
    for design in first_samples() {
        let (folder, verilog) = (folder(&design), design.netlist().unwrap().verilog("core", ""));
        assert_eq!(verilog.matches("lint_off").count(), 1);
        write(&folder, "core.v", &verilog.replace("lint_off", "lint_on"));
        let report = run(&folder, &LINT);
        let warnings: Vec<_> = report.lines().filter(|line| line.starts_with("%Warning")).collect();
        assert!(warnings.len() == 1 && warnings[0].ends_with("'abort'"), "{report}");
    }
}

shared_out!(yosys_finds_no_latch_and_a_flip_flop_behind_every_sensor_pin);
fn yosys_finds_no_latch_and_a_flip_flop_behind_every_sensor_pin(share: Share) {
    // Registers take most of the time. They are the same beside any ADC, and alike for any sensor.
    let fixed = each_core().map(|design| (with(&design, &["control=fixed"]), true));
    let last = first_samples().count() - 1;
    let with_registers = first_samples().enumerate().map(|(index, design)| (design, index == last));
    for (design, _) in fixed.chain(with_registers).filter(|case| share.has(case.1)) {
        let mut script = "read_verilog core.v; hierarchy -top core; proc; select -assert-none t:$*latch* t:$sr; \
                          flatten; opt_clean -purge; "
            .to_owned();
        let of_adc = design.plan.adc.iter().flat_map(|adc| &adc.facts.pins);
        // In SHA mode, the AD9826's clamp is a constant.
        let moves =
            |port: &str| port != "adc_cdsclk1" || design.plan.setting("adc_cdsclk1_high").is_ok();
        for pin in design.plan.sensor.pins.iter().chain(of_adc).filter(|pin| moves(&pin.port)) {
            script += &format!("select -assert-count 1 o:{} %a %ci1 t:* %i; ", pin.port);
            script += &format!("select -assert-count 1 o:{} %a %ci1 t:$dff %i; ", pin.port);
        }
        // The rest of `synth` would build the memories from flip-flops, which takes minutes.
        script +=
            "synth -top core -run :fine; techmap; check -assert; select -assert-none t:$_*LATCH*";
        assert_eq!(run(&folder(&design), &["yosys", "-q", "-p", &script]), "", "{}", name(&design));
    }
}

#[test]
fn two_cores_fit_in_one_design() {
    for design in first_samples() {
        let folder = folder(&design);
        write(&folder, "other.v", &design.netlist().unwrap().verilog("other", ""));
        assert_eq!(run(&folder, &["iverilog", "-g2005", "core.v", "other.v"]), "");
    }
}

fn bench_text(design: &Design) -> String {
    design.testbench("core", &design.netlist().unwrap()).unwrap()
}

/// The number in `text` that follows `words`.
fn number_after(words: &str, text: &str) -> f64 {
    text.split_once(words).unwrap().1.split(' ').next().unwrap().parse().unwrap()
}

/// What `bench`'s test bench prints when run on `core`, after its exit status if that is not 0.
fn bench_verdict(bench: &Design, core: &Design) -> String {
    let folder = folder(core);
    write(&folder, "core_tb.v", &bench_text(bench));
    assert_eq!(run(&folder, &["iverilog", "-g2005", "-o", "tb", "core_tb.v", "core.v"]), "");
    run(&folder, &["vvp", "tb"])
}

shared_out!(the_test_bench_passes_in_every_mode_in_the_time_that_its_header_gives);
fn the_test_bench_passes_in_every_mode_in_the_time_that_its_header_gives(share: Share) {
    for (index, sample) in samples().enumerate() {
        // An ADC's delay must fit its pixel, which `hurry` leaves two ticks.
        let delay = if sample.plan.adc.is_some() { "capture_delay=1" } else { "capture_delay=3" };
        let delayed = ["adc.latency=3", "adc.bits=12", delay];
        let extra = [&delayed[..], &["trigger=edge", "frame_period="]][index % 2];
        let designs = match has_real_adc(&sample) {
            true => vec![with(&hurried(&sample), &["capture_delay=3"])],
            false => both_controls(with(&hurried(&sample), &known(&sample, extra))).into(),
        };
        // Each mode is tried with one control in `make test`.
        let chosen = index / 2 % designs.len();
        for (_, design) in designs.into_iter().enumerate().filter(|it| share.has(it.0 == chosen)) {
            let verdict = bench_verdict(&design, &design);
            assert!(verdict.starts_with("PASS"), "{}: {verdict}", name(&design));
            let stated = number_after("Running time: about ", &bench_text(&design));
            let taken = number_after("checks in ", &verdict);
            assert!(
                (stated - taken).abs() < 0.1 * taken + 100.0,
                "{}: {stated}, {taken}",
                name(&design)
            );
        }
    }
}

shared_out!(the_test_bench_passes_with_optional_hardware);
fn the_test_bench_passes_with_optional_hardware(share: Share) {
    for (index, sample) in optioned().enumerate() {
        for (control, design) in both_controls(hurried(&sample)).into_iter().enumerate() {
            if share.has(control == index % 2 && !is_described(&design)) {
                let verdict = bench_verdict(&design, &design);
                assert!(verdict.starts_with("PASS"), "{}: {verdict}", name(&design));
            }
        }
    }
}

#[test]
fn the_test_bench_fails_on_another_core() {
    for sample in first_samples() {
        let design = with(&hurried(&sample), &["control=fixed"]);
        let faults = Trials::of(&design).bench_faults;
        assert!(faults.len() > 2, "{}", name(&design));
        for (change, complaint) in &faults {
            let verdict = bench_verdict(&design, &with(&design, &[change]));
            assert!(verdict.contains(complaint) && verdict.contains("FAIL"), "{change}: {verdict}");
            assert!(verdict.starts_with("exit status: 1\n"), "{change}: {verdict}");
        }
    }
}

#[test]
fn the_test_bench_fails_on_a_core_that_takes_the_adcs_data_a_tick_late() {
    // A line sensor's bench takes much longer, and has the same stand-in for the ADC.
    for sample in front_ends().filter(|sample| sample.plan.line_period.is_none()) {
        let design = with(&hurried(&sample), &["control=fixed"]);
        let verdict = bench_verdict(&design, &with(&design, &["capture_delay=1"]));
        assert!(
            verdict.contains("a pixel is") && verdict.contains("FAIL"),
            "{}: {verdict}",
            name(&design)
        );
    }
}

shared_out!(the_test_benchs_verilator_command_exits_with_its_verdict);
fn the_test_benchs_verilator_command_exits_with_its_verdict(share: Share) {
    // Each build takes 20 s. The first sensor stands for those that are written in Rust, and in
    // `make test` the last stands for the descriptions.
    let ends = [0, first_samples().count() - 1];
    for (index, sample) in each_core().enumerate().filter(|it| it.0 == 0 || is_described(&it.1)) {
        let triggered = known(&sample, ["trigger=edge", "frame_period="]);
        let cases = [(&["control=fixed"][..], ends.contains(&index)), (&triggered, false)];
        for (changes, _) in cases.into_iter().filter(|case| share.has(case.1)) {
            verilator_passes_the_right_core_only(&with(&hurried(&windowed(&sample)), changes));
        }
    }
}

fn verilator_passes_the_right_core_only(design: &Design) {
    let bench = bench_text(design);
    let command = bench.lines().find_map(|line| line.strip_prefix("//   In Verilator: ")).unwrap();
    let build = command.split(" && ").next().unwrap();
    let build = format!("{build} -MAKEFLAGS OPT_FAST=-O0 -MAKEFLAGS OPT_GLOBAL=-O0");
    let folder = folder(design);
    write(&folder, "core_tb.v", &bench);
    let verdict = || {
        let built = run(&folder, &build.split(' ').collect::<Vec<_>>());
        assert!(
            !built.contains("%Warning") && !built.contains("%Error"),
            "{}: {built}",
            name(design)
        );
        run(&folder, &[folder.path().join("obj_dir/tb").to_str().unwrap()])
    };
    let right = verdict();
    assert!(right.starts_with("PASS"), "{}: {right}", name(design));
    let other = with(design, &["window.x=0"]).netlist().unwrap();
    write(&folder, "core.v", &other.verilog("core", ""));
    let verdict = verdict();
    let status = verdict.lines().next().unwrap();
    assert!(
        status.starts_with("signal") || status.starts_with("exit status"),
        "{}: {verdict}",
        name(design)
    );
    assert!(verdict.contains("FAIL"), "{}: {verdict}", name(design));
}

#[test]
fn other_simulators_meet_only_verilog_2005_in_the_test_bench() {
    const TASKS: [&str; 2] = ["display", "finish"];
    for design in each_core() {
        let bench = bench_text(&design);
        let (before, rest) = bench.split_once("`ifdef __ICARUS__").unwrap();
        let plain = before.to_owned() + rest.split_once("`endif").unwrap().1;
        for call in plain.split('$').skip(1) {
            let task = call.split(['(', ';']).next().unwrap();
            assert!(TASKS.contains(&task), "{}: ${task}", name(&design));
        }
    }
}

#[test]
fn the_bus_client_passes_and_notices_a_response_that_does_not_wait() {
    for design in first_samples() {
        let (folder, verilog) = (folder(&design), design.netlist().unwrap().verilog("core", ""));
        write(&folder, "client.v", include_str!("../../../../testbenches/axi_lite_tb.v"));
        let verdict = || {
            let compile = ["iverilog", "-g2005", "-DCORE=core", "-o", "tb", "client.v", "core.v"];
            run(&folder, &compile) + &run(&folder, &["vvp", "tb"])
        };
        assert_eq!(verdict(), "PASS\n");
        write(&folder, "core.v", &verilog.replace("(s_axi_rready)", "(1'b1)"));
        assert!(verdict().contains("a stalled read response"));
    }
}

#[test]
fn the_c_header_compiles_and_holds_the_map() {
    for design in first_samples() {
        let folder = TempDir::new().unwrap();
        write(&folder, "core.h", &design.registers().unwrap().c_header("core"));
        let register = Trials::of(&design).exposure_register;
        let exposure = register.to_uppercase();
        let program = format!(
            "#include \"core.h\"\n\
             _Static_assert(CORE_ID_RESET == 0x50585351, \"\");\n\
             _Static_assert(CORE_COMMAND_ADDR == 0x14 && CORE_COMMAND_ABORT_MASK == 4, \"\");\n\
             _Static_assert(CORE_{exposure}_MASK >> 32 && CORE_{exposure}_RESET == {}, \"\");\n",
            design.plan.settings[&register]
        );
        write(&folder, "use.c", &program);
        assert_eq!(
            run(&folder, &["cc", "-std=c11", "-Wall", "-Wextra", "-fsyntax-only", "use.c"]),
            ""
        );
    }
}
