//! A sensor's signals and its other connections, as one list of package pins.

use super::{Fact, Kind, Rating};
use crate::{Facts, Pin};

/// One pin of the package.
#[derive(Debug)]
pub struct PackagePin {
    /// Its place on the package, as `15` or `G9`.
    pub number: String,
    /// Its name in the datasheet, with the bit if it is one of a bus.
    pub name: String,
    /// The port at the FPGA, with the bit. `None` if it is no signal.
    pub port: Option<String>,
    /// What it is for.
    pub kind: Kind,
    /// Its voltage or current. For a signal, that of a high.
    pub rating: Option<Rating>,
    /// What it does, and what to connect.
    pub advice: String,
    /// Where the datasheet says so.
    pub source: String,
}

impl Facts {
    /// Every pin of the package, once: the core's outputs, its inputs, the clock, and then the
    /// rest. Empty if no pinout is published.
    pub fn package_pins(&self) -> Vec<PackagePin> {
        let signals = (self.pins.iter().map(|pin| (pin, Kind::Input)))
            .chain(self.answers.iter().map(|pin| (pin, Kind::Output)))
            .chain(self.clock_pin.iter().map(|clock| (&clock.pin, Kind::Input)));
        let mut all: Vec<_> = signals.flat_map(|(pin, kind)| self.bits(pin, kind)).collect();
        for connection in &self.wiring.connections {
            for (name, numbers) in &connection.pins {
                all.extend(numbers.split(' ').map(|number| PackagePin {
                    number: number.to_owned(),
                    name: name.clone(),
                    port: None,
                    kind: connection.kind,
                    rating: connection.rating,
                    advice: connection.advice.text.clone(),
                    source: connection.advice.source.clone(),
                }));
            }
        }
        all
    }

    /// The package pin of each bit of `pin`.
    fn bits(&self, pin: &Pin, kind: Kind) -> Vec<PackagePin> {
        let Some(package) = &self.wiring.package else { return Vec::new() };
        let rating = pin.level.as_ref().map(|level| match kind {
            Kind::Input => Rating::volts(level.least.0, level.typical.0, level.most.0),
            _ => Rating::about_volts(level.typical.0),
        });
        let mut advice = format!("{}.", pin.about);
        let mut sources = vec![package.pin_list.as_str()];
        sources.extend(pin.level.iter().map(|level| &*level.source).filter(|it| !it.is_empty()));
        let notes = self.wiring.signal_notes.iter().filter(|(name, _)| *name == pin.name);
        for (_, Fact { text, source }) in notes {
            advice += &format!(" {text}");
            if !sources.contains(&source.as_str()) {
                sources.push(source);
            }
        }
        let bit = |(bit, number): (usize, &str)| {
            let index = if pin.width > 1 { format!("[{bit}]") } else { String::new() };
            PackagePin {
                number: number.to_owned(),
                name: format!("{}{index}", pin.name),
                port: Some(format!("{}{index}", pin.port)),
                kind,
                rating,
                advice: advice.clone(),
                source: sources.join(", "),
            }
        };
        // A clock may go to several pins.
        let places = pin.package_pins.iter().enumerate();
        places.flat_map(|(at, all)| all.split(' ').map(move |one| (at, one))).map(bit).collect()
    }
}
