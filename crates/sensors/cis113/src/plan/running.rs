//! From the registers of a running core back to keys.

use std::collections::BTreeMap;

use pixseq_plan::timekeeping::Shaping;
use pixseq_spec::Ticks;

use crate::facts::FACTS;

/// The `KEY=VALUE` changes that keep the timing of `settings`, on a board with `capture_delay`,
/// for another list of regions.
pub fn keys_of(settings: &BTreeMap<String, u64>, capture_delay: u64) -> Vec<String> {
    let get = |name: &str| settings.get(name).copied().unwrap_or(0);
    let either = |name, words: [&'static str; 2]| words[usize::from(get(name) != 0)];
    let mode = FACTS.modes.get(get("mode") as usize).unwrap_or(&FACTS.modes[0]);
    let mut keys = vec![
        format!("mode={}", mode.name),
        format!("clear={}", either("direct_clear", ["transfer", "direct"])),
        format!("scrub={}", either("global_scrub", ["rows", "global"])),
        format!("table.clear_unused={}", get("spare_slots")),
    ];
    keys.extend(Shaping::running_keys(settings));
    keys.extend(pixseq_adc::running_keys(settings, capture_delay));
    let intervals = FACTS.intervals.iter().map(|interval| &interval.key);
    keys.extend(intervals.map(|key| format!("timing.{key}={}", Ticks(get(key)))));
    let paces = ["exposure", "frame_period"].into_iter().filter(|key| get(key) > 0);
    keys.extend(paces.map(|key| format!("{key}={}", Ticks(get(key)))));
    keys
}
