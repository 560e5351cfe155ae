//! Sequencer for the Micron MT9M413 (datasheet version 3.0). Its clock is SYSCLK.
//!
//! Time is divided into slots, each with the 132 clocks of a row. A slot can convert a row, carry a
//! PG_N or TX_N pulse, or both. A converted row is shifted out on the side, whatever comes next.

mod answer_delay;
mod capture;
mod crop;
mod mode;
mod readout;
mod registers;
mod row_pins;
mod rows;
mod shutter_pins;
mod slot;
mod start_up;

use pixseq_spec::Ticks;
use pixseq_spec::sensors::mt9m413::{BITS, OUTPUTS};

use crate::hdl::*;
use readout::Readout;

/// Bits in a row address.
const ROW_BITS: usize = 10;
/// Bits in a word of DATA.
const BUS_BITS: usize = OUTPUTS * BITS as usize;
/// Bits in the number of a word in its row.
const WORD_BITS: usize = 7;
/// Bits in the number of a pixel in its word.
const LANE_BITS: usize = 4;

/// One of the datasheet's counts of clocks.
fn clocks<const N: usize>(count: Ticks) -> Constant<Bits<N>> {
    Constant::new(count.0.to_bits())
}

/// The MT9M413's hardware.
pub struct Mt9m413;

#[derive(askama::Template)]
#[template(path = "mt9m413_tb.v", escape = "none")]
struct SensorBench<'a> {
    bench: &'a crate::Testbench<'a>,
}

crate::top::sequencer! {
    Mt9m413, id b"M413";
    stream { data: BUS_BITS.next_multiple_of(8), user: 1 }
    outputs {
        /// The sensor's pins. Give it clk, inverted, as SYSCLK.
        standby_n: Bit,
        lrst_n: Bit,
        cal_strt_n: Bit,
        dark_off_en_n: Bit,
        row_addr: Bits<ROW_BITS>,
        row_strt_n: Bit,
        ld_shft_n: Bit,
        data_read_en_n: Bit,
        pg_n: Bit,
        tx_n: Bit,
        /// CAL_DONE_N or ROW_DONE_N did not come in time.
        sensor_fault: Bit,
    }
    inputs {
        /// From the sensor. Each goes straight to a flip-flop.
        data: Bits<BUS_BITS>,
        row_done_n: Bit,
        cal_done_n: Bit,
    }
}
