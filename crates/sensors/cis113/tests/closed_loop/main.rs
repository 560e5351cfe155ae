//! What is particular to the CIS113. Figures are from its datasheet.

mod guiding;
mod mosaic;
mod package;
mod regions;
mod traces;

use std::sync::Arc;

use pixseq_cis113::Cis113;
use pixseq_model::{Motion, Realism, Scene};
use pixseq_sim::{Design, Options, simulate};
use pixseq_spec::Ticks;
use pixseq_testing::{Recording, defaults, measured, options, passes, with};

pub(crate) fn design(changes: &[&str]) -> Design {
    with(&defaults(Cis113), changes)
}

/// The level of `port` just before `at`.
fn level(changes: &[(Ticks, u128)], at: Ticks) -> u128 {
    changes[..changes.partition_point(|change| change.0 < at)].last().map_or(0, |change| change.1)
}

/// Each load of a half's row: when, the 13 bits before it, and the clocks since the load before.
pub(crate) fn row_loads(recording: &Recording, half: &str) -> Vec<(Ticks, u128, usize)> {
    let [data, load] = ["ser_in", "load"].map(|pin| recording.of(&format!("row_{pin}_{half}")));
    let (mut shifted, mut clocks, mut loads) = (0, 0, Vec::new());
    for (edge, _) in recording.pulses(&format!("row_clk_{half}")) {
        clocks += 1;
        if level(&load, edge) == 1 {
            loads.push((edge, shifted, std::mem::take(&mut clocks)));
        }
        shifted = (shifted << 1 | level(&data, edge)) & 0x1fff;
    }
    loads
}

/// The address that a half has at each PIX_SHS.
pub(crate) fn sampled_addresses(recording: &Recording, half: &str) -> Vec<u128> {
    let loads: Vec<_> = row_loads(recording, half).iter().map(|load| (load.0, load.1)).collect();
    recording.pulses("pix_shs").iter().map(|pulse| level(&loads, pulse.0)).collect()
}

#[test]
fn a_full_frame_is_exact_at_one_point_eight_frames_a_second() {
    let design = design(&[]);
    let verdict = passes(&design, 2);
    assert!(100e6 / measured(&verdict, "frame_period").max.0 as f64 >= 1.8);
    let (image, scene) = (verdict.image.unwrap(), options(&design).scene);
    assert_eq!(image.pixels.len(), 1920 * 4608);
    // 90 uV for each electron is one code of the default ADC.
    let mut pixels = image.pixels.iter().zip(0..);
    assert!(pixels.all(|(&code, at)| f32::from(code) == scene.at(at % 1920, at / 1920)));
}

#[test]
fn the_simple_schedule_takes_130_us_a_row_and_samples_in_one_state_of_load_buf() {
    let recording =
        Recording::of_run(&design(&["schedule=simple", "window.height=4", "scrub=global"]), 1);
    let (samples, toggles) = (recording.pulses("pix_shs"), recording.of("pix_load_buf"));
    assert_eq!((samples.len(), toggles.len()), (4, 8));
    for pair in samples.windows(2) {
        assert!((12_740..=13_260).contains(&(pair[1].0 - pair[0].0).0));
        assert_eq!(level(&toggles, pair[1].0), 0);
    }
}

#[test]
fn rows_have_the_codes_of_table_9() {
    for (y, codes) in [
        (0, [0b00_00000000000, 0b00_00000000001, 0b00_00000000010]),
        (1150, [0b00_10001111110, 0b00_10001111111, 0b01_00000000000]),
        (2303, [0b01_10001111111, 0b11_00000000000, 0b11_00000000001]),
        (3454, [0b11_10001111110, 0b11_10001111111, 0b10_00000000000]),
        (4605, [0b10_10001111101, 0b10_10001111110, 0b10_10001111111]),
    ] {
        let window =
            [&format!("window.y={y}"), "window.height=3", "window.width=1", "scrub=global"];
        let recording = Recording::of_run(&design(&window), 1);
        assert_eq!(["l", "r"].map(|half| sampled_addresses(&recording, half)), [codes; 2]);
    }
}

#[test]
fn an_address_takes_14_clocks_or_13_when_overlapped() {
    for (schedule, clocks) in [("simple", 14), ("pipelined", 14), ("overlapped", 13)] {
        let changes =
            [&format!("schedule={schedule}"), "window.height=5", "window.width=1", "scrub=global"];
        let loads = row_loads(&Recording::of_run(&design(&changes), 1), "l");
        assert!(loads.len() > 10 && loads[1..].iter().all(|load| load.2 == clocks), "{loads:?}");
    }
}

#[test]
fn windows_that_cross_channels_and_halves_are_exact() {
    for (x, width) in [(239, 2), (959, 2), (200, 240), (1, 241), (700, 600), (1, 1919), (1919, 1)] {
        for schedule in ["simple", "pipelined", "overlapped"] {
            let window = [
                format!("window.x={x}"),
                format!("window.width={width}"),
                format!("schedule={schedule}"),
            ];
            passes(&with(&design(&["window.y=4605", "scrub=global"]), &window), 2);
        }
    }
}

#[test]
fn a_short_exposure_costs_a_full_frame_no_time() {
    let [long, short] = [&[][..], &["exposure=1ms"]].map(|changes| design(changes).plan.frame);
    assert!(short.period.achieved < long.period.achieved + long.row * 2);
}

#[test]
fn a_direct_clear_uses_pix_rst_global_on_addressed_rows_only() {
    let design = design(&["clear=direct", "window.height=8", "window.width=4", "exposure=40us"]);
    let recording = Recording::of_run(&design, 1);
    assert!(recording.pulses("pix_rst_global").len() >= 4608 + 8);
    assert_eq!(recording.of("pix_glb_shutter"), []);
    assert_eq!(recording.pulses("pix_tra_l").len(), 8);
}

#[test]
fn a_moving_bar_is_skewed_by_the_rolling_shutter_and_not_by_the_global_one() {
    let bar = (0..1920 * 4608).map(|at| if at % 1920 == 100 { 9000.0 } else { 0.0 }).collect();
    let scene = Arc::new(Scene::new(1920, 4608, bar));
    let lean = |mode: &str| {
        let design = design(&[
            mode,
            "window.width=240",
            "window.height=41",
            "exposure=230us",
            "scrub=global",
        ]);
        // One pixel in the time of two rows.
        let motion = Motion::Drift(Ticks(2 * 12_050));
        let verdict =
            simulate(&design, Options { motion, ..Options::new(Arc::clone(&scene)) }, 1).unwrap();
        assert_eq!(verdict.failures(), [""; 0]);
        let pixels = verdict.image.unwrap().pixels;
        let peak = |y: usize| (0..240).max_by_key(|x| pixels[240 * y + x]).unwrap();
        (peak(40) - peak(0), pixels.chunks(240).all(|row| *row == pixels[..240]))
    };
    assert_eq!([lean("mode=rolling"), lean("mode=global")], [(20, false), (0, true)]);
}

#[test]
fn the_transfer_function_follows_the_vrefr_step() {
    for (step, code) in [("90mV", 1000), ("1.8V", 20_000)] {
        let design = design(&[
            "mode=transfer",
            "window.width=4",
            "window.height=2",
            &format!("model.vrefr_step={step}"),
        ]);
        assert_eq!(passes(&design, 1).image.unwrap().pixels, [code; 8]);
    }
}

#[test]
fn a_realistic_picture_suffers_from_each_hurried_interval_of_a_read() {
    let usual = design(&["window.width=64", "window.height=8", "scrub=global", "exposure=1ms"]);
    let mean = |design: &Design, scene: &Arc<Scene>| {
        let options =
            Options { realism: Realism::Realistic { seed: 1 }, ..Options::new(Arc::clone(scene)) };
        let pixels = simulate(&with(design, &["adc.black_level=20000"]), options, 1)
            .unwrap()
            .image
            .unwrap()
            .pixels;
        pixels.iter().map(|&code| f64::from(code)).sum::<f64>() / pixels.len() as f64
    };
    let [dark, flat] = ["dark", "flat"].map(|name| Arc::new(usual.scene(name).unwrap()));
    // In codes: each is several times the noise of the mean.
    for (key, scene, least) in [
        ("t2", &flat, 50.0),
        ("t3", &dark, 2.0),
        ("t5", &dark, 2.0),
        ("t_shr", &dark, 2.0),
        ("t_shs", &flat, 5000.0),
    ] {
        let hurried = with(&usual, &[format!("timing.{key}=10ns")]);
        let error = mean(&hurried, scene) - mean(&usual, scene);
        assert!(error.abs() > least, "{key}: {error}");
    }
}

#[test]
fn a_column_clock_that_does_not_fit_is_refused_unless_it_is_the_datasheets() {
    let slow = design(&["clock=20MHz"]).plan;
    assert_eq!((slow.interval("timing.t_data").unwrap(), slow.warnings.len()), (Ticks(16), 1));
    let refusal = design(&[]).with(&["timing.t_data=470ns"]).err().unwrap().to_string();
    assert!(refusal.contains("less than the 48 ticks that eight periods"), "{refusal}");
}
