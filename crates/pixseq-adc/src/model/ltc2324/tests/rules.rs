//! Each rule is broken, and what the datasheet allows is not flagged.

use pixseq_model::testing::rule_tests;
use pixseq_rules::{RuleBook, RuleError};

use super::*;
use crate::model::testing::{needs, part_of, unverified};

fn rules() -> Result<RuleBook, RuleError> {
    crate::model::rules(&fitted(false), &part_of(&fitted(false), OUTPUTS)).unwrap()
}

rule_tests! {
    cycle: sdr, |bench, broken| bench.convert().pulse(100, 240 * NS - broken).convert()
        => "10.00053 ms: 499.9 ns, but needs 500 ns to 1 ms (timing characteristics)";
    t_cnvh: sdr, |bench, broken| bench.set(CNV, 1).wait(30 * NS - broken).set(CNV, 0)
        => "10.00003 ms: 29.9 ns, but needs at least 30 ns (timing characteristics)";
    t_conv: sdr, |bench, broken| bench.play(&[(CNV, 1, 30 * NS), (CNV, 0, 220 * NS - broken), (SCK, 1, 0)])
        => "10.00025 ms: 219.9 ns, but needs at least 220 ns (timing characteristics)";
    t_sck: sdr, |bench, broken| bench.pulse(45, 46 - broken).pulse(45, 46)
        => "10.000009 ms: 9 ns, but needs at least 9.1 ns (timing characteristics)";
    t_sck_half: sdr, |bench, broken| bench.pulse(41 - broken, 60)
        => "10.000004 ms: 4 ns, but needs at least 4.1 ns (timing characteristics)";
    sck_still: sdr, |bench, broken| bench.play(&[(SCK, 1, 50), (CNV, 1, broken), (SCK, 0, 0)])
        => "10.000005 ms: CNV and SCK both high, but needs SCK low while CNV is high (timing diagram)";
    nap: sdr, |bench, broken| bench.convert().pulse(50 * (1 - broken), 250 * NS).convert()
        => "10.0005 ms: CNV rose twice with no SCK between, but needs every conversion to be clocked out (nap and sleep modes)";
    start_up: starting, |bench, broken| bench.pulse(50, 50).until(10 * MS - broken).convert()
        => "10 ms: 10 ms, but needs at least 10 ms (power-up)";
}

#[test]
fn a_cycle_may_last_1_ms_and_no_more() {
    let broken = |end| Bench::sdr().convert().pulse(50, 50).until(end).convert().broken_rules();
    assert_eq!(broken(11 * MS), [""; 0]);
    assert_eq!(broken(11 * MS + 1), ["cycle"]);
}

#[test]
fn ddr_needs_a_slower_clock() {
    let broken = |high, low| Bench::ddr().pulse(high, low).pulse(91, 91).broken_rules();
    assert_eq!([broken(82, 100), broken(100, 82)], [[""; 0]; 2]);
    assert_eq!(broken(91, 90), ["t_sck"]);
    assert_eq!([broken(81, 101), broken(101, 81)], [["t_sck_half"]; 2]);
}

#[test]
fn sck_may_not_pulse_while_cnv_is_high() {
    assert_eq!(Bench::sdr().set(CNV, 1).wait(1).pulse(50, 50).broken_rules(), ["sck_still"]);
}

#[test]
fn a_run_is_legal_from_anywhere() {
    let mut bench = Bench::sdr();
    for _ in 0..3 {
        bench.convert();
        for bit in 0..16 {
            bench.pulse(10 * NS, if bit < 15 { 10 * NS } else { 0 });
        }
    }
    let intervals = [("cycle", 560 * NS, 2), ("t_conv", 220 * NS, 3), ("t_sck", 20 * NS, 45)];
    bench.assert_measured(&intervals);
    bench.model.assert_legal_from_anywhere(&mut bench.monitor);
}

#[test]
fn only_the_start_up_needs_the_power_pin() {
    let book = rules().unwrap();
    let expected = [
        "cycle: CNV",
        "t_cnvh: CNV",
        "t_conv: CNV SCK",
        "t_sck: SCK",
        "t_sck_half: SCK",
        "sck_still: CNV SCK",
        "nap: CNV SCK",
        "start_up: CNV POWER",
    ];
    assert_eq!(needs(&book, &part_of(&fitted(false), OUTPUTS)), expected);
    assert_eq!(unverified(&book), [""; 0]);
}
