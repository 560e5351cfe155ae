//! The keys of `[adc]`, and which parts each one serves.

use pixseq_plan::{Adc, Key, Kind};
use pixseq_spec::{Facts, Volts, number};

/// The values of `adc.part`. The register `adc_part` holds a position in this list.
pub const PARTS: [&str; 6] = ["parallel", "ad9826", "ltc2324", "ad7476a", "ad9226", "ad9240"];

const WITH_A_BUS: &[&str] = &["parallel", "ad9226", "ad9240"];

/// The keys that only some parts have a use for, with those parts.
pub(crate) const SPECIAL: [(&str, &[&str]); 13] = [
    ("adc.latency", &["parallel", "ad9826", "ad9226", "ad9240"]),
    ("adc.data_delay", &["parallel"]),
    ("adc.black_level", &["parallel"]),
    ("adc.bit_order", WITH_A_BUS),
    ("adc.polarity", WITH_A_BUS),
    ("adc.format", WITH_A_BUS),
    ("adc.channels", &["ad9826"]),
    ("adc.sampling", &["ad9826"]),
    ("adc.gain", &["ad9826"]),
    ("adc.offset", &["ad9826"]),
    ("adc.read_back", &["ad9826"]),
    ("adc.sdo_mode", &["ltc2324"]),
    ("adc.start_up", &["ltc2324"]),
];

/// False if `key` has no effect when `adc.part` is `part`.
pub fn serves(key: &str, part: &str) -> bool {
    SPECIAL.iter().all(|(special, parts)| *special != key || parts.contains(&part))
}

/// The values in a list such as `1, 2.5, 3`, or in a TOML array.
fn list<T, E: ToString>(text: &str, parse: fn(&str) -> Result<T, E>) -> Result<Vec<T>, String> {
    let item = |item: &str| {
        let item = item.trim().trim_matches(['"', '\'']);
        parse(item).map_err(|why| format!("has {item:?}, which {}", why.to_string()))
    };
    let array = text.trim().strip_prefix('[').and_then(|rest| rest.strip_suffix(']'));
    let items = array.map_or(text, |items| items.trim_end().trim_end_matches(','));
    items.split(',').map(item).collect()
}

pub(crate) fn gains(text: &str) -> Result<Vec<f64>, String> {
    list(text, number)
}

pub(crate) fn offsets(text: &str) -> Result<Vec<Volts>, String> {
    list(text, Volts::signed)
}

/// The keys of `[adc]`. `full_scale` is the ideal converter's default range, chosen to give one code
/// for each electron.
#[rustfmt::skip]
pub fn keys(full_scale: &str) -> Vec<Key> {
    let (lane, latency) = (Adc::LANE_BITS as i64, (1 << Adc::LATENCY_BITS) - 1);
    let option = |name, words: &[&str], default, about| Key::choice(name, words, about).derived(default).built_in_unless_first();
    let gain = Kind::Notation { takes: "a number from 1 to 6, or a list with one for each output", check: |text| gains(text).map(drop) };
    let offset = Kind::Notation { takes: "a voltage within 300 mV of zero, or a list with one for each output", check: |text| offsets(text).map(drop) };
    vec![
        Key::capture_delay(15),
        Key::choice("adc.part", &PARTS, "The ADC behind the sensor; parallel is an ideal one for each output").built_in_unless_first(),
        Key::new("adc.bits", Kind::Integer(8, lane), lane, "Resolution of the ADC").built_in().giving_way(),
        Key::new("adc.latency", Kind::Integer(0, latency), 0, "Pipeline delay of the ADC, in conversions").giving_way(),
        Key::new("adc.sample_point", Kind::Duration, "160 ns", "Time from a column's address to the ADC's sampling edge")
            .derived("the end of the pixel"),
        Key::new("adc.data_delay", Kind::Duration, "80 ns", "For parallel: time from adc_convert rising to the clock edge that captures adc_data")
            .derived("half a pixel"),
        Key::new("adc.full_scale", Kind::Voltage, full_scale, "The ADC's whole input range").giving_way(),
        Key::new("adc.black_level", Kind::Integer(0, (1 << lane) - 1), 1000, "For parallel, in simulation only: the code for no signal")
            .derived("0, or mid-scale for a temperature"),
        Key::new("adc.input_gain", Kind::Number(0.001, 1000.0), 1, "The gain of the board's amplifier ahead of the ADC"),
        Key::new("adc.input_offset", Kind::SignedVoltage, "100 mV", "The voltage that the board adds after that gain")
            .derived("0 V, or half the range for a temperature"),
        option("adc.bit_order", &["normal", "reversed"], "normal", "For a parallel bus: reversed has a code's highest bit on bit 0"),
        option("adc.polarity", &["normal", "inverted"], "normal", "For a parallel bus: inverted codes fall as the voltage rises"),
        option("adc.format", &["unsigned", "signed"], "unsigned", "For a parallel bus: signed is two's complement"),
        option("adc.channels", &["3", "1"], "3 if the outputs come in threes, and otherwise 1", "For ad9826: the inputs that are used on each chip"),
        option("adc.sampling", &["cds", "sha"], "cds if the sensor resets its outputs in each pixel", "For ad9826: whether it takes both levels of a pixel, or one"),
        Key::new("adc.gain", gain, "2", "For ad9826: the gain of its own amplifiers").derived("1"),
        Key::new("adc.offset", offset, "20 mV", "For ad9826: the offset that it adds ahead of those").derived("0 V"),
        option("adc.read_back", &["on", "off"], "on", "For ad9826: whether each register is read back, which needs SDATA wired both ways"),
        option("adc.sdo_mode", &["ddr", "sdr"], "ddr", "For ltc2324: how its pin 23 is strapped"),
        Key::new("adc.start_up", Kind::Duration, "50 ms", "For ltc2324: time from power_good to its first conversion").derived("10 ms, the minimum"),
    ]
}

/// The key `timing.t_data` of an addressed `sensor`, marked as one that gives way to a slow ADC.
pub fn pixel_key(sensor: &Facts) -> Option<Key> {
    let interval = sensor.intervals.iter().find(|interval| interval.key == "t_data");
    interval.map(|interval| Key::of_interval(interval).giving_way())
}
