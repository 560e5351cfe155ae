//! A pipelined converter with a parallel bus: one cycle of its clock in each pixel.

use pixseq_plan::Capture;
use pixseq_spec::Ticks;

use super::placement::{PULSE_DELAY, Placement, Room};
use crate::facts::parallel::Chip;

/// The clock is high for half the pixel, and each code is taken as the clock next rises.
pub(super) fn place(room: &Room<'_>, chip: &Chip) -> Placement {
    let high = room.length / 2;
    // The clock stays low between cycles, so an early sample only shortens the wait in the cycle.
    let wait = (room.length - high).min(room.sample - PULSE_DELAY - 1).max(room.least(chip.half));
    Placement {
        gaps: vec![
            room.gap(chip.period, room.length),
            room.gap(chip.half, high),
            room.gap(chip.data_valid, room.length),
        ],
        lead: PULSE_DELAY + wait,
        to_last_bits: (room.latency + 1) * room.length,
        capture: Capture {
            clock: "adc_convert",
            data: "adc_data",
            window: Ticks(room.length as u64),
            valid: chip.data_valid.time,
            held: chip.data_held.time,
        },
        start_up: 0,
        settings: vec![
            ("adc_clk_low", wait),
            ("adc_clk_high", high),
            ("adc_latency", room.latency),
        ],
    }
}
