//! The ideal model gives a wrong image after a wrong sequence.

use super::super::Variant;
use super::bench::*;

#[track_caller]
fn assert_striped(bench: &mut Bench) {
    let rows = bench.read(0..2);
    let offsets = |y: usize| -> Vec<u32> {
        rows[y].iter().zip(&scene(0..2, PER)[y]).map(|(code, right)| code - right).collect()
    };
    assert!(offsets(0) == offsets(1));
    assert!(offsets(0).windows(2).all(|pair| pair[0] != 0 && pair[0] != pair[1]));
}

#[test]
fn columns_have_offsets_without_a_calibration_or_with_an_early_one() {
    assert_striped(Bench::off().wake().clear(10).expose(PER));
    assert_striped(Bench::off().wake().clear(US - 1).pulse(LRST_N, 2).expose(PER));
}

#[test]
fn standby_loses_the_calibration() {
    assert_striped(Bench::ready().expose(PER).pulse(STANDBY_N, 1).wait(10 * US));
}

#[test]
fn a_row_that_starts_during_a_calibration_has_offsets() {
    let rows = Bench::ready().expose(PER).pulse(CAL_STRT_N, 2).wait(107).read(0..2);
    assert!(rows[..1] != scene(0..1, PER) && rows[1..] == scene(1..2, PER));
}

#[test]
fn the_memory_is_full_after_any_loss_of_power_until_it_is_cleared() {
    for mut bench in [Bench::off(), Bench::ready()] {
        bench.shut_down().wait(100).wake().calibrate();
        assert!(bench.expose(PER).read(0..1) == [[1023; 1280]]);
        assert!(bench.expose(PER).read(0..1) == scene(0..1, PER));
    }
}

#[test]
fn a_row_read_twice_or_never_transferred_is_dark() {
    let mut bench = Bench::ready();
    bench.expose(PER).read(0..1);
    assert!(bench.read(0..1) == scene(0..1, 0));
    assert!(bench.set(PG_N, 1).wait(PER).read(0..1) == scene(0..1, 0));
    assert!(bench.pulse(TX_N, 9).read(0..1) == scene(0..1, 0));
}

#[test]
fn a_short_clear_leaves_the_memory() {
    assert!(Bench::ready().expose(PER).clear(9).expose(PER).read(0..1) == scene(0..1, 2 * PER));
}

#[test]
fn a_short_pg_pulse_within_an_exposure_starts_it_again() {
    let mut bench = Bench::ready();
    bench.row(&[LONG_PG]).row(&[SHORT_PG]).row(&[]).row(&[TX]);
    assert!(bench.read(0..1) == scene(0..1, 2 * ROW - 1));
}

#[test]
fn pg_with_tx_wipes_the_rows_still_to_be_read() {
    let mut bench = Bench::ready();
    bench.expose(PER).set(PG_N, 1).row(&[START, LONG_PG, TX]);
    assert!([bench.shift(&[])] == *scene(0..1, PER));
    assert!(bench.read(1..2) == scene(1..2, 0));
}

#[test]
fn a_tx_pulse_before_the_last_row_is_read_adds_to_that_row() {
    let mut bench = Bench::ready();
    let rows = bench.expose(PER).read_with(0..3, simultaneous(0, 1));
    assert!(rows == [scene(0..2, PER), scene(2..3, PER + ROW)].concat());
}

#[test]
fn an_address_that_moves_within_65_clocks_loses_the_row() {
    for (held, ticks) in [(65, PER), (64, 0)] {
        let mut bench = Bench::ready();
        bench.expose(PER).pulse(ROW_STRT_N, 2).wait(held - 2).set(ROW_ADDR, 1).wait(100);
        assert!([bench.shift(&[])] == *scene(0..1, ticks));
    }
}

#[test]
fn an_early_load_or_a_one_clock_start_repeats_the_row_before() {
    for (row_done_latency, width, load, y) in
        [(128, 2, 128, 1), (128, 2, 127, 0), (129, 2, 128, 0), (129, 1, 200, 0)]
    {
        let mut bench = Bench::ready_as(Variant { row_done_latency, ..Variant::default() });
        bench.expose(PER).read(0..1);
        bench.set(ROW_ADDR, 1).pulse(ROW_STRT_N, width).wait(load - width);
        assert!([bench.shift(&[])] == *scene(y..y + 1, PER), "{row_done_latency}, {load}");
    }
}
