use std::io::Cursor;
use std::path::Path;

use fitsio_pure::value::Value as FitsValue;
use pixseq_image::{Card, Format, Picture, Value};

use crate::{PIXELS, read, written};

const FORMATS: [Format; 2] = [Format::Png, Format::Fits];

fn card(key: &'static str, value: Value) -> Card {
    Card { key, value, comment: "[µs] a comment" }
}

/// `value` after a trip through a FITS header, which must be printable ASCII throughout.
fn through_fits(value: Value) -> FitsValue {
    let bytes = written(Format::Fits, &[card("KEY", value)]);
    assert!(bytes[..bytes.len() - 2880].iter().all(|byte| (b' '..=b'~').contains(byte)));
    let cards = fitsio_pure::header::parse_header_blocks(&bytes).unwrap();
    cards.into_iter().find(|card| card.keyword_str() == "KEY").unwrap().value.unwrap()
}

#[test]
fn the_name_picks_the_format() {
    let format = |name| Format::from_path(Path::new(name));
    assert_eq!(["a.png", "b.fits/a.PNG"].map(format), [Some(Format::Png); 2]);
    assert_eq!(["a.fits", "a.Fit", "a.b.FTS"].map(format), [Some(Format::Fits); 3]);
    assert_eq!(["png", "a.tiff", "a.fits.gz", ""].map(format), [None; 4]);
}

#[test]
fn pixels_come_back_as_written() {
    let picture = Picture::new(3, 2, PIXELS.map(f32::from).to_vec());
    for format in FORMATS {
        assert_eq!(read(&written(format, &[])).unwrap(), picture);
    }
}

#[test]
fn fits_data_is_big_endian_less_32768_in_whole_blocks() {
    let bytes = written(Format::Fits, &[]);
    assert_eq!(bytes.len(), 2 * 2880);
    assert_eq!(bytes[2880..2888], [0x80, 0x00, 0x80, 0x01, 0xff, 0xff, 0x00, 0x00]);
}

#[test]
fn numbers_survive_a_fits_header_exactly() {
    for number in [0.1 + 0.2, 1.0, -1.0 / 3e7, 1e-20, 1e15, f64::MAX, f64::MIN_POSITIVE] {
        assert_eq!(through_fits(Value::Float(number)), FitsValue::Float(number));
    }
    assert_eq!(through_fits(Value::Int(i64::MIN)), FitsValue::Integer(i64::MIN));
    assert_eq!(through_fits(Value::Bool(true)), FitsValue::Logical(true));
}

#[test]
fn any_text_survives_a_fits_header() {
    let text = |text: &str| through_fits(Value::Text(text.into()));
    assert_eq!(text("5 µs\nEND\0"), FitsValue::String(r"5 \u{b5}s\nEND\u{0}".into()));
    for length in 0..210 {
        for plain in ["'".repeat(length), format!("{}'s / b", "a".repeat(length))] {
            assert_eq!(text(&plain), FitsValue::String(plain));
        }
    }
}

#[test]
fn cards_become_png_text_chunks() {
    let cards = [card("EXPTIME", Value::Float(0.02)), card("SCENE", Value::Text("é\0".into()))];
    let reader = png::Decoder::new(Cursor::new(written(Format::Png, &cards))).read_info().unwrap();
    let chunks = &reader.info().uncompressed_latin1_text;
    let chunks: Vec<_> = chunks.iter().map(|chunk| (&*chunk.keyword, &*chunk.text)).collect();
    assert_eq!(chunks, [("EXPTIME", "0.02"), ("SCENE", r"\u{e9}\u{0}")]);
}

#[test]
fn bad_arguments_are_refused_before_a_byte_is_written() {
    let one = |key| card(key, Value::Int(1));
    for (width, cards, message) in [
        (4, vec![], "6 pixels do not make an image of 4 x 2"),
        (3, vec![one("t_tra")], "\"t_tra\" needs a key of 1 to 8 capitals"),
        (3, vec![one("BZERO")], "\"BZERO\" has a key that FITS reserves"),
        (3, vec![one("T1"), one("T1")], "\"T1\" is given twice"),
        (3, vec![card("T1", Value::Float(f64::NAN))], "\"T1\" is not a finite number"),
    ] {
        for format in FORMATS {
            let mut out = Vec::new();
            let error = pixseq_image::write(&mut out, format, width, 2, &PIXELS, &cards);
            assert!(error.unwrap_err().to_string().contains(message), "{message}");
            assert_eq!(out, []);
        }
    }
}

#[test]
fn a_destination_one_byte_too_small_is_an_error() {
    for format in FORMATS {
        let mut room = vec![0; written(format, &[]).len() - 1];
        let error = pixseq_image::write(&mut &mut room[..], format, 3, 2, &PIXELS, &[]);
        assert!(error.unwrap_err().to_string().starts_with("cannot write the image"));
    }
}
