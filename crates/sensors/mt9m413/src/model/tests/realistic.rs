//! The realistic model gives back the figures of Table 9 when measured as a real sensor would be.

use std::sync::Arc;

use pixseq_model::testing::{assert_near, mean, split_noise};
use pixseq_model::{Light, Motion, Realism, Scene, Setup};

use super::super::Variant;
use super::bench::*;

const SECOND: u64 = 1_000_000 * US;
/// The variance that rounding to a code adds, in electrons squared.
const ROUNDING: f64 = 1.0 / (12.0 * CODES_PER_ELECTRON * CODES_PER_ELECTRON);

fn lit(electrons: f32, seed: u64) -> Bench {
    let scene = Arc::new(Scene::new(1280, 1024, vec![electrons; 1280 * 1024]));
    let light = Light { scene, ..light(Motion::Still) };
    let setup = Setup { clock: SYSCLK, light, realism: Realism::Realistic { seed } };
    Bench::new(setup, Variant::default()).started()
}

/// Eight rows in electrons, read `delay` after their exposure.
fn frame(bench: &mut Bench, exposure: u64, delay: u64) -> Vec<f64> {
    let rows = bench.clear(10).expose(exposure).wait(delay).read(0..8);
    rows.concat().into_iter().map(|code| f64::from(code) / CODES_PER_ELECTRON).collect()
}

/// The mean, the rms temporal noise and the rms fixed pattern, from two frames.
fn statistics(bench: &mut Bench, exposure: u64) -> (f64, f64, f64) {
    split_noise(&frame(bench, exposure, 0), &frame(bench, exposure, 0))
}

#[test]
fn read_noise_is_70_electrons() {
    // A little light keeps the noise clear of code 0.
    let (signal, temporal, _) = statistics(&mut lit(500.0, 1), PER);
    assert_near((temporal * temporal - signal - ROUNDING).sqrt(), 70.0, 0.03);
}

#[test]
fn shot_noise_is_the_root_of_the_signal_and_prnu_is_0_6_percent() {
    let (signal, temporal, fixed) = statistics(&mut lit(38_000.0, 2), PER);
    assert_near(signal, 38_000.0, 0.003);
    assert_near(temporal * temporal - 4900.0 - ROUNDING, signal, 0.05);
    assert_near(fixed, signal * 0.006, 0.04);
}

#[test]
fn the_dark_signal_is_50_mv_a_second_with_a_dsnu_of_0_4_percent() {
    let (signal, _, fixed) = statistics(&mut lit(0.0, 3), 15 * SECOND);
    assert_near(signal * 13e-6, 15.0 * 0.05, 0.002);
    assert_near(fixed, signal * 0.004, 0.06);
}

#[test]
fn a_pixel_is_linear_until_it_saturates_at_63000_electrons() {
    let mut bench = lit(30_000.0, 4);
    assert_near(mean(&frame(&mut bench, 2 * PER, 0)), 60_000.0, 0.003);
    assert_near(mean(&frame(&mut bench, 100 * PER, 0)), 63_000.0, 0.001);
}

#[test]
fn a_thousandth_of_the_light_reaches_the_memory_while_it_waits() {
    let gathered = |electrons| {
        let mut bench = lit(electrons, 5);
        let mut signal = |delay| mean(&frame(&mut bench, PER, delay));
        signal(500 * PER) - signal(0)
    };
    assert_near(gathered(11_000.0) - gathered(1000.0), 5000.0, 0.005);
}

#[test]
fn ers_has_the_same_response() {
    let mut bench = lit(20_000.0, 6);
    bench.set(TX_N, 0).read(0..7);
    let codes: Vec<f64> = bench.read(0..7).concat().into_iter().map(f64::from).collect();
    assert_near(mean(&codes), 20_000.0 * CODES_PER_ELECTRON, 0.003);
}

#[test]
fn the_seed_decides_the_image() {
    let image = |seed| frame(&mut lit(10_000.0, seed), PER, 0);
    assert!(image(8) == image(8));
    assert!(image(8) != image(9));
}
