//! A datasheet's gain, read noise and full well, which photon transfer is compared with.

use pixseq_plan::Plan;

/// What a datasheet says of a quantity.
#[derive(Clone, Debug)]
pub struct Stated {
    /// Its typical value, if it has one.
    pub value: Option<f64>,
    /// Where that is from, or why there is none.
    pub source: String,
}

impl Stated {
    /// The datasheet gives `value`, in `source`.
    pub fn given(value: f64, source: &str) -> Self {
        Self { value: Some(value), source: source.to_owned() }
    }

    /// The datasheet gives no value, for the reason `why`.
    pub fn missing(why: &str) -> Self {
        Self { value: None, source: why.to_owned() }
    }
}

/// One signal chain from a pixel's charge to a code. A sensor with two gains has two.
pub struct Channel {
    /// Empty if the sensor has only one channel.
    pub name: String,
    /// `KEY=VALUE` changes that suit the measurement. Each is made unless the user has set that key.
    pub defaults: Vec<String>,
    /// `KEY=VALUE` changes without which this channel cannot be seen.
    pub forced: Vec<String>,
    /// Where its ADC clips.
    pub top_code: u32,
    /// If this is known the gain is in µV per electron, and otherwise in codes.
    pub volts_per_code: Option<f64>,
    /// In the unit that `volts_per_code` implies.
    pub gain: Stated,
    /// In electrons.
    pub read_noise: Stated,
    /// In electrons.
    pub full_well: Stated,
}

impl Channel {
    /// The channel of a sensor that has only one, with no figures from a datasheet.
    pub fn only(plan: &Plan) -> Self {
        let (codes, unstated) = (1 << plan.bits, Stated::missing("not given"));
        Self {
            name: String::new(),
            defaults: Vec::new(),
            forced: Vec::new(),
            top_code: codes - 1,
            volts_per_code: plan.adc.as_ref().map(|adc| 1.0 / adc.scales[0].codes_per_volt),
            gain: unstated.clone(),
            read_noise: unstated.clone(),
            full_well: unstated,
        }
    }
}
