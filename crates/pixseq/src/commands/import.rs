//! `pixseq import`.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use pixseq_described::Described;
use pixseq_described_sensors::DESCRIPTIONS;
use pixseq_plan::{Diagnostic, Place, Refusal, decode, read_up_to};
use pixseq_rubin::{Imported, Join, MOST_BYTES};
use pixseq_spec::Facts;
use serde_json::json;

use super::Report;
use super::sim::check_apart;
use crate::input::{self, diagnostic_json};
use crate::{described, output};

/// Turn a sequence file of the Rubin Observatory's readout boards into a sensor's description
#[derive(clap::Args)]
#[command(after_help = "Example: pixseq import lab.seq -o lab.toml")]
pub struct Arguments {
    /// The .seq file
    file: PathBuf,
    /// Write to this file, and not to standard output
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Replace the file if it exists
    #[arg(long, requires = "output")]
    force: bool,
    /// Drive this sensor, with its rules and its charge: a described one of `pixseq sensors`, or a
    /// description's path
    #[arg(long)]
    sensor: Option<String>,
    /// The clock that drives a pin of that sensor, such as S1=r1. !S1 inverts it, and 0 or 1 is a
    /// fixed level. Commas separate several
    #[arg(long, value_name = "CLOCK=PIN", value_delimiter = ',', requires = "sensor")]
    map: Vec<String>,
    /// The edge at which a cell is sampled [default: TRG rises]
    #[arg(long, value_name = "EDGE", requires = "sensor")]
    sample: Option<String>,
    /// A subroutine that reads one line [default: the innermost that shifts rows and samples]
    #[arg(long, value_name = "NAME", value_delimiter = ',', requires = "sensor")]
    line: Vec<String>,
}

/// A sensor that the description extends.
struct Base {
    /// The value of the key `base`.
    word: String,
    facts: Facts,
    /// The user's files that describe it.
    files: Vec<PathBuf>,
}

/// The sensor `name`, for a description at `output`.
fn base(name: &str, output: Option<&Path>) -> Result<Base> {
    let (sensor, document) = input::sensor(name)?;
    let facts = sensor.facts().clone();
    if facts.origin.is_none() {
        let message = format!("{} is written in Rust, so no description can extend it", facts.name);
        let shipped = DESCRIPTIONS.map(|(file, _)| file.trim_end_matches(".toml")).join(", ");
        let fix = format!("use a description's path, or one of: {shipped}");
        let place = Place::Named(format!("--sensor {name}"));
        return Err(Refusal::from(Diagnostic::unreadable(place, message, fix)).into());
    }
    let Some(file) = document.description()? else {
        return Ok(Base { word: facts.name.clone(), facts, files: Vec::new() });
    };
    let files = [&file.path].into_iter().chain(described::bases(&facts)).cloned().collect();
    Ok(Base { word: output::way_to(&file.path, output)?, facts, files })
}

/// Refuses a description that pixseq would not read, as one that is over a limit.
fn check_loads(description: &str, arguments: &Arguments) -> Result<(), Refusal> {
    let name = arguments.output.as_deref().unwrap_or(Path::new("the description"));
    let blamed = |error: Diagnostic| Diagnostic {
        place: Place::Named(arguments.file.display().to_string()),
        message: format!("as a description it would be refused: {}", error.message),
        ..error
    };
    let loaded = Described::read(&name.display().to_string(), description, &DESCRIPTIONS);
    loaded.map(drop).map_err(|refusal| Refusal(refusal.0.into_iter().map(blamed).collect()))
}

pub fn run(arguments: &Arguments) -> Result<Report> {
    let (path, output) = (&arguments.file, arguments.output.as_deref());
    let bytes = read_up_to(path, MOST_BYTES).with_context(|| format!("cannot read {path:?}"))?;
    let name = path.display().to_string();
    let text = decode(&name, &bytes, MOST_BYTES).map_err(Refusal::from)?;
    let base = arguments.sensor.as_deref().map(|sensor| base(sensor, output)).transpose()?;
    let files = base.iter().flat_map(|base| &base.files);
    let inputs = files.map(|path| ("a file of the sensor's description", Some(&**path)));
    let inputs = Vec::from_iter(inputs.chain([("the sequence file", Some(&**path))]));
    check_apart(&inputs, [("--output", output)])?;

    let join = base.as_ref().map(|base| Join {
        base: &base.word,
        sensor: &base.facts,
        map: &arguments.map,
        sample: arguments.sample.as_deref(),
        lines: &arguments.line,
    });
    let Imported { description, warnings } =
        pixseq_rubin::import(&name, &text, join.as_ref()).map_err(Refusal::from)?;
    check_loads(&description, arguments)?;
    warnings.iter().for_each(|warning| output::tell(warning));
    let warnings = Vec::from_iter(warnings.iter().map(diagnostic_json));
    let mut json = json!({ "description": description, "warnings": warnings });
    let Some(output) = output else { return Ok(Report::new(description, json)) };
    output::create(output, description.as_bytes(), arguments.force)?;
    json["files"] = json!([output.display().to_string()]);
    Ok(Report::new(format!("wrote {}\n", output.display()), json))
}
