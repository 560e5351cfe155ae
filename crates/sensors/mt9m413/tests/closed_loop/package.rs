//! The package, as the datasheet draws it.

use pixseq_mt9m413::Mt9m413;
use pixseq_sim::Sensor;
use pixseq_testing::package::{assert_lists, grid};

#[test]
fn each_package_pin_is_listed_once() {
    let places =
        grid("ABCDEFGHJKLMNPRTUVW", |row, at| ![row, at].iter().all(|at| (6..=14).contains(at)));
    assert_eq!(places.len(), 280);
    assert_lists(Mt9m413.facts(), places, 200);
}
