//! A film scanner with an encoder, and its black level.

use super::Saved;
use super::process::Emulator;
use crate::Desk;

const SCANNER: &str = "kli2113 --board colorlight-i9 --set link.kind=ethernet --set adc.part=ad9826 \
                       --set realign=off --scene noise";

/// The rows of the red plane of `saved`.
fn rows(saved: &Saved) -> Vec<&[f32]> {
    let picture = &saved.picture;
    picture.values.chunks(picture.width as usize).take(picture.height as usize).collect()
}

#[test]
fn lines_that_the_encoder_calls_for_too_soon_are_blank_and_listed() {
    let desk = Desk::new();
    let scanner = format!(
        "{SCANNER} --set encoder.input=quadrature --set window.height=7 --set window.width=40"
    );
    desk.ok(&format!("sim {scanner} --image sim.fits"));
    let line = Saved::read(&desk, "sim.fits").cards["LINETIME"];
    let good = Saved::read(&desk, "sim.fits");
    for (share, is_whole) in [(1.5, true), (0.6, false)] {
        let pulses = format!("--pulses {:.0}us", share * line * 1e6);
        let emulator = Emulator::start(&desk, &format!("{scanner} {pulses}"));
        let report = desk.json(&format!("grab --port {} -o f.fits", emulator.ports[0]));
        emulator.finish();
        let saved = Saved::read(&desk, "f.fits");
        let is_blank = |row: &[f32]| row.iter().all(|&code| code == 0.0);
        let blank = rows(&saved).into_iter().filter(|row| is_blank(row)).count();
        assert!(rows(&saved).into_iter().zip(rows(&good)).all(|(a, b)| a == b || is_blank(a)));
        assert!((blank == 0) == is_whole && blank < 7, "{blank}");
        assert_eq!(report["missed_lines"], blank);
        assert_eq!(saved.cards["MISSED"], blank as f64);
        assert_eq!(report["warnings"].as_array().unwrap().is_empty(), is_whole);
    }
}

#[test]
fn the_black_level_is_taken_from_the_shielded_cells() {
    let desk = Desk::new();
    let scanner = format!("{SCANNER} --set dark_cells=keep --set window.height=3 --realistic");
    let emulator = Emulator::start(&desk, &format!("{scanner} --set adc.offset=20mV"));
    let port = &emulator.ports[0];
    let excesses = |flags: &str| {
        desk.ok(&format!("grab --port {port} -o f.fits{flags}"));
        let saved = Saved::read(&desk, "f.fits");
        // Table 10's line has 2128 cells, of which the 12 after the photodiodes are taken as dark.
        assert!(saved.is_lively() && saved.picture.width == 2128);
        let black = saved.cards["BLKLEVEL"] as f32;
        let excess = |row: &[f32]| row[2114..2126].iter().sum::<f32>() / 12.0 - black;
        Vec::from_iter(saved.picture.values.chunks(2128).map(excess))
    };
    assert!(excesses("").iter().any(|excess| excess.abs() > 5.0));
    let by_line = excesses(" --black line");
    assert!(by_line.iter().all(|excess| excess.abs() < 0.51), "{by_line:?}");
    let by_frame = excesses(" --black frame");
    assert!(by_frame.chunks(3).all(|colour| colour.iter().sum::<f32>().abs() <= 1.5));
    assert!(by_frame.iter().any(|excess| excess.abs() > 0.5));
    emulator.finish();
}
