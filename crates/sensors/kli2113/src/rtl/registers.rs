//! The KLI-2113's own registers. An address, once given, is never changed.

use anyhow::Result;
use pixseq_plan::FRAME_BITS;
use pixseq_rtl::hdl::*;
use pixseq_rtl::{Field, Register};
use pixseq_spec::Ticks;

use super::{CELL_BITS, has_motor, least_half_cell};
use crate::facts::{T_LOG1_MIN, T_PD_MIN, T_RST_MIN, T_SD_MIN, T_TG1_MIN, T_TG2_MIN};
use crate::plan::{DIVIDER_BITS, HALF_BITS, INTERVAL_BITS, LINE_BITS, STEP_BITS};

record! {
    /// The settings, as the last commit left them. [`list`] describes each.
    pub(crate) struct Settings {
        mode: Bit,
        edge_trigger: Bit,
        line_trigger: Bit,
        exposure: Bits<FRAME_BITS>,
        frame_period: Bits<FRAME_BITS>,
        first_cell: Bits<CELL_BITS>,
        last_cell: Bits<CELL_BITS>,
        last_line: Bits<LINE_BITS>,
        half_cell: Bits<HALF_BITS>,
        t_sample: Bits<INTERVAL_BITS>,
        t_sd: Bits<INTERVAL_BITS>,
        t_rst: Bits<INTERVAL_BITS>,
        t_ref: Bits<INTERVAL_BITS>,
        t_pd: Bits<INTERVAL_BITS>,
        t_tg1: Bits<INTERVAL_BITS>,
        t_tg2: Bits<INTERVAL_BITS>,
        t_log1: Bits<INTERVAL_BITS>,
        delay_r: Bits<FRAME_BITS>,
        delay_g: Bits<FRAME_BITS>,
        delay_b: Bits<FRAME_BITS>,
    }
}

record! {
    /// What the readout shows in the registers.
    pub(crate) struct Status {
        pixel_limited: Bit,
        exposure_limited: Bit,
        adc_sample_point_limited: Bit,
        motor_limited: Bit,
        missed_lines: Bits<16>,
        encoder_errors: Bits<8>,
    }
}

/// The registers, in order of address.
#[rustfmt::skip]
pub(super) fn list(plan: &Plan) -> Result<Vec<Register>> {
    let interval = |address, key, bits| Register::interval(address, key, bits, &plan.sensor);
    let moved = "adc_sample_point was not between t_sample and the pixel's end, so the pixel's end is used instead";
    let strobe_limit = (!plan.converter()?.runs_freely).then(|| Field::limit(18, "adc_sample_point_limited", moved));
    let motor_limit = has_motor(plan).then(|| Field::limit(19, "motor_limited", "A line ended before the last one's steps, and got none"));
    let mut registers = vec![
        Register::mode(0x040, 1, &plan.sensor),
        Register::setting(0x044, "edge_trigger", 1, "1: a frame waits for a trigger. 0: free-running"),
        Register::setting(0x048, "line_trigger", 1, "1, with edge_trigger: every line waits for a trigger"),
        Register::setting(0x050, "exposure", FRAME_BITS, "From the start of a line's exposure to TG1 falling, in ticks"),
        Register::setting(0x058, "frame_period", FRAME_BITS, "From one line to the next, in ticks. With line_trigger, this is the shortest such time"),
        Register::setting(0x060, "first_cell", CELL_BITS, "The first cell that is delivered, from 0 to 2127. Summing pairs it with the next"),
        Register::setting(0x064, "last_cell", CELL_BITS, "The last cell that is delivered"),
        Register::setting(0x06c, "last_line", LINE_BITS, "The number of lines in a frame, less one"),
        Register::setting(0x080, "half_cell", HALF_BITS, "Half a period of PHI1 and PHI2, in ticks; the minimum is 25 ns"),
        Register::setting(0x084, "t_sample", INTERVAL_BITS, "From PHI2S falling to adc_sample falling, in ticks"),
        interval(0x088, "t_sd", INTERVAL_BITS)?,
        interval(0x08c, "t_rst", INTERVAL_BITS)?,
        Register::setting(0x090, "t_ref", INTERVAL_BITS, "From PHIR falling to adc_clamp falling, in ticks; may be 0. What is left of the pixel is t_cd"),
        interval(0x094, "t_pd", INTERVAL_BITS)?,
        interval(0x098, "t_tg1", INTERVAL_BITS)?,
        interval(0x09c, "t_tg2", INTERVAL_BITS)?,
        interval(0x0a0, "t_log1", INTERVAL_BITS)?,
        Register::setting(0x0b0, "delay_r", FRAME_BITS, "How much shorter the red exposure is than exposure, in ticks"),
        Register::setting(0x0b8, "delay_g", FRAME_BITS, "How much shorter the green exposure is than exposure, in ticks"),
        Register::setting(0x0c0, "delay_b", FRAME_BITS, "How much shorter the blue exposure is than exposure, in ticks"),
        Register::read(0x100, "limits", [
            Field::floor(0, "half_cell", least_half_cell(plan)),
            Field::floor(1, "t_sd", plan.clock.at_least(T_SD_MIN)),
            Field::floor(2, "t_rst", plan.clock.at_least(T_RST_MIN)),
            Field::floor(3, "t_pd", plan.clock.at_least(T_PD_MIN)),
            Field::floor(4, "t_tg1", plan.clock.at_least(T_TG1_MIN)),
            Field::floor(5, "t_tg2", plan.clock.at_least(T_TG2_MIN)),
            Field::floor(6, "t_log1", plan.clock.at_least(T_LOG1_MIN)),
            Field::floor(7, "t_sample", Ticks(1)),
            Field::limit(16, "pixel_limited", "t_sample, t_sd, t_rst and t_ref did not fit the pixel, and an edge was moved to its limit"),
            Field::limit(17, "exposure_limited", "exposure, less a colour's delay, was shorter than t_log2 and t_pd, and the transfer waited"),
        ].into_iter().chain(strobe_limit).chain(motor_limit).collect()),
    ];
    if plan.encoder.is_some() {
        registers.extend([
            Register::read(0x030, "scan_status", vec![
                Field::new(0, "missed_lines", 16, "The lines that the encoder called for while the sensor was busy, since power-up; wraps"),
                Field::new(16, "encoder_errors", 8, "The times since power-up that both of its channels changed in one tick, up to 255"),
            ]),
            Register::setting(0x0d0, "encoder_divider", DIVIDER_BITS, "The encoder's counts from one line to the next. With line_trigger, these take the place of the input trigger"),
            Register::setting(0x0d4, "encoder_reverse", 1, "1: the scan goes the way in which encoder_b leads. 0: encoder_a leads"),
        ]);
    }
    if has_motor(plan) {
        registers.extend([
            Register::setting(0x0e0, "motor_steps", STEP_BITS, "The pulses on motor_step for each line"),
            Register::setting(0x0e4, "motor_forward", 1, "The level of motor_dir"),
            Register::setting(0x0e8, "motor_t_step", INTERVAL_BITS, "The length of each pulse, in ticks"),
            Register::setting(0x0f0, "motor_t_gap", FRAME_BITS, "From the end of one pulse to the next, in ticks"),
        ]);
    }
    Ok(registers)
}
