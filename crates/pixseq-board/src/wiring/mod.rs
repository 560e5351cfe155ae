//! Joins signals to header pins, and refuses what would not work or would do harm.

mod levels;

use std::collections::BTreeMap;

use pixseq_plan::{Diagnostic, Refusal, suggest};
use pixseq_spec::AdcFacts;

use crate::Board;
use crate::board::{Driver, DriverTiming, HeaderPin, PinMap, Text};
use crate::signals::{Cell, Join, OPTIONS, Signal};
pub(crate) use levels::needs_driver;

/// A signal that has pins.
pub(crate) struct Net {
    pub signal: Signal,
    /// From bit 0.
    pub wires: Vec<Wire>,
}

/// One bit of a [`Net`].
pub(crate) struct Wire {
    /// The port, with its bit if it has several.
    pub name: String,
    pub header: HeaderPin,
    pub driver: Option<Driver>,
    pub is_inverted: bool,
}

impl Wire {
    pub fn timing(&self) -> DriverTiming {
        self.driver.as_ref().map_or(DriverTiming::WIRE, |driver| driver.timing)
    }
}

/// One of the board's own parts that the top level uses.
pub(crate) struct Fixture {
    pub port: String,
    pub pin: Text,
    pub is_input: bool,
}

/// The most errors that are reported. More would only bury the first.
const MOST_ERRORS: usize = 20;

struct Checker<'a> {
    map: &'a PinMap,
    headers: Vec<HeaderPin>,
    /// What is on each of the FPGA's pins so far.
    users: BTreeMap<String, String>,
    errors: Vec<Diagnostic>,
}

/// The nets of `map`, in the order of `signals`.
pub(crate) fn wire(
    board: &Board,
    map: &PinMap,
    adc: Option<&AdcFacts>,
    signals: &[Signal],
    fixtures: &[Fixture],
) -> Result<Vec<Net>, Refusal> {
    has_adc(board, map, adc, signals)?;
    let mut checker =
        Checker { map, headers: board.header_pins(), users: BTreeMap::new(), errors: Vec::new() };
    for fixture in fixtures {
        checker.claim(&fixture.pin, &fixture.pin.to_ascii_uppercase(), &fixture.port);
    }
    checker.names(signals);
    let nets: Vec<_> = signals.iter().filter_map(|signal| checker.net(signal)).collect();
    checker.completeness(signals);
    Refusal::unless_empty(checker.errors)?;
    Ok(nets)
}

/// The signals that the ADC cannot do without.
fn needed_by_adc(signals: &[Signal]) -> impl Iterator<Item = &Signal> {
    signals.iter().filter(|signal| signal.adc.is_some() && signal.is_required)
}

/// Whether `map` has no table for the ADC among `signals`, and lacks its ports.
pub(crate) fn lacks_adc(map: &PinMap, signals: &[Signal]) -> bool {
    map.chosen_adc.is_none() && needed_by_adc(signals).any(|it| map.pinout.port(&it.port).is_none())
}

/// Refuses a map that [lacks](lacks_adc) `adc`. Such a map is for another ADC, so its other faults
/// are not worth listing.
fn has_adc(
    board: &Board,
    map: &PinMap,
    adc: Option<&AdcFacts>,
    signals: &[Signal],
) -> Result<(), Diagnostic> {
    let Some(AdcFacts { name: part, .. }) = adc.filter(|_| lacks_adc(map, signals)) else {
        return Ok(());
    };
    let sensor = &map.pinout.name;
    let others = match map.parts().join(", ") {
        parts if parts.is_empty() => "no ADC".to_owned(),
        parts => parts,
    };
    let message = format!(
        "the {}'s pin map for the {} lacks pins for adc.part = \"{part}\"; it is written for {others}",
        board.name, &**sensor
    );
    let ports = needed_by_adc(signals).map(Signal::listed);
    let fix = format!(
        "in a board file, write [sensors.{}.adcs.{part}.pins] with {}; `pixseq boards BOARD --propose CONFIG` does that",
        &**sensor,
        ports.collect::<Vec<_>>().join(", ")
    );
    Err(sensor.limit(message, fix))
}

/// True if `entry` names the bit `name` of `signal`, or all of it.
fn names_bit(entry: &Text, signal: &Signal, name: &str) -> bool {
    entry.is(&signal.port) || entry.is(name)
}

fn is_option(port: &Text) -> bool {
    OPTIONS.iter().any(|option| port.is(option.0))
}

fn bit_name(signal: &Signal, bit: usize) -> String {
    if signal.width == 1 { signal.port.clone() } else { format!("{}[{bit}]", signal.port) }
}

impl Checker<'_> {
    fn refuse(&mut self, error: impl FnOnce() -> Diagnostic) {
        if self.errors.len() < MOST_ERRORS {
            self.errors.push(error());
        }
    }

    fn claim(&mut self, at: &Text, ball: &str, user: &str) {
        if let Some(first) = self.users.insert(ball.to_owned(), user.to_owned()) {
            let message =
                format!("{user} is on {}, the FPGA's pin {ball}, which {first} is on too", &**at);
            self.refuse(|| at.limit(message, "give each signal a pin of its own"));
        }
    }

    /// Every port and pin that the map mentions must exist.
    fn names(&mut self, signals: &[Signal]) {
        let (map, ports) = (self.map, || signals.iter().map(|signal| signal.port.as_str()));
        let real_adc = signals.iter().find_map(|signal| signal.at_chip().and(signal.adc.as_ref()));
        let or_adc = real_adc.map(|adc| format!(" or the {adc}")).unwrap_or_default();
        let link = signals.iter().find(|signal| signal.is_for_link());
        let or_link = link.map(|signal| format!(" or the {}", signal.chip())).unwrap_or_default();
        let unknown = format!("is not a port of this sensor{or_adc}{or_link}");
        for (index, (port, _)) in map.pinout.pins.iter().enumerate() {
            if map.receiver.iter().any(|own| port.is(&own.top_port())) {
                self.refuse(|| {
                    port.unreadable("has its pins under `receiver`", "remove this line")
                });
            } else if !ports().any(|known| port.is(known)) && !is_option(port) {
                self.refuse(|| port.unreadable(&unknown, suggest(port, ports())));
            } else if map.pinout.pins[..index].iter().any(|(earlier, _)| earlier.is(port)) {
                self.refuse(|| port.unreadable("is given twice", "remove one of the two"));
            }
        }
        for entry in map
            .pinout
            .invert
            .iter()
            .chain(map.pinout.drivers.iter().flat_map(|driver| &driver.ports))
        {
            let has = |signal: &Signal| {
                (0..signal.width).any(|bit| names_bit(entry, signal, &bit_name(signal, bit)))
            };
            if !signals.iter().any(has) && !is_option(entry) {
                self.refuse(|| {
                    entry
                        .unreadable(&format!("{unknown}, or a bit of one"), suggest(entry, ports()))
                });
            }
        }
        for pin in &map.pinout.allow_shared {
            self.header(pin);
        }
    }

    fn completeness(&mut self, signals: &[Signal]) {
        let map = self.map;
        let lacks =
            |signal: &&Signal| signal.is_required && map.pinout.port(&signal.port).is_none();
        let missing: Vec<_> = signals.iter().filter(lacks).collect();
        if !missing.is_empty() {
            let names: Vec<_> = missing.iter().map(|signal| signal.port.as_str()).collect();
            let needed: usize = missing.iter().map(|signal| signal.width).sum();
            let is_free =
                |pin: &&HeaderPin| pin.shared.is_none() && !self.users.contains_key(&pin.ball);
            let free = self.headers.iter().filter(is_free).count();
            let message = format!("the pin map has too few pins: none for {}", names.join(", "));
            let fix = format!("add them: that takes {needed} more, and the board has {free} free");
            let adc_table = map.chosen_adc.as_ref().and_then(|part| map.adcs.get(part));
            let table = adc_table.filter(|_| missing.iter().all(|signal| signal.adc.is_some()));
            self.refuse(|| table.unwrap_or(&map.pinout).name.limit(message, fix));
        }
    }

    fn header(&mut self, pin: &Text) -> Option<HeaderPin> {
        let found = self.headers.iter().find(|header| pin.is(&header.name)).cloned();
        if found.is_none() && self.errors.len() < MOST_ERRORS {
            let connector = pin.split('.').next().unwrap_or_default().to_ascii_uppercase();
            let mut parts: Vec<_> =
                self.headers.iter().filter_map(|header| header.name.split_once('.')).collect();
            let own: Vec<_> =
                parts.iter().filter(|part| part.0 == connector).map(|part| part.1).collect();
            parts.dedup_by_key(|part| part.0);
            let fix = if own.is_empty() {
                let connectors: Vec<_> = parts.iter().map(|part| part.0).collect();
                format!("write CONNECTOR.PIN, with one of: {}", connectors.join(", "))
            } else {
                format!("the pins of {connector} that reach the FPGA are: {}", own.join(", "))
            };
            self.errors.push(pin.unreadable("is not a pin of this board", fix));
        }
        found
    }

    fn net(&mut self, signal: &Signal) -> Option<Net> {
        let map = self.map;
        let (port, pins) = match map.receiver.iter().find(|own| own.top_port() == signal.port) {
            Some(own) => (&own.name, &own.pins),
            None => map.pinout.port(&signal.port).map(|(port, pins)| (port, pins))?,
        };
        let may_be_wider = matches!(signal.join, Join::Lane { is_code: true, .. });
        if pins.len() < signal.width || (pins.len() > signal.width && !may_be_wider) {
            let few = if pins.len() < signal.width { "few" } else { "many" };
            let message = format!(
                "{} has too {few} pins: {}, for {} bits",
                signal.port,
                pins.len(),
                signal.width
            );
            self.refuse(|| port.limit(message, format!("list {}, from bit 0", signal.width)));
            return None;
        }
        let bits = pins.iter().take(signal.width).enumerate();
        let wires =
            bits.filter_map(|(bit, pin)| self.bit(signal, bit_name(signal, bit), pin)).collect();
        Some(Net { signal: signal.clone(), wires })
    }

    fn bit(&mut self, signal: &Signal, name: String, pin: &Text) -> Option<Wire> {
        let (map, header) = (self.map, self.header(pin)?);
        self.claim(pin, &header.ball, &name);
        if let Some(other) = &header.shared
            && !map.pinout.allow_shared.iter().any(|allowed| allowed.is(&header.name))
        {
            let message = format!("{name} is on {}, which is shared with: {other}", header.name);
            let fix = format!(
                "use another pin, or see to that and add \"{}\" to allow_shared",
                header.name
            );
            self.refuse(|| pin.limit(message, fix));
        }
        let inversion = map.pinout.invert.iter().find(|entry| names_bit(entry, signal, &name));
        if let (Some(entry), Cell::Clock) = (inversion, signal.cell) {
            let message = format!(
                "{name} cannot be inverted: its cell starts low, so the sensor would see a high without power"
            );
            self.refuse(|| entry.limit(message, "use a buffer that does not invert"));
        }
        if let (Some(entry), Cell::Receiver(_)) = (inversion, signal.cell) {
            let message = format!("{name} cannot be inverted: it has no cell in the top level");
            self.refuse(|| entry.limit(message, "invert it in the receiver"));
        }
        let drives =
            |driver: &&Driver| driver.ports.iter().any(|entry| names_bit(entry, signal, &name));
        let mut drivers = map.pinout.drivers.iter().filter(drives);
        let (driver, second) = (drivers.next(), drivers.next());
        if let Some(second) = second {
            self.refuse(|| {
                second.part.limit(format!("{name} has a driver already"), "give each port one")
            });
        }
        let obstacle = driver.map(|driver| (&driver.part, "pass a driver"));
        let obstacle = obstacle.or(inversion.map(|entry| (entry, "be inverted")));
        let objection = match signal.cell {
            Cell::Bidirectional => Some((
                "drives it too, to read its registers back",
                "set adc.read_back = \"off\", or use a plain wire",
            )),
            Cell::Link(_) => Some(("leaves no time for that", "use a plain wire")),
            _ => None,
        };
        if let (Some((entry, what)), Some((reason, fix))) = (obstacle, objection) {
            let message = format!("{name} cannot {what}: the {} {reason}", signal.chip());
            self.refuse(|| entry.limit(message, fix));
        }
        let wire = Wire { name, header, driver: driver.cloned(), is_inverted: inversion.is_some() };
        if let Some((message, fix)) = levels::problem(signal, &wire, map) {
            self.refuse(|| driver.map_or(pin, |driver| &driver.part).limit(message, fix));
        }
        Some(wire)
    }
}
