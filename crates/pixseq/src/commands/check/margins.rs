//! Compares each interval with its limit, after a board's drivers have shortened it.

use pixseq_plan::Plan;
use pixseq_verify::{AtSensor, PadMargin, Time};
use serde_json::{Map, Value, json};

use crate::table::{cell, table};

/// The tables, and the setting that would mend each margin below zero.
pub fn text(plan: &Plan, at_sensor: &AtSensor) -> String {
    let rows = plan.timings().map(|timing| {
        let (loss, margin) = at_sensor.margin(plan, timing).unzip();
        let [asked, achieved, limit, own_margin] = plan.as_rates(timing).unwrap_or([
            cell(timing.asked),
            plan.clock.duration(timing.achieved).to_string(),
            cell(timing.minimum),
            cell(plan.margin(timing)),
        ]);
        let margin = margin.map_or(own_margin, |margin| margin.to_string());
        [
            timing.key.clone(),
            asked,
            achieved,
            timing.achieved.0.to_string(),
            limit,
            cell(loss),
            margin,
        ]
    });
    let heads = ["key", "asked", "achieved", "ticks", "minimum", "drivers take", "margin"];
    fn without_drivers<T>([key, asked, achieved, ticks, minimum, _, margin]: [T; 7]) -> [T; 6] {
        [key, asked, achieved, ticks, minimum, margin]
    }
    let mut text = match at_sensor.losses.is_empty() {
        true => table(without_drivers(heads), rows.map(without_drivers)),
        false => table(heads, rows),
    };
    text += &pad_table("at the sensor's clock", &at_sensor.pads);
    if let Some(capture) = &at_sensor.capture {
        text += &pad_table("the ADC's data", &[capture.setup, capture.hold]);
    }

    let failures = at_sensor.failures();
    text.extend((!failures.is_empty()).then_some("\n"));
    text.extend(failures.iter().map(|failure| format!("failed: {failure}\n")));
    text.extend(plan.timings().filter_map(|timing| {
        let (loss, _) = at_sensor.margin(plan, timing).filter(|(_, margin)| margin.0 < 0)?;
        let enough = Time(Time::at_least(timing.minimum?).0 + loss.0);
        Some(format!("fix: set {} to {enough} or more\n", timing.key))
    }));
    text
}

fn pad_table(title: &str, pads: &[PadMargin]) -> String {
    let rows = pads.iter().map(|pad @ PadMargin { name, available, needed, loss }| {
        [
            name.to_string(),
            available.to_string(),
            needed.to_string(),
            loss.to_string(),
            pad.margin().to_string(),
        ]
    });
    table([title, "available", "needed", "drivers take", "margin"], rows)
}

fn pad_json(pads: &[PadMargin]) -> Value {
    let entries = pads.iter().map(|pad| {
        let figures = json!({
            "available_s": pad.available.as_f64(),
            "needed_s": pad.needed.as_f64(),
            "drivers_s": pad.loss.as_f64(),
            "margin_s": pad.margin().as_f64(),
        });
        (pad.name.to_owned(), figures)
    });
    entries.collect::<Map<_, _>>().into()
}

/// Adds the drivers' effects to `json`, which describes `plan`.
pub fn add_to_json(json: &mut Value, plan: &Plan, at_sensor: &AtSensor) {
    for timing in plan.timings() {
        if let Some((loss, margin)) = at_sensor.margin(plan, timing) {
            let figures = &mut json["timing"][&timing.key];
            figures["drivers_s"] = loss.as_f64().into();
            figures["margin_s"] = margin.as_f64().into();
        }
    }
    json["sensor_clock"] = pad_json(&at_sensor.pads);
    if let Some(capture) = &at_sensor.capture {
        json["adc_capture"] = pad_json(&[capture.setup, capture.hold]);
    }
    let failures = at_sensor.failures();
    json["passed"] = failures.is_empty().into();
    json["failures"] = failures.into();
}
