use png::BitDepth::{self, *};
use png::ColorType::{self, *};

use crate::read;

/// The values of a one-row file of two pixels.
fn values(color: ColorType, depth: BitDepth, row: &[u8]) -> Vec<f32> {
    let mut bytes = Vec::new();
    let mut encoder = png::Encoder::new(&mut bytes, 2, 1);
    encoder.set_color(color);
    encoder.set_depth(depth);
    if color == Indexed {
        encoder.set_palette(&[0, 255, 0, 85, 85, 85]);
        encoder.set_trns(&[0]);
    }
    encoder.write_header().unwrap().write_image_data(row).unwrap();
    read(&bytes).unwrap().values
}

#[test]
fn grey_of_every_depth_is_scaled_to_16_bits() {
    assert_eq!(values(Grayscale, One, &[0b0100_0000]), [0.0, 65_535.0]);
    assert_eq!(values(Grayscale, Two, &[0b0111_0000]), [21_845.0, 65_535.0]);
    assert_eq!(values(Grayscale, Four, &[0x1f]), [4369.0, 65_535.0]);
    assert_eq!(values(Grayscale, Eight, &[1, 255]), [257.0, 65_535.0]);
    assert_eq!(values(Grayscale, Sixteen, &[1, 2, 255, 254]), [258.0, 65_534.0]);
    assert_eq!(values(GrayscaleAlpha, Eight, &[1, 0, 255, 9]), [257.0, 65_535.0]);
    assert_eq!(values(GrayscaleAlpha, Sixteen, &[1, 2, 0, 0, 0, 3, 9, 9]), [258.0, 3.0]);
}

#[test]
fn colour_becomes_luminance_and_alpha_is_ignored() {
    let (red, green, blue) = (13_933.0, 46_871.0, 4732.0);
    assert_eq!(values(Rgb, Eight, &[255, 0, 0, 0, 0, 255]), [red, blue]);
    assert_eq!(values(Rgba, Eight, &[0, 255, 0, 0, 255, 255, 255, 7]), [green, 65_535.0]);
    assert_eq!(values(Rgb, Sixteen, &[1, 2, 1, 2, 1, 2, 255, 255, 0, 0, 0, 0]), [258.0, red]);
    let rgba = [[0, 0, 0, 0, 255, 255, 0, 0], [0, 3, 0, 3, 0, 3, 9, 9]];
    assert_eq!(values(Rgba, Sixteen, rgba.as_flattened()), [blue, 3.0]);
    for (depth, row) in [(One, &[0x40][..]), (Two, &[0x10]), (Four, &[0x01]), (Eight, &[0, 1])] {
        assert_eq!(values(Indexed, depth, row), [green, 21_845.0]);
    }
}

#[test]
fn a_huge_image_is_refused_from_its_header() {
    let mut bytes = Vec::new();
    drop(png::Encoder::new(&mut bytes, 2_000_000_000, 3).write_header().unwrap());
    let message = "the image is 2000000000 x 3 pixels; it must have 1 to 100000000 in all";
    assert_eq!(read(&bytes).unwrap_err(), message);
}
