//! The public interface. What is here can never be taken back, so it shows no type of another crate.

mod camera;
mod decoder;
mod outcome;
mod simulation;

use std::fmt;
use std::path::{Path, PathBuf};

use anyhow::anyhow;
use pixseq_sim::Design;
use pixseq_spec::Part;

use crate::described;
use crate::input::Source;
use crate::sources::{self, Files};
pub use camera::{Camera, Frame, Missed};
pub use decoder::Decoder;
pub use outcome::{Image, Outcome, Violation};
pub use simulation::Simulation;

/// Why something could not be done, in the words that the command would use.
pub struct Error(anyhow::Error);

impl Error {
    fn of(error: impl Into<anyhow::Error>) -> Self {
        Self(error.into())
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:#}", self.0)
    }
}

/// The same as `Display`, so that `unwrap` and `?` in a test show the place and the fix.
impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl std::error::Error for Error {}

/// A configuration that has been checked against its sensor's datasheet and rounded to ticks.
#[derive(Clone)]
pub struct Sequencer {
    design: Design,
    /// The file that it came from, if it did.
    path: Option<PathBuf>,
}

impl fmt::Debug for Sequencer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.design.plan.config.to_toml())
    }
}

impl Sequencer {
    /// Reads a TOML file, or takes the defaults of the sensor with that name or description.
    pub fn load(config: impl AsRef<Path>) -> Result<Self, Error> {
        let source = Source::new(config.as_ref().to_owned(), Vec::new());
        source.need(&[Part::Drive]).map_err(Error)?;
        let design = Design::new(&crate::built_in::sensors(), &source.document().map_err(Error)?)
            .map_err(Error::of)?;
        Ok(Self { design, path: source.sensor().is_none().then_some(source.config) })
    }

    /// This with `changes`, each as for `--set`: `"timing.t_tra=2us"`. They are checked together.
    pub fn with(&self, changes: impl IntoIterator<Item = impl AsRef<str>>) -> Result<Self, Error> {
        let design = self.design.with(&Vec::from_iter(changes)).map_err(Error::of)?;
        described::need_in(&design.plan, &[Part::Drive]).map_err(Error::of)?;
        Ok(Self { design, path: self.path.clone() })
    }

    /// The files that it was read from: the configuration, any description with its bases, and any
    /// region list.
    pub fn inputs(&self) -> Vec<PathBuf> {
        let plan = &self.design.plan;
        let named = plan.config.files().map(|(_, file)| &file.path);
        let all = self.path.iter().chain(named).chain(described::bases(&plan.sensor));
        let mut paths: Vec<_> = all.cloned().collect();
        paths.dedup();
        paths
    }

    /// What is allowed but has a cost, such as a pulse shorter than the datasheet's typical one.
    pub fn warnings(&self) -> Vec<String> {
        self.design.plan.warnings.iter().map(ToString::to_string).collect()
    }

    /// The achieved time from one frame to the next in seconds, or for a line sensor from one line.
    pub fn frame_period_s(&self) -> f64 {
        let plan = &self.design.plan;
        plan.clock.duration(plan.pace().achieved).as_f64()
    }

    /// The achieved exposure in seconds. `None` in a mode that collects no light.
    pub fn exposure_s(&self) -> Option<f64> {
        let plan = &self.design.plan;
        plan.frame.exposure.as_ref().map(|exposure| plan.clock.duration(exposure.achieved).as_f64())
    }

    /// Runs the design against the sensor's model. A run that goes wrong is no error: see
    /// [`Outcome::failures`].
    pub fn simulate(&self, simulation: Simulation<'_>) -> Result<Outcome, Error> {
        described::need_in(&self.design.plan, &[Part::Charge]).map_err(Error::of)?;
        let mut warnings = Vec::new();
        let verdict = simulation.run(&self.design, &mut warnings).map_err(Error)?;
        let mut outcome = Outcome::new(&self.design, &verdict);
        outcome.warnings.extend(warnings);
        Ok(outcome)
    }

    /// The core as one Verilog-2005 file, whose top module is `name`.
    pub fn verilog(&self, name: &str) -> Result<String, Error> {
        let netlist = self.design.netlist().map_err(Error)?;
        Ok(sources::core(&checked(name)?, &self.design, &netlist))
    }

    /// Writes what `pixseq generate` does into `folder`, all or nothing, and gives the paths. The
    /// first is the core, `<name>.v`.
    ///
    /// It is an error, and nothing is written, if a file in `folder` has been edited since an
    /// earlier call wrote it. Delete that file to have it written again.
    pub fn generate(&self, name: &str, folder: impl AsRef<Path>) -> Result<Vec<PathBuf>, Error> {
        let (name, netlist) = (checked(name)?, self.design.netlist().map_err(Error)?);
        let files = Files::of(&name, &self.design, &netlist, None);
        files.and_then(|files| files.publish(folder.as_ref())).map_err(Error)
    }
}

fn checked(name: &str) -> Result<String, Error> {
    sources::module_name(name).map_err(|fix| Error(anyhow!("{name:?} is no module name: {fix}")))
}
