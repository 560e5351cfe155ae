//! Finds a pixel that is long enough for the ADC.

use pixseq_plan::{Config, Diagnostic, Missing, Refusal, Rounding, Severity};
use pixseq_spec::{Facts, Hertz, Ticks};

use super::Pixel;
use super::placement::{Room, place};
use crate::Setup;
use crate::setup::settle;

/// How many ticks a pixel is lengthened by before the search gives up. At the fastest clock, that
/// is three times the slowest part's cycle.
const SEARCH: u64 = 1000;

/// Gives the keys of `[adc]` the defaults that go with `adc.part`, and makes sure that the part's
/// edges fit the pixel that `pixel_of` works out. For a `bipolar` signal, no signal is at mid-scale.
///
/// If the sensor's default pixel is too short, it gives way to the shortest that fits, with a
/// warning. A pixel that the user asked for is refused.
pub fn fit(
    mut config: Config,
    sensor: &Facts,
    bipolar: bool,
    pixel_of: impl Fn(&mut Rounding<'_>) -> Result<Pixel, Refusal>,
) -> Result<Config, Refusal> {
    settle(&mut config, sensor, bipolar)?;
    let setup = Setup::of(&config)?;
    if setup.is_ideal() {
        return Ok(config);
    }
    let attempt = |config: &Config| -> Result<_, Refusal> {
        let mut rounding = Rounding::new(config, sensor)?;
        let pixel = pixel_of(&mut rounding)?;
        rounding.checkpoint()?;
        let sampling = pixel.sampling(&setup, &rounding);
        let asked = config.duration("adc.sample_point")?.map(|time| rounding.clock.at_least(time));
        let room =
            Room::new(config, &pixel, asked.unwrap_or(sampling.default).min(sampling.latest))?;
        let misfit = place(&setup.fitted, &room, sensor.outputs).misfit(&room);
        Ok((pixel, misfit))
    };
    // Whatever else is wrong with the pixel, the sensor's planner reports.
    let Ok((Pixel { key, length, periods, .. }, Some(misfit))) = attempt(&config) else {
        return Ok(config);
    };

    let (clock, title) = (config.clock()?, setup.fitted.facts(sensor.outputs).title);
    let is_rate = config.is_frequency(key).unwrap_or(false);
    let rate = |period| Hertz::hz(clock.rate(1, period).as_f64().ceil() as u64);
    let asked = Ticks(length.0 / periods);
    let slower = (1..=SEARCH).map(|more| asked + Ticks(more)).find_map(|period| {
        let mut slower = config.clone();
        let value = if is_rate { rate(period).to_string() } else { period.to_string() };
        slower.replace(key, &value).ok()?;
        let (pixel, misfit) = attempt(&slower).ok()?;
        (misfit.is_none() && pixel.length == period * periods).then_some((slower, period))
    });
    let Some((mut slower, period)) = slower else {
        return Err(refusal(&config, &title, &misfit)?.into());
    };
    let value = |period| {
        if is_rate { rate(period).to_string() } else { clock.duration(period).to_string() }
    };
    let fastest =
        format!("the fastest pixel rate that works at a clock of {clock} is {}", rate(period));
    let (asked, enough) = (value(asked), value(period));
    if config.is_given(key)? {
        let message =
            format!("{key} comes to {asked}, which is too fast for the {title}: {misfit}");
        let fix = format!(
            "use {key} = \"{}\", or remove it: {fastest}",
            if is_rate { enough } else { period.to_string() }
        );
        return Err(config.limit(key, message, fix).into());
    }
    let message = format!(
        "{key} is {enough} in place of the sensor's {asked}, which is too fast for the {title}: {misfit}"
    );
    let fix = format!("set {key} to accept this, or use a faster ADC: {fastest}");
    slower.warnings.push(config.diagnostic(Severity::Warning, "adc.part", message, fix));
    Ok(slower)
}

/// The error for edges that no longer pixel would make room for.
pub(super) fn refusal(config: &Config, title: &str, misfit: &str) -> Result<Diagnostic, Missing> {
    let (key, fix) = match config.is_given("adc.sample_point")? {
        true => ("adc.sample_point", "use a later adc.sample_point, or remove it"),
        false => ("adc.part", "leave the intervals within the pixel at their defaults"),
    };
    Ok(config.limit(
        key,
        format!("the {title}'s edges do not fit the pixel: {misfit}"),
        fix.to_owned(),
    ))
}
