//! Plans for the Teledyne e2v CIS115 (datasheet A1A-785580 version 3).

mod row;
mod thermometer;

use std::collections::BTreeMap;

use pixseq_spec::Window;
use pixseq_spec::sensors::cis115::{OUTPUT_SETTLING, SENSOR, TEST_ADDRESSES};

use crate::adc::Pixel;
use crate::rounding::{Digitiser, Rounding, column_settings};
use crate::{Adc, Config, Key, Kind, Plan, Planner, Refusal, frame};
use row::Row;
pub use thermometer::Thermometer;

/// Width of the registers for Table 4's intervals.
pub const INTERVAL_BITS: usize = 16;
/// Width of the registers for `t_enable` and `t_start`.
pub const WAIT_BITS: usize = 20;

/// The CIS115's planner.
pub static PLANNER: Planner = Planner { sensor: &SENSOR, own_keys, plan };

/// What the pins do in a row. The mode and the test address choose among four sequences.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sequence {
    /// Figure 6: reset level, transfer, signal level, columns.
    Image,
    /// As `Image`, with a second reset to a new VREFR in place of the transfer.
    Stepped,
    /// As `Stepped`, with RST high throughout: the column-buffer test row drives the columns only
    /// through its reset transistors.
    ColumnBuffers,
    /// An address is held for `t_start` and then converted.
    Held,
}

impl Sequence {
    /// The sequence that `config` asks for.
    pub fn of(config: &Config) -> Self {
        match (config.choice("mode").1, config.choice("test.address").1) {
            ("rolling", _) => Self::Image,
            ("transfer", _) => Self::Stepped,
            ("test", "column_buffers") => Self::ColumnBuffers,
            _ => Self::Held,
        }
    }
}

fn own_keys() -> Vec<Key> {
    let mut keys = Adc::keys("3.2768 V");
    keys.extend([
        Key::choice("test.address", &TEST_ADDRESSES, "The Table 8 address for mode \"test\""),
        Key::new(
            "model.temperature",
            Kind::Integer(-55, 60),
            20,
            "Simulation only: the die's temperature in Celsius",
        ),
        Key::new(
            "model.vrefr_step",
            Kind::Voltage,
            "500 mV",
            "Simulation only: how far vrefr_sel lowers VREFR",
        ),
        Key::new("model.atest2", Kind::Voltage, "1 V", "Simulation only: the level on ATEST2"),
    ]);
    keys
}

fn plan(config: Config) -> Result<Plan, Refusal> {
    let mode = config.choice("mode").1;
    let mut rounding = Rounding::new(&config, &SENSOR)?;
    let mut settings = BTreeMap::new();
    for interval in SENSOR.intervals {
        let is_wait = matches!(interval.key, "t_enable" | "t_start");
        let bits = if is_wait { WAIT_BITS } else { INTERVAL_BITS };
        settings.insert(interval.key, rounding.interval(interval, bits).0);
    }
    let window = match (mode, rounding.window()) {
        ("temperature", _) => Window { x: 0, y: 0, width: 1, height: 1 },
        ("test", window) => Window { y: 0, height: 1, ..window },
        (_, window) => window,
    };
    rounding.checkpoint()?;

    let t_data = rounding.timing("timing.t_data").achieved;
    let adc =
        Adc::plan(&mut rounding, Pixel::addressed(t_data, OUTPUT_SETTLING), mode == "temperature");
    rounding.checkpoint()?;
    if mode == "temperature" {
        Thermometer(&adc).check(&mut rounding);
    }

    let row = Row::new(Sequence::of(&config), &settings, window, &adc);
    if row.sequence != Sequence::Held {
        rounding.timing("timing.t8").achieved = row.after_sel;
    }
    let (frame, interleave) = frame::plan(&mut rounding, &row.readout(window.height))?;

    settings.insert("test_address", config.choice("test.address").0 as u64);
    settings.extend(column_settings(window));
    Ok(rounding.finish(window, Digitiser::Board(adc), frame, interleave, settings))
}
