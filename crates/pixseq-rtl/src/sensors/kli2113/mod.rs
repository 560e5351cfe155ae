//! Sequencer for the onsemi KLI-2113.
//!
//! A line is an exposure, a transfer and 2128 cells, and the next exposure overlaps those cells.
//! The shift register rests from their end to the next transfer. With no line to come it keeps
//! shifting, and LOG keeps the photodiodes empty.

mod capture;
mod deadlines;
mod drain;
mod lines;
mod log_clear;
mod output_timing;
mod pins;
mod pixel_time;
mod readout;
mod registers;
mod shift;
mod transfer;

use pixseq_plan::{Adc, Plan};
use pixseq_spec::Ticks;
use pixseq_spec::sensors::kli2113::{CELL_MIN, OUTPUTS};

use crate::hdl::*;
use readout::Readout;

/// Bits in the number of a cell.
const CELL_BITS: usize = 12;

/// The minimum of `half_cell`: half of Table 10's shortest cell, rounded up.
fn least_half_cell(plan: &Plan) -> Ticks {
    Ticks(plan.clock.at_least(CELL_MIN).0.div_ceil(2))
}

/// The length of one of `plan`'s pixels.
fn pixel_ticks(plan: &Plan) -> u64 {
    2 * plan.settings["half_cell"] * u64::from(plan.column_step)
}

/// The KLI-2113's hardware.
pub struct Kli2113;

#[derive(askama::Template)]
#[template(path = "kli2113_tb.v", escape = "none")]
struct SensorBench<'a> {
    bench: &'a crate::Testbench<'a>,
}

crate::top::sequencer! {
    Kli2113, id b"K113";
    stream { data: Adc::LANE_BITS * OUTPUTS, user: 1 }
    outputs {
        /// The sensor's pins, at the sensor's polarity. Each needs a 5 V clock driver.
        phi1: Bit,
        phi2: Bit,
        phi2s: Bit,
        phi_r: Bit,
        tg1: Bit,
        tg2: Bit,
        log_r: Bit,
        log_g: Bit,
        log_b: Bit,
        /// Falls to hold the reset level.
        adc_clamp: Bit,
        /// Falls to hold the video level.
        adc_sample: Bit,
        /// The ADC converts their difference on the rising edge.
        adc_convert: Bit,
    }
    inputs {
        /// 16 bits each for red, which is lowest, green and blue.
        adc_data: Bits<DATA_BITS>,
    }
}
