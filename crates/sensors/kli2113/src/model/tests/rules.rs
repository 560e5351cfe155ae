//! Each rule is broken, and what the data sheet allows is not flagged.

use pixseq_spec::Hertz;

use super::super::{monitor, rules};
use super::bench::*;

/// φ1 and φ2 alone.
fn shift(high: u64, low: u64) -> [(usize, u32, u64); 4] {
    [(PHI1, 0, 0), (PHI2, 1, high), (PHI1, 1, 0), (PHI2, 0, low)]
}

impl Bench {
    /// At 2 ms, with a line transferred and LOGR high.
    fn draining() -> Self {
        let mut bench = Self::ready();
        bench.play(&TRANSFER[..2]).set(LOG[0], 1).play(&TRANSFER[2..]).until(2 * MS);
        bench
    }

    /// At 1 ms of a 1 GHz clock, since a tick of 10 ns cannot tell 9 ns from 5.
    fn fine() -> Self {
        let mut bench = Self::off();
        bench.monitor = monitor(Hertz::mhz(1000), 16).unwrap();
        bench.set(PHI1, 1).wait(1_000_000);
        bench
    }
}

rule_tests! {
    phases: ready, |bench, broken| bench.set(PHI2, 1).wait(broken).set(PHI1, 0)
        => "1 ms: PHI1 and PHI2 both high, but needs one high and one low (charge transport)";
    symmetry: loaded, |bench, broken| bench.cells(2127).wait(broken).cells(1).wait(US).cells(1)
        => "2.21271 ms: PHI2 high for 50 ns and low for 60 ns, but needs a duty cycle of 50 % (Table 5, note 3)";
    cell: ready, |bench, broken| bench.play(&shift(2, 3 - broken)).play(&shift(2, 3))
        => "1.00004 ms: 40 ns, but needs at least 50 ns (Table 10)";
    summing_gate: ready, |bench, broken| bench.set(PHI2S, 1).wait(broken).cells(1)
        => "1 ms: PHI2S went high, but needs PHI2 to go high with it (pixel summing)";
    register_stopped: ready, |bench, broken| bench.play(&shift(5, 1 - broken)).play(&TRANSFER)
        => "1.00005 ms: a register edge with a transfer gate's, but needs PHI1 to stay high and PHI2 low (image acquisition)";
    transfer_order: ready, |bench, broken| bench.set(TG2, 1 - broken as u32).play(&[(TG1, 1, US), (TG1, 0, 0)])
        => "1.001 ms: TG1 fell, but needs TG2 high before and after (image acquisition)";
    register_empty: loaded, |bench, broken| bench.cells(CELLS - broken as usize).play(&TRANSFER)
        => "2.2127 ms: 2127 cells before a transfer, but needs at least 2128 (Table 5, note 5)";
    t_pd: ready, |bench, broken| bench.play(&[(TG1, 1, US), (TG2, 1, US - broken), (TG1, 0, 0)])
        => "1.00199 ms: 990 ns, but needs at least 1 us (Table 10)";
    t_tg1: ready, |bench, broken| bench.play(&TRANSFER[..2]).play(&[(TG1, 0, 50 - broken), (TG2, 0, 0)])
        => "1.00149 ms: 490 ns, but needs at least 500 ns (Table 10)";
    t_tg2: ready, |bench, broken| bench.play(&TRANSFER[..3]).set(TG2, 0).wait(50 - broken).cells(1)
        => "1.00199 ms: 490 ns, but needs at least 500 ns (Table 10)";
    t_log1: ready, |bench, broken| bench.set(LOG[2], 1).wait(US - broken).logs(0)
        => "1.00099 ms: 990 ns, but needs at least 1 us (Table 10)";
    t_log2: ready, |bench, broken| bench.set(LOG[1], 1).wait(US).logs(0).wait(US - broken).play(&TRANSFER)
        => "1.00199 ms: 990 ns, but needs at least 1 us (Table 10)";
    t_rst: fine, |bench, broken| bench.set(PHI_R, 1).wait(9 - broken).set(PHI_R, 0)
        => "1.000008 ms: 8 ns, but needs at least 9 ns (Table 10)";
    t_cd: fine, |bench, broken| bench.play(&cell_with(&[(CLAMP, 1, 10), (CLAMP, 0, 5 - broken)]))
        => "1.000017 ms: 4 ns, but needs at least 5 ns (Table 10)";
    t_sd: fine, |bench, broken| bench.play(&[(SAMPLE, 1, 10), (SAMPLE, 0, 5 - broken), (PHI_R, 1, 0)])
        => "1.000014 ms: 4 ns, but needs at least 5 ns (Table 10)";
    reset_low: ready, |bench, broken| bench.play(&CELL[..12 - broken as usize]).set(PHI_R, 1)
        => "1.00009 ms: PHIR rose, but needs SAMPLE to fall first (charge transport)";
    log_rise: loaded, |bench, broken| bench.cells(2127).play(&shift(5, 1 - broken)).set(LOG[2], 1)
        => "2.21275 ms: LOGB rose within a line, but needs a rise between lines (exposure control)";
    log_fall: draining, |bench, broken| bench.cells(9).play(&shift(broken, 0)[..2]).set(LOG[0], 0)
        => "2.00091 ms: LOGR fell between register edges, but needs a fall with PHI1 and PHI2 (exposure control)";
    log_in_pixel: draining, |bench, broken| {
        let at = 7 * broken as usize;
        bench.cells(9).play(&CELL[..at]).set(LOG[0], 0).play(&CELL[at..])
    } => "2.00095 ms: LOGR moved after CLAMP fell, but needs SAMPLE to fall first (exposure control)";
    sample: ready, |bench, broken| bench.play(&CELL[..11]).set(SAMPLE, 0).wait(1 - broken).sample()
        => "1.00009 ms: an ADC strobe, but needs SAMPLE to fall first (the board's sampler)";
    // The other minima imply this one, so it cannot be broken alone.
    @also line
}

#[test]
fn an_early_strobe_counts_only_in_the_cells_that_may_hold_a_pixel() {
    for (cells_before, violations) in [(LEADING - 1, 0), (LEADING, 1), (CELLS - 1, 1), (CELLS, 0)] {
        let mut bench = Bench::loaded();
        bench.cells(cells_before).play(&CELL[..11]).sample();
        assert_eq!(bench.messages().len(), violations, "{cells_before}");
    }
}

#[test]
fn line() {
    let run = |ticks| Bench::ready().play(&TRANSFER).until(MS + ticks).play(&TRANSFER).messages();
    assert_eq!(run(108 * US)[1..], [""; 0]);
    let message = "line at 1.10899 ms: 107.99 us, but needs at least 108 us (Table 10)";
    assert_eq!(run(108 * US - 1)[1..], [message]);
}

#[test]
fn both_phases_low_is_power_off_only_with_every_other_pin_low() {
    Bench::ready().set(PHI1, 0).assert_legal();
    assert_eq!(Bench::ready().logs(1).set(PHI1, 0).broken_rules(), ["phases"]);
    assert_eq!(Bench::off().logs(1).broken_rules(), ["phases"]);
}

#[test]
fn outside_a_line_the_low_half_may_be_longer_but_not_shorter() {
    Bench::ready().play(&shift(5, 6)).cells(1).assert_legal();
    assert_eq!(Bench::ready().play(&shift(5, 4)).cells(1).broken_rules(), ["symmetry"]);
    let mut bench = Bench::loaded();
    assert_eq!(bench.cells(2127).play(&shift(5, 4)).cells(1).broken_rules(), ["symmetry"]);
}

#[test]
fn the_summing_gate_may_not_fall_alone() {
    assert_eq!(Bench::ready().play(&HELD_CELL).set(PHI2S, 0).broken_rules(), ["summing_gate"]);
}

#[test]
fn the_register_stays_stopped_through_a_transfer() {
    for edges in [2, 3] {
        let mut bench = Bench::ready();
        assert_eq!(bench.play(&TRANSFER[..edges]).cells(1).broken_rules(), ["register_stopped"]);
    }
    let mut bench = Bench::ready();
    assert_eq!(bench.play(&shift(5, 0)[..2]).set(TG2, 1).broken_rules(), ["register_stopped"]);
}

#[test]
fn every_other_order_of_the_gates_is_flagged() {
    let scripts: [&Script; 4] = [
        &[(TG2, 1, US), (TG2, 0, 0)],
        &[(TG1, 1, 0), (TG2, 1, US), (TG2, 0, 0)],
        &[(TG1, 1, 0), (TG2, 1, US), (TG1, 0, 0), (TG2, 0, 0)],
        &[(TG1, 1, 0), (TG2, 1, US), (TG1, 0, US), (TG1, 1, 0)],
    ];
    for script in scripts {
        assert!(
            Bench::ready().play(script).broken_rules().contains(&"transfer_order".into()),
            "{script:?}"
        );
    }
}

#[test]
fn the_register_must_be_flushed_again_after_power_off() {
    let mut bench = Bench::ready();
    bench.shut_down().wait(1).cells(CELLS - 1).play(&TRANSFER);
    assert_eq!(bench.broken_rules(), ["register_empty"]);
}

#[test]
fn log_stays_low_while_tg1_is_high() {
    assert_eq!(Bench::ready().set(LOG[0], 1).wait(US).play(&TRANSFER).broken_rules(), ["t_log2"]);
    assert_eq!(Bench::ready().play(&TRANSFER[..2]).set(LOG[0], 1).broken_rules(), ["t_log2"]);
}

#[test]
fn log_is_free_outside_a_line() {
    for mut bench in [Bench::ready(), Bench::loaded()] {
        bench.logs(1).wait(US).cells(CELLS).play(&CELL[..7]).logs(0).play(&CELL[7..]);
        bench.logs(1).assert_legal();
    }
    assert_eq!(Bench::loaded().set(LOG[0], 1).cells(1).broken_rules(), ["log_rise"]);
}

#[test]
fn log_may_fall_in_the_tick_of_either_strobe() {
    let clamping = [(CLAMP, 1, 1), (CLAMP, 0, 0), (LOG[0], 0, 0)];
    Bench::draining().play(&clamping).play(&shift(5, 5)).assert_legal();
    let sampling = [(SAMPLE, 1, 5), (SAMPLE, 0, 0), (LOG[0], 0, 0)];
    Bench::draining().play(&CELL[..10]).play(&sampling).play(&shift(5, 5)).assert_legal();
}

#[test]
fn charge_may_not_arrive_during_the_reset_or_the_clamp() {
    for (pin, rule) in [(PHI_R, "reset_low"), (CLAMP, "t_cd")] {
        assert_eq!(
            Bench::ready().set(pin, 1).play(&HELD_CELL[..3]).play(&CELL[7..]).broken_rules(),
            [rule]
        );
    }
}

#[test]
fn the_adc_may_be_strobed_as_sample_rises_or_with_the_power_off() {
    let mut bench = Bench::ready();
    bench.play(&CELL[..10]).sample();
    bench.play(&CELL[10..11]).shut_down().wait(1).sample();
    bench.assert_legal();
}

#[test]
fn the_limits_are_those_of_the_facts() {
    use crate::facts::{
        CELL_MIN, LINE_MIN, T_CD_MIN, T_LOG1_MIN, T_LOG2_MIN, T_PD_MIN, T_RST_MIN, T_SD_MIN,
        T_TG1_MIN, T_TG2_MIN,
    };
    let cells = crate::facts::CELLS;
    let limits = [
        ("cell", min(CELL_MIN)),
        ("line", min(LINE_MIN)),
        ("t_pd", min(T_PD_MIN)),
        ("t_tg1", min(T_TG1_MIN)),
        ("t_tg2", min(T_TG2_MIN)),
        ("t_log1", min(T_LOG1_MIN)),
        ("t_log2", min(T_LOG2_MIN)),
        ("t_rst", min(T_RST_MIN)),
        ("t_cd", min(T_CD_MIN)),
        ("t_sd", min(T_SD_MIN)),
        ("register_empty", format!("min = {cells}")),
        ("mid_line_cell", format!("was 1 to {}", cells - 1)),
        ("in_line", format!("is 1 to {} or cells is {cells}", cells - 1)),
        ("empty_cell", format!("at least {}", cells + 1)),
    ];
    assert_states(include_str!("../rules.toml"), &limits);
}
