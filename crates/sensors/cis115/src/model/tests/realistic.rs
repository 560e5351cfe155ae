//! The realistic model gives back the figures of Table 1 when measured as a real sensor would be.

use std::sync::Arc;

use pixseq_model::{Realism, Scene};

use super::super::Conditions;
use super::bench::*;

/// Long enough that the outputs settle fully.
const SLOW: u64 = US;
/// Half of Q_LIN, where lag and PRNU are specified.
const HALF: f64 = 13_500.0;

fn lit(electrons: f64, temperature_c: f64, seed: u64) -> Bench {
    let scene = Arc::new(Scene::new(1504, 2000, vec![electrons as f32; 1504 * 2000]));
    let conditions = Conditions { temperature_c, ..Conditions::default() };
    let mut bench = Bench::new(scene, Realism::Realistic { seed }, conditions);
    bench.power_up();
    bench
}

/// Eight rows in electrons, each cleared until no lag is left and then read by `script`.
fn frame(bench: &mut Bench, exposure: u64, script: &Script) -> Vec<f64> {
    let row = |y| bench.clear_rows([y; 3]).expose(y, exposure).play(script).scan_row(SLOW);
    (0..8).flat_map(row).map(|volts| volts / CVF).collect()
}

/// The mean, the rms temporal noise and the rms fixed pattern, from two frames.
fn statistics(bench: &mut Bench, exposure: u64, script: &Script) -> (f64, f64, f64) {
    split_noise(&frame(bench, exposure, script), &frame(bench, exposure, script))
}

#[test]
fn read_noise_is_5_electrons_once_cds_has_removed_ktc() {
    let mut bench = lit(0.0, 20.0, 1);
    assert_near(statistics(&mut bench, 10 * US, &READ).1, 5.0, 0.03);
    // The transfer function samples two different resets, so their noise does not cancel.
    assert!(statistics(&mut bench, 10 * US, &TRANSFER).1 > 25.0);
}

#[test]
fn shot_noise_is_the_root_of_the_signal_and_prnu_is_2_percent() {
    let mut bench = lit(HALF, -50.0, 2);
    let (signal, temporal, fixed) = statistics(&mut bench, PER, &READ);
    assert_near(signal, HALF * 0.99, 0.003);
    assert_near(temporal, signal.sqrt(), 0.03);
    assert_near(fixed, signal * 0.02, 0.04);
    let (signal, temporal, _) = statistics(&mut bench, PER / 500, &READ);
    assert_near(temporal, (signal + 25.0).sqrt(), 0.03);
}

#[test]
fn dark_current_is_20_a_second_with_a_dsnu_of_12_and_doubles_in_5_5_degrees() {
    for (temperature_c, factor) in [(20.0, 1.0), (25.5, 2.0), (9.0, 0.25)] {
        let (signal, _, fixed) = statistics(&mut lit(0.0, temperature_c, 3), 10_000 * MS, &READ);
        assert_near(signal, 200.0 * factor, 0.03);
        assert_near(fixed, 120.0 * factor, 0.04);
    }
}

#[test]
fn lag_is_1_percent_at_1_us_and_grows_as_tra_shortens() {
    let lag = |t_tra| {
        let mut script = READ;
        script[5].2 = t_tra;
        let mut bench = lit(HALF, -50.0, 4);
        bench.clear_rows([0; 3]).expose(0, PER).play(&script);
        mean(&bench.play(&READ).scan_row(SLOW)) / CVF / HALF
    };
    assert_near(lag(100), 0.01, 0.03);
    assert!(lag(50) > 0.02 && lag(200) < 0.005);
}

#[test]
fn response_is_within_3_percent_then_5_at_q_lin_and_saturates_at_q_sat() {
    let mut bench = lit(27_000.0, -50.0, 5);
    // A long transfer keeps lag out of the measurement.
    let mut script = READ;
    script[5].2 = 400;
    let mut signal = |tenths: u64| mean(&frame(&mut bench, PER * tenths / 10, &script));
    for tenths in [1, 5, 9] {
        assert_near(signal(tenths), 2700.0 * tenths as f64, 0.031);
    }
    assert_near(signal(10), 27_000.0 * 0.95, 0.002);
    assert_near(signal(100), 33_000.0, 0.001);
}

#[test]
fn an_output_settles_to_99_percent_in_160_ns() {
    let mut bench = lit(0.0, 20.0, 6);
    bench.play(&TRANSFER);
    let mut step = |ticks| {
        let samples: Vec<_> = (0..100).flat_map(|_| bench.wait(SLOW).scan([1], ticks)[0]).collect();
        mean(&samples)
    };
    assert_near(1.0 - step(16) / step(SLOW), 0.01, 0.02);
    assert!(step(4) < 0.4);
}

#[test]
fn a_short_sample_leaves_the_capacitor_unsettled() {
    let signal = |t_shs| {
        let mut script = READ;
        script[7].2 = t_shs;
        mean(&lit(HALF, -50.0, 10).clear_rows([0; 3]).expose(0, PER).play(&script).scan_row(SLOW))
    };
    // The capacitor starts at ground, 2.9 V down, and 100 ns is two of its time constants.
    let settled = signal(100);
    assert_near(signal(10) - settled, (2.9 - settled) * (-2f64).exp(), 0.01);
}

#[test]
fn the_thermometer_is_within_a_degree_after_1_ms_and_not_much_sooner() {
    let mut bench = lit(0.0, 20.0, 7);
    let mut error_c = |ticks| (bench.scan([0], ticks)[0][0] + 0.5).abs() / 1.34e-3;
    assert!(error_c(MS) < 1.0);
    assert!(error_c(MS / 4) > 1.0);
}

#[test]
fn the_seed_decides_the_image() {
    let image = |seed| frame(&mut lit(HALF, 20.0, seed), PER, &READ);
    assert!(image(8) == image(8));
    assert!(image(8) != image(9));
}
