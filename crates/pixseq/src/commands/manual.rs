//! `pixseq completions` and `pixseq man`, which both describe the command line itself.

use std::path::PathBuf;

use anyhow::Result;
use clap::Command;
use clap_complete::Shell;
use serde_json::json;

use super::Report;
use crate::output::{self, Draft};
use crate::sources::written;

/// Print a script that completes pixseq's commands and flags in a shell
#[derive(clap::Args)]
#[command(
    after_help = "Example: pixseq completions bash > ~/.local/share/bash-completion/completions/pixseq"
)]
pub struct Completions {
    /// The shell
    shell: Shell,
}

fn printed(bytes: &[u8]) -> Report {
    let text = String::from_utf8_lossy(bytes).into_owned();
    Report::new(text.clone(), json!({ "text": text }))
}

impl Completions {
    pub fn run(&self, mut command: Command) -> Result<Report> {
        let (name, mut script) = (command.get_name().to_owned(), Vec::new());
        clap_complete::generate(self.shell, &mut command, name, &mut script);
        Ok(printed(&script))
    }
}

/// Print the man page, or write it and one for each command
#[derive(clap::Args)]
#[command(after_help = "Example: pixseq man -o ~/.local/share/man/man1")]
pub struct Man {
    /// The folder to write every page to
    #[arg(short, long, value_name = "DIR")]
    output: Option<PathBuf>,
}

/// The file names and contents of the pages for `command` and those under it.
fn pages(command: &Command) -> Result<Vec<(String, Vec<u8>)>> {
    let (page, mut roff) = (clap_mangen::Man::new(command.clone()), Vec::new());
    page.render(&mut roff)?;
    let mut all = vec![(page.get_filename(), roff)];
    for inner in command.get_subcommands() {
        all.extend(pages(inner)?);
    }
    Ok(all)
}

impl Man {
    pub fn run(&self, command: Command) -> Result<Report> {
        let mut command = command.disable_help_subcommand(true);
        command.build();
        let pages = pages(&command)?;
        let Some(folder) = &self.output else { return Ok(printed(&pages[0].1)) };
        let paths: Vec<_> = pages.iter().map(|(name, _)| folder.join(name)).collect();
        let drafts = paths.iter().zip(&pages).map(|(path, (_, roff))| Draft::with(path, roff));
        output::publish(drafts.collect::<Result<Vec<_>>>()?)?;
        let (text, files) = written(&paths);
        Ok(Report::new(text, json!({ "files": files })))
    }
}
