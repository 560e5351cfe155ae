//! The edges within one pixel (Figures 9 and 10).
//!
//! From φ2s falling, `t_sample`, `t_sd`, `t_rst`, `t_ref` and `t_cd` follow one another and fill
//! the pixel. `t_ref`, in which the reset level settles, takes what the others leave.

use pixseq_adc::{RawVideo, Setup};
use pixseq_plan::{Adc, Refusal, Rounding};
use pixseq_spec::{Seconds, Ticks};

use super::{HALF_BITS, INTERVAL_BITS};
use crate::facts::{CELL_MIN, OUTPUT_SETTLING, PIXEL_RATE_MAX};

const RATE: &str = "timing.pixel_rate";
/// The typical rise time of a clock at the sensor (Table 10).
const CLOCK_EDGE: Seconds = Seconds::ns(30);

pub(super) struct Pixel {
    /// Half a period of φ2.
    pub half: Ticks,
    /// One cell, or two when summing.
    pub length: Ticks,
    pub t_sample: Ticks,
    pub t_sd: Ticks,
    pub t_rst: Ticks,
    pub t_ref: Ticks,
    t_cd: Ticks,
    cells: u32,
}

fn half_cell(rounding: &mut Rounding<'_>) -> Result<Ticks, Refusal> {
    let (asked, clock) = (rounding.config.frequency(RATE)?, rounding.clock);
    if asked > PIXEL_RATE_MAX {
        let message =
            format!("{RATE} = {asked} is above the maximum of {PIXEL_RATE_MAX} (Table 7)");
        rounding.refuse(RATE, message, format!("use {PIXEL_RATE_MAX} or less"));
    }
    let half = rounding.half_period(RATE, Ticks(1), HALF_BITS);
    rounding.checkpoint()?;
    rounding.amend(RATE, |timing| timing.minimum = Some(CELL_MIN));
    let achieved = clock.rate(1, half * 2);
    // A rate that has given way to the ADC is in whole hertz.
    if achieved != asked && asked.as_f64() != achieved.as_f64().ceil() {
        let message = format!(
            "{RATE} = {asked} is rounded to {achieved} ({}): PHI1 and PHI2 must be symmetric, so a cell is an even number of ticks",
            half * 2
        );
        let exact = asked.rate(half.0.max(3) * 2, Ticks(1));
        rounding.warn(RATE, message, format!("ask for that, or use a clock such as {exact}"));
    }
    Ok(half)
}

/// Warns if the sampler holds a level while the clock edge before it is typically still under way.
fn warn_of_early_samples(
    rounding: &mut Rounding<'_>,
    t_sample: Ticks,
    t_ref: Ticks,
) -> Result<(), Refusal> {
    let samples = [("adc_sample", t_sample, "PHI2S"), ("adc_clamp", t_ref, "PHIR")];
    // A `t_ref` of zero has a warning of its own.
    let early: Vec<_> = samples
        .into_iter()
        .filter(|&(_, gap, _)| gap > Ticks(0) && rounding.clock.duration(gap) < CLOCK_EDGE)
        .map(|(strobe, gap, pin)| format!("{strobe} falls {} after {pin}", rounding.show(gap)))
        .collect();
    if early.is_empty() {
        return Ok(());
    }
    let key = if rounding.config.is_given("timing.t_sample")? { "timing.t_sample" } else { RATE };
    let message = format!(
        "{}, within a clock edge's typical {CLOCK_EDGE} (Table 10): the level that is held may not have settled",
        early.join(" and ")
    );
    let fix = "use a lower pixel rate, or drivers with faster edges and check the video on an oscilloscope";
    rounding.warn(key, message, fix.to_owned());
    Ok(())
}

impl Pixel {
    /// A pixel of so many `cells`.
    pub fn plan(rounding: &mut Rounding<'_>, cells: u32) -> Result<Self, Refusal> {
        let half = half_cell(rounding)?;
        let length = half * u64::from(2 * cells);
        // Clock drivers are slow, so a slow pixel gets more than Table 10's few nanoseconds.
        let stated = |name| rounding.stated(name);
        let shares = [(stated("t_rst")?, 4), (stated("t_cd")?, 8), (stated("t_sd")?, 8)];
        let [t_rst, t_cd, t_sd] = shares.map(|(interval, share)| {
            let default = rounding.clock.at_least(interval.default).max(Ticks(half.0 / share));
            rounding.interval_or(interval, default, INTERVAL_BITS)
        });
        let others = t_sd + t_rst + t_cd;
        let room = half.0.saturating_sub(t_sd.0).min(length.0.saturating_sub(others.0 + 1));
        // LOG falls as φ2 rises, which must not be between the clamp and the sample.
        let why = format!("half a cell ({RATE}, {half})");
        let t_sample = rounding.round_up("timing.t_sample", Ticks(room.max(1)), half, &why);
        if t_cd > half {
            let message = format!("timing.t_cd comes to {t_cd}, longer than {why}");
            rounding.refuse("timing.t_cd", message, format!("use {} or less", rounding.show(half)));
        }
        if t_sample + others > length {
            let message = format!(
                "a pixel is {}, but t_sample, t_sd, t_rst and t_cd need {} + {} + {} + {t_cd}",
                rounding.show(length),
                t_sample.0,
                t_sd.0,
                t_rst.0
            );
            let fix = "use a faster clock, a lower pixel rate or shorter intervals";
            rounding.refuse(RATE, message, fix.to_owned());
        }
        rounding.checkpoint()?;
        let t_ref = length - t_sample - others;
        if t_ref == Ticks(0) {
            let message = format!(
                "a pixel of {length} leaves no time between PHIR falling and adc_clamp falling: reset noise is not taken off"
            );
            rounding.warn(RATE, message, "use a faster clock or a lower pixel rate".to_owned());
        }
        warn_of_early_samples(rounding, t_sample, t_ref)?;
        Ok(Self { half, length, t_sample, t_sd, t_rst, t_ref, t_cd, cells })
    }

    /// The pixel as an ADC sees it, in a window that starts at `first_cell`. The readout's mark
    /// `sync` is the rise of φ2 for a pixel's first cell.
    pub fn for_adc(&self, first_cell: u32) -> pixseq_adc::Pixel {
        // When summing, φ2s falls with an odd cell unless the window starts with one.
        let after_sync =
            self.half * if self.cells == 2 && first_cell.is_multiple_of(2) { 3 } else { 1 };
        let reset_end =
            (after_sync + self.t_sample + self.t_sd + self.t_rst).0.saturating_sub(self.length.0);
        let reference = Ticks(reset_end)..after_sync - self.t_cd;
        pixseq_adc::Pixel {
            key: RATE,
            length: self.length,
            periods: self.cells.into(),
            after_sync,
            sample_point: self.length - self.t_cd,
            // Behind the sampler, the sensor's settling is over.
            settling: Seconds::ns(0),
            raw: Some(RawVideo { reference, video_end: self.t_sample, settling: OUTPUT_SETTLING }),
        }
    }

    /// Plans the ADC for such a window.
    pub fn adc(&self, rounding: &mut Rounding<'_>, first_cell: u32) -> Result<Adc, Refusal> {
        let (adc, t_sample) =
            (pixseq_adc::plan(rounding, &self.for_adc(first_cell))?, self.t_sample);
        if adc.sample_point <= t_sample && !Setup::of(rounding.config)?.is_cds() {
            let message = format!(
                "adc.sample_point comes to {}, which is not after adc_sample has fallen at {t_sample}",
                rounding.show(adc.sample_point)
            );
            let fix = format!("use {} or more", rounding.show(t_sample + Ticks(1)));
            rounding.refuse("adc.sample_point", message, fix);
        }
        rounding.checkpoint()?;
        Ok(adc)
    }
}
