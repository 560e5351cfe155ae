use std::io::Write;

use pixseq_image::{Format, MAX_FILE_BYTES};
use rand::rngs::Xoshiro256PlusPlus;
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};

use crate::{hdu, read, written};

/// Whether the file was read. If so, the picture must be one that can be used.
fn is_read(bytes: &[u8]) -> bool {
    let Ok(picture) = read(bytes) else { return false };
    assert_eq!(picture.values.len(), (picture.width * picture.height) as usize);
    assert!(picture.values.iter().all(|value| value.is_finite() && *value >= 0.0));
    true
}

#[test]
fn what_is_not_an_image_is_refused() {
    for bytes in [&b""[..], b"SIMPLE", b"x,y,width,height\n"] {
        assert_eq!(read(bytes).unwrap_err(), "not a PNG or FITS file");
    }
    let folder = tempfile::tempdir().unwrap();
    for path in [folder.path(), &folder.path().join("missing.png")] {
        let error = pixseq_image::read(path).unwrap_err().to_string();
        assert!(error.starts_with(path.to_str().unwrap()), "{error}");
    }
}

#[test]
fn an_oversized_file_is_refused_unread() {
    let mut file = tempfile::NamedTempFile::new().unwrap();
    file.write_all(&written(Format::Fits, &[])).unwrap();
    file.as_file().set_len(MAX_FILE_BYTES + 1).unwrap();
    let error = pixseq_image::read(file.path()).unwrap_err().to_string();
    assert!(error.ends_with("the file has 1073741825 bytes; the limit is 1073741824"), "{error}");
}

#[test]
fn a_file_cut_short_is_refused() {
    let (png, fits) = (written(Format::Png, &[]), written(Format::Fits, &[]));
    assert!((0..png.len()).all(|length| !is_read(&png[..length])));
    assert!((0..2880).step_by(40).chain(2880..2892).all(|length| !is_read(&fits[..length])));
}

#[test]
fn random_damage_gives_an_error_or_a_sound_picture() {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(1);
    for format in [Format::Png, Format::Fits] {
        let whole = written(format, &[]);
        let refused = (0..2000).filter(|_| {
            let mut bytes = whole.clone();
            for _ in 0..random.random_range(1..4) {
                let likely = *b"0123456789-.E'/= ".choose(&mut random).unwrap();
                let byte = if random.random() { likely } else { random.random() };
                bytes[random.random_range(0..whole.len().min(8 * 80))] = byte;
            }
            !is_read(&bytes)
        });
        assert!(refused.count() > 500, "{format:?}");
    }
}

#[test]
fn absurd_numbers_in_a_fits_header_give_an_error_or_a_sound_picture() {
    let numbers = [i64::MIN, -64, -1, 0, 1, 2, 3, 8, 16, 999, 1 << 31, 1 << 32, i64::MAX];
    let mut random = Xoshiro256PlusPlus::seed_from_u64(2);
    let mut pick = |usual: i64| {
        if random.random_ratio(1, 5) { *numbers.choose(&mut random).unwrap() } else { usual }
    };
    let accepted = (0..3000).filter(|_| {
        let [bitpix, naxis, width, height, pcount, gcount, bscale] =
            [16, 2, 2, 2, 0, 1, 1].map(&mut pick);
        let cards = format!(
            "XTENSION='IMAGE' BITPIX={bitpix} NAXIS={naxis} NAXIS1={width} NAXIS2={height} \
             PCOUNT={pcount} GCOUNT={gcount} BSCALE={bscale}"
        );
        is_read(&[hdu("SIMPLE=T BITPIX=8 NAXIS=0", &[]), hdu(&cards, &[1; 64])].concat())
    });
    assert!((300..2700).contains(&accepted.count()));
}
