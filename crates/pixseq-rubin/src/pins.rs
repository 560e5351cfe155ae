//! The description's pins, and the clock that each follows.

use pixseq_described::names::is_free_port;
use pixseq_plan::{Diagnostic, Place, Severity, suggest};
use pixseq_spec::Facts;

use crate::names::Space;
use crate::syntax::{File, Function, Slice};
use crate::{Join, Result};

pub(crate) struct Pin<'a> {
    pub port: String,
    /// Its name in rules, unless it is the sensor's, and so declared already.
    pub own_name: Option<String>,
    /// Without one, it stays at one level.
    pub clock: Option<&'a str>,
    /// It is high while that clock is low, or always.
    pub is_inverted: bool,
}

impl Pin<'_> {
    /// Its level in a `slice` of `function`.
    pub fn level(&self, function: &Function<'_>, slice: &Slice<'_>) -> bool {
        self.clock.is_some_and(|clock| function.level(slice, clock)) != self.is_inverted
    }
}

/// The sensor's pins, and then a pin for each clock that drives none of those.
pub(crate) fn connect<'a>(
    file: &File<'a>,
    join: Option<&Join<'_>>,
    warnings: &mut Vec<Diagnostic>,
) -> Result<Vec<Pin<'a>>> {
    let mut pins = join.map_or(Ok(Vec::new()), |join| of_sensor(file, join, warnings))?;
    let known = join.iter().flat_map(|join| &join.sensor.pins);
    let mut names =
        Space::new(known.flat_map(|pin| [&*pin.port, &pin.name]).chain(["adc_convert"]));
    for clock in file.clocks.names() {
        if pins.iter().all(|pin| pin.clock != Some(clock)) {
            let words = Vec::from_iter(clock.split('_').filter(|word| !word.is_empty()));
            let name = names.take(&words.join("_"), "clock");
            let port = match name.to_lowercase().replace("__", "_") {
                port if is_free_port(&port) => port,
                port => names.take(&format!("ccd_{}", port.trim_end_matches('_')), "clock"),
            };
            pins.push(Pin { port, own_name: Some(name), clock: Some(clock), is_inverted: false });
        }
    }
    Ok(pins)
}

/// The position of the sensor's pin that is called `word`.
fn find_pin(sensor: &Facts, word: &str) -> Option<usize> {
    let mut pins = sensor.pins.iter();
    pins.position(|pin| [&pin.port, &pin.name].iter().any(|name| name.eq_ignore_ascii_case(word)))
}

/// The clock that a flag at `place` calls `word`. An exact match comes first.
pub(crate) fn find_clock<'a>(file: &File<'a>, word: &str, place: &Place) -> Result<&'a str> {
    let exact = file.clocks.names().find(|clock| *clock == word);
    exact.or_else(|| file.clocks.names().find(|it| it.eq_ignore_ascii_case(word))).ok_or_else(
        || {
            let message = format!("{word:?} is not in [clocks] of {}", file.source.name);
            Diagnostic::unreadable(place.clone(), message, suggest(word, file.clocks.names()))
        },
    )
}

fn of_sensor<'a>(
    file: &File<'a>,
    join: &Join<'_>,
    warnings: &mut Vec<Diagnostic>,
) -> Result<Vec<Pin<'a>>> {
    let sensor = join.sensor;
    let mut drivers: Vec<Option<(Option<&str>, bool)>> = vec![None; sensor.pins.len()];
    for pair in join.map {
        let place = Place::Named(format!("--map {}", pair.escape_debug()));
        let error = |message, fix| Diagnostic::unreadable(place.clone(), message, fix);
        let (from, to) = pair.split_once('=').ok_or_else(|| {
            error("there is no `=`".to_owned(), "write CLOCK=PIN, such as S1=r1".to_owned())
        })?;
        let pin = find_pin(sensor, to.trim()).ok_or_else(|| {
            let fix = suggest(to, sensor.pins.iter().map(|pin| &*pin.port));
            error(format!("{to:?} is not a pin of {}", sensor.name), fix)
        })?;
        let driver = match (from.trim(), from.trim().strip_prefix('!')) {
            (level @ ("0" | "1"), _) => (None, level == "1"),
            (_, Some(clock)) => (Some(find_clock(file, clock, &place)?), true),
            (clock, None) => (Some(find_clock(file, clock, &place)?), false),
        };
        if drivers[pin].replace(driver).is_some() {
            let message = format!("`{}` is mapped twice", sensor.pins[pin].port);
            return Err(error(message, "give each pin one clock".to_owned()));
        }
    }
    let mapped = Vec::from_iter(drivers.iter().flatten().filter_map(|driver| driver.0));
    for clock in file.clocks.names().filter(|clock| !mapped.contains(clock)) {
        if let Some(pin) = find_pin(sensor, clock) {
            drivers[pin].get_or_insert((Some(clock), false));
        }
    }

    let left = sensor.pins.iter().zip(&drivers).filter(|it| it.1.is_none());
    let left = Vec::from_iter(left.map(|(pin, _)| &*pin.port));
    if let Some(first) = left.first() {
        let message = format!("no clock drives these pins, which stay idle: {}", left.join(", "));
        let fix =
            format!("add --map CLOCK={first}, or --map 0={first} or 1={first} for a fixed level");
        warnings.push(Diagnostic { severity: Severity::Warning, ..file.source.lack(message, fix) });
    }
    let pins = sensor.pins.iter().zip(drivers).map(|(pin, driver)| {
        let (clock, is_inverted) = driver.unwrap_or((None, pin.idle_value() != 0));
        Pin { port: pin.port.clone(), own_name: None, clock, is_inverted }
    });
    Ok(pins.collect())
}
