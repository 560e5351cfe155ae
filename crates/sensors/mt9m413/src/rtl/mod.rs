//! Sequencer for the Micron MT9M413 (datasheet version 3.0). The core's clock is also SYSCLK.
//!
//! Time is divided into slots, each with the 132 clocks of a row. A slot can convert a row, carry a
//! pulse on PG_N or TX_N, or both. A converted row is shifted out during whatever comes next.

mod answer_delay;
mod capture;
mod crop;
mod readout;
mod registers;
mod row_pins;
mod rows;
mod shutter_pins;
mod slot;
mod start_up;

use anyhow::Result;
use pixseq_rtl::hdl::*;
use pixseq_rtl::{Hardware, Register, Testbench, planned};
use pixseq_spec::Ticks;

use crate::facts::{BITS, OUTPUTS};
use readout::Readout;

/// Bits in a row address.
const ROW_BITS: usize = 10;
/// Bits in a word of DATA.
const BUS_BITS: usize = OUTPUTS * BITS as usize;
/// Bits in the number of a word in its row.
const WORD_BITS: usize = 7;
/// Bits in the number of a pixel in its word.
const LANE_BITS: usize = 4;

/// One of the datasheet's counts of clocks, as a constant.
fn clocks<const N: usize>(count: Ticks) -> Constant<Bits<N>> {
    Constant::new(count.0.to_bits())
}

/// Bits in `m_axis_tdata`.
const DATA_BITS: usize = BUS_BITS.next_multiple_of(8);

type Beat = pixseq_rtl::Beat<DATA_BITS, { DATA_BITS / 8 }, 1>;

/// The MT9M413's hardware.
pub struct Mt9m413;

impl Hardware for Mt9m413 {
    fn id(&self) -> [u8; 4] {
        *b"M413"
    }

    fn own_registers(&self, plan: &Plan) -> Result<Vec<Register>> {
        registers::list(plan)
    }

    fn readout(&self, plan: &Plan) -> Result<Part> {
        Ok(Part::new(Readout::new(plan, &planned(plan)?))?)
    }

    fn bench_part(&self, _: &Testbench<'_>) -> Result<String> {
        Ok(include_str!("bench.v").to_owned())
    }
}
