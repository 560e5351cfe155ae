//! Makes runs that change the same folder take turns.

use std::collections::BTreeSet;
use std::fs::{self, File, TryLockError};
use std::io;
use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::{Result, ensure};

use crate::{output, progress};

/// How often a waiting run tries again, and looks for Ctrl-C.
const RETRY: Duration = Duration::from_millis(10);
/// After this many tries, a run tells the user that it is waiting.
const PATIENCE: u32 = 200;

/// The right to change some folders. The system takes it back when this is dropped or the process
/// ends, however it ends, so no lock is ever left behind.
pub struct Lock {
    _held: Vec<File>,
}

/// The file that is locked for `folder`: the folder itself.
#[cfg(unix)]
fn handle(folder: &Path) -> io::Result<File> {
    File::open(folder)
}

/// The file that is locked for `folder`: a temporary file, because Windows cannot lock a folder.
#[cfg(not(unix))]
fn handle(folder: &Path) -> io::Result<File> {
    use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};

    let name = BuildHasherDefault::<DefaultHasher>::default().hash_one(folder);
    let path = std::env::temp_dir().join(format!("pixseq-{name:016x}.lock"));
    File::options().write(true).create(true).truncate(false).open(path)
}

/// Waits for `folder`. Gives `None`, with a warning, if it cannot be locked at all.
fn wait_for(folder: &Path) -> Result<Option<File>> {
    let go_without = |error: io::Error| {
        output::tell(&format_args!(
            "warning: cannot lock {folder:?}, so let no other run write there now: {error}"
        ));
        Ok(None)
    };
    let file = match handle(folder) {
        Ok(file) => file,
        Err(error) => return go_without(error),
    };
    let mut tries = 0;
    loop {
        match file.try_lock() {
            Ok(()) => return Ok(Some(file)),
            Err(TryLockError::Error(error)) => return go_without(error),
            Err(TryLockError::WouldBlock) => tries += 1,
        }
        if tries == PATIENCE {
            output::tell(&format_args!("waiting for another process to unlock {folder:?}"));
        }
        ensure!(!progress::is_interrupted(), "interrupted");
        std::thread::sleep(RETRY);
    }
}

impl Lock {
    /// Waits for each of `folders` that exists. Every run takes them in one order, so no two can
    /// wait for each other.
    pub fn folders<'a>(folders: impl IntoIterator<Item = &'a Path>) -> Result<Self> {
        let folders: BTreeSet<PathBuf> = folders.into_iter().flat_map(fs::canonicalize).collect();
        let held = folders.iter().filter_map(|folder| wait_for(folder).transpose());
        Ok(Self { _held: held.collect::<Result<_>>()? })
    }

    /// Waits for the folder that holds `file`, or the file that it links to.
    pub fn around(file: &Path) -> Result<Self> {
        Self::folders(output::real_path(file).ok().as_deref().and_then(Path::parent))
    }
}
