//! Plans for the Teledyne e2v CIS115 (datasheet A1A-785580 version 3).

mod row;
mod thermometer;

use std::collections::BTreeMap;

use pixseq_adc::Pixel;
use pixseq_plan::timekeeping::level_trigger_key;
use pixseq_plan::{Config, Key, Kind, Missing, Plan, Refusal, frame};
use pixseq_plan::{Digitiser, Rounding, column_settings};
use pixseq_spec::Window;

use crate::facts::{FACTS, OUTPUT_SETTLING, TEST_ADDRESSES};
use row::{Intervals, Row};
pub use thermometer::Thermometer;

/// Width of the registers for Table 4's intervals.
pub const INTERVAL_BITS: usize = 16;
/// Width of the registers for `t_enable` and `t_start`.
pub const WAIT_BITS: usize = 20;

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
    pub fn of(config: &Config) -> Result<Self, Missing> {
        Ok(match (config.choice("mode")?.1, config.choice("test.address")?.1) {
            ("rolling", _) => Self::Image,
            ("transfer", _) => Self::Stepped,
            ("test", "column_buffers") => Self::ColumnBuffers,
            _ => Self::Held,
        })
    }
}

/// The keys that this sensor adds to the common ones, or replaces.
pub fn own_keys() -> Vec<Key> {
    let mut keys = pixseq_adc::keys("3.2768 V");
    keys.extend(pixseq_adc::pixel_key(&FACTS));
    keys.extend([
        level_trigger_key(),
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

/// Checks `config` against the datasheet, and rounds it to ticks.
pub fn plan(config: Config) -> Result<Plan, Refusal> {
    let bipolar = config.is("mode", "temperature")?;
    let config = pixseq_adc::fit(config, &FACTS, bipolar, |rounding| {
        Ok(Pixel::addressed(rounding.interval("t_data", INTERVAL_BITS), OUTPUT_SETTLING))
    })?;
    let (mode, sequence) = (config.choice("mode")?.1, Sequence::of(&config)?);
    let mut rounding = Rounding::new(&config, &FACTS)?;
    let mut settings = BTreeMap::new();
    let mut round = |name, bits| {
        let ticks = rounding.interval(name, bits);
        settings.insert(name, ticks.0);
        ticks
    };
    let mut intervals = Intervals {
        t1: round("t1", INTERVAL_BITS),
        t2: round("t2", INTERVAL_BITS),
        t3: round("t3", INTERVAL_BITS),
        t_shr: round("t_shr", INTERVAL_BITS),
        t4: round("t4", INTERVAL_BITS),
        t_tra: round("t_tra", INTERVAL_BITS),
        t5: round("t5", INTERVAL_BITS),
        t_shs: round("t_shs", INTERVAL_BITS),
        t6: round("t6", INTERVAL_BITS),
        t7: round("t7", INTERVAL_BITS),
        t8: round("t8", INTERVAL_BITS),
        t9: round("t9", INTERVAL_BITS),
        t_data: round("t_data", INTERVAL_BITS),
        t10: round("t10", INTERVAL_BITS),
        t_enable: round("t_enable", WAIT_BITS),
        t_start: round("t_start", WAIT_BITS),
    };
    let window = match (mode, rounding.window()) {
        ("temperature", _) => Window { x: 0, y: 0, width: 1, height: 1 },
        ("test", window) => Window { y: 0, height: 1, ..window },
        (_, window) => window,
    };
    rounding.checkpoint()?;

    let mut adc =
        pixseq_adc::plan(&mut rounding, &Pixel::addressed(intervals.t_data, OUTPUT_SETTLING))?;
    rounding.checkpoint()?;
    if mode == "temperature" {
        Thermometer(&adc).check(&mut rounding);
    }

    if adc.runs_freely {
        // The step before the columns tells the ADC's clock where they will fall.
        let why = "so that the ADC's clock is in step with the columns";
        intervals.t9 =
            rounding.lengthen("timing.t9", adc.in_step(intervals.t9), INTERVAL_BITS, why);
        intervals.t_start =
            rounding.lengthen("timing.t_start", adc.in_step(intervals.t_start), WAIT_BITS, why);
        settings.extend([("t9", intervals.t9.0), ("t_start", intervals.t_start.0)]);
    }

    let row = Row::new(sequence, &intervals, window, &adc);
    let (frame, interleave) = frame::plan(&mut rounding, &row.readout(window.height))?;
    if sequence != Sequence::Held {
        rounding.amend("timing.t8", |timing| timing.achieved = row.after_sel(interleave));
    }
    adc.set_wait(row.adc_wait(interleave));

    settings.insert("test_address", config.choice("test.address")?.0 as u64);
    settings.extend(column_settings(window));
    rounding.finish(window, Digitiser::Board(adc), frame, interleave, settings)
}
