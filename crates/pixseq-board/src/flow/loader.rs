//! Loading a bitstream with openFPGALoader.

use std::io::{Read, Write};
use std::path::Path;
use std::process::{Command, Stdio};

use anyhow::{Context, Result, ensure};

use super::tools::{self, Tool};
use crate::{Board, Family};

/// Where openFPGALoader puts a bitstream.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Memory {
    /// The board's flash, from which the FPGA configures at every power-on.
    Flash,
    /// The FPGA's own configuration memory, which keeps it until the power goes.
    Sram,
}

impl Memory {
    /// On a board with an FPGA of `family`.
    pub fn of(family: Family) -> Self {
        if family == Family::Ice40 { Self::Flash } else { Self::Sram }
    }
}

/// Whether the FPGA took a bitstream.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Configured {
    /// The loader saw that it did.
    Yes,
    /// The loader reported a failed step, in spite of its exit status.
    No,
    /// The loader did not report on an iCE40's CDONE pin.
    Unknown,
}

impl Configured {
    /// Judges by what a loader `said` before it exited with status 0. For an iCE40, openFPGALoader
    /// exits with 0 even after printing "Wait for CDONE FAIL".
    fn from_output(said: &str, family: Family) -> Self {
        let ends_in =
            |line: &str, word| line.trim_end().trim_end_matches("\x1b[0m").ends_with(word);
        let is_done = |line: &str| {
            line.rsplit_once("CDONE").is_some_and(|(_, outcome)| ends_in(outcome, "DONE"))
        };
        if said.lines().any(|line| ends_in(line, "FAIL")) {
            Self::No
        } else if family != Family::Ice40 || said.lines().any(is_done) {
            Self::Yes
        } else {
            Self::Unknown
        }
    }
}

/// openFPGALoader, for one board.
pub struct Loader {
    tool: Tool,
    board: String,
    family: Family,
}

impl Loader {
    /// Finds the loader for `board`. Call this first, so that a missing tool is reported before a
    /// long build.
    pub fn new(board: &Board) -> Result<Self> {
        let name = board.loader.clone().with_context(|| {
            format!(
                "{} has no `loader`; add its name from `openFPGALoader --list-boards`",
                board.name
            )
        })?;
        Ok(Self { tool: Tool::find(tools::LOADER)?, board: name, family: board.fpga.family })
    }

    /// Loads `bitstream`. What the loader prints goes to standard error as it comes.
    pub fn program(&self, bitstream: &Path) -> Result<Configured> {
        // Both streams share one pipe, because the loader prints a step's name on one and its
        // failure on the other.
        let (mut output, writer) = std::io::pipe()?;
        let loader = Command::new(&self.tool.path)
            .args(["--board", &self.board])
            .arg(std::path::absolute(bitstream)?)
            .stdin(Stdio::null())
            .stdout(writer.try_clone()?)
            .stderr(writer)
            .spawn();
        let mut loader = loader.with_context(|| format!("cannot run {:?}", self.tool.path))?;
        let (mut said, mut buffer) = (Vec::new(), [0; 1024]);
        while let Ok(count @ 1..) = output.read(&mut buffer) {
            _ = std::io::stderr().write_all(&buffer[..count]);
            said.extend(&buffer[..count]);
        }
        drop(output);
        let status = loader.wait()?;
        ensure!(status.success(), "`{}` failed ({status}); {bitstream:?} is built", self.tool.name);
        Ok(Configured::from_output(&String::from_utf8_lossy(&said), self.family))
    }
}
