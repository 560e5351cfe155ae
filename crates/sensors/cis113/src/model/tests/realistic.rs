//! The realistic model gives back the figures of Table 1 when measured as a real sensor would be.

use std::sync::Arc;

use pixseq_model::{Realism, Scene};

use super::bench::*;

/// Long enough that the outputs settle fully.
const SLOW: u64 = 3 * US;
const Q_LIN: f64 = 15_500.0;

fn lit(electrons: f64, seed: u64) -> Bench {
    let scene = Arc::new(Scene::new(1920, 4608, vec![electrons as f32; 1920 * 4608]));
    let mut bench = Bench::new(setup(scene, Realism::Realistic { seed }));
    bench.power_up();
    bench
}

fn electrons(bench: &mut Bench, script: &Script) -> Vec<f64> {
    bench.both(script).toggle().scan_row(SLOW).iter().map(|volts| volts / CVF).collect()
}

/// Eight rows in electrons, each cleared until no lag is left and then read by `script`.
fn frame(bench: &mut Bench, exposure: u64, script: &Script) -> Vec<f64> {
    (0..8).flat_map(|y| electrons(bench.clear_rows([y; 3]).expose(exposure), script)).collect()
}

/// The mean, the rms temporal noise and the rms fixed pattern, from two frames.
fn statistics(bench: &mut Bench, exposure: u64, script: &Script) -> (f64, f64, f64) {
    split_noise(&frame(bench, exposure, script), &frame(bench, exposure, script))
}

fn read_with_t_tra(ticks: u64) -> [(usize, u32, u64); 8] {
    let mut script = READ;
    script[4].2 = ticks;
    script
}

#[test]
fn read_noise_is_2_3_electrons_once_cds_has_removed_ktc() {
    assert_near(statistics(&mut lit(0.0, 1), 10 * US, &READ).1, 2.3, 0.03);
}

#[test]
fn the_global_shutter_has_no_cds_so_ktc_dominates() {
    let mut bench = lit(0.0, 2);
    let mut row = || electrons(bench.expose_globally(MS).expose_globally(MS), &READ_STORED);
    // √(kTC) in electrons, with C from the conversion gain.
    let ktc = (1.381e-23 * 248.0 / (1.602e-19 * CVF)).sqrt();
    assert_near(split_noise(&row(), &row()).1, ktc.hypot(2.3), 0.06);
}

#[test]
fn shot_noise_is_the_root_of_the_signal_and_prnu_is_2_percent() {
    let (signal, temporal, fixed) = statistics(&mut lit(Q_LIN / 2.0, 3), PER, &READ);
    assert_near(temporal, signal.sqrt(), 0.04);
    assert_near(fixed, signal * 0.02, 0.04);
}

#[test]
fn dark_current_is_0_15_a_second_with_a_dsnu_of_0_1() {
    let (signal, _, fixed) = statistics(&mut lit(0.0, 4), 1_000_000 * MS, &READ);
    assert_near(signal, 150.0, 0.04);
    assert_near(fixed, 100.0, 0.05);
}

#[test]
fn lag_is_2_to_3_percent_at_5_us_and_grows_as_tra_shortens() {
    for (volts, typical) in [(0.3, 0.02), (1.2, 0.03)] {
        let signal = volts / CVF;
        // A long exposure to a dim scene keeps fresh light out of the second read.
        let mut bench = lit(signal / 100.0, 5);
        let lags = [1000, 500, 250, 100].map(|t_tra| {
            bench.clear_rows([0; 4]).expose(100 * PER).both(&read_with_t_tra(t_tra)).toggle();
            mean(&electrons(&mut bench, &read_with_t_tra(50 * US))) / signal
        });
        assert_near(lags[1], typical, 0.03);
        assert!(lags.is_sorted_by(|longer, shorter| 1.2 * longer < *shorter), "{lags:?}");
    }
}

#[test]
fn response_is_5_percent_short_at_q_lin_and_saturates_at_q_sat() {
    let mut bench = lit(Q_LIN, 6);
    // A long transfer keeps lag out of the measurement.
    let script = read_with_t_tra(50 * US);
    let mut signal = |tenths: u64| mean(&frame(&mut bench, PER * tenths / 10, &script));
    for tenths in [1, 5, 8] {
        assert_near(signal(tenths), Q_LIN * tenths as f64 / 10.0, 0.03);
    }
    assert_near(signal(10), Q_LIN * 0.95, 0.003);
    assert_near(signal(100), 19_000.0, 0.001);
}

#[test]
fn an_output_settles_to_99_percent_in_420_ns() {
    let mut bench = lit(0.0, 7);
    bench.both(&TRANSFER).toggle();
    let mut step = |ticks| {
        let samples: Vec<_> =
            (0..100).flat_map(|_| bench.wait(SLOW).scan([[1; 8]], ticks)[0]).collect();
        mean(&samples)
    };
    let settled = step(SLOW);
    assert_near(1.0 - step(42) / settled, 0.01, 0.02);
    assert!(step(21) / settled < 0.95);
}

/// The mean of a first read of `signal` electrons, with each step of `shortened` cut to 10 ns.
fn hurried(signal: f64, shortened: &[usize]) -> f64 {
    let mut script = READ;
    shortened.iter().for_each(|&step| script[step].2 = 1);
    mean(&electrons(lit(signal, 10).clear_rows([0; 3]).wait(10 * US).expose(PER), &script))
}

#[test]
fn each_interval_of_a_read_needs_time_to_settle() {
    const T2: usize = 0;
    const T3: usize = 1;
    const T_SHR: usize = 2;
    const T5: usize = 5;
    const T_SHS: usize = 6;
    let settled = hurried(Q_LIN, &[]);
    let error = |shortened: &[usize]| hurried(Q_LIN, shortened) - settled;
    // Charge that the reset leaves cancels, but takes the node further into its bend.
    assert!(error(&[T2]) < -100.0);
    // Of 100 mV of feedthrough, 1.01 us leaves e^(-1010/163), which the capacitor's lag raises by 44 %.
    let feedthrough = 0.1 / CVF * (-1010.0 / 163f64).exp() * 1.44;
    let in_the_dark = |step| hurried(0.0, &[step]) - hurried(0.0, &[]);
    assert_near(-in_the_dark(T3), feedthrough, 0.05);
    assert_near(in_the_dark(T5), feedthrough, 0.05);
    // In a fifth of its time constant, a capacitor covers 18 % of a step.
    assert_near(hurried(Q_LIN, &[T_SHS]), 0.18 * settled, 0.02);
    assert!(error(&[T3, T_SHR]) < -100.0);
}

#[test]
fn the_seed_decides_the_image() {
    let image = |seed| frame(&mut lit(Q_LIN / 2.0, seed), PER, &READ);
    assert!(image(8) == image(8));
    assert!(image(8) != image(9));
}
