//! Reading and writing through real files.

mod damage;
mod read_fits;
mod read_png;
mod write;

use pixseq_image::{Card, Format, Picture};

/// Reads `bytes` from a file whose name hides its format. An error must start with that name,
/// and comes back without it.
fn read(bytes: &[u8]) -> Result<Picture, String> {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, bytes).unwrap();
    pixseq_image::read(file.path()).map_err(|error| {
        let name = format!("{}: ", file.path().display());
        error.to_string().strip_prefix(&name).expect("the error names the file").to_owned()
    })
}

const PIXELS: [u16; 6] = [0, 1, 32_767, 32_768, 258, 65_535];

/// [`PIXELS`] as a file of 3 × 2.
fn written(format: Format, cards: &[Card]) -> Vec<u8> {
    let mut bytes = Vec::new();
    pixseq_image::write(&mut bytes, format, 3, 2, &PIXELS, cards).unwrap();
    bytes
}

/// An HDU laid out as the FITS standard says, from cards such as `"BITPIX=8 NAXIS=0"`.
fn hdu(cards: &str, data: &[u8]) -> Vec<u8> {
    let mut bytes = Vec::new();
    for (key, value) in cards.split(' ').map(|card| card.split_once('=').unwrap()) {
        let value = if value.starts_with('\'') { value.into() } else { format!("{value:>20}") };
        bytes.extend(format!("{key:8}= {value:70}").bytes());
    }
    bytes.extend(b"END");
    bytes.resize(bytes.len().next_multiple_of(2880), b' ');
    bytes.extend(data);
    bytes.resize(bytes.len().next_multiple_of(2880), 0);
    bytes
}
