//! Sequencer for the e2v CIS113 (datasheet A1A-787285 version 1).
//!
//! The shutter steps through *positions*, one in each slot. Position 0 is the slot of the global
//! shutter. The *entries* come next: each is a pair of half rows from the window or the table. Then
//! come *spare slots*, which clear rows that no region uses, and last a *tail* of slots in which
//! the pipeline empties.

mod capture;
mod columns;
mod lookup;
mod mode;
mod pins;
mod pipeline;
mod readout;
mod registers;
mod row_address;
mod scan;
mod slot;
mod stage;
mod steps;
mod table;
mod window_runs;

use anyhow::Result;
use pixseq_rtl::hdl::*;
use pixseq_rtl::{Hardware, Register, Testbench, idle_levels, planned};

use crate::facts::OUTPUTS;
use crate::plan::ROW_BITS;
use readout::Readout;
use table::Tables;

/// Bits in a position, and in the address of one of the table's row words.
const POSITION_BITS: usize = 15;
/// Bits in the address of one of the table's run words, or in a count of them.
const RUN_INDEX_BITS: usize = 21;
/// Bits in a column number across the whole array.
const COLUMN_BITS: usize = 11;
/// Bits in a pair of rows or of row addresses. The left half's is in the low bits.
const PAIR_BITS: usize = 2 * ROW_BITS;
/// Bits in the eight column addresses. Channel 0 is in the lowest bits.
const WORD_BITS: usize = 8 * OUTPUTS;
/// Bits in `m_axis_tuser`.
const USER_BITS: usize = 32 + WORD_BITS;

/// Bits in `m_axis_tdata`.
const DATA_BITS: usize = pixseq_plan::Adc::LANE_BITS * OUTPUTS;

type Beat = pixseq_rtl::Beat<DATA_BITS, { DATA_BITS / 8 }, USER_BITS>;

/// The CIS113's hardware.
pub struct Cis113;

impl Hardware for Cis113 {
    fn id(&self) -> [u8; 4] {
        *b"C113"
    }

    fn own_registers(&self, plan: &Plan) -> Result<Vec<Register>> {
        registers::list(plan)
    }

    fn readout(&self, plan: &Plan) -> Result<Part> {
        let (tables, idle) = (Tables::of(plan)?, idle_levels(&plan.sensor, "")?);
        Ok(Part::new(Readout::new(plan, &planned(plan)?, plan.converter()?, &tables, idle))?)
    }

    fn bench_part(&self, _: &Testbench<'_>) -> Result<String> {
        Ok(include_str!("bench.v").to_owned())
    }
}
