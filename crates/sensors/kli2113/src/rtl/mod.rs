//! Sequencer for the onsemi KLI-2113.
//!
//! A line is an exposure, a transfer, and 2128 cells shifted out. The next exposure runs while
//! those cells are shifted. The shift register then rests until the next transfer. If no line is to
//! come, it keeps shifting, and the LOG gates keep the photodiodes empty.

mod capture;
mod deadlines;
mod drain;
mod lines;
mod log_clear;
mod motor;
mod output_steps;
mod output_timing;
mod pixel_time;
mod places;
mod quadrature;
mod readout;
mod registers;
mod shift;
mod strobe_time;
mod trailer;
mod transfer;

use anyhow::Result;
use pixseq_plan::Adc;
use pixseq_rtl::hdl::*;
use pixseq_rtl::{Hardware, Register, Testbench, idle_levels, planned, planned_as};
use pixseq_spec::Ticks;

use crate::facts::{CELL_MIN, OUTPUTS};
use readout::Readout;
use registers::Settings;

/// Bits in the number of a cell.
const CELL_BITS: usize = 12;

/// The minimum of `half_cell`: half of Table 10's shortest cell, rounded up.
fn least_half_cell(plan: &Plan) -> Ticks {
    Ticks(plan.clock.at_least(CELL_MIN).0.div_ceil(2))
}

/// The planned length of a pixel, in cycles.
fn pixel_ticks(plan: &Plan, planned: &Settings) -> u64 {
    2 * planned.half_cell.to_u64() * u64::from(plan.column_step)
}

fn has_motor(plan: &Plan) -> bool {
    plan.settings.contains_key("motor_steps")
}

/// Bits in `m_axis_tdata`.
const DATA_BITS: usize = Adc::LANE_BITS * OUTPUTS;

type Beat = pixseq_rtl::Beat<DATA_BITS, { DATA_BITS / 8 }, 1>;

/// The KLI-2113's hardware.
pub struct Kli2113;

impl Hardware for Kli2113 {
    fn id(&self) -> [u8; 4] {
        *b"K113"
    }

    fn own_registers(&self, plan: &Plan) -> Result<Vec<Register>> {
        registers::list(plan)
    }

    fn readout(&self, plan: &Plan) -> Result<Part> {
        let idle = idle_levels(&plan.sensor, "")?;
        let motor = has_motor(plan).then(|| planned_as(plan, "motor_")).transpose()?;
        Ok(Part::new(Readout::new(plan, &planned(plan)?, motor, plan.converter()?, idle))?)
    }

    fn unused_ports(&self, plan: &Plan) -> Vec<&str> {
        let of_encoder = plan.encoder.is_none().then_some(["encoder_", "settings_encoder_"]);
        let of_motor = (!has_motor(plan)).then_some(["motor_", "settings_motor_"]);
        of_encoder.into_iter().chain(of_motor).flatten().collect()
    }

    fn bench_part(&self, bench: &Testbench<'_>) -> Result<String> {
        let numbering = match bench.full.encoder {
            Some(_) => include_str!("bench_encoder.v"),
            None => "    localparam NUMBERED = 0;\n\n",
        };
        Ok(numbering.to_owned() + include_str!("bench.v"))
    }
}
