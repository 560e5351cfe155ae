//! FITS files.

use std::collections::BTreeMap;
use std::io::{self, Write};

use fitsio_pure::block::padded_byte_len;
use fitsio_pure::extension::ExtensionType;
use fitsio_pure::hdu::{Hdu, HduInfo};
use fitsio_pure::image::ImageData;
use fitsio_pure::value::Value as FitsValue;
use fitsio_pure::{extension, header, image, primary};

use crate::card::printable;
use crate::picture::checked_size;
use crate::{Card, Picture, Problem, Value, Wanted};

/// FITS has no unsigned 16-bit type; by convention it is a signed one with this BZERO.
const UNSIGNED_ZERO: u16 = 32_768;
/// The most axes that the FITS standard allows.
const MAX_AXES: i64 = 999;
/// The longest quoted string that fits on one card.
const CARD_TEXT: usize = 68;

pub(crate) fn decode(bytes: &[u8], wanted: Wanted) -> Result<Picture, Problem> {
    let mut cube = None;
    let (mut index, mut start) = (0, 0);
    // Special records or padding may follow the last HDU.
    while index == 0 || bytes.get(start..).is_some_and(|rest| rest.starts_with(b"XTENSION")) {
        let hdu = parse_hdu(bytes, start).map_err(|reason| damaged(index, reason))?;
        match &hdu.info {
            HduInfo::Primary { naxes, .. } | HduInfo::Image { naxes, .. } => match naxes[..] {
                [] | [_] => {}
                _ if naxes.contains(&0) => {}
                // Some tools keep further axes of length 1 for wavelength or polarisation.
                [width, height, ref rest @ ..] if rest.iter().all(|&length| length == 1) => {
                    let size = checked_size(width as u64, height as u64)?;
                    return picture(bytes, index, &hdu, size, 1, wanted);
                }
                [width, height, 3] if wanted.in_colour => {
                    let size = checked_size(width as u64, height as u64)?;
                    return picture(bytes, index, &hdu, size, 3, wanted);
                }
                _ => cube = cube.or(Some(Problem::Cube { hdu: index, axes: naxes.clone() })),
            },
            HduInfo::CompressedImage { .. } => return Err(Problem::Compressed { hdu: index }),
            _ => {}
        }
        check_complete(bytes, index, &hdu)?;
        (index, start) = (index + 1, hdu.data_start + padded_byte_len(hdu.data_len));
    }
    Err(cube.unwrap_or(Problem::NoImage))
}

fn damaged(hdu: usize, reason: impl ToString) -> Problem {
    Problem::DamagedFits { hdu, reason: reason.to_string() }
}

/// The library trusts a header's counts, so they are checked before it allocates by them.
fn parse_hdu(bytes: &[u8], start: usize) -> Result<Hdu, Box<dyn std::error::Error>> {
    let length = header::header_byte_len(&bytes[start..])?;
    let cards = header::parse_header_blocks(&bytes[start..start + length])?;
    for card in &cards {
        match (card.keyword_str(), &card.value) {
            (key @ ("NAXIS" | "ZNAXIS"), Some(FitsValue::Integer(count)))
                if !(0..=MAX_AXES).contains(count) =>
            {
                return Err(format!("{key} is {count}; it must be from 0 to {MAX_AXES}").into());
            }
            (key, Some(FitsValue::Integer(count @ ..0))) if key.starts_with("NAXIS") => {
                return Err(format!("{key} is {count}; it must be 0 or more").into());
            }
            ("BSCALE" | "BZERO", Some(FitsValue::Integer(_) | FitsValue::Float(_))) => {}
            (key @ ("BSCALE" | "BZERO"), _) => return Err(format!("{key} is not a number").into()),
            _ => {}
        }
    }
    Ok(Hdu::from_cards(cards, start, start + length)?)
}

fn check_complete(bytes: &[u8], index: usize, hdu: &Hdu) -> Result<(), Problem> {
    let (present, needed) = (bytes.len() - hdu.data_start, hdu.data_len);
    if present < needed {
        return Err(damaged(index, format!("only {present} of its {needed} data bytes are there")));
    }
    Ok(())
}

fn picture(
    bytes: &[u8],
    index: usize,
    hdu: &Hdu,
    size: (u32, u32),
    planes: usize,
    wanted: Wanted,
) -> Result<Picture, Problem> {
    check_complete(bytes, index, hdu)?;
    let (width, height) = size;
    let mut values = physical_values(bytes, hdu).map_err(|error| damaged(index, error))?;
    if values.len() != planes * width as usize * height as usize {
        return Err(damaged(index, "an image must have PCOUNT = 0 and GCOUNT = 1"));
    }
    let unlit =
        values.iter_mut().filter(|value| wanted.is_lenient && (value.is_nan() || **value < 0.0));
    let zeroed = unlit.map(|value| *value = 0.0).count();
    let usable = 0.0..=f64::from(f32::MAX);
    if let Some(at) = values.iter().position(|value| !usable.contains(value)) {
        let (x, y) = (at % width as usize, at / width as usize % height as usize);
        return Err(Problem::Value { hdu: index, x, y, value: values[at] });
    }
    Ok(Picture {
        width,
        height,
        values: values.iter().map(|&value| value as f32).collect(),
        zeroed,
    })
}

fn physical_values(bytes: &[u8], hdu: &Hdu) -> fitsio_pure::Result<Vec<f64>> {
    // Unsigned 64-bit data has a BZERO of 2^63. Added as a float, it would swallow the low 10 bits.
    if image::extract_bscale_bzero(&hdu.cards) == (1.0, -(i64::MIN as f64))
        && let ImageData::I64(stored) = image::read_image_data(bytes, hdu)?
    {
        let blank = image::extract_blank(&hdu.cards);
        let value =
            |&n: &i64| if Some(n) == blank { f64::NAN } else { n.abs_diff(i64::MIN) as f64 };
        return Ok(stored.iter().map(value).collect());
    }
    image::read_image_physical(bytes, hdu)
}

pub(crate) fn encode(
    out: &mut dyn Write,
    width: u32,
    height: u32,
    pixels: &[u16],
    cards: &[Card],
) -> io::Result<()> {
    let start = primary::build_primary_header(16, &axes(width, height, pixels));
    write_image(out, start, pixels, cards)?;
    out.flush()
}

/// The start of a file whose images are all in extensions.
pub(crate) fn encode_empty_primary(out: &mut dyn Write, cards: &[Card]) -> io::Result<()> {
    let start = primary::build_primary_header(16, &[]);
    let extend = Card { key: "EXTEND", value: Value::Bool(true), comment: "extensions follow" };
    out.write_all(&header_bytes(start, vec![extend], cards).map_err(io::Error::other)?)
}

pub(crate) fn encode_extension(
    out: &mut dyn Write,
    width: u32,
    height: u32,
    pixels: &[u16],
    cards: &[Card],
) -> io::Result<()> {
    let start = extension::build_extension_header(
        ExtensionType::Image,
        16,
        &axes(width, height, pixels),
        0,
        1,
    );
    write_image(out, start, pixels, cards)
}

/// Colour is a third axis.
fn axes<T>(width: u32, height: u32, pixels: &[T]) -> Vec<usize> {
    let planes = pixels.len() / (width as usize * height as usize);
    [width as usize, height as usize].into_iter().chain((planes > 1).then_some(planes)).collect()
}

/// The cards that must open a header.
type Start = fitsio_pure::Result<Vec<header::Card>>;

fn write_image(
    out: &mut dyn Write,
    start: Start,
    pixels: &[u16],
    cards: &[Card],
) -> io::Result<()> {
    let card = |key, value, comment| Card { key, value, comment };
    let layout = vec![
        card("BSCALE", Value::Int(1), "stored values are not scaled"),
        card("BZERO", Value::Int(UNSIGNED_ZERO.into()), "offset for unsigned 16-bit values"),
    ];
    out.write_all(&header_bytes(start, layout, cards).map_err(io::Error::other)?)?;
    write_data(out, pixels, |pixel| pixel.wrapping_sub(UNSIGNED_ZERO).to_be_bytes())
}

/// Writes `values` a piece at a time, so that no copy of a whole image is made, and fills up the
/// last block.
fn write_data<T: Copy, const N: usize>(
    out: &mut dyn Write,
    values: &[T],
    stored: impl Fn(T) -> [u8; N],
) -> io::Result<()> {
    let mut piece = Vec::new();
    for values in values.chunks(1 << 16) {
        piece.clear();
        piece.extend(values.iter().map(|&value| stored(value)));
        out.write_all(piece.as_flattened())?;
    }
    let length = N * values.len();
    out.write_all(&vec![0; padded_byte_len(length) - length])
}

pub(crate) fn encode_floats(
    out: &mut dyn Write,
    picture: &Picture,
    cards: &[Card],
) -> io::Result<()> {
    let axes = axes(picture.width, picture.height, &picture.values);
    let start = primary::build_primary_header(-32, &axes);
    out.write_all(&header_bytes(start, Vec::new(), cards).map_err(io::Error::other)?)?;
    write_data(out, &picture.values, f32::to_be_bytes)?;
    out.flush()
}

/// The cards of the first header that are numbers.
pub(crate) fn numbers(bytes: &[u8]) -> BTreeMap<String, f64> {
    let cards = parse_hdu(bytes, 0).map_or(Vec::new(), |hdu| hdu.cards);
    let number = |card: &header::Card| match card.value {
        Some(FitsValue::Integer(value)) => Some((card.keyword_str().to_owned(), value as f64)),
        Some(FitsValue::Float(value)) => Some((card.keyword_str().to_owned(), value)),
        _ => None,
    };
    cards.iter().filter_map(number).collect()
}

fn header_bytes(
    start: Start,
    mut layout: Vec<Card>,
    cards: &[Card],
) -> fitsio_pure::Result<Vec<u8>> {
    if cards.iter().any(|card| needs_continuation(&card.value)) {
        layout.push(Card {
            key: "LONGSTRN",
            value: Value::Text("OGIP 1.0".into()),
            comment: "strings may CONTINUE",
        });
    }
    let mut all = start?;
    for Card { key, value, comment } in layout.iter().chain(cards) {
        let value = match value {
            Value::Int(value) => FitsValue::Integer(*value),
            Value::Float(value) => FitsValue::Float(*value),
            Value::Text(text) => FitsValue::String(printable(text)),
            Value::Bool(value) => FitsValue::Logical(*value),
        };
        let comment = (!comment.is_empty()).then(|| printable(comment));
        all.push(header::Card { comment, ..header::Card::new(key, value)? });
    }
    header::serialize_header(&all)
}

fn needs_continuation(value: &Value) -> bool {
    // A quote is stored as two.
    matches!(value, Value::Text(text) if printable(text).replace('\'', "''").len() > CARD_TEXT)
}
