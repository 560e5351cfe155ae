//! Runs the generic tests and a sensor's own on a mutant, each in a process of its own.

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use serde_json::Value;

use crate::bench::{MUTATION, ONLY_SENSOR};

/// These compare a design with itself, or test other code than the design.
const LEFT_OUT: [&str; 6] = ["diagrams", "emitted", "engines", "layout", "mutants", "traces"];

struct Test {
    program: PathBuf,
    name: String,
    /// On the right design.
    time: Duration,
    runs: u32,
    catches: u32,
}

pub struct Suite {
    sensor: String,
    tests: Vec<Test>,
}

/// The generic tests.
pub fn this_program() -> PathBuf {
    std::env::current_exe().unwrap()
}

/// The closed-loop tests in `sensor`'s folder, which this builds.
pub fn own_program(sensor: &str) -> PathBuf {
    let build = "test --workspace --locked --test closed_loop --no-run --message-format json";
    let built = Command::new(env!("CARGO")).args(build.split(' ')).output().unwrap();
    assert!(built.status.success(), "{}", String::from_utf8_lossy(&built.stderr));
    let messages = serde_json::Deserializer::from_slice(&built.stdout).into_iter::<Value>();
    let folder = Path::new("sensors").join(sensor).join("Cargo.toml");
    let program = messages.map(Result::unwrap).find_map(|message| {
        let is_own = Path::new(message["manifest_path"].as_str()?).ends_with(&folder);
        message["executable"].as_str().filter(|_| is_own).map(PathBuf::from)
    });
    program.unwrap()
}

impl Suite {
    /// The tests in `programs` that have `filter` in their names, for `sensor`. They must pass.
    pub fn new(sensor: &str, programs: &[PathBuf], filter: &str) -> Self {
        let mut suite = Self { sensor: sensor.to_owned(), tests: Vec::new() };
        for program in programs {
            let list = Command::new(program).args(["--list", filter]).output().unwrap().stdout;
            let names = str::from_utf8(&list)
                .unwrap()
                .lines()
                .filter_map(|line| line.strip_suffix(": test"));
            for name in names.filter(|name| !LEFT_OUT.contains(&name.split("::").next().unwrap())) {
                let (program, name) = (program.clone(), name.to_owned());
                let test = Test { program, name, time: Duration::ZERO, runs: 0, catches: 0 };
                let started = Instant::now();
                assert_eq!(suite.passes(&test, None, Duration::MAX), Some(true), "{}", test.name);
                suite.tests.push(Test { time: started.elapsed(), ..test });
            }
        }
        suite
    }

    /// `None` if `patience` ran out.
    fn passes(&self, test: &Test, mutation: Option<&str>, patience: Duration) -> Option<bool> {
        let mut command = Command::new(&test.program);
        command
            .args(["--exact", &test.name])
            .env(ONLY_SENSOR, &self.sensor)
            .env("RUST_BACKTRACE", "0");
        command
            .envs(mutation.map(|name| (MUTATION, name)))
            .stdout(Stdio::null())
            .stderr(Stdio::null());
        let (started, mut child) = (Instant::now(), command.spawn().unwrap());
        let mut status = None;
        while status.is_none() && started.elapsed() < patience {
            std::thread::sleep(Duration::from_millis(5));
            status = child.try_wait().unwrap();
        }
        child.kill().and_then(|()| child.wait()).unwrap();
        status.map(|status| status.success())
    }

    /// Whether some test fails. One that only takes too long has not.
    pub fn catches(&mut self, mutation: &str) -> bool {
        // The order saves time, and changes no result.
        let cost = |test: &Test| test.time * (test.runs + 4) / (test.catches + 1);
        self.tests.sort_by_key(cost);
        (0..self.tests.len()).any(|index| {
            let test = &self.tests[index];
            let fails = self.passes(test, Some(mutation), test.time * 3 + Duration::from_secs(1))
                == Some(false);
            self.tests[index].runs += 1;
            self.tests[index].catches += u32::from(fails);
            fails
        })
    }
}
