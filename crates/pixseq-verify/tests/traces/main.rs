//! Traces of the sensors' own designs, recorded well and badly.

mod captures;
mod formats;
mod names;
mod recording;

use std::io::Cursor;

use anyhow::Result;
use pixseq_plan::Document;
use pixseq_sim::Design;
use pixseq_verify::{Options, Outcome, RuleOutcome, Trace, verify};

fn design(sensor: &str, changes: &[&str]) -> Design {
    Design::new(&Document::of_sensor(sensor)).unwrap().with(changes).unwrap()
}

fn check(design: &Design, file: impl AsRef<[u8]>, maps: &[&str]) -> Result<Outcome> {
    let options = Options { maps: maps.iter().map(ToString::to_string).collect(), skew: None };
    verify(design, Trace::open(Cursor::new(file), None)?, &options)
}

fn rule<'a>(outcome: &'a Outcome, name: &str) -> &'a RuleOutcome {
    outcome.rules.iter().find(|outcome| outcome.rule.name == name).expect(name)
}

#[track_caller]
fn assert_refused(outcome: Result<Outcome>, words: &str) {
    let error = format!("{:#}", outcome.expect_err(words));
    assert!(error.contains(words), "{error}");
}
