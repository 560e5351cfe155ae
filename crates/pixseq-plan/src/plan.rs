//! What the hardware will do, in ticks, and the keys that every sensor has.

use std::collections::BTreeMap;

use pixseq_spec::{Floor, Hertz, Interval, Seconds, Sensor, Ticks, Window};

use crate::config::FORMAT;
use crate::rounding::Rounding;
use crate::{
    Adc, Config, Diagnostic, Document, Frame, Key, Kind, Place, Refusal, RegionPlan, ScanPlan,
};

/// What starts a frame.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Trigger {
    /// Frames follow one another while `run` is high.
    Free,
    /// Each rising edge of `trigger` takes one frame.
    Edge,
    /// Each takes one line of a line sensor's frame.
    Line,
}

/// Where the core's settings live.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Control {
    /// In registers on AXI4-Lite.
    Axi,
    /// In constants.
    Fixed,
}

/// A duration as asked for and as achieved.
#[derive(Clone, Debug)]
pub struct Timing {
    /// The key in the configuration.
    pub key: String,
    /// `None` if the planner chose it.
    pub asked: Option<Seconds>,
    /// What the pins do.
    pub achieved: Ticks,
    /// The datasheet's limit, if it states one.
    pub minimum: Option<Seconds>,
}

/// A checked configuration, rounded to ticks.
#[derive(Clone, Debug)]
pub struct Plan {
    /// The sensor's facts.
    pub sensor: &'static Sensor,
    /// What it was made from.
    pub config: Config,
    /// The sequencer's clock.
    pub clock: Hertz,
    /// One of the sensor's modes.
    pub mode: &'static str,
    /// What starts a frame.
    pub trigger: Trigger,
    /// Where the settings live.
    pub control: Control,
    /// The pixels of a delivered frame, or the whole array if there are regions.
    pub window: Window,
    /// From one row of the window that is read to the next.
    pub row_step: u32,
    /// The window's width is a multiple of this.
    pub column_step: u32,
    /// How a line sensor makes a frame.
    pub scan: Option<ScanPlan>,
    /// The regions that a frame is made of, if it is not a window.
    pub regions: Option<RegionPlan>,
    /// Lines of the pixel stream in a frame.
    pub lines: u32,
    /// Beats in the longest of them.
    pub beats: u32,
    /// Bits in a pixel's code.
    pub bits: u32,
    /// The code for no signal.
    pub black_level: u32,
    /// The rate of the sensor's pixel clock, if it has one that is not the sequencer's.
    pub pixel_rate: Option<Hertz>,
    /// The address and value of each of the sensor's own registers, as the core writes them.
    pub sensor_registers: Vec<(u32, u32)>,
    /// The board's converter, if the sensor is analogue.
    pub adc: Option<Adc>,
    /// Every pulse width and gap.
    pub intervals: Vec<Timing>,
    /// The frame.
    pub frame: Frame,
    /// The value of each setting of the core, by register name.
    pub settings: BTreeMap<&'static str, u64>,
    /// What is allowed but has a cost.
    pub warnings: Vec<Diagnostic>,
}

impl Plan {
    /// The converter of an analogue sensor.
    ///
    /// # Panics
    /// If the sensor is digital.
    pub fn converter(&self) -> &Adc {
        self.adc.as_ref().expect("an analogue sensor has an ADC")
    }

    /// The columns and rows of what the sensor looks at.
    pub fn field_of_view(&self) -> (u32, u32) {
        (
            self.sensor.width,
            if self.scan.is_some() { self.window.height } else { self.sensor.height },
        )
    }

    /// What the key `frame_period` sets: the frame's period, or for a line sensor the line's.
    pub fn pace(&self) -> &Timing {
        self.scan.as_ref().map_or(&self.frame.period, |scan| &scan.line)
    }

    /// Every duration that has a key: the exposures, the pace and the intervals.
    pub fn timings(&self) -> impl Iterator<Item = &Timing> {
        let colours = self.scan.iter().flat_map(|scan| &scan.exposures);
        self.frame.exposure.iter().chain(colours).chain([self.pace()]).chain(&self.intervals)
    }

    /// How far `timing` is above the datasheet's minimum, if there is one.
    pub fn margin(&self, timing: &Timing) -> Option<Seconds> {
        timing.minimum.map(|minimum| self.clock.duration(timing.achieved).beyond(minimum))
    }

    /// The rows of the window that are read.
    pub fn rows(&self) -> impl ExactSizeIterator<Item = u32> + use<> {
        (self.window.y..self.window.y + self.window.height).step_by(self.row_step as usize)
    }

    /// The achieved value of the interval `key`, such as `timing.t1`.
    ///
    /// # Panics
    /// If the sensor has no such interval.
    pub fn interval(&self, key: &str) -> Ticks {
        let timing = self.intervals.iter().find(|timing| timing.key == key);
        timing.unwrap_or_else(|| panic!("`{key}` is not an interval")).achieved
    }
}

/// The part of planning that differs between sensors.
#[derive(Debug)]
pub struct Planner {
    /// The sensor's facts.
    pub sensor: &'static Sensor,
    /// Keys beyond those that every sensor has, or in place of those of the same name.
    pub(crate) own_keys: fn() -> Vec<Key>,
    pub(crate) plan: fn(Config) -> Result<Plan, Refusal>,
}

impl Planner {
    /// Checks `document` and plans it.
    pub fn plan(&self, document: &Document) -> Result<Plan, Refusal> {
        (self.plan)(Config::new(document, self.keys())?)
    }

    /// The clock that `document` asks for, once it is known to suit the sensor, and where it says so.
    pub fn clock(&self, document: &Document) -> Result<(Hertz, Place), Refusal> {
        let config = Config::new(document, self.keys())?;
        Ok((Rounding::new(&config, self.sensor)?.clock, config.place("clock")))
    }

    /// Every key of this sensor's configuration, in the order of a file.
    pub fn keys(&self) -> Vec<Key> {
        let sensor = self.sensor;
        let modes: Vec<_> = sensor.modes.iter().map(|mode| mode.name).collect();
        let (width, height) = (i64::from(sensor.width), i64::from(sensor.height));
        let mut keys = vec![
            Key::new("format", Kind::Integer(1, FORMAT), FORMAT, "Version of the file format"),
            Key::choice("sensor", &[sensor.name], "The only key that is required"),
            match sensor.fastest_clock {
                Some(most) => {
                    Key::new("clock", Kind::Frequency, most, "The clock of sequencer and sensor")
                }
                None => Key::new("clock", Kind::Frequency, "100 MHz", "The sequencer's clock"),
            },
            Key::choice("mode", &modes, "What a frame is"),
            Key::new("exposure", Kind::Duration, "20 ms", "Time for which each row collects light")
                .derived("as long as the frame allows"),
            Key::new(
                "frame_period",
                Kind::Duration,
                "200 ms",
                "From one frame or trigger to the next",
            )
            .derived("the shortest possible"),
            Key::choice("trigger", &["free", "edge"], "What starts a frame"),
            Key::choice("control", &["axi", "fixed"], "Settings in registers or as constants"),
            Key::new("window.x", Kind::Integer(0, width - 1), 0, "First column, from zero"),
            Key::new("window.y", Kind::Integer(0, height - 1), 0, "First row, from zero"),
            Key::new("window.width", Kind::Integer(1, width), width, "Columns")
                .derived("to the edge of the array"),
            Key::new("window.height", Kind::Integer(1, height), height, "Rows")
                .derived("to the edge of the array"),
        ];
        keys.extend(sensor.intervals.iter().map(Key::of_interval));
        for own in (self.own_keys)() {
            match keys.iter_mut().find(|key| key.name == own.name) {
                Some(key) => *key = own,
                None => keys.push(own),
            }
        }
        // Each table stays where its first key is.
        let table = |key: &Key| key.name.split_once('.').map(|(table, _)| table.to_owned());
        let tables: Vec<_> = keys.iter().map(table).collect();
        keys.sort_by_cached_key(|key| tables.iter().position(|first| *first == table(key)));
        keys
    }
}

impl Key {
    pub(crate) fn of_interval(interval: &Interval) -> Self {
        let floor = match interval.floor {
            Floor::Minimum(least) => format!("minimum {least}"),
            Floor::Typical(_) => format!("typical {}", interval.default),
            Floor::Unknown => "assumed".to_owned(),
        };
        let about = format!("{} ({floor}, {})", interval.about, interval.source);
        Self::new(&format!("timing.{}", interval.key), Kind::Duration, interval.default, &about)
    }
}

impl Config {
    pub(crate) fn trigger(&self) -> Trigger {
        [Trigger::Free, Trigger::Edge, Trigger::Line][self.choice("trigger").0]
    }

    pub(crate) fn control(&self) -> Control {
        [Control::Axi, Control::Fixed][self.choice("control").0]
    }
}
