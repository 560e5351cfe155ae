//! Each rule is broken, and what the chips allow is not flagged.

use pixseq_model::testing::rule_tests;
use pixseq_rules::{RuleBook, RuleError};

use super::*;
use crate::model::testing::{needs, part_of, unverified};

fn rules() -> Result<RuleBook, RuleError> {
    let fitted = fitted(&AD9226, Coding::default());
    crate::model::rules(&fitted, &part_of(&fitted, 2)).unwrap()
}

rule_tests! {
    t_clk: ad9226, |bench, broken| bench.cycle(8, 8 - broken).cycle(8, 8)
        => "1.015 us: 15 ns, but needs at least 15.384 ns (the conversion rate)";
    t_clk_half: ad9226, |bench, broken| bench.cycle(7 - broken, 10)
        => "1.006 us: 6 ns, but needs at least 7 ns (the clock's pulse widths, unverified)";
    pause: ad9226, |bench, broken| bench.cycle(10, 10).cycle(10, 30 + broken).cycle(10, 10).cycle(10, 10)
        => "1.061 us: a period of 41 ns among those of 20 ns, but needs at most 40 ns (pixseq's advice, since what a pause does is not known)";
}

#[test]
fn the_ad9240_has_its_own_limits() {
    let broken = |high, low| Bench::ad9240().cycle(high, low).cycle(50, 50).broken_rules();
    assert_eq!([broken(45, 55), broken(55, 45)], [[""; 0]; 2]);
    assert_eq!(broken(50, 49), ["t_clk"]);
    assert_eq!([broken(44, 56), broken(56, 44)], [["t_clk_half"]; 2]);
    assert_eq!(unverified(Bench::ad9240().monitor.book()), ["t_clk", "t_clk_half"]);
}

#[test]
fn a_change_to_a_slower_rate_is_no_pause() {
    let mut bench = Bench::ad9226();
    bench.cycle(10, 10).cycle(10, 10).cycle(50, 50).cycle(50, 50).cycle(50, 50);
    assert_eq!(bench.messages(), [""; 0]);
}

#[test]
fn a_pause_allows_for_the_uncertainty_of_a_recording() {
    for (low, broken) in [(36, 0), (37, 1)] {
        let mut bench = Bench::ad9226();
        bench.monitor.keep_log(2.0);
        assert_eq!(
            bench.cycle(10, 10).cycle(10, low).cycle(10, 10).cycle(10, 10).messages().len(),
            broken
        );
    }
}

#[test]
fn a_steady_clock_is_legal_from_anywhere() {
    let mut bench = Bench::ad9240();
    bench.cycle(45, 55).cycle(45, 55).cycle(45, 55).assert_measured(&[("t_clk", 100, 2)]);
    bench.model.assert_legal_from_anywhere(&mut bench.monitor);
}

#[test]
fn the_rules_need_only_the_clock_and_state_their_limits() {
    let (book, part) = (rules().unwrap(), part_of(&fitted(&AD9226, Coding::default()), 2));
    assert_eq!(needs(&book, &part), ["t_clk: CLK", "t_clk_half: CLK", "pause: CLK"]);
    assert_eq!(book.rules[0].demands, "A period of CLK lasts 15.384 ns or more");
    let pause = "No period of CLK is more than 2 times as long as both its neighbours";
    assert_eq!(book.rules[2].demands, pause);
}
