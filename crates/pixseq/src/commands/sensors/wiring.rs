//! A sensor's wiring, as `pixseq sensors` gives it.

use pixseq_spec::Facts;
use pixseq_spec::wiring::{self, Block, Fact, PackagePin, Section};
use serde_json::{Value, json};

/// A column with a longer cell than this gets lines of its own.
const SHORT: usize = 28;

/// A table as a list: each row's first cell, followed by its other cells with their headings. A
/// terminal is too narrow to show these tables in columns.
fn entries(heads: &[&str], rows: &[Vec<String>]) -> String {
    let is_short = |&column: &usize| rows.iter().all(|row| row[column].len() <= SHORT);
    let (short, long): (Vec<_>, Vec<_>) = (1..heads.len()).partition(is_short);
    let entry = |row: &Vec<String>| {
        let cells = |columns: &[usize], gap: &str| -> String {
            let filled = columns.iter().filter(|&&at| !row[at].is_empty());
            filled.map(|&at| format!("{gap}{}: {}", heads[at], row[at])).collect()
        };
        let first = format!("  {:16}{}", row[0].trim_matches('`'), cells(&short, "  "));
        format!("{}{}\n", first.trim_end(), cells(&long, "\n      "))
    };
    rows.iter().map(entry).collect()
}

fn block(block: &Block) -> String {
    match block {
        Block::List(items) => items.iter().map(|item| format!("  - {item}\n")).collect(),
        Block::Checklist(steps) => {
            (1..).zip(steps).map(|(number, step)| format!("  {number}. {step}\n")).collect()
        }
        Block::Table(heads, rows) => entries(heads, rows),
    }
}

/// All but the signals' package pins.
pub fn text(sensor: &Facts) -> String {
    let section = |Section { title, blocks }: &Section| {
        format!("\n{title}\n{}", blocks.iter().map(block).collect::<String>())
    };
    wiring::sections(sensor).iter().map(section).collect::<String>().replace('`', "")
}

fn fact(fact: &Fact) -> Value {
    json!({ "text": fact.text, "source": fact.source })
}

fn package_pin(pin: &PackagePin) -> Value {
    let rating = pin.rating.as_ref();
    json!({
        "package_pin": pin.number,
        "name": pin.name,
        "port": pin.port,
        "kind": pin.kind.word(),
        "min": rating.and_then(|rating| rating.least),
        "typical": rating.map(|rating| rating.typical),
        "max": rating.and_then(|rating| rating.most),
        "absolute_max": rating.and_then(|rating| rating.absolute_most),
        "unit": rating.map(|rating| rating.unit),
        "adc_lane": pin.kind.adc_lane(),
        "use": pin.advice,
        "source": pin.source,
    })
}

pub fn json(sensor: &Facts) -> Value {
    let wiring = &sensor.wiring;
    let facts = |facts: &[Fact]| facts.iter().map(fact).collect::<Value>();
    let package = (wiring.package.as_ref())
        .map(|it| json!({ "style": it.style, "pins": it.pins, "source": it.pin_list }));
    let video = (wiring.video.as_ref())
        .map(|it| json!({ "polarity": fact(&it.polarity), "load": fact(&it.load) }));
    let contradictions = (wiring.contradictions.iter())
        .map(|it| json!({ "about": it.about, "says": it.says, "taken": it.taken }));
    json!({
        "package": package,
        "notes": facts(&wiring.notes),
        "pins": sensor.package_pins().iter().map(package_pin).collect::<Value>(),
        "video": video,
        "power_up": facts(&wiring.power_up),
        "power_down": facts(&wiring.power_down),
        "contradictions": contradictions.collect::<Value>(),
    })
}
