//! The intervals that the monitor measures.

use super::bench::*;

#[test]
fn waking_and_the_spi_clock() {
    let mut bench = Bench::off();
    bench.wait(9).wake().wait(7).write(9, 1).read(9);
    bench.shut_down().wait(100).wake().wait(7).write(9, 1);
    bench.assert_measured(&[("t_wake", US + 7, 2), ("spi_period", 4, 3 * 23)]);
}

#[test]
fn a_rolling_exposure_is_the_width_of_the_trigger() {
    let mut bench = Bench::ready();
    bench.trigger(1234, PER).trigger(1234, PER);
    bench.set(EXT_TRIGGER, 1).wait(5).shut_down();
    bench.assert_measured(&[("t_line", LINE, 3), ("exposure", 1234, 2)]);
}

#[test]
fn a_global_exposure_starts_after_the_reset_frame() {
    let mut bench = Bench::ready_for(GLOBAL_SHUTTER, 10..14, 2..4);
    bench.write(LINE_CLOCKS, 4 * 300 + 3).trigger(4 * 300 + 55, 1);
    bench.assert_measured(&[("t_line", 300, 1), ("exposure", 55, 1)]);
}
