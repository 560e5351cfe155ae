//! Files that appear whole or not at all.

use std::fmt::Display;
use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use tempfile::TempPath;

use crate::lock::Lock;
use crate::progress;

/// Prints a line on standard error. Unlike `eprintln!`, it does not panic if that is closed.
pub fn tell(message: &dyn Display) {
    _ = writeln!(io::stderr(), "{message}");
}

pub fn warn(message: impl Display) {
    tell(&format_args!("warning: {message}"));
}

/// A file that is being written beside its place. Dropped, it leaves nothing.
pub struct Draft {
    path: PathBuf,
    file: BufWriter<File>,
    /// `None` for a device or pipe, which is written directly.
    temporary: Option<TempPath>,
}

pub fn cannot_write(path: &Path) -> String {
    format!("cannot write {path:?}")
}

/// The file that `path` leads to, which need not exist.
pub fn real_path(path: &Path) -> io::Result<PathBuf> {
    fs::canonicalize(path).or_else(|_| std::path::absolute(path))
}

impl Draft {
    /// Starts a file for `path`, making its folder if need be.
    pub fn new(path: &Path) -> Result<Self> {
        progress::catch_interrupts();
        Self::open(path).with_context(|| cannot_write(path))
    }

    fn open(path: &Path) -> Result<Self> {
        let existing = fs::metadata(path).ok();
        if existing.as_ref().is_some_and(|existing| !existing.is_file()) {
            let file = BufWriter::new(File::options().write(true).open(path)?);
            return Ok(Self { path: path.to_owned(), file, temporary: None });
        }
        // A link stays a link, and the file behind it is replaced.
        let path = real_path(path)?;
        let folder = path.parent().context("it is not a file's name")?;
        fs::create_dir_all(folder)?;
        // The default would be a file that only its owner can read.
        let create = |path: &Path| File::options().write(true).create_new(true).open(path);
        let (file, temporary) =
            tempfile::Builder::new().prefix(".pixseq-").make_in(folder, create)?.into_parts();
        if let Some(existing) = existing {
            ensure!(!existing.permissions().readonly(), "it is read-only");
            file.set_permissions(existing.permissions())?;
        }
        Ok(Self { path, file: BufWriter::with_capacity(1 << 16, file), temporary: Some(temporary) })
    }

    /// A draft that holds `contents`.
    pub fn with(path: &Path, contents: &[u8]) -> Result<Self> {
        let mut draft = Self::new(path)?;
        draft.write_all(contents)?;
        Ok(draft)
    }

    /// Puts this file in place by itself, even after Ctrl-C.
    pub fn keep(mut self) -> Result<()> {
        self.flush()?;
        let Some(temporary) = self.temporary else { return Ok(()) };
        let outcome = temporary.persist(&self.path).map_err(|error| error.error);
        outcome.with_context(|| cannot_write(&self.path))
    }

    fn named(&self, error: &io::Error) -> io::Error {
        io::Error::new(error.kind(), format!("{}: {error}", cannot_write(&self.path)))
    }
}

impl Write for Draft {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.file.write(bytes).map_err(|error| self.named(&error))
    }

    fn flush(&mut self) -> io::Result<()> {
        self.file.flush().map_err(|error| self.named(&error))
    }
}

/// Writes `contents` to `path`, which must be new unless the user gave `--force`.
pub fn create(path: &Path, contents: &[u8], force: bool) -> Result<()> {
    // Starting the draft creates the folder, which is then locked. Of two runs at once, only the
    // first finds no file there.
    let draft = Draft::with(path, contents)?;
    let lock = Lock::around(path)?;
    ensure!(
        force || !path.is_file(),
        "{path:?} exists; choose another name, or replace it with --force"
    );
    publish_holding(&lock, vec![draft])
}

/// How a file at `output` names `path`. It makes the folder of that file, if need be.
pub fn way_to(path: &Path, output: Option<&Path>) -> Result<String> {
    let folder = output.and_then(Path::parent);
    if let Some(folder) = folder.filter(|folder| !folder.exists()) {
        fs::create_dir_all(folder).with_context(|| cannot_write(folder))?;
    }
    let way = folder.and_then(|folder| pixseq_plan::seen_from(folder, path));
    Ok(way.unwrap_or(path.display().to_string()))
}

/// Puts `drafts` in place, once every one of them has been written out. No other run's files come
/// between them.
pub fn publish(drafts: impl IntoIterator<Item = Draft>) -> Result<()> {
    let drafts: Vec<_> = drafts.into_iter().collect();
    let files = drafts.iter().filter(|draft| draft.temporary.is_some());
    let lock = Lock::folders(files.filter_map(|draft| draft.path.parent()))?;
    publish_holding(&lock, drafts)
}

/// [`publish`], for a caller that has locked the folder to look at it first.
pub fn publish_holding(_lock: &Lock, mut drafts: Vec<Draft>) -> Result<()> {
    drafts.iter_mut().try_for_each(Draft::flush)?;
    ensure!(!progress::is_interrupted(), "interrupted");
    drafts.into_iter().try_for_each(Draft::keep)
}
