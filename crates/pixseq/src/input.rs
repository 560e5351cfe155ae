//! From the command line to a checked design.

use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};
use pixseq_board::{Board, Target};
use pixseq_plan::{Diagnostic, Document, read_up_to};
use pixseq_sim::{Design, SENSORS, Support};
use serde_json::{Value, json};

use crate::output;

/// The arguments of every command that reads a configuration.
#[derive(clap::Args)]
pub struct Source {
    /// A TOML file, or a sensor's name for its defaults
    pub config: PathBuf,
    /// Change a key, such as timing.t_tra=2us; an empty value restores the default
    #[arg(long, value_name = "KEY=VALUE")]
    pub set: Vec<String>,
}

impl Source {
    /// The sensor's name, if that stands in place of a file.
    pub fn sensor(&self) -> Option<&str> {
        self.config.to_str().filter(|name| find_sensor(name).is_some())
    }

    /// The configuration with its changes.
    pub fn document(&self) -> Result<Document> {
        let mut document = match self.sensor() {
            Some(name) => Document::of_sensor(name),
            None => read(&self.config)?,
        };
        self.set.iter().try_for_each(|change| document.set(change))?;
        Ok(document)
    }

    /// Plans the configuration, and prints its warnings.
    pub fn design(&self) -> Result<Design> {
        plan(&mut self.document()?, &[])
    }

    /// The same for the clock and delays that `board` gives.
    pub fn design_on<'a>(&self, board: &'a Board) -> Result<(Design, Target<'a>)> {
        let mut document = self.document()?;
        let target = Target::new(board, Support::of(&document)?.planner, &mut document)?;
        if target.clock() != target.asked {
            let (asked, clock) = (target.asked, target.clock());
            output::tell(&format_args!(
                "note: the PLL cannot make {asked}, so the plan is for {clock}"
            ));
        }
        Ok((plan(&mut document, &[])?, target))
    }

    /// Either, for a command whose board is optional.
    pub fn design_for<'a>(&self, board: Option<&'a Board>) -> Result<(Design, Option<Target<'a>>)> {
        match board {
            Some(board) => self.design_on(board).map(|(design, target)| (design, Some(target))),
            None => Ok((self.design()?, None)),
        }
    }
}

fn find_sensor(name: &str) -> Option<&'static Support> {
    SENSORS.iter().copied().find(|support| support.planner.sensor.name.eq_ignore_ascii_case(name))
}

fn sensor_names() -> String {
    SENSORS.iter().map(|support| support.planner.sensor.name).collect::<Vec<_>>().join(", ")
}

/// The sensor called `name`.
pub fn sensor(name: &str) -> Result<&'static Support> {
    find_sensor(name)
        .with_context(|| format!("unknown sensor {name:?}; use one of: {}", sensor_names()))
}

/// Reads the configuration file at `path`.
pub fn read(path: &Path) -> Result<Document> {
    let bytes = match read_up_to(path, Document::MAX_BYTES) {
        Err(error) if error.kind() == ErrorKind::NotFound => {
            bail!("there is no file {path:?}; the sensors are: {}", sensor_names())
        }
        result => result.with_context(|| format!("cannot read {path:?}"))?,
    };
    Ok(Document::parse(&path.display().to_string(), &bytes)?)
}

/// Makes `changes` to `document`, plans it, and prints its warnings.
pub fn plan(document: &mut Document, changes: &[String]) -> Result<Design> {
    changes.iter().try_for_each(|change| document.set(change))?;
    let design = Design::new(document)?;
    design.plan.warnings.iter().for_each(|warning| output::tell(warning));
    Ok(design)
}

pub fn diagnostic_json(diagnostic: &Diagnostic) -> Value {
    json!({ "place": diagnostic.place.to_string(), "message": diagnostic.message, "fix": diagnostic.fix })
}
