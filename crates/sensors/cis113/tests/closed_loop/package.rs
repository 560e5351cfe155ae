//! The package, as the datasheet draws it.

use pixseq_cis113::Cis113;
use pixseq_sim::Sensor;
use pixseq_testing::package::{assert_lists, grid};

#[test]
fn each_package_pin_is_listed_once() {
    let places =
        grid("ABCDEFGHJ", |row, at| if row <= 2 { at <= 10 } else { (2..=9).contains(&at) });
    assert_eq!(places.len(), 76);
    assert_lists(Cis113.facts(), places, 76);
}
