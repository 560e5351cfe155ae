//! Telling the two file formats apart.

use std::path::Path;

/// An image file format.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    /// Portable Network Graphics.
    Png,
    /// The Flexible Image Transport System.
    Fits,
}

impl Format {
    pub(crate) const SIGNATURE_BYTES: u64 = 8;

    /// The format that a name ending in `.png`, `.fits`, `.fit` or `.fts` asks for, in any case.
    pub fn from_path(path: &Path) -> Option<Self> {
        match path.extension()?.to_ascii_lowercase().to_str()? {
            "png" => Some(Self::Png),
            "fits" | "fit" | "fts" => Some(Self::Fits),
            _ => None,
        }
    }

    pub(crate) fn from_signature(first_bytes: &[u8]) -> Option<Self> {
        match first_bytes {
            b"\x89PNG\r\n\x1a\n" => Some(Self::Png),
            b"SIMPLE  " => Some(Self::Fits),
            _ => None,
        }
    }
}
