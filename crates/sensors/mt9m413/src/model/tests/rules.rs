//! Each rule is broken, and what the datasheet allows is not flagged.

use pixseq_model::testing::{assert_states, min, rule_tests};
use pixseq_spec::Hertz;

use super::super::{monitor, rules};
use super::bench::*;

rule_tests! {
    sysclk: off, |bench, broken| {
        bench.monitor = monitor(Hertz::mhz(66 + broken)).unwrap();
        bench.wait(67).wake()
    } => "1 us: 67 MHz, but needs at most 66 MHz (Table 3)";
    t_standby: off, |bench, broken| bench.wait(US).wake().wait(US - broken).pulse(LRST_N, 2)
        => "1.98 us: 980 ns, but needs at least 1 us (Table 3)";
    lrst: ready, |bench, broken| bench.pulse(LRST_N, 2 - broken)
        => "10.02 us: 1 tick, but needs 2 ticks (LRST_N)";
    cal_strt: ready, |bench, broken| bench.pulse(CAL_STRT_N, 2 + broken)
        => "10.06 us: 3 ticks, but needs 2 ticks (CAL_STRT_N)";
    calibrated: ready, |bench, broken| bench.pulse(CAL_STRT_N, 2).wait(110 - broken).pulse(ROW_STRT_N, 2)
        => "12.22 us: 111 ticks, but needs at least 112 ticks (CAL_DONE_N)";
    row_strt: ready, |bench, broken| bench.pulse(ROW_STRT_N, 100 + broken)
        => "12.02 us: 101 ticks, but needs 2 to 100 ticks (ROW_STRT_N)";
    row_addr: ready, |bench, broken| {
        bench.set(ROW_ADDR, 4).pulse(ROW_STRT_N, 2).wait(63 - broken).set(ROW_ADDR, 5)
    } => "11.28 us: 64 ticks, but needs at least 65 ticks (Figure 7)";
    row_done: ready, |bench, broken| bench.pulse(ROW_STRT_N, 2).wait(127 - broken).pulse(ROW_STRT_N, 2)
        => "12.56 us: 128 ticks, but needs at least 129 ticks (ROW_DONE_N)";
    ld_shft: ready, |bench, broken| bench.pulse(ROW_STRT_N, 2).wait(127 - broken).shift(&[])
        => "12.56 us: 128 ticks, but needs at least 129 ticks (LD_SHFT_N)";
    data_read_en: ready, |bench, broken| bench.row(&[(LD_SHFT_N, 0..131 - broken), READ])
        => "12.6 us: DATA_READ_EN_N low with LD_SHFT_N high, but needs LD_SHFT_N low (DATA_READ_EN_N)";
    read_to_start: ready, |bench, broken| bench.row(&[LOAD, (DATA_READ_EN_N, broken..131), START])
        => "10.04 us: 1 tick, but needs at least 2 ticks (output register)";
    shutter_window: ready, |bench, broken| bench.row(&[START, (TX_N, 66 - broken..130 - broken)])
        => "11.3 us: TX_N fell in clock 65, but needs clock 66 (PG_N and TX_N)";
    pg_width: ready, |bench, broken| bench.pulse(PG_N, 64 - broken)
        => "11.26 us: 63 ticks, but needs at least 64 ticks (PG_N and TX_N)";
    tx_width: ready, |bench, broken| bench.row(&[START, (TX_N, 66..130 + broken)])
        => "12.62 us: 65 ticks, but needs 64 ticks (PG_N and TX_N)";
    single_tx: ready, |bench, broken| bench.clear(10).wait(40).pulse(TX_N, 10 - broken)
        => "11.18 us: 9 ticks, but needs 10 to 64 ticks (single frame)";
    clear: ready, |bench, broken| bench.clear(10 - broken)
        => "10.18 us: 9 ticks, but needs at least 10 ticks (single frame)";
    same_row: ready, |bench, broken| bench.row(&[START, LONG_PG, TX][..2 + broken as usize])
        => "11.32 us: PG_N and TX_N both low in a conversion, but needs one pulse in a row (simultaneous mode)";
    tx_to_pg: ready, |bench, broken| bench.pulse(TX_N, 64).wait(1 - broken).set(PG_N, 0)
        => "11.28 us: 0 ticks, but needs at least 1 tick (sequential mode and single frame)";
    short_pg: ready, |bench, broken| {
        bench.row(&[START, TX]).row(&[START, SHORT_PG][..2 - broken as usize]).row(&[START, LONG_PG])
    } => "15.28 us: a row between exposures with no pulse, but needs PG_N low in clock 130 (PG_N and TX_N)";
    exposure_start: ready, |bench, broken| {
        bench.row(&[START, LONG_PG]).row(&[START, SHORT_PG][..1 + broken as usize]).row(&[START, TX])
    } => "17.88 us: TX_N pulsed after a one-clock PG_N pulse, but needs a long PG_N pulse last (PG_N and TX_N)";
}

#[test]
fn the_other_ways_to_break_a_rule_within_a_row() {
    let cases: [(&[Low], &str); 12] = [
        (&[(ROW_STRT_N, 2..3)], "row_strt"),
        (&[READ], "data_read_en"),
        (&[LOAD, START], "read_to_start"),
        (&[LOAD, READ, (ROW_STRT_N, 0..2)], "read_to_start"),
        (&[START, (PG_N, 67..131)], "shutter_window"),
        (&[START, (PG_N, 129..130)], "shutter_window"),
        (&[START, (PG_N, 0..65)], "shutter_window"),
        (&[START, (TX_N, 0..65)], "shutter_window"),
        (&[START, (PG_N, 66..129)], "pg_width"),
        (&[START, (PG_N, 130..132)], "pg_width"),
        (&[(TX_N, 0..63)], "tx_width"),
        (&[START, TX, SHORT_PG], "tx_to_pg"),
    ];
    for (lows, rule) in cases {
        assert_eq!(Bench::ready().row(lows).broken_rules(), [rule], "{lows:?}");
    }
}

#[test]
fn a_single_frame_has_a_longest_tx_pulse_and_a_longer_gap() {
    let broken = |width, gap| {
        Bench::ready().clear(10).wait(40).pulse(TX_N, width).wait(gap).set(PG_N, 0).broken_rules()
    };
    assert_eq!(broken(64, 2), [""; 0]);
    assert_eq!(broken(65, 2), ["single_tx"]);
    assert_eq!(broken(64, 1), ["tx_to_pg"]);
}

#[test]
fn pg_may_not_fall_within_the_pulse_that_ends_an_exposure() {
    assert_eq!(Bench::ready().row(&[(TX_N, 0..64), (PG_N, 30..100)]).broken_rules(), ["tx_to_pg"]);
}

#[test]
fn a_strobe_left_low_falls_as_the_sensor_wakes() {
    let mut bench = Bench::off();
    assert_eq!(bench.wake().pulse(LRST_N, 2).broken_rules(), ["t_standby"]);
}

#[test]
fn nothing_is_checked_in_standby_but_a_new_calibration_is_needed() {
    let mut bench = Bench::ready();
    bench.set(STANDBY_N, 0).row(&[(ROW_STRT_N, 2..3), READ, (PG_N, 5..9), (LRST_N, 0..9)]);
    bench.assert_legal();
    assert_eq!(bench.wake().wait(US).row(&[START]).broken_rules(), ["calibrated"]);
}

#[test]
fn power_may_fail_in_any_clock_of_a_row() {
    for pulse in [LONG_PG, SHORT_PG, TX] {
        for clock in 0..ROW {
            let mut bench = Bench::ready();
            for now in 0..clock {
                for (pin, low) in [LOAD, READ, START, pulse.clone()] {
                    bench.set(pin, u32::from(!low.contains(&now)));
                }
                bench.wait(1);
            }
            bench.shut_down().wait(1).wake().calibrate().row(&[START]).assert_legal();
        }
    }
}

#[test]
fn sequential_mode_may_leave_pg_high_through_readout() {
    let mut bench = Bench::ready();
    bench.expose(PER).pulse(PG_N, 64).wait(PER).pulse(TX_N, 1000).read(0..3);
    bench.assert_legal();
}

#[test]
fn any_mode_may_follow_any_other() {
    let modes: [fn(&mut Bench) -> Image; 4] = [
        |bench| bench.set(PG_N, 1).set(TX_N, 1).read_with(0..4, simultaneous(1, 3)),
        |bench| bench.set(TX_N, 1).expose(PER).read(0..2),
        |bench| bench.clear(10).wait(PER).pulse(TX_N, 10).wait(2).set(PG_N, 0).read(0..2),
        |bench| bench.set(PG_N, 1).set(TX_N, 0).read(0..2),
    ];
    for first in modes {
        for second in modes {
            let mut bench = Bench::ready();
            first(&mut bench);
            second(&mut bench);
            bench.assert_legal();
        }
    }
}

#[test]
fn the_limits_are_those_of_the_facts() {
    use crate::facts::*;
    let limits = [
        ("sysclk", format!("max = \"{SYSCLK_MAX}\"")),
        ("t_standby", min(T_STANDBY_MIN)),
        ("lrst", min(CALIBRATION_PULSE)),
        ("cal_strt", min(CALIBRATION_PULSE)),
        ("calibrated", min(CALIBRATION_MAX)),
        ("row_strt", min(ROW_STRT_MIN)),
        ("row_strt", format!("max = \"{ROW_STRT_MAX}\"")),
        ("row_addr", min(ROW_ADDR_HOLD)),
        ("row_done", min(ROW_DONE_MAX)),
        ("ld_shft", min(ROW_DONE_MAX)),
        ("read_to_start", min(READ_TO_START)),
        (
            "shutter_window",
            format!("clock is {} or clock is {}", SHUTTER_FIRST_CLOCK.0, SHORT_PG_CLOCK.0),
        ),
        ("pg_width", min(SHUTTER_PULSE)),
        ("pg_width", min(SHORT_PG_PULSE)),
        ("tx_width", min(SHUTTER_PULSE)),
        ("single_tx", min(SINGLE_TX_MIN)),
        ("single_tx", format!("max = \"{SHUTTER_PULSE}\"")),
        ("clear", min(CLEAR_MIN)),
        ("tx_to_pg", min(TX_TO_PG_MIN)),
        ("tx_to_pg", min(SINGLE_TX_TO_PG_MIN)),
        ("clock", format!("first = {}", READ_TO_START.0)),
        ("converting", format!("is 2 to {}", (READ_TO_START + ROW_DONE_MAX).0 - 1)),
        ("line_blanking", format!("beyond = \"{}\"", ROW_PERIOD - READ_TO_START)),
    ];
    assert_states(include_str!("../rules.toml"), &limits);
}
