//! The AD9826's gain and offset for each output, as the codes of its registers.

use pixseq_plan::{Adc, Missing, Rounding};
use pixseq_spec::Volts;

use crate::facts::ad9826::{self, GAIN_STEPS, LARGEST_OFFSET, OFFSET_STEPS, SPANS};
use crate::keys;

/// The value of `key` for each output. The list in the key has one for all, or one for each.
fn for_each_output<T: Copy>(
    rounding: &mut Rounding<'_>,
    key: &str,
    default: T,
    parse: fn(&str) -> Result<Vec<T>, String>,
) -> Result<Vec<T>, Missing> {
    let (config, outputs) = (rounding.config, rounding.sensor.outputs);
    if !config.has_value(key)? {
        return Ok(vec![default; outputs]);
    }
    // The key's own check has parsed it already.
    let list = parse(config.text(key)?).unwrap_or_default();
    if list.len() != 1 && list.len() != outputs {
        let message =
            format!("{key} lists {} values, but the sensor has {outputs} outputs", list.len());
        rounding.refuse(
            key,
            message,
            format!("give 1 or {outputs}, with commas between them and a point for decimals"),
        );
    }
    Ok(list.into_iter().cycle().take(outputs).collect())
}

/// Rounds `adc.gain` and `adc.offset` to the nearest steps, and adds them to `adc`.
pub(super) fn plan(rounding: &mut Rounding<'_>, adc: &mut Adc) -> Result<(), Missing> {
    let gains = for_each_output(rounding, "adc.gain", 1.0, keys::gains)?;
    let offsets = for_each_output(rounding, "adc.offset", Volts(0.0), keys::offsets)?;
    let (least, most) = (ad9826::gain(0), ad9826::gain(GAIN_STEPS));
    if let Some(gain) = gains.iter().find(|gain| !(least..=most).contains(gain)) {
        let message = format!("adc.gain has {gain}, outside the AD9826's {least} to {most}");
        rounding.refuse(
            "adc.gain",
            message,
            "use a gain in that range; adc.input_gain is for an amplifier ahead of it".to_owned(),
        );
    }
    if let Some(offset) = offsets.iter().find(|offset| offset.0.abs() > LARGEST_OFFSET.0) {
        let message = format!(
            "adc.offset has {offset}, outside the AD9826's -{LARGEST_OFFSET} to {LARGEST_OFFSET}"
        );
        rounding.refuse("adc.offset", message, "use an offset in that range".to_owned());
    }

    let codes_per_volt = f64::from(1 << adc.bits) / adc.full_scale.0;
    for (output, ((gain, offset), scale)) in
        gains.into_iter().zip(offsets).zip(&mut adc.scales).enumerate()
    {
        let error = |code: &u32| (ad9826::gain(*code) - gain).abs();
        let gain = (0..=GAIN_STEPS).min_by(|a, b| error(a).total_cmp(&error(b))).unwrap_or(0);
        let size = (offset.0.abs() / LARGEST_OFFSET.0 * f64::from(OFFSET_STEPS)).round() as u32;
        let offset =
            size.min(OFFSET_STEPS) + if offset.0 < 0.0 && size > 0 { OFFSET_STEPS + 1 } else { 0 };
        scale.zero = (scale.zero + ad9826::offset(offset).0 * codes_per_volt) * ad9826::gain(gain);
        scale.codes_per_volt *= ad9826::gain(gain);
        adc.amplifiers.push((ad9826::gain(gain), ad9826::offset(offset)));
        adc.settings.insert(format!("adc_gain_{output}"), gain.into());
        adc.settings.insert(format!("adc_offset_{output}"), offset.into());
    }
    adc.settings.insert("adc_wide_span".to_owned(), (adc.full_scale == SPANS[1]).into());
    Ok(())
}
