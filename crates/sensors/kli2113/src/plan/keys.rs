//! The KLI-2113's keys. `exposure` and `frame_period` apply to each line, not to the frame.

use pixseq_plan::{Key, Kind};

use super::line::EXPOSURE_KEYS;
use super::{LINE_BITS, motion};
use crate::facts::{CELLS, COLUMNS, DARK_CELLS, FACTS, LEADING_CELLS, PIXEL_RATE_NOMINAL, SPACING};

/// The keys that this sensor adds to the common ones, or replaces.
pub fn own_keys() -> Vec<Key> {
    let duration = |name, example, about| Key::new(name, Kind::Duration, example, about);
    let spare = Kind::Integer(0, (CELLS - COLUMNS).into());
    let cells = |name, about| Key::new(name, spare.clone(), LEADING_CELLS, about);
    let most_rows = (1 << LINE_BITS) - 2 * i64::from(SPACING);
    let mut keys = vec![
        duration("exposure", "500 us", "Time for which each line collects light")
            .derived("as long as the line allows"),
        duration("frame_period", "2 ms", "Time from one line, or one line trigger, to the next")
            .derived("the shortest possible"),
        Key::choice("trigger", &["free", "edge", "line"], "What starts a frame, or each line"),
        Key::choice(
            "sync",
            &["off"],
            "Always off: a line sensor follows another by trigger = line",
        ),
        Key::new(
            "window.y",
            Kind::Integer(0, 0),
            0,
            "Always 0: a frame starts wherever the object is",
        ),
        Key::new("window.height", Kind::Integer(1, most_rows), 512, "Rows of the picture"),
        Key::new(
            "timing.pixel_rate",
            Kind::Frequency,
            PIXEL_RATE_NOMINAL,
            "Frequency of PHI1 and PHI2",
        )
        .giving_way(),
        duration("timing.t_sample", "100 ns", "PHI2S falling to adc_sample falling (assumed)")
            .derived("so that PHIR rises with PHI2, if there is room"),
        cells(
            "leading_cells",
            "Shift-register cells that are output before the first photodiode's (assumed)",
        ),
        Key::dark_cells(),
        Key::new(
            "shielded_cells",
            spare.clone(),
            DARK_CELLS,
            "Cells straight after the last photodiode's that are the dark reference, as far as the line has any (assumed)",
        ),
        Key::choice(
            "realign",
            &["on", "off"],
            "Whether a frame has 16 more lines, so that all three arrays cross every row",
        ),
    ];
    for (key, colour) in EXPOSURE_KEYS.into_iter().zip(["red", "green", "blue"]) {
        let about = format!("The exposure of the {colour} array");
        keys.push(Key::new(key, Kind::Duration, "300 us", &about).derived("exposure"));
    }
    for interval in &FACTS.intervals {
        let rule = match interval.key.as_str() {
            "t_rst" => "an eighth of a cell, or the minimum",
            "t_cd" | "t_sd" => "a sixteenth of a cell, or the minimum",
            _ => continue,
        };
        keys.push(Key::of_interval(interval).derived(rule));
    }
    keys.extend(motion::keys());
    keys.extend(pixseq_adc::keys("753.664 mV"));
    keys.extend([
        duration(
            "adc.sample_point",
            "300 ns",
            "Time from PHI2S falling to the ADC's sampling edge",
        )
        .derived("as adc_clamp falls, or with CDS just before adc_sample does"),
        Key::new(
            "adc.black_level",
            Kind::Integer(0, u16::MAX.into()),
            0,
            "For parallel, in simulation only: the code for no signal",
        ),
        cells("model.leading_cells", "Simulation only: the leading cells of the simulated part"),
        Key::choice("model.filter", &["colour", "mono"], "Simulation only: the colour filters"),
        Key::choice(
            "model.direction",
            &["forward", "reverse"],
            "Simulation only: the object's direction; going forward it passes the red array first",
        ),
    ]);
    keys
}
