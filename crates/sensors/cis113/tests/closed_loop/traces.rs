//! Traces of the pins, given to `verify`.

use pixseq_cis113::Cis113;
use pixseq_testing::verify::finds_a_short_pulse;
use pixseq_testing::{defaults, samples_of};

#[test]
fn one_short_pulse_is_found_with_its_time_on_few_pins_in_mid_frame() {
    let design = samples_of(&defaults(Cis113).sensor).remove(0);
    let pins = "row_clk_l row_ser_in_l row_load_l pix_sel_l pix_rst_l pix_tra_l pix_shr pix_shs";
    finds_a_short_pulse(&design, pins, ("pix_shr", false, 300), 500, "t_shr");
}
