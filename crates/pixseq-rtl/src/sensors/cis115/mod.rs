//! Sequencer for the Teledyne e2v CIS115 (datasheet A1A-785580 version 3).

mod capture;
mod columns;
mod mode;
mod pins;
mod readout;
mod registers;
mod row;
mod window;

use crate::hdl::*;
use readout::Readout;

/// Bits in a row address, and in a column number across the whole array.
const ROW_BITS: usize = 11;
/// Bits in a column address.
const COLUMN_BITS: usize = 9;

/// The CIS115's hardware.
pub struct Cis115;

#[derive(askama::Template)]
#[template(path = "cis115_tb.v", escape = "none")]
struct SensorBench<'a> {
    bench: &'a crate::Testbench<'a>,
}

crate::top::sequencer! {
    Cis115, id b"C115";
    stream { data: pixseq_plan::Adc::LANE_BITS * pixseq_spec::sensors::cis115::OUTPUTS, user: 1 }
    outputs {
        /// The sensor's pins. pix_rst is the datasheet's RST.
        enable: Bit,
        r_addr_en: Bit,
        r_addr: Bits<ROW_BITS>,
        pix_rst: Bit,
        sel: Bit,
        shr: Bit,
        tra: Bit,
        shs: Bit,
        c_addr_en: Bit,
        c_addr: Bits<COLUMN_BITS>,
        /// Asks the board for the second VREFR level.
        vrefr_sel: Bit,
        /// The ADC samples on the rising edge.
        adc_convert: Bit,
    }
    inputs {
        /// 16 bits for each output, with output 1 lowest.
        adc_data: Bits<64>,
    }
}
