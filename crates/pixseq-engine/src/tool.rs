//! Running outside tools.

use std::io::ErrorKind;
use std::ops::Range;
use std::path::Path;
use std::process::Command;

use pixseq_netlist::Port;
use tempfile::TempDir;

use crate::Error;

/// How many lines from the end of a failed tool's output are shown.
const LINES_SHOWN: usize = 20;

pub(crate) fn file_error(path: &Path, problem: impl ToString) -> Error {
    Error::File { path: path.display().to_string(), problem: problem.to_string() }
}

/// The connections of an instance of a core, where the net `pN` stands for the port at position N.
pub(crate) fn connections(ports: &[Port]) -> String {
    let connect = |parts: Range<usize>| {
        let nets: Vec<_> = parts.clone().rev().map(|part| format!("p{part}")).collect();
        format!(", .{}({{{}}})", ports[parts.start].name, nets.join(", "))
    };
    std::iter::once(".clk(clk)".to_owned()).chain(Port::groups(ports).map(connect)).collect()
}

/// A folder that holds `files`, and is removed when it is dropped.
pub(crate) fn workspace(files: &[(&str, &str)]) -> Result<TempDir, Error> {
    let folder = TempDir::with_prefix("pixseq-")
        .map_err(|error| file_error(&std::env::temp_dir(), error))?;
    for (name, text) in files {
        let path = folder.path().join(name);
        std::fs::write(&path, text).map_err(|error| file_error(&path, error))?;
    }
    Ok(folder)
}

/// Copies the file `built` to `path` in a cache, where it appears whole or not at all.
pub(crate) fn keep(built: &Path, path: &Path) -> Result<(), Error> {
    let cache = path.parent().unwrap_or(path);
    std::fs::create_dir_all(cache).map_err(|error| file_error(cache, error))?;
    let copy = || {
        let copy = tempfile::NamedTempFile::new_in(cache)?;
        std::fs::copy(built, &copy)?;
        copy.persist(path).map(drop).map_err(|error| error.error)
    };
    copy().map_err(|error| file_error(path, error))
}

/// Runs `command`, from the Debian package `package`, and returns its standard output.
pub(crate) fn run(command: &mut Command, package: &'static str) -> Result<String, Error> {
    let tool = command.get_program().to_string_lossy().into_owned();
    match command.output() {
        Err(error) if error.kind() == ErrorKind::NotFound => {
            Err(Error::MissingTool { tool, package })
        }
        Err(error) => Err(Error::Tool { tool, output: error.to_string() }),
        Ok(output) if output.status.success() => {
            Ok(String::from_utf8_lossy(&output.stdout).into_owned())
        }
        Ok(output) => {
            let said = String::from_utf8_lossy(&output.stderr);
            let lines: Vec<_> = said.lines().collect();
            let end = lines[lines.len().saturating_sub(LINES_SHOWN)..].join("\n");
            Err(Error::Tool { tool, output: format!("{}\n{end}", output.status) })
        }
    }
}
