//! Joins signals to header pins, and refuses what would not work or would do harm.

use std::collections::BTreeMap;

use pixseq_plan::{Diagnostic, Refusal, suggest};
use pixseq_spec::Volts;

use crate::Board;
use crate::board::{Driver, DriverTiming, HeaderPin, PinMap, Text};
use crate::fpga::Standard;
use crate::signals::{ADC_DATA, Cell, Signal};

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
    signals: &[Signal],
    fixtures: &[Fixture],
) -> Result<Vec<Net>, Refusal> {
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

/// True if `entry` names the bit `name` of `signal`, or all of it.
fn names_bit(entry: &Text, signal: &Signal, name: &str) -> bool {
    entry.is(&signal.port) || entry.is(name)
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
        for (index, (port, _)) in map.pins.iter().enumerate() {
            if map.receiver.iter().any(|own| port.is(&own.top_port())) {
                self.refuse(|| {
                    port.unreadable("has its pins under `receiver`", "remove this line")
                });
            } else if !ports().any(|known| port.is(known)) {
                self.refuse(|| {
                    port.unreadable("is not a port of this sensor", suggest(port, ports()))
                });
            } else if map.pins[..index].iter().any(|(earlier, _)| earlier.is(port)) {
                self.refuse(|| port.unreadable("is given twice", "remove one of the two"));
            }
        }
        for entry in map.invert.iter().chain(map.drivers.iter().flat_map(|driver| &driver.ports)) {
            let has = |signal: &Signal| {
                (0..signal.width).any(|bit| names_bit(entry, signal, &bit_name(signal, bit)))
            };
            if !signals.iter().any(has) {
                self.refuse(|| {
                    entry.unreadable(
                        "is not a port of this sensor, or a bit of one",
                        suggest(entry, ports()),
                    )
                });
            }
        }
        for pin in &map.allow_shared {
            self.header(pin);
        }
    }

    fn completeness(&mut self, signals: &[Signal]) {
        let map = self.map;
        let lacks = |signal: &&Signal| {
            signal.is_required && !map.pins.iter().any(|(port, _)| port.is(&signal.port))
        };
        let missing: Vec<_> = signals.iter().filter(lacks).collect();
        if !missing.is_empty() {
            let names: Vec<_> = missing.iter().map(|signal| signal.port.as_str()).collect();
            let needed: usize = missing.iter().map(|signal| signal.width).sum();
            let is_free =
                |pin: &&HeaderPin| pin.shared.is_none() && !self.users.contains_key(&pin.ball);
            let free = self.headers.iter().filter(is_free).count();
            let message = format!("the pin map has too few pins: none for {}", names.join(", "));
            let fix = format!("add them: that takes {needed} more, and the board has {free} free");
            self.refuse(|| map.sensor.limit(message, fix));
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
            None => map
                .pins
                .iter()
                .find(|(port, _)| port.is(&signal.port))
                .map(|(port, pins)| (port, pins))?,
        };
        // A pin map may list more ADC data pins than the configured ADC has bits.
        let may_be_wider = signal.port.starts_with(ADC_DATA);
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
            && !map.allow_shared.iter().any(|allowed| allowed.is(&header.name))
        {
            let message = format!("{name} is on {}, which is shared with: {other}", header.name);
            let fix = format!(
                "use another pin, or see to that and add \"{}\" to allow_shared",
                header.name
            );
            self.refuse(|| pin.limit(message, fix));
        }
        let inversion = map.invert.iter().find(|entry| names_bit(entry, signal, &name));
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
        let mut drivers = map.drivers.iter().filter(drives);
        let (driver, second) = (drivers.next(), drivers.next());
        if let Some(second) = second {
            self.refuse(|| {
                second.part.limit(format!("{name} has a driver already"), "give each port one")
            });
        }
        let wire = Wire { name, header, driver: driver.cloned(), is_inverted: inversion.is_some() };
        if let Some((message, fix)) = voltage_problem(signal, &wire, &map.sensor) {
            self.refuse(|| driver.map_or(pin, |driver| &driver.part).limit(message, fix));
        }
        Some(wire)
    }
}

/// What is wrong with the level on `wire`, and how to mend it.
fn voltage_problem(signal: &Signal, wire: &Wire, sensor: &str) -> Option<(String, String)> {
    let ((pin, level), Wire { name, header, .. }) = (signal.at_sensor()?, wire);
    let sensors_range =
        (level.least, level.most, format!("the sensor's {} ({})", pin.name, level.source));
    let (high, source, (least, most, sink)) = match &wire.driver {
        Some(driver) => (driver.level, format!("the driver of {name}"), sensors_range),
        None if signal.is_input() => {
            let bank = Standard::at(header.voltage);
            let sink = format!("{}, in a bank at {}", header.name, bank.supply);
            (
                level.typical,
                format!("the sensor's {name}"),
                (bank.least_high, Volts(bank.supply.0 + 0.3), sink),
            )
        }
        None => (header.voltage, format!("{name} on {}", header.name), sensors_range),
    };
    let (harm, limit) = match () {
        () if high > most => ("over-drive", format!("takes {most} at most")),
        () if high < least => ("under-drive", format!("needs {least} or more")),
        () => return None,
    };
    let fix = format!(
        "fit a level shifter or driver, and declare it under [[sensors.{sensor}.drivers]] with level = \"{}\"",
        level.typical
    );
    Some((format!("{source} is {high}, and would {harm} {sink}, which {limit}"), fix))
}
