//! The package, as the datasheet draws it.

use pixseq_cis115::Cis115;
use pixseq_sim::Sensor;
use pixseq_testing::package::{assert_lists, numbered};

#[test]
fn each_package_pin_is_listed_once() {
    let places = numbered(140);
    assert_lists(Cis115.facts(), places, 61);
}
