//! From `emulate`, `grab` gives exactly what `sim` gives, with no frame lost.
//!
//! Each camera has a test with a few rows, and one with whole frames that `make cameras` runs.

use std::time::Instant;

use serde_json::Value;

use super::process::Emulator;
use super::{Saved, missing};
use crate::{Desk, stars};

const FRAMES: u64 = 3;

/// Compares consecutive frames of `camera`, with `faults` for the emulator. Gives its JSON.
#[track_caller]
fn compare(desk: &Desk, camera: &str, faults: &str, frames: u64) -> Value {
    let arguments = format!("{camera} --scene noise");
    let started = Instant::now();
    desk.ok(&format!("sim {arguments} --image sim.fits"));
    let (expected, sim_time) = (Saved::read(desk, "sim.fits"), started.elapsed());
    assert!(expected.is_lively() || camera.contains("regions"));

    let emulator = Emulator::start(desk, &(arguments + faults));
    let started = Instant::now();
    let grabbed =
        desk.json(&format!("grab --port {} --frames {frames} -o f.fits", emulator.ports[0]));
    let (grab_time, emulated) = (started.elapsed(), emulator.finish());
    let saved = Saved::all(desk, &grabbed);
    assert_eq!((saved.len() as u64, missing(&grabbed)), (frames, 0), "{grabbed}");
    assert!(saved.iter().all(|frame| frame.picture == expected.picture));
    // The frames follow one another at the plan's full rate.
    let period = expected.cards["FRAMTIME"];
    for pair in saved.windows(2) {
        let apart = pair[1].cards["BRDTIME"] - pair[0].cards["BRDTIME"];
        assert_eq!(pair[1].number(), pair[0].number() + 1);
        assert!((apart / period - 1.0).abs() < 1e-6, "{apart} s, and not {period} s");
    }
    println!(
        "{camera}: {:.2} frames/s, {:.2} MB/s, buffer {} of {}; sim of one frame {sim_time:.1?}; {:.2} s emulated in {grab_time:.1?}",
        1.0 / period,
        grabbed["board_rate_bytes_s"].as_f64().unwrap() / 1e6,
        emulated["buffer_peak"],
        emulated["buffer_depth"],
        emulated["time_s"].as_f64().unwrap(),
    );
    emulated
}

/// A module with both tests of a camera. `small` are the changes that leave a few rows.
macro_rules! camera {
    ($name:ident, $camera:expr, $small:expr) => {
        mod $name {
            use super::*;

            #[test]
            fn small() {
                compare(&starry_desk(20), &format!("{} {}", $camera, $small), "", FRAMES);
            }

            #[test]
            #[ignore = "slow"]
            fn full() {
                compare(&starry_desk(1000), $camera, "", 2);
            }
        }
    };
}

fn starry_desk(regions: usize) -> Desk {
    let desk = Desk::new();
    desk.write("stars.csv", stars(regions, 0));
    desk
}

const KLI2113_ON_THE_ULX3S: &str =
    "kli2113 --board ulx3s-85f --set adc.part=ad9826 --set link.kind=ft232h";
const FEW_LINES: &str = "--set window.height=2 --set realign=off";

camera!(
    kli2113_with_an_ad9826_and_an_ft232h_on_the_hx8k,
    "kli2113 --board ice40-hx8k-breakout --set adc.part=ad9826 --set link.kind=ft232h",
    FEW_LINES
);
camera!(kli2113_with_an_ad9826_and_an_ft232h_on_the_ulx3s, KLI2113_ON_THE_ULX3S, FEW_LINES);
camera!(
    cis115_with_ad9826s_and_ethernet_on_the_i9,
    "cis115 --board colorlight-i9 --set adc.part=ad9826 --set link.kind=ethernet",
    "--set window.height=8"
);
camera!(
    cis113_with_ltc2324s_and_ethernet_on_the_i9,
    "cis113 --board colorlight-i9 --set adc.part=ltc2324 --set link.kind=ethernet",
    "--set window.height=8 --set scrub=global"
);
camera!(
    cis113_regions_with_ltc2324s_and_ethernet_on_the_i9,
    "cis113 --board colorlight-i9 --set adc.part=ltc2324 --set link.kind=ethernet --set regions=stars.csv",
    "--set scrub=global"
);
camera!(
    a_binned_kaf50100_window_with_ad9826s_and_ethernet_on_the_i9,
    "kaf50100 --board colorlight-i9 --set adc.part=ad9826 --set link.kind=ethernet --set window.x=4000 \
     --set window.width=200 --set window.height=200 --set binning.x=2 --set binning.y=2 --set overscan.x=4 \
     --set timing.shutter_delay=5ms --set exposure=1ms --scene-exposure 2ms",
    "--set window.height=8"
);
camera!(
    scmos1080_with_ethernet_on_the_i9,
    "scmos1080 --board colorlight-i9 --set clock=19.2MHz --set link.kind=ethernet",
    "--set window.height=8"
);
camera!(
    an_mt9m413_window_with_an_ft232h_on_the_ecp5_evaluation_board,
    "mt9m413 --board ecp5-5g-evn --set link.kind=ft232h --set window.height=64 --set frame_period=3ms",
    "--set window.height=8"
);
camera!(
    an_mt9m413_window_with_the_uart_on_the_ecp5_evaluation_board,
    "mt9m413 --board ecp5-5g-evn --set link.kind=uart --set window.height=64 --set frame_period=100ms",
    "--set window.height=8 --set window.width=100 --set frame_period=2ms"
);

#[test]
fn no_frame_is_lost_although_the_ft232h_stalls_for_up_to_1_ms() {
    let peak = |faults, frames| {
        let camera = format!("{KLI2113_ON_THE_ULX3S} {FEW_LINES}");
        compare(&Desk::new(), &camera, faults, frames)["buffer_peak"].as_u64().unwrap()
    };
    let (calm, stalled) = (peak("", 2), peak(" --stalls", 16));
    assert!(stalled > calm + 100, "the stalls filled the buffer to {stalled}, against {calm}");
}
