//! What the hardware will do, in ticks.

use std::collections::BTreeMap;
use std::sync::Arc;

use pixseq_spec::{Facts, Hertz, Seconds, Ticks, Window};

use crate::timekeeping::Timekeeping;
use crate::{Adc, Config, Diagnostic, Frame, Missing};

/// What starts a frame.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Trigger {
    /// Frames follow one another while `run` is high.
    Free,
    /// Each pulse on `trigger` takes one frame.
    Edge,
    /// Each pulse on `trigger` takes one line of a line sensor's frame.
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

/// The contents of a memory in the core, which a host loads word by word.
///
/// A core with tables has the commands `table_begin` and `table_done`, which go before and after
/// the words of all its tables, and the flag `table_staged`, which says that they have been taken.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Table {
    /// Its name in JSON. The key that sizes its memory is `table.<name>`.
    pub name: String,
    /// The register that takes each word in turn.
    pub queue: String,
    /// The register that tells how many words the memory holds.
    pub capacity: String,
    /// In the order of loading.
    pub words: Vec<u32>,
}

/// What a frame gives.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Yield {
    /// A pulse of `frame_start`, and pixels.
    Picture,
    /// Only that pulse, as a flush does.
    FrameStart,
    /// Neither, since it has lines but the settings skip them all.
    Nothing,
}

/// The waits for a trigger within a frame. A real host decides how long they last, so a plan and a
/// simulation stand in for one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Waits {
    /// From `ready` rising until the trigger comes.
    pub step_after: Ticks,
    /// How many a frame from rest has.
    pub count: u64,
}

/// The quadrature encoder of a line sensor's core.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Encoder {
    /// Its counts from one line to the next. Each edge of either channel is a count.
    pub divider: u32,
    /// The scan's direction is the one in which `encoder_b` leads.
    pub is_reversed: bool,
}

/// A checked configuration, rounded to ticks.
#[derive(Clone, Debug)]
pub struct Plan {
    /// The sensor's facts.
    pub sensor: Arc<Facts>,
    /// What it was made from.
    pub config: Config,
    /// The sequencer's clock.
    pub clock: Hertz,
    /// One of the sensor's modes.
    pub mode: String,
    /// What starts a frame.
    pub trigger: Trigger,
    /// Its trigger input, sync line and time stamps.
    pub timekeeping: Timekeeping,
    /// What calls for lines in place of `trigger`, if the core has that.
    pub encoder: Option<Encoder>,
    /// Where the settings live.
    pub control: Control,
    /// The pixels of a delivered frame, or the whole array if a frame is made of cut-outs.
    pub window: Window,
    /// From one row of the window that is read to the next.
    pub row_step: u32,
    /// The window's width is a multiple of this.
    pub column_step: u32,
    /// The columns and rows of the scene that the sensor looks at.
    pub field_of_view: (u32, u32),
    /// Planes in a picture: one, or three for red, green and blue.
    pub planes: u32,
    /// From one line to the next, for a sensor whose `frame_period` key sets that.
    pub line_period: Option<Timing>,
    /// The exposure of each plane, if they have keys of their own.
    pub plane_exposures: Vec<Timing>,
    /// The words that a host loads into the core's memories. Most sensors have none.
    pub tables: Vec<Table>,
    /// Lines of the pixel stream in a frame.
    pub lines: u32,
    /// Stream transfers (beats) in the longest line.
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
    /// What shows of a frame at the core's outputs.
    pub yields: Yield,
    /// `None` unless the mode can wait for a trigger within a frame.
    pub waits: Option<Waits>,
    /// The value of each setting of the core, by register name.
    pub settings: BTreeMap<String, u64>,
    /// What is allowed but has a cost.
    pub warnings: Vec<Diagnostic>,
}

impl Plan {
    /// The converter of an analogue sensor.
    pub fn converter(&self) -> Result<&Adc, Missing> {
        self.adc.as_ref().ok_or_else(|| Missing::new("table", "adc"))
    }

    /// What the key `frame_period` sets: the frame's period, or for a line sensor the line's.
    pub fn pace(&self) -> &Timing {
        self.line_period.as_ref().unwrap_or(&self.frame.period)
    }

    /// The level of `trigger` between pulses, and the length of a pulse that takes a frame as
    /// planned.
    pub fn trigger_pulse(&self) -> (bool, Ticks) {
        let Some(shaping) = self.timekeeping.shaping else { return (false, Ticks(1)) };
        let exposure = self.frame.exposure.as_ref().filter(|_| shaping.is_level);
        (shaping.is_falling, exposure.map_or(shaping.width, |exposure| exposure.achieved))
    }

    /// Every duration that has a key: the exposures, the pace and the intervals.
    pub fn timings(&self) -> impl Iterator<Item = &Timing> {
        self.frame
            .exposure
            .iter()
            .chain(&self.plane_exposures)
            .chain([self.pace()])
            .chain(&self.intervals)
    }

    /// How far `timing` is above the datasheet's minimum, if there is one.
    pub fn margin(&self, timing: &Timing) -> Option<Seconds> {
        timing.minimum.map(|minimum| self.clock.duration(timing.achieved).beyond(minimum))
    }

    /// If the key of `timing` is a rate, of which `timing` is the period: as rates, what was asked,
    /// what is achieved, the datasheet's limit and the margin to it. Each is empty if there is none.
    pub fn as_rates(&self, timing: &Timing) -> Option<[String; 4]> {
        self.config.is_frequency(&timing.key).ok().filter(|is_rate| *is_rate)?;
        let rate = |period: Seconds| period.as_f64().recip();
        let words = |rate: f64| match rate.round() as u64 {
            0 => "0 Hz".to_owned(),
            hertz => Hertz::hz(hertz).to_string(),
        };
        let (achieved, most) =
            (rate(self.clock.duration(timing.achieved)), timing.minimum.map(rate));
        let cells = [
            timing.asked.map(rate).map(words),
            Some(words(achieved)),
            most.map(|most| format!("max. {}", words(most))),
            most.map(|most| words(most - achieved)),
        ];
        Some(cells.map(Option::unwrap_or_default))
    }

    /// The rows of the window that are read.
    pub fn rows(&self) -> impl ExactSizeIterator<Item = u32> + use<> {
        (self.window.y..self.window.y + self.window.height).step_by(self.row_step as usize)
    }

    /// The achieved value of the interval `key`, such as `timing.t1`.
    pub fn interval(&self, key: &str) -> Result<Ticks, Missing> {
        let timing = self.intervals.iter().find(|timing| timing.key == key);
        timing.map(|timing| timing.achieved).ok_or_else(|| Missing::new("interval", key))
    }

    /// The words of the table `name`.
    pub fn table(&self, name: &str) -> Result<&[u32], Missing> {
        let table = self.tables.iter().find(|table| table.name == name);
        table.map(|table| &table.words[..]).ok_or_else(|| Missing::new("table", name))
    }

    /// The CRC-32 of all tables' words, each as four bytes with the lowest first. It is 0 if there
    /// are none.
    pub fn table_checksum(&self) -> u32 {
        let words = self.tables.iter().flat_map(|table| &table.words);
        crc32fast::hash(&Vec::from_iter(words.flat_map(|word| word.to_le_bytes())))
    }

    /// The planned value of the core's setting `name`.
    pub fn setting(&self, name: &str) -> Result<u64, Missing> {
        self.settings.get(name).copied().ok_or_else(|| Missing::new("setting", name))
    }
}

impl Config {
    /// What starts a frame.
    pub fn trigger(&self) -> Result<Trigger, Missing> {
        Ok(match self.choice("trigger")?.1 {
            "edge" | "level" => Trigger::Edge,
            "line" => Trigger::Line,
            _ => Trigger::Free,
        })
    }

    /// Where the core's settings live.
    pub fn control(&self) -> Result<Control, Missing> {
        Ok(if self.is("control", "fixed")? { Control::Fixed } else { Control::Axi })
    }
}
