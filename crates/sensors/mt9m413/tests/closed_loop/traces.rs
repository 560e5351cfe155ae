//! Traces of the pins, given to `verify`.

use pixseq_mt9m413::Mt9m413;
use pixseq_testing::verify::{check, finds_a_short_pulse, wires};
use pixseq_testing::{defaults, samples_of, with};

#[test]
fn one_short_pulse_is_found_with_its_time_on_few_pins_in_mid_frame() {
    let design = samples_of(&defaults(Mt9m413).sensor).remove(0);
    let pins = "row_strt_n";
    finds_a_short_pulse(&design, pins, ("row_strt_n", true, 15), 500, "row_strt");
}

/// Table 3 allows 66 MHz.
#[test]
fn a_clock_in_the_trace_is_measured() {
    for (configured, period, expected) in [
        ("50MHz", 20, &[][..]),
        ("66MHz", 20, &["give --set clock=50.000MHz"]),
        ("66MHz", 14, &["give --set clock=71.429MHz", "71.429 MHz, but needs at most 66.000 MHz"]),
    ] {
        let edges: Vec<_> = (1..200).map(|edge| edge * period / 2).collect();
        let design = with(&defaults(Mt9m413), &[&format!("clock={configured}")]);
        let mut failures =
            check(&design, wires(&[("SYSCLK", &edges)], 3000).vcd(), &[]).unwrap().failures(false);
        assert_eq!(failures.pop().unwrap(), "only a clock was checked");
        assert_eq!(failures.len(), expected.len());
        assert!(
            failures.iter().zip(expected).all(|(said, words)| said.contains(words)),
            "{failures:?}"
        );
    }
}

#[test]
fn a_clock_that_stands_still_fails() {
    let file = wires(&[("SYSCLK", &[]), ("row_strt_n", &[0, 100, 140])], 3000).vcd();
    let outcome = check(&with(&defaults(Mt9m413), &["clock=50MHz"]), file, &[]).unwrap();
    assert_eq!(outcome.failures(false), ["SYSCLK never moves; check the pin and its probe"]);
}
