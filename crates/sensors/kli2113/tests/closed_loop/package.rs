//! The package, as the datasheet draws it.

use pixseq_kli2113::Kli2113;
use pixseq_sim::Sensor;
use pixseq_testing::package::{assert_lists, numbered};

#[test]
fn each_package_pin_is_listed_once() {
    let places = numbered(28);
    assert_lists(Kli2113.facts(), places, 21);
}
