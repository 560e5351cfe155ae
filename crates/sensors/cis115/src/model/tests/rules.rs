//! Each rule is broken, and what the datasheet allows is not flagged.

use super::super::rules;
use super::bench::*;

rule_tests! {
    power_off: off, |bench, broken| bench.wait(US).set(R_ADDR, 4 * broken as u32)
        => "1 us: R_ADDR high with ENABLE low, but needs every pin low (power-up step 1)";
    t_enable: off, |bench, broken| bench.wait(US).enable().wait(200 * US - broken).set(RST, 1)
        => "200.99 us: 199.99 us, but needs at least 200 us (power-up step 4)";
    flush: off, |bench, broken| {
        bench.enable().wait(200 * US).clear_rows(broken as u32..2000).clear_rows([7]);
        bench.until(10 * MS).play(&READ)
    } => "10.0005 ms: a read with 1999 rows cleared, but needs all 2000 (power-up steps 5 to 7)";
    clear: ready, |bench, broken| bench.set(RST, 1 - broken as u32).set(TRA, 1).wait(US).set(TRA, 0)
        => "10.001 ms: a TRA pulse with RST and SEL low, but needs RST high (power-up step 6)";
    row_enable: ready, |bench, broken| bench.set(R_ADDR_EN, 1 - broken as u32).play(&READ)
        => "10.0005 ms: SEL rose with R_ADDR_EN low, but needs R_ADDR_EN to be high (power-up step 8)";
    row_stable: ready, |bench, broken| {
        bench.row(4).play(&READ[..4]).row(4 + broken as u32).play(&READ[4..])
    } => "10.002 ms: the row address changed with SEL or TRA high, but needs SEL and TRA low (timing information)";
    t1: ready, |bench, broken| bench.set(RST, 1).wait(US).row(4).wait(50 - broken).play(&READ[1..])
        => "10.00149 ms: 490 ns, but needs at least 500 ns (Table 4)";
    read_order: ready, |bench, broken| {
        bench.play(&READ[..5]).play(&READ[5 + 2 * broken as usize..])
    } => "10.0025 ms: SHS rose, but needs RST to rise or TRA to rise first (pixel operation)";
    overlap: ready, |bench, broken| {
        bench.play(&READ[..4]).play(&[(TRA, 1, broken), (SHR, 0, 100)]).play(&READ[6..])
    } => "10.002 ms: SHR and TRA both high, but needs one at a time (pixel operation)";
    t8: ready, |bench, broken| bench.play(&READ[..9]).set(SEL, 0).wait(50 - broken).row(4)
        => "10.00599 ms: 490 ns, but needs at least 500 ns (Table 4)";
    column_hold: ready, |bench, broken| {
        bench.set(C_ADDR, 1).set(C_ADDR_EN, 1).play(&READ[..3]);
        bench.set(SHR, 1).wait(broken).set(C_ADDR_EN, 0).play(&READ[3..])
    } => "10.001 ms: SHR high with a column selected, but needs SHR and SHS low (power-up steps 9 and 10)";
    t_data: ready, |bench, broken| bench.scan(1..=2, 10 - broken)
        => "10.00019 ms: 90 ns, but needs at least 100 ns (Table 1)";
    t_start: ready, |bench, broken| bench.set(C_ADDR_EN, 1).wait(MS - broken).sample()
        => "10.99999 ms: 999.99 us, but needs at least 1 ms (Table 11)";
    column_buffer_test: ready, |bench, broken| {
        bench.set(R_ADDR, COLUMN_BUFFERS).play(&BUFFER_TEST[..4]).set(TRA, broken as u32).wait(US);
        bench.set(TRA, 0).play(&BUFFER_TEST[4..])
    } => "10.0025 ms: TRA high on the test row, but needs TRA low (row addresses for test control)";
    column_buffer_reset: ready, |bench, broken| {
        bench.set(R_ADDR, COLUMN_BUFFERS).play(&BUFFER_TEST[..5]).set(SHS, 1).wait(99);
        bench.set(RST, 1 - broken as u32).wait(1).play(&BUFFER_TEST[6..])
    } => "10.00499 ms: SHS high on the test row with RST low, but needs RST high (inferred from the test row's circuit)";
    output_buffer_test: ready, |bench, broken| {
        bench.set(R_ADDR, OUTPUT_BUFFERS).wait(US).set(C_ADDR_EN, broken as u32)
    } => "10.001 ms: C_ADDR_EN high on the test row, but needs C_ADDR_EN low (row addresses for test control)";
}

#[test]
fn t1_also_needs_rst() {
    assert_eq!(Bench::ready().set(RST, 1).wait(49).play(&READ[1..]).broken_rules(), ["t1"]);
    let late = [(SEL, 1, 10), (RST, 1, 50)];
    assert_eq!(Bench::ready().play(&late).play(&READ[2..]).broken_rules(), ["t1"]);
}

#[test]
fn swapping_any_two_edges_of_a_read_breaks_a_rule() {
    for first in 0..READ.len() {
        for second in first + 1..READ.len() {
            let mut script = READ;
            script.swap(first, second);
            assert!(!Bench::ready().play(&script).messages().is_empty(), "{script:?}");
        }
    }
}

#[test]
fn the_row_must_be_still_at_both_edges_of_a_clear() {
    let mut bench = Bench::ready();
    bench.set(RST, 1).row(4).set(TRA, 1).wait(US).set(TRA, 0).set(R_ADDR_EN, 0);
    assert_eq!(bench.broken_rules(), ["row_stable"; 2]);
}

#[test]
fn a_pin_left_high_at_shutdown_is_flagged() {
    assert_eq!(Bench::ready().shut_down().set(R_ADDR_EN, 1).broken_rules(), ["power_off"]);
}

#[test]
fn a_shutdown_at_any_edge_is_legal_but_needs_a_new_wait_and_flush() {
    for edges in 0..=READ.len() {
        let mut bench = Bench::ready();
        bench.play(&READ[..edges]).shut_down().wait(1).power_up().play(&READ).assert_legal();
        bench.shut_down().wait(1).enable().wait(US).play(&READ);
        assert_eq!(bench.broken_rules(), ["t_enable", "flush"]);
    }
}

#[test]
fn rst_may_stay_high_from_one_read_to_the_next() {
    let mut bench = Bench::ready();
    for y in 0..3 {
        bench.row(y).play(&READ[..9]).play(&[(RST, 1, 10), (SEL, 0, 50)]);
    }
    bench.assert_legal();
}

#[test]
fn a_clear_may_fall_within_a_column_scan() {
    let mut bench = Bench::ready();
    bench.play(&READ).set(C_ADDR, 1).set(C_ADDR_EN, 1).clear_rows([9]).assert_legal();
}

#[test]
fn a_test_row_or_the_thermometer_may_be_held_and_sampled_for_long() {
    let mut bench = Bench::ready();
    bench.set(R_ADDR, OUTPUT_BUFFERS).wait(10).sample();
    bench.wait(1000 * MS).row(0).set(C_ADDR_EN, 1).wait(1000 * MS).sample();
    bench.clear_rows(0..4).assert_legal();
}

#[test]
fn violations_past_the_first_hundred_are_only_counted() {
    let mut bench = Bench::ready();
    bench.scan(1..=376, 9);
    let findings = bench.monitor.findings();
    assert_eq!((findings.violations().len(), findings.violation_count()), (100, 375));
}

#[test]
fn the_limits_are_those_of_the_facts() {
    use crate::facts::{
        BLOCK_COLUMNS, ROWS, T_DATA_MIN, T_ENABLE_MIN, T_START_MIN, T1_MIN, T8_MIN,
    };
    let limits = [
        ("t_enable", min(T_ENABLE_MIN)),
        ("t1", min(T1_MIN)),
        ("t8", min(T8_MIN)),
        ("t_data", min(T_DATA_MIN)),
        ("t_start", min(T_START_MIN)),
        ("pixel_row", format!("is 0 to {}", ROWS - 1)),
        ("pixel_column", format!("is 1 to {BLOCK_COLUMNS}")),
    ];
    assert_states(include_str!("../rules.toml"), &limits);
}
