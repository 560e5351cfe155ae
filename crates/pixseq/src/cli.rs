//! The command line: its arguments, how results and errors are printed, and the exit status.

use std::io::{ErrorKind, Write};
use std::process::ExitCode;

use anyhow::{Context, Result};
use clap::{CommandFactory, Parser, Subcommand};
use pixseq_plan::Refusal;
use serde_json::json;

use crate::commands::{
    Report, boards, build, check, device, emulate, generate, grab, import, init, manual, model,
    photon_transfer, prove, report, sensors, set, sim, verify,
};
use crate::{input, output, progress};

/// Generates FPGA timing sequencers for image sensors, and tests them against a sensor model.
#[derive(Parser)]
#[command(
    name = "pixseq",
    version,
    after_help = "Example: pixseq sim cis115 --set exposure=20ms --image frame.png"
)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
    /// Give the result as one JSON object
    #[arg(long, global = true)]
    json: bool,
}

#[derive(Subcommand)]
enum Command {
    Sensors(sensors::Arguments),
    Init(init::Arguments),
    Import(import::Arguments),
    Set(set::Arguments),
    Check(check::Arguments),
    Generate(generate::Arguments),
    Sim(Box<sim::Arguments>),
    Report(Box<report::Arguments>),
    PhotonTransfer(photon_transfer::Arguments),
    Verify(Box<verify::Arguments>),
    Model(Box<model::Arguments>),
    Prove(prove::Arguments),
    Boards(boards::Arguments),
    Build(build::Arguments),
    Emulate(Box<emulate::Arguments>),
    Device(device::Arguments),
    Grab(Box<grab::Arguments>),
    Completions(manual::Completions),
    Man(manual::Man),
}

/// A datasheet rule, a limit, an image comparison, a proof or timing closure failed.
const FAILED: u8 = 1;
/// The call or a file could not be understood, or a tool is missing.
const NOT_UNDERSTOOD: u8 = 2;
/// What a shell reports for a command that Ctrl-C ended.
const INTERRUPTED: u8 = 130;

fn print(text: &str) -> Result<()> {
    let mut out = std::io::stdout().lock();
    match out.write_all(text.as_bytes()).and_then(|()| out.flush()) {
        // The reader closed the pipe, as `head` does once it has enough lines.
        Err(error) if error.kind() == ErrorKind::BrokenPipe => Ok(()),
        result => result.context("cannot write to standard output"),
    }
}

fn run(Arguments { command, json }: Arguments) -> Result<u8> {
    let report: Report = match command {
        Command::Sensors(arguments) => sensors::run(&arguments),
        Command::Init(arguments) => init::run(&arguments),
        Command::Import(arguments) => import::run(&arguments),
        Command::Set(arguments) => set::run(&arguments),
        Command::Check(arguments) => check::run(&arguments),
        Command::Generate(arguments) => generate::run(&arguments),
        Command::Sim(arguments) => sim::run(&arguments),
        Command::Report(arguments) => report::run(&arguments),
        Command::PhotonTransfer(arguments) => photon_transfer::run(&arguments),
        Command::Verify(arguments) => verify::run(&arguments),
        Command::Model(arguments) => model::run(&arguments),
        Command::Prove(arguments) => prove::run(&arguments),
        Command::Boards(arguments) => boards::run(&arguments),
        Command::Build(arguments) => build::run(&arguments),
        Command::Emulate(arguments) => emulate::run(&arguments),
        Command::Device(arguments) => device::run(&arguments),
        Command::Grab(arguments) => grab::run(&arguments),
        Command::Completions(arguments) => arguments.run(Arguments::command()),
        Command::Man(arguments) => arguments.run(Arguments::command()),
    }?;
    print(&if json { format!("{:#}\n", report.json) } else { report.text })?;
    // A command that keeps what it had done before Ctrl-C reports that, and says so in this field.
    if report.json["interrupted"] == true {
        return Ok(INTERRUPTED);
    }
    Ok(if report.passed { 0 } else { FAILED })
}

/// Runs the command in the process's arguments.
pub fn main() -> ExitCode {
    progress::own_the_process();
    let arguments = Arguments::parse();
    let json = arguments.json;
    ExitCode::from(run(arguments).unwrap_or_else(|error| {
        let (status, errors) = match error.downcast_ref::<Refusal>() {
            Some(refusal) => {
                output::tell(refusal);
                let errors = refusal.0.iter().map(input::diagnostic_json).collect();
                (if refusal.is_limit() { FAILED } else { NOT_UNDERSTOOD }, errors)
            }
            None if progress::is_interrupted() => {
                output::tell(&"interrupted; nothing was changed");
                (INTERRUPTED, vec![json!({ "message": "interrupted" })])
            }
            None => {
                output::tell(&format_args!("error: {error:#}"));
                (NOT_UNDERSTOOD, vec![json!({ "message": format!("{error:#}") })])
            }
        };
        if json {
            // The error has already been printed, so a failure to print it again does not matter.
            _ = print(&format!("{:#}\n", json!({ "errors": errors })));
        }
        status
    }))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn check_examples(command: &clap::Command) {
        let name = command.get_name();
        let help = command.get_after_help().map(ToString::to_string).unwrap_or_default();
        let example = help.strip_prefix("Example: ").unwrap_or_else(|| panic!("{name} has none"));
        let words: Vec<_> = example.split(' ').take_while(|&word| word != ">").collect();
        assert!(words.contains(&name), "{example}");
        assert_eq!(Arguments::try_parse_from(words).err().map(|error| error.to_string()), None);
        command.get_subcommands().for_each(check_examples);
    }

    #[test]
    fn every_command_has_an_example_that_parses() {
        check_examples(&Arguments::command());
    }
}
