//! The 1080p sCMOS's diagrams and figures (its paper, section III and Table I).

use anyhow::Result;
use pixseq_plan::Plan;
use pixseq_sim::diagram::{Diagram, END, Recorded, START, after};
use pixseq_sim::{Channel, Stated};
use pixseq_spec::Hertz;

use crate::facts::{ADC_BITS, HIGH_FULL_WELL, HIGH_GAIN, LOW_FULL_WELL, LOW_GAIN};

pub(crate) fn diagrams(run: &Recorded<'_>) -> Result<Vec<Diagram>> {
    let [pwdn, cs, sclk, trigger, line_valid, tvalid] =
        run.logs(["pwdn_n", "spi_cs_n", "spi_sclk", "ext_trigger", "line_valid", "m_axis_tvalid"])?;
    let pixels = line_valid.pulse(run.frame_starts[0]);
    let next = line_valid.rise(pixels.1).filter(|_| run.plan.lines > 1);
    let row =
        Diagram::new("row", "a line", "frame_valid line_valid data m_axis_tvalid m_axis_tlast")
            .caption("The sensor times its own rows, and drives these pins.")
            .chain(pixels.0, &[("pixels", pixels.1), ("blanking", next)])
            .mark("t_line", (pixels.0, next))
            .showing(tvalid.fall(pixels.1));

    let word = cs.dip(START);
    let edge = sclk.rise(after(word.0));
    let spi = Diagram::new("spi", "an SPI word", "spi_cs_n spi_sclk spi_mosi spi_miso")
        .caption("The first write after power-up.")
        .mark("spi_period", (edge, sclk.rise(after(edge))))
        .mark("word", word);

    let frame = run
        .frame("ext_trigger frame_valid line_valid", trigger.last_fall(END))?
        .caption("The marked exposure is that of the second frame.");
    let set_up = cs.last_rise(trigger.rise(START).or(END));
    let power_up = run
        .power_up("pwdn_n spi_cs_n spi_sclk spi_mosi spi_miso ext_trigger")?
        .chain(pwdn.rise(START), &[("t_wake", word.0), ("set-up", set_up)]);
    Ok(vec![row, spi, frame, power_up])
}

/// The merge is set to pass the codes of one gain unchanged, but for its black level.
pub(crate) fn channels(plan: &Plan) -> Vec<Channel> {
    let read_noise = |[slow, fast]: [f64; 2]| match plan.pixel_rate {
        _ if plan.mode == "global" => Stated::missing("not given for the global shutter"),
        Some(rate) if rate == Hertz::mhz(141) => Stated::given(slow, "Table I, median"),
        Some(rate) if rate == Hertz::mhz(282) => Stated::given(fast, "section III, median"),
        _ => Stated::missing("given only for pixel clocks of 141 and 282 MHz"),
    };
    let unscaled = [
        "gains=merged",
        "column_input=pixels",
        "merge.columns=",
        "merge.ratio=1",
        "merge.high_offset=0",
        "merge.low_offset=0",
    ]
    .map(String::from);
    let black_level = plan.setting("black_level").map_or(plan.black_level, |level| level as u32);
    let channel = |name: &str, crossover: u32, gain, noise, full_well| Channel {
        name: name.to_owned(),
        forced: [&[format!("merge.crossover={crossover}")], &unscaled[..]].concat(),
        top_code: black_level + (1 << ADC_BITS) - 1,
        gain: Stated::given(gain, "Table I"),
        read_noise: read_noise(noise),
        full_well: Stated::given(full_well, "Table I"),
        ..Channel::only(plan)
    };
    vec![
        channel("high gain", 2047, HIGH_GAIN, [0.909, 1.08], HIGH_FULL_WELL),
        channel("low gain", 0, LOW_GAIN, [7.35, 9.72], LOW_FULL_WELL),
    ]
}
