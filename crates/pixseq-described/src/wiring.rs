//! `[wiring]`: the rest of the package, and how the sensor is turned on and off.

use pixseq_spec::wiring::{
    Connection, Fact, Kind, OUR_ADVICE, Package, Rating, Video, Wiring, fact, lower_power_good,
};
use pixseq_spec::{Facts, Volts};

use crate::facts::{package_pins, word};
use crate::file::{Entry, Node, Result, too_many};

/// The most pins of a package, and the most statements in a list.
const MOST: usize = 1000;

const KINDS: [(&str, Kind); 8] = [
    ("supply", Kind::Supply),
    ("ground", Kind::Ground),
    ("bias", Kind::Bias),
    ("reference", Kind::Reference),
    ("video", Kind::Video(0)),
    ("tie_off", Kind::TieOff),
    ("optional", Kind::Optional),
    ("open", Kind::Open),
];

const HOLD: &str = "Configure the FPGA and keep `power_good` low, so that the core holds the \
    sensor's inputs at their idle levels. Until the FPGA is configured, resistors must do that.";
const SUPPLIES_ON: &str = "Bring up the supplies, in the datasheet's order if it has one. Power the \
    clocks' drivers with them or after them, so that no input is high while the sensor is off.";
const RAISE: &str = "Raise `power_good`.";
const SHUT_DOWN: &str = "With `control = \"axi\"`, run `pixseq device --port PORT power off`, or set \
    `shutdown.power_off` and wait for `status.off`. The core returns the sensor's inputs to their \
    idle levels.";
const SUPPLIES_OFF: &str = "Turn off the clocks' drivers, and then the supplies, in the datasheet's \
    order if it has one.";
const POLARITY: &str = "The datasheet says which way light moves an output. The ADC's codes must \
    rise with light.";
const LOAD: &str = "Put a buffer at each output, unless the datasheet allows the load of your ADC.";

/// The wiring in the description `file`, whose pins are in `facts`. What it leaves out is advice
/// that suits any sensor.
pub(crate) fn read(file: &Node, facts: &Facts) -> Result<Wiring> {
    let table = file.get("wiring");
    let keys = ["package", "source", "notes", "polarity", "load", "power_up", "power_down", "pins"];
    table.map(|table| table.allow(&keys)).transpose()?;
    let get = |key| table.and_then(|table| table.get(key));
    let source = get("source").map_or(Ok("the description"), Node::text)?;
    let advice = |text| fact(OUR_ADVICE, text);
    let one = |key, default| get(key).map_or(Ok(advice(default)), |it| statement(it, source));
    let list = |key, default: Option<&str>| match get(key) {
        Some(list) if list.items()?.len() > MOST => Err(too_many(&list.place(), MOST, key)),
        Some(list) => list.items()?.iter().map(|item| statement(item, source)).collect(),
        None => Ok(Vec::from_iter(default.map(|text| fact(OUR_ADVICE, text)))),
    };
    let video = Video { polarity: one("polarity", POLARITY)?, load: one("load", LOAD)? };
    let mut wiring = Wiring {
        notes: list("notes", None)?,
        video: file.get("array").map(|_| video),
        power_up: [vec![advice(HOLD)], list("power_up", Some(SUPPLIES_ON))?, vec![advice(RAISE)]]
            .concat(),
        power_down: [
            vec![advice(SHUT_DOWN), lower_power_good()],
            list("power_down", Some(SUPPLIES_OFF))?,
        ]
        .concat(),
        ..Wiring::default()
    };

    let mut taken = Taken::default();
    for Entry { name, value, .. } in file.entries_of("pins", usize::MAX)? {
        let Some(package) = value.get("package") else { continue };
        package_pins(package)?.iter().try_for_each(|number| taken.add(name, package, number))?;
    }
    let Some(table) = table.filter(|it| it.get("package").or(it.get("pins")).is_some()) else {
        return Ok(wiring);
    };
    let package = table.need("package", "package = { style = \"DIP\", pins = 22 }")?;
    package.allow(&["style", "pins"])?;
    let style = package.need("style", "style = \"DIP\"")?.text()?;
    let count = package.get("pins").map(|it| it.whole_number(1, MOST as u64)).transpose()?;
    let pins = count.map(|count| count as usize);
    wiring.package = Some(Package { style: style.to_owned(), pins, pin_list: source.to_owned() });

    let mut lanes = 0..facts.outputs;
    for entry in table.entries_of("pins", MOST)? {
        let mut connection = connection(entry, source, &mut taken)?;
        if let Kind::Video(lane) = &mut connection.kind {
            *lane = lanes.next().ok_or_else(|| {
                let message = format!("more `video` pins than the array's {}", facts.outputs);
                entry.key.error(message, "raise `outputs` in [array], or use kind = \"optional\"")
            })?;
        }
        wiring.connections.push(connection);
    }
    if let Some(count) = pins {
        wiring.connections.extend(taken.rest(count)?);
    }
    Ok(wiring)
}

/// A text, or a table with a `text` and its own `source`.
fn statement(node: &Node, source: &str) -> Result<Fact> {
    if node.entries().is_err() {
        return Ok(fact(source, node.text()?));
    }
    node.allow(&["text", "source"])?;
    let text = node.need("text", "text = \"...\"")?.text()?;
    Ok(fact(node.get("source").map_or(Ok(source), Node::text)?, text))
}

fn connection<'a>(entry: &'a Entry, source: &str, taken: &mut Taken<'a>) -> Result<Connection> {
    let (name, table) = (word(&entry.key, "a name of letters, digits and `_`")?, &entry.value);
    table.allow(&["package", "kind", "level", "about", "source"])?;
    let package = table.need("package", "package = \"1\", or for several pins \"1 12\"")?;
    let numbers = package_pins(package)?;
    numbers.iter().try_for_each(|number| taken.add(&entry.name, package, number))?;
    let kind = table.need("kind", "kind = \"supply\"")?.choice(&KINDS)?;
    let source = table.get("source").map_or(Ok(source), Node::text)?;
    let about = table.text_of("about")?;
    let connection = Connection::new(kind, &[(&name, &numbers.join(" "))], source, about);
    Ok(Connection { rating: table.get("level").map(rating).transpose()?, ..connection })
}

/// A typical voltage, or a table with its range. A bias may be negative.
fn rating(node: &Node) -> Result<Rating> {
    let volts = |node: &Node| {
        Volts::signed(node.text()?).map_err(|_| node.unwanted("a voltage, such as \"5 V\""))
    };
    if node.entries().is_err() {
        return Ok(Rating::about_volts(volts(node)?.0));
    }
    node.allow(&["min", "typical", "max"])?;
    let [least, typical, most] = crate::facts::range(node, volts)?;
    Ok(Rating::volts(least.0, typical.0, most.0))
}

/// The package's pins that have a use: each one's number, its name, and where it is written.
#[derive(Default)]
struct Taken<'a>(Vec<(&'a str, &'a str, &'a Node)>);

impl<'a> Taken<'a> {
    fn add(&mut self, name: &'a str, at: &'a Node, number: &'a str) -> Result<()> {
        if self.0.len() == MOST {
            return Err(too_many(&at.place(), MOST, "pins of a package"));
        }
        let number = number.trim_start_matches('0');
        if let Some((_, other, _)) = self.0.iter().find(|it| it.0.eq_ignore_ascii_case(number)) {
            let message = format!("the package's pin {number} is both `{other}` and `{name}`");
            return Err(at.error(message, "check both against the datasheet"));
        }
        self.0.push((number, name, at));
        Ok(())
    }

    /// The other pins of a package that has `count`, if those are numbered from 1.
    fn rest(&self, count: usize) -> Result<Option<Connection>> {
        let numbers = self.0.iter().map(|(number, ..)| number.parse::<usize>().ok());
        let numbers: Vec<_> = numbers.collect();
        let beyond = numbers.iter().position(|number| number.is_some_and(|it| it > count));
        if let Some((number, name, at)) = self.0.get(beyond.unwrap_or(count)) {
            let message = format!("`{name}` is on pin {number}, but the package has only {count}");
            return Err(at.error(message, "correct the number, or `pins` in wiring.package"));
        }
        let rest = (1..=count).filter(|&number| !numbers.contains(&Some(number)));
        let rest = rest.map(|number| number.to_string()).collect::<Vec<_>>().join(" ");
        let (pins, text) = ([("unlisted", &*rest)], "Take their use from the datasheet.");
        let is_known = !numbers.contains(&None) && !rest.is_empty();
        Ok(is_known.then(|| Connection::new(Kind::Unlisted, &pins, OUR_ADVICE, text)))
    }
}
