//! `grab` gets from an emulated board exactly the frames that the simulation gives.

use std::process::{Command, Stdio};
use std::time::Duration;

use pixseq_emulator::{Board, Fittings, Server};
use pixseq_link::{Kind, Uart};
use pixseq_plan::timekeeping::Stamps;
use pixseq_sim::Design;
use pixseq_spec::Ticks;

use crate::bench::*;

const LINKS: [Kind; 3] = [Kind::Ethernet, Kind::Ft232h, Kind::Uart];
const FRAMES: usize = 2;

#[track_caller]
fn grabs_what_is_simulated(design: &Design, kind: Kind) {
    let what = format!("{} by {}", name(design), kind.name());
    let expected = design.cut(&passes(design, 1).image.unwrap(), design.plan.window);
    // The fastest rate that every clock allows, since the test waits for each bit.
    let baud = (design.plan.clock.as_f64() / 8.0) as u32;
    let setup = link_setup(design, kind, Uart { baud, fastest: baud });
    let mut board = Board::new(design, &setup, options(design), Fittings::default()).unwrap();
    if setup.label.is_triggered {
        board.run(design.plan.frame.power_up + Ticks(16)).unwrap();
        board.rig.keep_triggering(&design.plan, design.plan.pace().achieved).unwrap();
    }
    let (mut server, folder) =
        (Server::new(board, kind.clock()).unwrap(), tempfile::tempdir().unwrap());
    let period = design.plan.clock.duration(design.plan.frame.period.achieved).as_f64();
    let (port, frames, baud) = (&server.ports()[0], FRAMES.to_string(), baud.to_string());
    let mut grab = Command::new(env!("CARGO_BIN_EXE_pixseq"))
        .args(["grab", "--port", port, "--baud", &baud, "--frames", &frames, "-o", "f.fits"])
        .args(["--wait", &format!("{:.3}s", 0.05 + 20.0 * period)])
        .current_dir(&folder)
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    while grab.try_wait().unwrap().is_none() {
        server.turn().unwrap();
        // Tiny frames come by the thousand, so let `grab` keep up.
        std::thread::sleep(Duration::from_micros(200));
    }
    let output = grab.wait_with_output().unwrap();
    let said = String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into_owned();
    assert!(output.status.success(), "{what}: {said}");
    assert_eq!(server.board.violations(), [], "{what}");
    for frame in 1..=FRAMES {
        let path = folder.path().join(format!("f-{frame:04}.fits"));
        let saved = pixseq_image::read_colour(&path).unwrap();
        assert_eq!((saved.width, saved.height), (expected.width, expected.height), "{what}");
        let pixels = expected.pixels.iter().map(|&code| f32::from(code));
        assert!(pixels.eq(saved.values), "{what}");
        if design.plan.timekeeping.stamps != Stamps::Off {
            let cards = pixseq_image::read_with_numbers(&path).unwrap().1;
            let exposure = design.plan.frame.exposure.as_ref().unwrap().achieved;
            assert_eq!(cards["TICKEND"] - cards["TICKBEG"], exposure.0 as f64, "{what}");
        }
    }
}

#[test]
fn in_every_mode_and_through_every_adc() {
    samples().zip(LINKS.iter().cycle()).for_each(|(it, &kind)| grabs_what_is_simulated(&it, kind));
}

#[test]
fn with_optional_hardware() {
    optioned().zip(LINKS.iter().cycle()).for_each(|(it, &kind)| grabs_what_is_simulated(&it, kind));
}

#[test]
fn with_fixed_settings() {
    for (design, &kind) in first_samples().zip(LINKS.iter().cycle()) {
        grabs_what_is_simulated(&with(&design, &["control=fixed"]), kind);
    }
}

#[test]
fn with_codes_that_fill_no_whole_byte() {
    let analogue = first_samples().filter(|design| design.plan.adc.is_some());
    for (design, (bits, &kind)) in analogue.zip([9, 11, 14].iter().zip(&LINKS).cycle()) {
        grabs_what_is_simulated(&with(&design, &[format!("adc.bits={bits}")]), kind);
    }
}
