//! Table 5's figures are recovered from images.

use pixseq_model::{Realism, Scene};

use super::super::Variant;
use super::bench::*;

/// 170 000 electrons over 76 dB.
const READ_NOISE: f64 = 26.9;
/// 0.02 pA, in electrons per millisecond.
const DARK: f64 = 124.8;

/// A flushed sensor whose photodiode x collects `electrons(x)` in a millisecond.
fn lit(seed: u64, variant: Variant, electrons: impl Fn(usize) -> f64) -> Bench {
    let row = (0..WIDTH).map(|x| (electrons(x) * (PER / MS) as f64) as f32).collect();
    let scene = Scene::new(WIDTH as u32, 1, row);
    let mut bench = Bench::with(scene, Realism::Realistic { seed }, variant);
    bench.flush();
    bench
}

fn flat(electrons: f64) -> Bench {
    lit(1, COLOUR, |_| electrons)
}

/// All three colours of a line, less the first pixel, into which no charge trails.
fn values(line: &[Pixel]) -> Vec<f64> {
    active(line)[1..].as_flattened().to_vec()
}

fn noise_of(bench: &mut Bench, exposure: u64, cell: &Script) -> (f64, f64, f64) {
    let [first, second] = [(); 2].map(|()| values(&bench.expose(exposure).read_with(cell)));
    split_noise(&first, &second)
}

#[test]
fn the_seed_picks_the_image() {
    let line = |seed| lit(seed, COLOUR, |_| 5000.0).expose(MS).read();
    assert_eq!(line(1), line(1));
    assert_ne!(line(1), line(2));
}

#[test]
fn read_noise_gives_the_dynamic_range() {
    assert_near(noise_of(&mut flat(0.0), 2 * US, &CELL).1, READ_NOISE, 0.03);
}

#[test]
fn reset_noise_is_cancelled_only_by_a_clamp_after_the_reset() {
    let early = cell_with(&[(CLAMP, 1, 4), (PHI_R, 0, 0)]);
    assert_near(noise_of(&mut flat(0.0), 2 * US, &early).1, READ_NOISE.hypot(47.3), 0.03);
}

#[test]
fn dark_current_grows_with_the_exposure_and_has_shot_noise() {
    let (level, noise, _) = noise_of(&mut flat(0.0), 100 * MS, &CELL);
    assert_near(level, 100.0 * DARK * 0.994, 0.002);
    assert_near(noise, (level + READ_NOISE.powi(2)).sqrt(), 0.03);
}

#[test]
fn photon_transfer_gives_the_gain() {
    for electrons in [2000.0, 30_000.0, 150_000.0] {
        let mut bench = flat(electrons);
        let gains = [(); 8].map(|()| {
            let (level, noise, _) = noise_of(&mut bench, MS, &CELL);
            (noise.powi(2) - READ_NOISE.powi(2)) / level
        });
        assert_near(mean(&gains), 1.0, 0.025);
        bench.assert_legal();
    }
}

#[test]
fn a_photodiode_saturates_and_its_noise_collapses() {
    let (level, noise, _) = noise_of(&mut flat(250_000.0), MS, &CELL);
    assert_near(level, FULL * 0.994, 0.001);
    assert!(noise < FULL.sqrt() / 3.0, "{noise}");
}

#[test]
fn a_summed_pair_saturates_at_two_volts() {
    let pairs =
        |electrons| mean(flat(electrons).expose(MS).read_pairs(1064)[8..1050].as_flattened());
    assert_near(pairs(80_000.0), 2.0 * (80_000.0 + DARK) * 0.994, 0.002);
    assert_near(pairs(120_000.0) * SENSITIVITY, 2.0, 0.001);
}

#[test]
fn non_uniformity_is_fixed_and_depends_on_the_part() {
    for (mono, peak_to_peak) in [(false, 0.07), (true, 0.05)] {
        let mut bench = lit(1, Variant { mono, ..COLOUR }, |_| 150_000.0);
        let mut sums = vec![0.0; 3 * (WIDTH - 1)];
        for _ in 0..16 {
            let line = values(&bench.expose(MS).read());
            sums.iter_mut().zip(line).for_each(|(sum, value)| *sum += value);
        }
        sums.sort_by(f64::total_cmp);
        assert_near((sums[sums.len() - 1] - sums[0]) / mean(&sums), peak_to_peak, 0.05);
    }
}

#[test]
fn lag_shows_in_the_next_line_unless_log_drains_it() {
    for (log, lag) in [(0, 0.006), (1, 0.0)] {
        let mut bench = flat(100.0);
        let bright = mean(&values(&bench.expose(500 * MS).read()));
        // The next line is exposed for 2 µs if drained, and otherwise for this one's readout too.
        let exposure_ms = if log == 1 { 0.002 } else { 0.2168 };
        let next = mean(&values(&bench.logs(log).wait(US).logs(0).wait(US).play(&TRANSFER).read()));
        let left = (next - (100.0 + DARK) * exposure_ms) / bright;
        assert!((left - lag).abs() < 1e-4, "{left}");
    }
}

#[test]
fn a_packet_trails_by_the_transfers_that_it_makes() {
    let variant = Variant { leading_cells: 30, mono: false };
    for (x, transfers) in [(1033, 2128), (2097, 4256)] {
        // A short exposure keeps the dark current out of it.
        let mut bench = lit(1, variant, |at| if at == x { 75e6 } else { 0.0 });
        let kept = [(); 8].map(|()| {
            let mut line = bench.expose(2 * US).read();
            line.push(bench.pixel(&CELL));
            let (packet, trail) = (mean(&line[30 + x]), mean(&line[31 + x]));
            packet / (packet + trail)
        });
        assert_near(1.0 - mean(&kept), 1.0 - 0.99999f64.powi(transfers), 0.02);
    }
}

#[test]
fn the_output_settles_at_75_megahertz() {
    let level = |cell: &Script| noise_of(&mut flat(100_000.0), MS, cell).0;
    let hurried = cell_with(&[(SAMPLE, 1, 1), (SAMPLE, 0, 4)]);
    // 10 ns is 4.71 time constants.
    assert_near(1.0 - level(&hurried) / level(&CELL), 0.00898, 0.02);
}
