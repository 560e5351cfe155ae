//! The CIS115's own registers. An address, once given, is never changed.

use anyhow::Result;
use pixseq_plan::Adc;
use pixseq_plan::FRAME_BITS;
use pixseq_rtl::hdl::*;
use pixseq_rtl::{Field, Register};

use super::ROW_BITS;
use crate::facts::{T_DATA_MIN, T_ENABLE_MIN, T_START_MIN, T1_MIN, T8_MIN, TEST_ADDRESSES};
use crate::plan::{INTERVAL_BITS, WAIT_BITS};

record! {
    /// The settings, as the last commit left them. [`list`] describes each.
    pub(crate) struct Settings {
        mode: Bits<2>,
        edge_trigger: Bit,
        interleave: Bit,
        test_address: Bits<3>,
        exposure: Bits<FRAME_BITS>,
        frame_period: Bits<FRAME_BITS>,
        first_column: Bits<ROW_BITS>,
        last_column: Bits<ROW_BITS>,
        first_row: Bits<ROW_BITS>,
        last_row: Bits<ROW_BITS>,
        t1: Bits<INTERVAL_BITS>,
        t2: Bits<INTERVAL_BITS>,
        t3: Bits<INTERVAL_BITS>,
        t_shr: Bits<INTERVAL_BITS>,
        t4: Bits<INTERVAL_BITS>,
        t_tra: Bits<INTERVAL_BITS>,
        t5: Bits<INTERVAL_BITS>,
        t_shs: Bits<INTERVAL_BITS>,
        t6: Bits<INTERVAL_BITS>,
        t7: Bits<INTERVAL_BITS>,
        t8: Bits<INTERVAL_BITS>,
        t9: Bits<INTERVAL_BITS>,
        t_data: Bits<INTERVAL_BITS>,
        t10: Bits<INTERVAL_BITS>,
        t_enable: Bits<WAIT_BITS>,
        t_start: Bits<WAIT_BITS>,
    }
}

record! {
    /// The host's commands, which take effect at once.
    pub(crate) struct Commands {
        read_temperature: Bit,
    }
}

record! {
    /// What the readout shows in the registers.
    pub(crate) struct Status {
        temperature_code: Bits<{ Adc::LANE_BITS }>,
        temperature_valid: Bit,
        window_limited: Bit,
    }
}

/// The registers, in order of address.
#[rustfmt::skip]
pub(super) fn list(plan: &Plan) -> Result<Vec<Register>> {
    let interval = |address, key, bits| Register::interval(address, key, bits, &plan.sensor);
    Ok(vec![
        Register::read(0x030, "temperature", vec![
            Field::new(0, "temperature_code", Adc::LANE_BITS, "The ADC's code for output 1 at the last reading"),
            Field::bit(16, "temperature_valid", "The reading that was last asked for has arrived"),
        ]),
        Register::pulse(0x034, "measure", vec![
            Field::bit(0, "read_temperature", "Read the temperature sensor after the frame in progress"),
        ]),
        Register::mode(0x040, 2, &plan.sensor),
        Register::setting(0x044, "edge_trigger", 1, "1: each trigger takes one frame. 0: free-running"),
        Register::setting(0x048, "interleave", 1, "1: each row also clears another, so that the clear and read sweeps can overlap"),
        Register::choice(0x04c, "test_address", 3, &TEST_ADDRESSES),
        Register::setting(0x050, "exposure", FRAME_BITS, "From TRA falling in a row's clear to TRA falling in its read, in ticks"),
        Register::setting(0x058, "frame_period", FRAME_BITS, "From one free-running frame to the next, in ticks"),
        Register::setting(0x060, "first_column", ROW_BITS, "The window's first column, from zero"),
        Register::setting(0x064, "last_column", ROW_BITS, "The window's last column"),
        Register::setting(0x068, "first_row", ROW_BITS, "The window's first row, from zero"),
        Register::setting(0x06c, "last_row", ROW_BITS, "The window's last row"),
        interval(0x080, "t1", INTERVAL_BITS)?,
        interval(0x084, "t2", INTERVAL_BITS)?,
        interval(0x088, "t3", INTERVAL_BITS)?,
        interval(0x08c, "t_shr", INTERVAL_BITS)?,
        interval(0x090, "t4", INTERVAL_BITS)?,
        interval(0x094, "t_tra", INTERVAL_BITS)?,
        interval(0x098, "t5", INTERVAL_BITS)?,
        interval(0x09c, "t_shs", INTERVAL_BITS)?,
        interval(0x0a0, "t6", INTERVAL_BITS)?,
        interval(0x0a4, "t7", INTERVAL_BITS)?,
        interval(0x0a8, "t8", INTERVAL_BITS)?,
        interval(0x0ac, "t9", INTERVAL_BITS)?,
        interval(0x0b0, "t_data", INTERVAL_BITS)?,
        interval(0x0b4, "t10", INTERVAL_BITS)?,
        interval(0x0b8, "t_enable", WAIT_BITS)?,
        interval(0x0bc, "t_start", WAIT_BITS)?,
        Register::read(0x100, "limits", vec![
            Field::floor(0, "t1", plan.clock.at_least(T1_MIN)),
            Field::floor(1, "t8", plan.clock.at_least(T8_MIN)),
            Field::floor(2, "t_data", plan.clock.at_least(T_DATA_MIN)),
            Field::floor(3, "t_enable", plan.clock.at_least(T_ENABLE_MIN)),
            Field::floor(4, "t_start", plan.clock.at_least(T_START_MIN)),
            Field::limit(16, "window_limited", "A row or the first column of the window was off the array, and has been moved onto it"),
        ]),
    ])
}
