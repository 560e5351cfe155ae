//! A sensor's wiring as sections of tables and lists, which a terminal, a Markdown page and the
//! report each set in their own way.

use super::{Contradiction, Fact, Kind, Package, PackagePin, Rating};
use crate::Facts;

/// Where the ADC's lanes go.
const LANES: &str = "Lane j is output j in an ADC's wiring. With a parallel ADC, it is bits 16 j and up of the core's `adc_data`, and `adc_data_j` in a board's pin map.";

/// Advice of up to this length is repeated for each pin, rather than referred to.
const BRIEF: usize = 52;

/// A heading, and what stands under it.
#[derive(Debug)]
pub struct Section {
    /// The heading.
    pub title: &'static str,
    /// In order.
    pub blocks: Vec<Block>,
}

/// A part of a [`Section`]. Text in backticks names a pin, port, key or command.
#[derive(Debug)]
pub enum Block {
    /// Statements in no order.
    List(Vec<String>),
    /// Steps, to be taken in order.
    Checklist(Vec<String>),
    /// Rows under the heads of their columns.
    Table(Vec<&'static str>, Vec<Vec<String>>),
}

/// A table without the columns that are empty in every row. `None` if it has no rows.
fn table<const N: usize>(heads: [&'static str; N], rows: Vec<[String; N]>) -> Option<Block> {
    let used: Vec<_> = (0..N).filter(|&at| rows.iter().any(|row| !row[at].is_empty())).collect();
    let cells = |row: &[String; N]| used.iter().map(|&at| row[at].clone()).collect();
    let heads = used.iter().map(|&at| heads[at]).collect();
    (!rows.is_empty()).then(|| Block::Table(heads, rows.iter().map(cells).collect()))
}

fn cited(fact: &Fact) -> String {
    format!("{} ({})", fact.text, fact.source)
}

/// The typical value, the range and the absolute maximum.
fn values(Rating { unit, least, typical, most, absolute_most }: Rating) -> [String; 3] {
    let range = least.zip(most).map(|(least, most)| format!("{least} to {most} {unit}"));
    let limit = absolute_most.map(|limit| format!("{limit} {unit}"));
    [format!("{typical} {unit}"), range.unwrap_or_default(), limit.unwrap_or_default()]
}

/// A row for each name among `pins`. `value` heads the column of typical values.
fn pin_table(pins: &[&PackagePin], value: &'static str) -> Option<Block> {
    let mut rows = Vec::new();
    // The last pin whose advice was written out.
    let mut advised: Option<&PackagePin> = None;
    for same_name in pins.chunk_by(|one, next| one.name == next.name) {
        let pin = same_name[0];
        let advice = match advised.filter(|it| it.advice == pin.advice && pin.advice.len() > BRIEF)
        {
            Some(earlier) => format!("As `{}`", earlier.name),
            None => advised.insert(pin).advice.clone(),
        };
        let numbers: Vec<_> = same_name.iter().map(|pin| pin.number.as_str()).collect();
        let [typical, range, limit] = pin.rating.map(values).unwrap_or_default();
        rows.push([
            format!("`{}`", pin.name),
            numbers.join(" "),
            pin.port.as_ref().map(|port| format!("`{port}`")).unwrap_or_default(),
            pin.kind.adc_lane().map(|lane| lane.to_string()).unwrap_or_default(),
            typical,
            range,
            limit,
            advice,
            pin.source.clone(),
        ]);
    }
    let heads = [
        "Name",
        "Package pin",
        "Port",
        "ADC lane",
        value,
        "Range",
        "Damage above",
        "Use",
        "Source",
    ];
    table(heads, rows)
}

/// The package, and whatever no table of pins has room for.
fn overview(sensor: &Facts) -> Section {
    let package = match &sensor.wiring.package {
        Some(Package { style, pins: Some(pins), pin_list }) => {
            format!("The package is a {style} of {pins} pins. ({pin_list})")
        }
        Some(Package { style, pins: None, pin_list }) => format!(
            "The package is a {style}. Only some of its pins are listed here: take the others from \
             the vendor's datasheet. ({pin_list})"
        ),
        None if sensor.origin.is_some() => {
            "The description gives no package. Take the other pins, and every voltage, from the \
             vendor's datasheet."
                .to_owned()
        }
        None => "No pinout is published, so pixseq lists no package pins. Take them, and every \
                 voltage, from the vendor's datasheet."
            .to_owned(),
    };
    let notes = std::iter::once(package).chain(sensor.wiring.notes.iter().map(cited));
    Section { title: "Before you wire it", blocks: vec![Block::List(notes.collect())] }
}

/// All of `sensor`'s wiring but the package pins of its signals.
pub fn sections(sensor: &Facts) -> Vec<Section> {
    let (wiring, pins) = (&sensor.wiring, sensor.package_pins());
    let of_kind = |wanted: fn(Kind) -> bool| {
        pin_table(&pins.iter().filter(|pin| wanted(pin.kind)).collect::<Vec<_>>(), "Typical")
    };
    let steps = |steps: &[Fact]| Some(Block::Checklist(steps.iter().map(cited).collect()));
    let video = wiring.video.as_ref().map(|video| {
        Block::List(vec![cited(&video.polarity), cited(&video.load), LANES.to_owned()])
    });
    let row = |it: &Contradiction| [&it.about, &it.says, &it.taken].map(String::clone);
    let contradictions = table(
        ["About", "It says", "pixseq's reading"],
        wiring.contradictions.iter().map(row).collect(),
    );
    let rest = [
        ("Supplies and grounds", vec![of_kind(|kind| matches!(kind, Kind::Supply | Kind::Ground))]),
        (
            "Biases and references",
            vec![of_kind(|kind| matches!(kind, Kind::Bias | Kind::Reference))],
        ),
        ("Video outputs", vec![video, of_kind(|kind| kind.adc_lane().is_some())]),
        (
            "Tie-offs and unused pins",
            vec![of_kind(|kind| matches!(kind, Kind::TieOff | Kind::Optional | Kind::Open))],
        ),
        ("Pins that the description leaves out", vec![of_kind(|kind| kind == Kind::Unlisted)]),
        ("Power-up", vec![steps(&wiring.power_up)]),
        ("Power-down", vec![steps(&wiring.power_down)]),
        ("Where the source contradicts itself", vec![contradictions]),
    ];
    let rest = rest
        .into_iter()
        .map(|(title, blocks)| Section { title, blocks: blocks.into_iter().flatten().collect() });
    std::iter::once(overview(sensor)).chain(rest.filter(|it| !it.blocks.is_empty())).collect()
}

/// [`sections`], and under `title` those of the signals' package pins that are `wanted`.
pub fn sections_with_signals(
    sensor: &Facts,
    title: &'static str,
    wanted: impl Fn(&PackagePin) -> bool,
) -> Vec<Section> {
    let (pins, mut all) = (sensor.package_pins(), sections(sensor));
    let signals: Vec<_> = pins.iter().filter(|pin| pin.port.is_some() && wanted(pin)).collect();
    if let Some(table) = pin_table(&signals, "High") {
        all.insert(1, Section { title, blocks: vec![table] });
    }
    all
}
