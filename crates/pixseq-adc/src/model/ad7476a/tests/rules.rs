//! Each rule is broken, and what the datasheet allows is not flagged.

use pixseq_model::testing::rule_tests;
use pixseq_rules::{RuleBook, RuleError};

use super::*;
use crate::model::testing::{needs, part_of};

fn rules() -> Result<RuleBook, RuleError> {
    crate::model::rules(&FITTED, &part_of(&FITTED, 2)).unwrap()
}

impl Bench {
    /// At 2 us, as SCLK falls for the first time in a frame that began at 1 us.
    fn started() -> Self {
        let mut bench = Self::ready();
        bench.set(CS, 0).clock(1, 500);
        bench
    }

    /// One more period of SCLK.
    fn period(&mut self, low: u64, high: u64) -> &mut Self {
        self.wait(low).set(SCLK, 1).wait(high).set(SCLK, 0)
    }
}

rule_tests! {
    cycle: ready, |bench, broken| bench.frame(16).wait(200 - broken).frame(16)
        => "1.999 us: 999 ns, but needs at least 1 us (the throughput rate)";
    t_sclk: started, |bench, broken| bench.period(25, 25 - broken)
        => "2.049 us: 49 ns, but needs 50 ns to 50 us (timing specifications)";
    sclk_duty: started, |bench, broken| bench.period(40 - broken, 60 + broken)
        => "2.1 us: inverted_SCLK high for 39 ns and low for 61 ns, but needs a duty cycle of 40 to 60 % (timing specifications)";
    t_cs_high: started, |bench, broken| bench.clock(15, 25).wait(200).play(&[(CS, 1, 10 - broken), (CS, 0, 0)])
        => "2.959 us: 9 ns, but needs at least 10 ns (timing specifications)";
    t_cs_sclk: ready, |bench, broken| bench.play(&[(SCLK, 1, 100), (CS, 0, 10 - broken), (SCLK, 0, 0)])
        => "1.109 us: 9 ns, but needs at least 10 ns (timing specifications)";
    t_quiet: started, |bench, broken| bench.clock(15, 50).play(&[(CS, 1, 86 - broken), (CS, 0, 0)])
        => "3.585 us: 85 ns, but needs at least 86 ns (timing specifications)";
    t_track: started, |bench, broken| bench.clock(15, 25).play(&[(CS, 1, 125 - broken), (CS, 0, 0)])
        => "2.874 us: 249 ns, but needs at least 250 ns (the acquisition time)";
    frame: ready, |bench, broken| bench.frame(16 - broken as usize)
        => "1.75 us: 15 falls of SCLK in a frame, but needs 16 (serial interface)";
}

#[test]
fn the_limits_also_have_an_upper_end() {
    Bench::started().period(25_000, 25_000).period(60, 40).assert_legal();
    assert_eq!(Bench::started().period(25_000, 25_001).broken_rules(), ["t_sclk"]);
    assert_eq!(Bench::started().period(61, 39).broken_rules(), ["sclk_duty"]);
    assert_eq!(Bench::ready().frame(17).broken_rules(), ["frame"]);
}

#[test]
fn a_run_is_legal_from_anywhere_whether_sclk_rests_low_or_high() {
    for rest in [0, 1] {
        let mut bench = Bench::ready();
        for _ in 0..3 {
            bench.frame(16).wait(7).set(SCLK, rest).wait(100_000);
        }
        bench.assert_measured(&[("cycle", 100_807, 2), ("t_sclk", 50, 45)]);
        bench.model.assert_legal_from_anywhere(&mut bench.monitor);
    }
}

#[test]
fn no_rule_needs_the_power_pins() {
    let expected = [
        "cycle: CS",
        "t_sclk: CS SCLK",
        "sclk_duty: CS SCLK",
        "t_cs_high: CS",
        "t_cs_sclk: CS SCLK",
        "t_quiet: CS SCLK",
        "t_track: CS SCLK",
        "frame: CS SCLK",
    ];
    assert_eq!(needs(&rules().unwrap(), &part_of(&FITTED, 2)), expected);
}
