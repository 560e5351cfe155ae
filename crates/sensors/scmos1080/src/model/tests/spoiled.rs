//! Wrong settings and early edges cost their frames, and no more.

use pixseq_model::{Motion, Realism, Setup};
use rand::rngs::Xoshiro256PlusPlus;
use rand::{Rng, SeedableRng};

use super::bench::*;

#[test]
fn settings_that_cannot_work_give_no_frame() {
    for (address, value, rule) in [
        (MODE, ANTI_BLEED, "configured"),
        (LAST_ROW, 9, "window"),
        (LAST_ROW, 0xffff, "window"),
        (FIRST_BLOCK, 4, "window"),
        (LAST_BLOCK, 120, "window"),
        (LINE_CLOCKS, 0, "line"),
        (LINE_CLOCKS, 16, "line"),
    ] {
        for mode in [ROLLING_SHUTTER, GLOBAL_SHUTTER] {
            let mut bench = Bench::ready_for(mode, 10..14, 2..4);
            assert!(bench.write(address, value).trigger(PER, 1).frames().is_empty());
            assert_eq!(bench.broken_rules(), [rule]);
        }
    }
}

#[test]
fn a_row_below_the_origin_is_off_the_array() {
    let mut map = interface();
    map.row_origin = 11;
    let mut bench = Bench::ideal(Motion::Still, map);
    bench.wake().configure(ROLLING_SHUTTER, 10..14, 2..4);
    assert!(bench.trigger(PER, 1).frames().is_empty());
    assert_eq!(bench.broken_rules(), ["window"]);
}

#[test]
fn a_field_of_any_width_overflows_nothing() {
    let mut map = interface();
    map.fields[8] = vec![piece(LINE_CLOCKS, 0, 32); 5];
    let mut bench = Bench::ideal(Motion::Still, map);
    bench.wake().configure(GLOBAL_SHUTTER, 0..1080, 0..1);
    assert_eq!(bench.trigger(PER, 1).frames().len(), 1);
    assert_eq!(bench.broken_rules(), ["trigger_width", "sweep"]);
}

#[test]
fn an_early_edge_loses_its_frame() {
    let mut bench = Bench::ready();
    bench.trigger(3 * LINE, LINE).trigger(LINE, 4 * LINE).trigger(2 * LINE, 1);
    assert_eq!(bench.frames(), [3, 2].map(|lines| scene(10..14, 2..4, lines * LINE)));
    assert_eq!(bench.broken_rules(), ["sweep"]);

    bench.write(MODE, GLOBAL_SHUTTER);
    assert_eq!(bench.trigger(2 * LINE, 1).frames(), [scene(10..14, 2..4, 0)]);
}

#[test]
fn a_frame_keeps_the_settings_of_its_rise() {
    let mut bench = Bench::ready();
    let rose = bench.now;
    bench.set(EXT_TRIGGER, 1).write(LAST_ROW, 20).until(rose + LINE).set(EXT_TRIGGER, 0);
    assert_eq!(bench.frames(), [scene(10..14, 2..4, LINE)]);
    assert_eq!(bench.broken_rules(), ["spi_in_frame"]);
}

#[test]
fn random_pins_neither_panic_nor_hang() {
    let realism = Realism::Realistic { seed: 1 };
    let setup = Setup { clock: CLOCK, light: light(Motion::Still), realism };
    let mut bench = Bench::new(setup, variant(interface()));
    let mut random = Xoshiro256PlusPlus::seed_from_u64(1);
    let mut below = |limit| random.next_u32() % limit;
    for _ in 0..20_000 {
        match below(40) {
            0 => bench.shut_down().wait(1).wake().configure(below(8), 2..4, 2..4),
            1 => bench.set(1 + below(3) as usize, below(2)).wait(1).wake(),
            2..6 => bench.write(MODE, below(8) | TRIGGERED),
            6..10 => bench.write(FIRST_ROW + below(4), below(6)),
            10..16 => bench.write(LINE_CLOCKS, below(10_000)),
            _ => bench.set(EXT_TRIGGER, below(2)).wait(below(4000).into()),
        };
    }
    assert!(bench.frames().len() > 100);
}
