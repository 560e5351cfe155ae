//! Reads and writes the PNG and FITS files of pixseq.
//!
//! In both formats the first stored row is y = 0, so a FITS viewer, which draws that row at the
//! bottom, shows an image the other way up from a PNG viewer.
//!
//! Internal to pixseq: only what the `pixseq` crate exports is a stable interface.

mod card;
mod error;
mod fits;
mod format;
mod picture;
mod png;

use std::collections::BTreeMap;
use std::fs::File;
use std::io::{Cursor, Read, Write};
use std::path::Path;

use flate2::read::MultiGzDecoder;

pub use card::{Card, Value};
pub use error::{Error, Problem};
pub use format::Format;
pub use picture::{MAX_PIXELS, Picture};

/// The largest file that [`read`] takes: room for [`MAX_PIXELS`] of eight bytes each.
pub const MAX_FILE_BYTES: u64 = 1 << 30;

/// Reads a scene from a PNG or FITS file, whatever its name. It may be gzipped.
///
/// PNG values are scaled to 0..=65535, colour becomes luminance and alpha is ignored. From a FITS
/// file comes the first two-dimensional image, with BSCALE and BZERO applied. A pixel that is
/// negative, NaN or BLANK becomes 0, as sky subtraction and masks leave such pixels.
pub fn read(path: &Path) -> Result<Picture, Error> {
    load(path, Wanted { in_colour: false, is_lenient: true }).map(|(picture, _)| picture)
}

/// As [`read`], but a colour PNG or a FITS cube of three images keeps its three planes.
pub fn read_colour(path: &Path) -> Result<Picture, Error> {
    load(path, Wanted { in_colour: true, is_lenient: true }).map(|(picture, _)| picture)
}

/// As [`read_colour`], with the cards of a FITS file's first header that are numbers. It is for
/// calibration frames, so a pixel that is negative or undefined is refused.
pub fn read_with_numbers(path: &Path) -> Result<(Picture, BTreeMap<String, f64>), Error> {
    load(path, Wanted { in_colour: true, is_lenient: false })
}

#[derive(Clone, Copy)]
struct Wanted {
    in_colour: bool,
    /// Negative and undefined pixels become 0.
    is_lenient: bool,
}

fn load(path: &Path, wanted: Wanted) -> Result<(Picture, BTreeMap<String, f64>), Error> {
    let decode = |(format, bytes): (Format, Vec<u8>)| match format {
        Format::Png => Ok((png::decode(&bytes, wanted.in_colour)?, BTreeMap::new())),
        Format::Fits => Ok((fits::decode(&bytes, wanted)?, fits::numbers(&bytes))),
    };
    contents(path)
        .and_then(decode)
        .map_err(|problem| Error::Read { path: path.to_owned(), problem })
}

fn contents(path: &Path) -> Result<(Format, Vec<u8>), Problem> {
    let signature = |file: &mut dyn Read| {
        let mut bytes = Vec::new();
        file.take(Format::SIGNATURE_BYTES).read_to_end(&mut bytes).map(|_| bytes)
    };
    let mut file = File::open(path)?;
    let (length, mut bytes) = (file.metadata()?.len(), signature(&mut file)?);
    let mut file: Box<dyn Read> = Box::new(file);
    if bytes.starts_with(&[0x1f, 0x8b]) {
        file = Box::new(MultiGzDecoder::new(Cursor::new(bytes).chain(file)));
        bytes = signature(&mut file)?;
    }
    let format = Format::from_signature(&bytes).ok_or(Problem::UnknownFormat)?;
    if length > MAX_FILE_BYTES {
        return Err(Problem::FileTooLarge { bytes: length });
    }
    // A pipe has no length to check beforehand, and nor has what a file unpacks to.
    file.take(MAX_FILE_BYTES).read_to_end(&mut bytes)?;
    Ok((format, bytes))
}

/// Writes `pixels`, row by row from y = 0, as a 16-bit image: one plane of grey, or a red, a green
/// and a blue one. The same arguments give the same bytes.
pub fn write(
    out: &mut dyn Write,
    format: Format,
    width: u32,
    height: u32,
    pixels: &[u16],
    cards: &[Card],
) -> Result<(), Error> {
    check(width, height, pixels, cards)?;
    match format {
        Format::Png => png::encode(out, width, height, pixels, cards),
        Format::Fits => fits::encode(out, width, height, pixels, cards),
    }
    .map_err(Error::Write)
}

/// Writes `picture` as a FITS image of 32-bit floats.
pub fn write_floats(out: &mut dyn Write, picture: &Picture, cards: &[Card]) -> Result<(), Error> {
    check(picture.width, picture.height, &picture.values, cards)?;
    fits::encode_floats(out, picture, cards).map_err(Error::Write)
}

/// Starts a FITS file of several images, which [`write_extension`] adds.
pub fn write_primary(out: &mut dyn Write, cards: &[Card]) -> Result<(), Error> {
    card::check(cards)?;
    fits::encode_empty_primary(out, cards).map_err(Error::Write)
}

/// Adds an image to a FITS file. The arguments are as for [`write()`].
pub fn write_extension(
    out: &mut dyn Write,
    width: u32,
    height: u32,
    pixels: &[u16],
    cards: &[Card],
) -> Result<(), Error> {
    check(width, height, pixels, cards)?;
    fits::encode_extension(out, width, height, pixels, cards).map_err(Error::Write)
}

fn check<T>(width: u32, height: u32, pixels: &[T], cards: &[Card]) -> Result<(), Error> {
    let plane = u64::from(width) * u64::from(height);
    if pixels.is_empty()
        || ![Some(plane), plane.checked_mul(3)].contains(&Some(pixels.len() as u64))
    {
        return Err(Error::Shape { width, height, pixels: pixels.len() });
    }
    card::check(cards)
}
