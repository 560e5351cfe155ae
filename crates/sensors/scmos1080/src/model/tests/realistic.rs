//! The realistic model gives back the figures of Table I when measured as a real sensor would be.

use std::sync::Arc;

use pixseq_model::testing::{assert_near, mean, split_noise};
use pixseq_model::{Light, Motion, Realism, Scene, Setup};
use pixseq_spec::{Hertz, Ticks};

use super::bench::*;

const HIGH: usize = 0;
const LOW: usize = 1;
const GAINS: [f64; 2] = [1.4325, 0.0475];
/// For a pixel clock of 141 MHz.
const SECOND: u64 = 35_250_000;
const ROWS: u32 = 16;
/// The ticks in which a lit pixel collects an electron.
const ELECTRON: u64 = 10;

fn device(lit: bool, ticks_a_second: u64, seed: u64) -> Bench {
    let scene = Arc::new(Scene::new(1920, 1080, vec![f32::from(lit); 1920 * 1080]));
    let light = Light { scene, per: Ticks(ELECTRON), motion: Motion::Still };
    let setup =
        Setup { clock: Hertz::hz(ticks_a_second), light, realism: Realism::Realistic { seed } };
    let mut bench = Bench::new(setup, variant(interface()));
    bench.wake().configure(ROLLING_SHUTTER, 0..ROWS, 0..120);
    bench
}

/// With the lag of power-up gone.
fn settled(lit: bool, seed: u64) -> Bench {
    let mut bench = device(lit, SECOND, seed);
    bench.trigger(LINE, 1).frames();
    bench
}

fn codes(image: &Image, gain: usize) -> Vec<f64> {
    image.iter().flatten().map(|codes| f64::from(codes[gain])).collect()
}

fn frame(bench: &mut Bench, ticks: u64, gain: usize) -> Vec<f64> {
    codes(&bench.trigger(ticks, 1).frames()[0], gain)
}

fn less(first: &[f64], second: &[f64]) -> Vec<f64> {
    first.iter().zip(second).map(|(a, b)| a - b).collect()
}

/// The mean, the rms temporal noise and the rms fixed pattern in codes, from two frames.
fn statistics(bench: &mut Bench, ticks: u64, gain: usize) -> (f64, f64, f64) {
    split_noise(&frame(bench, ticks, gain), &frame(bench, ticks, gain))
}

/// The same with the offsets taken off, by dark frames of the same device.
fn response(seed: u64, lit: bool, ticks: u64, gain: usize) -> (f64, f64, f64) {
    let (mut dark, mut bench) = (settled(false, seed), settled(lit, seed));
    let mut signal = || less(&frame(&mut bench, ticks, gain), &frame(&mut dark, LINE, gain));
    split_noise(&signal(), &signal())
}

#[test]
fn read_noise_follows_the_pixel_clock() {
    for (clock, expected) in [(SECOND, [0.909, 7.35]), (2 * SECOND, [1.08, 9.72])] {
        let mut bench = device(false, clock, 1);
        bench.trigger(LINE, 1).frames();
        for gain in [HIGH, LOW] {
            assert_near(statistics(&mut bench, LINE, gain).1 / GAINS[gain], expected[gain], 0.02);
        }
    }
}

#[test]
fn offsets_spread_by_13_and_210_electrons_about_the_dark_code() {
    let mut bench = settled(false, 2);
    for (gain, expected) in [(HIGH, 13.0), (LOW, 210.0)] {
        let (level, _, fixed) = statistics(&mut bench, LINE, gain);
        assert_near(level, 100.0, 0.015);
        assert_near(fixed / GAINS[gain], expected, 0.05);
    }
}

#[test]
fn photon_transfer_gives_the_conversion_gains() {
    for (gain, electrons, floor) in [(HIGH, 500, 0.909), (LOW, 15_000, 7.35)] {
        let (signal, temporal, _) = response(3, true, electrons * ELECTRON, gain);
        assert_near(signal / electrons as f64, GAINS[gain], 0.005);
        let shot = temporal.powi(2) - 2.0 * (floor * GAINS[gain]).powi(2);
        assert_near(shot / signal, GAINS[gain], 0.03);
    }
}

#[test]
fn both_gains_see_the_same_shot_noise() {
    let mut bench = settled(true, 4);
    let [first, second] = [(); 2].map(|()| bench.trigger(500 * ELECTRON, 1).frames().remove(0));
    let [high, low] = [HIGH, LOW].map(|gain| less(&codes(&first, gain), &codes(&second, gain)));
    let products: Vec<_> = high.iter().zip(low).map(|(high, low)| high * low).collect();
    assert_near(mean(&products) / (2.0 * GAINS[HIGH] * GAINS[LOW]), 500.0, 0.03);
}

#[test]
fn gains_spread_as_in_table_1() {
    assert_near(response(5, true, 500 * ELECTRON, HIGH).2 / 500.0, 0.084, 0.05);

    // The low gain's spread is far below the shot noise, so it is taken where that has collapsed.
    // The curve's slope there is 0.9.
    assert_near(response(5, true, 50_000 * ELECTRON, LOW).2 / 37_000.0, 0.9 * 3.9e-5, 0.07);
}

#[test]
fn shot_noise_collapses_at_the_full_wells() {
    let mut bench = settled(true, 6);
    let mut at = |electrons: u64, gain| statistics(&mut bench, electrons * ELECTRON, gain);
    for (gain, well) in [(HIGH, 1300), (LOW, 37_000)] {
        let [below, near, above] = [60, 85, 115].map(|percent| at(well * percent / 100, gain).1);
        assert!(below < near && above < below / 2.0, "{below}, {near}, {above}");
    }
    assert_eq!(at(2500, HIGH), (2047.0, 0.0, 0.0));
    assert_near((at(100_000, LOW).0 - 100.0) / GAINS[LOW], 37_000.0, 0.02);
}

#[test]
fn non_linearity_is_0_4_and_0_2_percent_of_full_well() {
    for (gain, well, expected) in [(HIGH, 1300.0, 0.004), (LOW, 37_000.0, 0.002)] {
        let mut bench = settled(true, 7);
        // The figure is that of a typical column. One of higher gain bends and clips sooner.
        let mut at = |share: f64| frame(&mut bench, (share * well) as u64 * ELECTRON, gain);
        let slopes = less(&at(0.7), &at(0.1));
        let span = well * GAINS[gain];
        let is_typical = |x: usize| {
            let column: Vec<_> = slopes.iter().skip(x).step_by(1920).copied().collect();
            (mean(&column) / (0.6 * span) - 1.0).abs() < 0.02
        };
        let typical: Vec<_> = (0..1920).map(is_typical).collect();

        let shares: Vec<_> = (0..12).map(|step| (f64::from(step) + 0.5) / 12.0).collect();
        let level = |&share: &f64| {
            let pixels = at(share).into_iter().zip(typical.iter().cycle());
            mean(&Vec::from_iter(pixels.filter_map(|(code, &kept)| kept.then_some(code)))) / span
        };
        let levels: Vec<_> = shares.iter().map(level).collect();
        assert_near(rms_from_line(&shares, &levels), expected, 0.1);
    }
}

fn rms_from_line(x: &[f64], y: &[f64]) -> f64 {
    let covariance = |a: &[f64], b: &[f64]| {
        mean(&Vec::from_iter(a.iter().zip(b).map(|(a, b)| a * b))) - mean(a) * mean(b)
    };
    (covariance(y, y) - covariance(x, y).powi(2) / covariance(x, x)).sqrt()
}

#[test]
fn dark_current_is_14_9_electrons_a_second_and_dsnu_is_3_5_at_20_degrees() {
    let (signal, _, fixed) = response(8, false, 10 * SECOND, HIGH);
    assert_near(signal / GAINS[HIGH] / 10.0, 14.9, 0.01);
    // Six degrees warmer, with a doubling in seven.
    assert_near(fixed / GAINS[HIGH] / 10.0, 3.5 * (6.0f64 / 7.0).exp2(), 0.03);
}

#[test]
fn a_full_photodiode_lags_by_one_electron() {
    let mut bench = device(false, SECOND, 9);
    let [flooded, clean] = [(); 2].map(|()| mean(&frame(&mut bench, LINE, HIGH)));
    assert_near((flooded - clean) / GAINS[HIGH], 1.0, 0.04);

    let mut bench = settled(true, 9);
    frame(&mut bench, 40_000 * ELECTRON, HIGH);
    let [after_bright, after_dim] = [(); 2].map(|()| mean(&frame(&mut bench, LINE, HIGH)));
    assert_near((after_bright - after_dim) / GAINS[HIGH], 1.0, 0.2);
}

#[test]
fn the_reset_frame_cancels_ktc_noise_and_offsets() {
    let mut bench = settled(false, 10);
    bench.write(MODE, GLOBAL_SHUTTER);
    let sweep = u64::from(ROWS) * LINE;
    let frames = bench.trigger(sweep, sweep).trigger(sweep, 1).frames();
    let [reset, data, next_reset, next_data] = [0, 1, 2, 3].map(|at| codes(&frames[at], HIGH));
    assert_near(split_noise(&reset, &next_reset).1 / GAINS[HIGH], 15.0, 0.03);
    assert!(reset.iter().filter(|&&code| code == 0.0).count() < reset.len() / 1000);

    let (level, temporal, fixed) =
        split_noise(&less(&data, &reset), &less(&next_data, &next_reset));
    assert_near(temporal / GAINS[HIGH], 0.909 * 2f64.sqrt(), 0.02);
    assert!(level.abs() < 0.05 && fixed < 0.3, "{level}, {fixed}");
}

#[test]
fn the_seed_decides_the_image() {
    let image = |seed| frame(&mut device(true, SECOND, seed), 1000, HIGH);
    assert!(image(11) == image(11));
    assert!(image(11) != image(12));
}
