//! A file that a configuration names.

use std::path::PathBuf;

use crate::{Diagnostic, Place, decode, read_up_to};

/// The text of a file that a key of kind [`Kind::File`](super::Kind::File) names. The sensor whose
/// key it is parses the text.
#[derive(Debug)]
pub struct Attachment {
    /// The file as it was opened.
    pub path: PathBuf,
    /// Its contents, decoded.
    pub text: String,
}

impl Attachment {
    /// The largest file that is read.
    pub const MAX_BYTES: u64 = 16 << 20;

    /// Reads the file at `path`, which was named at `place`.
    pub(super) fn read(path: PathBuf, place: &Place) -> Result<Self, Diagnostic> {
        let bytes = read_up_to(&path, Self::MAX_BYTES).map_err(|error| {
            let fix = "give the path from the configuration file, or on the command line from here";
            Diagnostic::unreadable(place.clone(), format!("cannot read {path:?}: {error}"), fix)
        })?;
        Self::decode(path, &bytes)
    }

    /// The file at `path`, whose contents are `bytes`.
    pub fn decode(path: PathBuf, bytes: &[u8]) -> Result<Self, Diagnostic> {
        Ok(Self { text: decode(&path.display().to_string(), bytes, Self::MAX_BYTES)?, path })
    }
}
