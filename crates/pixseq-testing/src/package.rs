//! A sensor's package pins against the datasheet's drawing.

use pixseq_spec::Facts;

/// The places of a pin grid array, for which `has` is given the row from 1 and the column.
pub fn grid(rows: &str, has: impl Fn(usize, usize) -> bool) -> Vec<String> {
    let places = (1..).zip(rows.chars()).flat_map(|row| (1..20).map(move |column| (row, column)));
    let filled = places.filter(|&((row, _), column)| has(row, column));
    filled.map(|((_, letter), column)| format!("{letter}{column}")).collect()
}

/// The places of a package whose pins are numbered from 1 to `last`.
pub fn numbered(last: usize) -> Vec<String> {
    (1..=last).map(|number| number.to_string()).collect()
}

/// `sensor` must list each of `places` once, and give a use to `used` of them.
#[track_caller]
pub fn assert_lists(sensor: &Facts, mut places: Vec<String>, used: usize) {
    let pins = sensor.package_pins();
    let mut listed: Vec<_> = pins.iter().map(|pin| pin.number.clone()).collect();
    listed.sort();
    places.sort();
    assert_eq!(listed, places);
    let unused = ["Not used", "No connection", "No connect", "N/C"];
    assert_eq!(pins.iter().filter(|pin| !unused.contains(&&*pin.name)).count(), used);
}
