//! Plans a description for a configuration.
//!
//! `parameters` rounds the keys, and `amounts` turns them into lengths and counts. `timeline` plays
//! the drive with those, and `survey` finds the marks in it. From these come the `pixel` for the ADC
//! and the `pace` of the frames. `delivery` tells which samples make the picture.

mod amounts;
pub(crate) mod cycles;
mod delivery;
mod framing;
mod keys;
mod pace;
mod parameters;
mod pixel;
mod sections;
pub(crate) mod spending;
pub(crate) mod survey;
pub(crate) mod timeline;
mod widths;
mod window;

use std::collections::BTreeMap;
use std::sync::Arc;

use pixseq_plan::frame::timing;
use pixseq_plan::{Config, Digitiser, Frame, Plan, Refusal, Rounding, Trigger, Yield};
use pixseq_sim::{Framing, OneWindow};
use pixseq_spec::Ticks;

pub(crate) use amounts::{Amounts, Bounds};
pub(crate) use keys::{intervals, own_keys};

use crate::array::Layout;
use crate::description::Description;
use crate::quantities::EXPOSURE;
use delivery::Delivery;
use pace::Trial;
use timeline::Spacing;

/// Checks `config` against the description, and rounds it to ticks.
pub(crate) fn plan(
    description: &Description,
    config: Config,
) -> Result<(Plan, Arc<dyn Framing>), Refusal> {
    if description.drive.is_none() {
        return Ok((without_drive(description, config)?, Arc::new(OneWindow)));
    }
    let (facts, array) = (&delivery::facts(description, &config)?, &description.array);
    let sketch = |rounding: &mut Rounding<'_>| {
        let amounts = Amounts::new(description, rounding)?;
        let (close, delivery) = Delivery::plan(description, &amounts, rounding)?;
        let mut pixel = pixel::of(rounding.config, amounts.mode, &close.frames, &delivery)?;
        // The description's own sample point may follow a step that lets the output settle.
        if let Some(charge) = &description.charge
            && rounding.config.is_given(pixel::SAMPLE_POINT)?
        {
            pixel.settling = charge.settling();
        }
        Ok::<_, Refusal>((amounts, close, pixel, delivery))
    };
    let config = pixseq_adc::fit(config, facts, false, |rounding| Ok(sketch(rounding)?.2))?;
    let mut rounding = Rounding::new(&config, facts)?;
    check_exposure_key(description, &mut rounding)?;
    let (amounts, close, pixel, delivery) = sketch(&mut rounding)?;
    let mode = amounts.mode;
    let has_samples = close.frames[0].lines.iter().any(|line| !line.video.is_empty());
    let adc = pixseq_adc::plan(&mut rounding, &pixel)?;
    pixel::check_sample_point(&mut rounding, &pixel, &adc)?;
    if has_samples {
        pace::check_waits(mode, &mut rounding);
    }
    let grain = if has_samples { pixel.length } else { Ticks(0) };
    let trial = Trial::as_asked(close, &amounts, &mut rounding, delivery.samples, grain)?;
    let delivered = (delivery.cells.0 as usize, delivery.cells.1 as usize);
    // A trigger is not accepted until the last frame's pixels are out.
    let in_a_row = if config.trigger()? == Trigger::Free { trial.frames.len() } else { 1 };
    pixel::check_drain(mode, &trial.frames[..in_a_row], delivered, &adc)?;
    let frame = trial.frame(&amounts, &mut rounding, &adc, delivered.1)?;

    let mut settings = adc.settings.clone();
    if adc.runs_freely {
        let delay = pixel::alignment(mode, &trial.frames, &pixel, delivered.0)?;
        settings.insert("adc_alignment".to_owned(), delay);
    }
    let common = [
        ("mode", config.choice("mode")?.0 as u64),
        ("edge_trigger", (config.trigger()? == Trigger::Edge).into()),
        ("frame_period", if let Spacing::Apart(period) = trial.spacing { period } else { 0 }),
        ("first_cell", delivery.cells.0.into()),
        ("last_cell", delivery.cells.1.into()),
        ("cell_time", pixel.length.0),
    ];
    settings.extend(common.map(|(name, value)| (name.to_owned(), value)));
    let own = amounts.drive.amounts.iter().zip(&amounts.values).filter(|it| it.0.is_register);
    settings.extend(own.map(|(amount, value)| (amount.name.clone(), *value)));
    settings.extend(rounding.timekeeping.settings());

    let pixel_rate = has_samples.then(|| rounding.clock.rate(pixel.periods, pixel.length));
    let plan =
        rounding.finish(delivery.window, Digitiser::Board(adc), frame, false, BTreeMap::new())?;
    let plan = Plan {
        planes: if array.layout == Layout::Colours { 3 } else { 1 },
        column_step: array.columns_to_a_cell() * delivery.binning,
        lines: delivery.lines,
        beats: delivery.cells.1 - delivery.cells.0 + 1,
        pixel_rate,
        yields: match () {
            () if has_samples => Yield::Picture,
            () if trial.frames[0].lines.is_empty() => Yield::Nothing,
            () => Yield::FrameStart,
        },
        waits: trial.waits(&amounts, plan.timekeeping.shaping),
        intervals: [&amounts.timings[..], &plan.intervals].concat(),
        settings,
        warnings: [&plan.warnings[..], &keys::idle_keys(&description.quantities, amounts.drive)]
            .concat(),
        ..plan
    };
    Ok((plan, delivery.framing))
}

/// The lengths and counts of `plan`, which is one of `description`.
pub(crate) fn amounts_of<'a>(
    description: &'a Description,
    plan: &Plan,
) -> Result<Amounts<'a>, Refusal> {
    Amounts::new(description, &mut Rounding::new(&plan.config, &description.facts)?)
}

/// Refuses an exposure that the description has no parameter for.
fn check_exposure_key(
    description: &Description,
    rounding: &mut Rounding<'_>,
) -> Result<(), Refusal> {
    let has_parameter = description.quantities.parameters().any(|(_, it, _)| it.name == EXPOSURE);
    if rounding.config.is_given(EXPOSURE)? && !has_parameter {
        let message = format!("{} has no parameter `{EXPOSURE}`", description.facts.name);
        rounding.refuse(
            EXPOSURE,
            message,
            "remove the key, or add that parameter to the description".to_owned(),
        );
    }
    Ok(())
}

/// A plan in which nothing happens. It gives `verify` the clock and the ADC.
fn without_drive(description: &Description, config: Config) -> Result<Plan, Refusal> {
    let (facts, pixel) = (&description.facts, pixel::unused());
    let config = pixseq_adc::fit(config, facts, false, |_| Ok(pixel.clone()))?;
    let mut rounding = Rounding::new(&config, facts)?;
    let adc = pixseq_adc::plan(&mut rounding, &pixel)?;
    let frame = Frame {
        period: timing("frame_period", None, pixel.length),
        exposure: None,
        row: pixel.length,
        row_parts: Vec::new(),
        readout: pixel.length,
        drain: Ticks(0),
        skew: Ticks(0),
        limited_by: "sequence",
        trigger_latency: None,
        trigger_to_readout: None,
        power_up: Ticks(0),
        lead_in: Ticks(0),
    };
    let settings = adc.settings.clone();
    let plan = rounding.finish(
        facts.full_window(),
        Digitiser::Board(adc),
        frame,
        false,
        BTreeMap::new(),
    )?;
    Ok(Plan { settings, ..plan })
}
