//! The ideal model's frames are exact.

use pixseq_model::Motion;
use pixseq_spec::Ticks;

use super::bench::*;

/// Fast enough that a tick's error in either end of an exposure shows.
const DRIFT: Motion = Motion::Drift(Ticks(3));

/// Four rows from row 10 under a moving scene, and the tick at which they are ready.
fn moving(mode: u32) -> (Bench, u64) {
    let mut bench = Bench::ideal(DRIFT, interface());
    let now = bench.wake().configure(mode, 10..14, 2..4).now;
    (bench, now)
}

fn moved(from: u64, to: u64, stagger: u64) -> Image {
    image(10..14, 2..4, |x, y| {
        let late = u64::from(y - 10) * stagger;
        light(DRIFT).collected(x, y, Ticks(from + late), Ticks(to + late))
    })
}

#[test]
fn codes_follow_the_gains_of_table_1() {
    let codes = [0.0, 10.0, 11.0, 1300.0, 37_000.0, 1e12, -1e3].map(ideal_codes);
    let expected =
        [[100, 100], [114, 100], [116, 101], [1962, 162], [2047, 1858], [2047, 2047], [0, 53]];
    assert_eq!(codes, expected);
}

#[test]
fn the_rolling_shutter_exposes_each_row_a_line_after_the_last() {
    let (mut bench, t) = moving(ROLLING_SHUTTER);
    // Each read starts while its own clear is running, and the second clear during the first read.
    bench.trigger(3 * LINE, LINE).trigger(3 * LINE + 7, 1);
    let expected = [moved(t, t + 3 * LINE, LINE), moved(t + 4 * LINE, t + 7 * LINE + 7, LINE)];
    assert_eq!(bench.frames(), expected);
    bench.assert_legal();
}

#[test]
fn the_global_shutter_gives_a_reset_frame_and_exposes_all_rows_together() {
    let (mut bench, t) = moving(GLOBAL_SHUTTER);
    bench.trigger(4 * LINE + 901, 4 * LINE).trigger(4 * LINE, 1);
    let (reset, lit) = (scene(10..14, 2..4, 0), moved(t + 4 * LINE, t + 4 * LINE + 901, 0));
    assert_eq!(bench.frames(), [reset.clone(), lit, reset.clone(), reset]);
    bench.assert_legal();
}

#[test]
fn windows_reach_every_corner_and_change_between_frames() {
    let mut bench = Bench::ready();
    for (rows, blocks) in [(0..1, 0..1), (1079..1080, 119..120), (500..503, 0..120)] {
        bench.configure(ROLLING_SHUTTER, rows.clone(), blocks.clone());
        assert_eq!(bench.trigger(2000, 1).frames(), [scene(rows.clone(), blocks.clone(), 2000)]);
        let sweep = rows.len() as u64 * LINE;
        let frames = bench.write(MODE, GLOBAL_SHUTTER).trigger(sweep + PER, 1).frames();
        assert_eq!(frames, [0, PER].map(|ticks| scene(rows.clone(), blocks.clone(), ticks)));
    }
    bench.assert_legal();
}

#[test]
fn without_anti_bleed_the_rows_outside_spill_into_the_outer_rows() {
    let on = |x, y| still(x, y, 1000);
    let expected = image(10..15, 2..4, |x, y| match y {
        10 => on(x, y) + on(x, 9) / 2.0,
        11 => on(x, y) + on(x, 9) / 8.0,
        13 => on(x, y) + on(x, 15) / 8.0,
        14 => on(x, y) + on(x, 15) / 2.0,
        _ => on(x, y),
    });
    let frames = |mode, rows, high| Bench::ready_for(mode, rows, 2..4).trigger(high, 1).frames();
    let global = frames(TRIGGERED | GLOBAL, 10..15, 5 * LINE + 1000);
    assert_eq!(global, [scene(10..15, 2..4, 0), expected.clone()]);
    assert_eq!(frames(TRIGGERED, 10..15, 1000), [expected]);

    let both = image(10..11, 2..4, |x, y| on(x, y) + on(x, 9) / 2.0 + on(x, 11) / 2.0);
    assert_eq!(frames(TRIGGERED, 10..11, 1000), [both]);
}

#[test]
fn nothing_spills_from_beyond_the_array() {
    let frames = Bench::ready_for(TRIGGERED, 0..1080, 0..1).trigger(1000, 1).frames();
    assert!(frames == [scene(0..1080, 0..1, 1000)]);
}
