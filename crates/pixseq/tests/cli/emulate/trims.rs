//! `grab --calibrate`, raw frames and the temperature, on an emulated sCMOS.

use super::Saved;
use super::process::Emulator;
use crate::Desk;

const CAMERA: &str = "sensor = 'scmos1080'\nclock = '19.2 MHz'\nlink.kind = 'ethernet'\n\
                      window = { x = 320, width = 64, height = 256 }\n";

/// The rms of the columns' means in `saved`, in codes.
fn pattern(saved: &Saved) -> f32 {
    let (width, values) = (saved.picture.width as usize, &saved.picture.values);
    let mean = |x| values.iter().skip(x).step_by(width).sum::<f32>() / saved.picture.height as f32;
    let level = (0..width).map(mean).sum::<f32>() / width as f32;
    ((0..width).map(|x| (mean(x) - level).powi(2)).sum::<f32>() / width as f32).sqrt()
}

/// An emulator of `camera.toml`, which looks at an even light of 1400 electrons.
fn emulator<'a>(desk: &'a Desk, keys: &str) -> Emulator<'a> {
    desk.write("camera.toml", format!("{CAMERA}{keys}"));
    let flat = pixseq_image::Picture::new(2, 2, vec![1400.0; 4]);
    let mut file = std::fs::File::create(desk.path("flat.fits")).unwrap();
    pixseq_image::write_floats(&mut file, &flat, &[]).unwrap();
    Emulator::start(desk, "camera.toml --board colorlight-i9 --scene flat.fits --realistic")
}

#[test]
fn a_calibration_is_measured_written_and_loaded() {
    let desk = Desk::new();
    let emulator = emulator(&desk, "extras = 'on'");
    let port = format!("--port {}", emulator.ports[0]);
    let flat = |config: &str| {
        desk.ok(&format!("grab {config}{port} --frames 4 --average -o f.fits"));
        pattern(&Saved::read(&desk, "f.fits"))
    };
    let shot_noise = 1400_f32.sqrt() * 1.4325;
    assert!(flat("") > shot_noise);

    // A calibration that fails leaves the files, and the board, as they were.
    desk.write("notes.csv", "not,a,table\n");
    let calibrate = format!("grab camera.toml {port} --calibrate");
    desk.refuses(&format!("{calibrate} notes.csv"), 2, &["four headings"]);
    desk.refuses(&format!("{calibrate} camera.toml"), 2, &["must end in .csv"]);
    desk.refuses(&format!("{calibrate} c.csv --from light"), 2, &["--from dark first"]);
    assert!(flat("camera.toml ") > shot_noise);

    assert!(desk.ok(&format!("{calibrate} c.csv")).contains("64 columns"));
    assert_eq!(desk.read("c.csv").lines().count(), 65);
    assert!(flat("camera.toml --set merge.columns=c.csv ") < shot_noise / 10.0);
    desk.refuses(&format!("grab camera.toml {port} -o g.fits"), 1, &["another table of trims"]);

    desk.ok(&format!("device {port} apply camera.toml --set gains=raw --set column_input=dark"));
    desk.ok(&format!("grab {port} -o raw.fits"));
    let raw = Saved::read(&desk, "raw.fits").picture;
    for (x, line) in desk.read("c.csv").lines().skip(1).enumerate() {
        let trim = Vec::from_iter(line.split(',').map(|cell| cell.parse::<f32>().unwrap()));
        assert!(
            (raw.values[x] - trim[1]).abs() < 8.0 && (raw.values[64 + x] - trim[2]).abs() < 3.0
        );
    }
    assert_eq!(desk.json(&format!("device {port} temperature"))["temperature_code"], 299);
    emulator.finish();
}

#[test]
fn a_core_without_the_extras_says_so() {
    let desk = Desk::new();
    let emulator = emulator(&desk, "");
    let port = format!("--port {}", emulator.ports[0]);
    desk.refuses(&format!("grab camera.toml {port} --calibrate c.csv"), 2, &["extras = \"on\""]);
    desk.refuses(&format!("device {port} temperature"), 1, &["extras = \"on\""]);
    emulator.finish();
}
