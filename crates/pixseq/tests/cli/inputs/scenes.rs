//! Scenes that lack pixels, and what an image must say or show.

use super::{desk, gzip};

#[test]
fn a_negative_pixel_of_a_scene_is_dark_and_counted() {
    let desk = desk();
    gzip(&desk, "one-negative.fits");
    let mut expected = [120.0; 64];
    (expected[8 + 1], expected[3 * 8 + 4]) = (0.0, 900.0);
    for file in ["one-negative.fits", "one-negative.fits.gz"] {
        let window = "--set window.width=8 --set window.height=8";
        let outcome = desk.run(&format!("sim cis115 {window} --scene {file} --image out.fits"));
        assert_eq!(outcome.status, Some(0));
        assert!(
            outcome.err.contains("has 1 pixel with a negative, NaN or BLANK"),
            "{}",
            outcome.err
        );
        assert_eq!(pixseq_image::read(&desk.path("out.fits")).unwrap().values, expected);
    }
}

/// Red is at (0, 0), so a window from an odd column and an odd row starts on blue.
#[test]
fn the_mosaic_is_that_of_the_window() {
    let desk = desk();
    desk.ok("sim bayer.toml --image b.fits");
    let file = std::fs::read(desk.path("b.fits")).unwrap();
    assert!(String::from_utf8_lossy(&file).contains("BAYERPAT= 'BGGR"));
}

/// At Table 9's 50 mV/s and 1024 codes to the volt, a row that waits 902 us more gains 0.0462 codes.
#[test]
fn rows_gather_dark_charge_while_they_wait_in_the_pixel_memory() {
    let desk = desk();
    let ramp = |changes: &str| {
        desk.ok(&format!("sim memory-dark.toml --scene dark --realistic --image d.fits{changes}"));
        let values = pixseq_image::read(&desk.path("d.fits")).unwrap().values;
        let mean = |row: usize| values[40 * row..][..40 * 100].iter().sum::<f32>() / 4000.0;
        mean(900) - mean(200)
    };
    assert!((ramp("") - 700.0 * 0.0462).abs() < 0.3, "{}", ramp(""));
    assert!(ramp(" --set model.memory_dark=0").abs() < 0.1);
}
