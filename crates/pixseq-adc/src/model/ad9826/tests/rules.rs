//! Each rule is broken, and what the datasheet allows is not flagged.

use pixseq_model::testing::{Script, rule_tests};
use pixseq_rules::{RuleBook, RuleError};

use super::*;
use crate::model::part;
use crate::model::testing::{needs, part_of, unverified};

/// This has every rule but `sha`.
const ONE_CHANNEL: Fitted = Fitted::Ad9826 { channels: 1, is_cds: true };

/// The shortest pixel of one channel, which starts and ends as ADCCLK falls.
const PIXEL: [(usize, u32, u64); 6] = [
    (CDSCLK1, 1, 10),
    (CDSCLK1, 0, 10),
    (CDSCLK2, 1, 20),
    (ADCCLK, 1, 10),
    (CDSCLK2, 0, 30),
    (ADCCLK, 0, 0),
];

fn rules() -> Result<RuleBook, RuleError> {
    crate::model::rules(&ONE_CHANNEL, &part_of(&ONE_CHANNEL, 2)).unwrap()
}

impl Bench {
    /// [`PIXEL`], with another wait after one of its edges.
    fn pixel_with(&mut self, edge: usize, ticks: u64) -> &mut Self {
        let mut script = PIXEL;
        script[edge].2 = ticks;
        self.play(&script)
    }
}

rule_tests! {
    pixel: one, |bench, broken| bench.play(&PIXEL).pixel_with(1, 10 - broken)
        => "1.099 us: 79 ns, but needs at least 80 ns (the conversion rate)";
    t_adclk: one, |bench, broken| bench.cycle(0, 30 - broken)
        => "1.029 us: 29 ns, but needs at least 30 ns (timing specifications, unverified)";
    t_c2: three, |bench, broken| bench.play(&[(CDSCLK2, 1, 8 - broken), (CDSCLK2, 0, 0)])
        => "1.007 us: 7 ns, but needs at least 8 ns (timing specifications, unverified)";
    t_adc2: one, |bench, broken| bench.play(&[(ADCCLK, 1, 40), (CDSCLK2, 1, broken), (ADCCLK, 0, 0)])
        => "1.04 us: CDSCLK2 rose, but needs ADCCLK to fall first (timing specifications, unverified)";
    t_c2adr: one, |bench, broken| bench.pixel_with(2, 5 - broken)
        => "1.024 us: 4 ns, but needs at least 5 ns (timing specifications, unverified)";
    t_c2adf: one, |bench, broken| bench.pixel_with(4, 30 - broken)
        => "1.079 us: 29 ns, but needs at least 30 ns (timing specifications, unverified)";
    quiet: one, |bench, broken| bench.pixel_with(3, 10 - broken)
        => "1.049 us: 9 ns, but needs at least 10 ns (the datasheet's advice on noise)";
    conversions: three, |bench, broken| {
        bench.play(&PIXEL).cycle(70, 70).cycle(70, 70 * (1 - broken)).set(CDSCLK2, 1)
    } => "1.29 us: 2 cycles of ADCCLK in a pixel, but needs at least 3 (timing diagrams)";
    order: one, |bench, broken| bench.play(&[(CDSCLK2, 1, 10), (ADCCLK, 1 - broken as u32, 10), (CDSCLK2, 0, 0)])
        => "1.02 us: CDSCLK2 fell, but needs ADCCLK to rise first (Figure 2)";
    t_c1: one, |bench, broken| bench.pixel_with(0, 8 - broken)
        => "1.007 us: 7 ns, but needs at least 8 ns (timing specifications, unverified)";
    t_c1c2: one, |bench, broken| bench.play(&[(CDSCLK1, 1, 10), (CDSCLK2, 1, broken), (CDSCLK1, 0, 0)])
        => "1.01 us: CDSCLK2 rose, but needs CDSCLK1 to fall first (timing specifications, unverified)";
    t_c2c1: one, |bench, broken| bench.play(&PIXEL[..4]).play(&[(CDSCLK2, 0, 5 - broken), (CDSCLK1, 1, 0)])
        => "1.054 us: 4 ns, but needs at least 5 ns (timing specifications, unverified)";
    clamp: one, |bench, broken| bench.play(&[(OUTPUT_RESET, 1, 10), (CDSCLK1, 1, broken), (OUTPUT_RESET, 0, 0)])
        => "1.01 us: CDSCLK1 high during the sensor's output reset, but needs one at a time (the input clamp, which would take in the reset's feedthrough)";
    t_sclk: one, |bench, broken| bench.play(&[(SCLK, 1, 50), (SCLK, 0, 50 - broken), (SCLK, 1, 0)])
        => "1.099 us: 99 ns, but needs at least 100 ns (timing specifications, unverified)";
    t_setup: one, |bench, broken| bench.play(&[(SDATA, 1, 10 - broken), (SCLK, 1, 0)])
        => "1.009 us: 9 ns, but needs at least 10 ns (timing specifications, unverified)";
    t_hold: one, |bench, broken| bench.play(&[(SCLK, 1, 10 - broken), (SDATA, 1, 0)])
        => "1.009 us: 9 ns, but needs at least 10 ns (timing specifications, unverified)";
    word: one, |bench, broken| bench.set(SLOAD, CHIP_1).send(0, 16 - broken as u32).deselect()
        => "2.5 us: 15 clocks in a word, but needs 16 (the serial port, as three drivers use it)";
    release: one, |bench, broken| bench.set(SLOAD, CHIP_0).send(0x8000, 7).wait(broken).set(SDATA_OE, 0)
        => "1.7 us: SDATA driven during the data bits of a read, but needs SDATA_OE low (the serial port, as three drivers use it)";
    one_reader: one, |bench, broken| bench.read([CHIP_1, BOTH_CHIPS][broken as usize], 0)
        => "1.05 us: a read of several chips, but needs one bit of SLOAD low (the chips share SDATA)";
    pause: one, |bench, broken| bench.cycle(0, 40).cycle(40, 40).cycle(200 + broken, 40).cycle(40, 40)
        => "1.321 us: a period of 241 ns among those of 80 ns, but needs at most 240 ns (pixseq's advice, since what a pause does is not known)";
}

#[test]
fn the_other_ways_to_break_a_rule_are_flagged() {
    let scripts: [(&str, &Script); 10] = [
        ("t_adclk", &[(ADCCLK, 1, 40), (ADCCLK, 0, 29), (ADCCLK, 1, 0)]),
        ("t_c2adr", &[(CDSCLK2, 1, 0), (ADCCLK, 1, 0)]),
        ("t_c2adf", &[(CDSCLK2, 1, 10), (ADCCLK, 1, 40), (ADCCLK, 0, 0)]),
        ("t_c2c1", &[(CDSCLK2, 1, 10), (CDSCLK1, 1, 0)]),
        ("quiet", &[(CDSCLK1, 1, 10), (CDSCLK1, 0, 0), (ADCCLK, 1, 0)]),
        ("order", &[(CDSCLK1, 1, 10), (ADCCLK, 1, 10), (CDSCLK1, 0, 0)]),
        ("t_setup", &[(SLOAD, CHIP_1, 9), (SCLK, 1, 0)]),
        ("t_setup", &[(SDATA, 1, 0), (SCLK, 1, 0)]),
        ("t_hold", &[(SCLK, 1, 9), (SLOAD, CHIP_1, 0)]),
        ("t_hold", &[(SDATA_OE, 1, 10), (SCLK, 1, 9), (SDATA_OE, 0, 0)]),
    ];
    for (rule, script) in scripts {
        assert_eq!(Bench::one().play(script).broken_rules(), [rule], "{script:?}");
    }
    assert_eq!(Bench::one().set(SLOAD, CHIP_0).send(0, 17).deselect().broken_rules(), ["word"]);
}

#[test]
fn a_pixel_of_three_channels_lasts_200_ns_and_may_be_sampled_before_adcclk_rises() {
    let broken = |last_high| {
        let mut bench = Bench::three();
        bench.play(&[(CDSCLK2, 1, 10), (CDSCLK2, 0, 0)]).cycle(20, 30).cycle(30, 30);
        bench.cycle(30, last_high).set(CDSCLK2, 1).broken_rules()
    };
    assert_eq!(broken(50), [""; 0]);
    assert_eq!(broken(49), ["pixel"]);
}

#[test]
fn in_sha_mode_cdsclk1_stays_low() {
    for channels in [1, 3] {
        Bench::with(channels, false, 2).play(&PIXEL[2..]).assert_legal();
        let message = "sha at 1 us: CDSCLK1 high, but needs it to stay low (SHA mode)";
        assert_eq!(Bench::with(channels, false, 2).play(&PIXEL).messages(), [message]);
    }
}

#[test]
fn each_variant_has_its_own_rules() {
    let optional = |channels, is_cds| {
        let fitted = Fitted::Ad9826 { channels, is_cds };
        let book = crate::model::rules(&fitted, &part(&fitted.facts(3).pins, None));
        let names = book.unwrap().unwrap().rules.into_iter().map(|rule| rule.name);
        names.skip(8).take_while(|name| name != "t_sclk").collect::<Vec<_>>()
    };
    assert_eq!(optional(1, true), ["order", "t_c1", "t_c1c2", "t_c2c1"]);
    assert_eq!(optional(3, true), ["t_c1", "t_c1c2", "t_c2c1"]);
    assert_eq!(optional(1, false), ["order", "sha"]);
    assert_eq!(optional(3, false), ["sha"]);
}

#[test]
fn a_word_may_follow_another_chips_at_once() {
    Bench::one().set(SLOAD, CHIP_0).send(0, 16).write(CHIP_1, 0, 0).assert_legal();
}

#[test]
fn a_run_with_missing_pulses_is_legal_from_anywhere() {
    for (channels, outputs, chip) in [(1, 2, CHIP_1), (3, 3, 0)] {
        let mut bench = Bench::with(channels, true, outputs);
        bench.write(BOTH_CHIPS, 1, 0x0A0).read(chip, 1);
        for missing in [&[][..], &[CDSCLK1], &[CDSCLK2], &[CDSCLK1, CDSCLK2], &[], &[]] {
            let level = |pin, level| if missing.contains(&pin) { 0 } else { level };
            bench.play(&PIXEL.map(|(pin, to, ticks)| (pin, level(pin, to), ticks)));
            for _ in 1..channels {
                bench.cycle(40, 40);
            }
        }
        bench.assert_measured(&[("t_c2", 30, 4), ("t_c2adr", 20, 4), ("t_c2adf", 30, 4)]);
        bench.model.assert_legal_from_anywhere(&mut bench.monitor);
    }
}

#[test]
fn no_rule_needs_the_power_pins() {
    let expected = [
        "pixel: CDSCLK2",
        "t_adclk: ADCCLK",
        "t_c2: CDSCLK2",
        "t_adc2: CDSCLK2 ADCCLK",
        "t_c2adr: CDSCLK2 ADCCLK",
        "t_c2adf: CDSCLK2 ADCCLK",
        "quiet: CDSCLK1 ADCCLK, CDSCLK2 ADCCLK",
        "conversions: CDSCLK2 ADCCLK",
        "order: CDSCLK2 ADCCLK, CDSCLK1 ADCCLK",
        "t_c1: CDSCLK1",
        "t_c1c2: CDSCLK1 CDSCLK2",
        "t_c2c1: CDSCLK1 CDSCLK2",
        "clamp: CDSCLK1 OUTPUT_RESET",
        "t_sclk: SCLK",
        "t_setup: SCLK SDATA, SCLK SDATA_OE, SLOAD SCLK",
        "t_hold: SCLK SDATA, SCLK SDATA_OE, SLOAD SCLK",
        "word: SLOAD SCLK",
        "release: SLOAD SCLK SDATA SDATA_OE",
        "one_reader: SLOAD SCLK SDATA",
        "pause: ADCCLK",
    ];
    assert_eq!(needs(&rules().unwrap(), &part_of(&ONE_CHANNEL, 2)), expected);
}

#[test]
fn every_limit_from_the_unseen_table_is_marked() {
    let book = rules().unwrap();
    let names = book.rules.iter().map(|rule| &*rule.name);
    assert_eq!(unverified(&book), names.filter(|name| name.starts_with("t_")).collect::<Vec<_>>());
}
