//! Traces of the pins, given to `verify`.

use pixseq_scmos1080::Scmos1080;
use pixseq_testing::verify::finds_a_short_pulse;
use pixseq_testing::{defaults, samples_of};

#[test]
fn one_short_pulse_is_found_with_its_time_on_few_pins_in_mid_frame() {
    let design = samples_of(&defaults(Scmos1080).sensor).remove(0);
    let pins = "ext_trigger";
    finds_a_short_pulse(&design, pins, ("ext_trigger", false, 3000), 12, "trigger_width");
}
