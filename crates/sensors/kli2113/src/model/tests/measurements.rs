//! Every interval is measured between the edges that define it.

use super::bench::*;

const SLOW_TRANSFER: [(usize, u32, u64); 2] = [(TG2, 1, 7), (TG1, 1, 120)];

#[test]
fn a_full_resolution_scan() {
    let cell = cell_with(&[(CLAMP, 1, 2), (PHI_R, 0, 1), (CLAMP, 0, 4), (SAMPLE, 0, 3)]);
    let mut bench = Bench::off();
    bench.set(PHI1, 1).wait(1).read_with(&cell);
    for line in 1..=3 {
        bench.until(line * MS).logs(1).wait(150).logs(0).wait(200).play(&SLOW_TRANSFER);
        bench.play(&[(TG1, 0, 60), (TG2, 0, 70)]).read_with(&cell);
    }
    let cells = 4 * 2128;
    bench.assert_measured(&[
        ("t_pd", 120, 3),
        ("t_tg1", 60, 3),
        ("t_tg2", 70, 3),
        ("t_rst", 2, cells),
        ("t_ref", 1, cells),
        ("t_cd", 4, cells),
        ("t_sample", 4, cells),
        ("t_log1", 150, 9),
        ("t_log2", 207, 9),
        ("cell", 14, 3 * 2127),
        ("pixel", 14, 3 * 2127),
        ("sample_point", 7, cells - 3 * LEADING as u64),
        ("line", MS, 2),
        ("exposure", 327, 3),
    ]);
    let t_sd = bench.monitor.findings().measured("t_sd").unwrap();
    assert_eq!((t_sd.min.0, t_sd.count), (3, cells - 1));
}

#[test]
fn a_summed_pixel_is_two_cells_and_further_cells_are_not_measured() {
    let mut bench = Bench::loaded();
    bench.read_pairs(1064);
    bench.wait(US).cells(5).assert_measured(&[("cell", 10, 2127), ("pixel", 20, 1063)]);
}

#[test]
fn the_clamp_may_fall_with_the_reset() {
    let cell = cell_with(&[(CLAMP, 1, 4), (PHI_R, 0, 0)]);
    Bench::off().play(&cell).play(&cell).assert_measured(&[("t_ref", 0, 2), ("t_sd", 1, 1)]);
}

#[test]
fn each_colour_has_its_exposure_and_the_longest_is_named() {
    let mut bench = Bench::off();
    bench.flush().play(&[(LOG[1], 0, 300), (LOG[2], 0, 200), (LOG[0], 0, 100)]).play(&TRANSFER);
    bench.assert_measured(&[
        ("exposure_r", 200, 1),
        ("exposure_g", 700, 1),
        ("exposure_b", 400, 1),
        ("exposure", 700, 1),
    ]);
}

#[test]
fn with_log_low_the_exposure_is_the_line_and_the_first_is_unknown() {
    let mut bench = Bench::off();
    bench.cells(CELLS).until(MS).play(&TRANSFER).cells(CELLS).until(2 * MS).play(&TRANSFER);
    bench.assert_measured(&[("exposure_r", MS, 1), ("exposure", MS, 1), ("line", MS, 1)]);
    assert_eq!(bench.monitor.findings().measured("t_log2"), None);
}

#[test]
fn nothing_is_measured_across_power_off() {
    let mut bench = Bench::loaded();
    bench.shut_down().wait(1).flush().expose(MS).assert_legal();
    assert_eq!(bench.monitor.findings().measured("line"), None);
    assert_eq!(bench.monitor.findings().measured("t_tg2"), None);
}
