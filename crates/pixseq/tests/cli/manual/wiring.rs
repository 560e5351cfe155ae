//! Writes each sensor's wiring page and list, and counts the package pins in all that has them.

use pixseq_spec::Facts;
use pixseq_spec::wiring::{Fact, markdown, sections_with_signals};
use serde_json::{Value, json};

use super::{assert_generated, page};
use crate::{Desk, repository};

fn all_sensors() -> impl Iterator<Item = &'static Facts> {
    crate::REGISTRY.iter().map(|sensor| sensor.facts())
}

fn wiring_page(sensor: &Facts) -> String {
    let sections = sections_with_signals(sensor, "Signals", |_| true);
    let Facts { name, title, datasheet, .. } = sensor;
    let list = match sensor.wiring.package {
        Some(_) => format!(
            "\n[{name}_wiring.csv](../constraints/{name}_wiring.csv) has a row for each pin."
        ),
        None => String::new(),
    };
    format!(
        "# Wiring the {name}\n\n[{title}]({name}.md).\nSources are places in {datasheet}. No board \
         has been built from this page, so check it\nagainst your copy. `make docs` generates it, \
         and `pixseq sensors {name}` prints the same facts.{list}\n{}",
        markdown(&sections)
    )
}

/// Each column of a list, and its field in the JSON.
const COLUMNS: [(&str, &str); 12] = [
    ("port", "port"),
    ("sensor_pin", "name"),
    ("package_pin", "package_pin"),
    ("kind", "kind"),
    ("min", "min"),
    ("typical", "typical"),
    ("max", "max"),
    ("absolute_max", "absolute_max"),
    ("unit", "unit"),
    ("adc_lane", "adc_lane"),
    ("use", "use"),
    ("source", "source"),
];

fn pins_of(name: &str) -> Vec<Value> {
    Desk::new().json(&format!("sensors {name}"))["wiring"]["pins"].as_array().unwrap().clone()
}

fn wiring_list(name: &str) -> String {
    let cell = |value: &Value| match value {
        Value::Number(number) => number.as_f64().unwrap().to_string(),
        _ => value.as_str().unwrap_or_default().replace('`', ""),
    };
    let mut list = csv::Writer::from_writer(Vec::new());
    list.write_record(COLUMNS.map(|(head, _)| head)).unwrap();
    for pin in pins_of(name) {
        list.write_record(COLUMNS.map(|(_, field)| cell(&pin[field]))).unwrap();
    }
    String::from_utf8(list.into_inner().unwrap()).unwrap()
}

#[test]
fn the_wiring_pages_and_lists_are_up_to_date() {
    for sensor in all_sensors() {
        assert_generated(&format!("docs/{}-wiring.md", sensor.name), &wiring_page(sensor));
        let list = format!("constraints/{}_wiring.csv", sensor.name);
        match sensor.wiring.package {
            Some(_) => assert_generated(&list, &wiring_list(&sensor.name)),
            None => assert!(!repository(&list).exists()),
        }
    }
}

/// Each sensor with a pinout, and the places on its package. Its own tests hold those to the datasheet.
fn packages() -> impl Iterator<Item = (&'static str, Vec<String>)> {
    let places = |sensor: &Facts| sensor.package_pins().into_iter().map(|pin| pin.number).collect();
    all_sensors()
        .filter(|sensor| sensor.wiring.package.is_some())
        .map(move |sensor| (&*sensor.name, places(sensor)))
}

/// The words in the column "Package pin" of every table of `page`.
fn listed(page: &str) -> Vec<String> {
    let (mut column, mut pins) = (None, Vec::new());
    for line in page.lines() {
        let cells: Vec<_> = line.split('|').map(str::trim).collect();
        match column {
            _ if !line.starts_with('|') => column = None,
            None => column = cells.iter().position(|&head| head == "Package pin"),
            Some(_) if line.starts_with("|---") => {}
            Some(at) => pins.extend(cells[at].split_whitespace().map(str::to_owned)),
        }
    }
    pins
}

fn sorted(mut pins: Vec<String>) -> Vec<String> {
    pins.sort();
    pins
}

#[test]
fn each_package_pin_is_in_its_page_and_in_its_list_once() {
    for (name, places) in packages() {
        let places = sorted(places);
        assert_eq!(sorted(listed(&page(&format!("docs/{name}-wiring.md")))), places, "{name}");

        let list = csv::Reader::from_path(repository(&format!("constraints/{name}_wiring.csv")));
        let rows: Vec<_> = list.unwrap().records().map(Result::unwrap).collect();
        assert_eq!(sorted(rows.iter().map(|row| row[2].to_owned()).collect()), places, "{name}");

        let package = &Desk::new().json(&format!("sensors {name}"))["wiring"]["package"];
        let is_partial = page(&format!("docs/{name}-wiring.md")).contains("Only some of its pins");
        assert_eq!(package["pins"].as_u64(), (!is_partial).then_some(places.len() as u64));
    }
}

/// Some pin maps leave a data bus without header pins.
#[test]
fn each_package_pin_is_in_a_boards_page_once() {
    for (name, places) in packages() {
        for board in crate::REGISTRY.find(name).unwrap().pin_maps().into_iter().map(|map| map.board)
        {
            let desk = Desk::new();
            desk.ok(&format!("generate {name} --board {board} -o . --name core"));
            let page = desk.read("core_wiring.md");
            assert_eq!(sorted(listed(&page)), sorted(places.clone()), "{name} on {board}");
            assert!(page.contains("## Power-down"));
        }
    }
}

#[test]
fn pins_have_the_datasheets_values() {
    let fields = ["name", "kind", "min", "typical", "max", "absolute_max", "unit", "adc_lane"];
    for (sensor, place, expected) in [
        ("cis113", "A1", json!(["VDIG_R", "supply", 1.65, 1.8, 1.98, 2.2, "V", null])),
        ("cis113", "D3", json!(["IOUTPUT", "bias", 8.0, 24.0, 150.0, null, "uA", null])),
        ("cis113", "J5", json!(["IMAGESIG[4]", "video", null, null, null, null, null, 4])),
        ("cis113", "H9", json!(["TEST_ENABLE", "tie_off", null, null, null, null, null, null])),
        ("cis115", "93", json!(["VRESET", "supply", 3.4, 3.6, 3.8, 4.2, "V", null])),
        ("cis115", "63", json!(["IMAGESIG[1]", "video", null, null, null, null, null, 0])),
        ("kli2113", "19", json!(["ID", "tie_off", null, 12.0, null, 16.0, "V", null])),
        ("kli2113", "28", json!(["VIDG", "video", 6.0, 7.0, 9.0, 16.0, "V", 1])),
        ("mt9m413", "P17", json!(["VREF2", "reference", 0.3, 0.8, 1.5, null, "V", null])),
        ("mt9m413", "G3", json!(["SYSCLK", "input", 2.0, 3.3, 3.6, null, "V", null])),
    ] {
        let pin = pins_of(sensor).into_iter().find(|pin| pin["package_pin"] == place).unwrap();
        assert_eq!(Value::from_iter(fields.map(|field| pin[field].clone())), expected);
    }
    let is_pulled = |pin: &Value| pin["use"].as_str().unwrap().contains("pulled up on the chip");
    let pulled = pins_of("mt9m413").into_iter().filter(is_pulled).map(|pin| pin["name"].clone());
    assert_eq!(Vec::from_iter(pulled), ["STANDBY_N", "DARK_OFF_EN_N"]);
}

#[test]
fn every_sensor_has_its_lanes_and_lowers_power_good_before_its_supplies() {
    for sensor in all_sensors() {
        let pins = sensor.package_pins();
        let mut lanes: Vec<_> = pins.iter().filter_map(|pin| pin.kind.adc_lane()).collect();
        lanes.dedup();
        let is_analogue = sensor.answers.is_empty();
        let says_so = |note: &Fact| note.text.starts_with("The outputs' pins are not listed");
        let has_lanes = is_analogue && !sensor.wiring.notes.iter().any(says_so);
        assert_eq!(lanes, Vec::from_iter((0..sensor.outputs).filter(|_| has_lanes)));
        assert_eq!(sensor.wiring.video.is_some(), is_analogue);
        for (name, _) in &sensor.wiring.signal_notes {
            assert!(pins.iter().any(|pin| pin.port.is_some() && pin.name == *name), "{name}");
        }

        let text = Desk::new().ok(&format!("sensors {}", sensor.name));
        let (_, power_down) = text.split_once("\nPower-down\n").unwrap();
        let before = power_down.find("It must fall before the supplies do").unwrap();
        assert!(before < power_down.find("Turn off").unwrap());
    }
}

#[test]
fn the_scmos_is_given_no_pins_and_the_report_has_the_rest() {
    let desk = Desk::new();
    assert_eq!(pins_of("scmos1080"), [Value::Null; 0]);
    assert!(desk.ok("sensors scmos1080").contains("No pinout is published"));

    desk.ok("report cis113 --set window.height=1 --set scrub=global -o a.html");
    let report = desk.read("a.html");
    for words in ["<code>IPIX</code>", ">80 uA<", "<h3>Power-down</h3>", "Do not tie it"] {
        assert!(report.contains(words), "{words}");
    }
}
