//! The board's correlated double sampler, which note 1 of Table 10 assumes.

use pixseq_model::Site;
use pixseq_model::analogue::Noise;

use super::Step;
use super::figures::READ_NOISE;
use super::output::Output;
use crate::facts::pin::{CLAMP, SAMPLE};
use crate::facts::{OUTPUTS, VOLTS_PER_ELECTRON};

#[derive(Default)]
pub(super) struct Sampler {
    /// The output's drop at the last fall of CLAMP.
    reference: [f64; OUTPUTS],
    /// The reference level less the video level, as of the last fall of SAMPLE.
    pub volts: [f64; OUTPUTS],
    /// Whose video that was.
    pub site: Option<Site>,
}

impl Sampler {
    /// Call this before `output` follows `step`, because a strobe holds the level from before its
    /// tick.
    #[inline]
    pub fn follow(&mut self, step: &Step, output: &mut Output, noise: Option<&mut Noise>) {
        if step.fell(SAMPLE) {
            self.site = output.site;
            let video = output.drops(step.now);
            self.volts = std::array::from_fn(|channel| video[channel] - self.reference[channel]);
            // The dynamic range describes a finished pixel, so the noise is added once, not twice.
            if let Some(noise) = noise {
                for volts in &mut self.volts {
                    *volts += noise.gaussian(READ_NOISE * VOLTS_PER_ELECTRON);
                }
            }
        }
        if step.fell(CLAMP) {
            self.reference = output.drops(step.now);
        }
    }
}
