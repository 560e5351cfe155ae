//! Sequencer for the Teledyne e2v CIS115 (datasheet A1A-785580 version 3).

mod capture;
mod columns;
mod mode;
mod pins;
mod readout;
mod registers;
mod row;
mod steps;
mod window;

use anyhow::Result;
use pixseq_plan::Adc;
use pixseq_rtl::hdl::*;
use pixseq_rtl::{Hardware, Register, Testbench, idle_levels, planned};

use crate::facts::OUTPUTS;
use crate::plan::Sequence;
use readout::Readout;

/// Bits in a row address, and in a column number across the whole array.
const ROW_BITS: usize = 11;
/// Bits in a column address.
const COLUMN_BITS: usize = 9;

/// Bits in `m_axis_tdata`.
const DATA_BITS: usize = Adc::LANE_BITS * OUTPUTS;

type Beat = pixseq_rtl::Beat<DATA_BITS, { DATA_BITS / 8 }, 1>;

/// The CIS115's hardware.
pub struct Cis115;

impl Hardware for Cis115 {
    fn id(&self) -> [u8; 4] {
        *b"C115"
    }

    fn own_registers(&self, plan: &Plan) -> Result<Vec<Register>> {
        registers::list(plan)
    }

    fn readout(&self, plan: &Plan) -> Result<Part> {
        let (adc, sequence) = (plan.converter()?, Sequence::of(&plan.config)?);
        let idle = idle_levels(&plan.sensor, "")?;
        Ok(Part::new(Readout::new(plan, &planned(plan)?, adc, sequence, idle))?)
    }

    fn bench_part(&self, _: &Testbench<'_>) -> Result<String> {
        Ok(include_str!("bench.v").to_owned())
    }
}
