//! What is particular to the MT9M413. Expected values are from its datasheet.

mod package;
mod traces;

use std::sync::Arc;

use pixseq_model::{Motion, Scene};
use pixseq_mt9m413::Mt9m413;
use pixseq_sim::{Design, Frame, Options, Run, simulate};
use pixseq_spec::Ticks;
use pixseq_testing::{Bench, Recording, defaults, measured, name, options, passes, with};
use rand::prelude::*;

const MODES: [&str; 4] = ["mode=simultaneous", "mode=sequential", "mode=single", "mode=ers"];
const ROW: u64 = 132;
/// 13 µV an electron, into 10 bits that span 1 V.
const CODES_PER_ELECTRON: f64 = 13e-6 * 1024.0;

fn mt9m413(changes: &[&str]) -> Design {
    with(&defaults(Mt9m413), changes)
}

/// Six rows of twenty pixels.
fn small(changes: &[&str]) -> Design {
    with(&mt9m413(&["window.y=100", "window.width=20", "window.height=6"]), changes)
}

/// The spells in which the active-low `port` was low, leaving out the one without power.
fn lows(recording: &Recording, port: &str) -> Vec<(u64, u64)> {
    recording.of(port)[1..].chunks_exact(2).map(|pair| (pair[0].0.0, pair[1].0.0)).collect()
}

/// Those that start in the `rows` from the second frame's start on, as row, first and last clock.
fn in_second_frame(recording: &Recording, port: &str, rows: u64) -> Vec<(u64, u64, u64)> {
    let start = recording.pulses("frame_start")[1].0.0;
    let own = lows(recording, port)
        .into_iter()
        .filter(|low| (start..start + rows * ROW).contains(&low.0));
    let place = |(fall, rise): (u64, u64)| {
        let (row, first) = ((fall - start) / ROW, (fall - start) % ROW);
        (row, first, first + (rise - fall) - 1)
    };
    own.map(place).collect()
}

#[test]
fn full_frames_are_exact_in_every_mode_with_either_latency() {
    for mode in MODES {
        for latency in ["model.row_done=128", "model.row_done=129"] {
            let design = mt9m413(&[mode, latency]);
            // Bright enough to use all ten bits.
            let scene_exposure = Some(Ticks(design.plan.settings["exposure"] * 4 / 11));
            let verdict =
                simulate(&design, Options { scene_exposure, ..options(&design) }, 2).unwrap();
            assert_eq!(verdict.failures(), [""; 0], "{}", name(&design));
            assert_eq!(verdict.comparison.pixels, 2 * 1280 * 1024);
            assert!((960..1023).contains(verdict.image.unwrap().pixels.iter().max().unwrap()));
        }
    }
}

#[test]
fn each_edge_of_a_simultaneous_row_is_in_its_clock() {
    let recording = Recording::of_run(&small(&["exposure=6us"]), 4);
    let spells = |port| in_second_frame(&recording, port, 6);
    let every_row = |first, last| (0..6).map(|row| (row, first, last)).collect::<Vec<_>>();
    assert_eq!(spells("ld_shft_n"), every_row(0, 130));
    assert_eq!(spells("data_read_en_n"), every_row(0, 130));
    assert_eq!(spells("row_strt_n"), every_row(2, 3));
    assert_eq!(spells("pg_n"), [(0, 130, 130), (1, 130, 130), (2, 66, 129)]);
    assert_eq!(spells("tx_n"), [(5, 66, 129)]);

    let start = recording.pulses("frame_start")[1].0;
    let addresses = recording.of("row_addr").into_iter().filter(|change| change.0 >= start);
    let due = (0..6).map(|row| (start + Ticks(row * ROW), 100 + u128::from(row)));
    assert_eq!(addresses.take(6).collect::<Vec<_>>(), due.collect::<Vec<_>>());
}

#[test]
fn the_other_modes_hold_pg_n_and_tx_n_as_figures_10_and_11_do() {
    // Six rows, a row in which the exposure starts, and two more in which it ends.
    let spells = |mode| {
        let recording = Recording::of_run(&small(&[mode, "exposure=4us"]), 4);
        ["pg_n", "tx_n"].map(|port| in_second_frame(&recording, port, 9))
    };
    let through_the_readout = vec![(0, 0, 6 * ROW + 129)];
    assert_eq!(spells("mode=sequential"), [through_the_readout.clone(), vec![(8, 66, 129)]]);
    assert_eq!(spells("mode=single"), [through_the_readout, vec![(6, 0, 129), (8, 66, 129)]]);

    let recording = Recording::of_run(&small(&["mode=ers"]), 3);
    assert_eq!((recording.of("pg_n").len(), recording.of("tx_n").len()), (1, 0));
}

#[test]
fn a_partial_scan_of_n_rows_takes_n_times_132_clocks() {
    let period = |mode, rows: u64| {
        let design = mt9m413(&[mode, "window.width=10", &format!("window.height={rows}")]);
        measured(&passes(&design, 3), "frame_period").max.0
    };
    for rows in [2, 10, 100, 256, 512, 1024] {
        assert_eq!(period("mode=simultaneous", rows), rows * ROW);
    }
    // PG_N and TX_N each need a row. ERS uses neither.
    assert_eq!((period("mode=simultaneous", 1), period("mode=ers", 1)), (2 * ROW, ROW));
}

#[test]
fn a_row_step_reads_only_its_rows() {
    let design = mt9m413(&["window.y=3", "window.row_step=255", "window.width=1"]);
    let recording = Recording::of_run(&design, 1);
    let rows: Vec<_> = recording.of("row_addr").into_iter().map(|change| change.1).collect();
    assert_eq!(rows, [3, 258, 513, 768, 1023]);
}

#[test]
fn columns_are_cropped_at_every_lane_and_at_both_edges() {
    let mut bench = Bench::running(&small(&[]));
    for (start, width) in (0..10).flat_map(|start| (1..=21).map(move |width| (start, width))) {
        for x in [start, 1280 - width - start] {
            let design = small(&[&format!("window.x={x}"), &format!("window.width={width}")]);
            bench.stop(&design);
            bench.apply(&design);
            bench.set("run", 1).unwrap();
            bench.expect_frame(&design);
        }
    }
}

#[test]
fn a_burst_converts_only_while_nothing_is_shifted_out() {
    for mode in MODES {
        let design = small(&[mode, "readout=burst", "timing.line_blanking=7 ticks"]);
        let recording = Recording::of_run(&design, 2);
        let (starts, shifts) = (lows(&recording, "row_strt_n"), lows(&recording, "ld_shft_n"));
        assert_eq!((shifts.len(), shifts[1].0 - shifts[0].0), (12, 2 * ROW + 7));
        for (start, shift) in
            starts.iter().flat_map(|start| shifts.iter().map(move |shift| (start.0, shift)))
        {
            assert!(start + 129 <= shift.0 || start > shift.1, "{mode}");
        }
    }
}

#[test]
fn signal_is_proportional_to_the_exposure_from_2_us_to_many_frames() {
    let scene = Arc::new(Scene::pattern("flat", 1280, 1024).unwrap());
    for mode in MODES {
        for (exposure, rows) in [("2us", 1), ("6us", 3), ("12us", 6), ("40us", 20), ("140us", 70)] {
            let design = small(&[mode, &format!("exposure={exposure}")]);
            assert_eq!(design.plan.frame.exposure.as_ref().unwrap().achieved, Ticks(rows * ROW));
            let options = Options {
                scene_exposure: Some(Ticks(13 * ROW)),
                ..Options::new(Arc::clone(&scene))
            };
            let code = (13_500.0 * rows as f64 / 13.0 * CODES_PER_ELECTRON).round() as u16;
            let image = simulate(&design, options, 3).unwrap().image.unwrap();
            assert_eq!(image.pixels, [code; 120], "{mode} at {exposure}");
        }
    }
}

#[test]
fn each_frame_of_a_changing_scene_holds_only_its_own_light() {
    for (mode, exposure) in
        MODES.into_iter().flat_map(|mode| [(mode, "exposure=4us"), (mode, "exposure=30us")])
    {
        let design = small(&[mode, exposure]);
        let moving = Options { motion: Motion::Drift(Ticks(200)), ..options(&design) };
        let (light, mut frames) = (moving.light(&design), Vec::new());
        let run = Run::new(&design, moving).unwrap();
        let keep = |start: Ticks, frame: &Frame| {
            frames.push((start.0, frame.clone()));
            Ok(())
        };
        assert_eq!(run.take_each(4, keep).unwrap().failures(), [""; 0]);

        let (length, row) = (light.per, design.plan.frame.row.0);
        for (start, frame) in frames {
            for (index, &code) in (0..).zip(&frame.pixels) {
                let (x, line) = (index % 20, index / 20);
                // TX_N rises two clocks before the readout. ERS resets a row in its clock 22.
                let end = Ticks(if mode == "mode=ers" {
                    start + u64::from(line) * row + 22
                } else {
                    start - 2
                });
                let due = light.collected(x, 100 + line, end - length, end) * CODES_PER_ELECTRON;
                assert!(
                    (f64::from(code) - due).abs() < 0.51,
                    "{mode} {exposure}: {code}, not {due}"
                );
            }
        }
    }
}

/// A straight wheel of six spokes looks the same after half a turn, and a bent one does not.
#[test]
fn a_spinning_wheel_is_straight_under_truesnap_and_bent_under_ers() {
    let asymmetry = |mode| {
        let design = mt9m413(&[mode, "exposure=20us", "window.x=128", "window.width=1024"]);
        let spinning =
            Options { motion: Motion::Wheel { turn: Ticks(3_000_000) }, ..options(&design) };
        let pixels = simulate(&design, spinning, 1).unwrap().image.unwrap().pixels;
        assert!(pixels.iter().filter(|&&code| code > 300).count() > pixels.len() / 10);
        let differing = pixels.iter().zip(pixels.iter().rev()).filter(|(a, b)| a.abs_diff(**b) > 1);
        differing.count() as f64 / pixels.len() as f64
    };
    assert_eq!(asymmetry("mode=simultaneous"), 0.0);
    assert!(asymmetry("mode=ers") > 0.05);
}

#[test]
fn the_colour_part_and_the_dark_offset_show_in_the_image() {
    let scene = Arc::new(Scene::pattern("flat", 1280, 1024).unwrap());
    let corner = |change| {
        let design = mt9m413(&[change, "window.width=2", "window.height=2"]);
        let verdict = simulate(&design, Options::new(Arc::clone(&scene)), 1).unwrap();
        assert_eq!(verdict.failures(), [""; 0]);
        verdict.image.unwrap().pixels
    };
    // 13 500 electrons are 179.7 codes, and Table 5's offset of 30 mV is 31.
    assert_eq!(corner("model.filter=bayer"), [90, 135, 135, 45]);
    assert_eq!(corner("dark_offset=on"), [149; 4]);
}

#[test]
fn the_start_up_waits_a_microsecond_resets_and_waits_for_the_calibration() {
    for delay in ["capture_delay=0", "capture_delay=3"] {
        let design = small(&["trigger=edge", delay]);
        let recording = Recording::of_run(&design, 1);
        let [strobes, woke, ready] =
            ["lrst_n", "standby_n", "ready"].map(|port| recording.of(port)[0].0);
        assert!(strobes < woke);
        assert_eq!(lows(&recording, "lrst_n"), [(woke.0 + 66, woke.0 + 68)]);
        assert!(ready.0 > lows(&recording, "cal_done_n")[0].0);
        assert_eq!(ready - woke, design.plan.frame.power_up);
    }
}

fn status(bench: &mut Bench<'_>) -> [u64; 4] {
    ["calibrated", "asleep", "cal_timeout", "row_timeout"].map(|field| bench.read(field).unwrap())
}

#[test]
fn standby_and_recalibration_at_any_instant_spoil_no_frame() {
    let mut rng = StdRng::seed_from_u64(5);
    for mode in MODES {
        let design = small(&[mode, "exposure=6us"]);
        let (mut bench, patience) = (Bench::running(&design), Bench::patience(&design));
        for round in 0..60 {
            bench.wait(Ticks(rng.random_range(0..design.plan.frame.period.achieved.0))).unwrap();
            if round % 2 == 0 {
                bench.write("calibrate", 1).unwrap();
                assert!(bench.wait_for("cal_strt_n", 0, patience).unwrap());
                assert_eq!(status(&mut bench), [0; 4]);
            } else {
                bench.write("standby", 1).unwrap();
                assert!(bench.wait_for("standby_n", 0, patience).unwrap());
                assert!(!bench.wait_for("row_strt_n", 0, patience).unwrap());
                assert_eq!(status(&mut bench), [0, 1, 0, 0]);
                bench.write("standby", 0).unwrap();
            }
            while let Some(frame) = bench.take_frame() {
                assert!(bench.is_of(&design, &frame), "{mode}");
            }
            bench.expect_frame(&design);
            assert_eq!(status(&mut bench), [1, 0, 0, 0]);
        }
    }
}

#[test]
fn a_sensor_that_never_answers_sets_the_flags_and_frames_go_on() {
    let design = small(&["model.answers=no"]);
    let mut bench = Bench::new(&design);
    assert!(
        bench.wait_for("lrst_n", 1, Ticks(9)).unwrap()
            && bench.wait_for("lrst_n", 0, Ticks(99)).unwrap()
    );
    for (ticks, fault) in [(250, 0), (6, 1)] {
        bench.wait(Ticks(ticks)).unwrap();
        assert_eq!(bench.get("sensor_fault").unwrap(), fault);
    }
    assert_eq!(status(&mut bench), [0, 0, 1, 0]);

    bench.set("run", 1).unwrap();
    bench.expect_frame(&design);
    bench.stop(&design);
    assert_eq!(status(&mut bench), [0, 0, 1, 1]);
    bench.write("clear_timeouts", 1).unwrap();
    assert_eq!((status(&mut bench), bench.get("sensor_fault").unwrap()), ([0; 4], 0));

    let failures = simulate(&design, options(&design), 1).unwrap().failures();
    assert!(failures.len() == 1 && failures[0].contains("did not answer"), "{failures:?}");
}

/// CAL_DONE_N is worked by hand.
#[test]
fn a_calibration_takes_an_answer_in_any_of_its_256_clocks_and_is_redone_if_asked_meanwhile() {
    let mut bench = Bench::new(&small(&["model.answers=no"]));
    bench.wait(Ticks(500)).unwrap();
    for (answer, timed_out) in [(10, 0), (110, 0), (252, 0), (253, 1)] {
        ["clear_timeouts", "calibrate"].iter().for_each(|field| bench.write(field, 1).unwrap());
        assert!(bench.wait_for("cal_strt_n", 0, Ticks(300)).unwrap());
        for (ticks, level) in [(answer, 0), (2, 1)] {
            bench.wait(Ticks(ticks)).unwrap();
            bench.set("cal_done_n", level).unwrap();
        }
        bench.wait(Ticks(300)).unwrap();
        assert_eq!(bench.read("cal_timeout").unwrap(), timed_out, "{answer}");
    }
    for _ in 0..2 {
        bench.write("calibrate", 1).unwrap();
        assert!(bench.wait_for("cal_strt_n", 0, Ticks(600)).unwrap());
        bench.wait(Ticks(20)).unwrap();
    }
}

#[test]
fn with_a_rolling_shutter_exposing_ends_as_the_first_row_is_sampled() {
    let recording = Recording::of_run(&small(&["mode=ers", "exposure=40us"]), 1);
    let end = recording.pulses("exposing")[0].1.0;
    assert!(lows(&recording, "row_strt_n").iter().any(|&(start, _)| start + 20 == end), "{end}");
}

#[test]
fn an_idle_rolling_shutter_clears_every_row_in_turn() {
    let mut bench = Bench::new(&small(&["mode=ers"]));
    let mut next_row = |_| {
        assert!(
            [0, 1].iter().all(|&level| bench.wait_for("row_strt_n", level, Ticks(400)).unwrap())
        );
        bench.get("row_addr").unwrap()
    };
    // The pin is low without power too.
    let rows: Vec<_> = (0..=1100).map(&mut next_row).skip(1).collect();
    assert!(rows.windows(2).all(|pair| pair[1] == (pair[0] + 1) % 1024), "{rows:?}");
}

/// The board's delay stays at one tick while the core is told another, which moves ROW_DONE_N.
#[test]
fn row_done_n_is_accepted_at_128_and_129_clocks_only() {
    for (latency, told) in
        [128, 129].into_iter().flat_map(|latency| [0, 1, 2].map(|told| (latency, told)))
    {
        let design = small(&["capture_delay=1", &format!("model.row_done={latency}")]);
        let mut bench = Bench::new(&design);
        bench.write("capture_delay", told).unwrap();
        bench.write("commit", 1).unwrap();
        bench.set("run", 1).unwrap();
        bench.next_frame(&design);
        let seen = latency + 1 - told;
        assert_eq!(bench.read("row_timeout").unwrap() == 0, seen == 128 || seen == 129, "{seen}");
    }
}

#[test]
fn sysclk_above_66_mhz_is_refused() {
    let refusal = defaults(Mt9m413).with(&["clock=66.001MHz"]).err().unwrap();
    let text = refusal.to_string();
    assert!(
        refusal.is_limit() && text.contains("66.001 MHz") && text.contains("to 66 MHz"),
        "{text}"
    );
}
