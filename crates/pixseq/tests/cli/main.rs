//! The command, as a user runs it.

// The tests in `release/` never change, and they call `pixseq_sim::Design::new` without a registry.
// So here `pixseq_sim` stands for the items of `released_names`, and the crate itself is `sim`.
extern crate pixseq_sim as sim;
extern crate self as pixseq_sim;

mod adcs;
mod areas;
mod boards;
#[cfg(feature = "outside-tools")]
mod build;
#[cfg(feature = "outside-tools")]
mod clients;
mod committed;
mod configure;
mod descriptions;
#[cfg(unix)]
mod device;
#[cfg(unix)]
mod emulate;
mod files;
#[cfg(feature = "outside-tools")]
mod foreign;
mod generate;
#[cfg(unix)]
mod grab;
mod import;
mod inputs;
mod library;
mod manual;
mod photon_transfer;
mod process;
#[cfg(feature = "outside-tools")]
mod proofs;
mod regions;
mod release;
mod released_names;
mod report;
mod simulation;
mod slips;
mod spectra;
#[cfg(feature = "outside-tools")]
mod tops;
mod verify;

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::LazyLock;

use assert_cmd::Command;
use pixseq_plan::Document;
use pixseq_testing::repository;
use rand::prelude::*;
use released_names::*;
use serde_json::Value;
use tempfile::TempDir;

static REGISTRY: LazyLock<sim::Registry> = LazyLock::new(pixseq::built_in::sensors);

/// An empty folder to run the command in.
struct Desk(TempDir);

struct Outcome {
    status: Option<i32>,
    out: String,
    err: String,
}

impl Desk {
    fn new() -> Self {
        Self(TempDir::new().unwrap())
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        std::fs::write(self.path(name), contents).unwrap();
    }

    fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    /// Every file under the folder, hidden ones too.
    fn files(&self) -> BTreeMap<String, Vec<u8>> {
        files_under(self.0.path())
    }

    /// `line` is split at its spaces.
    fn command(&self, line: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_pixseq"));
        command
            .args(line.split(' '))
            .current_dir(&self.0)
            .env("XDG_CACHE_HOME", env!("CARGO_TARGET_TMPDIR"));
        command
    }

    fn run(&self, line: &str) -> Outcome {
        let output = self.command(line).output().unwrap();
        let text = |bytes| String::from_utf8(bytes).unwrap();
        Outcome { status: output.status.code(), out: text(output.stdout), err: text(output.stderr) }
    }

    #[track_caller]
    fn ok(&self, line: &str) -> String {
        let Outcome { status, out, err } = self.run(line);
        assert_eq!(status, Some(0), "{line}: {out}{err}");
        out
    }

    #[track_caller]
    fn json(&self, line: &str) -> Value {
        serde_json::from_str(&self.ok(&format!("{line} --json"))).unwrap()
    }

    /// Runs an outside tool, which must succeed, and gives its standard output.
    #[cfg(feature = "outside-tools")]
    #[track_caller]
    fn tool(&self, command: &[&str]) -> String {
        let output = Command::new(command[0]).args(&command[1..]).current_dir(&self.0).output();
        let output = output.unwrap_or_else(|error| panic!("{}: {error}", command[0]));
        let [out, err] =
            [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        assert!(output.status.success(), "{command:?}: {out}{err}");
        out
    }

    /// What astropy makes of each of the FITS files `names`.
    #[cfg(feature = "outside-tools")]
    fn astropy(&self, names: &[&str]) -> Value {
        let script = repository("testbenches/read_fits.py").display().to_string();
        serde_json::from_str(&self.tool(&[&["python3", "-B", &script], names].concat())).unwrap()
    }

    /// `line` must end with `status`, say each of `words`, and leave every file as it was.
    #[track_caller]
    fn refuses(&self, line: &str, status: i32, words: &[&str]) {
        let before = self.files();
        let outcome = self.run(line);
        assert_eq!(
            (outcome.status, &outcome.out[..]),
            (Some(status), ""),
            "{line}: {}",
            outcome.err
        );
        assert!(words.iter().all(|word| outcome.err.contains(word)), "{line}: {}", outcome.err);
        assert!(before == self.files(), "{line} touched a file");
    }
}

fn files_under(folder: &Path) -> BTreeMap<String, Vec<u8>> {
    let mut files = BTreeMap::new();
    for entry in std::fs::read_dir(folder).unwrap().map(Result::unwrap) {
        let name = entry.file_name().into_string().unwrap();
        if entry.path().is_dir() {
            files.extend(
                files_under(&entry.path())
                    .into_iter()
                    .map(|(inner, bytes)| (format!("{name}/{inner}"), bytes)),
            );
        } else {
            files.insert(name, std::fs::read(entry.path()).unwrap());
        }
    }
    files
}

/// A list of `count` regions of 5 x 5, spread evenly over the CIS113.
fn stars(count: usize, seed: u64) -> String {
    let mut rng = StdRng::seed_from_u64(seed);
    let star = |_| format!("{},{},5,5\n", rng.random_range(0..=1915), rng.random_range(0..=4603));
    format!("x,y,width,height\n{}", (0..count).map(star).collect::<String>())
}

fn sensors() -> impl Iterator<Item = &'static str> {
    REGISTRY.names().into_iter()
}

/// A window height for the built-in `sensor`: `wanted`, unless its frames always have all their rows.
fn height(sensor: &str, wanted: u32) -> u32 {
    let sensor = REGISTRY.find(sensor).unwrap();
    let facts = sensor.facts();
    if facts.origin.is_some() && sensor.rows().is_empty() { facts.height } else { wanted }
}

/// The defaults of the built-in `sensor`, with `changes`.
fn design(sensor: &str, changes: &[&str]) -> sim::Design {
    sim::Design::new(&REGISTRY, &Document::of_sensor(sensor)).unwrap().with(changes).unwrap()
}
