//! The charge in a row of 5T pixels, and the codes that it gives: section II and Figure 3.

use pixseq_model::analogue::{Noise, Source, assert_lit};
use pixseq_model::{Light, Realism, Setup};
use pixseq_spec::Ticks;

use super::channel::{Calibration, Channel};
use super::figures::{ASSUMED_RESET_NOISE, ASSUMED_SPILL, DARK_CURRENT, LAG, dsnu};
use super::frame::{Frame, Start};
use crate::facts::{ADC_BITS, FACTS, LANES, LOW_FULL_WELL, ROWS};

/// The imperfections of a realistic sensor.
struct Flaws {
    seed: u64,
    seconds_per_tick: f64,
    dsnu: f64,
    channels: [Channel; 2],
}

/// One device under its light.
pub(super) struct Pixels {
    light: Light,
    calibration: Calibration,
    reference: f64,
    flaws: Option<Flaws>,
}

/// The light that ends in one row.
struct Exposure {
    y: u32,
    from: Ticks,
    to: Ticks,
    /// Saturated rows that spill into it, each with its share.
    spills: Vec<(u32, f64)>,
}

impl Exposure {
    fn of(frame: &Frame, k: u32) -> Option<Self> {
        let (from, to) = frame.exposure(k)?;
        Some(Self { y: frame.start.window.y + k, from, to, spills: spills(&frame.start, k) })
    }

    #[inline]
    fn electrons(&self, light: &Light, x: u32) -> f64 {
        let on = |y| light.collected(x, y, self.from, self.to);
        self.spills.iter().fold(on(self.y), |sum, &(y, share)| sum + share * on(y))
    }
}

fn spills(start: &Start, k: u32) -> Vec<(u32, f64)> {
    if start.settings.anti_bleed {
        return Vec::new();
    }
    let (first, rows) = (start.window.y, start.window.height);
    let above = first.checked_sub(1).zip(ASSUMED_SPILL.get(k as usize).copied());
    let below = Some(first + rows).filter(|&y| y < ROWS);
    let below = below.zip(ASSUMED_SPILL.get((rows - 1 - k) as usize).copied());
    above.into_iter().chain(below).collect()
}

impl Pixels {
    pub fn new(setup: Setup, calibration: Calibration, reference: f64) -> Self {
        assert_lit(&FACTS, &setup.light);
        let flaws = match setup.realism {
            Realism::Ideal => None,
            Realism::Realistic { seed } => Some(Flaws {
                seed,
                seconds_per_tick: setup.clock.as_f64().recip(),
                dsnu: dsnu(),
                channels: Channel::pair(&calibration, seed, setup.clock),
            }),
        };
        Self { light: setup.light, calibration, reference, flaws }
    }

    /// Replaces `words` with those of the frame's row `k`, as they appear on DATA.
    pub fn read(&self, frame: &Frame, k: u32, words: &mut Vec<u128>) {
        let (start, ideal_codes) = (&frame.start, |charge| self.calibration.ideal_codes(charge));
        // The reference input takes the pixels' place, so it has neither shot nor reset noise.
        let reference = match start.settings.reference {
            0 => None,
            1 => Some(0.0),
            _ => Some(self.reference),
        };
        match (&self.flaws, Exposure::of(frame, k).filter(|_| reference.is_none())) {
            (None, None) => pack(start, words, |_| ideal_codes(reference.unwrap_or(0.0))),
            (None, Some(exposure)) => {
                pack(start, words, |x| ideal_codes(exposure.electrons(&self.light, x)));
            }
            (Some(flaws), exposure) => {
                let (y, read) = (start.window.y + k, Source::Read(frame.read_at(k)));
                pack(start, words, |x| {
                    let charge = exposure.as_ref().map(|lit| self.charge(flaws, frame, lit, x));
                    let node = reference
                        .unwrap_or_else(|| reset_level(flaws, start, x, y) + charge.unwrap_or(0.0));
                    let mut noise = Noise::of_pixel(flaws.seed, read, x, y);
                    flaws.channels.each_ref().map(|channel| channel.convert(x, node, &mut noise))
                });
            }
        }
    }

    /// What TX1 moves to the sense node.
    fn charge(&self, flaws: &Flaws, frame: &Frame, exposure: &Exposure, x: u32) -> f64 {
        let noise = |source| Noise::of_pixel(flaws.seed, source, x, exposure.y);
        let seconds = (exposure.to - exposure.from).0 as f64 * flaws.seconds_per_tick;
        let dark = noise(Source::FixedPattern).skewed(DARK_CURRENT, flaws.dsnu) * seconds;
        let lag = LAG * self.fullness_before(frame, exposure, x);
        let mean = exposure.electrons(&self.light, x) + dark + lag;
        // Clipping comes last, so that shot noise collapses at full well as a real sensor's does.
        noise(Source::Shot(exposure.to)).shot(mean).min(LOW_FULL_WELL)
    }

    /// The share of a full well that the pixel gathered from its previous exposure's start to this.
    fn fullness_before(&self, frame: &Frame, exposure: &Exposure, x: u32) -> f64 {
        let Some(previous) = &frame.previous else { return 1.0 };
        let Some(k) = previous.row_of(exposure.y) else {
            return if previous.settings.anti_bleed { 0.0 } else { 1.0 };
        };
        // A write in mid-frame can put the two starts out of order.
        let since = previous.emptied(k).min(exposure.from);
        (self.light.collected(x, exposure.y, since, exposure.from) / LOW_FULL_WELL).min(1.0)
    }
}

/// The kTC sample, which the two frames of a global exposure share. On-chip CDS removes it.
fn reset_level(flaws: &Flaws, start: &Start, x: u32, y: u32) -> f64 {
    if !start.settings.global {
        return 0.0;
    }
    Noise::of_pixel(flaws.seed, Source::Reset(start.at), x, y).gaussian(ASSUMED_RESET_NOISE)
}

#[inline]
fn pack(start: &Start, words: &mut Vec<u128>, codes: impl Fn(u32) -> [u32; 2]) {
    let lanes = LANES as u32;
    // A channel that is switched off gives zeros.
    let [high_mask, low_mask] =
        start.settings.are_off.map(|is_off| if is_off { 0 } else { u32::MAX });
    words.clear();
    for index in 0..start.window.width / lanes {
        let mut word = 0;
        for lane in 0..lanes {
            let [high, low] = codes(start.window.x + index * lanes + lane);
            word |= u128::from((low & low_mask) << ADC_BITS | high & high_mask)
                << (lane * 2 * ADC_BITS);
        }
        words.push(word);
    }
}
