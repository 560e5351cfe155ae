//! What `check` says of an analogue sensor's ADC.

use pixseq_plan::{Adc, AdcInterval};
use pixseq_sim::{AdcRules, Design, Reach};
use pixseq_spec::words::significant;
use serde_json::{Map, Value, json};

use crate::table::table;

/// For each of the sensor's outputs, what its codes are worth.
fn reaches(design: &Design, adc: &Adc) -> Vec<Option<Reach>> {
    let channels = design.sensor.channels(&design.plan);
    adc.scales.iter().map(|&scale| channels.first()?.reach(scale)).collect()
}

/// The lines on the chips, and on how much of the full well they cover.
pub fn summary(design: &Design) -> String {
    let Some(adc) = &design.plan.adc else { return String::new() };
    let mut text = format!(
        "ADC: {} x {}, {} bits over {}\n",
        adc.facts.chips, adc.facts.title, adc.bits, adc.full_scale
    );
    let describe = |(output, reach): (usize, Option<Reach>)| {
        let amplifier = adc
            .amplifiers
            .get(output)
            .map(|(gain, offset)| format!("gain {}, offset {offset}", significant(*gain, 4)));
        let worth = reach.map(|Reach { electrons_per_code, share, full_well_code }| {
            format!(
                "a code is {} e-, and the codes cover {} % of the full well, which would be code {full_well_code:.0}",
                significant(electrons_per_code, 3),
                (1000.0 * share).floor() / 10.0
            )
        });
        Vec::from_iter(amplifier.into_iter().chain(worth)).join("; ")
    };
    let lines: Vec<_> = reaches(design, adc).into_iter().enumerate().map(describe).collect();
    if lines.iter().all(|line| *line == lines[0]) {
        text.extend(
            lines
                .first()
                .filter(|line| !line.is_empty())
                .map(|line| format!("each output: {line}\n")),
        );
    } else {
        text.extend(
            lines.iter().enumerate().map(|(output, line)| format!("output {output}: {line}\n")),
        );
    }
    text
}

/// The table of a real ADC's own limits, and what is uncertain about them.
pub fn limits(design: &Design) -> String {
    let (Some(adc), clock) = (&design.plan.adc, design.plan.clock) else { return String::new() };
    let row = |&AdcInterval { limit, achieved }: &AdcInterval| {
        let time = clock.duration(achieved);
        [
            format!("{}{}", AdcRules::PREFIX, limit.name),
            time.to_string(),
            achieved.0.to_string(),
            limit.time.to_string(),
            time.beyond(limit.time).to_string(),
            format!("{}{}", limit.about, if limit.is_verified { "" } else { " (unverified)" }),
        ]
    };
    let heads = ["at the ADC", "achieved", "ticks", "minimum", "margin", ""];
    let caveat = adc.facts.caveat.iter().map(|caveat| format!("note: {caveat}\n"));
    table(heads, adc.intervals.iter().map(row)) + &caveat.collect::<String>()
}

pub fn to_json(design: &Design) -> Option<Value> {
    let (adc, clock) = (design.plan.adc.as_ref()?, design.plan.clock);
    let outputs = reaches(design, adc).into_iter().enumerate().map(|(output, reach)| {
        let amplifier = adc.amplifiers.get(output);
        json!({
            "codes_per_volt": adc.scales[output].codes_per_volt,
            "black_level": adc.scales[output].zero,
            "electrons_per_code": reach.map(|reach| reach.electrons_per_code),
            "full_well_covered": reach.map(|reach| reach.share),
            "gain": amplifier.map(|(gain, _)| gain),
            "offset_v": amplifier.map(|(_, offset)| offset.0),
        })
    });
    let timing = adc.intervals.iter().map(|&AdcInterval { limit, achieved }| {
        let figures = json!({
            "achieved_s": clock.duration(achieved).as_f64(),
            "ticks": achieved.0,
            "minimum_s": limit.time.as_f64(),
            "margin_s": clock.duration(achieved).beyond(limit.time).as_f64(),
            "verified": limit.is_verified,
        });
        (limit.name.to_owned(), figures)
    });
    Some(json!({
        "part": adc.facts.name,
        "chips": adc.facts.chips,
        "bits": adc.bits,
        "full_scale_v": adc.full_scale.0,
        "caveat": adc.facts.caveat,
        "outputs": outputs.collect::<Vec<_>>(),
        "timing": timing.collect::<Map<_, _>>(),
    }))
}
