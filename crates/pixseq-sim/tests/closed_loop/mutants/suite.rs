//! Runs this program's own tests on a mutant, each in a process of its own.

use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use pixseq_sim::SENSORS;

use crate::bench::{MUTATION, ONLY_SENSOR};

/// These compare a design with itself, so a fault in it is no fault to them.
const LEFT_OUT: [&str; 3] = ["emitted", "engines", "mutants"];

struct Test {
    name: String,
    /// On the right design.
    time: Duration,
    runs: u32,
    catches: u32,
}

pub struct Suite {
    sensor: &'static str,
    tests: Vec<Test>,
}

fn this_program() -> Command {
    Command::new(std::env::current_exe().unwrap())
}

impl Suite {
    /// The tests for `sensor` that have `filter` in their names. They must pass.
    pub fn new(sensor: &'static str, filter: &str) -> Self {
        let list = this_program().args(["--list", filter]).output().unwrap().stdout;
        let applies = |name: &&str| {
            let module = name.split("::").next().unwrap();
            let owner = if module == "regions" { "cis113" } else { module };
            let is_owned = SENSORS.iter().any(|support| support.planner.sensor.name == owner);
            !LEFT_OUT.contains(&module) && (!is_owned || owner == sensor)
        };
        let mut suite = Self { sensor, tests: Vec::new() };
        for name in str::from_utf8(&list)
            .unwrap()
            .lines()
            .filter_map(|line| line.strip_suffix(": test"))
            .filter(applies)
        {
            let started = Instant::now();
            assert_eq!(suite.passes(name, None, Duration::MAX), Some(true), "{name}");
            suite.tests.push(Test {
                name: name.to_owned(),
                time: started.elapsed(),
                runs: 0,
                catches: 0,
            });
        }
        suite
    }

    /// `None` if `patience` ran out.
    fn passes(&self, test: &str, mutation: Option<&str>, patience: Duration) -> Option<bool> {
        let mut command = this_program();
        command.args(["--exact", test]).env(ONLY_SENSOR, self.sensor).env("RUST_BACKTRACE", "0");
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
            let Test { name, time, .. } = &self.tests[index];
            let fails = self.passes(name, Some(mutation), *time * 3 + Duration::from_secs(1))
                == Some(false);
            self.tests[index].runs += 1;
            self.tests[index].catches += u32::from(fails);
            fails
        })
    }
}
