//! The keys that only the MT9M413 has.

use pixseq_plan::timekeeping::level_trigger_key;
use pixseq_plan::{Key, Kind};

use super::DELAY_BITS;
use crate::facts::{DARK_SIGNAL_MV_PER_S, ROW_DONE_MAX, ROW_DONE_MIN, ROWS};

/// The keys that this sensor adds to the common ones, or replaces.
pub fn own_keys() -> Vec<Key> {
    vec![
        level_trigger_key(),
        Key::choice(
            "readout",
            &["pipelined", "burst"],
            "Whether a row is shifted out during the next row's conversion, or before it",
        ),
        Key::choice(
            "dark_offset",
            &["off", "on"],
            "Whether the sensor subtracts its dark offset (DARK_OFF_EN_N low)",
        ),
        Key::capture_delay((1 << DELAY_BITS) - 1),
        Key::new("window.row_step", Kind::Integer(1, (ROWS - 1).into()), 1, "Read every Nth row"),
        Key::new(
            "timing.line_blanking",
            Kind::Duration,
            "0 ns",
            "Idle time that is added to each row",
        ),
        Key::new(
            "model.row_done",
            Kind::Integer(ROW_DONE_MIN.0 as i64, ROW_DONE_MAX.0 as i64),
            ROW_DONE_MAX.0,
            "Simulation only: clocks from ROW_STRT_N to ROW_DONE_N",
        ),
        Key::choice(
            "model.filter",
            &["mono", "bayer"],
            "The colour filter, for the model and for BAYERPAT",
        ),
        Key::new(
            "model.memory_dark",
            Kind::Number(0.0, 10_000.0),
            DARK_SIGNAL_MV_PER_S,
            "Simulation only: the dark signal of a pixel memory, in mV/s. Assumed to be Vdrk",
        ),
        Key::choice(
            "model.answers",
            &["yes", "no"],
            "Simulation only: whether CAL_DONE_N and ROW_DONE_N arrive",
        ),
    ]
}
