//! Numbers as they are written on a page.

use crate::Seconds;

/// `value` to so many significant `digits`, or to a whole number, with no zeros after the last.
pub fn significant(value: f64, digits: i32) -> String {
    let whole = if value == 0.0 { digits } else { value.abs().log10().floor() as i32 + 1 };
    let text = format!("{value:.*}", (digits - whole).max(0) as usize);
    match text.contains('.') {
        true => text.trim_end_matches('0').trim_end_matches('.').to_owned(),
        false => text,
    }
}

/// `time` to five digits.
pub fn brief(time: Seconds) -> String {
    brief_seconds(time.as_f64())
}

/// The same for a time in `seconds`.
pub fn brief_seconds(seconds: f64) -> String {
    let units = [("s", 1.0), ("ms", 1e-3), ("µs", 1e-6)];
    // Anything that rounds to 1000 of one unit is 1 of the next.
    let unit = units.into_iter().find(|(_, size)| seconds >= size * 0.999_995);
    let (unit, size) = unit.unwrap_or(("ns", 1e-9));
    format!("{} {unit}", significant(seconds / size, 5))
}

/// `count` of `thing`.
pub fn counted(count: u64, thing: &str) -> String {
    format!("{count} {thing}{}", if count == 1 { "" } else { "s" })
}

/// The largest of 1, 2 and 5 times a power of ten that is no more than `most`.
pub fn round_step(most: f64) -> f64 {
    let power = 10f64.powf(most.log10().floor());
    [5.0, 2.0].into_iter().find(|step| step * power <= most).unwrap_or(1.0) * power
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn times_keep_five_digits_in_a_unit_that_suits_them() {
        let times = [0, 60, 66_360, 999_999, 555_296_960, 600_000_000_000];
        assert_eq!(
            times.map(|ns| brief(Seconds::ns(ns))),
            ["0 ns", "60 ns", "66.36 µs", "1 ms", "555.3 ms", "600 s"]
        );
        assert_eq!([0.047_512, 170_020.4].map(|value| significant(value, 3)), ["0.0475", "170020"]);
    }
}
