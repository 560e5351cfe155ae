//! A datasheet's gain, read noise and full well, which photon transfer is compared with.

use pixseq_plan::{Plan, Scale};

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

/// What a board's ADC makes of one output, by the datasheet's typical figures.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Reach {
    /// What one code is worth.
    pub electrons_per_code: f64,
    /// The share of the full well whose codes are not clipped, from 0 to 1.
    pub share: f64,
    /// The code of a full well, if the ADC had no limit.
    pub full_well_code: f64,
}

impl Channel {
    /// For an output with this `scale`. `None` unless the datasheet gives a gain and a full well.
    pub fn reach(&self, scale: Scale) -> Option<Reach> {
        let (codes_per_electron, full_well) =
            (self.gain.value? * 1e-6 * scale.codes_per_volt, self.full_well.value?);
        let electrons =
            |code: f64| ((code - scale.zero) / codes_per_electron).clamp(0.0, full_well);
        Some(Reach {
            electrons_per_code: 1.0 / codes_per_electron,
            share: (electrons(self.top_code.into()) - electrons(0.0)) / full_well,
            full_well_code: scale.zero + full_well * codes_per_electron,
        })
    }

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
