//! Checks that a run's frames could have shown a fault.
//!
//! A pixel that is clipped, or is the same as all the others, agrees with the expected one whatever
//! the sequencer did.

use pixseq_plan::Plan;

/// Clipping is warned of above this share of the pixels.
const CLIPPED_SHARE: f64 = 0.01;
/// A picture whose codes span fewer than this many is too flat.
const FEWEST_CODES: u16 = 4;

/// The codes of the frames that were compared.
#[derive(Clone, Copy, Debug, Default)]
pub struct Levels {
    /// The lowest and the highest, if there were any.
    pub range: Option<(u16, u16)>,
    /// Pixels in all.
    pub pixels: u64,
    /// Pixels at the highest code that the sensor and its ADC can give.
    pub clipped_high: u64,
    /// Pixels at code 0, except those whose true value is known to be 0.
    pub clipped_low: u64,
}

impl Levels {
    /// Takes in a frame's `pixels`, of which none can be above `top`.
    pub(crate) fn add(&mut self, pixels: &[u16], top: u16) {
        let (mut lowest, mut highest) = self.range.unwrap_or((u16::MAX, 0));
        for &pixel in pixels {
            (lowest, highest) = (lowest.min(pixel), highest.max(pixel));
            self.clipped_high += u64::from(pixel >= top && pixel > 0);
            self.clipped_low += u64::from(pixel == 0);
        }
        self.pixels += pixels.len() as u64;
        self.range = (self.pixels > 0).then_some((lowest, highest));
    }

    /// Pixels that are clipped at either end.
    pub fn clipped(&self) -> u64 {
        self.clipped_high + self.clipped_low
    }

    /// What the frames of `plan` could not have shown, a line each.
    pub(crate) fn warnings(&self, plan: &Plan) -> Vec<String> {
        let Self { range: Some((lowest, highest)), pixels, .. } = *self else { return Vec::new() };
        let [for_high, for_low] = match &plan.adc {
            Some(adc) if adc.runs_freely => ["lower the gain or the signal", "raise the offset"],
            Some(_) => ["raise adc.full_scale or lower the signal", "raise adc.black_level"],
            None => ["use a dimmer scene", "use a brighter scene"],
        };
        let ends = [(self.clipped_high, highest, for_high), (self.clipped_low, lowest, for_low)];
        let clipped = ends.into_iter().filter(|end| end.0 as f64 > CLIPPED_SHARE * pixels as f64);
        let mut warnings: Vec<_> = clipped
            .map(|(count, code, fix)| {
                format!(
                    "{count} of {pixels} pixels are clipped at code {code}, which hides any error in them; {fix}"
                )
            })
            .collect();
        // The electrical tests are uniform by design, and so is a single pixel.
        let is_picture =
            plan.frame.exposure.is_some() && plan.window.width * plan.window.height > 1;
        if is_picture && highest - lowest < FEWEST_CODES - 1 {
            warnings.push(format!(
                "the picture is too flat to show a misplaced pixel: {}; use a scene with more contrast, within the ADC's range",
                match lowest == highest {
                    true => format!("every code is {lowest}"),
                    false => format!("its codes run only from {lowest} to {highest}"),
                }
            ));
        }
        warnings
    }
}
