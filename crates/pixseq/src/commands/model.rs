//! `pixseq model`.

use std::io::{self, BufReader};
use std::path::PathBuf;
use std::process::{Command, Stdio};

use anyhow::{Context, Result};
use pixseq_cosim::{Findings, Trial, client_files, serve};
use pixseq_sim::Design;
use pixseq_spec::Part;
use pixseq_verify::Options;
use serde_json::json;

use super::Report;
use super::foreign::{ImageFile, Wanted};
use super::sim::{Lighting, check_paths};
use crate::input::Source;
use crate::output::{self, Draft};

/// Put the sensor's model into your own Verilog or cocotb bench
#[derive(clap::Args)]
#[command(
    after_help = "Example: pixseq model camera.toml --image frame.png -- vvp -n bench",
    group = clap::ArgGroup::new("way").required(true).args(["output", "serve", "simulator"])
)]
pub struct Arguments {
    #[command(flatten)]
    source: Source,
    /// Write <sensor>_model.v for a Verilog bench, and pixseq_model.py for cocotb, into this folder
    #[arg(short, long, value_name = "DIR", conflicts_with_all = ["map", "image"])]
    output: Option<PathBuf>,
    /// Answer a bench on standard input and output, as pixseq_model.py asks for
    #[arg(long)]
    serve: bool,
    /// The port that has a pin, the clock or a part of the stream. ~PORT is inverted; an empty PORT
    /// leaves it out
    #[arg(long, value_name = "PIN=PORT")]
    map: Vec<String>,
    #[command(flatten)]
    lighting: Lighting,
    /// Write the last frame as a 16-bit .png or .fits, or if it is one line, as .svg or .csv
    #[arg(long, value_name = "FILE")]
    image: Option<PathBuf>,
    /// Scale --image for viewing, from black at its darkest pixel to white at its brightest
    #[arg(long, requires = "image")]
    stretch: bool,
    /// The command that runs a bench which holds <sensor>_model
    #[arg(last = true, value_name = "SIMULATOR")]
    simulator: Vec<String>,
}

fn write_clients(
    arguments: &Arguments,
    folder: &std::path::Path,
    design: &Design,
) -> Result<Report> {
    let files = client_files(&design.plan).map(|(name, text)| (folder.join(name), text));
    let outputs = files.iter().map(|(path, _)| ("--output", Some(&**path)));
    check_paths(&arguments.source, &design.plan, &[], outputs)?;
    let drafts = files.iter().map(|(path, text)| Draft::with(path, text.as_bytes()));
    output::publish(drafts.collect::<Result<Vec<_>>>()?)?;
    let names = files.map(|(path, _)| path.display().to_string());
    Ok(Report::new(
        names.iter().map(|name| format!("wrote {name}\n")).collect(),
        json!({ "files": names }),
    ))
}

/// Runs `program`, and answers the bench in it. What the bench prints goes to standard error.
fn around(trial: &Trial<'_>, program: &str, arguments: &[String]) -> Result<Findings> {
    let child =
        Command::new(program).args(arguments).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn();
    let mut child = child.with_context(|| format!("cannot run {program:?}"))?;
    let (mut replies, lines) =
        child.stdin.take().zip(child.stdout.take()).context("it has no pipes")?;
    let mut lines = BufReader::new(lines);
    let findings = serve(trial, &mut lines, &mut replies, &mut io::stderr());
    drop(replies);
    match findings {
        Ok(_) => io::copy(&mut lines, &mut io::stderr()).map(drop)?,
        Err(_) => child.kill()?,
    }
    let (status, mut findings) = (child.wait()?, findings?);
    findings.faults.extend((!status.success()).then(|| format!("{program} ended with {status}")));
    Ok(findings)
}

pub fn run(arguments: &Arguments) -> Result<Report> {
    let Arguments { source, lighting, image, .. } = arguments;
    source.need(&[Part::Drive, Part::Charge])?;
    let design = source.design()?;
    if let Some(folder) = &arguments.output {
        return write_clients(arguments, folder, &design);
    }
    check_paths(
        source,
        &design.plan,
        &[("--scene", lighting.scene.as_deref())],
        [("--image", image.as_deref())],
    )?;
    let (light, judging) =
        (lighting.options(&design)?, Options { maps: arguments.map.clone(), ..Options::default() });
    let image = ImageFile::open(image.as_deref(), arguments.stretch, &design)?;
    let trial = Trial { design: &design, judging: &judging, lighting: &light };
    let mut findings = match &arguments.simulator[..] {
        [] => serve(&trial, &mut io::stdin().lock(), &mut io::stdout().lock(), &mut io::stderr())?,
        [program, rest @ ..] => around(&trial, program, rest)?,
    };
    let failures = findings.outcome.failures(false);
    Wanted { design: &design, lighting, image, frames: Some(1) }.report(
        &mut findings,
        String::new(),
        failures,
        Vec::new(),
    )
}
