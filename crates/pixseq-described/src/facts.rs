//! The top keys and `[pins]`, as the facts that shared code asks for.

use pixseq_spec::{Facts, Hertz, Idle, Level, Origin, Part, Pin, Role, Volts};

use crate::array::Array;
use crate::file::{Data, Entry, Node, Result};
use crate::{drive, names};

const MOST_PINS: usize = 64;

/// The facts, but for the wiring, and the modes and intervals, which come from the drive.
pub(crate) fn read(file: &Node, array: &Array) -> Result<Facts> {
    let name = names::plain(file.need("name", "name = \"my_sensor\"")?)?;
    let level = file.get("level").map(level).transpose()?;
    let mut pins: Vec<Pin> = Vec::new();
    for entry in file.entries_of("pins", MOST_PINS)? {
        let pin = pin(entry, level.as_ref())?;
        let is_namesake = |other: &&Pin| {
            [&other.name, &other.port].iter().any(|name| [&pin.name, &pin.port].contains(name))
        };
        if let Some(other) = pins.iter().find(is_namesake) {
            let message = format!("`{}` and `{}` have the same name", other.port, pin.port);
            return Err(entry.key.error(message, "give each pin a `name` of its own"));
        }
        pins.push(pin);
    }
    if pins.is_empty() {
        let fix = "add [pins], with a line such as: sh = { about = \"Shift gate\" }";
        return Err(file.error("the description has no pins", fix));
    }
    let or = |key, default: &str| -> Result<String> {
        Ok(Some(file.text_of(key)?).filter(|text| !text.is_empty()).unwrap_or(default).to_owned())
    };
    Ok(Facts {
        name: name.to_owned(),
        title: or("title", name)?,
        datasheet: or("datasheet", "its description")?,
        caveat: file.get("caveat").map(Node::text).transpose()?.map(str::to_owned),
        width: array.width(),
        height: array.height(),
        outputs: array.outputs,
        pins,
        origin: Some(origin(file)?),
        ..Facts::default()
    })
}

fn origin(file: &Node) -> Result<Origin> {
    let has = |part: &Part| match part {
        Part::Rules => file.entries_of("rules", usize::MAX).is_ok_and(|rules| !rules.is_empty()),
        Part::Drive => drive::TABLES.iter().any(|table| file.get(table).is_some()),
        Part::Charge => file.get("charge").is_some(),
    };
    let bases = file.get("base").map_or(Ok(&[][..]), Node::items)?;
    let bases = bases.iter().filter_map(|base| match &base.data {
        Data::Text(path) => Some(path.into()),
        _ => None,
    });
    let parts = Part::ALL.into_iter().filter(has).collect();
    Ok(Origin { parts, shape: shape(file), bases: bases.collect() })
}

fn pin(entry: &Entry, common_level: Option<&Level>) -> Result<Pin> {
    let (port, table) = (names::port(&entry.key)?, &entry.value);
    table.allow(&["name", "idle", "package", "role", "level", "about"])?;
    let roles =
        [("control", Role::Control), ("reset", Role::OutputReset), ("board", Role::ToBoard)];
    let role = table.choice_of("role", &roles)?;
    let own_level = table.get("level").map(level).transpose()?;
    let name = match table.get("name") {
        Some(name) => word(name, "a name of letters, digits and `_`")?,
        None => port.to_uppercase(),
    };
    if let Some(given) = table.get("name").filter(|_| name.eq_ignore_ascii_case("ADC_CONVERT")) {
        return Err(
            given.error("`ADC_CONVERT` is the ADC's strobe in rules", "choose another name")
        );
    }
    let package = table.get("package").map(|pins| package_pins(pins).map(|it| it.join(" ")));
    let about = table.text_of("about")?;
    Ok(Pin {
        name,
        port: port.to_owned(),
        role,
        idle: table.choice_of("idle", &[("low", Idle::Low), ("high", Idle::High)])?,
        width: 1,
        level: own_level.or(common_level.filter(|_| role != Role::ToBoard).cloned()),
        package_pins: package.transpose()?.into_iter().collect(),
        about: if about.is_empty() { "A pin of the sensor" } else { about }.to_owned(),
    })
}

/// The numbers of one or more pins of a package.
pub(crate) fn package_pins(node: &Node) -> Result<Vec<&str>> {
    let numbers: Vec<_> = node.text()?.split([' ', ',']).filter(|it| !it.is_empty()).collect();
    match !numbers.is_empty() && numbers.iter().all(|number| is_word(number)) {
        true => Ok(numbers),
        false => Err(node.unwanted("each pin's number, with spaces between, such as \"1 12\"")),
    }
}

/// The text of the top key `clock`, which must be a frequency.
pub(crate) fn clock(node: &Node) -> Result<String> {
    let text = node.text()?;
    let frequency = text.parse::<Hertz>().map(|_| text.to_owned());
    frequency.map_err(|_| node.unwanted("a frequency, such as \"100 MHz\""))
}

/// One short word of ASCII.
pub(crate) fn word(node: &Node, wanted: &str) -> Result<String> {
    let text = node.text()?;
    is_word(text).then(|| text.to_owned()).ok_or_else(|| node.unwanted(wanted))
}

fn is_word(text: &str) -> bool {
    (1..=40).contains(&text.len()) && text.chars().all(|it| it.is_ascii_alphanumeric() || it == '_')
}

fn level(table: &Node) -> Result<Level> {
    table.allow(&["min", "typical", "max", "source"])?;
    let volts =
        |node: &Node| node.text()?.parse().map_err(|_| node.unwanted("a voltage, such as \"5 V\""));
    let [least, typical, most] = range(table, volts)?;
    Ok(Level { least, typical, most, source: table.text_of("source")?.to_owned() })
}

/// The `min`, `typical` and `max` of `table`, each read by `volts`.
pub(crate) fn range(table: &Node, volts: impl Fn(&Node) -> Result<Volts>) -> Result<[Volts; 3]> {
    let volts = |key| volts(table.need(key, &format!("{key} = \"5 V\""))?);
    let (least, typical, most) = (volts("min")?, volts("typical")?, volts("max")?);
    if least > typical || typical > most {
        let message = format!("{least}, {typical} and {most} are not in rising order");
        return Err(table.error(message, "use a `typical` from `min` to `max`"));
    }
    Ok([least, typical, most])
}

/// A checksum of all that shapes the core.
fn shape(file: &Node) -> u32 {
    let mut checksum = crc32fast::Hasher::new();
    for key in ["name", "pins", "array"].iter().chain(drive::TABLES) {
        let ignored = ["about", "source", "default", "package", "level"];
        file.get(key).iter().for_each(|table| table.digest(&ignored, &mut checksum));
    }
    checksum.finalize()
}

/// The four characters that name the sensor in its core's registers. Unless the description gives
/// them, they change with whatever shapes the core, so that a host notices a stale bitstream.
pub(crate) fn id(file: &Node) -> Result<[u8; 4]> {
    if let Some(id) = file.get("id") {
        let given = <[u8; 4]>::try_from(id.text()?.as_bytes()).ok();
        let given = given.filter(|id| id.iter().all(u8::is_ascii_alphanumeric));
        return given.ok_or_else(|| id.unwanted("four letters or digits"));
    }
    // A built-in sensor's first character is a capital or a digit.
    const FIRST: &[u8] = b"abcdefghijklmnopqrstuvwxyz";
    const OTHER: &[u8] = b"abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789";
    let mut rest = shape(file) as usize;
    Ok([FIRST, OTHER, OTHER, OTHER].map(|letters| {
        let letter = letters[rest % letters.len()];
        rest /= letters.len();
        letter
    }))
}
