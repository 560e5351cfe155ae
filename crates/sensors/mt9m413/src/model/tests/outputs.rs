//! The ticks at which the outputs change.

use pixseq_model::DigitalModel;
use pixseq_spec::Ticks;

use super::super::Variant;
use super::bench::*;
use crate::facts::FACTS;
use crate::facts::output::{CAL_DONE_N, ROW_DONE_N};

/// A bench with row 0 in the ADC register, and that row's words.
fn converted() -> (Bench, Vec<[u32; 10]>) {
    let mut bench = Bench::ready();
    bench.expose(PER).row(&[START]);
    (bench, scene(0..1, PER)[0].as_chunks().0.to_vec())
}

#[test]
fn every_bit_has_a_package_pin_of_its_own() {
    assert_eq!(FACTS.answers.iter().map(|pin| pin.width).collect::<Vec<_>>(), [100, 1, 1]);
    let pins = FACTS.all_pins().flat_map(|pin| &pin.package_pins);
    assert_eq!(pins.collect::<std::collections::HashSet<_>>().len(), 19 + 102);
}

#[test]
fn row_done_is_low_for_two_clocks_after_either_latency() {
    for (row_done_latency, lows) in [(128, [130, 131, 262, 263]), (129, [131, 132, 263, 264])] {
        let mut bench = Bench::ready_as(Variant { row_done_latency, ..Variant::default() });
        let start = bench.now;
        bench.read(0..2);
        assert_eq!(bench.lows(ROW_DONE_N, 0), lows.map(|clock| start + clock));
    }
}

#[test]
fn cal_done_is_low_for_two_clocks_112_after_either_start() {
    let mut bench = Bench::off();
    bench.wake().until(100).pulse(LRST_N, 2).until(300).pulse(CAL_STRT_N, 2).until(1000);
    assert_eq!(bench.lows(CAL_DONE_N, 0), [212, 213, 412, 413]);
}

#[test]
fn a_sensor_that_does_not_answer_still_converts() {
    let mut bench = Bench::ready_as(Variant { answers: false, ..Variant::default() });
    assert!(bench.expose(PER).read(0..2) == scene(0..2, PER));
    assert_eq!([ROW_DONE_N, CAL_DONE_N].map(|pin| bench.lows(pin, 0)), [[0_u64; 0]; 2]);
}

#[test]
fn standby_or_a_reset_abandons_a_row_and_standby_starts_none() {
    for pin in [STANDBY_N, LRST_N] {
        let mut bench = Bench::ready();
        assert_eq!(bench.row(&[START, (pin, 50..52)]).row(&[]).lows(ROW_DONE_N, 0), [0_u64; 0]);
    }
    let mut bench = Bench::ready();
    bench.set(STANDBY_N, 0).row(&[START, (LRST_N, 0..2)]).row(&[]);
    assert_eq!([ROW_DONE_N, CAL_DONE_N].map(|pin| bench.lows(pin, 10 * US)), [[0_u64; 0]; 2]);
}

#[test]
fn the_first_word_leaves_at_the_third_edge_and_the_last_is_held() {
    let (mut bench, words) = converted();
    let start = bench.now;
    bench.set(LD_SHFT_N, 0).set(DATA_READ_EN_N, 0).wait(1000);
    let seen = [2, 3, 4, 130, 999].map(|clock| bench.ports(start + clock));
    assert_eq!(seen, [[0; 10], words[0], words[1], words[127], words[127]]);
    assert_eq!(bench.model.sensor.next_change(), None);
}

#[test]
fn the_column_counter_waits_for_data_read_en_and_restarts_at_a_load() {
    let (mut bench, words) = converted();
    let start = bench.now;
    bench.row(&[LOAD, (DATA_READ_EN_N, 10..12), (DATA_READ_EN_N, 20..21)]);
    let seen = [9, 10, 11, 19, 20, 131].map(|clock| bench.ports(start + clock));
    assert_eq!(seen, [[0; 10], words[0], words[1], words[1], words[2], words[2]]);
    assert!(bench.shift(&[]) == words.concat());
    bench.assert_legal();
}

#[test]
fn raising_ld_shft_early_loses_the_last_words() {
    let (mut bench, words) = converted();
    let start = bench.now;
    bench.row(&[(LD_SHFT_N, 0..128), READ]);
    assert_eq!(bench.ports(start + 130), words[124]);
}

#[test]
fn a_word_does_not_depend_on_the_earlier_ones_being_asked_for() {
    let (mut bench, words) = converted();
    let start = bench.now;
    bench.set(LD_SHFT_N, 0).set(DATA_READ_EN_N, 0).wait(1);
    let mut levels = [0; 3];
    bench.model.sensor.outputs(Ticks(start + 53), &mut levels);
    assert_eq!(levels[0] & 1023, words[50][0].into());
}

#[test]
#[should_panic(expected = "a row takes 128 or 129 clocks, not 130")]
fn no_other_latency_is_accepted() {
    Bench::ready_as(Variant { row_done_latency: 130, ..Variant::default() });
}
