//! `pixseq sensors`.

mod wiring;

use anyhow::Result;
use pixseq_plan::{Fallback, Key};
use pixseq_sim::Sensor;
use pixseq_spec::Facts;
use serde_json::{Value, json};

use super::Report;
use crate::input;
use crate::table::table;

/// List the sensors, or one sensor's modes, parameters, limits, pins and power sequence
#[derive(clap::Args)]
#[command(after_help = "Example: pixseq sensors cis115")]
pub struct Arguments {
    /// The sensor to describe
    sensor: Option<String>,
}

pub fn run(arguments: &Arguments) -> Result<Report> {
    if let Some(name) = &arguments.sensor {
        return input::sensor(name).and_then(|sensor| describe(&*sensor));
    }
    let registry = crate::built_in::sensors();
    let sensors = || registry.iter().map(|sensor| sensor.facts());
    let rows = sensors().map(|sensor| {
        [sensor.name.clone(), format!("{} x {}", sensor.width, sensor.height), sensor.title.clone()]
    });
    let mut text = table(["sensor", "pixels", "description"], rows).trim_start().to_owned();
    text.extend(
        sensors()
            .filter_map(|sensor| Some(format!("\n{}: {}\n", sensor.name, sensor.caveat.as_ref()?))),
    );
    Ok(Report::new(text, json!({ "sensors": sensors().map(summary).collect::<Vec<_>>() })))
}

fn summary(sensor: &Facts) -> Value {
    let modes = sensor.modes.iter().map(|mode| json!({ "name": mode.name, "about": mode.about }));
    json!({
        "name": sensor.name,
        "title": sensor.title,
        "datasheet": sensor.datasheet,
        "caveat": sensor.caveat,
        "width": sensor.width,
        "height": sensor.height,
        "outputs": sensor.outputs,
        "modes": modes.collect::<Vec<_>>(),
    })
}

fn default_of(key: &Key) -> &str {
    match &key.fallback {
        Fallback::Value(value) => value,
        Fallback::Derived { rule, .. } => rule,
    }
}

fn describe(described: &dyn Sensor) -> Result<Report> {
    let (sensor, keys) = (described.facts(), described.schema().keys);
    let mut text = format!(
        "{}\n{} x {} pixels, {} outputs. Facts from {}.\n",
        sensor.title, sensor.width, sensor.height, sensor.outputs, sensor.datasheet
    );
    text.extend(sensor.caveat.iter().map(|caveat| format!("{caveat}\n")));
    text += &table(
        ["mode", "meaning"],
        sensor.modes.iter().map(|mode| [mode.name.clone(), mode.about.clone()]),
    );
    let rows = keys.iter().map(|key| {
        [key.name.clone(), default_of(key).into(), format!("{} [{}]", key.about, key.takes())]
    });
    text += &table(["key", "default", "meaning"], rows);
    let rules = described.rules()?.rules;
    let rows =
        rules.iter().map(|rule| [rule.name.clone(), format!("{} ({})", rule.demands, rule.source)]);
    text += &table(["rule", "what must hold"], rows);
    let clock = sensor.clock_pin.iter().map(|clock| &clock.pin);
    let rows = sensor.all_pins().chain(clock).map(|pin| {
        let bits = if pin.width > 1 { format!("[{}:0]", pin.width - 1) } else { String::new() };
        [
            pin.name.clone(),
            format!("{}{bits}", pin.port),
            pin.package_pins.join(" "),
            pin.about.clone(),
        ]
    });
    text += &table(["pin", "port", "package pins, from bit 0", "meaning"], rows);
    text += &wiring::text(sensor);

    let mut json = summary(sensor);
    json["keys"] = (keys.iter())
        .map(|key| json!({ "name": key.name, "takes": key.takes(), "default": default_of(key), "about": key.about }))
        .collect();
    json["rules"] = (rules.iter())
        .map(|rule| json!({ "name": rule.name, "demands": rule.demands, "source": rule.source }))
        .collect();
    json["pins"] = sensor
        .all_pins()
        .map(|pin| {
            json!({
                "name": pin.name,
                "port": pin.port,
                "width": pin.width,
                "package_pins": pin.package_pins,
                "about": pin.about,
            })
        })
        .collect();
    json["wiring"] = wiring::json(sensor);
    Ok(Report::new(text, json))
}
