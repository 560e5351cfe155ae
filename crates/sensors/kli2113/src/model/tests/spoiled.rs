//! A wrong sequence gives the wrong image that the silicon would.

use super::bench::*;

static BLACK: [Pixel; WIDTH] = [[0.0; 3]; WIDTH];

fn scene_plus(electrons: f64) -> Vec<Pixel> {
    expected(0, [1.0; 3]).iter().map(|pixel| pixel.map(|level| level + electrons)).collect()
}

/// A bench whose exposure reaches [`PER`] in 1 µs.
fn exposed() -> Bench {
    let mut bench = Bench::off();
    bench.flush().logs(0).wait(PER - US);
    bench
}

#[test]
fn the_register_is_full_after_every_power_up() {
    let mut bench = Bench::off();
    for _ in 0..2 {
        assert_exact(active(&bench.set(PHI1, 1).expose(PER).read()), &scene_plus(FULL));
        bench.shut_down().wait(1);
    }
}

#[test]
fn the_photodiodes_are_full_after_every_power_up() {
    let mut bench = Bench::off();
    for _ in 0..2 {
        let start = bench.now;
        bench.cells(CELLS).until(start + PER - US).play(&TRANSFER);
        assert_exact(active(&bench.read()), &scene_plus(FULL));
        bench.shut_down().wait(1);
    }
}

#[test]
fn a_transfer_adds_to_what_the_register_still_holds() {
    let line = Bench::ready().expose(PER).cells(2000).expose(PER).read();
    let scene = expected(0, [1.0; 3]);
    assert_exact(&[line[LEADING]], &[[0, 1, 2].map(|k| scene[0][k] + scene[2000][k])]);
    assert_exact(&active(&line)[98..], &scene[98..]);
}

#[test]
fn a_line_with_no_way_into_the_register_joins_the_next() {
    let no_tg2 = [(TG1, 1, US), (TG1, 0, US)];
    let tg2_first = [(TG1, 1, 0), (TG2, 1, 50), (TG2, 0, 50), (TG1, 0, US)];
    let together = [(TG1, 1, 0), (TG2, 1, US), (TG2, 0, 0), (TG1, 0, US)];
    let wrong_phase =
        [&[(PHI1, 0, 0), (PHI2, 1, 0)], &TRANSFER[..], &[(PHI1, 1, 0), (PHI2, 0, US)]];
    for transfer in [&no_tg2[..], &tg2_first, &together, &wrong_phase.concat()] {
        let mut bench = exposed();
        let start = bench.now;
        assert_exact(active(&bench.play(transfer).read()), &BLACK);
        let next = bench.until(start + PER).play(&TRANSFER).read();
        assert_exact(active(&next), &expected(0, [2.0; 3]));
    }
}

#[test]
fn a_register_that_restarts_before_tg2_falls_shifts_or_loses_the_line() {
    let mut bench = exposed();
    let mut line = vec![bench.play(&TRANSFER[..3]).pixel(&CELL)];
    line.extend(bench.set(TG2, 0).wait(1).read());
    assert_exact(active(&line[1..]), &expected(0, [1.0; 3]));
    assert_eq!(line[LEADING], [0.0; 3]);
    assert_exact(active(&exposed().play(&TRANSFER[..3]).set(TG2, 0).read()), &BLACK);
}

#[test]
fn a_log_left_high_blacks_out_its_colour() {
    let line = exposed().set(LOG[1], 1).wait(US).play(&TRANSFER).read();
    let share = (PER + US) as f64 / PER as f64;
    assert_exact(active(&line), &expected(0, [share, 0.0, share]));
}

#[test]
fn a_wrong_cell_gives_no_video() {
    let without = |pin| CELL.map(|edge| if edge.0 == pin { (pin, 0, edge.2) } else { edge });
    let stuck = |pin| CELL.map(|edge| if edge.0 == pin { (pin, 1, edge.2) } else { edge });
    let mut late_clamp = CELL.to_vec();
    late_clamp[6].1 = 1;
    late_clamp.splice(10..11, [(SAMPLE, 1, 2), (CLAMP, 0, 2)]);
    for cell in [&stuck(PHI1)[..], &stuck(PHI_R), &without(PHI2S), &late_clamp] {
        assert_exact(active(&exposed().play(&TRANSFER).read_with(cell)), &BLACK);
    }
}

#[test]
fn without_reset_and_clamp_pixels_pile_up() {
    let mut bench = exposed();
    bench.play(&TRANSFER).cells(LEADING + 1);
    let cell =
        CELL.map(|edge| if [PHI_R, CLAMP].contains(&edge.0) { (edge.0, 0, edge.2) } else { edge });
    let scene = expected(0, [1.0; 3]);
    assert_exact(&[bench.pixel(&cell)], &[[0, 1, 2].map(|k| scene[0][k] + scene[1][k])]);
}
