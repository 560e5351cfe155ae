//! What can go wrong, in words for the user.

use std::io;
use std::path::PathBuf;

use crate::{MAX_FILE_BYTES, MAX_PIXELS};

/// A failure to read or write an image.
#[derive(Debug, thiserror::Error)]
pub enum Error {
    /// A file could not be read as a picture.
    #[error("{}: {problem}", path.display())]
    Read {
        /// The file.
        path: PathBuf,
        /// What is wrong with it.
        problem: Problem,
    },
    /// The destination refused the bytes.
    #[error("cannot write the image: {0}")]
    Write(io::Error),
    /// The pixels to write do not fill the size given.
    #[error("{pixels} pixels do not make an image of {width} x {height}")]
    #[allow(missing_docs)]
    Shape { width: u32, height: u32, pixels: usize },
    /// A card cannot go in a header.
    #[error("header card {key:?} {reason}")]
    #[allow(missing_docs)]
    Card { key: &'static str, reason: &'static str },
}

/// Why a file could not be read. HDUs and pixels are counted from zero.
#[derive(Debug, thiserror::Error)]
#[allow(missing_docs, reason = "the messages say it all")]
pub enum Problem {
    #[error(transparent)]
    Io(#[from] io::Error),
    #[error("not a PNG or FITS file")]
    UnknownFormat,
    #[error("the file has {bytes} bytes; the limit is {MAX_FILE_BYTES}")]
    FileTooLarge { bytes: u64 },
    #[error("the image is {width} x {height} pixels; it must have 1 to {MAX_PIXELS} in all")]
    Size { width: u64, height: u64 },
    #[error("damaged or truncated PNG: {0}")]
    DamagedPng(String),
    #[error("damaged or truncated FITS in HDU {hdu}: {reason}")]
    DamagedFits { hdu: usize, reason: String },
    #[error("no HDU holds a two-dimensional image")]
    NoImage,
    #[error("HDU {hdu} is a cube with axes {axes:?}; save one plane of it as a 2-D image")]
    Cube { hdu: usize, axes: Vec<usize> },
    #[error("HDU {hdu} is tile-compressed; unpack the file first, for example with funpack")]
    Compressed { hdu: usize },
    #[error(
        "the pixel at x = {x}, y = {y} of HDU {hdu} is {value:?}; values must be from 0 to {:e}",
        f32::MAX
    )]
    Value { hdu: usize, x: usize, y: usize, value: f64 },
}
