//! The ideal model is exact after a right sequence.

use pixseq_model::Motion;
use pixseq_spec::{Hertz, Ticks};

use super::super::{Variant, bayer_transmission, ideal_code};
use super::bench::*;

fn both_latencies() -> [Bench; 2] {
    [128, 129]
        .map(|row_done_latency| Bench::ready_as(Variant { row_done_latency, ..Variant::default() }))
}

#[test]
fn a_volt_is_1024_codes_and_an_electron_13_microvolts() {
    assert!((ideal_code(1.0 / 13e-6) - 1024.0).abs() < 1e-9);
    assert!((ideal_code(-1e6) + 13_312.0).abs() < 1e-9);
}

#[test]
fn a_whole_simultaneous_frame_at_66_mhz() {
    let mut bench = Bench::ideal(Hertz::mhz(66), Motion::Still, Variant::default()).started();
    bench.read_with(0..1024, simultaneous(1015, 1023));
    assert!(bench.read_with(0..1024, simultaneous(1015, 1023)) == scene(0..1024, PER));
    bench.assert_measured(&[("exposure", PER, 2)]);
}

#[test]
fn simultaneous_frames_have_the_exposure_of_the_frame_before() {
    for mut bench in both_latencies() {
        assert!(bench.read_with(5..17, simultaneous(3, 11)) == scene(5..17, 0));
        assert!(bench.read_with(5..17, simultaneous(10, 11)) == scene(5..17, PER));
        // This TX_N pulse is in a row in which nothing is converted.
        assert!(bench.read_with(5..17, simultaneous(0, 12)) == scene(5..17, ROW));
        assert!(bench.read_with(5..17, simultaneous(3, 11)) == scene(5..17, 12 * ROW));
        bench.assert_legal();
    }
}

#[test]
fn a_simultaneous_exposure_may_start_in_blanking_and_span_frames() {
    let mut bench = Bench::ready();
    bench.row(&[SHORT_PG]).row(&[SHORT_PG]).row(&[LONG_PG]).row(&[]);
    for _ in 0..3 {
        assert!(bench.read(0..4) == scene(0..4, 0));
    }
    bench.row(&[TX]);
    assert!(bench.read_with(0..4, |_| Some(SHORT_PG)) == scene(0..4, 17 * ROW));
    bench.assert_measured(&[("exposure", 17 * ROW, 1)]);
}

#[test]
fn sequential_frames_are_in_proportion_to_exposure_up_to_the_top_code() {
    for mut bench in both_latencies() {
        for ticks in [PER, 65, 5 * PER, PER << 30] {
            assert!(bench.expose(ticks).read(1020..1024) == scene(1020..1024, ticks), "{ticks}");
        }
        bench.assert_legal();
    }
}

#[test]
fn a_single_frame_holds_nothing_from_before_its_clear() {
    for mut bench in both_latencies() {
        bench.expose(PER).clear(10).wait(PER - 10).pulse(TX_N, 10).wait(2).set(PG_N, 0);
        assert!(bench.read(0..3) == scene(0..3, PER));
        bench.assert_legal();
    }
}

#[test]
fn a_void_read_clears_the_memory_of_its_rows_only() {
    let mut bench = Bench::ready();
    bench.expose(PER).read(0..1);
    assert!(bench.expose(PER).read(0..2) == [scene(0..1, PER), scene(1..2, 2 * PER)].concat());
    bench.assert_legal();
}

#[test]
fn in_ers_a_row_is_exposed_from_one_read_to_the_next() {
    for mut bench in both_latencies() {
        bench.set(TX_N, 0).read(0..7);
        assert!(bench.read(0..7) == scene(0..7, PER));
        assert!(bench.wait(PER).read(0..7) == scene(0..7, 2 * PER));
        bench.assert_legal();
    }
}

#[test]
fn burst_readout_gives_the_same_rows_in_any_order() {
    for mut bench in both_latencies() {
        bench.expose(PER);
        for y in [700, 3, 512] {
            bench.set(ROW_ADDR, y).pulse(ROW_STRT_N, 2).wait(127);
            assert!([bench.shift(&[])] == *scene(y..y + 1, PER));
        }
        bench.assert_legal();
    }
}

#[test]
fn a_changing_scene_leaves_each_frame_only_its_own_light() {
    for motion in [Motion::Drift(Ticks(300)), Motion::Wheel { turn: Ticks(100 * PER) }] {
        let mut bench = Bench::ideal(SYSCLK, motion, Variant::default()).started();
        let light = light(motion);
        let mut expected = scene(300..312, 0);
        for _ in 0..3 {
            let from = bench.now + 3 * ROW + 130;
            assert!(bench.read_with(300..312, simultaneous(3, 11)) == expected);
            let next =
                image(300..312, |x, y| light.collected(x, y, Ticks(from), Ticks(from + PER)));
            assert!(next != std::mem::replace(&mut expected, next.clone()));
        }
        bench.assert_legal();
    }
}

#[test]
fn in_ers_each_row_sees_a_changing_scene_at_its_own_time() {
    let motion = Motion::Drift(Ticks(100));
    let mut bench = Bench::ideal(SYSCLK, motion, Variant::default()).started();
    // The memory's reset starts 20 clocks after ROW_STRT_N falls in clock 2.
    let (first_reset, light) = (bench.now + 22, light(motion));
    bench.set(TX_N, 0).read(0..7);
    let expected = image(0..7, |x, y| {
        let from = first_reset + u64::from(y) * ROW;
        light.collected(x, y, Ticks(from), Ticks(from + PER))
    });
    assert!(bench.read(0..7) == expected);
}

#[test]
fn the_dark_offset_comes_off_while_it_is_enabled_and_stops_at_zero() {
    assert_eq!(Variant::default().dark_offset, 31);
    let mut bench = Bench::ready_as(Variant { dark_offset: 100, ..Variant::default() });
    let lowered =
        scene(0..1, PER)[0].iter().map(|code| code.saturating_sub(100)).collect::<Vec<_>>();
    assert!(bench.expose(PER).set(DARK_OFF_EN_N, 0).read(0..1) == [lowered]);
    assert!(bench.set(DARK_OFF_EN_N, 1).read(1..2) == scene(1..2, PER));
}

#[test]
fn the_colour_part_sees_the_scene_through_a_bayer_pattern() {
    let mut bench = Bench::ready_as(Variant { bayer: true, ..Variant::default() });
    let expected = image(0..4, |x, y| f64::from(NOISE.at(x, y)) * bayer_transmission(x, y));
    assert!(bench.expose(PER).read(0..4) == expected);
    let [red, green, other_green, blue] =
        [(2, 4), (3, 4), (2, 5), (3, 5)].map(|(x, y)| bayer_transmission(x, y));
    assert!(green == other_green && red != green && blue != green && red != blue);
}

#[test]
fn cal_strt_calibrates_after_standby_and_the_pixels_keep_their_charge() {
    let mut bench = Bench::ready();
    bench.expose(PER).pulse(STANDBY_N, 1000).wait(US).pulse(CAL_STRT_N, 2).wait(108);
    assert!(bench.read(0..2) == scene(0..2, PER));
    bench.assert_legal();
}
