//! Formal proofs on the emitted Verilog, through the script that users run.

mod faults;

use std::collections::BTreeSet;
use std::process::Command;

use self::faults::Fault;
use crate::{Desk, Outcome, repository};

/// A generated core, on a desk of its own.
struct Core {
    desk: Desk,
    sensor: &'static str,
    verilog: String,
}

impl Core {
    fn new(sensor: &'static str, settings: &[&str]) -> Self {
        let desk = Desk::new();
        desk.write("stars.csv", crate::stars(20, 1));
        let settings: String = settings.iter().map(|setting| format!(" --set {setting}")).collect();
        desk.ok(&format!("generate {sensor} -o . --name core{settings}"));
        Self { verilog: desk.read("core.v"), desk, sensor }
    }

    fn edit(&self, right: &str, wrong: &str) {
        assert_eq!(self.verilog.matches(right).count(), 1, "{}: {right}", self.sensor);
        self.desk.write("core.v", self.verilog.replace(right, wrong));
    }

    fn prove_with(&self, variables: &[(&str, &str)]) -> Outcome {
        let mut prove = Command::new(repository("testbenches/formal/prove"));
        prove.args([self.sensor, "core.v"]).current_dir(self.desk.path("."));
        let output = prove.envs(variables.iter().copied()).output().unwrap();
        let text = |bytes| String::from_utf8(bytes).unwrap();
        Outcome { status: output.status.code(), out: text(output.stdout), err: text(output.stderr) }
    }

    /// The rules on which the script gives `verdict`, which must be its only one.
    #[track_caller]
    fn rules(&self, verdict: &str) -> BTreeSet<String> {
        let Outcome { status, out, err } = self.prove_with(&[]);
        assert_eq!(status, Some(i32::from(verdict != "proved")), "{}: {out}{err}", self.sensor);
        let rule = |line: &str| Some(line.strip_prefix(verdict)?.trim().to_owned());
        out.lines().map(|line| rule(line).unwrap_or_else(|| panic!("{out}"))).collect()
    }

    fn is_caught_with(&self, faults: &[Fault]) {
        let missed = faults.iter().filter_map(|Fault { right, wrong, breaks }| {
            self.edit(right, wrong);
            let Outcome { status, out, err } = self.prove_with(&[]);
            let is_named = breaks.iter().all(|rule| out.contains(&format!("broken {rule}\n")));
            (status != Some(1) || !is_named).then(|| format!("{wrong} gave {out}{err}"))
        });
        assert_eq!(missed.collect::<Vec<_>>(), [""; 0], "{}", self.sensor);
    }
}

fn broken_by(faults: &[&[Fault]]) -> BTreeSet<String> {
    let rules = faults.iter().copied().flatten().flat_map(|fault| fault.breaks);
    rules.map(|rule| rule.to_string()).collect()
}

/// Every rule is proved, and there is none without a fault that breaks it.
fn holds_and_can_fail(sensor: &'static str, settings: &[&str], faults: &[Fault]) {
    let core = Core::new(sensor, settings);
    assert_eq!(core.rules("proved"), broken_by(&[faults::COMMON, faults]));
    core.is_caught_with(faults::COMMON);
    core.is_caught_with(faults);
}

#[test]
fn cis113() {
    holds_and_can_fail("cis113", &[], faults::CIS113);
}

#[test]
fn cis113_with_regions() {
    let core = Core::new("cis113", &["regions=stars.csv"]);
    let rules = broken_by(&[faults::COMMON, faults::CIS113, faults::CIS113_TABLE]);
    assert_eq!(core.rules("proved"), rules);
    core.is_caught_with(faults::CIS113_TABLE);
}

#[test]
fn cis115() {
    holds_and_can_fail("cis115", &[], faults::CIS115);
}

#[test]
fn kli2113() {
    // At this clock t_rst is two ticks, so it has a minimum to keep.
    holds_and_can_fail("kli2113", &["clock=120MHz"], faults::KLI2113);
}

#[test]
fn kli2113_at_its_default_and_slowest_clocks() {
    for settings in [&[][..], &["clock=1MHz", "timing.pixel_rate=250kHz"]] {
        let proved = Core::new("kli2113", settings).rules("proved");
        assert_eq!(proved, broken_by(&[faults::COMMON, faults::KLI2113]), "{settings:?}");
    }
}

#[test]
fn mt9m413() {
    holds_and_can_fail("mt9m413", &[], faults::MT9M413);
}

#[test]
fn scmos1080() {
    holds_and_can_fail("scmos1080", &[], faults::SCMOS1080);
}

#[test]
fn scmos1080_in_the_other_spi_modes() {
    for mode in ["spi.mode=1", "spi.mode=2", "spi.mode=3"] {
        let proved = Core::new("scmos1080", &[mode]).rules("proved");
        assert_eq!(proved, broken_by(&[faults::COMMON, faults::SCMOS1080]), "{mode}");
    }
}

#[test]
fn a_fault_at_one_value_in_a_million_million_is_found() {
    let core = Core::new("kli2113", &[]);
    core.edit(
        ".level_tg1(transfer_tg1)",
        ".level_tg1(transfer_tg1 || (shift_phi2 && field_exposure == 40'hc0ffee1234))",
    );
    let broken = core.rules("broken");
    assert!(broken.contains("register_stopped") || broken.contains("transfer_order"), "{broken:?}");
}

#[test]
fn a_rule_that_never_applies_is_a_failure() {
    let core = Core::new("kli2113", &[]);
    core.edit("adc_sample_pin <= level_sample;", "adc_sample_pin <= 1'b0;");
    assert_eq!(core.rules("empty"), ["reset_low".to_owned()].into());
}

#[test]
fn running_out_of_time_is_a_failure() {
    let outcome = Core::new("mt9m413", &[]).prove_with(&[("PROOF_SECONDS", "1")]);
    assert_eq!(outcome.status, Some(1), "{}", outcome.err);
    assert!(outcome.out.contains("undecided row_stable\n"), "{}", outcome.out);
}

#[test]
fn what_cannot_be_proved_is_refused() {
    let other = Core { sensor: "cis113", ..Core::new("cis115", &[]) };
    let unknown = Core { sensor: "cis999", ..Core::new("cis115", &[]) };
    let renamed = Core::new("cis115", &[]);
    renamed.edit(" u_shutter (", " u_renamed (");
    for (core, words) in [
        (Core::new("cis115", &["control=fixed"]), "control = \"axi\""),
        (other, "not a core for the cis113"),
        (unknown, "no sensor named cis999"),
        (renamed, "could not build the model"),
    ] {
        let Outcome { status, out, err } = core.prove_with(&[]);
        assert_eq!((status, &out[..]), (Some(2), ""), "{err}");
        assert!(err.contains(words), "{err}");
    }
}
