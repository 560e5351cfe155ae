use crate::{hdu, read};

const EMPTY: &str = "SIMPLE=T BITPIX=8 NAXIS=0";
const EXTENSION: &str = "XTENSION='IMAGE' BITPIX=8 NAXIS=2 NAXIS1=1 NAXIS2=2 PCOUNT=0 GCOUNT=1";
const TABLE: &str = "XTENSION='BINTABLE' BITPIX=8 NAXIS=2 NAXIS1=1 NAXIS2=1 PCOUNT=0 GCOUNT=1 \
                     TFIELDS=1 TFORM1='B'";
const CUBE: &str = "SIMPLE=T BITPIX=8 NAXIS=3 NAXIS1=1 NAXIS2=2 NAXIS3=3";

fn two_by_two(bitpix: i32, more: &str, data: &[u8]) -> Vec<u8> {
    hdu(&format!("SIMPLE=T BITPIX={bitpix} NAXIS=2 NAXIS1=2 NAXIS2=2{more}"), data)
}

#[test]
fn every_bitpix_is_scaled_and_offset() {
    for (bitpix, data) in [
        (8, vec![0, 1, 2, 200]),
        (16, [0, 1, 2, 200].map(i16::to_be_bytes).concat()),
        (32, [0, 1, 2, 200].map(i32::to_be_bytes).concat()),
        (64, [0, 1, 2, 200].map(i64::to_be_bytes).concat()),
        (-32, [0.0, 1.0, 2.0, 200.0].map(f32::to_be_bytes).concat()),
        (-64, [0.0, 1.0, 2.0, 200.0].map(f64::to_be_bytes).concat()),
    ] {
        let values = |more| read(&two_by_two(bitpix, more, &data)).unwrap().values;
        assert_eq!(values(""), [0.0, 1.0, 2.0, 200.0], "{bitpix}");
        assert_eq!(values(" BSCALE=0.5 BZERO=10"), [10.0, 10.5, 11.0, 110.0], "{bitpix}");
    }
}

#[test]
fn unsigned_64_bit_values_keep_their_low_bits() {
    let data = [0, 1, 2, 200].map(|value| (i64::MIN + value).to_be_bytes()).concat();
    let picture = read(&two_by_two(64, " BZERO=9223372036854775808", &data)).unwrap();
    assert_eq!(picture.values, [0.0, 1.0, 2.0, 200.0]);
}

#[test]
fn the_first_two_dimensional_image_is_taken() {
    for primary in [hdu(EMPTY, &[]), hdu(CUBE, &[1; 6])] {
        let file = [primary, hdu(TABLE, &[1]), hdu(EXTENSION, &[7, 8]), hdu(EXTENSION, &[3, 4])];
        let picture = read(&file.concat()).unwrap();
        assert_eq!((picture.width, picture.height, picture.values), (1, 2, vec![7.0, 8.0]));
    }
    let one_plane = hdu(&CUBE.replace("NAXIS3=3", "NAXIS3=1"), &[5, 6]);
    assert_eq!(read(&one_plane).unwrap().values, [5.0, 6.0]);
}

#[test]
fn a_value_that_cannot_be_light_is_refused_with_its_place() {
    let refusal = |shown| {
        format!(
            "the pixel at x = 0, y = 1 of HDU 0 is {shown}; values must be from 0 to 3.4028235e38"
        )
    };
    let with =
        |value: f64| two_by_two(-64, "", &[1.0, 1.0, value, 1.0].map(f64::to_be_bytes).concat());
    for (value, shown) in [(f64::INFINITY, "inf"), (1e39, "1e39")] {
        assert_eq!(read(&with(value)), Err(refusal(shown)));
    }
    // A scene may lack a pixel, but a dark or a flat frame may not.
    let blank = two_by_two(8, " BLANK=9", &[1, 1, 9, 1]);
    for (file, shown) in [(with(f64::NAN), "NaN"), (with(-0.5), "-0.5"), (blank, "NaN")] {
        let scene = read(&file).unwrap();
        assert_eq!((scene.values, scene.zeroed), (vec![1.0, 1.0, 0.0, 1.0], 1));
        let strict = tempfile::NamedTempFile::new().unwrap();
        std::fs::write(&strict, file).unwrap();
        let error = pixseq_image::read_with_numbers(strict.path()).unwrap_err();
        assert!(error.to_string().ends_with(&refusal(shown)));
    }
}

#[test]
fn a_file_without_a_usable_image_says_why() {
    let extension = |cards: &str| [hdu(EMPTY, &[]), hdu(cards, &[1; 4])].concat();
    let tiles = " ZIMAGE=T ZBITPIX=8 ZNAXIS=2 ZNAXIS1=1 ZNAXIS2=1 ZCMPTYPE='RICE_1'";
    let huge = "SIMPLE=T BITPIX=8 NAXIS=2 NAXIS1=10000 NAXIS2=10001";
    for (file, message) in [
        (extension(TABLE), "no HDU holds a two-dimensional image"),
        (hdu(CUBE, &[1; 6]), "HDU 0 is a cube with axes [1, 2, 3]"),
        (extension(&format!("{TABLE}{tiles}")), "HDU 1 is tile-compressed"),
        (hdu(huge, &[]), "the image is 10000 x 10001 pixels; it must have 1 to 100000000 in all"),
        (two_by_two(16, "", &[])[..100].to_vec(), "truncated FITS in HDU 0: unexpected end"),
        (two_by_two(16, "", &[1; 8])[..2885].to_vec(), "only 5 of its 8 data bytes are there"),
        (two_by_two(24, "", &[1; 12]), "invalid BITPIX value: 24"),
        (two_by_two(8, " BZERO='none'", &[1; 4]), "BZERO is not a number"),
        (hdu("SIMPLE=T BITPIX=8 NAXIS=-1", &[]), "NAXIS is -1; it must be from 0 to 999"),
        (hdu("SIMPLE=T BITPIX=8 NAXIS=1 NAXIS1=-4", &[]), "NAXIS1 is -4; it must be 0 or more"),
        (extension(&EXTENSION.replace("GCOUNT=1", "GCOUNT=2")), "HDU 1: an image must have"),
    ] {
        let error = read(&file).unwrap_err();
        assert!(error.contains(message), "{error}");
    }
}
