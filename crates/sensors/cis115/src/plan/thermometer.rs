//! The temperature sensor as the board's ADC sees it (Table 11 and the text above it).
//!
//! Light makes IMAGEREF − IMAGESIG positive, but the temperature sensor makes it negative. So a
//! reading lies below the black level, and an ADC that is set up for images alone clips it.

use std::ops::RangeInclusive;

use pixseq_plan::Adc;
use pixseq_plan::Rounding;
use pixseq_spec::Volts;

const REFERENCE_C: f64 = 20.0;
const VOLTS_AT_REFERENCE: f64 = -0.5;
const VOLTS_PER_C: f64 = -1.34e-3;
const ACCURACY_C: f64 = 1.0;
const FINER: &str = "use more adc.bits or a smaller adc.full_scale";

/// Turns the ADC's codes into degrees Celsius, by the datasheet's typical figures.
#[derive(Clone, Copy, Debug)]
pub struct Thermometer<'a>(pub &'a Adc);

impl Thermometer<'_> {
    /// The temperatures for which the datasheet gives its figures.
    pub const RANGE_C: RangeInclusive<f64> = -20.0..=60.0;

    /// IMAGEREF − IMAGESIG at this temperature.
    pub fn volts(celsius: f64) -> f64 {
        VOLTS_AT_REFERENCE + VOLTS_PER_C * (celsius - REFERENCE_C)
    }

    fn volts_per_code(self) -> f64 {
        1.0 / self.0.scales[0].codes_per_volt
    }

    fn celsius_per_code(self) -> f64 {
        self.volts_per_code() / VOLTS_PER_C.abs()
    }

    /// The temperature that `code` stands for, or why it stands for none.
    pub fn celsius(self, code: u32) -> Result<f64, String> {
        if code == 0 {
            let why = "the sensor's output is negative, and the ADC has too little room below its black level";
            return Err(format!(
                "the temperature is clipped at code 0: {why}; {}",
                self.room_fix()
            ));
        }
        if self.celsius_per_code() >= Self::RANGE_C.end() - Self::RANGE_C.start() {
            return Err(format!(
                "the reading hardly depends on the temperature: {}; {FINER}",
                self.resolution()
            ));
        }
        let volts = (f64::from(code) - self.0.scales[0].zero) * self.volts_per_code();
        Ok(REFERENCE_C + (volts - VOLTS_AT_REFERENCE) / VOLTS_PER_C)
    }

    /// How far below zero the output is at the highest temperature, where it is most negative.
    fn depth() -> Volts {
        Volts(-Self::volts(*Self::RANGE_C.end()))
    }

    /// The lowest black level that keeps the whole range off code 0.
    fn least_black_level(self) -> u32 {
        (Self::depth().0 / self.volts_per_code()).round() as u32 + 1
    }

    fn room_fix(self) -> String {
        match self.least_black_level() {
            _ if self.0.runs_freely => {
                format!(
                    "use an adc.input_offset of {} times adc.input_gain, or more",
                    Self::depth()
                )
            }
            least if least < 1 << self.0.bits => format!("use adc.black_level = {least} or more"),
            _ => format!("use an adc.full_scale with {} below the black level", Self::depth()),
        }
    }

    fn resolution(self) -> String {
        format!("a code of the ADC is {:.1} C", self.celsius_per_code())
    }

    /// Warns of an ADC that would spoil a reading.
    pub(super) fn check(self, rounding: &mut Rounding<'_>) {
        let (black_level, full_scale) = (self.0.black_level(), self.0.full_scale);
        let blamed =
            |key| if rounding.config.is_given(key) == Ok(true) { key } else { "adc.full_scale" };
        let (for_room, for_resolution) = (blamed("adc.black_level"), blamed("adc.bits"));
        if black_level < self.least_black_level() {
            let message = format!(
                "the temperature sensor's output goes down to -{}, which clips with a black level of {black_level} and adc.full_scale = {full_scale}",
                Self::depth()
            );
            rounding.warn(for_room, message, self.room_fix());
        }
        if self.celsius_per_code() / 2.0 > ACCURACY_C {
            let message = format!(
                "{}, so rounding exceeds the temperature sensor's accuracy of {ACCURACY_C} C (Table 11)",
                self.resolution()
            );
            rounding.warn(for_resolution, message, FINER.to_owned());
        }
    }
}
