//! Plans for the Micron MT9M413 (datasheet version 3.0).

mod keys;
mod row;
mod true_snap;

use std::collections::BTreeMap;

use pixseq_plan::frame::{self, Readout};
use pixseq_plan::{Config, Plan, Refusal};
use pixseq_plan::{Digitiser, Rounding};
use pixseq_spec::{Ticks, Window};

use crate::facts::{BITS, CALIBRATION_MAX, FACTS, OUTPUTS};
pub use keys::own_keys;
use row::Row;
use true_snap::TrueSnap;

/// Width of the registers for `t_standby` and the line blanking.
pub const INTERVAL_BITS: usize = 16;
/// Width of the register for `capture_delay`.
pub const DELAY_BITS: usize = 2;
/// LRST_N or CAL_STRT_N falling to the core giving up on CAL_DONE_N.
pub const CALIBRATION_TIMEOUT: Ticks = Ticks(256);
/// From LD_SHFT_N falling until the core has passed the last word on, with no `capture_delay`.
const CAPTURE: Ticks = Ticks(135);
/// Flip-flops from CAL_DONE_N to `ready`: the input, its edge, the stage and `ready` itself.
const START_UP: Ticks = Ticks(4);

/// Checks `config` against the datasheet, and rounds it to ticks.
pub fn plan(config: Config) -> Result<Plan, Refusal> {
    let mut rounding = Rounding::new(&config, &FACTS)?;
    let t_standby = rounding.interval("t_standby", INTERVAL_BITS);
    let blanking = rounding.pause("timing.line_blanking", INTERVAL_BITS);
    let asked = rounding.window();
    rounding.checkpoint()?;

    let (row_step, delay) =
        (config.integer("window.row_step")? as u32, Ticks(config.integer("capture_delay")? as u64));
    let lines = asked.height.div_ceil(row_step);
    let window = Window { height: (lines - 1) * row_step + 1, ..asked };

    let burst = config.is("readout", "burst")?;
    let row = Row { blanking, burst, capture: CAPTURE + delay };
    let power_up = START_UP + t_standby + CALIBRATION_MAX + delay;
    let (frame, interleave) = match config.choice("mode")?.1 {
        "ers" => {
            let (sweeps, scrub) = (row.rolling(lines), row::CONVERSION);
            frame::plan(&mut rounding, &Readout { sweeps, is_image: true, scrub, power_up })?
        }
        mode => {
            let sweeps = TrueSnap { sweep: row.global(lines), overlap: mode == "simultaneous" };
            let scrub = Ticks(1);
            frame::plan(&mut rounding, &Readout { sweeps, is_image: true, scrub, power_up })?
        }
    };

    let lanes = OUTPUTS as u32;
    let (first_word, beats) = (window.x / lanes, window.width.div_ceil(lanes));
    let settings = BTreeMap::from([
        ("t_standby", t_standby.0),
        ("line_blanking", blanking.0),
        ("burst", burst.into()),
        ("dark_offset", (config.is("dark_offset", "on")?).into()),
        ("capture_delay", delay.0),
        ("row_step", row_step.into()),
        ("first_word", first_word.into()),
        ("last_word", (first_word + beats - 1).into()),
        ("first_lane", (window.x % lanes).into()),
        ("spare_lanes", (beats * lanes - window.width).into()),
    ]);
    let digitiser = Digitiser::Sensor { bits: BITS, black_level: 0 };
    let plan = rounding.finish(window, digitiser, frame, interleave, settings)?;
    Ok(Plan { row_step, lines, beats, ..plan })
}
