//! From the registers of a running core back to keys.

use std::collections::BTreeMap;

use pixseq_plan::Kind;
use pixseq_spec::Ticks;

use crate::facts::ad9826;
use crate::keys::{PARTS, keys, serves};
use crate::plan::{PULSE_DELAY, SERIAL_DELAY};

/// The fields of the register `adc_part`. Each holds the position of the word that its key was built
/// with: the key, the field's lowest bit, and its width.
pub(crate) const BUILT: [(&str, usize, usize); 5] = [
    ("adc.part", 0, 4),
    ("adc.channels", 4, 1),
    ("adc.sampling", 5, 1),
    ("adc.read_back", 6, 1),
    ("adc.sdo_mode", 7, 1),
];

/// The `KEY=VALUE` changes that give a core the ADC registers of one whose register `adc_part` holds
/// `word`. `None` if that is a part which this version does not know.
pub fn built_keys(word: u32) -> Option<Vec<String>> {
    let (all, part) = (keys("1 V"), PARTS.get(word as usize % 16)?);
    let change = |&(name, lsb, bits): &(&str, usize, usize)| {
        let Kind::Choice(words) = &all.iter().find(|key| key.name == name)?.kind else {
            return None;
        };
        Some(format!("{name}={}", words.get((word as usize >> lsb) % (1 << bits))?))
    };
    BUILT.iter().filter(|(key, ..)| serves(key, part)).map(change).collect()
}

/// The `KEY=VALUE` changes that keep the ADC's `settings`, on a board with `capture_delay`. The
/// sensor's pixels must start with its mark `sync`.
pub fn running_keys(settings: &BTreeMap<String, u64>, capture_delay: u64) -> Vec<String> {
    let get = |name: &str| settings.get(name).copied();
    let sum = |names: &[&str], delay: i64| {
        names.iter().map(|name| get(name)).sum::<Option<u64>>().map(|ticks| ticks + delay as u64)
    };
    let sample_point = get("adc_sample_point")
        .or(sum(&["adc_phase", "adc_cdsclk2_low", "adc_cdsclk2_high"], PULSE_DELAY))
        .or(sum(&["adc_phase", "adc_clk_low"], PULSE_DELAY))
        .or(sum(&["adc_phase", "adc_before_sample"], SERIAL_DELAY));
    let times = [
        ("sample_point", sample_point),
        ("data_delay", get("adc_data_delay").map(|ticks| ticks.saturating_sub(capture_delay))),
        ("start_up", get("adc_start_up")),
    ];
    let mut keys: Vec<_> = times
        .iter()
        .filter_map(|(key, ticks)| Some(format!("adc.{key}={}", Ticks((*ticks)?))))
        .collect();
    keys.extend(get("adc_latency").map(|latency| format!("adc.latency={latency}")));
    keys.extend(get("adc_capture_delay").map(|ticks| format!("capture_delay={ticks}")));
    if let Some(is_wide) = get("adc_wide_span") {
        let list = |name: &str, show: fn(u32) -> String| {
            let codes = (0..).map_while(|output| get(&format!("adc_{name}_{output}")));
            format!("adc.{name}={}", Vec::from_iter(codes.map(|code| show(code as u32))).join(", "))
        };
        keys.extend([
            format!("adc.full_scale={}", ad9826::SPANS[usize::from(is_wide != 0)]),
            list("gain", |code| ad9826::gain(code).to_string()),
            list("offset", |code| ad9826::offset(code).to_string()),
        ]);
    }
    keys
}
