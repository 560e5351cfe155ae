//! The ideal parallel converter, which is strobed once for each pixel.

use pixseq_plan::{Adc, Missing, Rounding};
use pixseq_spec::Ticks;

use super::Pixel;

/// Completes `adc` with the strobe's timing and the black level.
pub(super) fn plan(
    rounding: &mut Rounding<'_>,
    pixel: &Pixel,
    adc: &mut Adc,
) -> Result<(), Missing> {
    let (config, key, length) = (rounding.config, pixel.key, pixel.length);
    if length < Ticks(2) {
        let message = format!(
            "{key} comes to {}, and adc_convert needs 2 ticks to rise and fall",
            rounding.show(length)
        );
        rounding.refuse(
            key,
            message,
            format!("use a faster clock, or {} or more", rounding.show(Ticks(2))),
        );
    }
    let data_delay = data_delay(rounding, length, format!("the pixel ({key}, {length})"))?;
    let latency = config.integer("adc.latency")? as u64;
    // The pipeline is emptied, the last code is taken and the strobe is lowered.
    let last_strobe = adc.sample_point + length * latency;
    adc.drain = last_strobe + data_delay.max(strobe_width(length)) + Ticks(2);
    let settings = [
        ("adc_latency", latency),
        ("adc_sample_point", adc.sample_point.0),
        ("adc_data_delay", data_delay.0),
    ];
    adc.settings.extend(settings.map(|(name, value)| (name.to_owned(), value)));

    let (black_level, top) =
        (config.optional_integer("adc.black_level")?.unwrap_or(0), (1 << adc.bits) - 1);
    if black_level > top {
        let message = format!(
            "adc.black_level = {black_level} is above {top}, the largest {}-bit code",
            adc.bits
        );
        rounding.refuse("adc.black_level", message, format!("use {top} or less"));
    }
    adc.scales.iter_mut().for_each(|scale| scale.zero += black_level as f64);
    Ok(())
}

/// `adc.data_delay` and `capture_delay`, which together must fit the `pixel`.
fn data_delay(
    rounding: &mut Rounding<'_>,
    pixel: Ticks,
    mut why: String,
) -> Result<Ticks, Missing> {
    let mut board = Ticks(rounding.config.integer("capture_delay")? as u64);
    if board >= pixel {
        let message = format!("capture_delay = {} is not shorter than {why}", board.0);
        let fix = "use a faster clock or a longer pixel".to_owned();
        rounding.refuse("capture_delay", message, fix);
        board = Ticks(0);
    } else if board > Ticks(0) {
        why += &format!(" less a capture_delay of {board}");
    }
    let most = pixel - board;
    let default = strobe_width(pixel).min(most);
    Ok(board + rounding.round_up("adc.data_delay", default, most, &why))
}

/// How long `adc_convert` is high.
fn strobe_width(pixel: Ticks) -> Ticks {
    Ticks((pixel.0 / 2).max(1))
}
