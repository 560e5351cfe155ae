//! `pixseq init`.

use std::path::{Path, PathBuf};

use anyhow::Result;
use pixseq_plan::Key;
use pixseq_spec::Part;
use serde_json::json;

use super::Report;
use super::sim::check_apart;
use crate::{described, input, output};

/// Write a commented configuration, or the start of a sensor's description
#[derive(clap::Args)]
#[command(after_help = "Example: pixseq init cis115 -o camera.toml")]
pub struct Arguments {
    /// One of `pixseq sensors`, or a description's path
    #[arg(required_unless_present = "describe")]
    sensor: Option<String>,
    /// Write a description of a made-up sensor, to be changed into yours
    #[arg(long, value_enum, value_name = "KIND", conflicts_with = "sensor")]
    describe: Option<Start>,
    /// Write to this file, and not to standard output
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Replace the file if it exists
    #[arg(long, requires = "output")]
    force: bool,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Start {
    /// A linear CCD with rules, a drive and charge
    Linear,
    /// A full-frame CCD with binning, overscan, a drift scan and pocket pumping
    Area,
    /// An interline CCD with an electronic shutter
    Interline,
    /// Pins and rules alone, for `pixseq verify`
    Rules,
    /// The JSON Schema of descriptions, for editors
    Schema,
}

impl Start {
    /// Its field in the JSON, and its text.
    fn file(self) -> (&'static str, &'static str) {
        match self {
            Self::Linear => ("description", include_str!("../../starts/linear.toml")),
            Self::Area => ("description", include_str!("../../starts/area.toml")),
            Self::Interline => ("description", include_str!("../../starts/interline.toml")),
            Self::Rules => ("description", include_str!("../../starts/rules.toml")),
            Self::Schema => ("schema", include_str!("../../starts/description.schema.json")),
        }
    }
}

/// The configuration of the sensor `name`, for the file `output`.
fn configuration(name: &str, output: Option<&Path>) -> Result<String> {
    let (sensor, document) = input::sensor(name)?;
    described::need(&document, &[Part::Drive])?;
    let mut schema = sensor.schema();
    if let Some(file) = document.description()? {
        let files = [&file.path].into_iter().chain(described::bases(sensor.facts()));
        let inputs = files.map(|path| ("a file of the sensor's description", Some(&**path)));
        check_apart(&Vec::from_iter(inputs), [("--output", output)])?;
        let named = Key::description(&output::way_to(&file.path, output)?);
        schema
            .keys
            .iter_mut()
            .filter(|it| it.name == named.name)
            .for_each(|it| *it = named.clone());
    }
    Ok(pixseq_plan::template(&schema))
}

pub fn run(arguments: &Arguments) -> Result<Report> {
    let (field, template) = match arguments.describe.map(Start::file) {
        Some((field, text)) => (field, text.to_owned()),
        None => {
            let name = arguments.sensor.as_deref().unwrap_or_default();
            ("config", configuration(name, arguments.output.as_deref())?)
        }
    };
    let Some(path) = &arguments.output else {
        return Ok(Report::new(template.clone(), json!({ field: template })));
    };
    output::create(path, template.as_bytes(), arguments.force)?;
    let file = path.display().to_string();
    Ok(Report::new(format!("wrote {file}\n"), json!({ field: template, "files": [file] })))
}
