//! Formal proofs on the emitted Verilog, through the script that users run.
//!
//! `PIXSEQ_SENSOR=name` keeps the proofs to one sensor.

mod faults;

use std::collections::BTreeSet;
use std::process::Command;

use self::faults::{Fault, Trial};
use crate::{Desk, Outcome, repository, sensors};

/// A generated core, in a folder of its own.
struct Core {
    desk: Desk,
    sensor: &'static str,
    verilog: String,
}

impl Core {
    fn new(sensor: &'static str, settings: &[String]) -> Self {
        let desk = Desk::new();
        desk.write("stars.csv", crate::stars(20, 1));
        let settings: String = settings.iter().map(|setting| format!(" --set {setting}")).collect();
        desk.ok(&format!("generate {sensor} -o . --name core{settings}"));
        Self { verilog: desk.read("core.v"), desk, sensor }
    }

    /// Writes the core with `wrong` in place of `right`, however `right` is spaced there.
    fn edit(&self, right: &str, wrong: &str) {
        let visible = self.verilog.bytes().enumerate().filter(|it| !it.1.is_ascii_whitespace());
        let (places, text): (Vec<usize>, Vec<u8>) = visible.unzip();
        let wanted: Vec<u8> = right.bytes().filter(|byte| !byte.is_ascii_whitespace()).collect();
        let found = text.windows(wanted.len()).enumerate().filter(|it| it.1 == wanted);
        let found: Vec<_> = found.map(|it| it.0).collect();
        assert_eq!(found.len(), 1, "{}: {right}", self.sensor);
        let mut edited = self.verilog.clone();
        edited.replace_range(places[found[0]]..=places[found[0] + wanted.len() - 1], wrong);
        self.desk.write("core.v", edited);
    }

    fn prove_with(&self, variables: &[(&str, &str)]) -> Outcome {
        let mut prove = Command::new(repository("testbenches/formal/prove"));
        prove.args([self.sensor, "core.v"]).current_dir(self.desk.path("."));
        let output = prove.envs(variables.iter().copied()).output().unwrap();
        let text = |bytes| String::from_utf8(bytes).unwrap();
        Outcome { status: output.status.code(), out: text(output.stdout), err: text(output.stderr) }
    }

    /// Exactly `rules` are proved, and each of `faults` is then reported as it must be.
    fn holds_and_can_fail(&self, rules: &BTreeSet<String>, faults: &[Fault]) {
        let Outcome { status, out, err } = self.prove_with(&[]);
        assert_eq!(status, Some(0), "{}: {out}{err}", self.sensor);
        let proved: BTreeSet<_> = out.lines().map(str::to_owned).collect();
        assert_eq!(proved, rules.iter().map(|rule| format!("proved {rule}")).collect());

        let missed = faults.iter().filter_map(|fault| {
            self.edit(&fault.right, &fault.wrong);
            let Outcome { status, out, err } = self.prove_with(&[]);
            let is_caught = status == Some(1) && fault.is_reported_in(&out);
            (!is_caught).then(|| format!("{} gave {out}{err}", fault.wrong))
        });
        assert_eq!(missed.collect::<Vec<_>>(), [""; 0], "{}", self.sensor);
    }
}

fn chosen_sensors() -> impl Iterator<Item = &'static str> {
    let chosen = std::env::var("PIXSEQ_SENSOR").ok();
    sensors().filter(move |name| chosen.as_ref().is_none_or(|chosen| chosen == name))
}

/// Runs `test` on the trial of each sensor, all at the same time.
fn for_each_sensor(test: impl Fn(&'static str, Trial) + Sync) {
    let test = &test;
    std::thread::scope(|scope| {
        chosen_sensors()
            .for_each(|sensor| _ = scope.spawn(move || test(sensor, Trial::of(sensor))));
    });
}

#[test]
fn every_rule_is_proved_and_has_a_fault_that_breaks_it() {
    for_each_sensor(|sensor, trial| {
        Core::new(sensor, &trial.settings).holds_and_can_fail(&trial.rules(), &trial.faults);
    });
}

#[test]
fn the_rules_hold_in_other_configurations() {
    for_each_sensor(|sensor, trial| {
        for variant in &trial.variants {
            let rules = &trial.rules() | &variant.rules();
            Core::new(sensor, &variant.settings).holds_and_can_fail(&rules, &variant.faults);
        }
    });
}

#[test]
fn running_out_of_time_is_a_failure() {
    for sensor in chosen_sensors() {
        let Some(rule) = Trial::of(sensor).undecided_after_a_second else { continue };
        let outcome = Core::new(sensor, &[]).prove_with(&[("PROOF_SECONDS", "1")]);
        assert_eq!(outcome.status, Some(1), "{}", outcome.err);
        assert!(outcome.out.contains(&format!("undecided {rule}\n")), "{}", outcome.out);
    }
}

#[test]
fn what_cannot_be_proved_is_refused() {
    let (first, last) = (sensors().next().unwrap(), sensors().last().unwrap());
    let other = Core { sensor: first, ..Core::new(last, &[]) };
    let unknown = Core { sensor: "cis999", ..Core::new(last, &[]) };
    let renamed = Core::new(last, &[]);
    renamed.edit("u_readout (", "u_renamed (");
    for (core, words) in [
        (Core::new(last, &["control=fixed".to_owned()]), "control = \"axi\""),
        (other, &format!("not a core for the {first}")),
        (unknown, "no sensor named cis999"),
        (renamed, "could not build the model"),
    ] {
        let Outcome { status, out, err } = core.prove_with(&[]);
        assert_eq!((status, &out[..]), (Some(2), ""), "{err}");
        assert!(err.contains(words), "{err}");
    }
}
