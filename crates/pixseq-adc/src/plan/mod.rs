//! Places an ADC's edges in a sensor's pixel.

mod ad9826;
mod amplifiers;
mod fit;
mod ideal;
mod pipelined;
mod placement;
mod serial;

use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::Arc;

use pixseq_plan::{Adc, Refusal, Rounding, Scale};
use pixseq_spec::{Seconds, Ticks, Volts};

pub(crate) use ad9826::serial_floor;
pub use fit::fit;
pub(crate) use placement::{PULSE_DELAY, SERIAL_DELAY};
use placement::{Room, place};
pub(crate) use serial::Burst;

use crate::Setup;
use crate::facts::Fitted;

/// Width of the register `adc_wait`.
pub(crate) const WAIT_BITS: usize = 22;
/// Width of the register `adc_start_up`.
pub(crate) const START_UP_BITS: usize = 24;

/// A sensor's pixel, as its converter sees it.
#[derive(Clone, Debug)]
pub struct Pixel {
    /// The key that sets its length: a duration, or a rate.
    pub key: &'static str,
    /// From one pixel to the next.
    pub length: Ticks,
    /// How many of that key's periods make a pixel.
    pub periods: u64,
    /// From the readout's mark `sync` to the pixel's start.
    pub after_sync: Ticks,
    /// From the pixel's start to the best time to sample it.
    pub sample_point: Ticks,
    /// What the output typically takes to settle.
    pub settling: Seconds,
    /// For a sensor that resets its outputs in each pixel: where an ADC finds both levels.
    pub raw: Option<RawVideo>,
}

/// The two levels at the output of a sensor that resets it in each pixel.
#[derive(Clone, Debug)]
pub struct RawVideo {
    /// From the mark `sync`: between the reset pulse's end and the pixel's start.
    pub reference: Range<Ticks>,
    /// From the pixel's start to the latest sample of its video level.
    pub video_end: Ticks,
    /// What the output takes to reach either level.
    pub settling: Seconds,
}

impl Pixel {
    /// A pixel that lasts `length`, which `timing.t_data` sets, and is sampled at its end.
    pub fn addressed(length: Ticks, settling: Seconds) -> Self {
        let (key, after_sync) = ("timing.t_data", Ticks(0));
        Self { key, length, periods: 1, after_sync, sample_point: length, settling, raw: None }
    }

    /// When the ADC of `setup` can sample it.
    fn sampling(&self, setup: &Setup, rounding: &Rounding<'_>) -> Sampling {
        let raw = self.raw.as_ref().filter(|_| setup.is_cds());
        let latest = raw.map_or(self.length, |raw| raw.video_end);
        let settling = raw.map_or(self.settling, |raw| raw.settling.max(self.settling));
        // A real chip samples a little after its edge, and its pins have some skew.
        let aperture = match setup.is_ideal() {
            true => Ticks(0),
            false => rounding.clock.at_least(crate::facts::ad9826::unverified::T_AD.time),
        };
        let default = Ticks(latest.0.saturating_sub(aperture.0).max(1)).min(self.sample_point);
        Sampling { default, latest, aperture, settling }
    }
}

/// The choice of a pixel's sample point.
struct Sampling {
    default: Ticks,
    latest: Ticks,
    /// The default is this much before the end of the level.
    aperture: Ticks,
    settling: Seconds,
}

/// `adc.sample_point`, with a warning if the output has not settled by then.
fn sample_point(
    rounding: &mut Rounding<'_>,
    pixel: &Pixel,
    setup: &Setup,
) -> Result<Ticks, Refusal> {
    let Sampling { default, latest, aperture, settling } = pixel.sampling(setup, rounding);
    let why = match setup.is_cds() {
        true => format!("the video level, which lasts {latest}"),
        false => format!("the pixel ({}, {latest})", pixel.key),
    };
    let point = rounding.round_up("adc.sample_point", default, latest, &why);
    let is_given = rounding.config.is_given("adc.sample_point")?;
    // A pixel as long as the settling time is enough, though the default samples it just before its end.
    let waited = if is_given || setup.is_cds() { point } else { point + aperture };
    if rounding.clock.duration(waited) < settling {
        let key = if is_given { "adc.sample_point" } else { pixel.key };
        let message = format!(
            "the ADC samples after {}, before the typical settling time of {settling}: each pixel keeps a trace of the one before",
            rounding.show(point)
        );
        rounding.warn(
            key,
            message,
            format!("use {settling} or more, or raise the output's bias current"),
        );
    }
    Ok(point)
}

/// Checks `[adc]` against `pixel`. The configuration must have been through [`fit`].
pub fn plan(rounding: &mut Rounding<'_>, pixel: &Pixel) -> Result<Adc, Refusal> {
    let (config, outputs) = (rounding.config, rounding.sensor.outputs);
    let (setup, full_scale) = (Setup::of(config)?, config.volts("adc.full_scale")?);
    if full_scale < Volts(1e-3) {
        let message = format!("adc.full_scale = {full_scale} is below the limit of 1 mV");
        rounding.refuse("adc.full_scale", message, "use the ADC's input range".to_owned());
    }
    let bits = config.integer("adc.bits")? as u32;
    let codes_per_volt = f64::from(1 << bits) / full_scale.0;
    let offset = if setup.is_cds() { 0.0 } else { setup.input_offset.0 };
    let scale =
        Scale { codes_per_volt: setup.input_gain * codes_per_volt, zero: offset * codes_per_volt };
    let mut adc = Adc {
        facts: Arc::new(setup.fitted.facts(outputs)),
        runs_freely: !setup.is_ideal(),
        bits,
        pixel: pixel.length,
        sample_point: sample_point(rounding, pixel, &setup)?,
        drain: Ticks(0),
        start_up: Ticks(0),
        full_scale,
        scales: vec![scale; outputs],
        amplifiers: Vec::new(),
        intervals: Vec::new(),
        capture: None,
        settings: BTreeMap::new(),
    };
    if setup.is_ideal() {
        ideal::plan(rounding, pixel, &mut adc)?;
        return Ok(adc);
    }
    match setup.fitted {
        Fitted::Ad9826 { .. } => amplifiers::plan(rounding, &mut adc)?,
        Fitted::Ltc2324 { .. } => {
            serial::plan_ltc2324(rounding, pixel, &mut adc)?;
            // The core turns two's complement into an unsigned code.
            adc.scales.iter_mut().for_each(|scale| scale.zero += f64::from(1 << (bits - 1)));
        }
        _ => {}
    }
    rounding.checkpoint()?;
    let room = Room::new(config, pixel, adc.sample_point)?;
    let placement = place(&setup.fitted, &room, outputs);
    if let Some(misfit) = placement.misfit(&room) {
        return Err(fit::refusal(config, &adc.facts.title, &misfit)?.into());
    }
    placement.add_to(&mut adc, &room);
    Ok(adc)
}
