//! When the outputs change.

use pixseq_model::{DigitalModel, Motion, Realism, Setup};

use super::super::Variant;
use super::bench::*;

#[test]
fn a_row_leaves_two_lines_after_it_is_read() {
    let mut bench = Bench::ready();
    let first = bench.now + 777 + 2 * LINE;
    bench.trigger(777, 1).frames();
    let rows = || (0..4).map(|k| first + k * LINE);
    let changes = &bench.model.changes;
    assert_eq!(changes[FRAME_VALID], [first, first + 3 * LINE + 8]);
    assert_eq!(changes[LINE_VALID], Vec::from_iter(rows().flat_map(|at| [at, at + 8])));
    assert_eq!(changes[DATA], Vec::from_iter(rows().flat_map(|at| at..at + 8)));
}

#[test]
fn frames_of_one_row_share_the_pipeline_and_stay_apart() {
    let mut bench = Bench::ready_for(GLOBAL_SHUTTER, 7..8, 0..120);
    let first = bench.write(LINE_CLOCKS, 4 * 484).now + 2 * 484;
    assert_eq!(bench.trigger(484, 484).trigger(484, 484).trigger(484, 1).frames().len(), 6);
    let edges = (0..6).flat_map(|frame| [0, 480].map(|at| first + frame * 484 + at));
    assert_eq!(bench.model.changes[FRAME_VALID], Vec::from_iter(edges));
    bench.assert_legal();
}

#[test]
fn only_words_cost_events() {
    let mut bench = Bench::ready();
    bench.trigger(1 << 40, 1 << 40).assert_legal();
    assert_eq!(bench.model.events, 4 * (8 + 1));
    assert_eq!(bench.model.sensor.next_change(), None);
}

#[test]
fn a_power_down_cuts_a_row_short_and_leaves_nothing_behind() {
    let mut bench = Bench::ready();
    bench.trigger(LINE, 2 * LINE + 3).set(PWDN_N, 0).wait(1);
    assert_eq!(bench.model.levels, [0; 4]);
    bench.configure(ROLLING_SHUTTER, 0..1, 0..1).trigger(LINE, 1);
    assert_eq!(bench.frames(), [[scene(10..11, 2..4, LINE)[0][..12].to_vec()]]);

    assert_eq!(bench.wake().read(MODE), 0);
    bench.configure(ROLLING_SHUTTER, 3..5, 0..1);
    assert_eq!(bench.trigger(LINE, 1).frames(), [scene(3..5, 0..1, LINE)]);
    bench.assert_legal();
}

#[test]
fn a_dead_chip_drives_nothing() {
    let setup = Setup { clock: CLOCK, light: light(Motion::Still), realism: Realism::Ideal };
    let mut bench = Bench::new(setup, Variant { answers: false, ..variant(interface()) });
    assert_eq!(bench.wake().configure(ROLLING_SHUTTER, 0..4, 0..4).read(MODE), 0);
    bench.trigger(LINE, 1).frames();
    assert!(bench.model.changes.iter().all(Vec::is_empty));
}
