//! The MT9M413's own registers. An address, once given, is never changed.

use anyhow::Result;
use pixseq_plan::FRAME_BITS;
use pixseq_rtl::hdl::*;
use pixseq_rtl::{Field, Register};

use super::{LANE_BITS, ROW_BITS, WORD_BITS};
use crate::facts::T_STANDBY_MIN;
use crate::plan::{DELAY_BITS, INTERVAL_BITS};

record! {
    /// The settings, as the last commit left them. [`list`] describes each.
    pub(crate) struct Settings {
        mode: Bits<2>,
        edge_trigger: Bit,
        interleave: Bit,
        burst: Bit,
        exposure: Bits<FRAME_BITS>,
        frame_period: Bits<FRAME_BITS>,
        first_word: Bits<WORD_BITS>,
        last_word: Bits<WORD_BITS>,
        first_row: Bits<ROW_BITS>,
        last_row: Bits<ROW_BITS>,
        first_lane: Bits<LANE_BITS>,
        spare_lanes: Bits<LANE_BITS>,
        row_step: Bits<ROW_BITS>,
        capture_delay: Bits<DELAY_BITS>,
        t_standby: Bits<INTERVAL_BITS>,
        line_blanking: Bits<INTERVAL_BITS>,
        dark_offset: Bit,
    }
}

record! {
    /// The host's commands, which take effect at once.
    pub(crate) struct Commands {
        calibrate: Bit,
        clear_timeouts: Bit,
        standby: Bit,
    }
}

record! {
    /// What the readout shows in the registers.
    pub(crate) struct Status {
        calibrated: Bit,
        asleep: Bit,
        cal_timeout: Bit,
        row_timeout: Bit,
    }
}

/// The registers, in order of address.
#[rustfmt::skip]
pub(super) fn list(plan: &Plan) -> Result<Vec<Register>> {
    let interval = |address, key, bits| Register::interval(address, key, bits, &plan.sensor);
    Ok(vec![
        Register::read(0x030, "sensor_status", vec![
            Field::bit(0, "calibrated", "The sensor has answered the calibration that was last asked for"),
            Field::bit(1, "asleep", "STANDBY_N is low"),
            Field::bit(2, "cal_timeout", "A calibration had no CAL_DONE_N within 256 clocks"),
            Field::bit(3, "row_timeout", "A row had no ROW_DONE_N at 128 or 129 clocks"),
        ]),
        Register::pulse(0x034, "sensor_command", vec![
            Field::bit(0, "calibrate", "Pulse CAL_STRT_N after the frame in progress"),
            Field::bit(1, "clear_timeouts", "Clear cal_timeout and row_timeout"),
        ]),
        Register::live(0x038, "power", vec![
            Field::bit(0, "standby", "1: go to standby after the frame in progress. 0: wake and calibrate"),
        ]),
        Register::mode(0x040, 2, &plan.sensor),
        Register::setting(0x044, "edge_trigger", 1, "1: each trigger takes one frame. 0: free-running"),
        Register::setting(0x048, "interleave", 1, "1: in ERS, each row also clears another, so that the clear and read sweeps can overlap"),
        Register::setting(0x04c, "burst", 1, "1: a row is shifted out before the next is converted. 0: pipelined"),
        Register::setting(0x050, "exposure", FRAME_BITS, "From PG_N rising to TX_N rising, or in ERS from a row's clear to its read, in ticks"),
        Register::setting(0x058, "frame_period", FRAME_BITS, "From one free-running frame to the next, in ticks"),
        Register::setting(0x060, "first_word", WORD_BITS, "The window's first column, divided by 10 and rounded down"),
        Register::setting(0x064, "last_word", WORD_BITS, "first_word, plus the number of beats in a line, less one"),
        Register::setting(0x068, "first_row", ROW_BITS, "The window's first row, from zero"),
        Register::setting(0x06c, "last_row", ROW_BITS, "The last row that is read"),
        Register::setting(0x070, "first_lane", LANE_BITS, "The window's first column, modulo 10"),
        Register::setting(0x074, "spare_lanes", LANE_BITS, "The number of lanes in a line's last beat that hold no pixel"),
        Register::setting(0x078, "row_step", ROW_BITS, "The distance from one row that is read to the next"),
        Register::setting(0x07c, "capture_delay", DELAY_BITS, "Ticks that the board adds between the core's pins and the sensor's answer"),
        interval(0x080, "t_standby", INTERVAL_BITS)?,
        Register::setting(0x084, "line_blanking", INTERVAL_BITS, "Time added to each row, in ticks; may be 0"),
        Register::setting(0x088, "dark_offset", 1, "1: DARK_OFF_EN_N is low"),
        Register::read(0x100, "limits", vec![
            Field::floor(0, "t_standby", plan.clock.at_least(T_STANDBY_MIN)),
        ]),
    ])
}
