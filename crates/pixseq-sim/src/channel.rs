//! What a datasheet says about the way from charge to a code, for photon transfer.

use pixseq_plan::Plan;

/// What a datasheet says of a quantity.
#[derive(Clone, Copy, Debug)]
pub struct Stated {
    /// Its typical value, if it has one.
    pub value: Option<f64>,
    /// Where that is from, or why there is none.
    pub source: &'static str,
}

impl Stated {
    /// The datasheet gives `value`, in `source`.
    pub const fn given(value: f64, source: &'static str) -> Self {
        Self { value: Some(value), source }
    }

    /// The datasheet gives no value, for the reason `why`.
    pub const fn missing(why: &'static str) -> Self {
        Self { value: None, source: why }
    }
}

/// One way from charge to a code.
pub struct Channel {
    /// Empty if the sensor has no other.
    pub name: &'static str,
    /// Keys and values that suit the measurement, for a configuration that does not give them.
    pub defaults: &'static [(&'static str, &'static str)],
    /// `KEY=VALUE` changes without which this channel cannot be seen.
    pub forced: &'static [&'static str],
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
    /// That of a sensor with one gain, with nothing stated.
    pub fn only(plan: &Plan) -> Self {
        let (codes, unstated) = (1 << plan.bits, Stated::missing("not given"));
        Self {
            name: "",
            defaults: &[],
            forced: &[],
            top_code: codes - 1,
            volts_per_code: plan.adc.as_ref().map(|adc| adc.full_scale.0 / f64::from(codes)),
            gain: unstated,
            read_noise: unstated,
            full_well: unstated,
        }
    }
}
