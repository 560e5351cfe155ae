//! `pixseq init`.

use std::path::PathBuf;

use anyhow::{Result, ensure};
use serde_json::json;

use super::Report;
use crate::input;
use crate::lock::Lock;
use crate::output::{self, Draft};

/// Write a commented configuration
#[derive(clap::Args)]
#[command(after_help = "Example: pixseq init cis115 -o camera.toml")]
pub struct Arguments {
    /// One of `pixseq sensors`
    sensor: String,
    /// Write to this file, and not to standard output
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Replace the file if it exists
    #[arg(long, requires = "output")]
    force: bool,
}

pub fn run(arguments: &Arguments) -> Result<Report> {
    let template = pixseq_plan::template(&input::sensor(&arguments.sensor)?.schema());
    let Some(path) = &arguments.output else {
        return Ok(Report::new(template.clone(), json!({ "config": template })));
    };
    // Starting the draft creates the folder, which is then locked. Of two runs at once, only the
    // first finds no file there.
    let draft = Draft::with(path, template.as_bytes())?;
    let lock = Lock::around(path)?;
    ensure!(
        arguments.force || !path.is_file(),
        "{path:?} exists; choose another name, or replace it with --force"
    );
    output::publish_holding(&lock, vec![draft])?;
    let file = path.display().to_string();
    Ok(Report::new(format!("wrote {file}\n"), json!({ "config": template, "files": [file] })))
}
