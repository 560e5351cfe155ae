//! A right sequence gives exactly the scene.

use pixseq_model::Model;

use super::super::Variant;
use super::bench::*;

fn summed(line: &[Pixel]) -> Vec<Pixel> {
    line.chunks(2).map(|pair| [0, 1, 2].map(|k| pair[0][k] + pair[1][k])).collect()
}

fn mono_line() -> Vec<Pixel> {
    // Green is the mean of the test scene's three colours.
    (0..WIDTH).map(|x| [0, -8, -16].map(|row| level(1, x, row))).collect()
}

#[test]
fn a_line_comes_out_between_the_empty_cells() {
    for leading in [0, 1, 12, 30] {
        let mut bench = Bench::ideal(Variant { leading_cells: leading as u32, mono: false });
        let mut cells = vec![[0.0; 3]; CELLS];
        cells[leading..][..WIDTH].copy_from_slice(&expected(0, [1.0; 3]));
        assert_exact(&bench.flush().expose(PER).read(), &cells);
        bench.assert_legal();
    }
}

#[test]
#[should_panic(expected = "31 leading cells, but only 30 have no photodiode")]
fn the_photodiodes_must_fit_in_the_register() {
    Bench::ideal(Variant { leading_cells: 31, mono: false });
}

#[test]
fn a_mono_array_collects_the_mean_of_the_colours() {
    let mut bench = Bench::ideal(Variant { mono: true, ..COLOUR });
    assert_exact(active(&bench.flush().expose(PER).read()), &mono_line());
}

#[test]
fn summing_adds_neighbours() {
    for (mono, line) in [(false, expected(0, [1.0; 3])), (true, mono_line())] {
        let mut bench = Bench::ideal(Variant { mono, ..COLOUR });
        let pairs = bench.flush().expose(PER).read_pairs(CELLS / 2);
        assert_exact(&pairs[LEADING / 2..][..1049], &summed(&line));
        bench.assert_legal();
    }
}

#[test]
fn the_summing_well_keeps_a_cell_through_a_rest_and_a_transfer() {
    let mut bench = Bench::ideal(Variant { leading_cells: 30, mono: false });
    bench.flush().expose(PER).cells(CELLS - 1).play(&HELD_CELL).expose(PER);
    assert_exact(&[bench.pixel(&CELL)], &expected(0, [1.0; 3])[WIDTH - 1..]);
    bench.assert_legal();
}

#[test]
fn each_array_is_eight_rows_behind_the_last() {
    let mut bench = Bench::ready();
    for (position, rows) in [(16, [16, 8, 0]), (17, [17, 9, 1]), (3, [3, 15, 7]), (-1, [19, 11, 3])]
    {
        bench.logs(1).wait(US).logs(0).wait(PER - US).model.scan_to(position);
        let pixel = bench.play(&TRANSFER).read()[LEADING + 5];
        assert_exact(&[pixel], &[[0, 1, 2].map(|k| level(k, 5, rows[k]))]);
    }
}

#[test]
fn each_log_sets_its_own_exposure() {
    let mut bench = Bench::off();
    bench.flush().play(&[(LOG[1], 0, PER / 2), (LOG[2], 0, PER / 4), (LOG[0], 0, PER / 4 - US)]);
    bench.play(&TRANSFER[..2]).logs(1).play(&TRANSFER[2..]);
    assert_exact(active(&bench.read()), &expected(0, [0.25, 1.0, 0.5]));
    bench.assert_legal();
}

#[test]
fn with_log_low_an_exposure_runs_from_the_previous_transfer() {
    let mut bench = Bench::ready();
    for line in 0..3 {
        let cells = bench.until(MS + line * PER / 8).play(&TRANSFER).read();
        if line > 0 {
            assert_exact(active(&cells), &expected(0, [0.125; 3]));
        }
    }
    bench.assert_legal();
}

#[test]
fn an_ideal_sensor_does_not_saturate() {
    assert_exact(active(&Bench::ready().expose(64 * PER).read()), &expected(0, [64.0; 3]));
}

#[test]
fn further_cells_are_empty_and_do_not_move_the_next_line() {
    let mut bench = Bench::loaded();
    assert_exact(&bench.cells(CELLS).read(), &[[0.0; 3]; CELLS]);
    assert_exact(active(&bench.cells(77).expose(PER).read()), &expected(0, [1.0; 3]));
    bench.assert_legal();
}

#[test]
fn the_reset_and_the_strobes_may_run_through_a_transfer() {
    let idle = [(PHI_R, 1, 0), (CLAMP, 1, 10), (PHI_R, 0, 10), (CLAMP, 0, 0), (SAMPLE, 1, 20)];
    let mut bench = Bench::off();
    bench.flush().logs(0).wait(PER - US);
    for (gate, level, ticks) in TRANSFER {
        bench.set(gate, level);
        for _ in 0..ticks / 50 {
            assert_eq!(bench.play(&idle).pixel(&[(SAMPLE, 0, 10)]), [0.0; 3]);
        }
    }
    assert_exact(active(&bench.read()), &expected(0, [1.0; 3]));
    bench.assert_legal();
}

#[test]
fn the_sampler_holds_a_pixel_until_sample_falls_again() {
    let mut bench = Bench::ready();
    let first = bench.expose(PER).cells(LEADING).pixel(&CELL);
    assert_eq!(bench.pixel(&[(CLAMP, 1, 1), (CLAMP, 0, 1)]), first);
    assert_eq!(bench.pixel(&CELL[..11]), first);
    assert_exact(&[bench.pixel(&CELL[11..])], &expected(0, [1.0; 3])[1..2]);
}

#[test]
fn a_strobe_holds_the_level_from_before_its_tick() {
    let with_reset = cell_with(&[(CLAMP, 1, 4), (PHI_R, 0, 0)]);
    let with_charge = cell_with(&[(PHI_R, 0, 4), (CLAMP, 0, 0)]);
    for cell in [with_reset, with_charge] {
        let line = Bench::ready().expose(PER).read_with(&cell);
        assert_exact(active(&line), &expected(0, [1.0; 3]));
    }
    let mut bench = Bench::ready();
    bench.expose(PER).cells(LEADING).play(&CELL[..11]).set(SAMPLE, 0);
    assert_exact(&[bench.pixel(&CELL[..5])], &expected(0, [1.0; 3])[..1]);
}

#[test]
fn a_flush_recovers_from_power_off_at_any_edge() {
    let script = [&TRANSFER[..], &HELD_CELL, &CELL].concat();
    let mut bench = Bench::ready();
    for cut in 0..script.len() {
        bench.wait(US).play(&script[..cut]).shut_down().wait(1);
        assert_exact(active(&bench.flush().expose(PER).read()), &expected(0, [1.0; 3]));
    }
    bench.assert_legal();
}
