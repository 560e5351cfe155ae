//! Traces of the pins, given to `verify`.

use pixseq_cis115::Cis115;
use pixseq_testing::trace::Recording;
use pixseq_testing::verify::{check, finds_a_short_pulse};
use pixseq_testing::{defaults, samples_of, with};

#[test]
fn one_short_pulse_is_found_with_its_time_on_few_pins_in_mid_frame() {
    let design = samples_of(&defaults(Cis115).sensor).remove(0);
    let pins = "pix_rst sel shr tra shs";
    finds_a_short_pulse(&design, pins, ("shs", false, 300), 24, "t_shs");
}

#[test]
fn other_legal_timing_fails_only_when_strict() {
    let window = ["window.width=4", "window.height=4"];
    let other = with(&defaults(Cis115), &[&window[..], &["timing.t_shr=700ns"]].concat());
    let outcome =
        check(&with(&defaults(Cis115), &window), Recording::of(&other, 1).vcd(), &[]).unwrap();
    assert_eq!(outcome.failures(false), [""; 0]);
    assert!(
        outcome.failures(true).contains(&"t_shr is not as configured in 4 of 4 cases".to_owned())
    );
}
