//! Each rule is broken, and what is allowed is not flagged.

use pixseq_model::testing::{assert_states, rule_tests};
use pixseq_spec::Hertz;

use super::super::{monitor, rules};
use super::bench::*;

rule_tests! {
    pixel_clock: off, |bench, broken| {
        bench.monitor = monitor(Hertz::hz(70_500_000 + 500_000 * broken), interface()).unwrap();
        bench.wait(71).wake()
    } => "1 us: 4 x 71 MHz, but needs at most 282 MHz (the paper, Table I)";
    spi_idle: ready, |bench, broken| {
        bench.set(SPI_SCLK, 1).wait(1).set(SPI_SCLK, 0).wait(1 - broken).write(9, 0)
    } => "20.02 us: SPI_SCLK moving or not idle as SPI_CS_N moved, but needs it still and low (pixseq's assumption)";
    spi_word: ready, |bench, broken| bench.transfer(&[0; 24][broken as usize..])
        => "21.88 us: 23 clocks, but needs 24 (pixseq's assumption)";
    spi_data: ready, |bench, broken| {
        bench.play(&[(SPI_CS_N, 0, 1), (SPI_MOSI, 0, 1), (SPI_MOSI, 1, 1 - broken), (SPI_SCLK, 1, 1)])
    } => "20.04 us: SPI_MOSI moved with a sampling edge, but needs it still (pixseq's assumption)";
    spi_in_frame: ready, |bench, broken| bench.trigger(LINE, 5 * LINE + 8 - WORD - broken).write(9, 0)
        => "80.14 us: a write 1 tick early, but needs the frame to have left the port (pixseq's assumption)";
    configured: ready, |bench, broken| bench.write(MODE, [TRIGGERED, 0][broken as usize]).trigger(LINE, 1)
        => "22 us: the external trigger off, but needs it on (pixseq's assumption)";
    window: ready, |bench, broken| bench.write(LAST_ROW, 1079 + broken as u32).set(EXT_TRIGGER, 1)
        => "22 us: rows 10 to 1080, but needs first to last within 0 to 1079 (the paper, section II, for the size; pixseq's assumption for the order)";
    line: ready, |bench, broken| bench.write(LINE_CLOCKS, 4 * 270 - broken as u32).trigger(LINE, 1)
        => "22 us: 269 ticks, but needs at least 270 ticks (the paper, section II, for 5.4 us; pixseq's assumption for the gap)";
    trigger_width: ready, |bench, broken| bench.trigger(LINE - broken, 1)
        => "29.98 us: 499 ticks, but needs at least 500 ticks (pixseq's assumption)";
    sweep: ready, |bench, broken| bench.trigger(3 * LINE, 2 * LINE).trigger(2 * LINE - broken, 1)
        => "89.98 us: 1999 ticks, but needs at least 2000 ticks (pixseq's assumption)";
}

/// `script` is legal when given 0, and breaks `rule` once when given 1.
#[track_caller]
fn assert_edge(rule: &str, mode: u32, script: impl Fn(&mut Bench, u64) -> &mut Bench) {
    let run = |broken| script(&mut Bench::ready_for(mode, 10..14, 0..120), broken).broken_rules();
    assert_eq!([run(0), run(1)], [vec![], vec![rule]]);
}

#[test]
fn every_kind_of_sweep_must_wait() {
    assert_edge("sweep", ROLLING_SHUTTER, |bench, broken| {
        bench.trigger(LINE, 3 * LINE - broken).trigger(PER, 1)
    });
    assert_edge("sweep", GLOBAL_SHUTTER, |bench, broken| bench.trigger(4 * LINE - broken, 1));
    assert_edge("sweep", GLOBAL_SHUTTER, |bench, broken| {
        bench.trigger(PER, 4 * LINE - broken).trigger(PER, 1)
    });
}

#[test]
fn the_trigger_is_low_for_a_line_too() {
    assert_edge("trigger_width", ROLLING_SHUTTER, |bench, broken| {
        bench.trigger(PER, LINE - broken).trigger(PER, 1)
    });
}

#[test]
fn a_line_holds_its_words_and_a_gap() {
    assert_edge("line", ROLLING_SHUTTER, |bench, broken| {
        bench.write(LINE_CLOCKS, 4 * (484 - broken as u32)).trigger(PER, 1)
    });
}

#[test]
fn a_power_down_undoes_the_configuration() {
    assert_edge("configured", ROLLING_SHUTTER, |bench, broken| {
        bench.set(PWDN_N, 1 - broken as u32).wait(1).wake().write(MODE, TRIGGERED);
        bench.write(LAST_ROW, 20).write(LINE_CLOCKS, 2000).trigger(PER, 1)
    });
}

#[test]
fn sclk_must_not_rest_at_the_wrong_level() {
    assert_edge("spi_idle", ROLLING_SHUTTER, |bench, broken| {
        bench.set(SPI_SCLK, broken as u32).wait(5).set(SPI_CS_N, 0)
    });
}

#[test]
fn a_frame_may_be_read_from_but_not_written_to() {
    assert_edge("spi_in_frame", ROLLING_SHUTTER, |bench, broken| {
        let word = bench.word(broken == 0, 9, 0);
        bench.set(EXT_TRIGGER, 1).transfer(&word);
        bench
    });
}

#[test]
fn a_power_down_may_cut_a_word_or_a_frame() {
    let mut bench = Bench::ready();
    bench.play(&[(EXT_TRIGGER, 1, 3), (SPI_CS_N, 0, 1), (SPI_SCLK, 1, 1)]).shut_down().wait(1);
    bench.wake().configure(ROLLING_SHUTTER, 0..1080, 0..1).trigger(LINE, 1).shut_down().wait(1);
    bench.wake().configure(ROLLING_SHUTTER, 0..1080, 0..1).trigger(LINE, 1).assert_legal();
}

#[test]
fn the_limits_are_those_of_the_facts() {
    use crate::facts::PIXEL_CLOCK_MAX;
    let limits = [("pixel_clock", format!("max = \"{PIXEL_CLOCK_MAX}\""))];
    assert_states(include_str!("../rules.toml"), &limits);
}
