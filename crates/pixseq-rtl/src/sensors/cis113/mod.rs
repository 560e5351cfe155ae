//! Sequencer for the e2v CIS113 (datasheet A1A-787285 version 1).
//!
//! The shutter steps through *positions*, one to a slot. Position 0 is the global shutter's slot.
//! Then come the entries, each a pair of half rows from the window or the table; then spare slots,
//! which clear rows that no region uses; then a tail, in which the pipeline empties.

mod address_pins;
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
mod table;
mod window_runs;

use pixseq_plan::sensors::cis113::ROW_BITS;
use pixseq_spec::sensors::cis113::OUTPUTS;

use crate::hdl::*;
use readout::Readout;

/// Bits in a position, and in a place among the table's row words.
const POSITION_BITS: usize = 15;
/// Bits in a place among the table's run words, or in a count of them.
const RUN_INDEX_BITS: usize = 21;
/// Bits in a column number across the whole array.
const COLUMN_BITS: usize = 11;
/// Bits in a pair of rows or of row addresses. The left half's is the lower.
const PAIR_BITS: usize = 2 * ROW_BITS;
/// Bits in the eight column addresses. Channel 0's is the lowest.
const WORD_BITS: usize = 8 * OUTPUTS;
/// Bits in `m_axis_tuser`.
const USER_BITS: usize = 32 + WORD_BITS;

/// The CIS113's hardware.
pub struct Cis113;

#[derive(askama::Template)]
#[template(path = "cis113_tb.v", escape = "none")]
struct SensorBench<'a> {
    bench: &'a crate::Testbench<'a>,
}

crate::top::sequencer! {
    Cis113, id b"C113";
    stream { data: pixseq_plan::Adc::LANE_BITS * OUTPUTS, user: USER_BITS }
    outputs {
        /// The sensor's pins. Those called row_* and col_* are 1.8 V at the sensor.
        chip_enable: Bit,
        chip_rst: Bit,
        row_clk_l: Bit,
        row_ser_in_l: Bit,
        row_load_l: Bit,
        row_clk_r: Bit,
        row_ser_in_r: Bit,
        row_load_r: Bit,
        pix_sel_l: Bit,
        pix_sel_r: Bit,
        pix_rst_l: Bit,
        pix_rst_r: Bit,
        pix_tra_l: Bit,
        pix_tra_r: Bit,
        pix_shr: Bit,
        pix_shs: Bit,
        pix_rst_global: Bit,
        pix_glb_shutter: Bit,
        pix_load_buf: Bit,
        col_clk: Bit,
        col_ser_in: Bits<OUTPUTS>,
        col_load: Bit,
        /// Asks the board for the second VREFR level.
        vrefr_sel: Bit,
        /// The ADC samples on the rising edge.
        adc_convert: Bit,
    }
    inputs {
        /// 16 bits for each channel, with channel 0 lowest.
        adc_data: Bits<DATA_BITS>,
    }
}
