//! The keys of one sensor's configuration: those that every sensor has, and its own.

use pixseq_spec::{Facts, Floor, Hertz, Interval};

use crate::config::FORMAT;
use crate::{Config, Document, Key, Kind, Place, Refusal, Rounding, link, timekeeping};

/// Everything that a configuration of one sensor may say.
#[derive(Clone, Debug)]
pub struct Schema<'a> {
    /// The sensor's facts.
    pub sensor: &'a Facts,
    /// Every key, in the order of a file.
    pub keys: Vec<Key>,
}

impl<'a> Schema<'a> {
    /// The common keys for `sensor`, and `own_keys`. One of those replaces a common key of its name.
    pub fn new(sensor: &'a Facts, own_keys: Vec<Key>) -> Self {
        let modes: Vec<_> = sensor.modes.iter().map(|mode| mode.name.as_str()).collect();
        let (width, height) = (i64::from(sensor.width), i64::from(sensor.height));
        let mut keys = vec![
            Key::new("format", Kind::Integer(1, FORMAT), FORMAT, "Version of the file format"),
            Key::choice("sensor", &[&sensor.name], "The only key that is required"),
            match sensor.fastest_clock {
                Some(most) => Key::new(
                    "clock",
                    Kind::Frequency,
                    most,
                    "The clock of the sequencer and of the sensor",
                ),
                None => Key::new("clock", Kind::Frequency, "100 MHz", "The sequencer's clock"),
            },
            Key::choice("mode", &modes, "How the sensor is operated"),
            Key::new("exposure", Kind::Duration, "20 ms", "Time for which each row collects light")
                .derived("as long as the frame allows"),
            Key::new(
                "frame_period",
                Kind::Duration,
                "200 ms",
                "Time from one frame, or one trigger, to the next",
            )
            .derived("the shortest possible"),
            Key::choice("trigger", &["free", "edge"], "What starts a frame"),
            Key::choice(
                "control",
                &["axi", "fixed"],
                "Whether the settings are AXI4-Lite registers or constants",
            ),
            Key::new("window.x", Kind::Integer(0, width - 1), 0, "First column, counted from zero"),
            Key::new("window.y", Kind::Integer(0, height - 1), 0, "First row, counted from zero"),
            Key::new("window.width", Kind::Integer(1, width), width, "Number of columns")
                .derived("to the edge of the array"),
            Key::new("window.height", Kind::Integer(1, height), height, "Number of rows")
                .derived("to the edge of the array"),
        ];
        let after_trigger = keys.iter().take_while(|key| key.name != "control").count();
        keys.splice(after_trigger..after_trigger, timekeeping::keys());
        keys.extend(sensor.intervals.iter().map(Key::of_interval));
        for own in own_keys {
            match keys.iter_mut().find(|key| key.name == own.name) {
                Some(key) => *key = own,
                None => keys.push(own),
            }
        }
        keys.extend(link::keys());
        // Each table stays where its first key is.
        let table = |key: &Key| key.name.split_once('.').map(|(table, _)| table.to_owned());
        let tables: Vec<_> = keys.iter().map(table).collect();
        keys.sort_by_cached_key(|key| tables.iter().position(|first| *first == table(key)));
        Self { sensor, keys }
    }

    /// Checks the name and the value of each key in `document`.
    pub fn read(&self, document: &Document) -> Result<Config, Refusal> {
        let mut config = Config::new(document, self.keys.clone())?;
        timekeeping::settle(&mut config)?;
        Ok(config)
    }

    /// The clock that `document` asks for, if it suits the sensor, and the place that asks for it.
    pub fn clock(&self, document: &Document) -> Result<(Hertz, Place), Refusal> {
        let config = self.read(document)?;
        Ok((Rounding::new(&config, self.sensor)?.clock, config.place("clock")))
    }
}

impl Key {
    /// The key `timing.*` that sets `interval`.
    pub fn of_interval(interval: &Interval) -> Self {
        let floor = match &interval.floor {
            Floor::Minimum(least) => format!("minimum {least}"),
            Floor::Typical(_) => format!("typical {}", interval.default),
            Floor::Unknown => "assumed".to_owned(),
        };
        let about = format!("{} ({floor}, {})", interval.about, interval.source);
        Self::new(&format!("timing.{}", interval.key), Kind::Duration, interval.default, &about)
    }
}
